"""Plans, and sweeps run as a user runs them."""

import json
import subprocess
import sys
import time

from ltrc.cli.main import main

TABLES = ("results.csv", "profiles.csv", "tables.md", "tables.tex")
SMALL = {"network": "karate", "budget": [1, 3], "alpha": [0.5, 1], "profiles": 3, "runs": 50, "epsilon": 0.1}


def write_plan(folder, name="plan.toml", **keys):
    path = folder / name
    path.write_text("".join(f"{key} = {json.dumps(value)}\n" for key, value in keys.items()), "utf-8")
    return path


def sweep(plan, out, *flags):
    return main(["sweep", str(plan), "--out", str(out), *flags])


def swept(folder, **keys):
    """The folder of a finished sweep of these keys."""
    assert sweep(write_plan(folder, **keys), folder / "out") == 0
    return folder / "out"


def tables_in(out):
    return {name: (out / name).read_bytes() for name in TABLES}


def refusal(capsys, status):
    """The one line with which a command refused its input."""
    lines = capsys.readouterr().err.splitlines()
    assert status == 2
    assert lines[-1].startswith("ltrc: error: ")
    return lines[-1]


def start_sweep(plan, out, *flags, **settings):
    command = [sys.executable, "-m", "ltrc", "sweep", str(plan), "--out", str(out), *flags]
    return subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True, **settings)


def finished_jobs(out):
    journal = out / "journal.jsonl"
    return journal.read_bytes().count(b"\n") if journal.exists() else 0


def wait_until(condition, process):
    """Waits while `process` lives. The limit only keeps a fault from hanging the tests."""
    limit = time.monotonic() + 120
    while not condition():
        assert process.poll() is None, process.stderr and process.stderr.read()
        assert time.monotonic() < limit
        time.sleep(0.005)
