"""Which cells of a sweep a figure shows, and where."""

from collections.abc import Sequence
from dataclasses import dataclass

from ltrc.errors import InputError, one_of, suggestion
from ltrc.reports.sweep_tables import grouped
from ltrc.spec.sweep_commands import AUDIT
from ltrc.spec.sweep_files import OPTIONS
from ltrc.spec.sweep_reader import Row, Sweep, varying_options
from ltrc.text import first_few, printable, quoted

_MOST_ACROSS, _MOST_DOWN = 4, 3
_ALONG = {"audit": ("rule", "system", "network"), "defend": ("monitors", "budget", "network")}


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
        free = _independent(cells, by)
        long_curve = "budget" in free and len(grouped(cells, ["budget"])) > _MOST_ACROSS
        along = _ALONG.get(sweep._swept.command.name, ("budget" if long_curve else "network", "budget"))
        x = tuple(by[:1]) or _take(free, *along) or ("network",)
        if sweep._swept is AUDIT and x == ("rule",) and not by and "system" in free:
            x += _take(free, "system")  # Most systems take no rule, which would leave panels empty.
        colour = tuple(by[1:]) or _take(free, "alpha")
        across = _take(free, "budget", "network")
        if len(grouped(cells, across)) > _MOST_ACROSS:
            (surplus,) = across
        elif len(grouped(cells, free)) > _MOST_DOWN:
            surplus = free[0]
        else:
            return _with_followers(cells, [x, colour, across, tuple(free)], notices)
        *_, ((value,), cells) = grouped(cells, [surplus]).items()
        notices.append(
            f"To fit a page, only {surplus}={value} is drawn. Choose another with --where or --by."
        )


def _follows(cells: Sequence[Row], option: str, others: Sequence[str]) -> bool:
    """Whether the `others` settle the option, as each network may have its own rankings file."""
    return len(grouped(cells, others)) == len(grouped(cells, [*others, option]))


def _independent(cells: Sequence[Row], taken: Sequence[str]) -> list[str]:
    """The options that are needed, besides those `taken`, to tell the cells apart."""
    options = [option for option in varying_options(cells) if option not in taken]
    for option in reversed(options.copy()):
        if _follows(cells, option, [*taken, *(other for other in options if other != option)]):
            options.remove(option)
    return options


def _with_followers(cells: Sequence[Row], roles: list[tuple[str, ...]], notices: list[str]) -> Arrangement:
    """Name each remaining option beside the one that it follows, so that no difference is hidden."""
    for option in varying_options(cells):
        if not any(option in role for role in roles):
            leaders = [number for number, role in enumerate(roles) if _follows(cells, option, role)]
            if leaders:
                roles[leaders[0]] += (option,)
            else:
                notices.append(f"The boxes also differ in {option}, which the figure does not show.")
    x, colour, across, down = roles
    return Arrangement(cells, x, colour, across, down, notices)


def _take(free: list[str], *preferred: str) -> tuple[str, ...]:
    """Remove and give the first preferred option that is free, or else any."""
    taken = [option for option in (*preferred, *free) if option in free][:1]
    free[:] = [option for option in free if option not in taken]
    return tuple(taken)


def _chosen(cells: Sequence[Row], where: Sequence[str]) -> Sequence[Row]:
    wanted: dict[str, list[str]] = {}
    for condition in where:
        option, equals, value = condition.partition("=")
        if not equals or option not in OPTIONS or option not in cells[0]:
            raise InputError(
                f"--where takes an option and its value, like rule=borda, not {quoted(condition)}."
                + suggestion(option, OPTIONS) * bool(equals),
                "where",
            )
        known = [value for (value,) in grouped(cells, [option])]
        if not (matching := [other for other in known if _same(other, value)]):
            shown = first_few(known, 12)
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
