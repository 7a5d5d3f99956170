import csv
from pathlib import Path

import pytest

import ltrc
from ltrc.spec.documents import plain
from support.commands import document_of, run

QUICK = "--epsilon 0.05 --runs 200"
LINES = {
    "simulate": "simulate karate --seeds 0,33 --runs 200",
    "select": f"select karate --budget 2 {QUICK}",
    "compare": f"compare karate --budget 2 --methods walks,degree {QUICK}",
    "audit": f"audit karate --rules veto {QUICK}",
    "defend": f"defend karate --budget 2 --monitors 2 {QUICK}",
}


def test_the_command_line_equals_python(capsys):
    network = ltrc.read_network("karate", weights="random", rng=3)
    scenario = ltrc.Scenario(
        network, ltrc.random_profile(network, 4, rng=3), "borda", 0.5, "B", "destructive"
    )
    selection = plain(ltrc.select_seeds(scenario, 3, monitored=[0], pinned=[5], rng=3))
    flags = "--weights random --rng 3 --candidates 4 --rule borda --alpha 0.5 --target B --mode destructive"
    document = document_of(capsys, f"select karate --budget 3 --monitored 0 --pin 5 {flags}")
    for key in ("seeds", "outcome", "steps", "certificate"):
        assert document[key] == selection[key]
    simulated = document_of(
        capsys, f"simulate karate --monitored 0 --seeds {','.join(document['seeds'])} {flags}"
    )
    assert simulated["outcome"] == document["outcome"]


def test_the_scenario_in_the_json_repeats_the_run(capsys):
    first = document_of(capsys, f"select town --budget 3 --culture blocs --rng 5 {QUICK}")
    names = (
        "weights candidates culture rule alpha mode target process rng budget method objective epsilon runs"
    )
    flags = " ".join(f"--{name} {first['scenario'][name]}" for name in names.split())
    assert document_of(capsys, f"select town {flags}") == first


@pytest.mark.parametrize("mode", ["constructive", "destructive"])
@pytest.mark.parametrize("command", LINES)
def test_reports_fit_80_columns_and_keep_notices_apart(capsys, command, mode):
    status, out, err = run(capsys, f"{LINES[command]} --mode {mode}")
    assert status == 0
    assert "34 voters, 156 arcs" in out
    assert max(map(len, out.splitlines())) <= 80
    assert err.startswith("note: Normalised") and "note:" not in out


@pytest.fixture
def village(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("ties.csv").write_text("source,target\n=hub,[/x]\n=hub,漢字\n=hub,di\n", "utf-8")
    Path("votes.csv").write_text("voter,1,2\n=hub,A,B\n[/x],B,A\n漢字,B,A\ndi,B,A\n", "utf-8")
    return "ties.csv --rankings votes.csv"


def test_the_report_of_an_election_that_can_be_worked_out_by_hand(capsys, village):
    out = " ".join(run(capsys, f"select {village} --budget 2")[1].split())
    assert "1 =hub 3.00 +4.00 +/- 0.00 100%" in out
    assert "Before B leads; margin -2.00 After A leads" in out


def test_the_voters_table_keeps_labels_as_text(capsys, village):
    assert run(capsys, f"simulate {village} --seeds =hub --monitored di --voters-csv out.csv")[0] == 0
    _, *rows = csv.reader(Path("out.csv").read_text("utf-8").splitlines())
    chances = {voter: (float(reached), float(moved)) for voter, reached, moved in rows}
    assert chances == {"'=hub": (1, 0), "[/x]": (1, 1), "漢字": (1, 1), "di": (0, 0)}


@pytest.mark.parametrize("budget", [0, 1000])
@pytest.mark.parametrize("command", ["select", "compare", "defend --monitors 1"])
def test_extreme_budgets_are_reported(capsys, village, command, budget):
    status, out, _ = run(capsys, f"{command} {village} --budget {budget} --runs 1")
    assert status == 0
    assert "nan" not in out
    assert document_of(capsys, f"{command} {village} --budget {budget} --runs 1")["format"] == 1


@pytest.mark.parametrize(
    ("flags", "words"),
    [("--target B", "none is needed"), ("--alpha 0", "none found"), ("", "with 1 seed, A wins in 100%")],
)
def test_each_verdict_of_the_audit(capsys, village, flags, words):
    assert words in run(capsys, f"audit {village} {flags}")[1]


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("select karate --budget 1 --rule 1,2,3,4,5", "must not increase"),
        ("select karate --budget 1 --alpha 1.5", "between 0 and 1"),
        ("select karate --budget 1 --alpha nan", "not a number"),
        ("select karate --budget 1 --target Z", "not a candidate"),
        ("select karate --budget -1", "at least 0"),
        ("select karate --budget x", "--budget"),
        ("select karate", "--budget"),
        ("select karate --budget 1 --epsilon nan", "epsilon"),
        ("select karate --budget 1 --threads 0", "threads"),
        ("select karate --budget 1 --rng -1", "rng"),
        ("select karate --budget 1 --pin 1,2", "too small"),
        ("select nan.txt --budget 1", "line 2"),
        ("select negative.txt --budget 1", "line 2"),
        ("select empty.txt --budget 1", "empty.txt"),
        ("select missing.txt --budget 1", "missing.txt"),
        ("simulate karate --seeds 0,zed", "zed"),
        ("simulate karate --seeds 0 --monitored 0", "both"),
        ("simulate karate --seeds 0 --runs 0", "runs"),
        ("audit karate --probability 2", "probability"),
        ("defend karate --budget 1 --monitors -1", "monitors"),
        ("selct karate", "invalid choice"),
    ],
)
def test_bad_input_gets_one_line_and_status_2(capsys, tmp_path, monkeypatch, line, words):
    monkeypatch.chdir(tmp_path)
    for name, text in {"nan": "1 2 0.5\n2 3 nan\n", "negative": "1 2 0.5\n2 3 -0.5\n", "empty": ""}.items():
        Path(f"{name}.txt").write_text(text)
    status, out, err = run(capsys, line)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert err.startswith("ltrc: error: ") and words in err
