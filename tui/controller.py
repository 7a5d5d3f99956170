"""The session at work: checks the setup as it is edited, runs analyses, and keeps the pages in step."""

from collections.abc import Hashable
from dataclasses import dataclass

from textual.message import Message

from ltrc.errors import Ambiguity, Cancelled, InputError
from ltrc.reports.phrases import short_name
from ltrc.spec.commands import FIELDS
from ltrc.spec.loading import file_stamps
from ltrc.spec.naming import as_fields
from ltrc.text import counted
from ltrc.tui.analyses import Analyses
from ltrc.tui.session import Run, Session
from ltrc.tui.setup_values import Setup
from ltrc.tui.shell import Display, Shell
from ltrc.tui.store import Store
from ltrc.tui.views.view import RunView
from ltrc.tui.widgets.choosing import ReadingChoice
from ltrc.tui.widgets.form import Form
from ltrc.tui.wording import about, sentence
from ltrc.tui.worker import Job, Standing

_READING = [name for name, option in FIELDS.items() if "network" in option.stages and name != "rng"]
_BUSY = "An analysis is running. Wait for it, or press c to cancel it."


def explained(error: Exception) -> str:
    if isinstance(error, MemoryError):
        return "Out of memory. Lower Memory in the setup, or start with fewer --threads."
    if isinstance(error, InputError):
        return sentence(error.wording)
    return f"Failed: {type(error).__name__}: {error}"


class Controller(Shell):
    @dataclass
    class Warned(Message):
        text: str

    def __init__(self, store: Store, display: Display, threads: int | None) -> None:
        super().__init__(display)
        self.store = store
        self.analyses = Analyses(threads)
        self.standing: Standing | None = None
        self.errors: dict[str, str] = {}
        self._stamps: dict[str, Hashable] = {}
        self._waiting = "Loading..."
        self._live: RunView | None = None
        self._latest_view = "select"

    @property
    def session(self) -> Session:
        return self.store.session

    def keep(self, store: Store) -> None:
        """Save, from the worker's thread, so that a stalled screen cannot hold a finished run back."""
        if warning := store.save():
            self.post_message(self.Warned(warning))

    def on_controller_warned(self, event: Warned) -> None:
        self.status.say(event.text, warning=True)

    def adopt(self, store: Store) -> None:
        self.store, self.standing, self._stamps = store, None, {}
        for command, view in self.views.items():
            view.show(self.session, self.session.latest(command))
        runs = list(self.session.runs)
        self.action_page(str(self.views[runs[-1].command].id) if runs else "setup")
        self.change_setup(self.session.setup)
        if runs:
            self._compare_inputs()

    def _current_stamps(self) -> dict[str, Hashable]:
        setups = (self.session.setup, *(run.setup for run in self.session.runs))
        return file_stamps({name for setup in setups for name in setup.files()})

    def watch_files(self) -> None:
        """Notice an input that is edited, removed or put back while the app is open."""
        if self.pending("check") or self.pending("files"):
            return
        before, self._stamps = self._stamps, self._current_stamps()
        changed = [name for name, stamp in self._stamps.items() if before.get(name, stamp) != stamp]
        if changed:
            self._compare_inputs()
        if set(changed) & set(self.session.setup.files()):
            self.change_setup(self.session.setup)

    def _compare_inputs(self) -> None:
        session = self.session

        def compared(outdated: dict[Run, list[str]]) -> None:
            old, session.outdated = session.outdated, {r: outdated[r] for r in session.runs if r in outdated}
            if session is self.session and session.outdated != old:
                self._warn_of_changes(session.outdated)

        # The runs are listed on the worker, so that one which finishes meanwhile is among them.
        self.submit(
            Job(
                "files",
                lambda job: self.analyses.changed_inputs(list(session.runs), job),
                compared,
                self.report_failure,
            )
        )

    def _warn_of_changes(self, outdated: dict[Run, list[str]]) -> None:
        names = ", ".join(dict.fromkeys(short_name(name) for names in outdated.values() for name in names))
        warning = (
            f"Changed or gone: {names}. "
            f"The stored results of {counted(len(outdated), 'run')} are those of the old input."
        )
        self.status.say(warning if outdated else "", warning=True)
        self.redraw()

    def action_page(self, name: str) -> None:
        self.status.say("")
        self.turn_to(
            next(
                page
                for page in (self.standings, *self.views.values(), self.history, self.sweep)
                if page.id == name
            )
        )
        if isinstance(self.page, RunView):
            self._latest_view = self.page.command
        if self.page is self.seeds:
            self.seeds.draw_margins()
        self.update_frame()

    def redraw(self) -> None:
        for view in self.views.values():
            if view is not self._live:
                view.show(self.session, view.run)
        self.sweep.redraw()
        self.update_frame()

    def update_frame(self) -> None:
        page, standing, setup = self.page, self.standing, self.session.setup
        size = f" · {counted(standing.voters, 'voter')} · {counted(standing.arcs, 'arc')}" if standing else ""
        named = f" · {self.store.path.name}" if self.store.is_named else ""
        self.tabs.show(str(page.id), short_name(setup["network"]) + size + named)
        self.form.show(setup, standing, self.errors)
        problems = [about(FIELDS[name].label, error) for name, error in self.errors.items()]
        self.standings.show(standing, self._waiting, problems)
        if page is self.history:
            self.history.show(self.session)
        hint = page.hint
        if page is self.standings:
            hint += f" · r runs {str(self.views[self._latest_view].id).title()}"
        elif isinstance(page, RunView):
            if page.run is None:
                hint = "1 changes the setup"
            elif page.run in self.session.outdated:
                hint = "! An input file has changed since this run · r runs it again"
            elif changed := page.run.setup.differences(setup, page.command):
                more = f" and {len(changed) - 1} more" * (len(changed) > 1)
                hint = f"The setup differs from this run in {FIELDS[changed[0]].label}{more} · r runs anew"
        self.status.hint(hint)

    def on_form_edited(self, event: Form.Edited) -> None:
        self.status.say("")
        self.change_setup(event.setup)

    def change_setup(self, setup: Setup) -> None:
        """A network that is being read is read to the end, unless it is no longer wanted."""
        store, old = self.store, self.session.setup
        for job in self.pending("check"):
            if job is not self.worker.current or any(setup[name] != old[name] for name in _READING):
                job.cancel.set()
        self.cancel("probe")
        self.session.setup, self.errors = setup, setup.typing_errors()
        self._stamps = self._current_stamps() | self._stamps

        def check(job: Job) -> None:
            self.keep(store)
            self.analyses.check(setup, job)

        def checked(error: Exception | None) -> None:
            if setup is not self.session.setup or (isinstance(error, Cancelled) and self.pending("check")):
                return
            self.standing = job.standing
            self._waiting = (
                "Not loaded. Press r to load and run."
                if isinstance(error, Cancelled)
                else "None, until the setup is mended."
            )
            if error is not None:
                self.report_failure(error, by_field=True)
            if isinstance(error, Ambiguity) and len(self.screen_stack) == 1:
                self.push_screen(ReadingChoice(error, setup), self._take_choice)
            self.update_frame()

        job = Job("check", check, checked, checked)
        self.submit(job)
        self.update_frame()

    def _take_choice(self, setup: Setup | None) -> None:
        if setup is not None:
            self.change_setup(setup)

    def report_failure(self, error: Exception, by_field: bool = False) -> None:
        if isinstance(error, InputError) and by_field and error.option in FIELDS:
            self.errors[error.option] = error.wording
        elif not isinstance(error, Cancelled):
            self.status.say(explained(error), warning=True)

    def follow(self, job: Job) -> None:
        if job.kind == "check" and job.standing is None and self.standing is not None:
            self.standing, self._waiting = None, "Loading..."
            self.update_frame()
        elif job.kind == "run" and self._live is not None and not job.cancel.is_set():
            was_empty = self._live.has_class("empty")
            self._live.show_progress(job)
            if was_empty and self._live is self.page and self.screen_stack[0].focused is None:
                self.focus_page()

    def action_run(self) -> None:
        self.start(self._latest_view, self.session.setup)

    def start(self, command: str, setup: Setup, overlay: bool = False) -> None:
        """With `overlay`, the run goes onto the seeds' chart, and the page stays."""
        if any(job.kind == "run" for job in self.jobs):
            self.status.say(_BUSY, warning=True)
            return
        if wrong := setup.typing_errors(command):
            self._point_at(next(iter(wrong)))
            return
        store, view = self.store, self.views[command]

        def analyse(job: Job) -> Run:
            run = self.analyses.run(command, setup, job)
            store.session.runs.append(run)
            if overlay:
                store.session.overlaid |= {len(store.session.runs)}
            self.keep(store)
            return run

        def ended(result: Run | Exception) -> None:
            self._live = None
            if self.status.message == _BUSY:
                self.status.say("")
            if setup is self.session.setup:
                self.standing = job.standing or self.standing
            if isinstance(result, Run):
                if self.errors:  # A file may have been mended since.
                    self.change_setup(self.session.setup)
                view.run = result
                self._announce(result, job)
            elif isinstance(result, Cancelled):
                self.status.say("Cancelled. Finished runs are kept.")
            elif isinstance(result, InputError) and result.option in FIELDS and setup is self.session.setup:
                self.report_failure(result, by_field=True)
                self._point_at(result.option)
            else:
                self.report_failure(result)
            self.redraw()
            if self.screen_stack[0].focused is None:
                self.focus_page()

        job = Job("run", analyse, ended, ended)
        self.cancel("probe")
        self.submit(job)
        if not overlay:
            self._live = view
            if view.run is None:
                view.show_progress(job)
            self.action_page(str(view.id))

    def _announce(self, run: Run, job: Job) -> None:
        known = job.standing.notices if job.standing else ()
        notices = [as_fields(notice) for notice in run.document["notices"] if notice not in known]
        if notices:
            self.status.say(
                notices[0] + f" (t shows {len(notices) - 1} more)" * (len(notices) > 1), warning=True
            )
        elif self.page is not self.views[run.command] and self._latest_view == run.command:
            self.status.say(f"Run {self.session.number(run)} has finished.")

    def _point_at(self, name: str) -> None:
        self.action_page("setup")
        self.form.go_to(name)
        self.status.say(
            f"Mend {FIELDS[name].label} first: Enter edits it, and Backspace resets it.", warning=True
        )

    def action_cancel(self) -> None:
        if not self.jobs:
            self.status.say("Nothing is running.")
        for job in self.jobs:
            job.cancel.set()
