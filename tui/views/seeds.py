"""A selection: its seeds, the margin curve, and the election after the seed under the cursor."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from itertools import accumulate, zip_longest
from typing import ClassVar

from rich.cells import cell_len
from rich.text import Text
from textual.app import ComposeResult
from textual.binding import BindingType
from textual.containers import Horizontal, Vertical
from textual.content import Content
from textual.message import Message
from textual.widgets import Static

from ltrc.progress import Progress
from ltrc.reports import worlds
from ltrc.reports.campaigns import OLD_BOUNDS, certified, certified_gain, decimals_of, margin_of, voter_limits
from ltrc.reports.layout import chance, decimals_for
from ltrc.reports.phrases import caption, flip_point
from ltrc.reports.seats import number, prize, target_seats
from ltrc.spec.documents import Document, plain
from ltrc.spec.values import counts_seats, has_worlds
from ltrc.text import counted, printable
from ltrc.tui.histogram import Histogram
from ltrc.tui.keys import ON_SEEDS, bindings
from ltrc.tui.session import Run
from ltrc.tui.views.curves import margin_curve, overlay_curves, own_name
from ltrc.tui.views.seat_panels import SeatPanels
from ltrc.tui.views.view import RunView
from ltrc.tui.widgets.bars import histogram_bars, score_bars
from ltrc.tui.widgets.chart import Chart, Curve, Figure, Mark
from ltrc.tui.widgets.drawing import Drawing
from ltrc.tui.widgets.table import Table
from ltrc.tui.window import is_wide
from ltrc.tui.wording import plain_text
from ltrc.tui.worker import Job, Standing

_MOST_LIVE_ROWS = 100
_SHORT_LABEL = 10


def seed_facts(run: Run, count: int) -> Text:
    """The ranking of the run's seed number `count`, and what it adds to the seeds before it."""
    steps, target = run.document["steps"], run.document["scenario"]["target"]
    step = steps[count - 1]
    names = [
        plain_text(f"[{name}]", "bold cyan") if name == target else plain_text(name)
        for name in run.rankings.get(step["seed"], [])
    ]
    drawn = " (one draw)" * has_worlds(run.document["scenario"])
    added = step["active"] - (steps[count - 2]["active"] if count > 1 else 0)
    return Text.assemble(
        ("Ranking  ", "dim"),
        Text(" > ").join(names) if names else "none: does not vote",
        (drawn, "dim"),
        ("\nReach    ", "dim"),
        f"{added:,.1f} more active, {step['active']:,.1f} in all",
    )


class SeedsView(RunView):
    HINT = "i inspect · p pin · x exclude · b baselines · o earlier · g groups · w page"
    BINDINGS: ClassVar[list[BindingType]] = bindings(ON_SEEDS)

    @dataclass
    class HistogramWanted(Message):
        run: Run
        count: int

    def __init__(self, command: str) -> None:
        super().__init__(command)
        self.table, self.chart = Table("Seeds"), Chart("margin-chart")
        self._detail = Static(id="seed", classes="panel")
        self._scores, self._margins = Drawing("scores"), Drawing("margins")
        self._seats = SeatPanels()
        self.histograms: dict[tuple[Run, int], Histogram | str] = {}
        self._drawn: Run | None = None
        self._live: Progress | None = None

    def panels(self) -> ComposeResult:
        with Horizontal(id="upper"):
            with Vertical(id="seed-column"):
                yield self.table
                yield self._detail
            with Vertical(id="chart-column"):
                yield self._seats.chart
                yield self.chart
        with Horizontal(id="lower"):
            yield self._scores
            yield self._seats.bars
            yield self._margins
            yield self._seats.districts

    @property
    def count(self) -> int:
        """How many seeds of the finished run there are up to the cursor."""
        if self.run is None or self._live is not None:
            return 0
        return min(self.table.cursor_row + 1, len(self.run.document["steps"]))

    def draw(self, run: Run) -> None:
        steps = run.document["steps"]
        cursor = None if run is self._drawn else len(steps) - 1
        self._drawn, self._live = run, None
        scenario, outcome = run.document["scenario"], run.document["outcome"]
        self._lay_out(scenario, outcome, len(steps))
        self._fill(steps, scenario, decimals_of(outcome), "Seeds", cursor)
        self.draw_step()

    def _lay_out(self, scenario: Document, outcome: Document | None = None, seeds: int = 0) -> None:
        self.set_class(counts_seats(scenario), "seated")
        self.set_class(bool(scenario.get("districts")), "divided")
        if scenario.get("districts"):
            self._seats.list_districts(outcome, seeds, scenario["target"])

    def _fill(
        self, steps: list[Document], scenario: Document, decimals: int, title: str, cursor: int | None
    ) -> None:
        setup = self.session.setup
        marks = dict.fromkeys(setup.voters("pinned"), "p") | dict.fromkeys(setup.voters("excluded"), "x")
        wide = is_wide(self)
        with_errors = wide and all(cell_len(step["seed"]) <= _SHORT_LABEL for step in steps)
        seated = counts_seats(scenario)

        def result(step: Document) -> str:
            if seated:
                return target_seats(step if with_errors else step | {"seats_se": None}, scenario["target"])
            return margin_of(step if with_errors else step | {"margin_se": None}, decimals)

        gain_decimals = 2 if scenario.get("objective") == "seats" else decimals
        rows = [
            (
                place,
                _label(step["seed"], marks),
                "" if step["gain"] is None else f"{step['gain']:z,.{gain_decimals}f}",
                result(step) if "margin" in step else "",
                chance(step["win_probability"]) if "margin" in step else "",
            )
            for place, step in enumerate(steps, 1)
        ]
        self.table.border_title = title
        header = ("#", "Voter", "Gain", "Seats" if seated else "Margin", "Victory")
        self.table.fill(header, rows, "><>>>", cursor, room=49 if wide else 38, names=1)

    def on_data_table_row_highlighted(self) -> None:
        self.draw_step()

    async def on_data_table_row_selected(self, event: Table.RowSelected) -> None:
        if event.data_table is self.table:
            await self.run_action("app.inspect")

    def draw_step(self) -> None:
        if self.run is None or self._live is not None:
            return
        run, count = self.run, self.count
        scenario, outcome, steps = (run.document[key] for key in ("scenario", "outcome", "steps"))
        election, decimals = steps[count - 1] if count else outcome, decimals_of(outcome)
        seeds = counted(count, "seed") if count == len(steps) else f"{count:,} of {len(steps):,} seeds"
        self.set_headline(
            run,
            _verdict(seeds, scenario, outcome, election, decimals),
            _certificate_line(run.document, count == len(steps), is_wide(self)),
        )
        self._draw_election(scenario, outcome, steps, count)
        self._detail.border_title = Content(printable(f"Voter {election['seed']}" if count else "Voter"))
        self._detail.update(seed_facts(run, count) if count else "")
        self.draw_margins()

    def draw_margins(self) -> None:
        """A session holds only the last histogram. The others are simulated once they are looked at."""
        if self.run is None or self._live is not None or self.has_class("divided"):
            return
        run, count = self.run, self.count
        histogram = (
            run.histogram if count == len(run.document["steps"]) else self.histograms.get((run, count))
        )
        seated = counts_seats(run.document["scenario"])
        title = f"Margin{' of votes' * seated} in {counted(run.document['outcome']['runs'], 'run')}"
        if isinstance(histogram, Histogram):
            self._margins.show(title, partial(histogram_bars, histogram, decides=not seated))
        else:
            self.show_no_histogram(histogram or "Simulating...")
            if histogram is None and self.display:
                self.post_message(self.HistogramWanted(run, count))

    def show_no_histogram(self, reason: str) -> None:
        self._margins.show("Margin in each run", reason)

    def _draw_election(self, scenario: Document, before: Document, steps: list[Document], count: int) -> None:
        shown = None if self._live else self.run
        overlays = overlay_curves(self.session, shown)
        curve = own_name(margin_curve("", before["margin_before"], steps), bool(overlays))
        if counts_seats(scenario):
            in_seats = overlay_curves(self.session, shown, by_seats=True)
            self._seats.draw(before["seats_before"], steps, count, scenario["target"], in_seats)
            here = Mark("", count, curve.y[count], "◉", "bold")
            self.chart.plot(Figure("Margin of votes by seeds", [curve, *overlays], [here]))
            return
        flip = flip_point(list(curve.y), scenario["mode"])
        marks = [Mark("", count, curve.y[count], "◉", "bold")]
        if flip:
            marks.append(Mark(f"flips at {counted(flip, 'seed')}", flip, curve.y[flip], "◆"))
        note = "no flip" if flip is None else "" if flip else "no campaign needed"
        self.chart.plot(Figure(f"Margin by seeds{note and f': {note}'}", [curve, *overlays], marks, level=0))
        after = steps[count - 1]["scores"] if count else None
        self._scores.show(
            f"Scores before and after {counted(count, 'seed')}",
            partial(score_bars, before["scores_before"], after, scenario["target"]),
        )

    def show_progress(self, job: Job) -> None:
        event, standing, last = job.progress, job.standing, self._live
        if standing is None:
            super().show_progress(job)
            return
        if last and (last.seeds, last.gains, last.steps) == (event.seeds, event.gains, event.steps):
            return
        self.remove_class("empty")
        self._live, self._drawn = event, None
        self._lay_out(standing.options)
        self._detail.border_title = "Voter"
        self._detail.update("")
        self.show_no_histogram("Follows when the runs have finished.")
        # The cursor is placed once for each phase, and is then the user's.
        if event.steps:
            self._draw_early_runs(event, standing, None if last and last.steps else len(event.steps) - 1)
        else:
            self._draw_provisional(event, standing, None if last else 0)

    def _draw_early_runs(self, event: Progress, standing: Standing, cursor: int | None) -> None:
        scenario, steps = standing.options, plain(event.steps)
        decimals = decimals_for(steps[-1]["margin"] - standing.margin)
        before = {
            "margin_before": standing.margin,
            "scores_before": standing.scores,
            "seats_before": _seats_before(standing),
        }
        self.write_headline(
            f"Running · {caption(scenario)}",
            _verdict(counted(len(steps), "seed"), scenario, before, steps[-1], decimals),
            "The seeds are final. The figures sharpen as more runs finish.",
        )
        self._fill(steps[:_MOST_LIVE_ROWS], scenario, decimals, "Seeds", cursor)
        self._draw_election(scenario, before, steps, len(steps))

    def _draw_provisional(self, event: Progress, standing: Standing, cursor: int | None) -> None:
        scenario = standing.options
        self.write_headline(
            f"Running · {caption(scenario)}",
            f"{counted(len(event.seeds), 'provisional seed')} so far."
            if event.seeds
            else "Looking for seeds.",
            "Seeds and gains may change as the sample grows.",
        )
        # A search for seats first reports gains in score, which would pass for seats.
        estimates = () if scenario["objective"] == "seats" else event.gains
        pairs = zip_longest(
            event.seeds[:_MOST_LIVE_ROWS], estimates[: min(len(event.seeds), _MOST_LIVE_ROWS)]
        )
        steps = [{"seed": str(seed), "gain": gain} for seed, gain in pairs]
        self._fill(steps, scenario, decimals_for(sum(estimates)), "Provisional seeds", cursor)
        gains = [0.0, *accumulate(estimates)]
        curves = [Curve("", range(len(gains)), gains, marker="○")] if estimates else []
        self.chart.plot(Figure("Estimated score gain by seeds", curves))
        self._scores.show("Scores before", partial(score_bars, standing.scores, None, scenario["target"]))
        self._seats.draw(_seats_before(standing), [], 0, scenario["target"], [])


def _seats_before(standing: Standing) -> Mapping[str, float] | None:
    """With several worlds the standing counts just one of them, which is no match for means."""
    return None if has_worlds(standing.options) else standing.seats


def _label(seed: str, marks: dict[str, str]) -> Text:
    name = plain_text(seed, "strike" if marks.get(seed) == "x" else "")
    return Text.assemble((marks[seed], "bold yellow"), " ", name) if seed in marks else name


def _verdict(seeds: str, scenario: Document, before: Document, election: Document, decimals: int) -> str:
    target, won = scenario["target"], chance(election["win_probability"])
    if has_worlds(scenario) and "win_probability_before" in before:
        won += f" (from {chance(before['win_probability_before'])})"
    start = f"With {seeds}, {plain_text(target, width=14)} wins"
    if counts_seats(scenario):
        held = before["seats_before"]
        result = f"seats {target_seats(election, target)}"
        result += f", from {number(held[target])}" if held else ""
        return f"{start}{prize(scenario)}{' in' * bool(prize(scenario))} {won}: {result}"
    result = f"margin {margin_of(election, decimals)}, from {before['margin_before']:+,.{decimals}f}"
    return f"{start} {won}: {result}"


def _certificate_line(document: Document, shows_all: bool, wide: bool) -> str:
    """The certificate is that of all the seeds, wherever the cursor is."""
    certificate = document["certificate"]
    if certificate is None and document["scenario"]["method"] == "walks":
        if document["scenario"]["objective"] != "seats":
            return f"No certificate: {worlds.NO_CERTIFICATE}."
        return "No certificate: the bounds for scores do not hold for seats."
    if certificate is None:
        return f"No certificate: only the method walks gives one, not {document['scenario']['method']}."
    best = "best allowed" if voter_limits(document["scenario"]) else "best possible" if wide else "best"
    gain = f"{certified(certificate)} of the {best} {certified_gain(document)}"
    confidence = f"{certificate['confidence']:.0%} confidence"
    subject = None if shows_all else f"All {len(document['seeds']):,}: at"
    if wide:
        echo = f" {OLD_BOUNDS}" * certificate["omits_echo"]
        return f"{subject or 'Certified: at'} least {gain}, at {confidence}.{echo}"
    return f"{subject or 'At'} least {gain} ({confidence}{', echo omitted' * certificate['omits_echo']})"
