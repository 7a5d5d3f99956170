"""The report of `ltrc info`."""

from collections.abc import Sequence

from ltrc.spec.documents import Document
from ltrc.text import first_few, printable, quoted

_DIRECTIONS = {True: "directed", False: "undirected, an arc each way", None: "partly undirected"}
_MOST_SHOWN = 10
_LONGEST_BALLOT = 80


def reading_report(document: Document) -> str:
    facts = document["network"]
    more = ", ..." if facts["voters"] > len(facts["first_labels"]) else ""
    rows = [
        ("Network", facts["name"]),
        ("Voters", f"{facts['voters']:,} ({facts['isolated']:,} without links)"),
        ("Arcs", f"{facts['arcs']:,} ({_DIRECTIONS[facts['directed']]})"),
        (
            "Most arcs",
            f"{facts['largest_in_degree']:,} into a voter, {facts['largest_out_degree']:,} out of one",
        ),
        (
            "Weights",
            f"{facts['weights']}; those into a voter sum to {facts['mean_weight_sum']:.3f} on average",
        ),
        ("Labels", ", ".join(f"'{label}'" for label in facts["first_labels"]) + more),
        ("Attributes", ", ".join(facts["attributes"])),
        ("Cite", facts["citation"]),
        ("Read as", facts.get("layout")),
        *_listed("Columns", _roles(facts.get("columns", ()))),
        *_listed("Node columns", _roles(facts.get("node_columns", ()))),
        *_listed("First links", [_link(link, facts["directed"]) for link in facts.get("first_links", ())]),
    ]
    if election := document.get("rankings"):
        rows.append(("Ballots", f"{election['ballots']:,}"))
        for heading, key in (("First places", "first_places"), ("Scores", "scores")):
            ranked = sorted(election[key].items(), key=lambda item: -item[1])
            shown = ", ".join(f"{name} {value:,.10g}" for name, value in ranked[:_MOST_SHOWN])
            rows.append((heading, shown + (", ..." if len(ranked) > _MOST_SHOWN else "")))
        rows.append(("Read as", election.get("layout")))
        rows += _listed("Columns", _roles(election.get("columns", ())))
        rows += _listed("First ballots", list(map(_ballot, election.get("first_ballots", ()))))
    return "\n".join(f"{heading:<14}{printable(text)}" for heading, text in rows if text)


def _listed(heading: str, lines: Sequence[str]) -> list[tuple[str, str]]:
    return [("" if number else heading, line) for number, line in enumerate(lines)]


def _roles(columns: Sequence[Document]) -> list[str]:
    """A line per role, with the ignored columns last."""
    names: dict[str, list[str]] = {}
    for column in sorted(columns, key=lambda column: column["role"] == "ignored"):
        names.setdefault(column["role"], []).append(column["name"])
    lines = [f"{role}: {first_few(own, _MOST_SHOWN // 2)}" for role, own in names.items()]
    return lines if len(lines) <= _MOST_SHOWN else [*lines[: _MOST_SHOWN - 2], "...", lines[-1]]


def _link(link: Document, directed: bool | None) -> str:
    weight = "" if link["weight"] is None else f", weight {link['weight']:g}"
    return f"{quoted(link['source'])} {'<->' if directed is False else '->'} {quoted(link['target'])}{weight}"


def _ballot(ballot: Document) -> str:
    holder = f"{ballot['count']:,} x" if ballot["voter"] is None else f"{quoted(ballot['voter'])}:"
    ranking = ballot["ranking"]
    return (
        f"{holder} {ranking if len(ranking) <= _LONGEST_BALLOT else ranking[: _LONGEST_BALLOT - 3] + '...'}"
    )
