"""What a sweep writes, against the public calls and plain Python."""

import csv
import hashlib
import json
import statistics

import pytest

import ltrc
from ltrc.cli.main import main
from ltrc.cli.sweep import Status
from ltrc.experiments.inputs import Inputs
from ltrc.experiments.plan import read_plan
from ltrc.experiments.pool import jobs_at_once
from ltrc.experiments.sweep import PreparedSweep
from ltrc.io.seeds import split_labels
from ltrc.spec.loading import load_scenario
from ltrc.spec.sweep_reader import read_sweep
from ltrc.spec.values import Values
from support.sweeps import SMALL, sweep, swept, tables_in, write_plan

FIGURES = ("win_probability", "tie_probability", "margin", "margin_se", "mov", "margin_before", "active")


def repeated(row, folder):
    """The seeds and outcome of a row of profiles.csv, from its own columns and the public calls."""
    texts = {key: row[key] for key in ("weights", "culture", "rule", "alpha", "mode", "target", "process")}
    values = Values(
        network=row["network"],
        rankings=str(folder / row["rankings"]) if row["rankings"] else None,
        candidates=int(row["candidates"]),
        rng=int(row["rng"]),
        **{key: text for key, text in texts.items() if text},
    )
    scenario = load_scenario(values, threads=1)
    shared = {"monitored": split_labels(row["monitored"]), "rng": int(row["rng"]), "threads": 1}
    selection = ltrc.select_seeds(
        scenario,
        int(row["chosen_for"]),
        method=row["method"],
        objective=row["objective"],
        epsilon=float(row["epsilon"]),
        pinned=split_labels(row["pinned"]),
        excluded=split_labels(row["excluded"]),
        certify=False,
        runs=1,
        **shared,
    )
    seeds = selection.seeds[: int(row["budget"])]
    return list(map(str, seeds)), ltrc.simulate(scenario, seeds, runs=int(row["runs"]), **shared)


@pytest.mark.parametrize(
    "keys",
    [
        {"weights": "random", "process": ["ltr", "ldr"], "budget": [0, 2, 5], "rng": 7},
        {"alpha": [0, 0.3, 1, [1, 0.1, 0.6]], "candidates": 3, "rule": "dowdall", "mode": "destructive"},
        {"objective": "margin", "culture": "blocs", "weights": "random", "rule": "borda"},
        {"method": ["celf", "degree", "pagerank", "random"], "alpha": [0.05, 1]},
        {"rule": ["plurality", "borda", "5,0"], "candidates": 2, "budget": [4, 99]},
        {"pinned": [5], "excluded": [0], "monitored": [[], [33]]},
        {"rankings": "tied.toc", "weights": "random", "rule": "borda"},
        {"share": False},
    ],
    ids=lambda keys: next(iter(keys)),
)
def test_each_row_is_what_the_public_calls_give(tmp_path, keys):
    names = "".join(f"# ALTERNATIVE NAME {number}: {name}\n" for number, name in enumerate("XYZ", 1))
    (tmp_path / "tied.toc").write_text(
        f"# DATA TYPE: toc\n# NUMBER ALTERNATIVES: 3\n{names}14: 1,{{2,3}}\n12: 2,3,1\n8: {{1,3}},2\n"
    )
    rows = read_sweep(swept(tmp_path, **SMALL | {"profiles": 2} | keys)).profiles.rows
    assert {int(row["rng"]) - keys.get("rng", 0) for row in rows} == {0, 1}
    for row in rows:
        seeds, outcome = repeated(row, tmp_path)
        assert split_labels(row["seeds"]) == seeds
        expected = [getattr(outcome, figure) for figure in FIGURES]
        assert [row[figure] for figure in FIGURES] == pytest.approx(expected, rel=1e-9, abs=1e-9)


def test_a_row_can_be_repeated_on_the_command_line(tmp_path, capsys):
    row = read_sweep(swept(tmp_path, **SMALL, weights="random")).profiles.rows[1]
    capsys.readouterr()
    flags = [f"--{key}={row[key]}" for key in ("weights", "alpha", "rng", "runs", "epsilon")]
    assert main(["select", "karate", "--budget", row["chosen_for"], *flags, "--json"]) == 0
    step = json.loads(capsys.readouterr().out)["steps"][int(row["budget"]) - 1]
    assert (row["budget"], row["chosen_for"]) == ("1", "3")
    assert (step["seed"], step["margin"]) == (row["seeds"], pytest.approx(row["margin"]))


@pytest.mark.parametrize(
    ("keys", "choices"),
    [
        ({}, 2),
        ({"process": "ldr"}, 1),
        ({"process": "ldr", "alpha": [0, 0.5, 1, "1,1,1,1,0"]}, 3),
        ({"objective": "margin"}, 4),
        ({"method": "celf"}, 2),
        ({"method": "degree", "alpha": [0, 1]}, 1),
        ({"rule": ["plurality", "borda"], "candidates": [2, 3]}, 6),
        ({"share": False}, 4),
    ],
)
def test_seeds_are_chosen_once_where_that_is_exact(tmp_path, keys, choices):
    assert len(PreparedSweep(read_plan(write_plan(tmp_path, **SMALL | keys))).jobs) == 3 * choices


@pytest.mark.parametrize(("edges", "choices"), [("0 1\n1 2\n0 2\n", 1), ("0 1\n1 2\n0 2\n2 1\n", 2)])
def test_under_ltr_alphas_share_their_seeds_only_without_cycles(tmp_path, edges, choices):
    (tmp_path / "ties.txt").write_text(edges)
    plan = read_plan(write_plan(tmp_path, **SMALL | {"network": "ties.txt"}))
    assert len(PreparedSweep(plan).jobs) == 3 * choices


def test_a_cell_sums_up_its_profiles(tmp_path):
    found = read_sweep(swept(tmp_path, **SMALL))
    published = "network,candidates,rule,alpha,budget,pov_mean,pov_sd,margin_mean,margin_sd,"
    assert (found.folder / "results.csv").read_text().startswith(published)
    assert (len(found.results.rows), found.varying) == (4, ("alpha", "budget"))
    for cell in found.results.rows:
        own = [row for row in found.profiles.rows if row["cell"] == cell["cell"]]
        assert [(row["alpha"], row["budget"]) for row in own] == [(cell["alpha"], cell["budget"])] * 3
        for name, figure in (("pov", "win_probability"), ("margin", "margin"), ("mov", "mov")):
            values = [row[figure] for row in own]
            assert cell[f"{name}_mean"] == pytest.approx(statistics.mean(values))
            assert cell[f"{name}_sd"] == pytest.approx(statistics.stdev(values))


def test_one_profile_of_one_run_has_no_deviations(tmp_path):
    found = read_sweep(swept(tmp_path, **SMALL | {"profiles": 1, "runs": 1}))
    assert {row["margin_sd"] for row in found.results.rows} == {None}
    assert {row["margin_se"] for row in found.profiles.rows} == {None}


def test_any_number_of_threads_gives_the_same_files(tmp_path):
    plan = write_plan(tmp_path, **SMALL, weights="random")
    for threads in "127":
        assert sweep(plan, tmp_path / threads, "--threads", threads) == 0
    assert tables_in(tmp_path / "1") == tables_in(tmp_path / "2") == tables_in(tmp_path / "7")


def test_fewer_jobs_run_at_once_when_memory_is_short(tmp_path):
    jobs = PreparedSweep(read_plan(write_plan(tmp_path, **SMALL | {"profiles": 50}, memory=1000))).jobs
    inputs = Inputs([ltrc.read_network("karate")])
    counts = [jobs_at_once(jobs, inputs, 16, gigabytes << 30) for gigabytes in (1, 8, 512)]
    assert (counts, jobs_at_once(jobs[:3], inputs, 16, 512 << 30)) == ([1, 4, 16], 3)


def test_the_plan_versions_and_hashes_are_recorded(tmp_path):
    files = {"links.txt": b"a b\nb c\n", "votes.csv": b"voter,1,2\na,X,Y\nb,Y,X\nc,Y,X\n"}
    for name, data in files.items():
        (tmp_path / name).write_bytes(data)
    keys = {"network": "links.txt", "rankings": "votes.csv", "budget": 1, "runs": 5}
    manifest = read_sweep(swept(tmp_path, **keys)).manifest
    assert (manifest["plan"], manifest["versions"]["ltrc"]) == (keys, ltrc.__version__)
    assert manifest["sha256"] == {name: hashlib.sha256(data).hexdigest() for name, data in files.items()}


def test_labels_stay_text_in_a_spreadsheet_and_come_back_whole(tmp_path):
    (tmp_path / "=links.csv").write_text("source,target\n=1+1,b\n=1+1,c\n")
    (tmp_path / "votes.csv").write_text("voter,1,2\n=1+1,@X,Y\nb,Y,@X\nc,Y,@X\n")
    out = swept(tmp_path, network="=links.csv", rankings="votes.csv", budget=1, runs=5)
    (raw,) = csv.DictReader((out / "profiles.csv").read_text().splitlines())
    (row,) = read_sweep(out).profiles.rows
    expected = {"network": "=links.csv", "target": "@X", "seeds": "=1+1"}
    assert {key: raw[key] for key in expected} == {key: f"'{text}" for key, text in expected.items()}
    assert {key: row[key] for key in expected} == expected
    assert raw["margin_before"] == "-1.0"


def test_the_time_left_counts_only_this_attempt(capsys, monkeypatch):
    clock = iter([0, 100, 110, 160])
    with monkeypatch.context() as patch:
        patch.setattr("ltrc.cli.sweep.time", type("Clock", (), {"monotonic": lambda: next(clock)}))
        status = Status()
        for done in (50, 51, 60):
            status.advance(done, 100)
    assert capsys.readouterr().err.splitlines()[-1] == "60 of 100 jobs done (60%), about 4 min left"
