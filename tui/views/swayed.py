"""Who was swayed in a run: its groups, and the target's moves."""

from rich.text import Text

from ltrc.reports.layout import chance
from ltrc.reports.swayed import commonest_moves, group_name, groups_report, moves_table
from ltrc.spec.documents import Document
from ltrc.tui.wording import plain_text

_MOST_BARS, _MOST_GROUPS, _NAME_CELLS, _BAR_CELLS = 10, 200, 18, 36


def swayed_text(outcome: Document, options: Document) -> Text:
    target = options["target"]
    if outcome.get("groups"):
        parts = [_reach_bars(outcome["groups"]), Text(groups_report(outcome, options, _MOST_GROUPS))]
    else:
        parts = [Text("For groups, choose a node attribute as Group by in the setup, and run again.", "dim")]
    if commonest_moves(outcome):
        moves = Text(moves_table(outcome, target))
    else:
        moves = plain_text(
            f"Nobody moves {target}." if outcome.get("moves") else "This run has no table of moves."
        )
    return Text("\n\n").join([*parts, moves])


def _reach_bars(groups: list[Document]) -> Text:
    largest = sorted(groups, key=lambda one: -one["voters"])[:_MOST_BARS]
    most = max(one["reached"] / one["voters"] for one in largest) or 1
    subject = "each group" if len(largest) == len(groups) else f"the {len(largest)} largest groups"
    lines = [Text.assemble((f"Share of {subject} that is reached: ", "bold"), ("▇", "cyan"), " moved, ░ not")]
    for one in largest:
        moved, reached = (round(_BAR_CELLS * one[key] / one["voters"] / most) for key in ("moved", "reached"))
        name = plain_text(group_name(one), width=_NAME_CELLS)
        name.align("left", _NAME_CELLS + 1)
        share = chance(min(1.0, one["reached"] / one["voters"]))
        lines.append(Text.assemble(name, ("▇" * moved, "cyan"), "░" * (reached - moved), f" {share}"))
    return Text("\n").join(lines)
