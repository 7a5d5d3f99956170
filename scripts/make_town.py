"""Writes data/town.txt, the bundled synthetic network. Run it from the project's root.

Voters live in districts of unequal size and name a few others who sway them, mostly from their own
district. Prominent voters are named far more often, which makes hubs.
"""

from pathlib import Path

import numpy as np

from ltrc.io.networks.catalogue import TOWN_WARDS as DISTRICTS
from ltrc.kernels.streams import stream_key, uniforms

LOCAL_SHARE = 0.9
MOST_SOURCES = 9
HEADER = """\
% asym posweighted
% town: a synthetic network, made by scripts/make_town.py. It describes no real people.
% A line "u v w" means that u sways v with weight w.
"""


def town_text() -> str:
    voters = sum(DISTRICTS)
    homes = np.repeat(np.arange(len(DISTRICTS)), DISTRICTS)
    standing = np.argsort(uniforms(stream_key(0, "town"), voters), kind="stable")
    prominence = 100_000 // (standing + 25) + 20
    everyone = np.cumsum(prominence)
    neighbours = [np.cumsum(prominence * (homes == district)) for district in range(len(DISTRICTS))]
    arcs = []
    for voter in range(voters):
        numbers = iter(uniforms(stream_key(0, "town", voter), 1000).tolist())
        wanted = 2 + int(next(numbers) * (MOST_SOURCES - 1))
        openness = 0.5 + 0.4 * next(numbers)
        strengths: dict[int, float] = {}
        while len(strengths) < wanted:
            pool = neighbours[homes[voter]] if next(numbers) < LOCAL_SHARE else everyone
            source = int(np.searchsorted(pool, next(numbers) * pool[-1], "right"))
            if source != voter:
                strengths[source] = 1 + int(4 * next(numbers))
        total = sum(strengths.values())
        arcs += [(source, voter, openness * strength / total) for source, strength in strengths.items()]
    return HEADER + "".join(f"{u + 1} {v + 1} {weight:.3f}\n" for u, v, weight in sorted(arcs))


if __name__ == "__main__":
    Path("data/town.txt").write_text(town_text(), newline="\n")
