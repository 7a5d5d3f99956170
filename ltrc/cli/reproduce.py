"""ltrc reproduce: the paper's study, with our figures beside the published ones."""

import argparse
from typing import TYPE_CHECKING

from ltrc.cli.sweep import add_sweep_flags, run_plan
from ltrc.model.choices import PROCESSES
from ltrc.reports.layout import paragraph, table
from ltrc.text import printable

if TYPE_CHECKING:
    from ltrc.reports.markup import MarkupTable

_BORDA = (
    "Under Borda our lifts are higher. The published figures fit a dice roll in which a move that misses "
    "first place lands one place short, whereas ltrc follows the paper's definition. That is an inference: "
    "see docs/paper.md."
)


def configure(parser: argparse.ArgumentParser) -> None:
    add_sweep_flags(parser)
    add = parser.add_argument
    add(
        "--process", choices=PROCESSES, default="ldr", help="default: ldr, which fits the paper's tables best"
    )
    add("--rng", type=int, default=0, metavar="N", help="the random state of the first profile (default: 0)")


def run(args: argparse.Namespace) -> None:
    from ltrc.experiments.paper import comparison, paper_plan
    from ltrc.io.files.output import write_atomically
    from ltrc.reports.markup import latex, markdown

    sweep = run_plan(paper_plan(args.process, args.rng), args)
    *results, lifts = sheets = comparison(sweep.results.rows)
    write_atomically(sweep.folder / "comparison.md", markdown(sheets))
    write_atomically(sweep.folder / "comparison.tex", latex(sheets))
    folder = printable(sweep.folder)
    parts = [
        *map(_results_text, results),
        paragraph(lifts.caption),
        table([*lifts.stubs, *lifts.headings[0]], lifts.blocks[0]),
        paragraph(_BORDA),
        f"Process {args.process}. Wrote results.csv, comparison.md and comparison.tex in {folder}",
    ]
    print("\n\n".join(parts))


def _results_text(sheet: "MarkupTable") -> str:
    """To be narrow, each mean shares a column with its deviation, and network and rule head their rows."""
    rows = [row for block in sheet.blocks for row in block]
    width = max(len(deviation) for row in rows for deviation in row[5::2])
    headings = [f"{measure} {budget}" for measure, budget, _ in zip(*sheet.headings, strict=True)][::2]
    cells = [
        [
            *row[2:4],
            *(
                f"{mean} {deviation:>{width * heading.startswith('margin') or 1}}"
                for heading, mean, deviation in zip(headings, row[4::2], row[5::2], strict=True)
            ),
        ]
        for row in rows
    ]
    header, *lines = table(["alpha", "", *headings], cells, 2).split("\n")
    text = [paragraph(sheet.caption), "", header]
    for number, (row, line) in enumerate(zip(rows, lines, strict=True)):
        if not number or row[:2] != rows[number - 1][:2]:
            text.append(", ".join(row[:2]))
        text.append(line)
    return "\n".join(text)
