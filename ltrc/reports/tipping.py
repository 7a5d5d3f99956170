"""The audit's tipping alpha in words."""

from ltrc.reports.campaigns import margin_of
from ltrc.reports.layout import chance, decimals_for, table
from ltrc.spec.documents import Document
from ltrc.spec.values import counts_seats
from ltrc.text import counted

_BAR_WIDTH = 25


def tipping_verdict(audit: Document) -> str:
    """One sentence, for an audit that has a `tipping`."""
    alpha, tipping = audit["tipping_alpha"], audit["tipping"]
    seeds = counted(tipping["budget"], "seed")
    if alpha == 0 or not tipping["curve"]:
        return "Any alpha will do, since no campaign is needed."
    point = next((one for one in tipping["curve"] if one["alpha"] == alpha), tipping["curve"][-1])
    result = f"{chance(point['success_probability'])} of {counted(point['runs'], 'fresh run')}"
    if alpha is not None:
        return f"Least alpha found for {seeds}: {alpha:g}, succeeding in {result}."
    best = max(one["success_probability"] for one in tipping["curve"])
    if tipping["close_alpha"] is not None or best >= audit["probability"]:
        return f"No alpha was confirmed for {seeds}. At alpha 1 the best campaign found succeeds in {result}."
    return f"Even alpha 1 is not enough for {seeds}: the best campaign found succeeds in {result}."


def tipping_caveats(audit: Document) -> list[tuple[str, str]]:
    """Headings and sentences on what is left open, and on what alpha stands for."""
    alpha, tipping, rows = audit["tipping_alpha"], audit["tipping"], []
    if (close := tipping["close_alpha"]) is not None:
        rows.append(("Undecided", f"alpha {close:g} may be enough, but that is too close to call."))
    if tipping["shape"] and alpha != 0:
        rates = ",".join(f"{(alpha or 1) * share:.3g}" for share in tipping["shape"])
        meaning = f"alpha is the largest, and they keep their proportions: {alpha or 1:g} means {rates}."
        rows.append(("Rates", meaning))
    return rows


def tipping_curve(audit: Document) -> str:
    curve, seated = audit["tipping"]["curve"], counts_seats(audit["scenario"])
    decimals = decimals_for(max(abs(point["margin"] - audit["outcome"]["margin_before"]) for point in curve))
    rows = [
        (
            f"{point['alpha']:g}",
            *([f"{point['seats']:,.2f}"] if seated else []),
            margin_of(point, decimals),
            chance(point["success_probability"]),
            ("#" * round(_BAR_WIDTH * point["success_probability"])).ljust(_BAR_WIDTH),
        )
        for point in curve
    ]
    return table(("Alpha", *["Seats"] * seated, "Margin", "Success", ""), rows)
