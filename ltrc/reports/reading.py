"""The report of `ltrc info`."""

from ltrc.spec.documents import Document
from ltrc.text import printable

_DIRECTIONS = {True: "directed", False: "undirected, an arc each way", None: "partly undirected"}
_MOST_SHOWN = 10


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
    ]
    if election := document.get("rankings"):
        rows.append(("Ballots", f"{election['ballots']:,}"))
        for heading, key in (("First places", "first_places"), ("Scores", "scores")):
            ranked = sorted(election[key].items(), key=lambda item: -item[1])
            shown = ", ".join(f"{name} {value:,.10g}" for name, value in ranked[:_MOST_SHOWN])
            rows.append((heading, shown + (", ..." if len(ranked) > _MOST_SHOWN else "")))
    return "\n".join(f"{heading:<14}{printable(text)}" for heading, text in rows if text)
