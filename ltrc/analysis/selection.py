"""Chooses the seeds of a campaign, and simulates its outcome."""

from collections.abc import Hashable, Iterable
from typing import Any

from ltrc.analysis.baselines import baseline
from ltrc.analysis.engine import Engine, Voters
from ltrc.analysis.forward_greedy import forward_greedy
from ltrc.analysis.request import Request
from ltrc.analysis.results import Certificate, Selection
from ltrc.analysis.seats.choice import campaign_seeds
from ltrc.analysis.series import RunSeries, checked_runs
from ltrc.analysis.walk_selection import certified_seeds
from ltrc.errors import InputError, one_of
from ltrc.model.choices import DEFAULT_EPSILON, DEFAULT_MEMORY, METHODS, default_objective
from ltrc.model.scenario import Scenario
from ltrc.progress import CancelEvent, ProgressCallback
from ltrc.result import answers
from ltrc.text import counted


@answers("select")
def select_seeds(
    scenario: Scenario,
    budget: int,
    *,
    method: str = "walks",
    objective: str | None = None,
    epsilon: float = DEFAULT_EPSILON,
    certify: bool = True,
    pinned: Iterable[Hashable] = (),
    excluded: Iterable[Hashable] = (),
    monitored: Iterable[Hashable] = (),
    by: str | None = None,
    runs: int | None = None,
    memory: int = DEFAULT_MEMORY,
    rng: int = 0,
    threads: int | None = None,
    progress: ProgressCallback | None = None,
    cancel: CancelEvent | None = None,
) -> Selection:
    """Find at most `budget` seeds that most help or hurt the target.

    `objective` is the target's expected "score", its "margin" over the strongest rival, or its "seats". The
    default is the score where the highest score takes the only seat, and else the seats. `epsilon` is the
    relative sampling error allowed. `certify=False` gives the same seeds sooner, with a looser certificate.
    `pinned` voters come first and count towards the budget. `memory` limits the walks, in megabytes.
    The outcome is that of `simulate` with the same `runs` and `rng`; those runs play no part in the choice.

    >>> import ltrc, networkx
    >>> network = ltrc.Network.from_networkx(networkx.DiGraph([("ann", "bo"), ("bo", "cy")]))
    >>> profile = ltrc.Profile.from_rankings(network, {"ann": ["A", "B"], "bo": ["B", "A"], "cy": ["B", "A"]})
    >>> selection = ltrc.select_seeds(ltrc.Scenario(network, profile, target="A"), budget=1)
    >>> selection.seeds, selection.outcome.win_probability
    (('ann',), 1.0)
    """
    engine = Engine.start(scenario, monitored, rng, threads, progress, cancel, by)
    request = checked_request(engine, budget, method, objective, epsilon, memory, pinned, excluded, runs)
    seeds, certificate = choose_seeds(engine, request, method, certify)
    note_shortfall(engine, request, seeds, budget)
    return simulate_selection(engine, seeds, request.objective, certificate, checked_runs(runs))


def prepare(
    scenario: Scenario,
    *,
    monitored: Iterable[Hashable],
    rng: int,
    certify: bool,
    threads: int | None,
    cancel: CancelEvent | None = None,
    by: str | None = None,
    **settings: Any,
) -> tuple[Engine, Request]:
    """Check the keywords of `select_seeds`, for a caller that goes on in its own way."""
    engine = Engine.start(scenario, monitored, rng, threads, None, cancel, by)
    return engine, checked_request(engine, **settings)


def checked_request(
    engine: Engine,
    budget: int,
    method: str,
    objective: str | None,
    epsilon: float,
    memory: int,
    pinned: Iterable[Hashable],
    excluded: Iterable[Hashable],
    runs: int | None,
) -> Request:
    if objective is None:
        objective = default_objective(method, not engine.count.is_plain)
    request = Request.checked(engine, budget, objective, epsilon, memory, pinned, excluded)
    checked_runs(runs)
    if one_of("method", method, METHODS) == "celf" and objective != "score":
        raise InputError(
            f"`method='celf'` maximises the score only. Use `method='walks'` for the {objective}.",
            "objective",
        )
    check_method(engine, method)
    return request


def check_method(engine: Engine, method: str) -> None:
    if method == "celf" and engine.has_worlds:
        raise InputError("celf needs known ballots. With a poll or `worlds`, use `method='walks'`.", "method")


def choose_seeds(
    engine: Engine, request: Request, method: str, certify: bool
) -> tuple[Voters, Certificate | None]:
    # The bounds for the margin need each voter's rivals exactly, and those for seats do not exist.
    if method == "walks" and (
        request.objective == "seats" or (request.objective == "margin" and engine.has_worlds)
    ):
        return campaign_seeds(engine, request), None
    if method == "walks":
        return certified_seeds(engine, request, certify)
    return (forward_greedy(engine, request) if method == "celf" else baseline(engine, request, method)), None


def note_shortfall(engine: Engine, request: Request, seeds: Voters, budget: int) -> None:
    if len(seeds) < budget:
        left = request.eligible(engine).sum() > len(seeds) - len(request.pinned)
        reason = "no other voter adds anything" if left else "no other voter can be seeded"
        engine.note(f"Stopped early at {counted(len(seeds), 'seed')} of {budget:,}: {reason}.")


def simulate_selection(
    engine: Engine,
    seeds: Voters,
    objective: str,
    certificate: Certificate | None,
    runs: int | None,
    checked: bool = False,
) -> Selection:
    series = RunSeries(engine, seeds, curve=objective).finish(runs, checked=checked)
    return Selection(
        engine.labels(seeds), series.outcome(), series.steps(), certificate, tuple(engine.notices)
    )
