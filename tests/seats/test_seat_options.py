"""Seats from the command line, in sweeps and in the app, and what is refused."""

import copy
import json
import random
import re
from pathlib import Path

import pytest

import ltrc
from ltrc.reports.by_command import wording_of
from ltrc.spec.sweep_reader import read_sweep
from ltrc.tui.session import read_session
from ltrc.tui.views.curves import BASELINES, overlay_curves
from support.app import LARGE, SMALL, in_event_loop, places, using
from support.commands import document_of, run
from support.sweeps import swept

QUICK = "--epsilon 0.1 --runs 100"
CLUBS = "karate --districts club --system dhondt --seats 4"


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--districts clubs", "no attribute 'clubs'"),
        ("--districts club --seats Officer=2", "gives no seats to 1 district: 'Mr. Hi'"),
        ("--districts club --seats 'Officer=2,Mr. Hi=0'", "'Mr. Hi' needs a whole number of seats"),
        ("--districts club --seats 'Oficer=2,Mr. Hi=1'", "Did you mean 'Officer'"),
        ("--districts club --seats 'Officer=2,Officer=1'", "twice"),
        ("--districts club --seats 'Officer=2,Mr. Hi'", "'Mr. Hi' has no number of seats"),
        ("--seats north=2", "Say with --districts"),
        ("--seats 0", "--seats must be a whole number"),
        ("--seats 2.5", "--seats must be a whole number"),
        ("--seats many", "many: there is no such file. Give a number"),
        ("--system stv --seats 6", "6 seats but only 5 candidates"),
        ("--system irv --seats 2", "use --system stv"),
        ("--system dhondt --threshold 90%", "no list passes the threshold of 90%"),
        ("--system dhondt --threshold 4", "such as 0.04 or 4%"),
        ("--threshold 0.05", "--threshold is for the list systems"),
        ("--system irv --rule borda", "takes no --rule"),
        ("--system hare --rule=1,0,0,0,-1", "scores are votes"),
        ("--system hare --rule dowdall --candidates 60", "too fine"),
        ("--goal 2", "at most 1"),
        ("--goal majorty", "Did you mean 'majority'"),
        ("--system irv --method celf --objective seats", "maximises the score only"),
    ],
)
def test_what_does_not_fit_is_refused(capsys, flags, message):
    status, _, err = run(capsys, f"select karate --budget 1 {flags}")
    assert status == 2 and message in err


def test_a_voter_needs_a_district_but_a_node_that_does_not_vote_needs_none():
    network = ltrc.Network("abc", [0, 0, 1, 2], [0, 0], attributes={"ward": [None, 1.0, 1]})
    with pytest.raises(ltrc.InputError, match="1 voter has no district: 'ward' is empty for 'a'"):
        ltrc.Scenario(network, ltrc.random_profile(network), districts="ward")
    profile = ltrc.Profile.from_rankings(network, {"b": ["B", "A"], "c": ["B", "A"]}, non_voters=True)
    (district,) = ltrc.simulate(ltrc.Scenario(network, profile, districts="ward"), ["a"], runs=2).districts
    assert (district.district, district.seats, district.change_probability) == ("1", {"A": 1, "B": 0}, 1)


@pytest.mark.parametrize(
    "text",
    [
        "district,seats\nOfficer,2\nMr. Hi,3\n",
        "Officer;2\r\nMr. Hi;3.0\r\n",
        "\ufeffSeats\tWard\n2\tOfficer\n3\tMr. Hi\n",
        "id,District,people,Seats\n1,Officer,17,2\n2,Mr. Hi,17,3\n",
    ],
)
def test_seats_are_read_from_a_file(capsys, text):
    Path("seats.csv").write_text(text, "utf-8")
    count = document_of(capsys, "info karate --districts club --system hare --seats seats.csv")["count"]
    assert {one["district"]: sum(one["seats"].values()) for one in count["districts"]} == {
        "Officer": 2,
        "Mr. Hi": 3,
    }


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("district,seats\n", "there are no districts"),
        ("district,seats\nOfficer,two\n", "line 2: district 'Officer' needs a whole number"),
        ("Officer,1\nOfficer,2\n", "line 2: district 'Officer' is listed twice"),
        ("Officer,1,5\nMr. Hi,2,6\n", "line 1: the table needs a column"),
    ],
)
def test_a_bad_file_of_seats_is_refused(capsys, text, message):
    Path("seats.csv").write_text(text)
    assert message in run(capsys, "info karate --districts club --seats seats.csv")[2]


def test_reports_say_what_is_not_proved_and_show_seats_only_where_they_are_counted(capsys):
    def report(line):
        return " ".join(run(capsys, f"{line} {QUICK}")[1].split())

    assert "Certified nothing: a seat can need several seeds" in report(f"select {CLUBS} --budget 2")
    assert "best possible score gain" in report(f"select {CLUBS} --budget 2 --objective score")
    assert "Safe budget unknown" in report(f"audit {CLUBS} --goal 6")
    assert "walks:seats" in report(f"compare {CLUBS} --budget 2")
    assert "Defence Seats" in report(f"defend {CLUBS} --budget 2 --monitors 2")
    for command in ("select --budget 2", "audit", "compare --budget 2", "defend --budget 2 --monitors 2"):
        assert "seat" not in report(f"{command} karate").lower()


def test_the_audit_sets_systems_side_by_side(capsys):
    line = f"audit karate --target B --rules none {QUICK}"
    rows = document_of(capsys, f"{line} --systems irv,runoff")["systems"]
    assert [row["system"] for row in rows] == ["winner", "irv", "runoff"]
    for row in rows:
        alone = document_of(capsys, f"{line} --system {row['system']}")
        assert (row["budget"], row["safe_budget"]) == (alone["budget"], alone["safe_budget"])
    assert "System, hardest first" in run(capsys, f"{line} --systems irv")[1]
    assert "cannot include irv" in run(capsys, f"audit {CLUBS} --systems irv")[2]
    assert "takes no --rule" in run(capsys, "audit karate --system irv --rules borda")[2]


def test_a_sweep_over_systems_gives_the_seats_of_select(capsys, tmp_path):
    Path("seats.csv").write_text("Officer,2\nMr. Hi,3\n")
    law = {"districts": "club", "seats": "seats.csv", "system": ["stv", "hare"], "goal": 2}
    found = read_sweep(swept(tmp_path, network="karate", budget=[1, 3], runs=100, epsilon=0.1, **law))
    assert "seats.csv" in found.manifest["sha256"]
    capsys.readouterr()
    for row, cell in zip(found.profiles.rows, found.results.rows, strict=True):
        flags = " ".join(f"--{key} {row[key]}" for key in (*law, "budget"))
        outcome = document_of(capsys, f"select karate {flags} {QUICK}")["outcome"]
        assert (
            row["target_seats"] == cell["target_seats_mean"] == pytest.approx(outcome["seats"][row["target"]])
        )
        assert (row["objective"], row["win_probability"]) == ("seats", outcome["win_probability"])
    assert "seats" in (found.folder / "tables.md").read_text()
    assert run(capsys, f"plot {found.folder} --out sweep.svg")[0] == 0


@pytest.mark.parametrize("size", [SMALL, LARGE])
@in_event_loop
async def test_the_app_shows_seats_and_districts_and_its_session_is_checked(size, capsys, short_searches):
    flags = f"{CLUBS} {QUICK} --budget 2 --monitors 2 --goal 5".split()
    async with using(*flags, size=size) as user:
        assert "Seats by D'Hondt" in user.words
        await user.press("r")
        outcome, target = user.app.seeds.run.document["outcome"], user.app.standing.options["target"]
        assert "Seats before and after 2 seeds" in user.words
        for one in outcome["districts"]:
            assert (
                f"{one['district']} {one['seats_before'][target]} of 4 {one['seats'][target]:.2f}"
                in user.words
            )
        assert "The target's seats by seeds" in user.words
        assert ("Margin of votes by seeds" in user.words) == (size == LARGE)
        await user.press("3", "r")
        user.app.session.overlaid = frozenset({2})
        by_method = {
            one["method"]: one["selection"] for one in user.app.session.runs[1].document["contenders"]
        }
        overlays = overlay_curves(user.app.session, user.app.seeds.run, by_seats=True)
        assert {curve.name: curve.y[-1] for curve in overlays} == {
            name: by_method[name]["steps"][-1]["seats"][target] for name in BASELINES
        }
        await user.press("4", "r")
        assert "No safe budget" in user.words and "System Seats before Budget " in user.words
        assert " Safe " not in user.words
        await user.press("5", "r")
        assert "Seats before and after the campaign" in user.words
        stored, chance = json.loads(user.app.session.text()), random.Random(size[0])
        for run_ in stored["runs"]:
            assert "target_seats" in wording_of(run_["document"]).csv(run_["document"])
            for *way, last in chance.sample([way for way in places(run_) if "seat" in str(way)], 25):
                parent = changed = copy.deepcopy(run_)
                for key in way:
                    parent = parent[key]
                del parent[last]
                Path("changed.json").write_text(json.dumps(stored | {"runs": [changed]}))
                try:
                    session = read_session(Path("changed.json"))
                except ltrc.InputError:
                    continue
                user.app.views[session.runs[0].command].show(session, session.runs[0])
                assert wording_of(changed["document"]).report(changed["document"])
    Path("session.json").write_text(json.dumps(stored))
    for number in (1, 2, 3):
        assert run(capsys, f"plot session.json --run {number} --out figure.svg")[0] == 0


def test_the_worked_counts_of_the_manual(capsys):
    root = Path(__file__).parents[2]
    rows = re.findall(
        r"^\| `(\S+)` \| (\d) \|.*\| (.*) \|$", (root / "docs/seats.md").read_text("utf-8"), re.M
    )
    assert len(rows) == 7
    for system, seats, result in rows:
        line = f"info karate --rankings {root}/examples/four-ways.abif --system {system} --seats {seats}"
        won = document_of(capsys, line)
        counted = (
            won["count"]["seats"]
            if "count" in won
            else {max(won["rankings"]["scores"].items(), key=lambda x: x[1])[0]: 1}
        )
        assert ", ".join(f"{name} {n}".removesuffix(" 1") for name, n in counted.items() if n) == result
    report = " ".join(
        run(capsys, f"info karate --rankings {root}/examples/four-ways.abif --system stv --seats 2")[
            1
        ].split()
    )
    assert "34 ballots, quota 12" in report
    assert "A 13 + 12 12 B 9 9.99996 9.99996 C 7 7 12 + D 5 5 - (not transferred) 0 0.00004 0.00004" in report
