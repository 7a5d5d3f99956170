"""A defence beside its baselines, and the election before and after one campaign."""

from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from ltrc.figures.curves import add_title
from ltrc.figures.style import WIDTH, add_legend, label
from ltrc.reports.curves import Z_95
from ltrc.reports.layout import chance
from ltrc.reports.resilience import defences
from ltrc.reports.seats import seat_gain
from ltrc.spec.documents import Document
from ltrc.spec.values import counts_seats

_BLUE, _GREY = "#0072B2", "#A9B1BA"
_MOST_CANDIDATES = 12


def defense_figure(document: Document) -> Figure:
    options, responses = document.get("scenario", {}), defences(document)
    outcomes = [one["outcome"] for one in responses.values()]
    if seated := counts_seats(options):
        gains = [seat_gain(outcome, options) for outcome in outcomes]
        errors = [outcome["seats_se"][options["target"]] for outcome in outcomes]
    else:
        gains = [outcome["mov"] for outcome in outcomes]
        errors = [outcome.get("mov_se") or outcome["margin_se"] for outcome in outcomes]
    figure = Figure(figsize=(WIDTH, 2.6))
    left, right = figure.subplots(1, 2, sharey=True)
    names, colours = list(responses), [_BLUE if name == "defended" else _GREY for name in responses]
    left.barh(
        names, gains, xerr=[Z_95 * (error or 0) for error in errors], color=colours, error_kw={"lw": 0.8}
    )
    left.set_xlabel(f"{'Seats' if seated else 'Margin'} moved by the campaign, with the 95% interval")
    chances = [one["success_probability"] for one in responses.values()]
    right.bar_label(right.barh(names, chances, color=colours), list(map(chance, chances)), padding=3)
    right.set(xlabel="Chance that the campaign succeeds", xlim=(0, 1.15), xticks=[0, 0.25, 0.5, 0.75, 1])
    right.xaxis.set_major_formatter(PercentFormatter(1))
    left.invert_yaxis()
    for axes in (left, right):
        axes.grid(False, axis="y")
        axes.grid(True, axis="x")
    add_title(figure, options)
    return figure


def outcome_figure(document: Document) -> Figure:
    options, outcome = document.get("scenario", {}), document["outcome"]
    kind = "seats" if counts_seats(options) else "scores"
    before, after, target = outcome[f"{kind}_before"], outcome[kind], options.get("target")
    ranked = sorted(after, key=lambda name: -after[name])
    shown = [name for place, name in enumerate(ranked) if place < _MOST_CANDIDATES or name == target]
    figure = Figure(figsize=(WIDTH, 1.2 + 0.32 * len(shown)))
    axes = figure.subplots()
    bars = [
        axes.barh(
            [place + shift for place in range(len(shown))], [one[name] for name in shown], 0.4, color=colour
        )
        for one, shift, colour in ((before, -0.2, _GREY), (after, 0.2, _BLUE))
    ]
    axes.set_yticks(range(len(shown)), [label(name, 30) + " (target)" * (name == target) for name in shown])
    axes.invert_yaxis()
    axes.grid(False, axis="y")
    axes.grid(True, axis="x")
    axes.set_xlabel(
        kind.title() + f" of the {len(shown)} of {len(ranked):,} candidates shown" * (shown != ranked)
    )
    add_title(figure, options)
    add_legend(figure, [bar[0] for bar in bars], ["without the campaign", "with it, on average"])
    return figure
