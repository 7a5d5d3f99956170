"""Data frames, and what else people pass from pandas, Polars, NumPy and networkx."""

import csv
import io
import pickle
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest

import ltrc
from ltrc import InputError, Network, Profile
from support.files import BALLOTS, SURVEY, arcs_of, ballots_of

CASES = Path(__file__).parents[1] / "samples/input"
ROWS = list(csv.DictReader((CASES / "expected.csv").read_text().splitlines()))
MANGLED_BY_LIBRARIES = (
    "excel-rounded-long-ids.csv",
    "pandas-index-without-header.csv",
    "nodexl-edges-sheet.csv",
)
TABLES = [row for row in ROWS if row["file"].endswith(".csv") and row["file"] not in MANGLED_BY_LIBRARIES]
BIG = 1234567890123456789


def outcome(read):
    try:
        made = read()
    except InputError as error:
        return type(error)
    return (list(made.labels), arcs_of(made)) if isinstance(made, Network) else ballots_of(made)


@pytest.mark.parametrize("row", TABLES, ids=lambda row: row["file"])
@pytest.mark.parametrize("library", [pd, pl], ids=["pandas", "polars"])
def test_a_frame_gives_what_its_csv_gives(write, library, row):
    frame = library.read_csv(CASES / row["file"])
    path = write(frame.to_csv(index=False) if library is pd else frame.write_csv())
    if row["network"]:
        network = ltrc.read_network(CASES / row["network"] if "." in row["network"] else "karate")
        assert outcome(lambda: Profile.from_frame(network, frame)) == outcome(
            lambda: ltrc.read_rankings(CASES / row["file"], network)
        )
    elif "missing" not in row["file"]:
        assert outcome(lambda: Network.from_frame(frame)) == outcome(
            lambda: ltrc.read_network(CASES / row["file"])
        )
    else:  # The library has changed these cells, so the same table is the one that it writes.
        assert outcome(lambda: Network.from_frame(frame)) == outcome(lambda: ltrc.read_network(path))


def test_an_index_counts_where_it_names_voters(people):
    ballots = pd.read_csv(io.StringIO(SURVEY), index_col=0)
    for frame in (ballots, ballots.rename_axis(None), ballots.reset_index().iloc[::-1]):
        assert ballots_of(Profile.from_frame(people, frame)) == BALLOTS
    assert ballots_of(Profile.from_rankings(people, ballots)) == BALLOTS
    edges = pd.DataFrame({"a": [9, 1, 2], "b": [9, 2, 3], "weight": np.float32([1, 0.1, 1])}).iloc[1:]
    nodes = pd.DataFrame({"party": ["X", None, "Y"]}, index=[3, 2, 1])
    network = Network.from_frame(edges, nodes)
    assert (arcs_of(network), network.attributes["party"]) == (
        {("1", "2"): 0.1, ("2", "3"): 1},
        ("Y", None, "X"),
    )
    assert ballots_of(Profile.from_attribute(network, "party", non_voters=True)) == {"1": "YX", "3": "XY"}
    assert pickle.loads(pickle.dumps(network))._reading == network._reading


@pytest.mark.parametrize("make", [pd.DataFrame, pl.DataFrame, pl.LazyFrame])
def test_frames_of_edges_keep_direction_and_digits(make):
    frame = make({"weight": [0.5, 0.25], "target": [BIG, BIG + 1], "source": [BIG + 1, 3]})
    assert arcs_of(Network.from_edges(frame)) == {(BIG + 1, BIG): 0.5, (3, BIG + 1): 0.25}
    assert arcs_of(Network.from_frame(frame)) == {(str(BIG + 1), str(BIG)): 0.5, ("3", str(BIG + 1)): 0.25}
    for targets in (["b", None], [2, None]):
        with pytest.raises(InputError, match="edge 1 has no target"):
            Network.from_edges(make({"source": [targets[0]] * 2, "target": targets}))
        with pytest.raises(InputError, match="the frame, row 1: expected a source and a target"):
            Network.from_frame(make({"source": [targets[0]] * 2, "target": targets}))


def test_a_frame_as_matrix_is_aligned_by_label():
    frame = pd.DataFrame([[0.5, 0, 0], [0, 0, 0.25], [0, 0, 0]], index=list("abc"), columns=list("bac"))
    expected = {("a", "b"): 0.5, ("b", "c"): 0.25}
    for one in (frame, pl.DataFrame(frame.reset_index().to_dict("list"))):
        assert arcs_of(Network.from_scipy(one)) == arcs_of(Network.from_frame(one)) == expected
    assert arcs_of(Network.from_scipy(pd.DataFrame([[0.5, 0], [0, 0]], columns=[1, 0]))) == {(0, 1): 0.5}
    assert arcs_of(Network.from_scipy([[0, 1], [0, 0]], labels={"b": 1, "a": 0})) == {("a", "b"): 1}
    with pytest.raises(InputError, match="name different voters"):
        Network.from_scipy(frame.rename(columns={"a": "x"}))


def test_other_holders_of_edges():
    expected = {("a", "b"): 0.5, ("c", "b"): 0.25}
    rows = [(*edge, weight) for edge, weight in expected.items()]
    graph, frame = nx.MultiDiGraph(), pd.DataFrame(rows, columns=["source", "target", "weight"]).iloc[:, ::-1]
    graph.add_weighted_edges_from(rows)
    for edges in (
        expected,
        pd.Series(expected),
        {"a": {"b": 0.5}, "c": {"b": 0.25}},
        nx.to_dict_of_dicts(nx.DiGraph(graph)),
        graph.edges(data=True),
        graph.edges(data="weight", keys=True),
        frame.to_dict("records"),
        frame.itertuples(),
        frame.to_records(index=False),
    ):
        assert arcs_of(Network.from_edges(edges)) == expected
    for edges in (graph.edges, {"a": ["b"], "c": ["b"]}, pd.Series(list(expected)), set(expected)):
        assert arcs_of(Network.from_edges(edges)) == dict.fromkeys(expected, 0.5)


@pytest.mark.parametrize(
    ("edges", "message"),
    [
        (nx.grid_2d_graph(2, 2), "from_networkx"),
        (np.zeros((2, 5), int), "transpose"),
        (np.array([[BIG, 1, 0.5]]), "lost digits"),
        ([("a", float("nan"))], "has no target"),
        (np.ma.masked_equal([[1, 2], [2, 9]], 9), "masked"),
        (pd.DataFrame(np.eye(4)), "from_frame"),
    ],
)
def test_what_holds_no_edges(edges, message):
    with pytest.raises(InputError, match=message):
        Network.from_edges(edges)


@pytest.mark.parametrize(
    "ballot",
    [
        ["B", "A"],
        {"A": 2, "B": 1},
        pd.Series({"A": 2, "B": 1, "C": np.nan}),
        {2: "A", 1: "B"},
        "B>A",
        ("B", "A", None),
    ],
)
def test_short_ballots_and_ranks(ballot):
    profile = Profile.from_rankings(Network.from_edges([(1, 2)]), {1: ballot, 2: "CAB"})
    assert (ballots_of(profile), profile.marked.tolist()) == ({1: "BAC", 2: "CAB"}, [2, 3])


@pytest.mark.parametrize("ballot", [{"A", "B"}, {"A": 9, "B": 5}, {"A": 0.2, "B": 0.8}, "Elm", 3])
def test_what_is_no_ballot(ballot):
    with pytest.raises(InputError, match="voter 1"):
        Profile.from_rankings(Network.from_edges([(1, 2)]), {1: ballot, 2: "AB"})


def test_boolean_masks_select_the_voters_they_mark():
    labels = Network.from_edges([(0, 1), (2, 3)], labels=[3, 0, 1, 2]).labels
    flags = [True, False, False, True]
    for mask in (
        flags,
        np.array(flags),
        pl.Series(flags),
        pd.Series([False, False, True, True]),
        {3: True, 0: False, 2: True},
    ):
        assert set(labels.take(labels.positions(mask))) == {3, 2}
    for mask in ([True, False], pd.Series(flags, index=list("abcd")), [True, 2], pd.DataFrame({0: [1]})):
        with pytest.raises(InputError, match=r"mask|frame"):
            labels.positions(mask)
