"""Tables as Markdown and LaTeX, in which users' text stays text."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from ltrc.text import printable

_LATEX = {char: f"\\{char}" for char in "#$%&_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "`": r"\textasciigrave{}",
    # Harmless inside a cell, but not at the start of a row.
    "[": "{[}",
    "*": "{*}",
}
_PREAMBLE = r"""\documentclass{article}
\usepackage[T1]{fontenc}
\usepackage[landscape, margin=15mm]{geometry}
\usepackage{booktabs, longtable}
\setlength{\LTcapwidth}{0.9\textwidth}
\begin{document}
\small"""


@dataclass(frozen=True)
class MarkupTable:
    """A table whose rows start with `stubs` and go on with figures, in `blocks` with rules between them.

    Each of the `headings` gives a level of every figure's heading, the outermost first.
    """

    caption: str
    stubs: Sequence[str]
    headings: Sequence[Sequence[str]]
    blocks: Sequence[Sequence[Sequence[str]]]

    def spans(self, level: int) -> list[tuple[str, int]]:
        """The headings of one level, each with the number of columns that it covers."""
        spans: list[tuple[str, int]] = []
        for column, heading in enumerate(self.headings[level]):
            if column and all(line[column] == line[column - 1] for line in self.headings[: level + 1]):
                spans[-1] = (heading, spans[-1][1] + 1)
            else:
                spans.append((heading, 1))
        return spans


def markdown_text(text: str) -> str:
    return re.sub(r"[\\`*_\[\]<>|$&~#]", r"\\\g<0>", printable(text))


def latex_text(text: str) -> str:
    escaped = "".join(_LATEX.get(char, char) for char in printable(text))
    return re.sub(r"([-<>,'])(?=\1)", r"\1{}", escaped)  # Pairs of these would merge into one sign.


def markdown(sheets: Sequence[MarkupTable]) -> str:
    return "\n".join(map(_markdown_table, sheets))


def _markdown_table(sheet: MarkupTable) -> str:
    header = [*sheet.stubs, *(" ".join(parts) for parts in zip(*sheet.headings, strict=True))]
    alignment = ["---"] * len(sheet.stubs) + ["--:"] * len(sheet.headings[0])
    rows = [header, alignment, *(row for block in sheet.blocks for row in block)]
    lines = [f"| {' | '.join(map(markdown_text, row))} |\n" for row in rows]
    return f"{markdown_text(sheet.caption)}\n\n{''.join(lines)}"


def latex(sheets: Sequence[MarkupTable]) -> str:
    """A whole document, whose tables can also be copied into any that loads booktabs and longtable."""
    return "\n\n".join([_PREAMBLE, *map(_latex_table, sheets), "\\end{document}\n"])


def _latex_table(sheet: MarkupTable) -> str:
    stubs, head = len(sheet.stubs), [r"\toprule"]
    for level in range(len(sheet.headings) - 1):
        cells, rules, first = [""] * stubs, "", stubs + 1
        for heading, width in sheet.spans(level):
            cells.append(rf"\multicolumn{{{width}}}{{c}}{{{latex_text(heading)}}}")
            rules += rf"\cmidrule(lr){{{first}-{first + width - 1}}}"
            first += width
        head += [_latex_row(cells), rules]
    head += [_latex_row([latex_text(name) for name in (*sheet.stubs, *sheet.headings[-1])]), r"\midrule"]
    blocks = [
        "\n".join(
            _latex_row(
                [
                    *map(latex_text, row[:stubs]),
                    *(
                        latex_text(cell).replace("-", "$-$").replace("<", "$<$").replace(">", "$>$")
                        for cell in row[stubs:]
                    ),
                ]
            )
            for row in block
        )
        for block in sheet.blocks
    ]
    return "\n".join(
        [
            rf"\begin{{longtable}}{{{'l' * stubs}{'r' * len(sheet.headings[0])}}}",
            rf"\caption{{{latex_text(sheet.caption)}}} \\",
            *head,
            r"\endfirsthead",
            *head,
            r"\endhead",
            "\n\\midrule\n".join(blocks),
            r"\bottomrule",
            r"\end{longtable}",
        ]
    )


def _latex_row(cells: Sequence[str]) -> str:
    return " & ".join(cells) + r" \\"
