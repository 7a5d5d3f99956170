"""Files of the kinds that people bring, each against the figures that its folder's expected.csv gives."""

import csv
import json
import re
import shlex
from pathlib import Path

import pytest

from support.commands import run

CASES = Path(__file__).parents[1] / "samples/input"


def rows_of(folder):
    return list(csv.DictReader((folder / "expected.csv").read_text().splitlines()))


def check(capsys, tmp_path, folder, row):
    """`network` is empty for a network, else the network of these rankings, or its number of voters."""
    network = row["network"]
    if network.isdigit():
        (tmp_path / "ring").write_text(
            "".join(f"{v} {v % int(network) + 1}\n" for v in range(1, int(network) + 1))
        )
        network = str(tmp_path / "ring")
    words = [network, "--rankings", row["file"]] if network else [row["file"]]
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        status, out, err = run(capsys, f"info {shlex.join(words)} {row['flags']} --json")
    kind, _, pattern = row["otherwise"].partition(":")
    if status:
        assert status == 2 and pattern and re.search(pattern, err), err
        return
    document = json.loads(out)
    expected = {key: float(row[key]) for key in ("voters", "arcs", "mean_weight_sum") if row[key]}
    if not expected and not row["first_places"]:
        assert kind == "notice" and re.search(pattern, " ".join(document["notices"])), document
    assert {key: document["network"][key] for key in expected} == pytest.approx(expected)
    firsts = document.get("rankings", {}).get("first_places", {})
    assert len(firsts) == int(row["candidates"] or len(firsts))
    for name, count in (part.split("=") for part in row["first_places"].split(";") if part):
        assert [votes for full, votes in firsts.items() if name in full] == [int(count)]


@pytest.mark.parametrize("row", rows_of(CASES), ids=lambda row: row["file"])
def test_made_up_files(capsys, tmp_path, row):
    check(capsys, tmp_path, CASES, row)


def test_public_files(capsys, tmp_path, corpus):
    for row in rows_of(corpus / "samples/real"):
        check(capsys, tmp_path, corpus / "samples/real", row)
