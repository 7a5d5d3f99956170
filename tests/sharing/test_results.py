"""The methods of results, `ltrc.load`, `ltrc.sweep`, and the example notebook."""

import ast
import copy
import dataclasses
import json
import pickle
import shutil
import threading
from functools import cache
from pathlib import Path

import networkx
import numpy as np
import pytest

import ltrc
from ltrc.spec.naming import as_flags
from support.commands import document_of, run
from support.sweeps import SMALL, swept, tables_in

pandas = pytest.importorskip("pandas")
pytest.importorskip("matplotlib")

ROOT = Path(__file__).parents[2]
CALLS = {
    "select --budget 2 --pin 3": lambda s, **k: ltrc.select_seeds(s, np.int64(2), pinned=iter([3]), **k),
    "simulate --seeds 0,33 --monitored 2": lambda s, **k: ltrc.simulate(s, [0, 33, 0], monitored={2}, **k),
    "compare --budget 2": lambda s, **k: ltrc.compare_methods(s, 2, **k),
    "audit --rules veto": lambda s, **k: ltrc.audit(s, rules=["veto"], **k),
    "defend --budget 2 --monitors 1": lambda s, **k: ltrc.defend(s, 2, 1, **k),
}
FLAGS = "karate --rule borda --alpha 0.5 --runs 50 --by club --rng 3"
each_command = pytest.mark.parametrize("line", CALLS)


@cache
def result_of(line):
    network = ltrc.read_network("karate")
    scenario = ltrc.Scenario(network, ltrc.random_profile(network, 5, rng=3), "borda", 0.5)
    return CALLS[line](scenario, runs=50, by="club", rng=3)


@each_command
def test_the_dict_is_the_command_lines_json(capsys, line):
    ours, theirs = result_of(line).to_dict(), document_of(capsys, f"{line} {FLAGS}")
    known, all_options = ours.pop("scenario"), theirs.pop("scenario")
    assert json.loads(json.dumps(ours)) == ours == theirs
    assert known.pop("culture") is None
    assert known.items() <= all_options.items()
    assert {"network", "rule", "alpha", "target", "rng", "runs", "by"} <= known.keys()


@each_command
def test_results_survive_pickling_and_loading(line, tmp_path):
    result = result_of(line)
    result.save(tmp_path / "result.json")
    for again in (
        pickle.loads(pickle.dumps(result)),
        copy.deepcopy(result),
        ltrc.load(tmp_path / "result.json"),
    ):
        assert type(again) is type(result)
        assert again.to_dict() == result.to_dict()
        assert again.to_frame().astype(str).equals(result.to_frame().astype(str))
        assert as_flags(again._repr_html_()) == as_flags(result._repr_html_())
        assert pickle.loads(pickle.dumps(again)).to_dict() == result.to_dict()
    assert pickle.loads(pickle.dumps(result)) == result
    assert result.plot()._repr_png_().startswith(b"\x89PNG")


def test_frames_hold_the_results_figures():
    selection = result_of("select --budget 2 --pin 3")
    frame, outcome = selection.to_frame(), selection.outcome
    assert tuple(frame["seed"]) == selection.seeds
    assert list(frame["margin"]) == [step.margin for step in selection.steps]
    assert dict(outcome.to_frame()[["candidate", "score"]].values) == outcome.scores
    assert dict(selection.to_frame("voters")[["voter", "moved"]].values) == dict(outcome.moved)
    assert selection.to_frame("groups")["scores.A"].sum() == pytest.approx(outcome.scores["A"])
    assert selection.to_frame("moves").loc[3, 1] == outcome.moves[2][0]
    with pytest.raises(ltrc.InputError, match="Give `districts`"):
        selection.to_frame("districts")


def test_a_part_of_a_result_is_a_result(capsys):
    response = result_of("defend --budget 2 --monitors 1").defended
    seeds, monitored = (",".join(map(str, voters)) for voters in (response.seeds, response.monitors))
    ours = response.outcome.to_dict()
    assert (ours["command"], ours["scenario"]["monitored"]) == ("simulate", [monitored])
    theirs = document_of(capsys, f"simulate --seeds {seeds} --monitored {monitored} {FLAGS}")
    assert (ours["seeds"], ours["outcome"]) == (theirs["seeds"], theirs["outcome"])
    contender = result_of("compare --budget 2").contenders[-1]
    assert contender.selection.to_dict()["scenario"]["method"] == contender.method


def test_chances_go_into_a_frame_by_label():
    network = ltrc.Network.from_networkx(networkx.DiGraph([(2, 0), (1, 2)]))
    outcome = ltrc.simulate(ltrc.Scenario(network, ltrc.random_profile(network, 2)), [2], runs=5)
    frame = pandas.DataFrame({"reached": outcome.reached, "moved": outcome.moved})
    assert frame["reached"].to_dict() == pandas.Series(outcome.reached).to_dict() == {2: 1, 0: 1, 1: 0}
    assert pandas.DataFrame(index=[1, 0]).assign(reached=outcome.reached)["reached"].tolist() == [0, 1]
    assert np.asarray(outcome.reached).tolist() == [1, 1, 0]
    assert outcome.reached["2"] == 1 and 7 not in outcome.reached
    assert dataclasses.asdict(outcome)["reached"] == dataclasses.astuple(outcome)[11] == {2: 1, 0: 1, 1: 0}


def test_results_of_release_0_1_load_and_show():
    for path in ROOT.glob("tests/samples/format-1/*.json"):
        result = ltrc.load(path)
        assert result.to_dict() == json.loads(path.read_text())
        assert len(result.to_frame()) and "simulated elections" in result._repr_html_()
    selection = ltrc.load(ROOT / "tests/samples/format-1/select.json")
    assert selection.outcome.to_dict()["outcome"]["margin"] == selection.steps[-1].margin
    with pytest.raises(AttributeError, match="read from a file has no reached"):
        selection.outcome.reached  # noqa: B018
    for name in ("outcome", "selection", "comparison", "audit"):
        old = pickle.loads((ROOT / f"tests/samples/release-0.1/{name}.pickle").read_bytes())
        assert old._repr_html_().count("<tr>") == 1 + len(old.to_frame()) > 1
    assert len(old.plot().axes) == 2
    with pytest.raises(ltrc.InputError, match="Run it again"):
        old.save("never.html")


def test_a_run_of_a_session_loads():
    path = ROOT / "tests/tui/sample/session.json"
    runs = [one["document"] for one in json.loads(path.read_text())["runs"]]
    assert [ltrc.load(path, 1).to_dict(), ltrc.load(path).to_dict()] == [runs[0], runs[-1]]
    with pytest.raises(ltrc.InputError, match="no run 99"):
        ltrc.load(path, 99)


def test_a_sweep_in_python_is_that_of_the_command_line(tmp_path):
    events = []
    sweep = ltrc.sweep(SMALL | {"budget": np.array([1, 3])}, tmp_path / "python", progress=events.append)
    assert tables_in(tmp_path / "python") == tables_in(swept(tmp_path, **SMALL))
    assert events[-1].done == events[-1].total
    frame = pickle.loads(pickle.dumps(ltrc.load(tmp_path / "python"))).to_frame()
    assert sorted(set(frame["budget"])) == [1, 3] and len(sweep.to_frame("profiles")) == 3 * len(frame)
    assert list(frame["pov_mean"]) == [row["pov_mean"] for row in sweep.to_dict()["results"]]
    assert sweep.plot().axes and "4 scenarios" in sweep._repr_html_()
    (stop := threading.Event()).set()
    with pytest.raises(ltrc.Cancelled):
        ltrc.sweep(tmp_path / "plan.toml", tmp_path / "stopped", cancel=stop)


@pytest.mark.parametrize("suffix", [".graphml", ".gexf"])
def test_the_graph_holds_the_network_and_the_chances(capsys, tmp_path, monkeypatch, suffix):
    monkeypatch.chdir(tmp_path)
    Path("links.csv").write_text(
        'source,target,weight\n<a&b>,"c""d",0.5\n"c""d",é,0.25\n<a&b>,m,1\n', "utf-8"
    )
    Path("nodes.csv").write_text("id,age,seed\n<a&b>,31,x<\né,,y\n", "utf-8")
    line = f"simulate links.csv --nodes nodes.csv --seeds <a&b> --monitored m --graph-out g{suffix}"
    assert run(capsys, f"{line} --voters-csv v.csv")[0] == 0
    graph = getattr(networkx, f"read_{suffix[1:]}")(f"g{suffix}")
    assert set(graph.edges(data="weight")) == {("<a&b>", 'c"d', 0.5), ('c"d', "é", 0.25), ("<a&b>", "m", 1)}
    for voter, reached, moved in pandas.read_csv("v.csv").values:
        wanted = {"seed": voter == "<a&b>", "monitor": voter == "m", "reached": reached, "moved": moved}
        assert wanted.items() <= graph.nodes[voter].items()
    assert graph.nodes["<a&b>"]["seed'"] == "x<" and "age" not in graph.nodes["é"]
    assert "must end in .graphml or .gexf" in run(capsys, f"{line}.txt")[2]
    assert "would replace this input" in run(capsys, f"{line} --voters-csv nodes.csv")[2]


def test_the_example_notebook(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(ROOT / "examples", tmp_path / "examples"))
    names, shown = {}, []
    for cell in json.loads(Path("club.ipynb").read_text("utf-8"))["cells"]:
        if cell["cell_type"] == "code":
            *statements, last = ast.parse("".join(cell["source"])).body
            exec(compile(ast.Module(statements, []), "cell", "exec"), names)
            shown.append(eval(compile(ast.Expression(last.value), "cell", "eval"), names))
    assert any(isinstance(value, pandas.DataFrame) and "gain" in value for value in shown)
    assert any(hasattr(value, "savefig") for value in shown)
    page = Path("club-report.html").read_text("utf-8")
    assert all(seed in page for seed in names["selection"].seeds) and 'class="network"' in page
