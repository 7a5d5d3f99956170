from pathlib import Path

import pytest

from ltrc.experiments.plan import read_plan
from ltrc.spec.sweep_files import recorded
from ltrc.spec.sweep_reader import read_sweep
from support.sweeps import SMALL, refusal, sweep, swept, write_plan

# blogs.toml needs a public network, and runs with the case study.
EXAMPLES = sorted(p for p in (Path(__file__).parents[2] / "examples").glob("*.toml") if p.stem != "blogs")
BASE = 'network = "karate"\nbudget = 2\n'


def test_lists_multiply_and_the_first_key_changes_slowest(tmp_path):
    cells = read_plan(write_plan(tmp_path, network="town", rule=["borda", "veto"], budget=[1, 2, 1])).cells
    expected = [("borda", 1), ("borda", 2), ("veto", 1), ("veto", 2)]
    assert [(cell["rule"], cell["budget"]) for cell in cells] == expected


def test_values_that_are_lists_themselves_are_nested(tmp_path):
    def values(key, given):
        plan = read_plan(write_plan(tmp_path, network="town", budget=1, **{key: given}))
        return [recorded(cell, [key])[key] for cell in plan.cells]

    assert values("alpha", [0.5, [1, 0.5, 0], "1,1/3,0"]) == ["0.5", "1,0.5,0", "1,1/3,0"]
    assert values("rule", [[7, 4, 0], "borda"]) == ["7,4,0", "borda"]
    assert values("monitored", [1, "a, b"]) == ['1,"a, b"']
    assert values("monitored", [[], [1, 2]]) == ["", "1,2"]
    assert values("pinned", "1,2") == ["1,2"]


def test_grids_add_to_the_common_keys_and_override_them(tmp_path):
    path = tmp_path / "plan.toml"
    path.write_text(BASE + '[[grid]]\nrule = "borda"\n[[grid]]\nnetwork = "town"\nbudget = [3, 4]\n')
    found = [(cell["network"], cell["rule"], cell["budget"]) for cell in read_plan(path).cells]
    assert found == [("karate", "borda", 2), ("town", "plurality", 3), ("town", "plurality", 4)]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_plan_saved_on_windows_is_read(tmp_path, encoding):
    path = tmp_path / "plan.toml"
    path.write_bytes(BASE.replace("\n", "\r\n").encode(encoding))
    assert [cell["budget"] for cell in read_plan(path).cells] == [2]


def test_files_are_found_beside_the_plan(tmp_path, monkeypatch):
    (tmp_path / "links.txt").write_text("a b\nb c\n")
    monkeypatch.chdir(tmp_path.parent)
    out = swept(tmp_path, network="links.txt", budget=1, runs=5)
    assert [row["network"] for row in read_sweep(out).results.rows] == ["links.txt"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (BASE + "alpah = 1", "line 3: 'alpah' is not a key of a plan. Did you mean 'alpha'?"),
        (BASE + "non-voters = true", "Did you mean 'non_voters'?"),
        (BASE + "seed = 1", "Did you mean 'rng'?"),
        (BASE + "[[grid]]\nrules = 'borda'", "line 4: 'rules' is not a key of a plan. Did you mean 'rule'?"),
        (BASE + "threads = 4", "as --threads"),
        ("[sweep]\n" + BASE, "without a [heading]"),
        (BASE + "[grid]\nrule = 'borda'", "[[grid]]"),
        (BASE + "rule = borda", "not TOML"),
        (BASE + "rule = [7, 4, 3]", '"7,4,3,1"'),
        (BASE + "alpha = []", "empty list"),
        (BASE + "alpha = [0.5, 2]", "with alpha 2: alpha must lie between 0 and 1"),
        (BASE + "alpha = nan", "not a number"),
        (BASE + "alpha = 2020-01-01", "alpha must be"),
        (BASE + "rule = '3,1,0'\ncandidates = [3, 4]", "with candidates 4: rule has 3 scores"),
        (BASE + "target = ['A', 'Z']", "target 'Z' is not a candidate"),
        (BASE + "mode = 'destrutive'", "Did you mean 'destructive'?"),
        (BASE + "culture = ['blocs', 'blocks']", "Did you mean 'blocs'?"),
        (BASE + "method = 'celf'\nobjective = 'margin'", 'method = "celf" maximises the score only'),
        (BASE + "monitored = [99]", "'99' is not a voter"),
        (BASE + "monitored = [1.5]", "must be a list of voters"),
        (BASE + "pinned = [1, 2, 3]", "too small for 3 pinned"),
        (BASE + "profiles = 0", "line 3: profiles must be a whole number"),
        (BASE + "profiles = 9000000", "Split the plan"),
        (BASE + "runs = 1000000000000", "runs must be"),
        (BASE + "share = 'no'", "true or false"),
        (BASE + "rankings = '-'", "must name a file"),
        ("network = ['karate', 'absent.txt']\nbudget = 1", "absent.txt"),
        ("network = 'karate'\nbudget = -1", "budget must be"),
        ("network = 'karate'", "no budget"),
        ("", "no network"),
    ],
)
def test_a_bad_plan_is_refused_before_anything_is_written(tmp_path, capsys, text, expected):
    (tmp_path / "plan.toml").write_text(text)
    message = refusal(capsys, sweep(tmp_path / "plan.toml", tmp_path / "out"))
    assert expected in message
    assert "plan.toml" in message
    assert not (tmp_path / "out").exists()


def test_a_plan_that_cannot_be_read_is_refused(tmp_path, capsys):
    (tmp_path / "latin.toml").write_bytes(b"# caf\xe9\n")
    for name, expected in [("absent.toml", "cannot read"), (".", "cannot read"), ("latin.toml", "UTF-8")]:
        assert expected in refusal(capsys, sweep(tmp_path / name, tmp_path / "out"))


def test_a_missing_extra_is_named(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr("ltrc.errors.find_spec", lambda module: None)
    status = sweep(write_plan(tmp_path, **SMALL), tmp_path / "out", "--scheduler", "scheduler.json")
    assert 'pip install ".[cluster]"' in refusal(capsys, status)


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda path: path.name)
@pytest.mark.slow
def test_the_examples_run_as_their_comments_say(example, tmp_path, monkeypatch, short_searches):
    from ltrc.cli.main import main

    monkeypatch.chdir(tmp_path)
    commands = [line.split()[2:] for line in example.read_text().splitlines() if line.startswith("#   ltrc ")]
    if "command = " in (plan := example.read_text()):  # Audits of the town take minutes.
        example = tmp_path / example.name
        example.write_text(plan.replace('"town"', '"karate"').replace("profiles = 5", "profiles = 1"))
    for command in commands:
        assert main([str(example) if word.endswith(".toml") else word for word in command]) == 0
    assert (tmp_path / f"{example.stem}.png").read_bytes().startswith(b"\x89PNG")
