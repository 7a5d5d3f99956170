"""Weights that may sum to more than 1."""

import csv
import pickle

import networkx
import numpy as np
import pytest

import ltrc
from ltrc.analysis.baselines import pagerank
from ltrc.analysis.engine import Engine
from support.commands import document_of, run

EDGES = [("ann", "cy", 0.9), ("bo", "cy", 0.6), ("cy", "ann", 0.25)]


def scenario_on(network, process="ic"):
    return ltrc.Scenario(network, ltrc.random_profile(network), process=process)


@pytest.mark.parametrize(
    ("scheme", "recorded", "weights"),
    [("probability", "probability", [0.25, 0.9, 0.6]), ("constant:.70", "constant:0.7", [0.7] * 3)],
)
def test_the_weights_stand_and_only_the_cascade_takes_them(scheme, recorded, weights):
    network = pickle.loads(pickle.dumps(ltrc.Network.from_edges(EDGES, scheme).with_isolated(["di"])))
    assert (network.weighting, network.weights.tolist()) == (recorded, weights)
    assert not any("weights" in notice for notice in scenario_on(network).notices)
    for process in ("ltr", "ldr"):
        with pytest.raises(ltrc.InputError, match=r"into voter 'cy' sum to 1\.[45], .*process='ic'"):
            scenario_on(network, process)


def test_a_threshold_process_takes_probabilities_whose_sums_are_small():
    given, constant = (
        ltrc.Network.from_edges([(u, v, 0.4) for u, v, _ in EDGES], scheme)
        for scheme in ("file", "constant:0.4")
    )
    first, second = (ltrc.simulate(scenario_on(one, "ltr"), ["ann"], runs=200) for one in (given, constant))
    assert first.margins.tolist() == second.margins.tolist()


@pytest.mark.parametrize(
    ("edges", "scheme", "process", "noted"),
    [
        (EDGES, None, "ic", True),
        (EDGES, None, "ltr", False),
        (EDGES, "normalize", "ic", False),
        (EDGES[1:], None, "ic", False),
        ([*EDGES, ("ann", "bo", 3)], None, "ic", False),
    ],
)
def test_probabilities_that_were_normalised_unasked_get_a_notice(edges, scheme, process, noted):
    notices = scenario_on(ltrc.Network.from_edges(edges, scheme), process).notices
    assert any("weights='probability'" in notice for notice in notices) == noted


@pytest.mark.parametrize(
    ("edges", "scheme", "message"),
    [
        ([*EDGES, ("ann", "bo", 1.5)], "probability", "from 'ann' to 'bo' has weight 1.5, and a probability"),
        ([*EDGES, ("bo", "cy", 0.6)], "probability", "from 'bo' to 'cy' has weight 1.2, with its repeats"),
        ([("ann", "bo")], "probability", "no weights are given"),
        (EDGES, "file", "weights='probability'"),
        (EDGES, "probabilty", "Did you mean 'probability'"),
        *((EDGES, f"constant{end}", "from 0 to 1") for end in ("", ":", ":P", ":1.1", ":-1", ":nan")),
    ],
)
def test_bad_weights_are_refused(edges, scheme, message):
    with pytest.raises(ltrc.InputError, match=message):
        ltrc.Network.from_edges(edges, scheme)


def test_the_constructor_refuses_a_probability_above_one():
    with pytest.raises(ltrc.InputError, match="at most 1"):
        ltrc.Network("ab", [0, 0, 1], [0], [1.5], weighting="probability")


@pytest.mark.parametrize(("constant", "active"), [(0, 1), (1e-300, 1), (1, 34)])
def test_the_extreme_constants(constant, active):
    scenario = scenario_on(ltrc.read_network("karate", weights=f"constant:{constant}"))
    assert ltrc.select_seeds(scenario, 1, epsilon=0.1, runs=100).outcome.active == active


def test_pagerank_shares_out_sums_above_one():
    network = ltrc.Network.from_edges(EDGES, "probability")
    graph = networkx.DiGraph((v, u, {"weight": weight}) for u, v, weight in EDGES)
    expected = networkx.pagerank(graph, tol=1e-10, max_iter=1000)
    ranks = pagerank(Engine.start(scenario_on(network), (), 0, 1, None, None))
    assert np.allclose(ranks, [expected[label] for label in network.labels], atol=1e-6)


def test_the_command_line_and_sweeps(capsys, tmp_path):
    flags = "karate --weights constant:.2 --budget 2 --runs 200"
    document = document_of(capsys, f"select {flags} --process ic")
    assert (document["scenario"]["weights"], document["scenario"]["process"]) == ("constant:0.2", "ic")
    status, _, err = run(capsys, f"select {flags}")
    assert status == 2
    assert "--process ic" in err
    plan = tmp_path / "plan.toml"
    plan.write_text(
        'network = "karate"\nprocess = "ic"\nweights = ["constant:0.2", "random"]\nbudget = 2\nruns = 200\n'
    )
    assert run(capsys, f"sweep {plan} --out {tmp_path / 'out'}")[0] == 0
    rows = list(csv.DictReader((tmp_path / "out" / "results.csv").read_text().splitlines()))
    assert [row["weights"] for row in rows] == ["constant:0.2", "random"]
    assert float(rows[0]["margin_mean"]) == pytest.approx(document["outcome"]["margin"])
