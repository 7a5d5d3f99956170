import shutil
import subprocess

import pytest
from markdown_it import MarkdownIt

from ltrc.reports.markup import MarkupTable, latex, latex_text, markdown
from ltrc.spec.sweep_reader import read_sweep
from support.sweeps import SMALL, swept

LABELS = ["a_b_c", "50%", "$x^2$", "R&D#1", r"\input{x}", "[1]", "*a*", "a|b", "<b>c</b>", "~a--b~", "é"]
SHEET = MarkupTable(
    "5% of $_", ["a_b"], [["x", "x"], ["$", "%"]], [[[label, "-1.00", ""] for label in LABELS]]
)


def markdown_cells(text):
    """What a Markdown parser makes of each paragraph and cell, which must hold nothing but text."""
    tokens = MarkdownIt("commonmark").enable(["table", "strikethrough"]).parse(text)
    inlines = [token.children for token in tokens if token.type == "inline"]
    assert {child.type for children in inlines for child in children} == {"text"}
    return ["".join(child.content for child in children) for children in inlines]


def test_labels_stay_text_in_markdown():
    rows = [cell for label in LABELS for cell in (label, "-1.00", "")]
    assert markdown_cells(markdown([SHEET])) == ["5% of $_", "a_b", "x $", "x %", *rows]


def test_latex_signs_are_escaped():
    assert latex_text("a_b 5% $x$ {&#}") == r"a\_b 5\% \$x\$ \{\&\#\}"
    assert latex_text("\\x\n") == r"\textbackslash{}x\textbackslash{}n"


@pytest.mark.skipif(
    not all(map(shutil.which, ["pdflatex", "pdftotext"])), reason="needs pdflatex and pdftotext"
)
def test_labels_stay_text_when_latex_sets_them(tmp_path):
    (tmp_path / "t.tex").write_text(latex([SHEET]), "utf-8")
    subprocess.run(["pdflatex", "-interaction=batchmode", "t.tex"], cwd=tmp_path, check=True)
    text = subprocess.check_output(["pdftotext", "-layout", "t.pdf", "-"], cwd=tmp_path, errors="replace")
    assert [label for label in LABELS if label.isascii() and label not in text] == []


def test_a_sweeps_tables_hold_every_cell_and_its_label(tmp_path):
    (tmp_path / "a_b 5% $x$.txt").write_text("a b\nb c\n")
    out = swept(tmp_path, **SMALL | {"network": "a_b 5% $x$.txt", "budget": [4, 3, 2, 1]})
    assert r"a\_b 5\% \$x\$.txt & 0.5 &" in (out / "tables.tex").read_text()
    cells = markdown_cells((out / "tables.md").read_text())
    assert cells[1:5] == ["network", "alpha", "PoV B=1 mean", "PoV B=1 sd"]
    rows = {(row["alpha"], row["budget"]): row for row in read_sweep(out).results.rows}
    last = [f"{rows['1', '4'][key]:z.2f}" for key in ("pov_mean", "pov_sd", "margin_mean", "margin_sd")]
    assert cells[-6:] == ["a_b 5% $x$.txt", "1", *last]
