"""The fields of the setup form. Each is named like its argument in Python, and is kept as typed."""

from dataclasses import dataclass
from typing import Literal

from ltrc.cli.audit import split_rules
from ltrc.errors import InputError, one_of
from ltrc.io.seeds import join_labels, split_labels
from ltrc.model.choices import (
    COMPARED_METHODS,
    DEFAULT_CANDIDATES,
    DEFAULT_CULTURE,
    DEFAULT_EPSILON,
    DEFAULT_MEMORY,
    FORMATS,
    METHODS,
    MODES,
    NAMED_NETWORKS,
    OBJECTIVES,
    PROCESSES,
    WEIGHTS,
)
from ltrc.text import quoted

_YES_NO = ("yes", "no")


@dataclass(frozen=True)
class Field:
    """An empty field holds `default`. If that is empty too, the engine decides, and `blank` says how."""

    name: str
    label: str
    help: str
    default: str = ""
    blank: str = ""
    choices: tuple[str, ...] = ()
    kind: Literal["text", "file", "whole", "number", "switch", "list", "rules"] = "text"

    def parse(self, text: str) -> object:
        if self.kind == "list":
            try:
                return split_labels(text)
            except InputError as error:
                raise InputError(error.wording, self.name) from None
        if not text:
            return None
        if self.kind == "rules":
            return split_rules(text)
        if self.kind == "switch":
            return one_of(self.name, text.lower(), _YES_NO) == "yes"
        if self.kind == "file" and text == "-":
            raise InputError("the app needs standard input for its keys. Give a file instead.", self.name)
        try:
            return int(text) if self.kind == "whole" else float(text) if self.kind == "number" else text
        except ValueError:
            wanted = "a whole number" if self.kind == "whole" else "a number"
            raise InputError(
                f"{self.label.lower()} must be {wanted}, not {quoted(text)}.", self.name
            ) from None

    def text_of(self, value: object) -> str:
        """The inverse of `parse`."""
        if isinstance(value, bool):
            return "yes" if value else "no"
        if isinstance(value, list | tuple):
            return join_labels(value)
        return self.default if value is None else str(value)


def _switch(name: str, label: str, help: str, default: str, blank: str = "") -> Field:
    return Field(name, label, help, default, blank, _YES_NO, "switch")


def _voters(name: str, help: str) -> Field:
    return Field(name, name.title(), f"{help} Write them as a,b,c.", blank="nobody", kind="list")


# fmt: off
SECTIONS: dict[str, tuple[Field, ...]] = {
    "Election": (
        Field("network", "Network", "Who sways whom: a named network, or a file.",
              "town", choices=NAMED_NETWORKS, kind="file"),
        Field("weights", "Weights", "How much each link sways. Automatic: the file's, or else in-degree.",
              blank="automatic", choices=WEIGHTS),
        Field("rankings", "Rankings", "A CSV or PrefLib file with the voters' rankings.",
              blank="generated", kind="file"),
        Field("candidates", "Candidates", "How many candidates the generated rankings have.",
              blank=str(DEFAULT_CANDIDATES), kind="whole"),
        Field("culture", "Culture", "How rankings are generated: impartial, mallows:PHI or blocs.",
              blank=DEFAULT_CULTURE, choices=("mallows:0.5", "mallows:0.9", "blocs")),
        Field("rule", "Rule", "How ballots are scored: by name, or a score per position, such as 7,4,3,1,0.",
              "plurality", choices=("plurality", "borda", "dowdall", "approval:2", "veto")),
    ),
    "Campaign": (
        Field("mode", "Mode", "A constructive campaign helps the target, and a destructive one hurts it.",
              "constructive", choices=MODES),
        Field("target", "Target", "Automatic takes the runner-up, or the leader when destructive.",
              blank="automatic"),
        Field("alpha", "Alpha", "How readily voters move, from 0 to 1: one rate, or one per position.",
              "1", choices=("0.1", "0.25", "0.5", "0.75", "1")),
        Field("process", "Process", "ltr is Linear Threshold Ranking, and ldr is Live-edge Dice Roll.",
              "ltr", choices=PROCESSES),
        Field("budget", "Budget", "The most seed voters that the campaign may use.", "10", kind="whole"),
        Field("method", "Method", "walks is fast and certified, celf is slow, and the rest are baselines.",
              "walks", choices=METHODS),
        Field("objective", "Objective", "Aim at the target's score, or at its margin over the best rival.",
              "score", choices=OBJECTIVES),
        _voters("pinned", "Voters who must be seeds."),
        _voters("excluded", "Voters who may not be seeds."),
        _voters("monitored", "Voters who are never seeded, active or moved."),
    ),
    "Compare, audit, defend": (
        Field("methods", "Methods", "The methods to compare. celf may be added.",
              ",".join(COMPARED_METHODS), kind="list"),
        Field("probability", "Probability", "The chance of success that the audit's campaign must reach.",
              "0.5", choices=("0.5", "0.75", "0.9", "0.95", "0.99"), kind="number"),
        Field("max_budget", "Max budget", "The largest campaign that the audit tries.",
              blank="all voters", kind="whole"),
        Field("rules", "Other rules", "The rules that the audit compares, such as borda,veto, or none.",
              blank="the named ones", choices=("none",), kind="rules"),
        Field("monitors", "Monitors", "How many voters the defence may monitor.", "20", kind="whole"),
    ),
    "Sampling": (
        Field("rng", "Rng", "The random state. The same value gives the same result.", "0", kind="whole"),
        Field("runs", "Runs", "Elections to simulate. Automatic is 10,000, or fewer on a large network.",
              blank="automatic", choices=("100", "1000", "10000", "100000"), kind="whole"),
        Field("epsilon", "Epsilon", "The relative sampling error allowed. Smaller is slower.",
              str(DEFAULT_EPSILON), choices=("0.005", "0.01", "0.02", "0.05", "0.1"), kind="number"),
        _switch("certify", "Certify", "With no: the same seeds sooner, but a looser certificate.", "yes"),
        Field("memory", "Memory", "Megabytes for sampled walks.",
              str(DEFAULT_MEMORY), choices=("256", "1024", "4096", "16384"), kind="whole"),
    ),
    "Reading files": (
        _switch("directed", "Directed", "With no, each link sways both ways.", "", "as in the file"),
        _switch("reverse", "Reverse", "With yes, a link u v lets v sway u, as when u follows v.", "no"),
        Field("format", "Format", "The network file's format.", blank="detected", choices=FORMATS),
        Field("encoding", "Encoding", "For files that are not Unicode, such as cp1250.", blank="detected"),
        Field("columns", "Columns", "An edge list's source, target and weight, as U,V or U,V,W.",
              blank="detected"),
        Field("weight_attribute", "Weight attr", "The link attribute that holds the weights.",
              blank="detected"),
        Field("label_attribute", "Label attr", "The node attribute that names the voters, or id.",
              blank="detected"),
        Field("favourite", "Favourite", "The node attribute that gives each voter's first choice.",
              blank="none"),
        _switch("non_voters", "Non-voters", "With yes, nodes without a ranking pass influence on.", "no"),
    ),
}
# fmt: on
FIELDS = {field.name: field for section in SECTIONS.values() for field in section}
