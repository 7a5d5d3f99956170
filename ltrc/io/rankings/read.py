"""Reads the voters' rankings from a table or a PrefLib file."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ltrc.cores import thread_count
from ltrc.errors import InputError, whole_number
from ltrc.io.files.source import FileName, Source, open_source
from ltrc.io.matching import match_voters
from ltrc.io.rankings.preflib import is_preflib, read_preflib
from ltrc.io.rankings.table import RankingTable, read_ranking_table
from ltrc.kernels.streams import stream_key, uniforms
from ltrc.kernels.team import Team
from ltrc.model.labels import Labels
from ltrc.model.network import Network
from ltrc.model.profile import Profile, check_network, check_size, enrol
from ltrc.progress import CancelEvent, ProgressCallback, Reporter
from ltrc.text import counted, quoted


def read_rankings(
    path: FileName,
    network: Network,
    *,
    rng: int = 0,
    non_voters: bool = False,
    encoding: str | None = None,
    threads: int | None = None,
    progress: ProgressCallback | None = None,
    cancel: CancelEvent | None = None,
) -> Profile:
    """Read a table with a row per voter, or PrefLib's anonymous ballots, which `rng` deals to the voters.

    Ties are broken at random, and unranked candidates come last in random order. A node without a ranking
    is an error, unless `non_voters` lets it pass influence on without voting.

    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "ballots.csv")
    ...     _ = path.write_text("voter,ranking\\nann,B>A\\nbo,A>B\\n")
    ...     read_rankings(path, Network.from_edges([("ann", "bo")]))
    Profile(voters=2, candidates=('A', 'B'))
    """
    check_network(network)
    rng = whole_number("rng", rng)
    reporter = Reporter(progress, cancel)
    team = Team(thread_count(threads), reporter.check)
    with open_source(path, "rankings", encoding, reporter) as source:
        if is_preflib(source):
            ballots, counts = read_preflib(source)
            labels, held = network.labels, _deal(counts, network.voters, rng, source.notices)
        else:
            table = read_ranking_table(source)
            ballots, (labels, held) = table.ballots, _seat(source, table, network, non_voters)
    check_size(len(labels), len(ballots.candidates))
    rankings = ballots.rankings(held, rng, team, source.notices)
    return Profile(labels, ballots.candidates, rankings, held >= 0, source.notices, ballots.marks(held))


def _deal(counts: Sequence[int], voters: int, rng: int, notices: list[str]) -> NDArray[np.int32]:
    """A ballot for each voter. Systematic sampling keeps each ballot's share to within one voter."""
    total = sum(counts)
    offset = int(uniforms(stream_key(rng, "sample"), 1)[0] * total)
    copies, taken, cast = [], 0, 0
    for count in counts:
        cast += count
        copies.append((cast * voters + offset) // total - taken)
        taken += copies[-1]
    dealt = f"{counted(total, 'anonymous ballot')}"
    notices.append(
        f"Dealt the {dealt} to the voters at random (`rng`)."
        if total == voters
        else f"The file has {dealt} for {counted(voters, 'voter')}, "
        "so a proportional sample was dealt at random (`rng`)."
    )
    order = np.argsort(uniforms(stream_key(rng, "deal"), voters), kind="stable")
    return np.repeat(np.arange(len(counts), dtype=np.int32), copies)[order]


def _seat(
    source: Source, table: RankingTable, network: Network, non_voters: bool
) -> tuple[Labels, NDArray[np.int32]]:
    """All labels, and each one's ballot or -1."""
    places = match_voters(network.labels, table.voters, source.notices)
    if (places < 0).any() or np.bincount(places).max() > 1:
        first_lines: dict[int | str, int] = {}
        for voter, place, line in zip(table.voters, places.tolist(), table.lines.tolist(), strict=True):
            first = first_lines.setdefault(voter if place < 0 else place, line)
            if first != line:
                raise source.error(
                    line, f"voter {quoted(voter)} already has a ranking, in line {first}. Keep one."
                )
    try:
        labels, places, _, notices = enrol(network, table.voters, non_voters, places)
    except InputError as error:
        raise source.error(None, str(error), error.option) from None
    source.notices += notices
    held = np.full(len(labels), -1, np.int32)
    held[places] = table.held
    return labels, held
