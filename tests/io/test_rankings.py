import random
from collections import Counter

import pytest

import ltrc
from ltrc.io.seeds import join_labels, read_seeds, split_labels
from support.files import BALLOTS, OLD_PREFLIB, PLACES, PREFLIB, RANKING, SURVEY, ballots_of, noticed

SAVINGS = {
    "clean": str,
    "semicolons": lambda text: text.replace(",", ";"),
    "tabs in UTF-16": lambda text: text.replace(",", "\t").encode("utf-16"),
    "spaces": lambda text: text.replace(",", " "),
    "padding": lambda text: text.replace(",", " , ").replace(">", " > ").replace("\n", " ,\r\n"),
    "blank rows": lambda text: "\n" + text.replace("\n", "\n,,\n\n"),
    "title": lambda text: "Election, May 2024\n\n" + text,
    "letter case": lambda text: text.replace("voter", "VOTER").replace("ann", "Ann"),
    "quotes": lambda text: '"' + text.replace(",", '","').replace("\n", '"\n"')[:-1],
    "no last line end": str.rstrip,
    "remarks": lambda text: text.replace("\n", ",x\n").replace(",x", ",comment", 1),
}


@pytest.fixture
def rank(write, people):
    return lambda content, **options: ltrc.read_rankings(write(content), people, **options)


@pytest.mark.parametrize("text", [PLACES, RANKING, SURVEY], ids=["places", "ranking", "survey"])
@pytest.mark.parametrize("saving", SAVINGS)
def test_layouts_and_savings_agree(rank, text, saving):
    profile = rank(SAVINGS[saving](text))
    assert (ballots_of(profile), profile.candidates) == (BALLOTS, ("A", "B", "C"))


@pytest.mark.parametrize(
    "text",
    [
        PLACES.replace("1,2,3", "First choice,2nd choice,Rank 3"),
        PLACES.replace("cy,C,B", "cy,c,b"),
        PLACES.partition("\n")[2],
        "2,voter,3,1\nA,ann,C,B\nB,bo,C,A\nB,cy,A,C\nC,dee,A,B\n",
        RANKING.replace("B>A>C", '"B, A, C"'),
        *(RANKING.replace(">", mark) for mark in (" ", "", "|", ";", " -> ", " → ")),
        RANKING.replace("B>A>C", "B;A;C;"),
        RANKING.replace("B>A>C", "\"['B', 'A', 'C']\""),
        PLACES.replace("1,2,3", "0,1,2"),
        PLACES.replace("ann,B,A,C", "ann,B,A,NA"),
        "id,voter,C,A,B\n1,ann,3,2,1\n2,bo,3,1,2\n3,cy,1,3,2\n3,dee,2,3,1\n",
        SURVEY.replace(",", ";").replace("3", "3,0"),
        SURVEY.replace("C,A,B", "Rank them [C],Rank them [A],Rank them [B]"),
    ],
)
def test_other_headers_and_cells(rank, text):
    assert ballots_of(rank(text)) == BALLOTS


@pytest.mark.parametrize(
    ("text", "outcomes"),
    [
        (RANKING.replace("B>A>C", "B=C>A"), {"BCA", "CBA"}),
        (RANKING.replace("B>A>C", "C"), {"CAB", "CBA"}),
        (RANKING.replace("B>A>C", '"{B,C}>A"'), {"BCA", "CBA"}),
        (PLACES.replace("ann,B,A,C", "ann,C,NA,NA"), {"CAB", "CBA"}),
        (PLACES.replace("ann,B,A,C", "ann,C,,"), {"CAB", "CBA"}),
        (SURVEY.replace("ann,3,2,1", "ann,1.5,3,1.5"), {"BCA", "CBA"}),
        (SURVEY.replace("ann,3,2,1", "ann,1,NA,"), {"CAB", "CBA"}),
    ],
)
def test_ties_and_gaps_are_completed_by_rng(rank, text, outcomes):
    drawn = [ballots_of(rank(text, rng=rng)) for rng in range(12)]
    assert {ballots["ann"] for ballots in drawn} == outcomes
    assert all(ballots | {"ann": "BAC"} == BALLOTS for ballots in drawn)
    assert ballots_of(rank(text, rng=3)) == drawn[3] and noticed(rank(text), "1 ballot")


def test_candidates_that_differ_only_in_case_stay_apart(rank):
    assert rank(RANKING.replace("C", "a")).candidates == ("A", "a", "B")


@pytest.mark.parametrize("text", [PLACES, RANKING, SURVEY], ids=["places", "ranking", "survey"])
def test_a_candidate_may_be_called_na(rank, text):
    expected = {voter: ballot.replace("C", "NA") for voter, ballot in BALLOTS.items()}
    assert ballots_of(rank(text.replace("C", "NA"))) == expected


def test_a_ranking_that_is_na_is_missing(rank):
    profile = rank(RANKING.replace("B>A>C", "NA"), non_voters=True)
    assert ballots_of(profile) == {voter: BALLOTS[voter] for voter in ("bo", "cy", "dee")}


def test_a_lone_name_is_not_taken_apart(rank):
    lone = rank("voter,favourite\nann,Al Lee\nbo,Di Lee\ncy,Lee Al\ndee,Ed Wu\n")
    assert lone.candidates == ("Al Lee", "Di Lee", "Ed Wu", "Lee Al")
    assert rank("voter\tranking\nann\tLee, Al\nbo\tWu>Lee, Al\n", non_voters=True).candidates == (
        "Lee, Al",
        "Wu",
    )


def test_a_voter_without_links_still_votes(rank, people):
    profile = rank(PLACES + "eve,A,C,B\n")
    scenario = ltrc.Scenario(people, profile)
    assert (scenario.network.voters, scenario.scores_before) == (5, {"A": 2, "B": 2, "C": 1})
    assert noticed(profile, "'eve'")


def test_a_node_without_a_ranking_votes_only_if_it_has_one(rank, people):
    text = PLACES.replace("cy,C,B,A\n", "")
    with pytest.raises(ltrc.InputError, match=r"'cy'.*non_voters=True"):
        rank(text)
    assert ltrc.Scenario(people, rank(text, non_voters=True)).scores_before == {"A": 1, "B": 2, "C": 0}


def test_numbers_match_across_types(write):
    network = ltrc.Network.from_edges([(1, 2)])
    assert ballots_of(ltrc.read_rankings(write("voter,1,2\n2,A,B\n1.0,B,A\n"), network)) == {1: "BA", 2: "AB"}


def test_large_table_equals_plain_python(write):
    rng = random.Random(0)
    ballots = {voter: "".join(rng.sample("ABCDEFG", 7)) for voter in rng.sample(range(20_000), 20_000)}
    network = ltrc.Network.from_edges([], labels=range(20_000))
    for header, mark in (("1,2,3,4,5,6,7", ","), ("ranking", ">")):
        rows = [f"{voter},{mark.join(ballot)}{' ' * 120}\n" for voter, ballot in ballots.items()]
        rows[9000] = '"' + rows[9000].replace(",", '\n",', 1)
        assert ballots_of(ltrc.read_rankings(write(f"voter,{header}\n" + "".join(rows)), network)) == ballots
        with pytest.raises(ltrc.InputError, match="line 20003: voter '7' already has"):
            ltrc.read_rankings(write(f"voter,{header}\n{''.join(rows)}7,{mark.join('A' * 7)}\n"), network)


@pytest.mark.parametrize("text", [PREFLIB, OLD_PREFLIB, PREFLIB.replace("\n", "\r\n\r\n")])
@pytest.mark.parametrize("title", ["", "Election of 2024\n\n"])
def test_preflib_ballots_are_dealt_exactly_when_counts_agree(rank, text, title):
    deals = [ballots_of(rank(title + text, rng=rng)) for rng in range(8)]
    for deal in deals:
        assert sorted(ballot[0] for ballot in deal.values()) == list("ABBC")
        assert list(deal.values()).count("BAC") == 2
    assert len({deal["ann"] for deal in deals}) > 2


def test_preflib_ballots_are_sampled_in_proportion_otherwise(write):
    profile = ltrc.read_rankings(write(PREFLIB), ltrc.Network.from_edges([], labels=range(401)))
    firsts = Counter(ballot[0] for ballot in ballots_of(profile).values())
    assert firsts - Counter(A=100, B=200, C=100) in [Counter(name) for name in "ABC"]
    assert noticed(profile, "proportional sample")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "found no rankings"),
        ("voter,1,2\n", "line 1: there is no ranking"),
        ("voter,1\nann,A\n", "line 2: an election needs 2"),
        (PLACES.replace("bo,A", "bo,Z"), "line 3: 'Z' is not among the 3 candidates"),
        (PLACES.replace("bo,", "ann,"), "line 3: voter 'ann' already has a ranking, in line 2"),
        (PLACES.replace("bo,", ","), "line 3: the row names no voter"),
        (PLACES.replace("bo,", "b,o,"), "line 3: the row has more cells"),
        (PLACES.replace("bo,", '"bo,'), "line 3: a quote is not closed"),
        (PLACES.replace("bo,A,B,C", "bo,A>B,C,"), "line 3: 'A>B' puts a ranking in one place"),
        (PLACES[:-5], "line 5: the last row is incomplete"),
        (RANKING.replace("A>B>C", "A>>C"), "line 3: cannot read the ranking"),
        (RANKING.replace("A>B>C", "C<B<A"), "line 3: cannot read the ranking"),
        (SURVEY.replace("bo,3", "bo,7"), "line 3: '7' under 'C' is no rank from 1 to 3"),
        (SURVEY.replace("C,A", "A,A"), "line 1: two columns are headed 'A'"),
        ("voter,1,2\nx,A,B\n", "none of the 1 voter"),
        (PREFLIB.replace("2,1,3", "2,1,9"), "line 8: the header names no candidate 9"),
        (PREFLIB.replace("2,1,3", "2,1,1"), "line 8: the ballot ranks candidate 1 twice"),
        (PREFLIB.replace("toi", "toc"), "line 9: the ballot leaves out a candidate"),
        (PREFLIB.replace("ALTERNATIVES: 3", "ALTERNATIVES: 1467"), "line 2: .* not 1,467"),
        (PREFLIB[:-3], "line 10: expected candidates' numbers"),
        (PREFLIB[:-11], "line 9: the file ends after 3 of the 4"),
        (OLD_PREFLIB[:-10], "line 7: the file ends after 3 of the 4"),
        (PREFLIB.replace("ALTERNATIVES: 3", f"ALTERNATIVES: {10**12}"), "line 2: an election needs 2 to"),
    ],
)
def test_faults_name_their_line(rank, text, message):
    with pytest.raises(ltrc.InputError, match=rf"data\.txt[,:] {message}"):
        rank(text)


@pytest.mark.parametrize(
    "content",
    [
        "cy\nann\n",
        "cy, ann",
        "cy ann cy\n",
        "# chosen\r\n\r\n CY \r\nann\r\n".encode("utf-16"),
        "Our seeds\nrank;Seed;gain\n1;cy;2,5\n2;ann;1,5\n",
        "Our seeds, May 2024\n\ncy\nann\n",
        "Our seeds\ncy\nann\n",
        '{"format": 1, "seeds": ["cy", "ann"]}',
    ],
)
def test_seeds_files(write, people, content):
    assert read_seeds(write(content), people.labels)[0] == ("cy", "ann")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("ann\ndea\n", "line 2: seed 'dea' .* Did you mean 'dee'"),
        ("dea\nann\n", "line 1"),
        ("Al Lea\nbo\n", "line 1: seed 'Al Lea'"),
        ("seed,gain\n,1\n", "line 2: the row names no seed"),
        ("\n", "lists no seed"),
    ],
)
def test_bad_seeds_files(write, people, text, message):
    with pytest.raises(ltrc.InputError, match=message):
        read_seeds(write(text), people.labels)


def test_lists_of_labels_round_trip():
    labels = ["007", "Lee, Ann", 'the "one"', " padded "]
    assert split_labels(join_labels(labels)) == labels
    assert split_labels(" a, b ,,c") == ["a", "b", "c"]
