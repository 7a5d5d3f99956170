"""From the options' values to a scenario, in stages that a caller can keep apart and reuse."""

import os
from collections.abc import Hashable, Iterable
from pathlib import Path
from typing import Any, cast

from ltrc.errors import InputError
from ltrc.io.files.opening import Fits
from ltrc.io.files.source import FileName
from ltrc.io.networks.catalogue import local_file
from ltrc.io.networks.read import network_files, read_network
from ltrc.io.seeds import holds_seeds, join_labels
from ltrc.io.sheets import assign_sheets
from ltrc.model.choices import DEFAULT_CANDIDATES, DEFAULT_CULTURE, NAMED_NETWORKS
from ltrc.model.cultures import favourite_profile, random_profile
from ltrc.model.network import Network
from ltrc.model.profile import Profile
from ltrc.model.scenario import Scenario
from ltrc.spec.options import RANKING_SOURCES
from ltrc.spec.values import Values

_POLLING = ("poll_by", "poll_size")


def load_network(values: Values, **controls: Any) -> Network:
    """`controls`, here and below, are `threads`, `progress` and `cancel`."""
    reading = values.changed(sheet=_sheets(values, "network", "nodes")).of_stage("network")
    return read_network(reading.pop("network"), **reading, **controls)


def load_profile(values: Values, network: Network, **controls: Any) -> Profile:
    _check_sources(values)
    reading = values.of_stage("rankings")
    path, favourite, culture, poll, size = map(reading.pop, (*RANKING_SOURCES, "candidates"))
    polling = {name: reading.pop(name) for name in _POLLING}
    if path is not None:
        from ltrc.io.rankings.read import read_rankings

        reading["sheet"] = _sheets(values, "rankings")
        profile = read_rankings(path, network, **reading, **controls)
    elif poll is not None:
        from ltrc.io.polls import poll_profile

        profile = poll_profile(network, poll, **polling, **values.named(("rng", "non_voters", "encoding")))
    elif favourite is not None:
        profile = favourite_profile(network, favourite, rng=values["rng"], non_voters=values["non_voters"])
    else:
        size = DEFAULT_CANDIDATES if size is None else size
        culture = DEFAULT_CULTURE if culture is None else culture
        return random_profile(network, size, culture=culture, rng=values["rng"], **controls)
    if size not in (None, len(profile.candidates)):
        raise InputError(
            f"the rankings have {len(profile.candidates):,} candidates, not {size}. "
            "Leave out `candidates`, which is for generated rankings.",
            "candidates",
        )
    return profile


def _sheets(values: Values, *options: str) -> str | None:
    """The part of `sheet` that is meant for the files of these options."""
    if values["sheet"] is None or values["rankings"] is None:
        return cast(str | None, values["sheet"])

    assigned = assign_sheets(values["sheet"], _tables(values))
    return _as_one(assigned[option] for option in options if option in assigned)


def split_seeds_sheet(values: Values, path: str) -> tuple[Values, str | None]:
    """The values without the part of `sheet` that is meant for this file of seeds, and that part."""
    if values["sheet"] is None:
        return values, None
    assigned = assign_sheets(values["sheet"], _tables(values) | {"seeds": (path, holds_seeds)})
    own = assigned.pop("seeds", None)
    return values.changed(sheet=_as_one(assigned.values())), own


def _tables(values: Values) -> dict[str, tuple[FileName, Fits]]:
    from ltrc.io.rankings.read import holds_rankings

    rankings = {} if values["rankings"] is None else {"rankings": (values["rankings"], holds_rankings)}
    return network_files(values["network"], values["nodes"]) | rankings


def _as_one(sheets: Iterable[str]) -> str | None:
    names = list(dict.fromkeys(sheets))
    return join_labels(names) if len(names) > 1 else next(iter(names), None)


def _check_sources(values: Values) -> None:
    given = [name for name in RANKING_SOURCES if values[name] is not None]
    if len(given) > 1:
        raise InputError(f"`{given[0]}` and `{given[1]}` both set the rankings. Give one.", given[1])
    for name in ("network", "nodes"):
        if values[name] == values["rankings"] == "-":
            raise InputError(f"standard input can hold the {name} or the rankings, not both.", "rankings")
    for name in _POLLING:
        if values[name] is not None and values["poll"] is None:
            raise InputError(f"`{name}` is for a `poll`. Give one, or leave it out.", name)
    for name in ("ranking_columns", "ranking_layout"):
        if values[name] is not None and values["rankings"] is None:
            raise InputError(f"`{name}` is for a file of `rankings`. Give one, or leave it out.", name)


def make_scenario(values: Values, network: Network, profile: Profile) -> Scenario:
    return Scenario(network, profile, **values.of_stage("scenario"))


def load_scenario(values: Values, **controls: Any) -> Scenario:
    _check_sources(values)
    network = load_network(values, **controls)
    return make_scenario(values, network, load_profile(values, network, **controls))


def resolved(values: Values, scenario: Scenario) -> Values:
    """With the defaults filled in that loading them as `scenario` chose."""
    generated = all(values[name] is None for name in RANKING_SOURCES if name != "culture")
    return values.changed(
        directed=scenario.network.directed,
        weights=scenario.network.weighting,
        candidates=len(scenario.profile.candidates) if generated else None,
        culture=(values["culture"] or DEFAULT_CULTURE) if generated else None,
        target=scenario.target,
    )


def stage_key(values: Values, *stages: str) -> Hashable:
    """Equal for values that give the same result in these stages. It changes when one of their files does."""
    if stages == ("network",) and values["weights"] != "random":
        values = values.changed(rng=0)
    own = Values(**values.of_stage(*stages))
    return stages, own, tuple(_stamp(_path(name)) for name in own.files().values())


def file_stamps(names: Iterable[str]) -> dict[str, Hashable]:
    """By name: a value that changes when the file does."""
    return {name: _stamp(_path(name)) for name in names}


def input_files(values: Values) -> dict[str, Path]:
    """By option: the files that loading reads. A named network's is listed once it is on this machine."""
    named = local_file(values["network"]) if values["network"] in NAMED_NETWORKS else None
    return ({"network": named} if named else {}) | {key: _path(name) for key, name in values.files().items()}


def _path(name: str) -> Path:
    return Path(os.path.expanduser(name))  # noqa: PTH111  (never raises)


def _stamp(file: Path) -> tuple[int, ...] | None:
    try:
        status = file.stat()
    except (OSError, ValueError):
        return None
    return status.st_size, status.st_mtime_ns, status.st_ctime_ns
