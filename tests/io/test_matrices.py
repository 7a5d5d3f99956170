"""Matrices whose labels, if they have any, are numbers like their entries."""

import numpy as np
import pandas as pd
import pytest

import ltrc
from support.files import arcs_of

WRITERS = {
    "savetxt": lambda path, matrix: np.savetxt(path, matrix),
    "short": lambda path, matrix: np.savetxt(path, matrix, fmt="%g", delimiter=","),
    "frame": lambda path, matrix: pd.DataFrame(matrix).to_csv(path),
    "no index": lambda path, matrix: pd.DataFrame(matrix).to_csv(path, index=False),
    "no header": lambda path, matrix: pd.DataFrame(matrix).to_csv(path, header=False),
}


def links(matrix, first=0):
    return {(str(u + first), str(v + first)) for u, v in np.argwhere(matrix).tolist() if u != v}


def symmetric(size, values):
    upper = np.triu(np.random.default_rng(size).choice(values, (size, size)), 1)
    return upper + upper.T


@pytest.mark.parametrize("writer", WRITERS)
@pytest.mark.parametrize("values", [[0, 1], range(1, 9000), np.arange(1, 999) / 1000], ids=["01", "n", "p"])
@pytest.mark.parametrize("size", [4, 7, 210])
def test_a_symmetric_matrix_keeps_its_first_voter(tmp_path, writer, values, size):
    matrix = symmetric(size, values)
    WRITERS[writer](path := tmp_path / "matrix.txt", matrix)
    network = ltrc.read_network(path)
    assert network.voters == size and set(arcs_of(network)) == links(matrix)


@pytest.mark.parametrize("writer", WRITERS)
def test_a_filled_diagonal(tmp_path, writer):
    matrix = symmetric(7, np.arange(1, 999) / 1000) + np.eye(7)
    WRITERS[writer](path := tmp_path / "matrix.txt", matrix)
    assert set(arcs_of(ltrc.read_network(path))) == links(matrix)


@pytest.mark.parametrize("first", [1, 101])
def test_numbers_around_a_symmetric_matrix_are_labels(write, first):
    matrix, labels = symmetric(6, [0, 1]), np.arange(first, first + 6)
    rows = [[0, *labels], *np.column_stack([labels, matrix])]
    network = ltrc.read_network(write("".join(",".join(map(str, row)) + "\n" for row in rows)))
    assert set(arcs_of(network)) == links(matrix, first)
