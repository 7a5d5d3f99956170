"""Proposes monitors against a campaign for seats."""

import numpy as np

from ltrc.analysis.engine import NOBODY, Engine, Voters
from ltrc.analysis.request import Request
from ltrc.analysis.seats.choice import campaign_seeds

_ROUNDS = 8


def spoilers(engine: Engine, request: Request, count: int) -> Voters:
    """Watches the best seed in each district that the campaign goes for, lets it plan anew, and so on.

    A seat that takes several seeds is lost with any one of them, which no sum over walks shows.
    """
    monitors, batch = NOBODY, -(-count // _ROUNDS)
    while len(monitors) < count and len(seeds := campaign_seeds(engine.part(monitored=monitors), request)):
        firsts = np.sort(np.unique(engine.count.homes[seeds], return_index=True)[1])
        seeds = np.concatenate([seeds[firsts], np.delete(seeds, firsts)])
        monitors = np.concatenate([monitors, seeds[: min(batch, count - len(monitors))]])
    return monitors
