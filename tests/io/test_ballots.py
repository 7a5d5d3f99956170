"""Cast-vote records, the exports of survey tools, and the formats of aggregated ballots."""

import random
from collections import Counter

import pytest

import ltrc
from ltrc.errors import Ambiguity
from support.files import noticed

VOTES = {"ann": "EFO", "bo": "EOF", "cy": "OEF", "di": "FOE", "ed": "EFO"}
NAMES = {"E": "Elm", "F": "Fir", "O": "Oak"}
NETWORK = ltrc.Network.from_edges([], labels=VOTES)


def table(header, row):
    """In `row`, {0} to {2} are the places, {E}, {F} and {O} the ranks, {v} the voter, and {i} its row."""
    rows = (
        row.format(*map(NAMES.get, vote), v=voter, i=i, **{name: vote.index(name) + 1 for name in NAMES})
        for i, (voter, vote) in enumerate(VOTES.items(), 1)
    )
    return "\n".join([header, *rows]) + "\n"


def marked(profile):
    """Each voter's ballot as far as it was marked, by initials."""
    marks = [len(profile.candidates)] * len(profile.labels) if profile.marked is None else profile.marked
    rows = zip(profile.labels, profile.rankings.tolist(), marks, strict=True)
    return {voter: "".join(profile.candidates[c][0] for c in row[:size]) for voter, row, size in rows}


def marks_row(vote):
    return ",".join(str(int(vote[place] == name)) for place in range(3) for name in NAMES)


@pytest.fixture
def rank(write):
    return lambda content, network=NETWORK, **options: ltrc.read_rankings(write(content), network, **options)


NAMED = [
    table("Name,Chair [First],Chair [Second],Chair [3rd]", "{v},{0},{1},{2}"),
    table(
        "Timestamp,Who are you?,Chair [1st choice],Chair [2nd choice],Chair [3rd choice]",
        "1/2/24,{v},{0},{1},{2}",
    ),
    table(
        "Timestamp,Your name,Your first choice,Your second choice,Your third choice", "1/2/24,{v},{0},{1},{2}"
    ),
    table(
        "Timestamp,Name,Rank [Elm],Rank [Fir],Rank [Oak],Age",
        "1/2/24,{v},Choice {E},Choice {F},Choice {O},{i}",
    ),
    table("Name,Rank [Elm],Rank [Fir],Rank [Oak],Mood [am],Mood [pm]", "{v},{E},{F},{O},2,2"),
    table("Id,Start time,Email,Name,Rank them,Which days?", "{i},1/2/24,anonymous,{v},{0};{1};{2};,Mon;Tue;"),
    table(
        "StartDate,Q1,Q2_1,Q2_2,Q2_3\nStart Date,Who?,Rank - Elm,Rank - Fir,Rank - Oak",
        "2024-01-02,{v},{E},{F},{O}",
    ),
    table("Respondent ID,Name,Rank the trees,,\n,Open-Ended Response,Elm,Fir,Oak", "11{i},{v},{E},{F},{O}"),
    table("voter,Q1_1,Q1_2,Q1_3", "{v},{0},{1},{2}"),
    table("voter,X1,X2,X3", "{v},{0},{1},{2}"),
    table('"pupil" "first" "second" "third"', '"{i}" {v} {0} {1} {2}'),
    table("voter,household,Elm,Fir,Oak,income", "{v},{F},{E},{F},{O},{i}000").replace("ann,2", "ann,1"),
    table("voter,Elm,Fir,Oak,weight", "{v},{E},{F},{O},0.{i}"),
    table("voter,Elm,,Fir,Oak,other", "{v},{E},,{F},{O},"),
    table("voter,Elm,Fir,Oak\n(name),(rank),(rank),(rank)", "{v},{E},{F},{O}") + "Total,8,11,11\n",
    table("voter,Elm,Fir,Oak", "{v},{E},{F},{O}").translate(str.maketrans("123", "１２３")),
    table("| voter | 1 | 2 | 3 |\n|---|---|---|---|", "| {v} | {0} | {1} | {2} |"),
    table("```\nvoter,ranking", '{v},"1) {0}, 2) {1}, 3) {2}"') + "```\n",
    table("voter,1,2,3", "{v},{0},{1},{2}").replace("cy,", "voter,1,2,3\ncy,"),
    table("rank,option,respondent", "{O},Oak,{v}\n{E},Elm,{v}\n{F},Fir,{v}"),
    table("", "{v},{0},{1},{2}"),
]
ANONYMOUS = [
    table(
        "Cast Vote Record,Precinct,Mayor Choice 1 (4),Mayor Choice 2 (9),Mayor Choice 3 (14)",
        "{i},P1,{0},{1},{2}",
    ),
    table(",Rank 1,Rank 2,Rank 3", "{i},{0},{1},{2}"),
    table("Timestamp,Rank [Elm],Rank [Fir],Rank [Oak]", "1/2/24 10:0{i},{E},{F},{O}"),
    table("ID,Start time,Email,Name,Rank them", "{i},1/2/24,anonymous,,{0};{1};{2};"),
    table("Elm,Fir,Oak", "{E},{F},{O}"),
    table("ranking", "{0} > {1} > {2}"),
    table("", "{0}>{1}>{2}"),
    table("", "{0},{1},{2}"),
    table("ballot_id,candidate,rank", "{i},Oak,{O}\n{i},Elm,{E}\n{i},Fir,{F}"),
    "first,second,third,votes\nElm,Fir,Oak,2\nElm,Oak,Fir,1\nOak,Elm,Fir,1\nFir,Oak,Elm,1\nOak,Fir,Elm,0\nTotal,,,5\n",
    "n,Elm,Fir,Oak\n2,1,2,3\n1,1,3,2\n1,2,3,1\n1,3,1,2\n",
    "4 2\n-4\n(a) 2 1 2 4 3 0\n1 1 - 3 2 0 # late\n1 3 1 2 0\n1 2 3 1 0\n0\n"
    '"Elm" "Green"\n"Fir"\n"Oak"\n"Yew"\n"T"\n',
    "4 2\n[tie 1 2 3 4]\n[withdrawn 4]\n2 1 2 3 0\n1 1 3 2 0\n1 3 1 2 0\n1 4 2 3 1 0\n0\n"
    + "".join(f"# ALTERNATIVE NAME {n}: {name}\n" for n, name in enumerate([*NAMES.values(), "Yew"], 1)),
    '3,1,\n2,1,2,3,\n1,1,3,2,\n1,3,1,2,\n1,2,3,1,\n"Candidate 1","Elm","P",\n"Candidate 2","Fir","P",\n'
    '"Candidate 3","Oak","P",\n"Ward",\n',
    '{"title": "T"}\n=e:[Elm, tall]\n2:e>Fir>Oak # most\n'
    "1: e/5>Oak/3>Fir/0\n1:Fir/1, [Oak]/9, e/2\n1:Fir>Oak>e\n",
    "RowNumber,"
    + ",".join(f"Choice_{p}_1:Chair:{p}:Vote For 1:{name}:" for p in (1, 2, 3) for name in NAMES.values())
    + "".join(f"\n{i},{marks_row(vote)}" for i, vote in enumerate(VOTES.values())),
    "Election,5.10\n,,"
    + ",".join(["Chair (Number of ranks=3)"] * 9)
    + "\n,,"
    + ",".join(f"{name}({p})" for p in (1, 2, 3) for name in NAMES.values())
    + "\nCvrNumber,BallotType"
    + "".join(f'\n"=""{i}""",B 1,{marks_row(vote)}' for i, vote in enumerate(VOTES.values())),
]


@pytest.mark.parametrize("text", NAMED)
def test_voters_keep_their_ballots(rank, text):
    assert marked(rank(text)) == VOTES


@pytest.mark.parametrize("text", ANONYMOUS)
@pytest.mark.parametrize("labels", [VOTES, range(5), range(2, 7)], ids=["names", "from 0", "from 2"])
def test_anonymous_ballots_are_dealt(rank, text, labels):
    profile = rank(text, ltrc.Network.from_edges([], labels=labels))
    assert Counter(marked(profile).values()) == Counter(VOTES.values()) and len(profile.candidates) == 3


@pytest.mark.parametrize("seed", range(8))
def test_irregular_ballots_equal_plain_python(rank, seed):
    rng = random.Random(seed)
    cells = ["Elm, A.", "Fir", "Oak", "Write-in", "overvote", "undervote", "skipped", ""]
    rows = [rng.choices(cells, k=3) for _ in range(300)]
    kept = ["".join(dict.fromkeys(cell[0] for cell in row if cell in cells[:4])) for row in rows]
    text = "Precinct,Rank 1,Rank 2,Rank 3\n" + "".join('P,"' + '","'.join(row) + '"\n' for row in rows)
    profile = rank(text, ltrc.Network.from_edges([], labels=range(sum(map(bool, kept)))))
    assert Counter(marked(profile).values()) == Counter(filter(None, kept))
    shapes = [
        "".join("n" if cell in cells[:4] else "o" if cell == "overvote" else "-" for cell in row)
        for row in rows
    ]
    for count, words in (
        (kept.count(""), "blank ballots"),
        (sum("o" in shape for shape in shapes), "ballots with an overvote"),
        (sum("-n" in shape.replace("o", "") for shape in shapes), "ballots with a skipped rank"),
        (sum("n" in s and "-" in s.rpartition("n")[2] for s in shapes), "ballots with an undervote"),
        (
            sum(s.count("n") > len(own) for s, own in zip(shapes, kept, strict=True)),
            "ballots with a candidate",
        ),
        (sum("W" in own for own in kept), "ballots with a write-in"),
    ):
        assert any(f" {count} {words}" in f" {notice}" for notice in profile.notices), words


def test_an_overvote_with_names_is_a_tie(rank):
    text = table("voter,1,2,3", "{v},{0},{1},{2}").replace("ann,Elm,Fir,Oak", "ann,Elm|Fir,Oak,")
    assert {marked(rank(text, rng=rng))["ann"] for rng in range(12)} == {"EFO", "FEO"}


def test_zero_is_no_rank_unless_every_row_has_one(rank):
    text = "voter,Elm,Fir,Oak\nann,1,0,0\nbo,2,1,0\ncy,1,2,3\n"
    assert marked(rank(text, non_voters=True)) == {"ann": "E", "bo": "FE", "cy": "EFO", "di": "", "ed": ""}
    with pytest.raises(ltrc.InputError, match="'0' under 'Oak' is no rank"):
        rank("voter,Elm,Fir,Oak\nann,1,2,0\nbo,2,1,0\n")


def test_voters_are_found_by_an_attribute(rank, write):
    nodes = write("id,name\n" + "".join(f"{i},{name}\n" for i, name in enumerate(VOTES)), "nodes")
    profile = rank(NAMED[0], ltrc.read_network(write("0 1\n", "links"), nodes=nodes))
    assert list(marked(profile).values()) == list(VOTES.values()) and noticed(profile, "by their 'name'")


@pytest.mark.parametrize(
    ("text", "firsts"),
    [
        (table("Name,A [Elm],A [Fir],A [Oak],B [Pie],B [Tea]", "{v},{E},{F},{O},2,1"), ["EEOFE", "TTTTT"]),
        (
            table(
                "voter,Mayor 1st choice,Mayor 2nd choice,Judge 1st choice,Judge 2nd choice",
                "{v},{0},{1},{2},{0}",
            ),
            ["EEOFE", "OFFEO"],
        ),
        (table("Name,Trees,Again", "{v},{0};{1};{2},{2};{1};{0}"), ["EEOFE", "OFFEO"]),
        (table("voter,Q1_1,Q1_2,Q1_3", "{v},{E},{F},{O}"), ["11231", "QQQQQ"]),
    ],
)
def test_each_choice_reads_an_ambiguous_file(rank, text, firsts):
    with pytest.raises(Ambiguity) as caught:
        rank(text)
    profiles = [rank(text, **{one.option: one.value}) for one in caught.value.choices]
    assert ["".join(vote[0] for vote in marked(profile).values()) for profile in profiles] == firsts


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (table("who,c,b,a", "{v},{2},{1},{0}"), {"ranking_columns": "a,b,c"}),
        (table("who,c,b,a", "{v},{0},{1},{2}"), {"ranking_columns": "2-4"}),
        (table("who,c,b,a", "{v},{0},{1},{2}"), {"ranking_layout": "places"}),
        (table("who,said", "{v},{0} {1} {2}"), {"ranking_columns": "said"}),
        (
            table("who,tree,no", "{v},Elm,{E}\n{v},Fir,{F}\n{v},Oak,{O}"),
            {"ranking_columns": "tree,no", "ranking_layout": "long"},
        ),
    ],
)
def test_options_settle_what_detection_cannot(rank, text, options):
    assert marked(rank(text, **options)) == VOTES


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (table("Your name,Rank 1,Rank 2", "x{v},{0},{1}"), {}, "none of the 5 voters"),
        (table("Email,Rank 1,Rank 2", "{v}@example.org,{0},{1}"), {}, "none of the 5 voters"),
        ("Anzahl,ranking\n30,A>B\n20,B>A\n", {}, "line 1: 'Anzahl' .* may count ballots"),
        ("A,B,30\nB,A,20\nA,B,5\n", {}, "line 1: 'column 3' .* may count ballots"),
        ("tree,ann,bo\nElm,1,2\nFir,2,1\n", {}, "line 1: the voters head the columns"),
        ("count,ranking\n2.5,A>B\n2,B>A\n", {}, "line 2: '2.5' under 'count' is no whole number"),
        (table("Contest,Rank 1,Rank 2", "{E},{0},{1}"), {}, "line 1: 'Contest' has several contests"),
        ("Rank 1,Rank 2\nundervote,overvote\n", {}, "line 2: an election needs 2"),
        ("3 1\n2 1 2 0\n1 3", {}, "line 3: expected a whole count"),
        ("3 1\n2 1 4 0\n0\n", {}, "line 2: there is no candidate 4"),
        ('3 1\n2 1 2 0\n0\n"A"\n', {}, "line 4: the file names 1 of the 3"),
        (f"{10**12} 1\n2 1 2 0\n0\n", {}, "line 1: an election needs 2 to 1,000"),
        ("3:A>B\n2:B>[A\n", {}, "line 2: cannot read the ranking"),
        ("3:A>B\n", {"ranking_layout": "long"}, "`ranking_layout` does not apply to ABIF"),
        (NAMED[1], {"ranking_columns": "2,9"}, "different columns among the table's 5"),
        (NAMED[1], {"ranking_columns": "3-5", "ranking_layout": "ranking"}, "needs one column"),
        (NAMED[1], {"sheet": "a"}, "this is no workbook"),
        ('{"Sessions": []}', {}, "line 1: this is JSON"),
        ("a," * 30_000 + "\n1,2\n", {}, "line 1: the table has more columns than the limit"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_refusals_name_the_cause(rank, text, options, message):
    with pytest.raises(ltrc.InputError, match=message):
        rank(text, **options)


@pytest.mark.parametrize(
    "text",
    [
        table("who,Elm,Fir,Oak", "{i},{E},{F},{O}"),
        table("\tranking", "{i}\t{0}>{1}>{2}"),
        table("id,1,2,3", "{i},{0},{1},{2}"),
    ],
)
@pytest.mark.parametrize("name", ["Ward", "Blank"])
def test_a_candidate_may_be_named_like_a_remark_or_a_marker(rank, text, name):
    profile = rank(text.replace("Fir", name), ltrc.Network.from_edges([], labels=range(1, 6)))
    assert list(marked(profile).values()) == [vote.replace("F", name[0]) for vote in VOTES.values()]
