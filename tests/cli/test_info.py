import json

import pytest

from ltrc.cli.main import main
from support.files import GML, PLACES


def info(capsys, *arguments):
    status = main(["info", *map(str, arguments)])
    return status, *capsys.readouterr()


def test_report_goes_to_standard_output_and_notices_apart(capsys):
    status, out, err = info(capsys, "karate")
    assert status == 0
    assert "34 (0 without links)" in out and "156 (undirected" in out and "Zachary" in out
    assert err.startswith("note: Normalised") and "note" not in out


def test_json(capsys, tmp_path):
    (tmp_path / "a.gml").write_text(GML)
    (tmp_path / "r.csv").write_text(PLACES)
    document = json.loads(info(capsys, tmp_path / "a.gml", "--json")[1])
    facts = [document["network"][key] for key in ("voters", "arcs", "isolated", "largest_in_degree")]
    assert (document["format"], facts, "rankings" in document) == (1, [4, 3, 1, 2], False)
    assert any("undirected" in notice for notice in document["notices"])
    for flags, firsts in (
        (["--rankings", tmp_path / "r.csv"], {"A": 1, "B": 2, "C": 1}),
        (["--favourite", "party"], {"A": 2, "B": 2}),
    ):
        document = json.loads(info(capsys, tmp_path / "a.gml", "--json", *flags)[1])
        assert document["rankings"]["first_places"] == firsts


def test_labels_cannot_steer_the_terminal(capsys, tmp_path):
    (tmp_path / "a.csv").write_text("\x1b[31mred,[bold]\n")
    _, out, err = info(capsys, tmp_path / "a.csv")
    assert "\\x1b[31mred" in out and "[bold]" in out and "\x1b" not in out + err


@pytest.mark.parametrize("text", ["", "1 2 nan\n", "1 2 -0.5\n", "source,target\n"])
def test_bad_networks_get_one_line_and_status_2(capsys, tmp_path, text):
    (tmp_path / "a.txt").write_text(text)
    status, out, err = info(capsys, tmp_path / "a.txt")
    assert (status, out, err.count("\n")) == (2, "", 1) and "a.txt" in err
