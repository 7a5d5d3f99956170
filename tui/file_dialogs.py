"""The dialogs that save, export and open."""

import os
from functools import partial
from pathlib import Path

from ltrc.errors import InputError
from ltrc.progress import Progress
from ltrc.reports.phrases import short_name
from ltrc.sharing import exports
from ltrc.spec.naming import as_fields
from ltrc.spec.sweep_files import MANIFEST, PROFILES, RESULTS
from ltrc.spec.sweep_reader import Sweep, read_sweep
from ltrc.text import counted, printable
from ltrc.tui.controller import Controller
from ltrc.tui.session import Run
from ltrc.tui.store import Interrupted, Store
from ltrc.tui.widgets.dialogs import Question
from ltrc.tui.widgets.prompt import Prompt, Suggestion, file_suggestions
from ltrc.tui.worker import Job

_EXPORTS = {
    ".csv": "the table",
    ".json": "all that the command prints with --json",
    ".html": "one page to read",
    ".png": "the figure; also .svg and .pdf",
    ".gexf": "the network for Gephi; also .graphml",
}


def is_sweep(path: Path) -> bool:
    if os.path.isdir(path):  # noqa: PTH112  (never raises)
        return True
    return path.name in (MANIFEST, RESULTS, PROFILES) and os.path.exists(path.with_name(MANIFEST))  # noqa: PTH110


async def _ask_path(app: Controller, prompt: Prompt) -> Path | None:
    typed = await app.push_screen_wait(prompt)
    if typed and "\0" in typed:
        raise InputError("a file's name cannot hold a null character.")
    return Path(os.path.expanduser(typed)) if typed else None  # noqa: PTH111  (never raises)


async def _may_write(app: Controller, path: Path) -> bool:
    if not os.path.isfile(path):  # noqa: PTH113  (never raises)
        if os.path.exists(path):  # noqa: PTH110
            raise InputError(f"{printable(path)}: this is not a plain file. Give a file's name.")
        return True
    return await app.push_screen_wait(
        Question("Replace the file?", f"{path} exists.", "Replace it", "Keep it")
    )


def _is_session_file(app: Controller, path: Path) -> bool:
    return os.path.realpath(path) == os.path.realpath(app.store.path)


async def save(app: Controller) -> None:
    store = app.store
    name = (
        str(store.path)
        if store.is_named
        else f"{short_name(app.session.setup['network']).partition('.')[0]}-session.json"
    )
    help = "The session is saved there from now on, as it goes. Reopen it with ltrc tui FILE."
    path = await _ask_path(app, Prompt("Save the session", help, name, browse=file_suggestions))
    if path and ((_is_session_file(app, path) and store.is_untouched) or await _may_write(app, path)):
        store.save_as(path)
        app.update_frame()
        app.status.say(f"Saved {counted(len(app.session.runs), 'run')} in {path}.")


async def export(app: Controller, run: Run) -> None:
    number = app.session.number(run)
    names = {f"run-{number}-{run.command}{suffix}": meaning for suffix, meaning in _EXPORTS.items()}
    choices = [Suggestion(name, f"{name:<24}{meaning}") for name, meaning in names.items()]
    help = "The end of the name chooses what is written."
    prompt = Prompt(f"Export run {number}", help, choices[0].text, choices, file_suggestions)
    await _export(app, run, await _ask_path(app, prompt))


async def write_page(app: Controller, run: Run) -> None:
    number = app.session.number(run)
    await _export(app, run, await _ask_for_page(app, f"run {number}", f"run-{number}-{run.command}"))


async def write_sweep_page(app: Controller, sweep: Sweep) -> None:
    path = await _ask_for_page(app, "the sweep", sweep.folder.absolute().name)
    if path and await _may_export(app, path):
        sweep.save(path)
        app.status.say(f"Wrote {path}.")


async def _ask_for_page(app: Controller, subject: str, stem: str) -> Path | None:
    help = "One HTML file for a reader who does not know ltrc. It needs no network."
    path = await _ask_path(
        app, Prompt(f"Write {subject} as a page", help, f"{stem}.html", (), file_suggestions)
    )
    if path and path.suffix.lower() not in exports.PAGES:
        raise InputError(f"{printable(path)}: nothing was written. End the name in .html.")
    return path


async def _may_export(app: Controller, path: Path) -> bool:
    exports.suffix_of(path)
    if _is_session_file(app, path):
        raise InputError(f"{printable(path)}: this is the session's own file. Export to another.")
    return await _may_write(app, path)


async def _export(app: Controller, run: Run, path: Path | None) -> None:
    if path is None or not await _may_export(app, path):
        return
    number, name = app.session.number(run), app.session.names.get(run, "")

    def write(job: Job) -> list[str]:
        job.report(Progress(f"Writing {short_name(str(path))}"))
        return exports.export(path, run.document, partial(app.analyses.swayed, run, job), name)

    def done(notices: list[str]) -> None:
        app.status.say(
            " ".join([f"Exported run {number} to {path}.", *map(as_fields, notices)]), bool(notices)
        )

    job = Job("files", write, done, app.report_failure)
    if path.suffix.lower() in (".csv", ".json"):  # These need not wait for a running analysis.
        done(write(job))
    else:
        app.submit(job)


async def open_file(app: Controller) -> None:
    help = f"A session's file, or a sweep's folder or its {RESULTS}."
    path = await _ask_path(app, Prompt("Open", help, browse=file_suggestions))
    if path is None:
        return
    if is_sweep(path):
        app.sweep.show(read_sweep(path))
        app.action_page("sweep")
    elif any(job.kind == "run" for job in app.jobs):
        raise InputError("an analysis is running. Wait for it or cancel it, and then open the session.")
    elif await may_leave(app):
        opened = Store.open(path)
        kept = app.store.close()
        app.adopt(opened)
        if kept and kept != opened.path:
            app.status.say(f"The last session is in {kept}.")


async def may_leave(app: Controller) -> bool:
    app.store.save()
    if app.store.failure is None or not app.session.runs:
        return True
    return await app.push_screen_wait(Question("Lose this session?", app.store.failure, "Lose it", "Stay"))


async def offer_to_resume(app: Controller, interrupted: Interrupted) -> None:
    session, path = interrupted.session, interrupted.path
    network, runs = short_name(session.setup["network"]), counted(len(session.runs), "finished run")
    text = (
        f"A session on {network} with {runs} was left open, perhaps by a dropped connection. It is in {path}."
    )
    resume = await app.push_screen_wait(Question("Resume?", text, "Resume it", "Not now; the file stays"))
    interrupted.forget()
    if resume:
        # Its app may be alive behind a dead line, and have finished a run while the question stood.
        store = Store.open(path)
        app.store.close()
        store.mark_open()
        app.adopt(store)
