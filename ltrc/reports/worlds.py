"""How a poll and several worlds are worded."""

from ltrc.reports.layout import chance, decimals_for
from ltrc.spec.documents import Document, is_from_python
from ltrc.spec.values import has_worlds
from ltrc.text import counted

NO_CERTIFICATE = "over several worlds, only the score objective has bounds"
NO_SAFE_BUDGET = "no bound is proved where the ballots are uncertain"


def source(options: Document) -> str:
    """Where the rankings come from, as words to follow 'rankings'."""
    if poll := options.get("poll"):
        by, size = options.get("poll_by"), options.get("poll_size")
        return f"from the poll {poll}" + f" by {by}" * bool(by) + (f", of {size:,} people" if size else "")
    if is_from_python(options):
        return "given in Python"
    if options["favourite"]:
        return f"led by the attribute {options['favourite']}"
    return str(options["rankings"] or f"generated, {options['culture']}")


def runs(outcome: Document, noun: str = "run") -> str:
    worlds = outcome.get("worlds", 1)
    if worlds == 1:
        return counted(outcome["runs"], noun)
    where = ", each with its own ballots" if worlds == outcome["runs"] else f" in {worlds:,} worlds"
    return counted(outcome["runs"], noun) + where


def _points(share: float | None) -> str:
    return "" if share is None else f" +/- {100 * share:.1f}"


def uncertainty_facts(outcome: Document, options: Document) -> list[tuple[str, str]]:
    if not has_worlds(options):
        return []
    before, after = outcome["win_probability_before"], outcome["win_probability"]
    change = f"{100 * (after - before):+z.1f}{_points(outcome['win_change_se'])} points"
    error = _points(outcome["win_probability_se"])
    chances = f"{chance(before)} without the campaign, and {chance(after)}{error} with it"
    rows = [("Change", f"{options['target']}'s chance of victory is {chances}: {change} in the same worlds")]
    if spread := outcome["margin_sd"]:
        ballots = round(100 * outcome["ballots_share"])
        rows.append(
            (
                "Spread",
                f"the margin has a standard deviation of {spread:,.{decimals_for(spread)}f}; about "
                f"{ballots}% of its variance comes from the ballots, and {100 - ballots}% from the cascade",
            )
        )
    return rows
