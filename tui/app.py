"""The app: what each key does."""

from collections.abc import Awaitable, Iterable
from functools import partial
from typing import Any, ClassVar

from rich.text import Text
from textual.app import SystemCommand
from textual.binding import Binding, BindingType
from textual.screen import Screen

from ltrc.errors import Cancelled, InputError
from ltrc.io.seeds import join_labels
from ltrc.reports.by_command import wording_of
from ltrc.reports.layout import chance
from ltrc.reports.phrases import method_name
from ltrc.spec.documents import campaigns_in
from ltrc.spec.naming import as_fields
from ltrc.spec.sweep_reader import Sweep
from ltrc.text import counted, quoted
from ltrc.tui import file_dialogs, keys
from ltrc.tui.analyses import Reach
from ltrc.tui.controller import Controller, explained
from ltrc.tui.histogram import Histogram
from ltrc.tui.session import Run
from ltrc.tui.shell import Display
from ltrc.tui.store import Interrupted, Store
from ltrc.tui.views.curves import BASELINES
from ltrc.tui.views.seeds import SeedsView, seed_facts
from ltrc.tui.views.swayed import swayed_text
from ltrc.tui.views.view import RunView
from ltrc.tui.widgets.dialogs import Question, Reader
from ltrc.tui.widgets.prompt import Prompt
from ltrc.tui.widgets.table import Table
from ltrc.tui.wording import plain_text
from ltrc.tui.worker import Job

_EARLIER_RUNS = 3
_SECONDS_TO_NOTICE = 1


class LtrcApp(Controller):
    CSS_PATH = "app.tcss"
    BINDINGS: ClassVar[list[BindingType]] = [
        *keys.bindings((*keys.IN_FOOTER, keys.PALETTE, *keys.ELSEWHERE, *keys.TO_PAGES)),
        Binding("ctrl+p", "command_palette", priority=True),
        Binding("ctrl+c", "interrupt"),
    ]

    def __init__(
        self,
        store: Store,
        display: Display,
        threads: int | None = None,
        sweep: Sweep | None = None,
        interrupted: Interrupted | None = None,
    ) -> None:
        super().__init__(store, display, threads)
        self._first_sweep, self._interrupted = sweep, interrupted
        self._wanted: tuple[Run, int] | None = None

    def begin(self) -> None:
        self.adopt(self.store)
        self.set_interval(_SECONDS_TO_NOTICE, self.watch_files)
        if self._first_sweep is not None:
            self.sweep.show(self._first_sweep)
            self.action_page("sweep")
        if self._interrupted is not None:
            self._converse(file_dialogs.offer_to_resume(self, self._interrupted))

    def get_system_commands(self, screen: Screen[Any]) -> Iterable[SystemCommand]:
        if len(self.screen_stack) > 2:
            return
        on_page = {self.seeds: keys.ON_SEEDS, self.history: keys.ON_RUNS}.get(self.page, ())
        for key in (*keys.IN_FOOTER, *keys.ELSEWHERE, *on_page, *keys.TO_PAGES):
            yield SystemCommand(key.name, f"{key.help} ({key.key})", partial(self.run_action, key.action))
        yield SystemCommand("Theme", "Change the colours", self.action_change_theme)

    def _converse(self, dialogue: Awaitable[None]) -> None:
        async def guarded() -> None:
            try:
                await dialogue
            except InputError as error:
                self.report_failure(error)

        self.run_worker(guarded())

    def _shown_run(self) -> Run | None:
        run = (
            self.page.run
            if isinstance(self.page, RunView)
            else self.history.run
            if self.page is self.history
            else None
        )
        if run is None and self.page is self.standings and self.session.runs:
            run = self.session.runs[-1]
        if run is None:
            self.status.say("There is no finished run on this page.", warning=True)
        return run

    def action_help(self) -> None:
        self.push_screen(Reader("Help", keys.help_text()))

    def action_save(self) -> None:
        self._converse(file_dialogs.save(self))

    def action_open(self) -> None:
        self._converse(file_dialogs.open_file(self))

    def action_export(self) -> None:
        if run := self._shown_run():
            self._converse(file_dialogs.export(self, run))

    def action_swayed(self) -> None:
        if (run := self._shown_run()) is None:
            return
        name, campaign = "", campaigns_in(run.document)[0]
        if self.page is self.defense and self.defense.chosen:
            name, campaign = self.defense.chosen
        elif run.command == "compare":
            row = self.page.query_one(Table).cursor_row if self.page is self.views["compare"] else 0
            name, campaign = method_name(run.document["contenders"][row]), campaigns_in(run.document)[row]
        seeds = counted(len(campaign["seeds"]), "seed")
        title = f"Who is swayed by the {seeds} of run {self.session.number(run)}" + f", {name}" * bool(name)
        self.push_screen(Reader(title, swayed_text(campaign["outcome"], run.document["scenario"]), bare=True))

    def action_write_page(self) -> None:
        if self.page is self.sweep and self.sweep.sweep is not None:
            self._converse(file_dialogs.write_sweep_page(self, self.sweep.sweep))
        elif run := self._shown_run():
            self._converse(file_dialogs.write_page(self, run))

    def action_command(self) -> None:
        if run := self._shown_run():
            self.copy_to_clipboard(run.setup.command_line(run.command))
            line = run.setup.command_line(run.command, self.size.width)
            note = Text("\n\nIt is also on the clipboard, if your terminal allows that.", "dim")
            self.push_screen(
                Reader(f"To repeat run {self.session.number(run)}", Text(line) + note, bare=True)
            )

    def action_report(self) -> None:
        if run := self._shown_run():
            notes = [plain_text(f"Note: {as_fields(notice)}", "yellow") for notice in run.document["notices"]]
            old = [Text("! An input file has changed since this run.", "bold yellow")]
            report = Text(wording_of(run.document).report(run.document))
            text = Text("\n\n").join([*old * (run in self.session.outdated), report, *notes])
            self.push_screen(Reader(f"Run {self.session.number(run)}", text, bare=True))

    async def action_quit(self) -> None:
        async def leave() -> None:
            if await file_dialogs.may_leave(self):
                self.exit()

        self._converse(leave())

    async def action_interrupt(self) -> None:
        if self.pending("run"):
            self.action_cancel()
        else:
            await self.action_quit()

    def on_seeds_view_histogram_wanted(self, event: SeedsView.HistogramWanted) -> None:
        wanted = event.run, event.count
        if wanted == self._wanted and self.pending("probe"):
            return

        def ended(result: Histogram | Exception) -> None:
            if not isinstance(result, Cancelled):
                self.seeds.histograms[wanted] = result if isinstance(result, Histogram) else explained(result)
                self.seeds.draw_margins()
            elif wanted == self._wanted and not self.pending("run"):
                if any(not job.cancel.is_set() for job in self.jobs):
                    self.seeds.draw_margins()  # It only gave way to other work, and asks again.
                else:
                    self.seeds.show_no_histogram("Cancelled.")

        self.cancel("probe")
        self._wanted = wanted
        self.submit(Job("probe", partial(self.analyses.histogram, *wanted), ended, ended))

    def _seed(self) -> tuple[Run, str] | None:
        run, count = self.seeds.run, self.seeds.count
        if run is None or not count:
            self.status.say("That needs a seed of a finished run.", warning=True)
            return None
        return run, run.document["seeds"][count - 1]

    def action_inspect(self) -> None:
        if (chosen := self._seed()) is None:
            return
        facts = seed_facts(chosen[0], self.seeds.count)
        reader = Reader(f"Voter {chosen[1]}", facts + Text("\n\nSimulating this seed alone...", "dim"))

        def ended(result: Reach | Exception) -> None:
            more = (
                _reach_text(result) if isinstance(result, Reach) else plain_text(explained(result), "yellow")
            )
            if reader in self.screen_stack:
                reader.body.update(Text("\n").join([facts, more]))

        job = Job("inspect", partial(self.analyses.reach, *chosen), ended, ended)
        self.push_screen(reader, lambda _: job.cancel.set())
        self.cancel("probe")
        self.submit(job)

    def _has_network_of(self, run: Run) -> bool:
        """Whether the run's voters are those of the setup."""
        if not (same := self.session.setup["network"] == run.setup["network"]):
            self.status.say(
                "The setup has another network than this run. Page 6 restores a run's setup.", True
            )
        return same

    def action_mark(self, name: str) -> None:
        if (chosen := self._seed()) is None:
            return
        run, seed = chosen
        if not self._has_network_of(run):
            return
        self.change_setup(self.session.setup.toggled(name, seed))
        self.seeds.draw(run)
        state = name if seed in self.session.setup.voters(name) else f"no longer {name}"
        self.status.say(f"Voter {quoted(seed)} is {state}. Press r to run again.")

    def _overlay(self, numbers: Iterable[int]) -> None:
        self.status.say("")
        self.session.overlaid = frozenset(numbers)
        self._keep_and_redraw()

    def _keep_and_redraw(self) -> None:
        self.submit(Job("files", lambda _: self.keep(self.store), lambda _: None, self.report_failure))
        self.redraw()

    def _numbers(self, command: str) -> list[int]:
        return [number for number, run in enumerate(self.session.runs, 1) if run.command == command]

    def action_baselines(self) -> None:
        self.status.say("")
        if (shown := self.seeds.run) is None:
            self.status.say("That needs a finished run.", warning=True)
            return
        own = {n: run for n, run in enumerate(self.session.runs, 1) if run.is_baseline_for(shown)}
        complete = [
            number
            for number, run in own.items()
            if {contender["method"] for contender in run.document["contenders"]}.issuperset(BASELINES)
        ]
        if self.session.overlaid.intersection(own):
            self._overlay(self.session.overlaid.difference(own))
        elif complete:
            self._overlay({*self.session.overlaid, complete[-1]})
        elif shown in self.session.outdated:
            self.status.say("An input file has changed since this run. Press r first.", warning=True)
        else:
            named = ",".join(dict.fromkeys([method_name(shown.document["scenario"]), *BASELINES]))
            self.start("compare", shown.setup.changed(methods=named), overlay=True)

    def action_overlay_earlier(self) -> None:
        others = [
            number
            for number in self._numbers("select")
            if self.session.runs[number - 1] is not self.seeds.run
        ]
        if not others:
            self.status.say("There is no other selection yet. Change the setup and press r.", warning=True)
        elif self.session.overlaid.intersection(others):
            self._overlay(self.session.overlaid.difference(others))
        else:
            self._overlay(self.session.overlaid.union(others[-_EARLIER_RUNS:]))

    def action_overlay_chosen(self) -> None:
        if (run := self.history.run) and run.command in ("select", "compare"):
            self._overlay(self.session.overlaid ^ {self.session.number(run)})
            if run.command == "compare" and not (self.seeds.run and run.is_baseline_for(self.seeds.run)):
                self.status.say(
                    "Its baselines show only beside a selection with the same setup.", warning=True
                )
        else:
            self.status.say("Only a selection or a comparison has a margin curve.", warning=True)

    def action_open_chosen(self) -> None:
        if run := self.history.run:
            view = self.views[run.command]
            view.run = run
            differed = run.setup != self.session.setup
            self.change_setup(run.setup)
            self.redraw()
            self.action_page(str(view.id))
            self.status.say(f"The setup is now that of run {self.session.number(run)}." * differed)

    def action_name_chosen(self) -> None:
        async def ask(run: Run) -> None:
            title, help = f"Name run {self.session.number(run)}", "An empty name takes the name away."
            name = await self.push_screen_wait(Prompt(title, help, self.session.names.get(run, "")))
            if name is not None:
                self.session.names.pop(run, None)
                self.session.names |= {run: name} if name else {}
                self._keep_and_redraw()

        if run := self._shown_run():
            self._converse(ask(run))

    def action_delete_chosen(self) -> None:
        async def ask(run: Run) -> None:
            number, gist = self.session.number(run), wording_of(run.document).gist(run.document)
            text = (
                f"{self.session.title(run)} ({run.command}, {gist}) will be gone from the session's file too."
            )
            if not await self.push_screen_wait(
                Question(f"Delete run {number}?", text, "Delete it", "Keep it")
            ):
                return
            self.cancel("probe")
            with self.store.lock:
                self.session.delete(run)
            for command, view in self.views.items():
                if view.run is run:
                    view.run = self.session.latest(command)
            self._keep_and_redraw()
            self.status.say(
                f"Deleted run {number}." + " The later runs move up." * (number <= len(self.session.runs))
            )

        if any(job.kind == "run" for job in self.jobs):
            self.status.say("An analysis is running. Delete runs once it has ended.", warning=True)
        elif run := self._shown_run():
            self._converse(ask(run))

    def action_monitor(self) -> None:
        run, chosen = self.defense.run, self.defense.chosen
        if run and chosen and self._has_network_of(run):
            setup, monitors = self.session.setup, chosen[1]["monitors"]
            pinned = [voter for voter in setup.voters("pinned") if voter not in monitors]
            unpinned = len(setup.voters("pinned")) - len(pinned)
            self.change_setup(setup.changed(monitored=join_labels(monitors), pinned=join_labels(pinned)))
            self.status.say(
                f"The setup now has {counted(len(monitors), 'monitored voter')}. Pages 2 to 4 use them."
                + f" {unpinned:,} of them can no longer be pinned." * bool(unpinned)
            )


def _reach_text(reach: Reach) -> Text:
    text = Text.assemble(
        ("Links    ", "dim"),
        f"sways {counted(reach.sways, 'voter')}, and is swayed by {reach.swayed_by:,}",
        ("\nAlone    ", "dim"),
        f"makes {reach.active:,.1f} voters active, and moves the margin by {reach.mov:,.1f}",
    )
    if reach.likeliest:
        text.append("\n\nMost often reached by this seed alone", "bold")
    for voter, probability in reach.likeliest:
        text.append(f"\n{chance(probability):>7}  ").append(plain_text(voter, width=60))
    return text
