import copy
import csv
import json
import random
import shutil
from dataclasses import replace
from pathlib import Path

import pytest

from ltrc import InputError
from ltrc.reports.by_command import wording_of
from ltrc.spec.documents import as_printed
from ltrc.tui.session import Session, read_session
from ltrc.tui.store import Store, find_interrupted, state_folder
from ltrc.tui.widgets.drawing import Drawing
from support.app import VILLAGE, app_for, in_event_loop, places, using

SAMPLE = Path("session.json")


def test_the_sample_of_format_1_is_read_and_written_without_loss():
    stored = json.loads(SAMPLE.read_text())
    written = json.loads(read_session(SAMPLE).text())
    assert (written["format"], written["kind"]) == (1, "session")
    assert {run["document"]["command"] for run in stored["runs"]} == {"select", "compare", "audit", "defend"}
    for key in ("setup", "overlaid", "runs"):
        assert written[key] == stored[key]


@pytest.mark.parametrize(
    ("damage", "complaint"),
    [
        (lambda text: text[:900], "line 1: the session is damaged: its JSON is cut off"),
        (lambda text: "", "cut off"),
        (lambda text: "[" * 100_000, "not JSON text"),
        (lambda text: '{"format": 1, "command": "select"}', "not a session"),
        (lambda text: text.replace('"format":1', '"format":2', 1), "has format 2"),
        (lambda text: text.replace('"steps"', '"stops"', 1), r"runs\[0\].document.steps is missing"),
        (lambda text: text.replace('"mov":', '"mov":NaN,"x":', 1), "mov cannot be nan"),
        (lambda text: text.replace('"budget":"9"', '"budgie":"9"', 1), "unknown field 'budgie'"),
    ],
)
def test_a_damaged_session_is_refused_and_left_alone(damage, complaint):
    damaged = damage(SAMPLE.read_text())
    SAMPLE.write_text(damaged)
    with pytest.raises(InputError, match=complaint):
        app_for("session.json")
    assert SAMPLE.read_text() == damaged


def test_a_typing_error_in_a_field_that_a_run_did_not_use_is_no_damage():
    stored = json.loads(SAMPLE.read_text())
    run = next(run for run in stored["runs"] if run["document"]["command"] == "select")
    run["setup"]["monitors"] = "many"
    SAMPLE.write_text(json.dumps(stored))
    assert len(read_session(SAMPLE).runs) == len(stored["runs"])


@in_event_loop
async def test_whatever_is_changed_in_a_session_it_is_refused_or_can_be_shown():
    stored, rng, refused, shown = json.loads(SAMPLE.read_text()), random.Random(1), 0, 0
    async with using("session.json") as user:
        for run in stored["runs"][1:]:
            for *way, last in rng.sample(list(places(run)), 50):
                parent = changed = copy.deepcopy(run)
                for key in way:
                    parent = parent[key]
                parent[last] = rng.choice([None, "[/x]", -1, 0, 1e29, [], {}])
                Path("changed.json").write_text(json.dumps(stored | {"runs": [changed]}))
                try:
                    session = read_session(Path("changed.json"))
                except InputError:
                    refused += 1
                    continue
                view = user.app.views[session.runs[0].command]
                view.show(session, session.runs[0])
                user.app.history.show(session)
                assert all(drawing.render_line(0) is not None for drawing in view.query(Drawing))
                document = session.runs[0].document
                assert wording_of(document).report(document) and wording_of(document).csv(document)
                shown += 1
    assert refused > 50 and shown > 20


@in_event_loop
async def test_saving_exporting_and_reopening():
    SAMPLE.write_text("{damaged")
    async with using(*VILLAGE) as user:
        await user.press("r", "s")
        await user.answer("session.json")
        await user.press("n")
        assert SAMPLE.read_text() == "{damaged"
        await user.press("s")
        await user.answer("mine.json")
        await user.press("r")
        document = user.app.seeds.run.document
        assert [run.document for run in read_session(Path("mine.json")).runs] == [document, document]
        assert not list((state_folder() / "sessions").iterdir())

        for name in ("out.json", "out.csv", "mine.json"):
            await user.press("e")
            await user.answer(name)
        assert "the session's own file" in user.words
        assert json.loads(Path("out.json").read_text()) == as_printed(document)
        rows = csv.DictReader(Path("out.csv").read_text().splitlines())
        assert [(row["seed"], float(row["margin"])) for row in rows] == [
            (step["seed"], step["margin"]) for step in document["steps"]
        ]

        await user.press("l")
        await user.answer("session.json")
        assert "the session is damaged" in user.words
        await user.press("l")
        await user.answer("mine.json")
        assert "Run 2 " in user.words


@in_event_loop
async def test_a_changed_input_is_reported_and_not_mixed_with_old_results():
    with Path("village.csv").open("a") as file:
        file.write("ada,hal,0.01\n")
    before = SAMPLE.read_bytes()
    async with using("session.json") as user:
        assert "Changed or gone: village.csv. The stored results of 5 runs" in user.words
        await user.press("up")
        assert "An input file has changed" in user.app.seeds.histograms[user.app.seeds.run, 8]
    assert SAMPLE.read_bytes() == before


@in_event_loop
async def test_a_session_that_was_never_quit_is_offered_once():
    async with using(*VILLAGE) as first:
        await first.press("r")
    async with using() as user:
        assert "village.csv with 1 finished run" in user.words
        first.app.session.runs.append(replace(first.app.seeds.run))  # It lives on behind a dead line.
        first.app.store.save()
        await user.press("y")
        await user.sees("Run 2 ")
        assert user.app.seeds.run.document == first.app.seeds.run.document
    assert user.app.store.close() == first.app.store.path
    assert find_interrupted() is None


def test_inputs_are_found_from_another_folder_and_after_a_move(village, monkeypatch):
    Store(read_session(SAMPLE)).save_as(SAMPLE)
    monkeypatch.chdir(village.parent)
    assert read_session(village / SAMPLE).setup["network"] == str(village / "village.csv")
    moved = shutil.move(village, village.with_name("moved"))
    assert read_session(moved / SAMPLE).runs[0].setup["rankings"] == str(moved / "ballots.csv")


def test_flags_change_a_sessions_setup_and_keep_the_rest():
    setup = app_for("session.json", "--culture", "blocs", "--undirected").session.setup
    assert [setup[name] for name in ("culture", "rankings", "directed", "budget")] == ["blocs", "", "no", "9"]


def test_two_apps_on_one_file_lose_nothing():
    first, second = Store.open(SAMPLE), Store.open(SAMPLE)
    for store, budget in ((first, "1"), (second, "2")):
        store.session.setup = store.session.setup.changed(budget=budget)
    assert first.save() is None
    assert "changed by another program" in second.save()
    assert [read_session(store.path).setup["budget"] for store in (first, second)] == ["1", "2"]


@in_event_loop
async def test_quitting_asks_first_when_nothing_could_be_saved(monkeypatch):
    monkeypatch.setenv("XDG_STATE_HOME", str(SAMPLE.absolute()))
    async with using(*VILLAGE) as user:
        await user.press("r", "q")
        assert "Lose this session?" in user.words
        await user.press("n", "s")
        await user.answer("safe.json")
        await user.pilot.press("q")
        await user.until(lambda: user.app.return_code == 0)
    assert len(read_session(Path("safe.json")).runs) == 1


def test_a_session_without_runs_leaves_no_file():
    store = Store(Session())
    store.session.setup = store.session.setup.changed(budget="3")
    store.save()
    assert find_interrupted().session.setup["budget"] == "3"
    assert store.close() is None
    assert not [path for path in state_folder().rglob("*") if path.is_file()]
