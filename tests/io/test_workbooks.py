"""Excel and OpenDocument workbooks give what their sheets give as CSV."""

import csv
import gzip
import io
import random
import sys
import zipfile

import openpyxl
import pytest

import ltrc
from ltrc.errors import Ambiguity
from support.commands import document_of, run
from support.files import BALLOTS, SURVEY, arcs_of, ballots_of
from support.fuzzing import mutated

LINKS = [["Source", "Target", "Weight"], ["ann", "bo", 0.5], ["cy", 7, 0.25]]
ARCS = {("ann", "bo"): 0.5, ("cy", "7"): 0.25}
RANKS = [[int(cell) if cell.isdigit() else cell for cell in line.split(",")] for line in SURVEY.split()]


def workbook(**sheets):
    book, out = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(out)
    return out.getvalue()


def zipped(parts):
    with zipfile.ZipFile(out := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in parts.items():
            archive.writestr(name, text)
    return out.getvalue()


def changed(data, change):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    return zipped({name: change(text) if "worksheets/" in name else text for name, text in parts.items()})


def open_document(rows):
    def cell(value):
        kind = 'string"' if isinstance(value, str) else f'float" office:value="{value}"'
        return f'<table:table-cell office:value-type="{kind}><text:p>{value}</text:p></table:table-cell>'

    body = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
    content = (
        f'<office:document-content><table:table table:name="A">{body}</table:table></office:document-content>'
    )
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return zipped({"mimetype": kind, "META-INF/manifest.xml": "<manifest/>", "content.xml": content})


def test_every_kind_of_workbook(read, write, people):
    untidy = [["Our class"], [], *([None, *row] for row in LINKS), [None, "Total", None, 0.75]]
    for data in (workbook(A=untidy, Empty=[]), gzip.compress(workbook(A=LINKS)), open_document(LINKS)):
        assert arcs_of(read(data)) == ARCS
    assert ballots_of(ltrc.read_rankings(write(workbook(A=RANKS)), people)) == BALLOTS


def test_a_fault_names_the_sheet_and_the_row_on_the_screen(refusal):
    assert refusal(workbook(A=[[], *LINKS, ["a", "b", "x"]])).startswith("sheet 'A', row 5: the weight 'x'")


def test_a_sheet_is_chosen_by_content_or_by_name(read, refusal):
    assert arcs_of(read(workbook(Notes=[["Made in May"]], B=LINKS))) == ARCS
    both = workbook(May=LINKS[:2], June=LINKS)
    with pytest.raises(Ambiguity) as caught:
        read(both)
    assert [read(both, sheet=one.value.upper()).arcs for one in caught.value.choices] == [1, 2]
    assert "Did you mean 'June'" in refusal(both, sheet="Jun")


def test_one_workbook_holds_every_input(capsys, write):
    links = [["from", "to"], ["ann", "bo"], ["bo", "cy"]]
    nodes = [["id", "town"], *([name, "X"] for name in BALLOTS)]
    turned = [["voter", "A", "B", "C"], *RANKS[1:]]
    seeds = {"S1": [["seed"], ["ann"]], "S2": [["seed"], ["bo"]]}
    path = write(workbook(Links=links, People=nodes, Old=turned, New=RANKS, **seeds))
    line = f"simulate {path} --nodes {path} --rankings {path} --seeds-file {path} --runs 1"
    document = document_of(capsys, f"{line} --sheet New,S2")
    assert (document["outcome"]["scores_before"], document["seeds"]) == ({"A": 1, "B": 2, "C": 1}, ["bo"])
    assert "--sheet Old" in run(capsys, line)[2]
    assert "no sheet 'Nope'" in run(capsys, f"info town --rankings {path} --sheet Nope")[2]
    assert "does not apply" in run(capsys, "info town --sheet New")[2]


def test_limits(refusal):
    data = workbook(A=LINKS)
    assert "more than the limit of 250 times" in refusal(changed(data, lambda text: text + b" " * (33 << 20)))
    if sys.platform == "linux":  # Only Linux enforces the memory cap.
        far = changed(data, lambda text: text.replace(b'r="C3"', b'r="XFD1048576"'))
        assert "stray cell" in refusal(far)


def test_damaged_workbooks_are_read_or_refused_in_one_line(read):
    rng, data, refused = random.Random(0), workbook(A=LINKS), 0
    damaged = [changed(data, lambda text: mutated(rng, text)) for _ in range(12)]
    for one in (*damaged, data[:-30], b"\xd0\xcf\x11\xe0" + rng.randbytes(900)):
        try:
            read(one)
        except ltrc.InputError as error:
            assert "data.txt" in str(error) and "\n" not in str(error)
            refused += 1
    assert refused >= 2


def test_a_sweep_takes_the_reading_options(capsys, write, tmp_path):
    links = [["from", "to"], ["ann", "bo"], ["bo", "cy"]]
    write(workbook(May=links[:2], June=links), "links.xlsx")
    write("id,town\ndee,X\nann,Y\n", "nodes.csv")
    keys = {"nodes": "nodes.csv", "sheet": "June", "rankings": "ranks.csv", "ranking_columns": "3,4"}
    lines = [f'{key} = "{value}"' for key, value in (keys | {"ranking_layout": "survey"}).items()]
    write("voter,C,A,B\nann,1,2,1\nbo,2,1,2\ncy,1,2,1\ndee,1,2,1\n", "ranks.csv")
    plan = write("\n".join(['network = "links.xlsx"', "budget = 0", "runs = 2", *lines]), "plan.toml")
    assert run(capsys, f"sweep {plan} --out {tmp_path / 'out'}")[0] == 0
    (row,) = csv.DictReader((tmp_path / "out/profiles.csv").read_text().splitlines())
    assert float(row["margin_before"]) == -2
