"""An upper bound from more walks than memory holds: no seeds gain more together than they do alone."""

import numpy as np

from ltrc.analysis.confidence import upper_mean
from ltrc.analysis.ordering import largest
from ltrc.analysis.request import Request
from ltrc.analysis.walks.coverage import visits_in
from ltrc.analysis.walks.sampler import Sampler
from ltrc.analysis.walks.score_greedy import ScoreGreedy

_VISITS = 1200  # For each seed. The luckiest of a million voters then has an eighth more than its due.
_MOST_STEPS = 1_500_000_000
_OVERFITTED = 1.15
_BATCHES_IN_MEMORY = 8


def streamed_walks(sampler: Sampler, pilot: ScoreGreedy, request: Request) -> int:
    """How many are worth drawing: none, unless the pilot's seeds owe much to luck and memory is full."""
    count = pilot.sample.count
    if (
        pilot.is_hopeless
        or count < sampler.affordable() / 2
        or pilot.cover.total < _OVERFITTED * pilot.share * count
    ):
        return 0
    # Like the sample in memory, the effort follows `memory`.
    most = min(_MOST_STEPS / sampler.length, 32 * sampler.affordable())
    wanted = int(min(_VISITS * request.budget / pilot.share, most))
    return wanted if wanted > 2 * count else 0


def best_by_singles(sampler: Sampler, request: Request, count: int, risk: float) -> float:
    """Counts each voter's visits, a batch of walks at a time."""
    engine = sampler.engine
    batch = max(1, sampler.affordable() // _BATCHES_IN_MEMORY)
    visits, unfinished, batches = np.zeros(engine.scenario.network.voters, np.int64), 0, -(-count // batch)
    for number in range(batches):
        engine.reporter.start(f"Certifying, batch {number + 1} of {batches}")
        sample = sampler.sample(batch, "singles", number)
        if sample.count < batch:  # Which walks fit depends on the walks, so this would be no fair sample.
            return sampler.potential
        visits += visits_in(sample, engine.team())
        unfinished += sample.unfinished
    others = visits[request.eligible(engine)]
    total = int(visits[request.pinned].sum() + others[largest(others, request.free)].sum())
    return sampler.potential * upper_mean(total + unfinished, batch * batches, risk)
