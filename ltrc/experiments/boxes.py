"""The paper's box plots from a sweep. Each box sums up the profiles of one cell."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean

from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ltrc.errors import InputError, one_of, suggestion
from ltrc.experiments.columns import OPTIONS
from ltrc.experiments.drawing import WIDTH, add_legend, described, label, series_styles
from ltrc.experiments.reader import Row, Sweep, varying_options
from ltrc.experiments.sheets import grouped
from ltrc.text import counted, printable, quoted

_MEASURES = {"win_probability": "Win probability", "margin": "Margin"}
_MOST_ACROSS, _MOST_DOWN = 4, 3


@dataclass(frozen=True)
class Arrangement:
    """The `cells` drawn, and the options that run along the x axis, by colour, across the panels and down."""

    cells: Sequence[Row]
    x: tuple[str, ...]
    colour: tuple[str, ...]
    across: tuple[str, ...]
    down: tuple[str, ...]
    notices: Sequence[str]


def arrange(sweep: Sweep, where: Sequence[str], by: Sequence[str]) -> Arrangement:
    """`where` holds conditions like 'rule=borda'. `by` names the options for the x axis and the colours."""
    cells = _chosen(sweep.results.rows, where)
    notices: list[str] = []
    for option in by:
        one_of("--by", option, sweep.varying or ("network",))
    if len(by) > 2 or len(set(by)) < len(by):
        raise InputError("--by takes the option for the x axis, and maybe another for the colours.", "by")
    while True:
        free = [option for option in _independent(cells) if option not in by]
        long_curve = len(grouped(cells, ["budget"])) > _MOST_ACROSS
        x = tuple(by[:1]) or _take(free, "budget" if long_curve else "network", "budget") or ("network",)
        colour = tuple(by[1:]) or _take(free, "alpha")
        across = _take(free, "budget", "network")
        if len(grouped(cells, across)) > _MOST_ACROSS:
            (surplus,) = across
        elif len(grouped(cells, free)) > _MOST_DOWN:
            surplus = free[0]
        else:
            return Arrangement(cells, x, colour, across, tuple(free), notices)
        *_, ((value,), cells) = grouped(cells, [surplus]).items()
        notices.append(
            f"To fit a page, only {surplus}={value} is drawn. Choose another with --where or --by."
        )


def _independent(cells: Sequence[Row]) -> list[str]:
    """The options that vary, less those that only follow others, as each network's rankings file does."""
    options = list(varying_options(cells))
    for option in reversed(options.copy()):
        others = [other for other in options if other != option]
        if len(grouped(cells, others)) == len(grouped(cells, options)):
            options = others
    return options


def _take(free: list[str], *preferred: str) -> tuple[str, ...]:
    """Remove and give the first preferred option that is free, or else any."""
    taken = [option for option in (*preferred, *free) if option in free][:1]
    free[:] = [option for option in free if option not in taken]
    return tuple(taken)


def _chosen(cells: Sequence[Row], where: Sequence[str]) -> Sequence[Row]:
    wanted: dict[str, list[str]] = {}
    for condition in where:
        option, equals, value = condition.partition("=")
        if not equals or option not in OPTIONS:
            raise InputError(
                f"--where takes an option and its value, like rule=borda, not {quoted(condition)}."
                + suggestion(option, OPTIONS) * bool(equals),
                "where",
            )
        known = [value for (value,) in grouped(cells, [option])]
        if not (matching := [other for other in known if _same(other, value)]):
            shown = ", ".join(map(quoted, known[:12])) + ", ..." * (len(known) > 12)
            raise InputError(f"no cell has {printable(condition)}. The sweep has {shown}.", "where")
        wanted.setdefault(option, []).extend(matching)
    chosen = [cell for cell in cells if all(cell[option] in values for option, values in wanted.items())]
    if not chosen:
        raise InputError("no cell meets all the conditions of --where. Leave one out.", "where")
    return chosen


def _same(one: str, other: str) -> bool:
    try:
        return one == other or float(one) == float(other)
    except ValueError:
        return False


def box_figure(sweep: Sweep, plan: Arrangement) -> Figure:
    profiles = grouped(sweep.profiles.rows, ["cell"])
    if any((cell["cell"],) not in profiles for cell in plan.cells):
        raise InputError(
            f"{printable(sweep.folder)}: its two tables do not match. Run the sweep's command again."
        )
    xs, colours, columns, rows = (
        list(grouped(plan.cells, options)) for options in (plan.x, plan.colour, plan.across, plan.down)
    )
    styles = dict(zip(colours, series_styles(len(colours)), strict=True))
    width = min(
        3 * WIDTH,
        max(WIDTH if len(columns) * len(xs) > 3 else 4, 0.12 * len(columns) * len(xs) * len(colours)),
    )
    figure = Figure(figsize=(width, 0.7 + 1.85 * len(_MEASURES) * len(rows)))
    panels = figure.subplots(
        len(_MEASURES) * len(rows), len(columns), sharex=True, sharey="row", squeeze=False
    )
    for line, (measure, row) in zip(panels, [(m, row) for m in _MEASURES for row in rows], strict=True):
        for axes, column in zip(line, columns, strict=True):
            for cell in grouped(plan.cells, plan.down + plan.across).get(row + column, ()):
                x, colour = (tuple(cell[option] for option in options) for options in (plan.x, plan.colour))
                step = 0.8 / len(colours)
                place = xs.index(x) + step * (colours.index(colour) - (len(colours) - 1) / 2)
                values = [profile[measure] for profile in profiles[cell["cell"],]]
                _box(axes, values, place, min(0.4, 0.8 * step), *styles[colour])
            axes.set_title(
                label(_name(plan.down + plan.across, row + column), int(12 * width / len(columns)))
            )
            if measure == "margin":
                axes.axhline(0, color="0.4", linewidth=0.6, zorder=1)
            else:
                axes.set_ylim(-0.05, 1.05)
        line[0].set_ylabel(_MEASURES[measure])
    for axes in panels[-1]:
        _label_x(axes, plan.x[0], [x for (x,) in xs], width / len(columns))
    if plan.colour:
        handles = [
            Line2D([], [], color=colour, marker=marker, ms=4, ls="") for colour, marker in styles.values()
        ]
        add_legend(figure, handles, [_name(plan.colour, colour) for colour in colours])
    figure.suptitle(label(_title(sweep, plan), int(13 * width)))
    return figure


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


def _label_x(axes: Axes, option: str, values: list[str], inches: float) -> None:
    names = [
        label(described(option, value) if option in ("network", "rankings") else value or "default", 24)
        for value in values
    ]
    crowded = max(len(line) for name in names for line in name.split("\n")) * len(names) > 12 * inches
    slant = {"rotation": 30, "ha": "right", "rotation_mode": "anchor"} if crowded else {}
    axes.set_xticks(range(len(names)), names, minor=False, **slant)
    axes.set_xlim(-0.5, len(names) - 0.5)
    if option != "network":
        axes.set_xlabel(option.replace("_", " ").capitalize())


def _name(options: Sequence[str], values: Sequence[str]) -> str:
    return ", ".join(map(described, options, values))


def _title(sweep: Sweep, plan: Arrangement) -> str:
    """What all the cells drawn have in common."""
    first, differing = plan.cells[0], (*varying_options(plan.cells), *plan.x)
    named = dict.fromkeys(
        ("network", "candidates", "rule", "alpha", "budget", "mode", "process", *sweep.varying)
    )
    common = [described(option, first[option]) for option in named if option not in differing]
    if "profiles" not in differing and "runs" not in differing:
        common.append(f"{counted(int(first['profiles']), 'profile')} of {counted(int(first['runs']), 'run')}")
    return ", ".join(common)
