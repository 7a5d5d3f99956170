"""Clocks, peak memory and the table that all benchmarks print."""

import argparse
import os
import platform
import re
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TypeVar

from ltrc import __version__
from ltrc.cores import thread_count
from ltrc.kernels.team import instruction_set

Result = TypeVar("Result")
Part = Callable[..., None]


def timed(work: Callable[[], Result]) -> tuple[float, Result]:
    start = time.perf_counter()
    result = work()
    return time.perf_counter() - start, result


def median_seconds(work: Callable[[], object], repeats: int = 3) -> float:
    return statistics.median(timed(work)[0] for _ in range(repeats))


def child_output(*arguments: object) -> tuple[float, float, str]:
    """Run Python afresh. Returns its seconds, its peak megabytes and what it printed."""
    # A child starts with its parent's peak, so a small process stands in between.
    relay = (
        "import resource, subprocess, sys, time; start = time.perf_counter();"
        "subprocess.run(sys.argv[1:], check=True);"
        "print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    command = [sys.executable, "-c", relay, sys.executable, *map(str, arguments)]
    child = subprocess.run(command, capture_output=True, text=True, check=False)
    if child.returncode:
        raise SystemExit(child.stderr)
    *lines, last = child.stdout.splitlines()
    seconds, peak = map(float, last.split())
    return seconds, peak / (1e6 if sys.platform == "darwin" else 1e6 / 1024), "\n".join(lines)


def print_machine() -> None:
    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    print(
        f"ltrc {__version__} on {model[1] if model else platform.machine()}, {thread_count()} cores, "
        f"{instruction_set()}, Python {platform.python_version()}, load {os.getloadavg()[0]:.1f}"
    )


def chosen_parts(module: str, description: str | None, *parts: Part) -> list[Part]:
    """All `parts` of a benchmark, or the one that the command line names."""
    parser = argparse.ArgumentParser(prog=f"python -m benchmarks.{module}", description=description)
    parser.add_argument("--only", choices=[part.__name__ for part in parts], help="default: all")
    only = parser.parse_args().only
    return [part for part in parts if only in (None, part.__name__)]


def run_in_folder(parts: Sequence[Callable[[Path], object]]) -> None:
    """The parts share one temporary folder for their graphs."""
    print_machine()
    with tempfile.TemporaryDirectory() as folder:
        for part in parts:
            part(Path(folder))


def heading(title: str, *columns: str) -> None:
    print(f"\n{title}\n")
    row(*columns)
    row(*["---"] * len(columns))


def row(*cells: object) -> None:
    """A line of a Markdown table."""
    print("| " + " | ".join(figure(c) if isinstance(c, float) else str(c) for c in cells) + " |", flush=True)


def figure(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"


def medians(rows: Sequence[Sequence[float]]) -> list[float]:
    return [statistics.median(column) for column in zip(*rows, strict=True)]
