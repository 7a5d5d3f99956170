"""The description of a scenario that the command line, the app and sweeps share. Needs no NumPy."""

import os
from collections.abc import Hashable, Mapping
from dataclasses import asdict, dataclass, fields, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, get_args

from ltrc.errors import InputError, suggestion
from ltrc.model.choices import DEFAULT_CANDIDATES, DEFAULT_CULTURE, NAMED_NETWORKS
from ltrc.progress import CancelEvent, ProgressCallback
from ltrc.text import quoted

if TYPE_CHECKING:
    from ltrc.model.network import Network
    from ltrc.model.profile import Profile
    from ltrc.model.scenario import Scenario

# The fields that `read_network` takes under the same names.
_READING = (
    "directed",
    "reverse",
    "weights",
    "format",
    "encoding",
    "columns",
    "weight_attribute",
    "label_attribute",
)
_RANKING = ("rankings", "favourite", "non_voters", "candidates", "culture", "rng")
_TYPE_NAMES = {str: "text", int: "a whole number", bool: "true or false"}


@dataclass(frozen=True)
class ScenarioOptions:
    """Each field is named like its flag and holds a plain JSON value. None stands for the default."""

    network: str = "town"
    directed: bool | None = None
    reverse: bool = False
    weights: str | None = None
    rankings: str | None = None
    candidates: int | None = None
    culture: str | None = None
    rule: str = "plurality"
    alpha: str = "1"
    mode: str = "constructive"
    target: str | None = None
    process: str = "ltr"
    rng: int = 0
    favourite: str | None = None
    non_voters: bool = False
    format: str | None = None
    encoding: str | None = None
    columns: str | None = None
    weight_attribute: str | None = None
    label_attribute: str | None = None

    def load_network(
        self,
        *,
        threads: int | None = None,
        progress: ProgressCallback | None = None,
        cancel: CancelEvent | None = None,
    ) -> "Network":
        from ltrc.io.networks.read import read_network

        reading = {name: getattr(self, name) for name in _READING}
        return read_network(
            self.network, rng=self.rng, threads=threads, progress=progress, cancel=cancel, **reading
        )

    def load_profile(
        self,
        network: "Network",
        *,
        threads: int | None = None,
        progress: ProgressCallback | None = None,
        cancel: CancelEvent | None = None,
    ) -> "Profile":
        from ltrc.model.cultures import favourite_profile, random_profile

        self._check_ranking_source()
        if self.rankings is not None:
            from ltrc.io.rankings.read import read_rankings

            profile = read_rankings(
                self.rankings,
                network,
                rng=self.rng,
                non_voters=self.non_voters,
                encoding=self.encoding,
                threads=threads,
                progress=progress,
                cancel=cancel,
            )
        elif self.favourite is not None:
            profile = favourite_profile(network, self.favourite, rng=self.rng, non_voters=self.non_voters)
        else:
            return random_profile(
                network,
                DEFAULT_CANDIDATES if self.candidates is None else self.candidates,
                culture=DEFAULT_CULTURE if self.culture is None else self.culture,
                rng=self.rng,
                threads=threads,
                progress=progress,
                cancel=cancel,
            )
        if self.candidates not in (None, len(profile.candidates)):
            raise InputError(
                f"the rankings have {len(profile.candidates):,} candidates, not {self.candidates}. "
                "Leave out --candidates, which is for generated rankings.",
                "candidates",
            )
        return profile

    def _check_ranking_source(self) -> None:
        given = [name for name in ("rankings", "favourite", "culture") if getattr(self, name) is not None]
        if len(given) > 1:
            raise InputError(f"--{given[0]} and --{given[1]} both set the rankings. Give one.", given[1])
        if self.network == self.rankings == "-":
            raise InputError("standard input can hold the network or the rankings, not both.", "rankings")

    def load(
        self,
        *,
        threads: int | None = None,
        progress: ProgressCallback | None = None,
        cancel: CancelEvent | None = None,
    ) -> "Scenario":
        from ltrc.model.scenario import Scenario

        self._check_ranking_source()
        network = self.load_network(threads=threads, progress=progress, cancel=cancel)
        profile = self.load_profile(network, threads=threads, progress=progress, cancel=cancel)
        return Scenario(network, profile, self.rule, self.alpha, self.target, self.mode, self.process)

    def network_key(self) -> Hashable:
        """Equal for options that give the same network. It changes when the file does."""
        stamp = None if self.network in NAMED_NETWORKS else _stamp(self.network)
        rng = self.rng if self.weights == "random" else None
        return (self.network, stamp, rng, *(getattr(self, name) for name in _READING))

    def profile_key(self) -> Hashable:
        """Equal for options that give the same network and the same profile."""
        stamp = None if self.rankings is None else _stamp(self.rankings)
        return (self.network_key(), stamp, *(getattr(self, name) for name in _RANKING))

    def to_dict(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_dict(cls, values: Mapping[str, Any]) -> "ScenarioOptions":
        """The inverse of `to_dict`. `alpha` and `rule` may also be given as numbers."""
        if not isinstance(values, Mapping):
            raise InputError(f"a scenario must be a table of options, not {quoted(values)}.")
        types: dict[str, Any] = {field.name: get_args(field.type) or (field.type,) for field in fields(cls)}
        checked = {}
        for name, value in values.items():
            if name not in types:
                raise InputError(f"{quoted(name)} is not a scenario option.{suggestion(name, types)}")
            numbers = value if isinstance(value, list | tuple) else [value]
            if name in ("alpha", "rule") and all(type(number) in (int, float) for number in numbers):
                value = ",".join(map(str, numbers))
            if type(value) not in types[name]:
                raise InputError(f"{name} must be {_TYPE_NAMES[types[name][0]]}, not {quoted(value)}.", name)
            checked[name] = value
        return cls(**checked)

    def resolved(self, scenario: "Scenario") -> "ScenarioOptions":
        """These options with the defaults filled in that loading them as `scenario` chose."""
        generated = self.rankings is None and self.favourite is None
        return replace(
            self,
            directed=scenario.network.directed,
            weights=scenario.network.weighting,
            candidates=len(scenario.profile.candidates) if generated else None,
            culture=(self.culture or DEFAULT_CULTURE) if generated else None,
            target=scenario.target,
        )

    def arguments(self) -> list[str]:
        """NETWORK and the flags that give these options on the command line."""
        dashed = self.network.startswith("-") and self.network != "-"
        words = [f"./{self.network}" if dashed else self.network]
        for field in fields(self)[1:]:
            flag, value = f"--{field.name.replace('_', '-')}", getattr(self, field.name)
            if value == field.default:
                continue
            if isinstance(value, bool):
                words.append(flag if value else "--undirected")
            else:
                words += [f"{flag}={value}"] if str(value).startswith("-") else [flag, str(value)]
        return words

    def input_files(self) -> list[Path]:
        """The files that loading reads. A named network's is listed once it is on this machine."""
        from ltrc.io.networks.catalogue import local_file

        files = [local_file(self.network)] if self.network in NAMED_NETWORKS else [_file(self.network)]
        return [file for file in (*files, _file(self.rankings)) if file is not None]


def _file(name: str | None) -> Path | None:
    return None if name is None or name == "-" else Path(os.path.expanduser(name))  # noqa: PTH111


def _stamp(name: str) -> tuple[int, int] | None:
    try:
        status = file.stat() if (file := _file(name)) else None
    except (OSError, ValueError):
        return None
    return status and (status.st_size, status.st_mtime_ns)
