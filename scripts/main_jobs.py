"""Prints the JSON of a selection under each process and system, of a seats audit, and that audit's report.

Every install of one version must print the same. One process does it all, since an emulator starts slowly.
"""

import contextlib
import io
import tempfile
from itertools import product
from pathlib import Path

from ltrc.cli.main import main
from ltrc.model.choices import PROCESSES, SYSTEMS

RUNS = "--runs 200 --threads 2 --json"
QUICK = f"--epsilon 0.1 {RUNS}"


def printed(line: str) -> str:
    with contextlib.redirect_stdout(io.StringIO()) as out, contextlib.redirect_stderr(io.StringIO()) as err:
        status = main(line.split())
    if status:
        raise SystemExit(f"ltrc {line}\n{err.getvalue()}")
    return out.getvalue()


def run_all() -> None:
    for process in PROCESSES:
        print(printed(f"select town --budget 5 --rule borda --weights random --process {process} {QUICK}"))
        print(printed(f"simulate town --seeds 747,1202 --poll A=42,B=38,C=20 --process {process} {RUNS}"))
    for process, system in product(PROCESSES, SYSTEMS):
        count = f"--districts club --system {system} --seats {1 if system in ('runoff', 'irv') else 2}"
        print(printed(f"select karate --budget 2 --weights random --process {process} {count} {QUICK}"))
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        Path("audit.json").write_text(audit := printed(f"audit town --districts ward --by ward {QUICK}"))
        printed("report audit.json --out audit.html")
        print(audit)
        if "</svg>" not in Path("audit.html").read_text("utf-8"):
            raise SystemExit("The report has no picture.")


if __name__ == "__main__":
    run_all()
