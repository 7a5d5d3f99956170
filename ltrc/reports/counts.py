"""The count without a campaign, district by district and round by round."""

from ltrc.model.counting.systems import BY_NAME
from ltrc.reports.layout import facts, paragraph, table
from ltrc.reports.seats import holdings
from ltrc.spec.documents import Document
from ltrc.text import counted, first_few

_MOST_COUNTS, _MOST_DISTRICTS = 10, 50
_ROUNDS_ACROSS, _LEADERS = 5, 4


def count_report(count: Document) -> str:
    system, districts = BY_NAME[count["system"]], count["districts"]
    threshold = f", with a threshold of {100 * count['threshold']:g}%" * bool(count["threshold"])
    how = f"by {system.title}{threshold}; ties go against the target, {count['target']}"
    how += "; in one draw of the ballots" * count.get("drawn", False)
    parts: list[str] = [facts(("Count", how), ("Seats", holdings(count["seats"])))]
    shown = districts[: _MOST_COUNTS if system.ranked else _MOST_DISTRICTS]
    if system.ranked:
        parts += map(_rounds, shown)
    elif districts[0]["district"] is None:
        parts.append(_shares(districts[0]))
    else:
        rows = [(one["district"], holdings(one["seats"]), _leaders(one["votes"])) for one in shown]
        parts.append(table(("District", "Seats", "Votes"), rows, text_columns=3))
    if len(shown) < len(districts):
        parts.append(f"... and {counted(len(districts) - len(shown), 'more district')} (see --json)")
    return "\n\n".join(parts)


def _number(votes: float) -> str:
    return f"{votes:,.5f}".rstrip("0").rstrip(".")


def _leaders(votes: dict[str, float]) -> str:
    return first_few(
        sorted(votes, key=lambda name: -votes[name]), _LEADERS, lambda x: f"{x} {_number(votes[str(x)])}"
    )


def _shares(district: Document) -> str:
    votes, total = district["votes"], sum(district["votes"].values())
    rows = [
        (
            name,
            _number(votes[name]),
            f"{votes[name] / total:.2%}" if min(votes.values()) >= 0 < total else "",
            seats,
        )
        for name, seats in sorted(district["seats"].items(), key=lambda item: -votes[item[0]])
    ]
    return table(("Candidate", "Votes", "Share", "Seats"), rows)


def _rounds(district: Document) -> str:
    """A + marks the round of election, and a - that of exclusion."""
    rounds, first = district["rounds"], district["votes"]
    title = "" if district["district"] is None else f"District {district['district']}: "
    quota = f", quota {district['quota']:,}" if district["quota"] else ""
    heading = f"{counted(round(sum(first.values())), 'ballot')}{quota}; + is elected, - is excluded"
    parts = [paragraph(title + heading)]
    for start in range(0, len(rounds), _ROUNDS_ACROSS):
        block = rounds[start : start + _ROUNDS_ACROSS]
        rows = [
            (name, *(_cell(one, name) for one in block))
            for name in sorted(block[0]["votes"], key=lambda name: -first[name])
        ]
        lost = [sum(first.values()) - sum(one["votes"].values()) for one in block]
        if round(lost[-1], 5):
            rows.append(("(not transferred)", *(f"{_number(abs(votes))}  " for votes in lost)))
        parts.append(table(("", *(f"Round {start + n + 1}  " for n in range(len(block)))), rows))
    return "\n".join(parts)


def _cell(stage: Document, name: str) -> str:
    mark = "+" if name in stage["elected"] else "-" if name in stage["excluded"] else " "
    return f"{_number(stage['votes'][name])} {mark}" if name in stage["votes"] else ""
