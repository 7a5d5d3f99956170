"""The picture of the network: voter by voter, or by communities where that would be too many."""

from dataclasses import dataclass
from typing import ClassVar, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ltrc.cores import thread_count
from ltrc.kernels.team import Team
from ltrc.model.communities import find_communities
from ltrc.model.network import Network
from ltrc.reports.layout import chance
from ltrc.sharing.page.placing import Links, Places, apart, settled, spiral
from ltrc.sharing.swayed import Swayed
from ltrc.text import counted

MOST_VOTERS = 3000
_MOST_COMMUNITIES, _MOST_SPREAD = 120, 100
_MOST_LINKS, _MOST_COMMUNITY_LINKS, _ARCS_SAMPLED = 12_000, 300, 2_000_000
_SIZE, _RIM, _LONGEST_LABEL = 1000, 32, 60
_SHADE_STARTS = (1e-300, 0.01, 0.05, 0.2, 0.5)
_SHADES = ("never", "under 1%", "1–5%", "5–20%", "20–50%", "50% or more")


class Dot(NamedTuple):
    x: int
    y: int
    radius: float
    shade: int
    title: str


class Marker(NamedTuple):
    """`text` is a seed's number, or how many a community holds."""

    x: int
    y: int
    text: str
    title: str


@dataclass(frozen=True)
class Picture:
    kind: ClassVar[str] = "picture"
    shades: ClassVar[tuple[str, ...]] = _SHADES
    caption: str
    height: int
    links: str
    faint: bool
    dots: list[Dot]
    seeds: list[Marker]
    monitors: list[Marker]
    last_is_rest: bool = False


def picture(swayed: Swayed) -> Picture:
    homes = find_communities(swayed.network, Team(thread_count(None), lambda _: None))
    draw = _by_voter if swayed.network.voters <= MOST_VOTERS else _by_community
    return draw(swayed, homes)


def _links(network: Network, homes: NDArray[np.integer]) -> tuple[Links, NDArray[np.float64]]:
    """The pairs of homes that arcs join, and how many do. Of very many arcs, an even sample is counted."""
    arcs = np.arange(0, network.arcs, 1 + network.arcs // _ARCS_SAMPLED)
    one, other = homes[network.sources[arcs]], homes[np.searchsorted(network.starts, arcs, "right") - 1]
    count = np.int64(homes.max()) + 1
    codes = (np.minimum(one, other) * count + np.maximum(one, other))[one != other]
    codes, weights = np.unique(codes, return_counts=True)
    return np.column_stack(np.divmod(codes, count)), weights.astype(np.float64)


def _largest(homes: NDArray[np.int32], favoured: NDArray[np.int32]) -> tuple[NDArray[np.int64], int]:
    """Renumbered by size, with the small ones as one, which comes last. Also how many that one stands for."""
    sizes = np.bincount(homes)
    is_favoured = np.isin(np.arange(len(sizes)), homes[favoured[: _MOST_COMMUNITIES // 2]])
    ranks = np.argsort(np.lexsort((-sizes, ~is_favoured)))
    rest = len(sizes) - _MOST_COMMUNITIES
    return np.minimum(ranks, _MOST_COMMUNITIES)[homes], rest * (rest > 1)


def _place_communities(
    network: Network, homes: NDArray[np.int64]
) -> tuple[Places, NDArray[np.float64], Links]:
    """Their centres and radii, and their links, the strongest first."""
    sizes, (links, weights) = np.bincount(homes), _links(network, homes)
    strengths = weights / np.sqrt(sizes[links].prod(axis=1))
    centres = settled(
        spiral(len(sizes)), links, strengths * 2 * len(sizes) / (strengths.sum() or 1), 150, 0.15
    )
    radii = np.maximum(0.62 * np.sqrt(sizes / network.voters), 0.012)
    return apart(0.8 * centres, radii + 0.02), radii, links[np.argsort(-weights, kind="stable")]


def _on_canvas(places: Places, radii: NDArray[np.float64]) -> tuple[list[list[int]], float, int]:
    """The places in the picture's units, the scale, and the picture's height."""
    if np.ptp(places[:, 1]) > np.ptp(places[:, 0]):
        places = places[:, ::-1]
    low, high = (places - radii[:, None]).min(axis=0), (places + radii[:, None]).max(axis=0)
    scale = float(((_SIZE - 2 * _RIM, 0.8 * _SIZE) / np.maximum(high - low, 1e-9)).min())
    height = round(scale * (high - low)[1]) + 2 * _RIM
    centred = (places - (low + high) / 2) * scale + (_SIZE / 2, height / 2)
    return centred.round().astype(int).tolist(), scale, height


def _path(points: list[list[int]], links: Links) -> str:
    return "".join("M{} {}L{} {}".format(*points[one], *points[other]) for one, other in links.tolist())


def _shade(probability: float) -> int:
    return int(np.searchsorted(_SHADE_STARTS, probability, "right"))


def _by_voter(swayed: Swayed, communities: NDArray[np.int32]) -> Picture:
    network, count = swayed.network, swayed.network.voters
    homes = _largest(communities, swayed.seeds)[0]
    centres, radii, _ = _place_communities(network, homes)
    start = centres[homes] + radii[homes, None] * np.random.default_rng(0).permutation(spiral(count))
    links = _links(network, np.arange(count))[0]
    within = np.where(homes[links[:, 0]] == homes[links[:, 1]], 1, 0.15)
    places = settled(start, links, within * 6 * count / max(1, len(links)), 30 if count > 500 else 150, 0.06)
    points, _, height = _on_canvas(places, np.zeros(count))
    marked = np.concatenate([swayed.seeds, swayed.monitors])
    if 1 < len(marked) <= _MOST_SPREAD:  # The best seeds are often neighbours, whose markers would overlap.
        spread = apart(np.array(points, np.float64)[marked], np.full(len(marked), 17.0))
        for voter, point in zip(marked.tolist(), spread.round().astype(int).tolist(), strict=True):
            points[voter] = point
    radius = round(min(14, 200 / count**0.5), 1)
    titles = [
        f"{str(label)[:_LONGEST_LABEL]}: {chance(reached)}"
        for label, reached in zip(network.labels, swayed.reached.tolist(), strict=True)
    ]
    dots = [
        Dot(points[voter][0], points[voter][1], radius, _shade(swayed.reached[voter]), titles[voter])
        for voter in np.argsort(swayed.reached, kind="stable").tolist()
    ]
    seeds = [
        Marker(points[voter][0], points[voter][1], str(number) * (number < 100), titles[voter])
        for number, voter in enumerate(swayed.seeds.tolist(), 1)
    ]
    monitors = [
        Marker(points[voter][0], points[voter][1], "", titles[voter]) for voter in swayed.monitors.tolist()
    ]
    shown = links[:: 1 + len(links) // _MOST_LINKS]
    caption = "Each dot is a voter, and linked voters lie close together."
    caption += " A seed's number is its place in the list." * bool(seeds)
    caption += f" Of the {len(links):,} links, {len(shown):,} are drawn." * (len(shown) < len(links))
    caption += f" The chances are from {counted(swayed.runs, 'run')}."
    return Picture(caption, height, _path(points, shown), len(shown) > 1500, dots, seeds[::-1], monitors)


def _by_community(swayed: Swayed, communities: NDArray[np.int32]) -> Picture:
    homes, lumped = _largest(communities, swayed.seeds)
    centres, radii, links = _place_communities(swayed.network, homes)
    points, scale, height = _on_canvas(centres, radii)
    sizes = np.bincount(homes)
    means = np.bincount(homes, swayed.reached) / sizes
    titles = [
        f"{counted(size, 'voter')}: {chance(mean)}" for size, mean in zip(sizes.tolist(), means, strict=True)
    ]
    dots = [
        Dot(x, y, round(float(scale * radius), 1), _shade(mean), title)
        for (x, y), radius, mean, title in zip(points, radii, means, titles, strict=True)
    ]
    seeded, watched = (
        np.bincount(homes[voters], minlength=len(sizes)) for voters in (swayed.seeds, swayed.monitors)
    )

    def markers(counts: NDArray[np.int64], shift: int, noun: str) -> list[Marker]:
        shifts = (shift * (seeded > 0) * (watched > 0)).tolist()
        return [
            Marker(points[home][0] + shifts[home], points[home][1], str(count), counted(count, noun))
            for home, count in enumerate(counts.tolist())
            if count
        ]

    caption = (
        "The network is too large to draw voter by voter. Each circle is a community of closely linked "
        "voters. Its area shows their number, down to a least size, and its shade their mean chance. Lines "
        "are the strongest ties. A marker's number says how many the community holds."
    )
    if lumped:
        caption += f" The circle with a broken rim joins {lumped:,} small communities."
    caption += f" The chances are from {counted(swayed.runs, 'run')}."
    path = _path(points, links[:_MOST_COMMUNITY_LINKS])
    return Picture(
        caption,
        height,
        path,
        False,
        dots,
        markers(seeded, -16, "seed"),
        markers(watched, 16, "monitor"),
        bool(lumped),
    )
