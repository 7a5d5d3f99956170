"""The values of the options, as every front hands them on."""

from collections.abc import Iterable, Mapping
from typing import Any

from ltrc.model.choices import compared_methods, default_objective
from ltrc.spec.options import OPTIONS, SCENARIO


def counts_seats(options: Mapping[str, Any]) -> bool:
    """Whether a scenario's options ask for more than one winner by score. Older documents lack them."""
    return any(
        options.get(name, OPTIONS[name].default) != OPTIONS[name].default
        for name in ("system", "seats", "districts")
    )


def has_worlds(options: Mapping[str, Any]) -> bool:
    """Whether a scenario's options ask for more than one draw of the ballots."""
    return bool(options.get("poll")) if options.get("worlds") is None else options["worlds"] != 1


class Values:
    """Frozen. An option that was not given has its default."""

    def __init__(self, **given: Any) -> None:
        self.given = {name: value for name, value in given.items() if value != OPTIONS[name].default}

    def __getitem__(self, name: str) -> Any:
        return self.given.get(name, OPTIONS[name].default)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Values) and self.given == other.given

    def __hash__(self) -> int:
        return hash(frozenset(self.given.items()))

    def __repr__(self) -> str:
        return f"Values(**{self.given})"

    def changed(self, **changes: Any) -> "Values":
        return Values(**self.given | changes)

    def settled(self) -> "Values":
        """With the defaults filled in that depend on how the election is counted."""
        seats = counts_seats(self.named(SCENARIO))
        return self.changed(
            objective=self["objective"] or default_objective(self["method"], seats),
            methods=compared_methods(seats) if self["methods"] is None else self["methods"],
        )

    def named(self, names: Iterable[str]) -> dict[str, Any]:
        return {name: self[name] for name in names}

    def of_stage(self, *stages: str) -> dict[str, Any]:
        return self.named(name for name, option in OPTIONS.items() if set(stages) & set(option.stages))

    def files(self) -> dict[str, str]:
        """By option: the names of the files to read."""
        return {name: text for name, text in self.given.items() if OPTIONS[name].names_file(text)}
