"""Every two features work together, with the same result in every front, or are refused with the reason."""

import json
import random
from itertools import combinations, product

import pytest

import ltrc
from ltrc.spec.commands import COMMANDS, FIELDS, IN_APP
from ltrc.spec.naming import as_flags, as_keys
from ltrc.spec.options import OPTIONS, SCENARIO
from ltrc.spec.sweep_commands import SWEEPS
from ltrc.spec.values import Values
from ltrc.tui.setup_values import Setup
from support.app import in_event_loop, using
from support.commands import run
from support.sweeps import refusal, sweep, write_plan

pytestmark = pytest.mark.usefixtures("short_searches", "village")

VOTERS = [f"v{number}" for number in range(14)]
QUICK = {"network": "links.csv", "nodes": "nodes.csv", "budget": 2, "monitors": 2, "max_budget": 3}
QUICK |= {"seeds": ("v0", "v7"), "methods": ("walks", "degree"), "rules": (), "runs": 60, "epsilon": 0.3}


def each(name):
    return [{name: choice} for choice in OPTIONS[name].choices]


# The first variant of each feature is its absence.
FEATURES = {
    "system": [
        {},
        *(one | {"districts": "ward"} for one in each("system")),
        {"system": "stv", "seats": "2", "goal": "1"},
        {"system": "hare", "seats": "5", "threshold": "20%", "goal": "majority"},
    ],
    "ballots": [
        {"favourite": "party"},
        {"favourite": "party", "worlds": 4},
        {"poll": "A=45,B=35,C=20"},
        {"poll": "poll.csv", "poll_by": "ward", "poll_size": 200},
    ],
    "process": each("process"),
    "mode": each("mode"),
    "monitors": [{}, {"monitored": ("v1", "v8")}],
    "groups": [{}, {"by": "party"}],
}
REFUSED = [
    ("select", {"poll": "A=45,B=35,C=20", "method": "celf"}, "celf"),
    ("select", {"system": "irv", "seats": "2"}, "seat"),
    ("audit", {"system": "irv", "threshold": "5%"}, "threshold"),
    ("defend", {"system": "stv", "rule": "borda"}, "rule"),
]


def covering(features, commands):
    """Few cases, in which each variant of a feature meets each variant of every other, and each command."""
    rng, axes = random.Random(0), [*features.values(), commands]
    cases = list(product(*(range(len(axis)) for axis in axes)))
    rng.shuffle(cases)
    pairs = {case: set(combinations(enumerate(case), 2)) for case in cases}
    missing = set().union(*pairs.values())
    while missing:
        best = max(cases, key=lambda case: len(pairs[case] & missing))
        missing -= pairs[best]
        *variants, command = (axis[index] for axis, index in zip(axes, best, strict=True))
        yield command, {name: value for variant in variants for name, value in variant.items()}


def values_for(command, options):
    """A defence chooses its own monitors, so it takes none."""
    taken = {*SCENARIO, *COMMANDS[command].settings}
    return Values(**{name: value for name, value in (QUICK | options).items() if name in taken})


def short(case):
    return " ".join(map(str, case.values())) if isinstance(case, dict) else case


@pytest.fixture
def village(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rng = random.Random(1)
    links = [f"{u},{v},0.3\n" for v in VOTERS for u in rng.sample([u for u in VOTERS if u != v], 3)]
    rows = [f"{voter},{'north' if i < 7 else 'south'},{'ABACABC'[i % 7]}\n" for i, voter in enumerate(VOTERS)]
    (tmp_path / "links.csv").write_text("".join(["source,target,weight\n", *links]))
    (tmp_path / "nodes.csv").write_text("".join(["id,ward,party\n", *rows]))
    (tmp_path / "poll.csv").write_text("ward,A,B,C\nnorth,50,30,20\nsouth,40,35,25\n")
    return tmp_path


def scenario_in_python(values):
    network = ltrc.read_network(values["network"], nodes=values["nodes"])
    if values["poll"]:
        profile = ltrc.poll_profile(network, **values.named(("poll", "poll_by", "poll_size")))
    else:
        profile = ltrc.Profile.from_attribute(network, values["favourite"])
    return ltrc.Scenario(network, profile, **values.of_stage("scenario"))


def figures(document):
    return {key: value for key, value in document.items() if key not in ("scenario", "notices")}


def campaign_of(command, result, values):
    """The seeds, the monitors and the outcome."""
    if command == "simulate":
        return values["seeds"], values["monitored"], result
    if command == "defend":
        return result.defended.seeds, result.monitors, result.defended.outcome
    chosen = result.contenders[0].selection if command == "compare" else result
    return chosen.seeds, values["monitored"], chosen.outcome


def plan_for(folder, command, values):
    keys = {name: value for name, value in values.given.items() if name in SWEEPS[command].keys}
    return write_plan(folder, command=command, **keys)


@pytest.mark.parametrize(("command", "options"), list(covering(FEATURES, list(COMMANDS))), ids=short)
@pytest.mark.slow
def test_python_the_command_line_and_a_sweep_agree(command, options, capsys, village):
    values = values_for(command, options)
    scenario = scenario_in_python(values)
    result = COMMANDS[command].run(scenario, values)
    seeds, monitored, outcome = campaign_of(command, result, values)

    assert outcome == ltrc.simulate(scenario, seeds, monitored=monitored, runs=outcome.runs)
    assert not any(outcome.reached[voter] or outcome.moved[voter] for voter in monitored)
    change = outcome.scores[scenario.target] - outcome.scores_before[scenario.target]
    assert change * (1 if values["mode"] == "constructive" else -1) >= -1e-9
    assert (outcome.worlds > 1) == bool(values["poll"] or values["worlds"])
    seats = int(values["seats"]) * (2 if values["districts"] else 1)
    assert sum(outcome.seats.values()) == pytest.approx(seats)
    assert len(outcome.groups) == (3 if values["by"] else 0)
    if outcome.groups:
        assert sum(group.reached for group in outcome.groups) == pytest.approx(outcome.active)
        for name, score in outcome.scores.items():
            assert sum(group.scores[name] for group in outcome.groups) == pytest.approx(score)

    line = " ".join(COMMANDS[command].arguments(values))
    status, printed, err = run(capsys, f"{line} --json")
    assert status == 0, err
    assert figures(json.loads(printed)) == figures(result.to_dict())
    (village / "result.json").write_text(printed)
    assert run(capsys, "report result.json --out page.html")[0] == 0
    page = (village / "page.html").read_text("utf-8")
    assert not {"nan", "None", "inf"} & set(page.replace("<", " ").replace(">", " ").split())

    if command in SWEEPS:
        assert sweep(plan_for(village, command, values), village / "out") == 0
        (row,) = ltrc.load("out").profiles.rows
        assert row["seeds"] == ",".join(seeds)
        assert row["margin"] == pytest.approx(outcome.margin, abs=1e-4)


async def run_in_app(user, command, values):
    setup = Setup({}).changed(**{name: FIELDS[name].text(value) for name, value in values.given.items()})
    user.app.change_setup(setup)
    user.app.start(command, setup)
    await user.settle()


@in_event_loop
async def test_the_app_agrees():
    """It is slow to draw, so here the features meet in pairs, with variants picked at random."""
    rng = random.Random(2)
    present = {name: [{}, {name: True}] for name in FEATURES}
    async with using("links.csv") as user:
        for command, chosen in covering(present, list(IN_APP)):
            variants = [rng.choice(own[1:]) if name in chosen else own[0] for name, own in FEATURES.items()]
            values = values_for(command, {name: value for one in variants for name, value in one.items()})
            before = len(user.app.session.runs)
            await run_in_app(user, command, values)
            assert len(user.app.session.runs) == before + 1, user.screen
            expected = COMMANDS[command].run(scenario_in_python(values), values).to_dict()
            assert figures(json.loads(json.dumps(user.app.session.runs[-1].document))) == figures(expected)


@in_event_loop
async def test_every_front_gives_the_reason_for_a_refusal(capsys, village):
    refused = []
    for command, options, reason in REFUSED:
        values = values_for(command, {"favourite": None if "poll" in options else "party"} | options)
        with pytest.raises(ltrc.InputError, match=reason) as caught:
            COMMANDS[command].run(scenario_in_python(values), values)
        wording = caught.value.wording
        status, _, err = run(capsys, " ".join(COMMANDS[command].arguments(values)))
        assert (status, err) == (2, f"ltrc: error: {as_flags(wording)}\n")
        assert as_keys(wording) in refusal(capsys, sweep(plan_for(village, command, values), "out"))
        refused.append((command, values, wording))
    async with using("links.csv") as user:
        for command, values, wording in refused:
            await run_in_app(user, command, values)
            assert wording in user.app.errors.values()
            assert not user.app.session.runs
