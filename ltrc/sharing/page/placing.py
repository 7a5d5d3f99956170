"""Places the nodes of a small graph so that linked ones lie close together."""

import numpy as np
from numpy.typing import NDArray

Places = NDArray[np.float64]
Links = NDArray[np.int64]


def spiral(count: int) -> Places:
    """Evenly over the unit disc, from its centre outwards."""
    turns = np.arange(count) * np.pi * (3 - np.sqrt(5))
    distances = np.sqrt((np.arange(count) + 0.5) / count)
    return np.column_stack([distances * np.cos(turns), distances * np.sin(turns)])


def settled(start: Places, links: Links, strengths: NDArray[np.float64], rounds: int, heat: float) -> Places:
    """Fruchterman and Reingold's forces, with a pull to the centre for unlinked parts. Fills the unit disc.

    networkx's own needs SciPy from 500 nodes on.
    """
    places, count = start.astype(np.float32), len(start)
    for step in np.linspace(heat, 0.005, rounds):
        x, y = places.T
        nearness = np.square(x[:, None] - x)
        nearness += np.square(y[:, None] - y)
        nearness += 1e-5
        np.reciprocal(nearness, out=nearness)
        np.fill_diagonal(nearness, 0)
        force = (places * nearness.sum(axis=1)[:, None] - nearness @ places) / count - 0.6 * places
        spans = places[links[:, 1]] - places[links[:, 0]]
        pulls = spans * (np.hypot(*spans.T) * strengths)[:, None]
        for axis in range(2):
            force[:, axis] += np.bincount(links[:, 0], pulls[:, axis], count)
            force[:, axis] -= np.bincount(links[:, 1], pulls[:, axis], count)
        places += (force * (step / np.maximum(np.hypot(*force.T), 1e-9))[:, None]).astype(np.float32)
    return _in_disc(places.astype(np.float64))


def _in_disc(places: Places) -> Places:
    """Outliers are drawn in, so that they do not squeeze the rest."""
    places = places - np.median(places, axis=0)
    distances = np.maximum(np.hypot(*places.T), 1e-9)
    usual = np.quantile(distances, 0.85)
    drawn_in = np.where(
        distances > usual, usual * (1 + 0.25 * np.tanh(4 * (distances / usual - 1))), distances
    )
    return np.asarray(places * (drawn_in / distances / drawn_in.max())[:, None])


def apart(places: Places, radii: NDArray[np.float64]) -> Places:
    """Pushes overlapping circles off each other."""
    places = places + 1e-3 * spiral(len(places))
    for _ in range(200):
        spans = places[:, None] - places
        distances = np.maximum(np.hypot(spans[..., 0], spans[..., 1]), 1e-9)
        overlaps = np.maximum(radii[:, None] + radii - distances, 0)
        np.fill_diagonal(overlaps, 0)
        if overlaps.max() < 1e-3:
            break
        places = places + (spans * (0.5 * overlaps / distances)[..., None]).sum(axis=1)
    return places
