"""Simulates the election after a campaign from given seeds."""

from collections.abc import Hashable, Iterable

from ltrc.analysis.engine import Engine
from ltrc.analysis.results import Outcome
from ltrc.analysis.series import RunSeries, checked_runs
from ltrc.model.scenario import Scenario
from ltrc.progress import CancelEvent, ProgressCallback
from ltrc.result import answers


@answers("simulate")
def simulate(
    scenario: Scenario,
    seeds: Iterable[Hashable],
    *,
    monitored: Iterable[Hashable] = (),
    by: str | None = None,
    runs: int | None = None,
    rng: int = 0,
    threads: int | None = None,
    progress: ProgressCallback | None = None,
    cancel: CancelEvent | None = None,
) -> Outcome:
    """Spread influence from `seeds`, move the target in the rankings and count the votes, `runs` times.

    The default is 10,000 runs, fewer on a large network once the error is small. `monitored` voters never
    turn active and never move. A seed that is named twice counts once. `by` names a node attribute, by
    which the outcome's `groups` break it down.

    >>> import ltrc, networkx
    >>> network = ltrc.Network.from_networkx(networkx.DiGraph([("ann", "bo"), ("bo", "cy")]))
    >>> profile = ltrc.Profile.from_rankings(network, {"ann": ["A", "B"], "bo": ["B", "A"], "cy": ["B", "A"]})
    >>> outcome = ltrc.simulate(ltrc.Scenario(network, profile, target="A"), ["ann"])
    >>> outcome.margin_before, outcome.margin, outcome.moved["cy"]
    (-1.0, 3.0, 1.0)
    """
    engine = Engine.start(scenario, monitored, rng, threads, progress, cancel, by)
    runs = checked_runs(runs)
    positions = engine.find(seeds, "seeds", "seed")
    engine.refuse_overlap(positions, engine.monitored, "seeds", "a seed and monitored")
    return RunSeries(engine, positions).finish(runs).outcome()
