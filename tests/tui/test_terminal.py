"""The installed command in a pseudo-terminal."""

import fcntl
import json
import os
import pty
import re
import select
import signal
import struct
import subprocess
import sys
import termios
import time
from pathlib import Path

import pytest

from ltrc.spec.commands import FIELDS
from support.app import VILLAGE

LTRC = Path(sys.executable).with_name("ltrc")


class Terminal:
    def __init__(self, words, environment, leader):
        self.line, other_end = pty.openpty()
        fcntl.ioctl(other_end, termios.TIOCSWINSZ, struct.pack("4H", 24, 80, 0, 0))
        inherited = {name: value for name, value in os.environ.items() if name not in ("LINES", "COLUMNS")}
        self.process = subprocess.Popen(
            [*leader, LTRC, *words],
            stdin=other_end,
            stdout=other_end,
            stderr=other_end,
            env=inherited | {"TERM": "xterm-256color", "LC_ALL": "C.UTF-8"} | environment,
            start_new_session=True,
            preexec_fn=lambda: fcntl.ioctl(0, termios.TIOCSCTTY, 0),
        )
        os.close(other_end)
        self.output = b""

    def read(self, seconds):
        fresh = os.read(self.line, 1 << 16) if select.select([self.line], [], [], seconds)[0] else b""
        self.output += fresh
        return fresh

    def type_and_await(self, keys, text):
        start, deadline = len(self.output), time.monotonic() + 60
        os.write(self.line, keys)
        while text not in self.output[start:]:
            assert time.monotonic() < deadline, self.output[-2000:]
            self.read(1)

    def hang_up(self):
        if self.line is not None:
            os.close(self.line)
            self.line = None


@pytest.fixture
def terminal():
    opened = []

    def start(*words, leader=(), **environment):
        opened.append(Terminal(words, environment, leader))
        return opened[-1]

    yield start
    for one in opened:
        one.process.kill()
        one.process.wait()
        one.hang_up()


@pytest.mark.slow
def test_a_dropped_line_loses_no_run_and_quitting_mid_run_ends_the_process(terminal):
    first = terminal("tui", *VILLAGE, LC_ALL="C", NO_COLOR="1")
    first.type_and_await(b"", b"\x1b[?25l")  # The cursor is hidden once the terminal no longer echoes.
    first.type_and_await(b"r\xe9\xff", b"At least")  # Typed ahead of the first screen, and not UTF-8.
    assert any(not first.read(1) for _ in range(20)), "an idle app must fall silent"
    assert first.output.isascii()
    codes = b";".join(re.findall(rb"\x1b\[([0-9;]*)m", first.output)).split(b";")
    assert {int(code or 0) for code in codes} <= {*range(10), 39, 49}
    first.hang_up()
    assert first.process.wait(60) == 128 + signal.SIGHUP

    second = terminal()
    second.type_and_await(b"", b"1 finished run")
    second.type_and_await(b"y", b"At least")
    # In one burst, as a slow line delivers them: save under a name, set the runs, and start.
    down_to_runs = b"j" * list(FIELDS).index("runs")
    second.type_and_await(b"smine.json\r1" + down_to_runs + b"\r100000000\rr", b"Simulating")
    second.type_and_await(b"q", b"Reopen this session with: ltrc tui ")
    assert second.process.wait(60) == 0
    stored = json.loads(Path("mine.json").read_text())
    assert (stored["setup"]["runs"], len(stored["runs"])) == ("100000000", 1)
    with pytest.raises(ProcessLookupError):
        os.killpg(second.process.pid, 0)


def test_a_dropped_line_ends_the_app_under_a_leader_that_passes_no_signal_on(terminal):
    line = terminal("tui", *VILLAGE, leader=("sh", "-c", 'trap : HUP; "$@"; exit $?', "sh"))
    line.type_and_await(b"", b"Setup")
    line.hang_up()
    assert line.process.wait(60) == 128 + signal.SIGHUP


def test_without_a_terminal_it_says_so_and_never_imports_textual():
    script = "import sys; from ltrc.cli.main import main; print(main(['tui']), 'textual' in sys.modules)"
    result = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, stdin=subprocess.DEVNULL
    )
    assert result.stdout == "2 False\n"
    assert "needs a terminal" in result.stderr
