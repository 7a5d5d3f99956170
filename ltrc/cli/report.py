"""ltrc report: a stored result as one page."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from ltrc.cli.common import print_notices, progress_bar
from ltrc.errors import InputError
from ltrc.io.files.output import write_atomically
from ltrc.sharing.exports import PAGES, export
from ltrc.spec.stored_results import names_sweep, read_stored
from ltrc.text import printable, quoted

if TYPE_CHECKING:
    from ltrc.sharing.swayed import Swayed


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("result", metavar="RESULT", help="what a command printed with --json, a session, or a sweep's folder")
    add("--out", metavar="FILE.html", required=True, help="the page")
    add("--run", dest="number", metavar="N", type=int, help="this run of a session (default: the latest)")
    add("--threads", type=int, metavar="N", help="threads to use (default: the cores allowed)")


def run(args: argparse.Namespace) -> None:
    source, out = Path(args.result), Path(args.out)
    if out.suffix.lower() not in PAGES:
        raise InputError(f"--out must end in .html, unlike {quoted(args.out)}.", "out")
    if not names_sweep(source):
        print_notices(_write_result(source, out, args))
    elif args.number is not None:
        raise InputError("--run picks a run of a session, and this is a sweep. Leave it out.")
    else:
        from ltrc.sharing.page.sweep import sweep_page
        from ltrc.spec.sweep_reader import read_sweep

        write_atomically(out, sweep_page(read_sweep(source)))
    print(f"Wrote {printable(out)}")


def _write_result(source: Path, out: Path, args: argparse.Namespace) -> list[str]:
    from ltrc.cores import thread_count
    from ltrc.sharing.swayed import reloaded, replayed

    stored, threads = read_stored(source), thread_count(args.threads)
    index = stored.number(args.number) - 1
    document = stored.documents[index]

    def swayed(quick: bool) -> "Swayed":
        with progress_bar() as progress:
            scenario = reloaded(document, stored.folders, threads=threads, progress=progress)
            return replayed(document, scenario, quick, threads=threads, progress=progress)

    return export(out, document, swayed, stored.run_names[index])
