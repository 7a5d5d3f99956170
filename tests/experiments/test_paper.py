import csv

import pytest

from ltrc.cli.main import main
from ltrc.experiments.paper import comparison, lift_ratios, paper_plan, published
from support.sweeps import refusal

BOUNDS = {"plurality": (0.85, 1.27), "borda": (1.25, 1.85)}
KEY = ("network", "candidates", "rule", "alpha", "budget")


def test_the_plan_has_the_papers_43200_runs_and_every_published_cell():
    cells = paper_plan("ltr", 0).cells
    assert sum(cell["profiles"] * cell["runs"] for cell in cells) == 43_200
    assert {(cell["weights"], cell["target"], cell["process"]) for cell in cells} == {("random", "A", "ltr")}
    theirs = {tuple(row[key] for key in KEY) for row in published()}
    assert len(theirs) == 180
    assert theirs <= {tuple(str(cell[key]) for key in KEY) for cell in cells}


def test_a_lift_ignores_the_luck_of_the_rankings():
    rows = [row | {"margin_mean": 2 * row["margin_mean"] + 100} for row in published()]
    ratios = [ratio for by_rule in lift_ratios(rows).values() for own in by_rule.values() for ratio in own]
    assert ratios == pytest.approx([2] * 60)


def test_our_rows_stand_above_the_papers():
    rows = [row | {"margin_mean": -row["margin_mean"]} for row in published()]
    two, five, ten, _ = comparison(rows)
    assert [sum(map(len, sheet.blocks)) for sheet in (two, five, ten)] == [24, 48, 48]
    ours, theirs = ten.blocks[0][:2]
    assert " ".join(theirs[:6] + theirs[10:12]) == "facebook plurality 0.1 paper 0.96 0.12 27.99 14.88"
    assert (ours[3], ours[10]) == ("ltrc", "-27.99")


@pytest.mark.slow
def test_reproduce_meets_the_published_lifts(named_networks, tmp_path, capsys):
    assert main(["reproduce", "--out", str(tmp_path)]) == 0
    printed = capsys.readouterr().out
    rows = list(csv.DictReader((tmp_path / "results.csv").read_text().splitlines()))
    assert (len(rows), {row["process"] for row in rows}) == (216, {"ldr"})
    ours = {tuple(row[key] for key in KEY): float(row["margin_mean"]) for row in rows}
    theirs = {tuple(row[key] for key in KEY): row["margin_mean"] for row in published()}
    for high in (key for key in theirs if key[3] == "1.0"):
        low, (least, most) = (*high[:3], "0.1", high[4]), BOUNDS[high[2]]
        assert least <= (ours[high] - ours[low]) / (theirs[high] - theirs[low]) <= most, high
    for text in (printed, *((tmp_path / f"comparison.{kind}").read_text() for kind in ("md", "tex"))):
        assert "2055.55" in text
        assert f"{ours['facebook', '10', 'borda', '1.0', '15']:.2f}" in text
    status = main(["reproduce", "--out", str(tmp_path), "--process", "ltr"])
    assert "differs in process" in refusal(capsys, status)
