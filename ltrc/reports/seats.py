"""How seats are worded. `options` is the scenario of a document."""

from collections.abc import Mapping

from ltrc.model.counting.systems import BY_NAME
from ltrc.reports.layout import chance, with_error
from ltrc.spec.documents import Document
from ltrc.text import counted, first_few

NO_CERTIFICATE = "a seat can need several seeds together, so the bounds for scores do not hold for seats"
NO_SAFE_BUDGET = "a bound is proved only where the highest score takes the only seat"
_MOST_HOLDERS, _MOST_CHANCES = 8, 7


def number(seats: float) -> str:
    """A count, or a mean over worlds."""
    return f"{seats:,}" if isinstance(seats, int) else f"{seats:,.2f}"


def seats_held(seats: float) -> str:
    return counted(seats, "seat") if isinstance(seats, int) else f"{number(seats)} seats"


def holdings(seats: Mapping[str, float]) -> str:
    holders = sorted((name for name in seats if seats[name]), key=lambda name: -seats[name])
    return first_few(holders, _MOST_HOLDERS, lambda name: f"{name} {number(seats[str(name)])}")


def law(options: Document, outcome: Document) -> str:
    seats, districts = (
        counted(round(sum(outcome["seats_before"].values())), "seat"),
        len(outcome["districts"]),
    )
    where = f" in {counted(districts, 'district')} by {options['districts']}" if districts else ""
    threshold = f"; threshold {options['threshold']}" if options["threshold"] != "0" else ""
    return f"{BY_NAME[options['system']].title}; {seats}{where}{threshold}"


def prize(options: Document) -> str:
    """What the target wins if it meets the goal, as words to follow 'wins'."""
    goal = options.get("goal", "most")
    if options.get("seats", "1") == "1" and not options.get("districts"):
        return ""
    named = {"most": " most seats", "majority": " a majority", "1": " a seat"}
    return named.get(goal, f" {goal} seats or more")


def target_seats(figures: Document, target: str) -> str:
    """`figures` is an outcome or a step."""
    error = figures["seats_se"]
    return with_error(
        figures["seats"][target], error[target] if isinstance(error, dict) else error, 2, sign=""
    )


def seat_gain(outcome: Document, options: Document) -> float:
    """In the campaign's favour."""
    change = float(outcome["seats"][options["target"]] - outcome["seats_before"][options["target"]])
    return change if options["mode"] == "constructive" else -change


def margin_meaning(options: Document) -> str:
    return BY_NAME[options["system"]].margin + ", over all districts" * bool(options["districts"])


def distribution(outcome: Document) -> str:
    """The likeliest numbers of seats, in ascending order."""
    chances = {seats: share for seats, share in enumerate(outcome["seat_distribution"]) if share}
    shown = sorted(sorted(chances, key=lambda seats: -chances[seats])[:_MOST_CHANCES])
    rest = sum(share for seats, share in chances.items() if seats not in shown)
    listed = ", ".join(f"{seats:,} in {chance(chances[seats])}" for seats in shown)
    return listed + (f", others in {chance(rest)}" if rest else "")


def backfire(outcome: Document, options: Document) -> str:
    if not (share := outcome["backfire_probability"]):
        return ""
    change = "fewer" if options["mode"] == "constructive" else "more"
    return f"in {chance(share)} of runs {options['target']} ends with {change} seats than without a campaign"


def district_table(outcome: Document, target: str) -> tuple[tuple[str, ...], list[tuple[str, ...]]]:
    """The likeliest to change come first."""
    rows: list[tuple[str, ...]] = [
        (
            one["district"],
            f"{number(one['seats_before'][target])} of {sum(one['seats_before'].values()):,.0f}",
            f"{one['seats'][target]:,.2f}",
            chance(one["change_probability"]),
        )
        for one in sorted(outcome["districts"], key=lambda one: -one["change_probability"])
    ]
    return ("District", "Held", "After", "Changes"), rows
