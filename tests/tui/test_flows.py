import json
import re
import shlex
import threading
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import ltrc
from ltrc.cli.main import main
from ltrc.reports.layout import chance
from ltrc.spec.documents import as_printed
from ltrc.spec.loading import load_scenario
from ltrc.tui.histogram import Histogram
from ltrc.tui.worker import Job
from support.app import LARGE, SMALL, VILLAGE, in_event_loop, using

pytestmark = pytest.mark.slow


def printed_by(capsys, words):
    capsys.readouterr()
    assert main([*words, "--json"]) == 0
    return json.loads(capsys.readouterr().out)


@in_event_loop
async def test_one_key_on_town_gives_the_figures_of_select(capsys):
    async with using() as user:
        assert "2,000 voters" in user.words
        await user.press("r")
        words, document = user.words, user.app.session.runs[0].document
    expected = printed_by(capsys, ["select", "town", "--budget", "10"])
    assert as_printed(document) == expected
    for number, step in enumerate(expected["steps"], 1):
        figures = f"{step['gain']:.1f} {step['margin']:+.1f} {chance(step['win_probability'])}"
        assert f"{number} {step['seed']} {figures}" in words
    assert f"At least {int(100 * expected['certificate']['ratio'])}" in words


@in_event_loop
async def test_every_analysis_equals_the_command_that_it_shows(capsys):
    flags = ["--objective", "margin", "--budget", "3", "--monitors", "2", "--monitored", "bo", "--pin", "v3"]
    async with using(*VILLAGE, *flags, "--rng", "5", "--no-certify", "--max-budget", "20") as user:
        await user.fill("rules", "borda")
        await user.press("r", "3", "r", "4", "r", "5", "r", "y")
        assert "ltrc defend village.csv" in user.words
        assert user.app.clipboard == user.app.session.runs[-1].setup.command_line("defend")
    runs = user.app.session.runs
    assert [run.command for run in runs] == ["select", "compare", "audit", "defend"]
    assert runs[0].document["certificate"]["objective"] == "margin"
    for run in runs:
        assert as_printed(run.document) == printed_by(
            capsys, shlex.split(run.setup.command_line(run.command))[1:]
        )


@in_event_loop
async def test_a_wrong_value_is_explained_under_its_field_and_stops_the_run():
    async with using(*VILLAGE) as user:
        for name, text, complaint in [
            ("alpha", "7", "between 0 and 1"),
            ("budget", "ten", "Budget must be a whole"),
            ("pinned", "nobody", "'nobody'"),
        ]:
            await user.fill(name, text)
            await user.press("r")
            form = " ".join(" ".join(line[:39] for line in user.screen.splitlines()).split())
            assert complaint in form.partition(f"!{name.title()} {text}")[2][:80]
            assert not user.app.session.runs
            await user.press("backspace")
            assert not user.app.errors


@in_event_loop
async def test_the_standings_follow_the_form_and_the_browser_finds_a_file():
    Path("more").mkdir()
    Path("more/tiny.txt").write_text("a b\nb c\n")
    async with using(*VILLAGE) as user:
        user.app.form.go_to("rule")
        await user.press("right")
        ballots = [line.split(",")[1:] for line in Path("ballots.csv").read_text().split()[1:]]
        assert "Standings under borda" in user.words
        assert f" {sum(3 - ballot.index('Ash') for ballot in ballots)} " in user.words

        await user.fill("culture", "blocs")
        await user.fill("target", "")
        user.app.form.go_to("network")
        await user.press("enter", "m", "down", "enter", "down", "down", "enter")
        assert user.app.session.setup["network"] == "more/tiny.txt"
        assert "3 voters, 2 arcs" in user.words


@in_event_loop
async def test_the_cursor_shows_the_election_after_each_seed():
    async with using("session.json", size=LARGE) as user:
        await user.press("home", "down")
        run = user.app.seeds.run
        scenario, seeds = load_scenario(run.setup.values()), run.document["seeds"]
        step = run.document["steps"][1]
        assert f"With 2 of 9 seeds, Birch wins {chance(step['win_probability'])}" in user.words
        assert "All 9: at least" in user.words
        assert f"{step['scores']['Ash']:.1f} after" in user.words
        margins = ltrc.simulate(scenario, seeds[:2], runs=2000).margins
        assert user.app.seeds.histograms[run, 2] == Histogram.of(margins)

        await user.press("i")
        ballots = dict(line.split(",", 1) for line in Path("ballots.csv").read_text().split())
        assert ballots[seeds[1]].replace(",", " > ").replace("Birch", "[Birch]") in user.words
        links = sum(line.startswith(f"{seeds[1]},") for line in Path("village.csv").read_text().split())
        assert f"sways {links} voters" in user.words
        alone = ltrc.simulate(scenario, [seeds[1]], runs=2000)
        assert f"makes {alone.active:.1f} voters active" in user.words
        assert chance(np.sort(alone.reached.array)[-2]) in user.words


@in_event_loop
async def test_pins_exclusions_overlays_and_reopening_a_run():
    async with using(*VILLAGE, "--budget", "3") as user:
        await user.press("r", "p", "home", "x", "r", "o", "b")
        first, second, comparison = user.app.session.runs
        assert second.document["seeds"][0] == first.document["seeds"][2]
        assert first.document["seeds"][0] not in second.document["seeds"]
        curves = {curve.name: curve.y[-1] for curve in user.app.seeds.chart.figure.curves[1:]}
        margins = {
            one["method"]: one["selection"]["outcome"]["margin"] for one in comparison.document["contenders"]
        }
        assert margins.pop("walks") == second.document["outcome"]["margin"]
        assert curves == {"run 1": first.document["outcome"]["margin"], **margins}

        await user.press("b", "b", "o")
        assert (len(user.app.session.runs), user.app.session.overlaid) == (3, {3})
        await user.press("6", "home", "enter")
        assert "Run 1 " in user.words
        assert user.app.session.setup == first.setup


@in_event_loop
async def test_a_defence_goes_into_the_setup_and_the_palette_runs_commands():
    async with using("session.json") as user:
        await user.press("5", "m")
        assert user.app.session.setup.voters("monitored") == user.app.defense.run.document["monitors"]
        await user.press(":")
        user.app.screen.query_one("Input").value = "report"
        await user.until(lambda: "Show the run as text" in user.words and "Cancel Stop" not in user.words)
        await user.press("enter")
        await user.sees("Election rule plurality")
        await user.press("q", "?")
        assert "Stop the running analysis" in user.words


@pytest.fixture
def engine_held(monkeypatch):
    """Holds the engine at the first progress event that has the named field, until it is cancelled."""
    report = Job.report

    def hold_at(field):
        def held(job, progress):
            report(job, progress)
            if getattr(progress, field):
                job.cancel.wait(60)

        monkeypatch.setattr(Job, "report", held)

    return hold_at


@in_event_loop
async def test_a_running_selection_is_drawn_answers_keys_and_stops(engine_held):
    async with using("session.json") as user:
        engine_held("seeds")
        await user.pilot.press("r")
        await user.sees("9 provisional seeds")
        event = user.app.jobs[0].progress
        assert f"1 {event.seeds[0]} {event.gains[0]:.1f}" in user.words
        await user.sees("c cancels")
        await user.pilot.press("down")
        user.app.jobs[0].progress = replace(event, seeds=event.seeds[:5], gains=event.gains[:5])
        await user.sees("5 provisional seeds")
        assert user.app.seeds.table.cursor_row == 1
        await user.pilot.press("4", "r")
        await user.sees("An analysis is running")
        await user.press("c", "2")
        assert "Run 5 " in user.words

        engine_held("steps")
        await user.pilot.press("r")
        await user.sees("The seeds are final")
        assert user.app.seeds.chart.figure.curves[0].y[1:] == [
            step.margin for step in user.app.jobs[0].progress.steps
        ]
        await user.pilot.press("q")
        await user.until(lambda: user.app.return_code == 0)
    assert len(user.app.session.runs) == 5
    assert "ltrc-worker" not in [thread.name for thread in threading.enumerate()]


@in_event_loop
async def test_labels_show_as_text():
    hubs, names = ["[/x]", "[red]r", "a\x1b[2Jb", "漢字"], ["[/b]", "候補", "x\x07y"]
    voters = [f"v{number}" for number in range(24)]
    Path("odd.csv").write_text(
        "source,target\n" + "".join(f"{hubs[n % 4]},{v}\n" for n, v in enumerate(voters))
    )
    ballots = [
        f"{voter},{','.join(names[n % 3 :] + names[: n % 3])}\n" for n, voter in enumerate(hubs + voters)
    ]
    Path("odd-ballots.csv").write_text("voter,1,2,3\n" + "".join(ballots))
    flags = ["--rankings", "odd-ballots.csv", "--target", "[/b]", "--budget", "4", "--monitors", "4"]
    async with using("odd.csv", *flags, "--runs", "50", "--epsilon", "0.2", size=LARGE) as user:
        await user.press("r")
        for shown in ("[/x]", "[red]r", r"a\x1b[2Jb", "漢字", "[/b]", "候補", r"x\x07y"):
            assert shown in user.screen
        await user.press("home")
        for _ in hubs:
            await user.press("p", "down")
        await user.press("5", "r")
        assert "[/x]" in user.screen
        await user.press("1")
        user.app.form.go_to("pinned")
        await user.press("enter")
        assert "[red]r" in user.screen
        assert "\x1b" not in user.screen


@pytest.mark.parametrize("size", [SMALL, LARGE])
@in_event_loop
async def test_a_long_label_is_cut_and_its_figures_are_not(size):
    Path("star.txt").write_text("".join(f"{'long' * 20} v{number}\n" for number in range(40)))
    async with using("star.txt", "--budget", "1", "--runs", "50", "--epsilon", "0.2", size=size) as user:
        await user.press("r")
        [step] = user.app.seeds.run.document["steps"]
        assert re.search(rf"1 long\w+… [\d.]+ [-+][\d.]+ {chance(step['win_probability'])}", user.words)


@in_event_loop
async def test_a_sweep_is_browsed():
    Path("plan.toml").write_text(
        'network = "village.csv"\nbudget = [1, 3]\nalpha = [0.5, 1]\nruns = 50\nepsilon = 0.2\n'
    )
    assert main(["sweep", "plan.toml", "--out", "study", "--threads", "1"]) == 0
    header, *lines = (line.split(",") for line in Path("study/results.csv").read_text().splitlines())
    margins = {(line[3], line[4]): float(line[header.index("margin_mean")]) for line in lines}
    async with using("study") as user:
        chart = user.app.sweep.chart
        assert "4 cells" in user.words
        assert chart.figure.curves[0].y == (margins["0.5", "1"], margins["0.5", "3"])
        await user.press("a", "o")
        assert chart.figure.title == "Margin by alpha"
        assert chart.figure.marks[0].y == max(margins.values())
        await user.press("f")
        assert "Victory by alpha" in user.words


@in_event_loop
async def test_a_table_painted_at_once_after_filling_cuts_no_cell():
    async with using("karate", "--budget", "1", "--runs", "50", "--epsilon", "0.2") as user:
        await user.press("r")
        table = user.app.seeds.table
        table.fill(("a", "b"), [("wider than", "the header")], "<>")
        assert table.render_line(1).text.split() == ["wider", "than", "the", "header"]
