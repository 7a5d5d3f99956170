"""How it is worded who was swayed: the groups, and the target's moves."""

from ltrc.reports.layout import Heading, blocks, decimals_for, paragraph, table
from ltrc.spec.documents import Document

_MOST_GROUPS, _MOST_NAMED_MOVES, _MOST_PLACES = 15, 3, 8
Rows = tuple[tuple[str, ...], list[tuple[str, ...]]]


def ordinal(position: int) -> str:
    """Of a position counted from 0."""
    place = position + 1
    return (
        f"{place}{'th' if place % 100 in (11, 12, 13) else {1: 'st', 2: 'nd', 3: 'rd'}.get(place % 10, 'th')}"
    )


def commonest_moves(outcome: Document) -> list[tuple[str, float]]:
    moves = [
        (f"{ordinal(before)} to {ordinal(after)}", voters)
        for before, row in enumerate(outcome.get("moves", ()))
        for after, voters in enumerate(row)
        if voters and before != after
    ]
    return sorted(moves, key=lambda move: -move[1])


def moves_facts(outcome: Document, target: str) -> list[tuple[str, str]]:
    if not (moves := commonest_moves(outcome)):
        return []
    total, named = sum(voters for _, voters in moves), moves[:_MOST_NAMED_MOVES]
    decimals, most = decimals_for(total), " most often" * (len(named) < len(moves))
    listed = ", ".join(f"{name} ({voters:,.{decimals}f})" for name, voters in named)
    listed = listed if len(moves) > 1 else moves[0][0]
    return [("Moves", f"{total:,.{decimals}f} voters move {target},{most} from {listed}")]


def moves_table(outcome: Document, target: str) -> str:
    """With many candidates, the commonest moves in place of all."""
    if not (common := commonest_moves(outcome)):
        return ""
    moves, decimals = outcome["moves"], decimals_for(sum(voters for _, voters in common))
    if len(moves) > _MOST_PLACES:
        rows = [(name, f"{voters:,.{decimals}f}") for name, voters in common[:_MOST_GROUPS]]
        legend = f"The commonest of {len(common):,} moves of {target}, in voters on average."
        return blocks([table(("Place before and after", "Voters"), rows), paragraph(legend)], "\n")
    cells = [
        (ordinal(before), *(f"{voters:,.{decimals}f}" if voters else "-" for voters in row))
        for before, row in enumerate(moves)
    ]
    header = ("Place before", *(f"to {ordinal(after)}" for after in range(len(moves))))
    legend = f"Voters by the place that they give {target} before and after, on average."
    return blocks([table(header, cells), paragraph(legend)], "\n")


def group_name(group: Document) -> str:
    return str(group["group"] or "(no value)")


def group_table(outcome: Document, target: str) -> Rows:
    """Where the target's score changes most comes first."""

    def change(group: Document) -> float:
        return float(group["scores"][target] - group["scores_before"][target])

    decimals = decimals_for(outcome["active"])
    rows: list[tuple[str, ...]] = [
        (
            group_name(one),
            f"{one['voters']:,}",
            f"{one['seeds']:,}",
            *(f"{figure:,.{decimals}f}" for figure in (one["reached"], one["moved"])),
            f"{one['scores_before'][target]:,.{decimals}f}",
            f"{change(one):+z,.{decimals}f}",
        )
        for one in sorted(outcome["groups"], key=lambda one: -abs(change(one)))
    ]
    return ("Group", "Voters", "Seeds", "Reached", "Moved", "Score before", "Change"), rows


def group_legend(options: Document) -> str:
    return f"By {options.get('by')}, on average. The score is that of {options['target']}."


def groups_report(outcome: Document, options: Document, most: int | None = _MOST_GROUPS) -> str:
    if not outcome.get("groups"):
        return ""
    header, rows = group_table(outcome, options["target"])
    shown = rows[:most]
    rest = f" It changes less in {len(rows) - len(shown):,} more groups (see --json)." * (shown != rows)
    return blocks([table(header, shown), paragraph(group_legend(options) + rest)], "\n")


def breakdown(outcome: Document, options: Document, whose: str = "") -> str:
    """Nothing unless groups were asked for. `whose` names the campaign, where a result has several."""
    if not outcome.get("groups"):
        return ""
    heading = Heading(f"Who is swayed by {whose}:") if whose else ""
    return blocks([heading, groups_report(outcome, options), moves_table(outcome, options["target"])])
