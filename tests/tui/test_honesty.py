"""The app shows nothing as current that is not, and changes nothing unasked."""

import json
from pathlib import Path

import networkx
import pytest

from ltrc.progress import Progress
from ltrc.tui.launch import detect_display
from ltrc.tui.session import read_session
from ltrc.tui.worker import Job
from support.app import LARGE, VILLAGE, in_event_loop, using
from support.commands import run

pytestmark = pytest.mark.slow
KARATE = ("karate", "--runs", "50", "--epsilon", "0.2", "--budget", "2", "--monitors", "2")


@in_event_loop
async def test_baselines_stay_with_the_run_that_they_belong_to():
    async with using(*KARATE, size=LARGE) as user:
        await user.press("r", "b")
        assert "pagerank" in user.words
        for name, text in (("network", "village.csv"), ("rule", "borda")):
            await user.fill(name, text)
            await user.press("r")
            assert "pagerank" not in user.words
            await user.press("b")
            assert user.words.count("pagerank") == 1
            assert user.app.session.runs[-1].setup[name] == text
        await user.press("o")
        assert "run 1 on karate" in user.words


@in_event_loop
async def test_m_adds_the_monitors_and_leaves_the_rest_of_the_setup(capsys):
    report = " ".join(run(capsys, f"defend {' '.join(KARATE)}")[1].split())
    async with using(*KARATE) as user:
        await user.press("5", "r")
        for name in ("undefended", "defended", "top degree", "top PageRank", "top seeds"):
            assert f" {name} " in user.words and f" {name} " in report
        await user.fill("rule", "borda")
        before = user.app.session.setup
        await user.press("5", "m")
        monitors = ",".join(user.app.session.runs[0].document["monitors"])
        assert user.app.session.setup == before.changed(monitored=monitors)
        await user.fill("network", "village.csv")
        await user.press("5", "m")
        assert "another network" in user.words and user.app.session.setup["monitored"] == ""


@in_event_loop
async def test_an_input_that_is_edited_outdates_the_result():
    async with using(*VILLAGE, "--budget", "2") as user:
        await user.press("r")
        ballots, scores = Path("ballots.csv").read_text(), user.app.standing.scores
        Path("ballots.csv").write_text(ballots.replace("ada,Birch,Ash", "ada,Ash,Birch"))
        await user.sees("! Old input · Run 1")
        await user.settle()
        assert "Changed or gone: ballots.csv" in user.words
        assert user.app.standing.scores["Birch"] == scores["Birch"] - 1
        await user.press("b")
        assert "Press r first" in user.words
        await user.press("r")
        assert "Run 2" in user.words and "Old input" not in user.words
        Path("ballots.csv").write_text(ballots)
        await user.sees("! Old input · Run 2")
        assert list(user.app.session.outdated) == user.app.session.runs[1:]


@in_event_loop
async def test_a_small_window_says_so_and_keeps_the_seeds():
    async with using(*VILLAGE, "--budget", "3", size=(60, 15)) as user:
        await user.press("r")
        assert "Too small: 60x15" in user.words
        for number, seed in enumerate(user.app.session.runs[0].document["seeds"], 1):
            assert f"{number} {seed} " in user.words
        assert "i inspect" in user.screen.splitlines()[-2] and "w page" not in user.words
        await user.pilot.resize_terminal(80, 24)
        await user.sees("Scores before and after")
        assert "Too small" not in user.words


@in_event_loop
async def test_a_live_run_passes_off_neither_one_draw_as_the_mean_nor_scores_as_seats():
    async with using(*KARATE, "--poll", "A=55,B=45", "--system", "irv", "--districts", "club") as user:
        assert "Mean first preferences" in user.words
        await user.press("2")
        job = Job("run", print, print, print)
        job.standing, job.progress = user.app.standing, Progress("Sampling", seeds=("0",), gains=(18.67,))
        user.app.seeds.show_progress(job)
        await user.sees("1 provisional seed")
        assert "18.6" not in user.words and "Seats before" not in user.words
        step = {"seed": "0", "gain": 0.5, "margin": 1.0, "margin_se": 0.1, "win_probability": 0.5}
        job.progress = Progress(
            "Simulating", steps=(step | {"seats": {"A": 0.8, "B": 1.2}, "seats_se": 0.1},)
        )
        user.app.seeds.show_progress(job)
        await user.sees("Seats after 1 seed")
        assert "seats 1.20 +/- 0.10 The seeds are final" in user.words


@pytest.mark.parametrize(("term", "plain"), [("linux", True), ("vt220", True), ("xterm-256color", False)])
def test_a_console_gets_no_braille(monkeypatch, term, plain):
    monkeypatch.setenv("TERM", term)
    monkeypatch.setenv("LC_ALL", "en_US.UTF-8")
    display = detect_display(False)
    assert (display.plain, display.unicode_labels) == (plain, True)


@in_event_loop
async def test_runs_are_named_and_deleted():
    async with using(*KARATE) as user:
        await user.press("r", "r", "r", "6", "n")
        await user.answer("[b]last[/b]")
        await user.press("up", "o", "up", "d", "n")
        assert len(user.app.session.runs) == 3
        kept = user.app.session.runs[1:]
        await user.press("d", "y", "2")
        assert user.app.session.runs == kept and "Run 2 · [b]last[/b]" in user.words
        saved = read_session(user.app.store.path)
        assert (list(map(saved.title, saved.runs)), saved.overlaid) == (["run 1", "[b]last[/b]"], {1})
        await user.press("6", "d", "y", "d", "y", "d", "2")
        assert "Press r to run it" in user.words and not read_session(user.app.store.path).runs


@in_event_loop
async def test_groups_the_page_and_the_graph():
    async with using(*KARATE, "--favourite", "club") as user:
        assert "Rankings from Favourite" in user.words and "Rankings generated" not in user.words
        await user.fill("by", "club")
        await user.press("r", "g")
        assert "Mr. Hi 17" in user.words and "Place before" in user.words
        await user.press("q", "w", "enter")
        assert 'class="network"' in Path("run-1-select.html").read_text("utf-8")
        for name in ("run.json", "run.gexf"):
            await user.press("e")
            await user.answer(name)
        document, graph = json.loads(Path("run.json").read_text()), networkx.read_gexf("run.gexf")
        assert {voter for voter, seed in graph.nodes(data="seed") if seed} == set(document["seeds"])
        assert sum(dict(graph.nodes(data="reached")).values()) == pytest.approx(document["outcome"]["active"])
