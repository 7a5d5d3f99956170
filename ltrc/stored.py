"""Results that earlier releases pickled."""

from dataclasses import MISSING, fields
from typing import Any


class Stored:
    """For dataclasses: a field with a default factory is filled in where the pickle lacks it."""

    def __setstate__(self, state: dict[str, Any]) -> None:
        for field in fields(self):  # type: ignore[arg-type]
            if field.default_factory is not MISSING:
                state.setdefault(field.name, field.default_factory())
        vars(self).update(state)
