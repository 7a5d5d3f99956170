"""Phrases that reports, figures and the app share."""

from pathlib import PurePath

from ltrc.spec.documents import Document


def short_name(path: str) -> str:
    return PurePath(path).name or path


def aim(scenario: Document) -> str:
    return f"{'help' if scenario['mode'] == 'constructive' else 'hurt'} {scenario['target']}"


def method_name(selection: Document) -> str:
    """As `--methods` spells it. `selection` is a contender, or the scenario of a selection."""
    return str(selection["method"]) + ":margin" * bool(
        selection["objective"] == "margin" and selection["method"] == "walks"
    )


def caption(scenario: Document) -> str:
    parts = [
        short_name(scenario["network"]),
        scenario["rule"],
        aim(scenario),
        f"alpha {scenario['alpha']}",
        scenario["process"],
    ]
    if "method" in scenario and "objective" in scenario:
        parts.append(method_name(scenario))
    for name in ("pinned", "excluded", "monitored"):
        if isinstance(voters := scenario.get(name), list) and voters:
            parts.append(f"{len(voters):,} {name}")
    return " · ".join(parts)


def flip_point(margins: list[float], mode: str) -> int | None:
    """The fewest seeds that bring the expected margin to the campaign's side. `margins[0]` is with none."""
    side = 1 if mode == "constructive" else -1
    return next((count for count, margin in enumerate(margins) if side * margin > 0), None)
