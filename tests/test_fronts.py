"""The tables of options and commands reach every front, and each front names an option in its own way."""

import inspect
import json
from operator import attrgetter

import pytest

import ltrc
from ltrc.cli import main as command_line
from ltrc.cli.flags import given_values
from ltrc.experiments.plan import read_plan
from ltrc.spec import kinds, sweep_files
from ltrc.spec.commands import COMMANDS, IN_APP, Command
from ltrc.spec.documents import as_printed
from ltrc.spec.naming import as_fields, as_flags, as_keys
from ltrc.spec.options import OPTIONS, SCENARIO
from ltrc.spec.sweep_commands import SWEEPS
from ltrc.spec.values import Values
from ltrc.tui.session import Session, read_session
from ltrc.tui.setup_values import Setup
from support.app import in_event_loop, using
from support.commands import document_of, run
from support.sweeps import write_plan

ONLY_IN_SWEEPS = {"profiles", "share"}
EXAMPLES = {
    kinds.WHOLE: 7,
    kinds.NUMBER: 0.125,
    kinds.SCHEME: "constant:0.25",
    kinds.SEATS: "north=3,south=5",
    kinds.NUMBERS: "0.5,0.25",
    kinds.VOTERS: ("-a", "b,c"),
    kinds.NAMES: ("degree", "random"),
    kinds.RULES: ("3,1,0", "veto"),
}


def unusual(name):
    option = OPTIONS[name]
    if option.kind is kinds.SWITCH:
        return not option.default
    return next((one for one in option.choices if one != option.default), EXAMPLES.get(option.kind, "x y"))


def used_by(command):
    return [*SCENARIO, *command.settings]


def test_every_option_is_used():
    assert set(OPTIONS) == ONLY_IN_SWEEPS.union(*map(used_by, COMMANDS.values()))


@pytest.mark.parametrize("command", COMMANDS.values(), ids=list(COMMANDS))
def test_every_option_is_a_flag_and_a_json_field(command, capsys):
    values = Values(**{name: unusual(name) for name in used_by(command)})
    words = command.arguments(values)
    assert Values(**given_values(command_line.build_parser(words).parse_args(words))) == values
    needed = "".join(f" --{name} 1" for name in ("seeds", "budget", "monitors") if name in command.settings)
    document = document_of(capsys, f"{command.name} karate --runs 20{needed}")
    assert list(document["scenario"]) == used_by(command)


@pytest.mark.parametrize("name", sorted(OPTIONS.keys() - ONLY_IN_SWEEPS))
def test_every_option_is_a_python_keyword(name):
    # These choose the function that makes the network or the rankings.
    sources = {"network": "read_network", "rankings": "read_rankings", "favourite": "Profile.from_attribute"}
    by_stage = {
        "network": [ltrc.read_network],
        "rankings": [ltrc.read_rankings, ltrc.random_profile, ltrc.poll_profile],
        "scenario": [ltrc.Scenario],
    }
    takers = [[command.function] for command in COMMANDS.values() if name in command.settings]
    takers += [by_stage[stage] for stage in OPTIONS[name].stages]
    assert takers
    if name in sources:
        assert callable(attrgetter(sources[name])(ltrc))
        return
    for functions in takers:
        assert any(name in inspect.signature(function).parameters for function in functions)


@pytest.mark.parametrize("swept", SWEEPS.values(), ids=list(SWEEPS))
def test_every_option_of_a_swept_command_is_a_key_and_a_column(swept, tmp_path):
    names = {*used_by(swept.command), "profiles"} - {"certify", "rules", "systems"}
    values = {name: unusual(name) for name in names | (ONLY_IN_SWEEPS & set(swept.keys))}
    (cell,) = read_plan(write_plan(tmp_path, command=swept.command.name, **values)).cells
    assert cell == Values(**values)
    assert set(values) <= set(sweep_files.columns(sweep_files.keys_in_use([cell], swept), swept)[0])


@in_event_loop
async def test_every_option_is_a_field_of_the_app_and_kept_in_sessions(tmp_path):
    names = set().union(*map(used_by, IN_APP.values()))
    assert set(OPTIONS) - names == {*ONLY_IN_SWEEPS, "seeds"}  # The app finds the seeds itself.
    async with using("karate") as user:
        assert {row.id for row in user.app.form.list.options} - {None} == names
    setup = Setup({}).changed(**{name: OPTIONS[name].text(unusual(name)) for name in names})
    (tmp_path / "session.json").write_text(Session(setup).text())
    reopened = read_session(tmp_path / "session.json").setup
    for command in IN_APP.values():
        assert reopened.values(command.name) == Values(**{name: unusual(name) for name in used_by(command)})


@in_event_loop
async def test_one_declaration_makes_a_command(monkeypatch, capsys):
    def echo(scenario: ltrc.Scenario, *, runs, rng, **controls) -> ltrc.Outcome:
        return ltrc.simulate(scenario, [0], runs=runs, rng=rng, **controls)

    command = Command("first", "seed the first voter", "first", ("runs",), page="first")
    monkeypatch.setattr(ltrc, "first", echo, raising=False)
    for table in (COMMANDS, IN_APP):
        monkeypatch.setitem(table, "first", command)
    monkeypatch.setitem(command_line.COMMANDS, "first", command.summary)
    document = document_of(capsys, "first karate --runs 30")
    assert (
        document["margin"] == document_of(capsys, "simulate karate --seeds 0 --runs 30")["outcome"]["margin"]
    )
    assert str(document["margin"]) in run(capsys, "first karate --runs 30")[1]
    async with using("karate", "--runs", "30") as user:
        user.app.action_page("first")
        await user.press("r")
        assert json.loads(json.dumps(as_printed(user.app.session.runs[0].document))) == document
        assert "Network karate" in user.words


def test_each_front_names_an_option_as_its_reader_knows_it():
    message = "`max_budget` clashes with `weights='random'`, `directed=False` and `pinned` in 'my `rng`.txt'."
    assert (
        as_flags(message)
        == "--max-budget clashes with --weights random, --undirected and --pin in 'my `rng`.txt'."
    )
    assert as_fields(message).startswith(
        "Max budget clashes with Weights 'random', Directed 'no' and Pinned in"
    )
    assert as_keys(message).startswith(
        'max_budget clashes with weights = "random", directed = false and pinned in'
    )


@in_event_loop
async def test_a_real_error_is_worded_for_each_front(capsys, tmp_path):
    (path := tmp_path / "links.txt").write_text("a b\nb c\n")
    with pytest.raises(ltrc.InputError, match="`weights=") as caught:
        ltrc.read_network(path, weights="file")
    assert "--" not in str(caught.value)
    assert "--weights " in run(capsys, f"info {path} --weights file")[2]
    async with using(str(path), "--weights", "file", size=(200, 50)) as user:
        assert "Weights '" in user.words
        assert "--" not in user.words and "`" not in user.words
