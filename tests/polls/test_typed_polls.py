"""Polls as people type them, and in every front."""

from pathlib import Path

import pandas
import pytest

import ltrc
from ltrc.spec.sweep_reader import read_sweep
from support.app import LARGE, in_event_loop, using
from support.commands import document_of, run
from support.sweeps import swept

KARATE = ltrc.read_network("karate")
QUICK = "--epsilon 0.1 --runs 200"


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def read(poll, **options):
    """First places by candidate, as shares, and the notices."""
    if isinstance(poll, str) and "\n" in poll:
        Path("poll.csv").write_text(poll, "utf-8")
        poll = "poll.csv"
    profile = ltrc.poll_profile(KARATE, poll, **options)
    scores = ltrc.Scenario(KARATE, profile).scores_before
    return {name: score / 34 for name, score in scores.items()}, " ".join(profile.notices)


@pytest.mark.parametrize(
    ("poll", "notice"),
    [
        ("A=62.5,B=37.5", ""),
        ("A=0.625, B=.375", ""),
        ("A=62,5%,B=37,5 %", ""),
        ("A=62,5,B=37,5", ""),
        ("A: 0,625; B: 0,375", ""),
        ("A=62.5% B=37.5%", ""),
        ("A=50,B=30,Undecided=15,other=5", "Left out the poll's 'Undecided', 'other'"),
        ("A=50,B=30", "adds up to 80%. The rest was taken as undecided"),
        ("A=63.125,B=37.875", "adds up to 101%, as if from rounding"),
        ({"A": 0.5, "B": 0.3, "Don't know": 0.2}, "Left out"),
        (pandas.Series({"A": 62.5, "B": 37.5}), ""),
        (pandas.DataFrame({"party": ["A", "B"], "share": [0.625, 0.375]}), ""),
        ("A,B\n62.5,37.5\n", ""),
        ("A;62,5%\nB;37,5%\n", ""),
        ("Candidate,Share\nA,62.5\nB,37.5\nTotal,100\n", "totals"),
    ],
    ids=repr,
)
def test_one_poll_in_many_spellings(poll, notice):
    shares, notices = read(poll)
    assert shares == pytest.approx({"A": 0.625, "B": 0.375})
    assert notice in notices and bool(notice) == bool(notices)


def test_numbered_candidates_are_no_decimals():
    assert read("1=60,2=40")[0] == pytest.approx({"1": 0.6, "2": 0.4})


@pytest.mark.parametrize(
    "poll",
    [
        "club,A,B\nMr. Hi,80,20\nOfficer,40,60\n",
        "Poll of May\n\n;mr. hi;OFFICER;Total\nA;80 %;40 %;60 %\nB;20 %;60 %;40 %\n",
        "club,party,share\nMr. Hi,A,0.8\nMr. Hi,B,0.2\nOfficer,A,0.4\nOfficer,B,0.6\n",
        "party,club,share\nA,Mr. Hi,80\nB,Mr. Hi,20\nA,Officer,40\nB,Officer,60\n",
        "club,A,B,undecided,n\nMr. Hi,72,18,10,300\nOfficer,40,60,-,200\nGuests,50,50,0,9\nAll,55,40,5,509\n",
        {"Officer": {"A": 40, "B": 60}, "Mr. Hi": {"A": 80, "B": 20}},
        pandas.DataFrame({"A": [80, 40], "B": [20, 60]}, index=["Mr. Hi", "Officer"]),
    ],
    ids=repr,
)
def test_one_poll_by_group_in_many_layouts(poll):
    assert read(poll, poll_by="club")[0] == pytest.approx({"A": 0.6, "B": 0.4})
    lottery = ltrc.poll_profile(
        KARATE, "poll.csv" if isinstance(poll, str) else poll, poll_by="club"
    )._lottery
    assert lottery.shares[lottery.classes[0]].tolist() == pytest.approx([0.8, 0.2])


def test_those_asked_are_split_among_the_groups_without_the_undecided():
    Path("poll.csv").write_text("club,A,B,undecided,n\nMr. Hi,72,18,10,300\nOfficer,40,60,0,200\n")
    assert ltrc.poll_profile(KARATE, "poll.csv", poll_by="club", poll_size=1000)._lottery.people.tolist() == [
        540,
        400,
    ]


@pytest.mark.parametrize(
    ("poll", "by", "message"),
    [
        ("A=60,B=-5", None, "share of 'B' is negative"),
        ("A=60,B=60", None, "add up to 120%"),
        ("A=60,B=lots", None, "share of 'B' is 'lots'"),
        ("A=60,B=", None, "'B' has no share"),
        ("A=60,A=40", None, "'A' twice"),
        ("A=60,B", None, "cannot read 'B'"),
        ("A=62,5 B=37,5", None, "decimal commas"),
        ("A=60,undecided=40", None, "2 to 100 candidates"),
        ("A=0,B=0", None, "no candidate has a share"),
        ("A=60,B=40", "club", "a row for each group"),
        ("absent.csv", None, "no such file"),
        ("club,A,B\nMr. Hi,80,20\nOfficer,40,60\n", None, "Say with `poll_by`"),
        ("club,A,B\nMr. Hi,80,20\nOficer,40,60\n", "club", "lacks 1 group of 'club': 'Officer'"),
        (
            "club,A,B\nMr. Hi,80,20\nOfficer,-4,60\n",
            "club",
            "line 3: the share of 'A' in 'Officer' is negative",
        ),
        ("club,A,B\nMr. Hi,80,5,19,5\nOfficer,40,60\n", "club", "line 2: the row has more cells"),
        (42, None, "must map candidates"),
    ],
)
def test_a_bad_poll_is_refused(poll, by, message):
    with pytest.raises(ltrc.InputError, match=message):
        read(poll, poll_by=by)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--poll-size 100", "--poll-size is for a --poll"),
        ("--poll A=5,B=5 --culture blocs", "both set the rankings"),
        ("--poll A=50,B=50 --method celf", "celf needs known ballots"),
        ("--favourite club --worlds 5", "nothing about these ballots is random"),
    ],
)
def test_what_does_not_fit_is_refused(capsys, flags, message):
    assert message in run(capsys, f"select karate --budget 1 {flags}")[2]


def test_only_a_result_on_one_random_draw_says_so(capsys):
    def warned(flags):
        return "one random draw" in run(capsys, f"simulate karate --seeds 0 --runs 10 {flags}")[2]

    assert warned("") and warned("--poll A=50,B=50 --worlds 1")
    assert not (warned("--worlds 5") or warned("--poll A=50,B=50") or warned("--favourite club"))


@pytest.mark.parametrize("law", ["", "--system stv --seats 2 --districts club"])
def test_every_command_reports_on_a_poll(capsys, law):
    def report(line):
        status, out, err = run(capsys, f"{line} karate --poll A=42,B=38,C=20 {law}")
        assert status == 0, err
        return " ".join(out.split())

    assert "without the campaign" in report(f"select {QUICK} --budget 2")
    assert "Certified nothing" in report(f"select {QUICK} --budget 2 --objective margin")
    assert "best possible mean score gain" in report(f"select {QUICK} --budget 2 --objective score")
    assert "210 runs in 30 worlds" in report(f"compare {QUICK} --budget 2 --worlds 30")
    assert "Safe budget unknown" in report(f"audit {QUICK} --probability 0.7")
    assert "each with its own ballots" in report(f"defend {QUICK} --budget 2 --monitors 2")
    assert "comes from the ballots" in report("simulate --seeds 0 --runs 50")
    assert "Victory" in report("simulate --seeds 0 --runs 1")
    assert "14.28" in report("info")


def test_a_sweep_reads_a_poll_and_repeats_select(capsys, tmp_path):
    Path("poll.csv").write_text("club,A,B\nMr. Hi,70,30\nOfficer,40,60\n")
    keys = {"poll": "poll.csv", "poll_by": "club", "poll_size": [20, 500], "budget": [1, 2]}
    found = read_sweep(swept(tmp_path, network="karate", runs=200, epsilon=0.1, **keys))
    capsys.readouterr()
    for row in found.profiles.rows:
        flags = f"--poll poll.csv --poll-by club --poll-size {row['poll_size']} --runs 200"
        outcome = document_of(capsys, f"simulate karate --seeds {row['seeds']} {flags}")["outcome"]
        figures = ("margin", "margin_se", "margin_before", "mov", "win_probability", "win_probability_before")
        assert [row[name] for name in figures] == pytest.approx([outcome[name] for name in figures])


@in_event_loop
async def test_the_app_answers_from_a_poll(capsys, short_searches):
    async with using("karate", *QUICK.split(), "--budget", "2", size=LARGE) as user:
        await user.fill("poll", "A=55%; B=45%")
        assert "B trails by 3.4 on average" in user.words
        await user.press("r")
        document = user.app.seeds.run.document
        assert f"(from {document['outcome']['win_probability_before']:.1%})" in user.words
        assert "(one draw)" in user.words
        await user.press("4", "r")
        assert "the ballots are uncertain" in user.words
        Path("session.json").write_text(user.app.session.text())
    async with using("session.json") as user:
        assert len(user.app.session.runs) == 2
