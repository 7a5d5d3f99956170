"""Opens the app in a terminal, and closes it so that nothing is lost or left behind."""

import gc
import io
import os
import select
import signal
import sys
import threading
from collections.abc import Mapping
from pathlib import Path

from rich.console import Console

from ltrc.model.choices import NAMED_NETWORKS
from ltrc.spec.commands import FIELDS
from ltrc.spec.sweep_reader import read_sweep
from ltrc.text import shell_word
from ltrc.tui.app import LtrcApp
from ltrc.tui.file_dialogs import is_sweep
from ltrc.tui.session import Session, is_session
from ltrc.tui.shell import Display
from ltrc.tui.store import Store, find_interrupted
from ltrc.tui.terminal import decode_keys_leniently, has_small_font, terminal_encoding

_SECONDS_TO_SAVE = 10


def detect_display(ascii_only: bool) -> Display:
    unicode = terminal_encoding() == "utf-8"
    colours = Console(force_terminal=True).color_system
    few = "NO_COLOR" in os.environ or colours not in ("256", "truecolor")
    return Display(
        plain=ascii_only or not unicode or has_small_font(), unicode_labels=unicode, few_colours=few
    )


def make_app(
    source: str | None, given: Mapping[str, object], display: Display, threads: int | None
) -> LtrcApp:
    """`source` is a network, a session or a sweep. `given` has the values that flags have set."""
    path = None if source is None or source in NAMED_NETWORKS else Path(source)
    sweep = read_sweep(path) if path and is_sweep(path) else None
    if path and not sweep and is_session(path):
        store, interrupted = Store.open(path), None
    else:
        network = {} if sweep or source is None else {"network": source}
        store = Store(Session(Session().setup.changed(**network)))
        interrupted = None if sweep else find_interrupted()
    setup, texts = store.session.setup, {name: FIELDS[name].text(value) for name, value in given.items()}
    for name, text in texts.items():
        setup = setup.edited(name, text)
    store.session.setup = setup.changed(**texts)
    return LtrcApp(store, display, threads, sweep, interrupted)


def _await_hang_up() -> None:
    """Only a session's leader is told of a hang-up, and a leader such as `make` keeps it to itself."""
    watch = select.poll()
    watch.register(0, select.POLLHUP)
    if os.isatty(0) and watch.poll()[0][1] & select.POLLHUP:
        signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGHUP)


def run_app(app: LtrcApp) -> None:
    def hang_up(number: int, _frame: object) -> None:
        # The terminal is gone, and Textual would wait for it. Only a save under way is worth waiting for.
        signal.signal(number, signal.SIG_IGN)  # It can come twice.
        app.store.lock.acquire(timeout=_SECONDS_TO_SAVE)
        os._exit(128 + number)

    signal.signal(signal.SIGHUP, hang_up)
    threading.Thread(target=_await_hang_up, name="ltrc-line", daemon=True).start()
    signal.signal(signal.SIGTERM, lambda *_: app.call_later(app.exit, return_code=128 + signal.SIGTERM))
    if isinstance(sys.__stderr__, io.TextIOWrapper):
        sys.__stderr__.reconfigure(errors="replace")
    decode_keys_leniently()
    gc.freeze()  # Collections would otherwise walk all imported modules, in the middle of key presses.
    try:
        app.run()
    finally:
        app.worker.close()
    if app.return_code:
        app.store.save()  # It stays marked as open, so the next start offers it.
        raise SystemExit(app.return_code)
    if kept := app.store.close():
        print(f"Reopen this session with: ltrc tui {shell_word(str(kept))}")
