import pickle
import random
from collections import Counter

import networkx as nx
import numpy as np
import pytest
import scipy.sparse

from ltrc import InputError, Network, read_network
from ltrc.model.labels import Labels
from support.files import arcs_of, noticed


@pytest.mark.parametrize("seed", range(20))
def test_assembly_equals_plain_python(seed):
    rng = random.Random(seed)
    rows = [
        (rng.randrange(8), rng.randrange(8), rng.randrange(1, 9) / 16) for _ in range(rng.randrange(1, 40))
    ]
    directed, reverse = rng.random() < 0.5, rng.random() < 0.5
    listed = Counter()
    for u, v, weight in rows:
        if u != v:
            listed[(v, u) if reverse else (u, v)] += weight
    if not directed:
        listed |= Counter({(v, u): weight for (u, v), weight in listed.items()})
    sums = Counter()
    for (_, v), weight in listed.items():
        sums[v] += weight
    network = Network.from_edges(rows, directed=directed, reverse=reverse)
    assert arcs_of(network) == {(u, v): weight / max(1, sums[v]) for (u, v), weight in listed.items()}


def test_notices_count_what_was_changed():
    network = Network.from_edges([(1, 1), (1, 2), (1, 2), (2, 1), (2, 3)], directed=False)
    assert network.arcs == 4
    assert all(noticed(network, words) for words in ("1 self-loop", "1 repeated arc", "1 undirected link"))


def test_weight_schemes():
    rows = [(1, 3, 3), (2, 3, 1), (1, 2, 0.25)]
    assert arcs_of(Network.from_edges(rows)) == {(1, 3): 0.75, (2, 3): 0.25, (1, 2): 0.25}
    assert noticed(Network.from_edges(rows), "Normalised")
    assert arcs_of(Network.from_edges(rows, "in-degree")) == {(1, 3): 0.5, (2, 3): 0.5, (1, 2): 1}
    with pytest.raises(InputError, match="into voter 3 sum to 4"):
        Network.from_edges(rows, "file")


def test_rounding_is_accepted_quietly():
    network = Network.from_edges([(source, 0, 0.166667) for source in range(1, 7)], "file")
    assert network.notices == () and network.weights.sum() == pytest.approx(1, abs=1e-12)


def test_random_weights_leave_a_share_to_no_one():
    rows = [(source, voter) for voter in range(3, 3000) for source in range(3)]
    first, again, other = (Network.from_edges(rows, "random", rng).weights for rng in (1, 1, 2))
    assert np.array_equal(first, again) and not np.array_equal(first, other)
    sums = first.reshape(-1, 3).sum(axis=1)
    assert sums.max() < 1 and sums.mean() == pytest.approx(3 / 4, abs=0.015)


@pytest.mark.parametrize(
    ("kind", "expected"),
    [
        (nx.DiGraph, {((0, 1), "b"): 0.5}),
        (nx.Graph, {((0, 1), "b"): 0.5, ("b", (0, 1)): 0.5}),
        (nx.MultiDiGraph, {((0, 1), "b"): 0.75}),
        (nx.MultiGraph, {((0, 1), "b"): 0.75, ("b", (0, 1)): 0.75}),
    ],
)
def test_every_networkx_class(kind, expected):
    graph = kind()
    graph.add_weighted_edges_from([((0, 1), "b", 0.25), ((0, 1), "b", 0.5)])
    graph.add_node(np.int64(7), party="A")
    network = Network.from_networkx(graph)
    assert (arcs_of(network), network.labels) == (expected, ((0, 1), "b", 7))
    assert network.attributes == {"party": (None, None, "A")}


@pytest.mark.parametrize(
    "form", [scipy.sparse.csr_array, scipy.sparse.coo_matrix, scipy.sparse.lil_array, np.array]
)
def test_matrices(form):
    network = Network.from_scipy(form(np.array([[0, 0.5, 0], [0, 0, 0], [0, 0, 0]])), labels="abc")
    assert (arcs_of(network), network.voters) == ({("a", "b"): 0.5}, 3)


def test_edge_arrays():
    expected = {(10**15, 3): 0.5, (3, -1): 0.25}
    assert arcs_of(Network.from_edges(np.array(list(expected)), [0.5, 0.25])) == expected
    assert arcs_of(Network.from_edges(np.array([[10**15, 3, 0.5], [3, -1, 0.25]]))) == expected


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Network.from_edges([]), "no voters"),
        (lambda: Network.from_networkx(nx.Graph()), "no voters"),
        (lambda: Network.from_networkx([(1, 2)]), "expected a networkx graph"),
        *((lambda w=w: Network.from_edges([(1, 2, w)]), "weight") for w in (-1, np.nan, np.inf, "x", None)),
        (lambda: Network.from_networkx(nx.Graph([(1, 2, {"weight": np.nan})])), "weight nan"),
        (lambda: Network.from_edges([(1, 2), (1, 2, 3)]), "each edge must be"),
        (lambda: Network.from_edges(np.array([[1.5, 2]])), "whole numbers"),
        (lambda: Network.from_edges([(1, 2)], "equal"), "weights must be one of"),
        (lambda: Network.from_edges([(1, 2)], labels=[1]), "not a voter"),
        (lambda: Network.from_scipy(np.ones((2, 3))), "square"),
        (lambda: Network("ab", [0, 0, 1], [5]), "sources must be other voters"),
        (lambda: Network("ab", [0, 9, 1], [1]), "starts must rise"),
        (lambda: Network("ab", [0, 0, 1], [0], [1.5]), "at most 1"),
        (lambda: Network("aa", [0, 0, 0], []), "two voters have the label"),
    ],
)
def test_bad_networks(make, message):
    with pytest.raises(InputError, match=message):
        make()


def test_networks_are_frozen_and_can_be_pickled():
    network = Network.from_edges([("a", "b", 0.5)])
    copy = pickle.loads(pickle.dumps(network))
    assert arcs_of(copy) == arcs_of(network)
    assert not any(array.flags.writeable for array in (copy.starts, copy.sources, copy.weights))


def test_labels_are_found_across_types_but_never_across_spellings():
    labels, places = Labels.of_text(["b", "10", "007", "7", "b"])
    assert (labels, places.tolist()) == (("7", "10", "b", "007"), [2, 1, 3, 0, 2])
    assert labels.find([7, np.int64(10), "007", "07", " 7", "1_0", [1]]).tolist() == [0, 1, 3, -1, -1, -1, -1]
    assert Labels(numbers=[7, 10]).find(["07", "1_0", "7"]).tolist() == [-1, -1, 0]
    assert Labels([3, "3"]).positions(["3", 3]).tolist() == [1, 0]


@pytest.mark.parametrize("scale", [1, 3, 10**12, -1])
def test_an_array_of_edges_equals_its_rows_however_far_apart_the_labels(scale):
    edges = scale * np.random.default_rng(0).integers(2, 60, (80, 2))
    network = Network.from_edges(edges)
    labels = list(network.labels)
    arcs = {
        (labels[u], labels[v])
        for v in range(network.voters)
        for u in network.sources[slice(*network.starts[v : v + 2])]
    }
    assert labels == sorted(set(edges.flat))
    assert arcs == {(u, v) for u, v in edges.tolist() if u != v}


@pytest.mark.parametrize("threads", [1, 5])
def test_repeats_and_loops_are_merged_across_many_blocks_of_rows(tmp_path, threads):
    chance = np.random.default_rng(0)
    targets = chance.integers(20_000, size=90_000)
    rows = np.column_stack([(targets + chance.integers(4, size=len(targets))) % 20_000, targets]).tolist()
    (path := tmp_path / "links.txt").write_text("".join(f"{u} {v} 0.03125\n" for u, v in rows))
    network = read_network(path, weights="file", threads=threads)
    labels, owners = list(map(int, network.labels)), np.repeat(range(network.voters), np.diff(network.starts))
    found = {
        (labels[u], labels[v]): 32 * w
        for u, v, w in zip(network.sources, owners, network.weights, strict=True)
    }
    assert found == Counter((u, v) for u, v in rows if u != v)
    assert f"Dropped {sum(u == v for u, v in rows):,} self-loops." in network.notices
