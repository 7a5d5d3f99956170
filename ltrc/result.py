"""What every result can do, and what it remembers of the call that made it."""

import inspect
import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, fields, replace
from functools import wraps
from pathlib import Path
from typing import Any, ParamSpec, TypeVar

_CONTROLS = ("threads", "progress", "cancel")
_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result", bound="Result")


@dataclass(frozen=True)
class Origin:
    """The command that gives a result, and its `options` as far as they are known.

    A fresh result has its `network`. One that was read from a file has that `stored` document, and the
    `folders` in which to look for its inputs.
    """

    command: str
    options: Mapping[str, Any]
    size: Mapping[str, int]
    notices: tuple[str, ...]
    network: Any = None
    stored: Mapping[str, Any] | None = None
    folders: tuple[Path, ...] = field(default=())

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"network": None}  # It can be far larger than the result.


class Result:
    """The methods that all results share."""

    _origin: Origin | None = None

    def to_dict(self) -> dict[str, Any]:
        """What the command line prints with `--json`, less the options that only it knows."""
        return dict(_methods().to_dict(self))

    def to_frame(self, table: str | None = None) -> Any:
        """A pandas frame with a row per seed, candidate, method, budget, defence or cell.

        `table` asks for the outcome's "voters", "candidates", "groups", "moves" or "districts" instead,
        or for a sweep's "profiles" or "groups".
        """
        return _methods().to_frame(self, table)

    def plot(self) -> Any:
        """The matplotlib figure that `ltrc plot` draws."""
        return _methods().plot(self)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the report (.html), the figure (.png, .svg, .pdf), the table (.csv), everything (.json), or
        the network with each voter's chances (.graphml, .gexf).
        """
        _methods().save(self, Path(path))

    def _repr_html_(self) -> str | None:
        html: str | None = _methods().to_html(self)
        return html

    def _parts(self) -> Iterable[tuple["Result", str, dict[str, Any]]]:
        """The results within this one, each with the command and the further options that give it."""
        return ()


def _methods() -> Any:
    from ltrc.sharing import methods

    return methods


def set_origin(result: Result, origin: Origin) -> None:
    vars(result)["_origin"] = origin
    for part, command, options in result._parts():
        set_origin(part, replace(origin, command=command, options={**origin.options, **options}))


def answers(command: str) -> Callable[[Callable[_Arguments, _Result]], Callable[_Arguments, _Result]]:
    """For a public call: its result remembers the scenario and the settings."""

    def decorate(function: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
        signature = inspect.signature(function)

        @wraps(function)
        def call(*args: _Arguments.args, **kwargs: _Arguments.kwargs) -> _Result:
            try:
                given = signature.bind(*args, **kwargs)
            except TypeError:
                return function(*args, **kwargs)  # Python's own message names the function.
            given.apply_defaults()
            for name, value in given.arguments.items():
                if isinstance(value, Iterator) and name not in _CONTROLS:  # It can be read only once.
                    given.arguments[name] = tuple(value)
            result = function(*given.args, **given.kwargs)
            set_origin(result, _origin(command, **given.arguments))
            return result

        return call

    return decorate


def _origin(command: str, scenario: Any, **settings: Any) -> Origin:
    network = scenario.network
    options = {one.name: getattr(scenario, one.name) for one in fields(scenario) if one.init}
    options |= {"network": network.name, "weights": network.weighting, "directed": network.directed}
    options |= {name: value for name, value in settings.items() if name not in _CONTROLS}
    del options["profile"]
    # A twin shares the network's arrays, but does not keep the kernels' tables for it alive.
    twin = object.__new__(type(network))
    vars(twin).update(vars(network))
    size = {"voters": network.voters, "arcs": network.arcs}
    return Origin(
        command, {name: _kept(value) for name, value in options.items()}, size, scenario.notices, twin
    )


def _kept(value: object) -> object:
    """A copy that pickles, and that the caller cannot change later."""
    if isinstance(value, Mapping):
        return {key: _kept(item) for key, item in value.items()}
    return tuple(value) if isinstance(value, Iterable) and not isinstance(value, str) else value
