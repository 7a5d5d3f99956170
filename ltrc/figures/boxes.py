"""The paper's box plots from a sweep. Each box sums up the profiles of one cell."""

from collections.abc import Sequence
from itertools import product
from statistics import fmean

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ltrc.errors import InputError
from ltrc.figures.arrangement import Arrangement
from ltrc.figures.style import WIDTH, add_legend, count_seeds, described, label, series_styles
from ltrc.reports.phrases import COUNTING
from ltrc.reports.sweep_tables import grouped
from ltrc.spec.sweep_commands import DEFEND, SELECT
from ltrc.spec.sweep_reader import Sweep, varying_options
from ltrc.text import counted, printable

_FOUND = "share of "  # Before a figure's name: 1 for each profile that has the figure, and else 0.
_MEASURES = {
    "win_probability": "Win probability",
    "margin": "Margin",
    "target_seats": "Seats",
    "flip_budget": "Flipping budget",
    f"{_FOUND}flip_budget": "Share with a budget",
    "least_alpha": "Tipping alpha",
    f"{_FOUND}least_alpha": "Share with an alpha",
    "success_defended": "Chance that the\ncampaign succeeds",
    "mov_defended": "Margin moved by",
}
_MOST_BOXED_BUDGETS = 6
_INCHES_PER_BOX = 0.12
_OF_AUDITS = ("probability", "max_budget", "tipping_alpha")

Panel = dict[tuple[str, ...], dict[tuple[str, ...], list[float]]]
"""The profiles' values by colour, then by place on the x axis."""


def box_figure(sweep: Sweep, plan: Arrangement) -> Figure:
    xs, colours, columns, rows = (
        list(grouped(plan.cells, options)) for options in (plan.x, plan.colour, plan.across, plan.down)
    )
    styles = dict(zip(colours, series_styles(len(colours)), strict=True))
    as_lines = plan.x == ("budget",) and len(xs) > _MOST_BOXED_BUDGETS
    groups = len(columns) * len(xs)
    needed = 0 if as_lines else _INCHES_PER_BOX * groups * len(colours)
    width = min(3 * WIDTH, max(WIDTH if groups > 3 else 4, needed))
    measures = _measures(sweep, plan)
    figure = Figure(figsize=(width, 0.7 + 1.85 * max(1.4, len(measures) * len(rows))))
    grid = figure.subplots(len(measures) * len(rows), len(columns), sharex=True, sharey="row", squeeze=False)
    panels = _panels(sweep, plan, measures)
    for line, (measure, row) in zip(grid, product(measures, rows), strict=True):
        for axes, column in zip(line, columns, strict=True):
            for colour, series in panels.get((measure, *row, *column), {}).items():
                if as_lines:
                    _line(axes, series, *styles[colour])
                    continue
                step = 0.8 / len(colours)
                offset = step * (colours.index(colour) - (len(colours) - 1) / 2)
                for x, values in series.items():
                    if measure.startswith(_FOUND):
                        values = [fmean(values)]
                    _box(axes, values, xs.index(x) + offset, min(0.4, 0.8 * step), *styles[colour])
            axes.set_title(
                label(_name(plan.down + plan.across, row + column), int(12 * width / len(columns)))
            )
            if measure == "margin":
                axes.axhline(0, color="0.4", linewidth=0.6, zorder=1)
            elif measure in ("win_probability", "success_defended") or measure.startswith(_FOUND):
                axes.set_ylim(-0.05, 1.05)
        if measure in ("flip_budget", "least_alpha", "mov_defended"):
            top = max(line[0].get_ylim()[1], 1.05 * (measure == "flip_budget"))
            line[0].set_ylim(-0.03 * top, top)
            line[0].yaxis.get_major_locator().set_params(integer=measure == "flip_budget")
        line[0].set_ylabel(_MEASURES[measure] + ",\nwhere found" * (_FOUND + measure in measures))
    for axes in grid[-1]:
        if as_lines:
            count_seeds(axes, "Budget")
        else:
            _label_x(axes, plan.x, xs, width / len(columns))
    if plan.colour:
        handles = [
            Line2D([], [], color=colour, marker=marker, ms=4, ls="") for colour, marker in styles.values()
        ]
        add_legend(figure, handles, [_name(plan.colour, colour) for colour in colours])
    figure.suptitle(label(_title(sweep, plan), int(13 * width)))
    return figure


def _measures(sweep: Sweep, plan: Arrangement) -> list[str]:
    """Where a search can find nothing, a panel shows how often it did, since the boxes leave those out."""
    seated = "target_seats" in sweep.profiles.columns
    if sweep._swept is SELECT:
        return ["win_probability", "target_seats" if seated else "margin"]
    if sweep._swept is DEFEND:
        return ["success_defended", "target_seats" if seated else "mov_defended"]
    return [
        measure
        for name in ("flip_budget", "least_alpha")
        if name in sweep.profiles.columns
        for measure in (name, _FOUND + name)[: 1 + any(cell[f"{name}_share"] < 1 for cell in plan.cells)]
    ]


def _panels(sweep: Sweep, plan: Arrangement, measures: Sequence[str]) -> dict[tuple[str, ...], Panel]:
    """By measure, row and column."""
    profiles = grouped(sweep.profiles.rows, ["cell"])
    panels: dict[tuple[str, ...], Panel] = {}
    for cell, measure in product(plan.cells, measures):
        if (own := profiles.get((cell["cell"],))) is None:
            raise InputError(
                f"{printable(sweep.folder)}: its tables do not match. Run the sweep's command again."
            )
        place, colour, x = (
            tuple(cell[option] for option in role) for role in (plan.down + plan.across, plan.colour, plan.x)
        )
        figures = [row[measure.removeprefix(_FOUND)] for row in own]
        if measure.startswith(_FOUND):
            figures = [float(figure is not None) for figure in figures]
        if values := [figure for figure in figures if figure is not None]:
            panels.setdefault((measure, *place), {}).setdefault(colour, {})[x] = values
    return panels


def _line(axes: Axes, series: dict[tuple[str, ...], list[float]], colour: str, marker: str) -> None:
    """The means by budget, in a band that covers what the boxes would."""
    budgets, values = zip(*sorted((int(budget), own) for (budget,), own in series.items()), strict=True)
    low, high = np.transpose([np.percentile(own, (25, 75)) for own in values])
    axes.fill_between(budgets, low, high, color=colour, alpha=0.2, linewidth=0)
    axes.plot(budgets, list(map(fmean, values)), color=colour, marker=marker, markersize=2.5, linewidth=1)


def _box(axes: Axes, values: list[float], place: float, width: float, colour: str, marker: str) -> None:
    line = {"color": colour, "linewidth": 0.8}
    if len(values) > 1:
        axes.boxplot(
            values,
            positions=[place],
            widths=width,
            manage_ticks=False,
            patch_artist=True,
            boxprops={"facecolor": to_rgba(colour, 0.25), "edgecolor": colour, "linewidth": 0.8},
            medianprops=line | {"linewidth": 1.2},
            whiskerprops=line,
            capprops=line,
            flierprops={
                "marker": ".",
                "markersize": 1.5,
                "markeredgecolor": colour,
                "markerfacecolor": colour,
            },
        )
    axes.plot(place, fmean(values), marker, color=colour, markersize=3 if len(values) > 1 else 4.5, zorder=3)


def _label_x(axes: Axes, options: Sequence[str], values: Sequence[Sequence[str]], inches: float) -> None:
    bare = len(options) == 1 and options[0] not in ("network", "rankings") and all(map(all, values))
    names = [label(value[0] if bare else _name(options, value), 24) for value in values]
    if tuple(options) == ("rule", "system"):
        names = [label(_counting(*value), 24) for value in values]
        axes.set_xlabel("Rule or system")
    crowded = max(len(line) for name in names for line in name.split("\n")) * len(names) > 12 * inches
    slant = {"rotation": 30, "ha": "right", "rotation_mode": "anchor"} if crowded else {}
    axes.set_xticks(range(len(names)), names, minor=False, **slant)
    axes.set_xlim(-0.5, len(names) - 0.5)
    if bare:
        axes.set_xlabel(options[0].replace("_", " ").capitalize())


def _counting(rule: str, system: str) -> str:
    return rule if system == "winner" else system if rule == "plurality" else f"{system}, {rule}"


def _name(options: Sequence[str], values: Sequence[str]) -> str:
    return ", ".join(map(described, options, values))


def _title(sweep: Sweep, plan: Arrangement) -> str:
    """What all the cells drawn have in common."""
    first, differing = plan.cells[0], (*varying_options(plan.cells), *plan.x)
    named = dict.fromkeys((*sweep._swept.leading, "mode", "process", *sweep.varying))
    common = [described(option, first[option]) for option in named if option not in differing]
    counting = [key for key in (*COUNTING, *_OF_AUDITS) if first.get(key) and key not in named]
    common += [described(option, first[option]) for option in counting if option not in differing]
    if "profiles" not in differing and "runs" not in differing:
        common.append(f"{counted(int(first['profiles']), 'profile')} of {counted(int(first['runs']), 'run')}")
    return ", ".join(common)
