"""Reads the voters' rankings from a table, or anonymous ballots from any of their formats."""

from collections.abc import Sequence
from itertools import compress

import numpy as np
from numpy.typing import NDArray

from ltrc.cores import thread_count
from ltrc.errors import Ambiguity, InputError, one_of, whole_number
from ltrc.io.files.opening import open_source
from ltrc.io.files.source import FileName, Source
from ltrc.io.matching import match_voters
from ltrc.io.rankings.abif import is_abif, read_abif
from ltrc.io.rankings.ballots import UNRANKED
from ltrc.io.rankings.blt import is_blt, read_blt
from ltrc.io.rankings.layout import find_layout
from ltrc.io.rankings.preflib import is_preflib, read_preflib
from ltrc.io.rankings.table import Cast, open_table, read_ranking_table
from ltrc.kernels.streams import stream_key, uniforms
from ltrc.kernels.team import Team
from ltrc.model.choices import RANKING_LAYOUTS
from ltrc.model.labels import Labels
from ltrc.model.listing import SHOWN_ROWS, Reading
from ltrc.model.network import Network
from ltrc.model.profile import Profile, check_network, check_size, enrol
from ltrc.progress import CancelEvent, ProgressCallback, Reporter
from ltrc.text import counted, quoted

_FORMATS = ((is_blt, read_blt), (is_preflib, read_preflib), (is_abif, read_abif))


def read_rankings(
    path: FileName,
    network: Network,
    *,
    rng: int = 0,
    non_voters: bool = False,
    encoding: str | None = None,
    sheet: str | None = None,
    ranking_columns: str | None = None,
    ranking_layout: str | None = None,
    threads: int | None = None,
    progress: ProgressCallback | None = None,
    cancel: CancelEvent | None = None,
) -> Profile:
    """Read a table with a row per voter, or anonymous ballots, which `rng` deals to the voters.

    Ties are broken at random, and unranked candidates come last in random order. A node without a ranking
    is an error, unless `non_voters` lets it pass influence on without voting. Where a file can be read
    in several ways, `sheet`, `ranking_columns` and `ranking_layout` decide.

    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "ballots.csv")
    ...     _ = path.write_text("voter,ranking\\nann,B>A\\nbo,A>B\\n")
    ...     read_rankings(path, Network.from_edges([("ann", "bo")]))
    Profile(voters=2, candidates=('A', 'B'))
    """
    reporter = Reporter(progress, cancel)
    team = Team(thread_count(threads), reporter.check)
    with open_source(path, "rankings", encoding, reporter, sheet=sheet, fits=holds_rankings) as source:
        return profile_in(source, network, rng, non_voters, ranking_columns, ranking_layout, team)


def holds_rankings(source: Source) -> bool:
    try:
        return is_blt(source) or bool(find_layout(open_table(source)))
    except Ambiguity:
        return True


def profile_in(
    source: Source,
    network: Network,
    rng: int,
    non_voters: bool,
    columns: str | None,
    layout: str | None,
    team: Team,
) -> Profile:
    check_network(network)
    rng = whole_number("rng", rng)
    cast = _without_blanks(source, _read(source, network, non_voters, columns, layout))
    ballots, copies = cast.ballots, None
    if cast.voters is None:
        copies = np.zeros(len(ballots.levels), np.int64)
        np.add.at(copies, cast.held, cast.copies)
        labels, held = network.labels, _deal(copies.tolist(), network.voters, rng, source.notices)
    else:
        labels, held = _seat(source, cast, cast.voters, network, non_voters)
    check_size(len(labels), len(ballots.candidates))
    rankings = ballots.rankings(held, rng, team, source.notices)
    rows = tuple(
        (cast.voters and cast.voters[row], int(cast.copies[row]), ballots.written(ballot))
        for row, ballot in enumerate(cast.held[:SHOWN_ROWS].tolist())
    )
    reading = Reading(source.layout, tuple(source.columns), rows)
    marks, lottery = ballots.marks(held), ballots.lottery(held, copies)
    return Profile(labels, ballots.candidates, rankings, held >= 0, source.notices, marks, reading, lottery)


def _read(
    source: Source, network: Network, non_voters: bool, columns: str | None, layout: str | None
) -> Cast:
    if layout is not None:
        one_of("ranking_layout", layout, RANKING_LAYOUTS)
    if not isinstance(columns, str | None):
        raise InputError("`ranking_columns` must be text, as in 'first,second' or '4-9'.", "ranking_columns")
    if source.head.lstrip().startswith(("{\n", '{"', "[{", "[\n", "<")) and not is_abif(source):
        raise source.error(1, "this is JSON or XML, from which no ballots are read. Export them as CSV.")
    read = next((read for recognises, read in _FORMATS if recognises(source)), None)
    if read is None:
        return read_ranking_table(source, network, non_voters, columns, layout)
    ballots, counts = read(source)
    for option, value in (("ranking_columns", columns), ("ranking_layout", layout)):
        if value is not None:
            raise source.error(None, f"`{option}` does not apply to {source.layout}. Leave it out.", option)
    held = np.arange(len(counts), dtype=np.int32)
    return Cast(ballots, held, np.zeros(len(counts), np.int64), np.array(counts, np.int64))


def _without_blanks(source: Source, cast: Cast) -> Cast:
    marked = (cast.ballots.levels != UNRANKED).any(axis=1)[cast.held]
    if not cast.copies[marked].any():
        raise source.error(source.last_line, "every ballot is blank. Check that it is the right file.")
    if marked.all():
        return cast
    if blank := int(cast.copies[~marked].sum()):
        source.notices.append(
            f"Left out {counted(blank, 'blank ballot')}, without a valid choice."
            if cast.voters is None
            else f"Skipped {counted(blank, 'row')} with a voter but no ranking."
        )
    voters = cast.voters and list(compress(cast.voters, marked))
    return Cast(cast.ballots, cast.held[marked], cast.lines[marked], cast.copies[marked], voters, cast.roll)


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
    source: Source, cast: Cast, voters: list[str], network: Network, non_voters: bool
) -> tuple[Labels, NDArray[np.int32]]:
    """All labels, and each one's ballot or -1."""
    places = match_voters(cast.roll.labels if cast.roll else network.labels, voters, source.notices)
    if cast.roll and cast.roll.attribute:
        source.notices.append(
            f"Found the voters by their {quoted(cast.roll.attribute)}, not by their labels."
        )
    if (places < 0).any() or np.bincount(places).max() > 1:
        first_lines: dict[int | str, int] = {}
        for voter, place, line in zip(voters, places.tolist(), cast.lines.tolist(), strict=True):
            first = first_lines.setdefault(voter if place < 0 else place, line)
            if first != line:
                raise source.error(
                    line, f"voter {quoted(voter)} already has a ranking, in {source.place(first)}. Keep one."
                )
    try:
        labels, places, _, notices = enrol(network, voters, non_voters, places)
    except InputError as error:
        advice = " To deal the ballots out at random, remove the voters' column." * (
            error.option == "rankings"
        )
        raise source.error(None, error.wording + advice, error.option) from None
    source.notices += notices
    held = np.full(len(labels), -1, np.int32)
    held[places] = cast.held
    return labels, held
