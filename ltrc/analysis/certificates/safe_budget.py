"""The largest budget that provably cannot flip the expected lead. docs/certificates.md has the argument."""

from collections.abc import Callable
from dataclasses import replace

from ltrc.analysis.certificates.gains import CONFIDENCE, best_possible_lead, certifying_count
from ltrc.analysis.engine import Engine
from ltrc.analysis.request import Request
from ltrc.analysis.walks.coverage import WalkCoverage
from ltrc.analysis.walks.margin_greedy import mix_rivals
from ltrc.analysis.walks.sampler import Sampler
from ltrc.analysis.walks.score_greedy import score_greedy


def safe_budget(engine: Engine, request: Request, guess: int) -> int:
    """At most `request.budget`. `guess` is a budget near the answer, and saves time."""
    sampler = Sampler(engine, request.memory)
    gap, constructive = abs(engine.scenario.margin_before), engine.trades.direction > 0
    # No seeds gain more than `potential`, and no rival's score moves more than the target's.
    if 2 * sampler.potential * (1 + 1e-9) < gap or not sampler.potential or not request.budget:
        return request.budget
    near = replace(request.for_search(), budget=min(max(1, guess), request.budget))
    pilot = score_greedy(sampler, near)
    mixture = mix_rivals(sampler, pilot.sample, near.budget, pilot.cover)[1] if constructive else None
    count = certifying_count(sampler, pilot, request)
    del pilot  # The next sample needs its memory.

    engine.reporter.start("Bounding all campaigns")
    sample = WalkCoverage(sampler, near, count, "upper")

    def is_safe(budget: int) -> bool:
        bound = best_possible_lead(sampler, sample, budget, mixture, 1 - CONFIDENCE, request.epsilon / 4)
        return bound <= gap if constructive else bound < gap

    return last_true(is_safe, max(1, near.budget - 1), request.budget)


def last_true(holds: Callable[[int], bool], guess: int, most: int) -> int:
    """A number up to `most` that holds while the next does not, found outwards from `guess`. 0 holds."""
    low, high, step = 0, most + 1, max(1, guess // 32)
    while high - low > 1:
        probe = guess if low < guess < high else (low + high) // 2
        if holds(probe):
            low, guess = probe, probe + step
        else:
            high, guess = probe, probe - step
        step *= 2
    return low
