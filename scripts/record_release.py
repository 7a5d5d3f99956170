"""Records what the installed ltrc promises to later releases: its interface, and files that it stores.

Usage: python -P scripts/record_release.py tests/samples/release-X.Y
This replaces an earlier record in that folder. tests/test_compatibility.py then holds every later
version to the record.
"""

import argparse
import contextlib
import dataclasses
import inspect
import io
import json
import pickle
import shutil
import sys
from pathlib import Path
from typing import Any

import ltrc
from ltrc.cli.main import build_parser, main
from ltrc.model.choices import PROCESSES, SYSTEMS
from ltrc.spec.commands import IN_APP
from ltrc.tui.analyses import Analyses
from ltrc.tui.session import Session
from ltrc.tui.setup_values import Setup
from ltrc.tui.worker import Job

QUICK = "--epsilon 0.05 --runs 200"
RESULTS = [
    "info karate --candidates 3",
    "simulate karate --seeds 0,33 --runs 200",
    f"select karate --budget 2 {QUICK}",
    f"compare karate --budget 2 --methods walks,degree {QUICK}",
    f"audit karate --rules veto {QUICK}",
    f"defend karate --budget 2 --monitors 2 {QUICK}",
    "info karate --candidates 3 --districts club --system stv --seats 2",
    f"select karate --budget 1 --poll A=45,B=35,C=20 --poll-size 100 --by club {QUICK}",
    f"audit karate --candidates 3 --districts club --systems irv --tipping-alpha 2 --max-budget 3 {QUICK}",
]
SIMULATIONS = [
    f"simulate town --seeds 747,1202,5 --runs 300 --process {process} --mode {mode} {flags}"
    for process in PROCESSES
    for mode in ("constructive", "destructive")
    for flags in (
        "--rng 1",
        "--rule borda --alpha 1,0.5,0.8,0.3,1 --weights random --monitored 1521",
        "--rule dowdall --candidates 60 --culture blocs --reverse",
    )
]
SIMULATIONS += [
    f"simulate karate --seeds 0,33 --runs 100 {flags}"
    for flags in (
        *(f"--candidates 3 --districts club --system {system}" for system in SYSTEMS),
        "--poll A=45,B=35,C=20 --poll-size 100 --by club",
    )
]
SWEPT = {"network": "karate", "candidates": 3, "alpha": [0.5, 1], "profiles": 2, "runs": 20, "epsilon": 0.1}
SWEEPS: dict[str, dict[str, Any]] = {
    "select": {"budget": 2, "districts": "club", "by": "club", "worlds": 2},
    "audit": {"tipping_alpha": 2, "max_budget": 3},
    "defend": {"budget": 2, "monitors": 2},
}
# Exceptions, and classes that only ltrc makes.
UNSIGNED = ("Cancelled", "Sweep", "VoterChances")
PLAN = """network = "karate"
candidates = 3
alpha = [0.5, 1]
budget = [1, 2]
process = ["ltr", "ldr"]
profiles = 3
runs = 20
epsilon = 0.1
"""


def flags(*command: str) -> dict[str, Any]:
    """By flag, or by command for the top parser: how many values it takes, and which."""
    parser = build_parser(command)
    commands = next(action for action in parser._actions if isinstance(action, argparse._SubParsersAction))
    if not command:
        return {name: flags(name) for name in commands.choices}
    return {
        flag: {"values": action.nargs, "required": action.required, "choices": list(action.choices or ())}
        for action in commands.choices[command[0]]._actions
        for flag in action.option_strings or ["positional"]
    }


def signature(call: Any) -> list[list[str | None]]:
    return [
        [one.name, one.kind.name, None if one.default is one.empty else repr(one.default)]
        for one in inspect.signature(call).parameters.values()
    ]


def python_names() -> dict[str, Any]:
    """The parameters of each public call and method, and null for each attribute."""
    names: dict[str, Any] = {}
    for name in ltrc.__all__:
        value = getattr(ltrc, name)
        names[name] = None if name in UNSIGNED else signature(value)
        if inspect.isclass(value):
            stored = (
                [field.name for field in dataclasses.fields(value)] if dataclasses.is_dataclass(value) else []
            )
            for member in {*vars(value), *stored}:
                if not member.startswith("_"):
                    inner = getattr(value, member, None)
                    names[f"{name}.{member}"] = signature(inner) if inspect.isfunction(inner) else None
    return dict(sorted(names.items()))


def printed(line: str) -> str:
    with contextlib.redirect_stdout(io.StringIO()) as out:
        if main(line.split()):
            raise SystemExit(f"ltrc {line} failed")
    return out.getvalue()


def outcome_of(line: str) -> dict[str, Any]:
    """Without the fields that many candidates make large."""
    outcome = json.loads(printed(f"{line} --json"))["outcome"]
    return {name: value for name, value in outcome.items() if len(json.dumps(value)) < 2000}


def objects() -> dict[str, object]:
    network = ltrc.read_network("karate", weights="random")
    profile = ltrc.random_profile(network, 3)
    scenario = ltrc.Scenario(network, profile, "borda", [1, 0.5, 0.25], mode="destructive")
    quick: dict[str, Any] = {"epsilon": 0.1, "runs": 50}
    selection = ltrc.select_seeds(scenario, 2, **quick)
    poll = ltrc.poll_profile(network, "A=45,B=35,C=20", poll_size=100)
    polled = ltrc.Scenario(network, poll, system="dhondt", seats=3, districts="club", threshold=0.05)
    return {
        "polled": polled,
        "defense": ltrc.defend(polled, 1, 1, by="club", **quick),
        "network": network,
        "profile": profile,
        "scenario": scenario,
        "outcome": ltrc.simulate(scenario, [0, 33], runs=50),
        "selection": selection,
        "comparison": ltrc.compare_methods(scenario, 2, methods=["walks", "degree"], **quick),
        "audit": ltrc.audit(scenario, rules=["veto"], **quick),
        "response": ltrc.defend(scenario, 2, 2, **quick).defended,
        "progress": ltrc.Progress("Simulating", 1, 2, selection.seeds, (), selection.steps),
        "error": ltrc.InputError("budget is wrong.", "budget"),
    }


def interrupted_sweep(folder: Path) -> None:
    """As a kill leaves it: half of the journal, and no tables."""
    (folder / "plan.toml").write_text(PLAN)
    out = folder / "interrupted"
    printed(f"sweep {folder / 'plan.toml'} --out {out} --threads 1")
    (out / "profiles.csv").rename(folder / "undisturbed.csv")
    for name in ("results.csv", "tables.md", "tables.tex"):
        (out / name).unlink()
    jobs = (out / "journal.jsonl").read_text().splitlines(keepends=True)
    (out / "journal.jsonl").write_text("".join(jobs[: len(jobs) // 2]))
    manifest = json.loads((out / "sweep.json").read_text()) | {"finished": False}
    del manifest["seconds"]
    (out / "sweep.json").write_text(json.dumps(manifest, indent=2) + "\n")


def session() -> str:
    texts = {"network": "karate", "candidates": "3", "districts": "club", "by": "club", "budget": "2"}
    setup = Setup(texts | {"monitors": "1", "methods": "degree", "runs": "50", "epsilon": "0.1"})
    runs = [Analyses(1).run(name, setup, Job("run", print, print, print)) for name in IN_APP]
    stored = json.loads(Session(setup, runs, frozenset({1}), {runs[0]: "first"}).text())
    return json.dumps(stored | {"folder": "."}) + "\n"


def record(folder: Path) -> None:
    if (folder / "flags.json").exists():
        shutil.rmtree(folder)
    folder.mkdir(parents=True)
    parts = {
        "flags": flags(),
        "python": python_names(),
        "results": {line: json.loads(printed(f"{line} --json")) for line in RESULTS},
        "simulations": {line: outcome_of(line) for line in SIMULATIONS},
    }
    for name, entries in parts.items():
        lines = ",\n".join(f"{json.dumps(key)}: {json.dumps(value)}" for key, value in entries.items())
        (folder / f"{name}.json").write_text(f"{{\n{lines}\n}}\n")
    for name, value in objects().items():
        (folder / f"{name}.pickle").write_bytes(pickle.dumps(value))
    interrupted_sweep(folder)
    (folder / "session.json").write_text(session())
    for command, keys in SWEEPS.items():
        ltrc.sweep({"command": command} | SWEPT | keys, folder / f"sweep-{command}")


if __name__ == "__main__":
    record(Path(sys.argv[1]))
