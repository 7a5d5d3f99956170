"""What only a process of its own shows: imports, signals, pipes and the terminal."""

import os
import pty
import signal
import subprocess
import sys

import pytest

from ltrc.cli.main import COMMANDS

LTRC = [sys.executable, "-P", "-m", "ltrc"]


def packages_imported_by(*arguments):
    command = [sys.executable, "-X", "importtime", *LTRC[1:], *arguments]
    log = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    return {line.split("|")[-1].strip().partition(".")[0] for line in log.splitlines()}


@pytest.mark.parametrize("command", [(), *((name,) for name in COMMANDS)], ids=str)
def test_help_imports_nothing_heavy(command):
    imported = packages_imported_by(*command, "--help")
    assert "argparse" in imported
    assert not imported & {"numpy", "networkx", "textual", "matplotlib"}


def test_a_selection_imports_neither_networkx_nor_textual():
    imported = packages_imported_by("select", "town", "--budget", "1", "--runs", "10")
    assert imported & {"numpy", "networkx", "textual"} == {"numpy"}


def test_without_a_terminal_the_bare_command_prints_a_report():
    out = subprocess.run(LTRC, stdin=subprocess.DEVNULL, capture_output=True, text=True, check=True).stdout
    assert "town: 2,000 voters" in out and "Certified" in out and "\x1b" not in out


def test_long_work_shows_a_bar_and_ctrl_c_gives_status_130():
    screen, terminal = pty.openpty()
    command = [*LTRC, "simulate", "town", "--seeds", "1,2,3", "--runs", "100000000"]
    with subprocess.Popen(
        command,
        stderr=terminal,
        env=os.environ | {"TERM": "xterm"},
        # A shell starts its background jobs with this signal ignored.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as child:
        os.close(terminal)
        shown = b""
        while b"Simulating" not in shown:
            shown += os.read(screen, 4096)
        child.send_signal(signal.SIGINT)
        while b"interrupted" not in shown:
            shown += os.read(screen, 4096)
    os.close(screen)
    assert child.returncode == 130
    assert b"Traceback" not in shown


def test_a_closed_pipe_gives_no_traceback():
    reader, writer = os.pipe()
    os.close(reader)
    child = subprocess.run([*LTRC, "info", "town"], stdout=writer, stderr=subprocess.PIPE, check=False)
    os.close(writer)
    assert child.returncode == 1
    assert b"Error" not in child.stderr
