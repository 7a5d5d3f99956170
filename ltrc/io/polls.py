"""Rankings from a poll, for an election whose voters' own are not known."""

import numpy as np

from ltrc.errors import InputError, suggestion, whole_number
from ltrc.io.poll_shares import Shares, shares_of
from ltrc.io.poll_tables import PollSource, read_poll
from ltrc.kernels.streams import stream_key
from ltrc.model.attributes import attribute_values
from ltrc.model.lotteries import Poll
from ltrc.model.network import Network
from ltrc.model.profile import Profile, check_network, check_size, in_order, unranked_notices
from ltrc.text import counted, first_few, quoted


def poll_profile(
    network: Network,
    poll: PollSource,
    *,
    poll_by: str | None = None,
    poll_size: int | None = None,
    rng: int = 0,
    non_voters: bool = False,
    encoding: str | None = None,
) -> Profile:
    """Each voter draws its favourite by the poll's shares, and each next place likewise among those left.

    `poll` is text such as "A=42,B=38,C=20", a mapping, a file or a data frame. With `poll_by` it has shares
    for each value of that node attribute. `poll_size` is how many people were asked; without it the shares
    are exact. The profile is one draw, and a `Scenario` draws it anew for each run.

    >>> poll_profile(Network.from_edges([("ann", "bo")]), {"Elm": 55, "Oak": 40, "undecided": 5})
    Profile(voters=2, candidates=('Elm', 'Oak'))
    """
    check_network(network)
    found, homes = ("", [""]) if poll_by is None else attribute_values(network, poll_by, "poll_by")
    groups = in_order(set(homes) - {""})
    table = read_poll(poll, groups, encoding)
    notices = list(table.notices)
    if poll_by is None and len(table.rows) > 1:
        raise InputError(
            f"the poll has groups, such as {first_few(list(table.rows), 3)}. Say with `poll_by` which node "
            "attribute holds them.",
            "poll_by",
        )
    if poll_by is not None and "" in table.rows:
        raise InputError(
            "`poll_by` needs a poll with a row for each group, and this one has none.", "poll_by"
        )
    rows = _rows_of(groups, list(table.rows), found, notices) if poll_by is not None else list(table.rows)
    shares = shares_of(table, rows, notices)
    check_size(network.voters, len(shares.candidates), "poll")

    votes, classes = np.ones(network.voters, bool), np.zeros(network.voters, np.int32)
    if poll_by is not None:
        numbers = {group: number for number, group in enumerate(groups)} | {"": -1}
        classes = np.fromiter(map(numbers.__getitem__, homes), np.int32, len(homes))
        votes, classes = classes >= 0, np.maximum(classes, 0)
        notices += unranked_notices(network.labels, votes, non_voters, f"value for {quoted(found)}")
    people = _people(poll_size, shares, np.bincount(classes, votes).tolist(), notices)
    lottery = Poll(classes, shares.table, None if people is None else np.array(people))
    rankings = lottery.kernel().rankings(stream_key(whole_number("rng", rng), "rankings"))
    return Profile(network.labels, shares.candidates, rankings, votes, notices, _lottery=lottery)


def _rows_of(groups: list[str], polled: list[str], attribute: str, notices: list[str]) -> list[str]:
    """The poll's name for each of the network's groups."""
    if not groups:
        raise InputError(
            f"no voter has a value for {quoted(attribute)}. Choose another attribute.", "poll_by"
        )
    known = {name.casefold(): name for name in polled} | {name: name for name in polled}
    rows = [known.get(group, known.get(group.casefold(), "")) for group in groups]
    if lacking := [group for group, row in zip(groups, rows, strict=True) if not row]:
        raise InputError(
            f"the poll lacks {counted(len(lacking), 'group')} of {quoted(attribute)}: "
            f"{first_few(lacking, 8)}. It has {first_few(polled, 8)}."
            f"{suggestion(lacking[0], set(polled) - set(rows))}",
            "poll",
        )
    if unused := [name for name in polled if name not in set(rows)]:
        notices.append(
            f"Left out the poll's {first_few(unused, 5)}, which no voter has as {quoted(attribute)}."
        )
    return rows


def _people(size: int | None, shares: Shares, voters: list[float], notices: list[str]) -> list[float] | None:
    """By group: how many of those asked named a candidate."""
    if size is None:
        if shares.asked:
            notices.append(
                "Took the shares as exact, though the poll says how many it asked; see `poll_size`."
            )
        return None
    size, parts = whole_number("poll_size", size, 1, 10**10), shares.asked or voters
    if len(parts) > 1:
        how = "as the poll's own numbers are" if shares.asked else "in proportion to their voters"
        notices.append(f"Split the {size:,} people asked among the groups {how}.")
    return [size * part / sum(parts) * decided for part, decided in zip(parts, shares.decided, strict=True)]
