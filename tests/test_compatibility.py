"""Programs and files of each release still work. scripts/record_release.py made the records."""

import csv
import json
import pickle
import runpy
import shutil
from pathlib import Path

import numpy as np
import pytest

import ltrc
from support.app import in_event_loop, using
from support.commands import document_of, run
from support.sweeps import refusal, sweep

ROOT = Path(__file__).parents[1]
# These defaults are now None, which leads to the same value in every election that 0.1 could describe.
AUTOMATIC = {
    ("select_seeds", "objective"): "'score'",
    ("compare_methods", "methods"): "('walks', 'walks:margin', 'degree', 'pagerank', 'random')",
}
RECORDER = runpy.run_path(str(ROOT / "scripts/record_release.py"))


@pytest.fixture(params=sorted(ROOT.glob("tests/samples/release-*")), ids=lambda folder: folder.name)
def release(request):
    return request.param


def sample_name(path):
    return f"{path.parent.name}/{path.name}"


def recorded(release, name):
    return json.loads((release / f"{name}.json").read_text())


def unpickled(release, name):
    return pickle.loads((release / f"{name}.pickle").read_bytes())


def field_paths(value, path=""):
    if isinstance(value, dict):
        return {path}.union(*(field_paths(item, f"{path}.{key}") for key, item in value.items()))
    if isinstance(value, list):
        return {path}.union(*(field_paths(item, path) for item in value))
    return {path}


def test_every_flag_takes_what_it_took(release):
    today = RECORDER["flags"]()
    for command, flags in recorded(release, "flags").items():
        for flag, then in flags.items():
            now = today[command][flag]
            assert now["values"] == then["values"], (command, flag)
            assert not now["choices"] or set() < set(then["choices"]) <= set(now["choices"]), (command, flag)
        required = {flag for flag, now in today[command].items() if now["required"]}
        assert required <= {flag for flag, then in flags.items() if then["required"]}


def test_every_python_name_keeps_its_parameters(release):
    today = RECORDER["python_names"]()
    automatic = AUTOMATIC if release.name == "release-0.1" else {}
    for name, then in recorded(release, "python").items():
        now = today[name]
        if then is not None:
            now = [[*one[:2], automatic.get((name, one[0]), one[2])] for one in now]
            positional = [one for one in then if one[1] != "KEYWORD_ONLY"]
            assert now[: len(positional)] == positional, name
            assert [one for one in then if one not in now] == [], name
            assert [one for one in now if one not in then and one[2] is None] == [], name


def test_json_keeps_every_field_and_default(release, capsys):
    for line, then in recorded(release, "results").items():
        now = document_of(capsys, line)
        assert now["format"] == then["format"]
        assert field_paths(then) <= field_paths(now)
        assert then.get("scenario", {}).items() <= now.get("scenario", {}).items()


def test_simulate_gives_identical_figures(release, capsys):
    for line, then in recorded(release, "simulations").items():
        assert then.items() <= document_of(capsys, line)["outcome"].items(), line


def test_stored_results_give_their_seeds_and_their_figures(capsys, tmp_path):
    for path in ROOT.glob("tests/samples/format-*/*.json"):
        stored = json.loads(path.read_text())
        if "seeds" in stored:
            assert document_of(capsys, f"simulate karate --seeds-file {path}")["seeds"] == stored["seeds"]
        if stored["command"] in ("select", "compare", "audit"):
            assert run(capsys, f"plot {path} --out {tmp_path / 'figure.svg'}")[0] == 0


def test_recorded_results_load_and_make_a_page(release, capsys, tmp_path):
    for then in recorded(release, "results").values():
        if "command" in then:
            (path := tmp_path / "result.json").write_text(json.dumps(then))
            assert ltrc.load(path).to_dict() == then
            assert run(capsys, f"report {path} --out {tmp_path / 'page.html'}")[0] == 0


@pytest.mark.parametrize("path", sorted(ROOT.glob("tests/samples/release-*/session.json")), ids=sample_name)
@in_event_loop
async def test_a_recorded_session_opens_on_every_page(path, tmp_path):
    stored = json.loads(path.read_text())["runs"]
    async with using(str(shutil.copy(path, tmp_path))) as user:
        assert [one.document for one in user.app.session.runs] == [one["document"] for one in stored]
        await user.press(*"23456")
        assert stored[0]["name"] in user.words


@pytest.mark.parametrize("path", sorted(ROOT.glob("tests/samples/release-*/sweep-*")), ids=sample_name)
def test_a_recorded_sweep_opens_and_its_journal_gives_its_tables(path, tmp_path):
    then = ltrc.load(path)
    then.save(tmp_path / "page.html")
    out = shutil.copytree(path, tmp_path / "out")
    (out / "results.csv").unlink()
    now = ltrc.sweep(then.manifest["plan"], out)
    for old, new in zip(then.results.rows, now.results.rows, strict=True):
        assert old.items() <= new.items()


@pytest.mark.parametrize("path", sorted(ROOT.glob("tests/samples/release-*/polled.pickle")), ids=sample_name)
def test_a_pickled_poll_with_seats_still_simulates(path):
    scenario, then = unpickled(path.parent, "polled"), unpickled(path.parent, "defense").defended
    now = ltrc.simulate(scenario, then.seeds, monitored=then.monitors, by="club", runs=then.outcome.runs)
    assert (now, now.seats, now.groups) == (then.outcome, then.outcome.seats, then.outcome.groups)


def test_pickled_inputs_still_simulate(release):
    network, profile, scenario, outcome = (
        unpickled(release, name) for name in ("network", "profile", "scenario", "outcome")
    )
    rebuilt = ltrc.Scenario(network, profile, "borda", [1, 0.5, 0.25], mode="destructive")
    assert repr(scenario) == repr(rebuilt)
    for one in (scenario, rebuilt, pickle.loads(pickle.dumps(scenario))):
        again = ltrc.simulate(one, [0, 33], runs=50)
        assert again == outcome
        assert np.array_equal(again.margins, outcome.margins)
        assert dict(again.moved) == dict(outcome.moved)


def test_pickled_results_open_whole(release):
    scenario = unpickled(release, "scenario")
    selection, audit, response = (unpickled(release, name) for name in ("selection", "audit", "response"))
    others = [contender.selection for contender in unpickled(release, "comparison").contenders]
    for result in (selection, audit, response, *others):
        monitored = getattr(result, "monitors", ())
        runs = result.outcome.runs
        assert result.outcome == ltrc.simulate(scenario, result.seeds, monitored=monitored, runs=runs)
        assert repr(pickle.loads(pickle.dumps(result))) == repr(result)
    assert isinstance(selection.certificate, ltrc.Certificate)
    assert unpickled(release, "progress").steps == selection.steps
    assert (audit.curve[0].budget, [row.rule for row in audit.rules]) == (0, ["borda", "veto"])
    error = unpickled(release, "error")
    assert (str(error), error.option) == ("budget is wrong.", "budget")


def test_an_interrupted_sweep_resumes_and_keeps_its_finished_rows(release, capsys, tmp_path):
    out = shutil.copytree(release / "interrupted", tmp_path / "out")
    assert sweep(release / "plan.toml", out) == 0
    said = capsys.readouterr().err
    assert "Resuming" in said
    assert ("left out the echo" in said) == (release.name == "release-0.1")
    started_by = json.loads((release / "interrupted/sweep.json").read_text())["versions"]["ltrc"]
    assert (f"ltrc {started_by} started this sweep" in said) == (started_by != ltrc.__version__)
    then, now = (
        list(csv.DictReader(path.read_text().splitlines()))
        for path in (release / "undisturbed.csv", out / "profiles.csv")
    )
    journal = (release / "interrupted/journal.jsonl").read_text().splitlines()
    kept = {(row["cell"], row["profile"]) for line in journal for row in json.loads(line)[1]["rows"]}
    assert 0 < len(kept) < len(then)
    for old, new in zip(then, now, strict=True):
        assert list(old) == list(new)
        if (int(old["cell"]), int(old["profile"])) in kept:
            assert old == new


def test_a_sweep_does_not_resume_on_a_network_that_was_misread(release, capsys, tmp_path):
    out = shutil.copytree(release / "interrupted", tmp_path / "out")
    manifest = json.loads((out / "sweep.json").read_text())
    manifest["networks"][0]["arcs"] += 1
    (out / "sweep.json").write_text(json.dumps(manifest))
    assert "reads differently" in refusal(capsys, sweep(release / "plan.toml", out))
