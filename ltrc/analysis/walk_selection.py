"""The `walks` method: seeds for either objective, with their certificate."""

import math
from dataclasses import replace

from ltrc.analysis.certificates.gains import certificate, certifying_count, margin_bounds, score_bounds
from ltrc.analysis.certificates.streaming import streamed_walks
from ltrc.analysis.engine import Engine, Voters
from ltrc.analysis.racing import race
from ltrc.analysis.request import Request
from ltrc.analysis.results import Certificate
from ltrc.analysis.walks.margin_greedy import margin_greedy
from ltrc.analysis.walks.sampler import Sampler
from ltrc.analysis.walks.score_greedy import score_greedy

_LOOSE_EPSILON = 0.05


def _is_settled(sampler: Sampler, request: Request) -> bool:
    """Whether nothing can be gained, so that there is nothing to sample."""
    no_choice = request.free == 0 or not request.eligible(sampler.engine).any()
    return sampler.potential == 0 or (no_choice and not len(request.pinned))


def _best_mov(engine: Engine, request: Request, contenders: list[Voters]) -> Voters:
    if len(contenders) == 1:
        return contenders[0]
    engine.reporter.start("Judging contenders")
    judge, unit = engine.part("judge"), engine.trades.span
    return race(judge, contenders, lambda series: series.movs, unit, request.epsilon, request.effort)[0]


def seeds_by_walks(engine: Engine, request: Request) -> Voters:
    """The seeds of `certified_seeds`, without any work on bounds."""
    sampler = Sampler(engine, request.memory)
    if _is_settled(sampler, request):
        return request.pinned
    by_score = score_greedy(sampler, request)
    if request.objective == "score":
        return by_score.cover.seeds
    return _best_mov(engine, request, margin_greedy(sampler, request, by_score)[0])


def certified_seeds(engine: Engine, request: Request, tight: bool) -> tuple[Voters, Certificate]:
    """Seeds and their certificate. The seeds do not depend on `tight`."""
    sampler = Sampler(engine, request.memory)
    if _is_settled(sampler, request):
        return request.pinned, certificate(request.objective, 0.0, 0.0)
    by_score = score_greedy(sampler, request)
    seeds, core = by_score.cover.seeds, by_score.sample.needed_core(by_score.cover)
    lower, upper = sampler.potential * by_score.lower, sampler.potential * by_score.upper
    if request.objective == "score" and not (tight and lower > 0):
        return seeds, certificate("score", lower, upper)
    mixture = None
    if request.objective == "margin":
        contenders, mixture = margin_greedy(sampler, request, by_score)
        seeds = _best_mov(engine, request, contenders)
        engine.reporter.update(seeds=engine.labels(seeds), gains=())
    if not tight:
        request = replace(request, epsilon=max(request.epsilon, _LOOSE_EPSILON))
    count, streamed = certifying_count(sampler, by_score, request), streamed_walks(sampler, by_score, request)
    del by_score  # The certificate's sample needs its memory.

    engine.reporter.start("Certifying")
    if request.objective == "margin":
        tolerance = request.epsilon if tight else math.inf
        lower, upper = margin_bounds(sampler, request, seeds, count, mixture, tolerance)
    else:
        tight_lower, tight_upper = score_bounds(sampler, request, seeds, count, core, streamed)
        lower, upper = max(lower, tight_lower), min(upper, tight_upper)
    return seeds, certificate(request.objective, lower, upper)
