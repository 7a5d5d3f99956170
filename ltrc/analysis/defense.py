"""Chooses the voters whose monitoring best protects an election."""

from dataclasses import replace
from types import MappingProxyType

import numpy as np

from ltrc.analysis.baselines import baseline
from ltrc.analysis.engine import NOBODY, Engine, Voters
from ltrc.analysis.request import Request
from ltrc.analysis.resilience.monitor_search import MonitorSearch
from ltrc.analysis.results import Defense, Response
from ltrc.analysis.seats.choice import campaign_seeds, merits
from ltrc.analysis.seats.monitors import spoilers
from ltrc.analysis.seats.prospects import Prospects
from ltrc.analysis.series import RunSeries, affordable_runs, checked_runs
from ltrc.analysis.walks.margin_greedy import single_rival
from ltrc.analysis.walks.sampler import Sampler
from ltrc.analysis.walks.score_greedy import Z_99, walks_needed
from ltrc.errors import whole_number
from ltrc.model.choices import DEFAULT_EPSILON, DEFAULT_MEMORY
from ltrc.model.scenario import Scenario
from ltrc.progress import CancelEvent, ProgressCallback
from ltrc.result import answers
from ltrc.text import counted

_RIVALS_TRIED = 2
_SEARCH_MEMORY = 4  # Its index takes about this many times the memory of a selection's.
_MOST_SEARCH_MEMORY = 32_000  # Its entries are numbered in 31 bits.


@answers("defend")
def defend(
    scenario: Scenario,
    budget: int,
    monitors: int,
    *,
    epsilon: float = DEFAULT_EPSILON,
    by: str | None = None,
    runs: int | None = None,
    memory: int = DEFAULT_MEMORY,
    rng: int = 0,
    threads: int | None = None,
    progress: ProgressCallback | None = None,
    cancel: CancelEvent | None = None,
) -> Defense:
    """Choose up to `monitors` voters to monitor, against a campaign that knows them and has `budget` seeds.

    The search is a heuristic. Each defence is reported against the seeds that `select_seeds` finds with
    those monitors, for the margin or else for the seats where they are counted, on samples and runs that
    played no part in the search.

    >>> import ltrc, networkx
    >>> network = ltrc.Network.from_networkx(networkx.DiGraph([("ann", "bo"), ("bo", "cy"), ("bo", "di")]))
    >>> rankings = {"ann": ["B", "A"], "bo": ["B", "A"], "cy": ["B", "A"], "di": ["B", "A"]}
    >>> scenario = ltrc.Scenario(network, ltrc.Profile.from_rankings(network, rankings), target="A")
    >>> defense = ltrc.defend(scenario, budget=1, monitors=1)
    >>> defense.monitors, defense.undefended.success_probability, defense.defended.success_probability
    (('bo',), 1.0, 0.0)
    """
    engine = Engine.start(scenario, (), rng, threads, progress, cancel, by)
    request = Request.checked(engine, budget, "margin" if engine.count.is_plain else "seats", epsilon, memory)
    count = min(whole_number("monitors", monitors), scenario.network.voters)
    runs, automatic = checked_runs(runs), runs is None
    if engine.succeeds_unaided:
        gain = "the margin" if engine.count.is_plain else "its further gains"
        engine.note(f"The campaign gets its way without any seeds, so monitors can only limit {gain}.")

    search = engine.part("defend", stage="Choosing monitors")
    defences = {name: baseline(search, Request(count), name) for name in ("degree", "pagerank", "random")}
    responses: dict[frozenset[int], Response] = {}

    def response(name: str, chosen: Voters) -> Response:
        key = frozenset(chosen.tolist())
        if key not in responses:
            part = engine.part(stage=f"Campaign against {name}", monitored=chosen)
            seeds = campaign_seeds(part, request)
            series = RunSeries(part, seeds).finish(runs, checked=automatic)
            responses[key] = Response((), part.labels(seeds), series.outcome(), float(series.successes[-1]))
        return replace(responses[key], monitors=engine.labels(chosen))

    undefended = response("no monitors", NOBODY)
    runs = undefended.outcome.runs
    own = engine.find(undefended.seeds[:count], "seeds", "seed")
    defences["seeds"] = campaign_seeds(search, replace(request, budget=count, pinned=own))
    chosen = _choose(search, request, count, list(defences.values()), undefended)
    if len(chosen) < count:
        engine.note(f"Stopped early at {counted(len(chosen), 'monitor')}: no other voter saves anything.")
    defended = response("the defence", chosen)
    baselines = {name: response(name, defence) for name, defence in defences.items()}
    return Defense(
        defended.monitors, undefended, defended, MappingProxyType(baselines), tuple(engine.notices)
    )


def _choose(
    engine: Engine, request: Request, count: int, known: list[Voters], undefended: Response
) -> Voters:
    """The baselines stay contenders, so the defence falls behind none of them but by sampling error."""
    request = request.for_search()
    judge = engine.part("judge")
    runs = affordable_runs(judge, engine.find(undefended.seeds, "seeds", "seed"))
    verdicts: dict[frozenset[int], tuple[float, float]] = {}

    def gain_against(monitors: Voters) -> tuple[float, float]:
        """In seats where they are counted, and in the margin."""
        key = frozenset(monitors.tolist())
        if key not in verdicts:
            part = judge.part(monitored=monitors)
            series = RunSeries(part, campaign_seeds(part, request)).finish(runs)
            seats = merits(part, series).mean() if request.objective == "seats" else 0
            verdicts[key] = float(seats), float(series.movs.mean())
        return verdicts[key]

    best = min(known, key=gain_against)
    memory = min(max(1, request.memory // _SEARCH_MEMORY), _MOST_SEARCH_MEMORY)
    sampler = Sampler(engine, memory)
    if not (count and sampler.potential and gain_against(best)[1]):
        return best
    # The margin moves by once or twice the score.
    share = min(1.0, gain_against(best)[1] / (1.5 * sampler.potential))
    walks = max(sampler.first_count(), walks_needed(share, request.epsilon, Z_99))
    search = MonitorSearch(sampler, walks, request.budget, count, np.concatenate(known))
    scores = list(undefended.outcome.scores.values())
    contenders = []
    for rival in sorted(engine.trades.rivals.tolist(), key=lambda rival: -scores[rival])[:_RIVALS_TRIED]:
        engine.reporter.start("Exchanging monitors")
        contenders += search.proposals(single_rival(engine, rival), known)
    if request.objective == "seats":
        del search
        contenders.append(spoilers(engine, request, count))
        prospects = Prospects(engine.part("prospects"))
        # Every district where seats can be won, and then above all those that the campaign does win in.
        moved = [district.change_probability for district in undefended.outcome.districts]
        for emphasis in (1, (0.1 + np.array(moved))[engine.count.homes]) if moved else (1,):
            if (sampler := Sampler(engine, memory, prospects.weights * emphasis)).potential:
                search = MonitorSearch(sampler, walks, request.budget, count, np.concatenate(known))
                contenders += search.proposals(None, known)
    return min([*contenders, best], key=gain_against)
