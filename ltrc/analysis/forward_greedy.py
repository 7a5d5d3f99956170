"""The `celf` method: the paper's greedy, on forward simulations with common random numbers."""

import numpy as np

from ltrc.analysis.engine import Engine, Voters
from ltrc.analysis.request import Request
from ltrc.kernels.celf import CelfQueue
from ltrc.kernels.marginals import Marginals

# The span of a rule in whole points. Every small span divides it, so Borda and the like are counted exactly.
_RESOLUTION = 720_720
_FIRST_BATCH = 8


def runs_for(epsilon: float) -> int:
    """1,000 at the default epsilon."""
    return max(100, round(0.1 / epsilon**2))


def marginals_for(engine: Engine, runs: int) -> Marginals:
    points = np.round(-_RESOLUTION * engine.trades.shortfalls).astype(np.int64)
    marginals = engine.process.marginals(engine.scenario.network, engine.team())
    team = engine.team(engine.reporter.advance)
    return marginals(engine.trades.ballots, points, engine.monitored, runs, engine.key("celf"), team)


def forward_greedy(engine: Engine, request: Request) -> Voters:
    if not engine.process.rolls_dice:
        engine.note(
            "Under ltr, gains shrink as seeds are added only on average, not in every run, so celf's lazy "
            "evaluation is a heuristic."
        )
    if request.free == 0:
        return request.pinned
    runs = runs_for(request.epsilon)
    marginals = marginals_for(engine, runs)
    engine.reporter.start("Trying every voter", runs)
    seeds, voters = request.pinned, np.flatnonzero(request.eligible(engine)).astype(np.int32)
    queue = CelfQueue(voters, marginals.gains(seeds, voters))
    gains = [
        float(marginals.gains(seeds[:place], seeds[place : place + 1])[0]) for place in range(len(seeds))
    ]
    batch = _FIRST_BATCH
    while len(seeds) < request.budget and len(queue):
        number = len(seeds) - len(request.pinned)
        stale: list[int] = []
        # A call repeats the seeds' own cascades, so several stale leaders share one.
        while len(queue) and queue.peek()[2] != number and len(stale) < batch:
            stale.append(queue.pop()[0])
        if stale:
            for voter, gain in zip(stale, marginals.gains(seeds, np.array(stale, np.int32)), strict=True):
                queue.push(voter, gain, number)
            batch *= 2
            continue
        voter, gain, _ = queue.pop()
        if gain == 0:
            break
        seeds, batch = np.append(seeds, np.int32(voter)), _FIRST_BATCH
        gains.append(gain)
        points = tuple(gain * engine.trades.span / (_RESOLUTION * runs) for gain in gains)
        engine.reporter.update(stage=f"Seed {len(seeds)} chosen", seeds=engine.labels(seeds), gains=points)
    return seeds
