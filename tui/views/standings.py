"""The page beside the form: the network's size, the standings, and every assumption made."""

from functools import partial

from rich.text import Text
from textual.app import ComposeResult
from textual.containers import VerticalScroll
from textual.widgets import Static

from ltrc.model.counting.systems import BY_NAME
from ltrc.reports.phrases import aim, short_name
from ltrc.spec.naming import as_fields
from ltrc.spec.values import counts_seats, has_worlds
from ltrc.text import counted
from ltrc.tui.keys import page_guide
from ltrc.tui.views.view import Page
from ltrc.tui.widgets.bars import score_bars
from ltrc.tui.widgets.drawing import Drawing
from ltrc.tui.window import is_tall, is_wide
from ltrc.tui.wording import plain_text
from ltrc.tui.worker import Standing

_MOST_CANDIDATES = 8


class StandingsView(Page):
    HINT = "Arrows choose and change · Enter edits · Backspace resets"

    _shown: object = None

    def compose(self) -> ComposeResult:
        yield Drawing("standings")
        with VerticalScroll(id="facts", classes="panel") as facts:
            facts.border_title = "Scenario"
            yield Static()
        guide = Static(page_guide(), id="guide", classes="panel")
        guide.border_title = "Next: a number turns to the page, and r runs it"
        yield guide

    def show(self, standing: Standing | None, waiting: str, problems: list[str]) -> None:
        """`waiting` says why there is no `standing`. `problems` are repeated here, as the form scrolls."""
        shown, self._shown = self._shown, (standing, waiting, problems, self.app.size)
        if shown == self._shown:
            return
        lines = [line for problem in problems for line in (plain_text(f"! {problem}", "bold yellow"), Text())]
        bars, facts = self.query_one(Drawing), self.query_one("#facts > Static", Static)
        border = 1 + (is_wide(self) and is_tall(self))
        if standing is None:
            bars.show("Standings", waiting)
            bars.styles.height = 2 + border
            facts.update(Text("\n").join(lines))
            return
        options, target = standing.options, standing.options["target"]
        most = _MOST_CANDIDATES * (3 if is_tall(self) else 1)
        bars.styles.height = min(len(standing.scores), most) + border
        shown_figures: dict[str, float]
        if has_worlds(options):
            ranked, shown_figures = BY_NAME[options["system"]].ranked, dict(standing.scores)
            title = "Mean first preferences" if ranked else f"Mean scores under {options['rule']}"
            lead = f"{'leads' if standing.margin > 0 else 'trails'} by {abs(standing.margin):,.1f}"
            place = f"{lead if standing.margin else 'ties for the lead'} on average"
            place += ", in votes. A run counts the seats" * counts_seats(options)
        elif counts_seats(options):
            title, shown_figures = f"Seats by {BY_NAME[options['system']].title}", dict(standing.seats)
            place = f"holds {standing.seats[target]:,} of {counted(sum(standing.seats.values()), 'seat')}"
        else:
            title, shown_figures = f"Standings under {options['rule']}", dict(standing.scores)
            lead = f"{'leads' if standing.margin > 0 else 'trails'} by {abs(standing.margin):,.10g}"
            place = lead if standing.margin else "ties for the lead"
        bars.show(title, partial(score_bars, shown_figures, None, target))
        lines += [
            plain_text(f"{target} {place}.", "bold"),
            plain_text(f"The campaign is to {aim(options)}."),
            Text(),
            plain_text(short_name(options["network"]), "bold"),
            Text(f"{counted(standing.voters, 'voter')}, {counted(standing.arcs, 'arc')}"),
        ]
        for note in (
            *map(as_fields, standing.notices),
            *([f"Cite: {standing.citation}"] if standing.citation else []),
        ):
            lines += [Text(), plain_text(note, "dim")]
        facts.update(Text("\n").join(lines))
