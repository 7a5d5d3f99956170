"""The habits of survey tools and of the people who fill in their forms."""

from collections import Counter

import pytest

import ltrc
from ltrc.errors import Ambiguity
from support.files import arcs_of

RANKS = ["1,2,3", "2,1,3", "3,1,2", "1,3,2"]
BALLOTS = Counter(["EFO", "FEO", "FOE", "EOF"])


@pytest.fixture
def ballots(write):
    """How often each ballot was dealt, by its candidates' initials."""

    def read(text, voters=4, **options):
        profile = ltrc.read_rankings(
            write(text), ltrc.Network.from_edges([], labels=range(voters)), **options
        )
        marks = [len(profile.candidates)] * voters if profile.marked is None else profile.marked
        rows = zip(profile.rankings.tolist(), marks, strict=True)
        return Counter("".join(profile.candidates[c][0] for c in row[:size]) for row, size in rows)

    return read


def qualtrics(short, questions, more=("",) * 4, ids='"{""ImportId"":""x""}"'):
    top = f"ResponseId,Channel,{short}\nResponse ID,Distribution Channel,{questions}\n{ids},{ids}\n"
    return top + "".join(f"R_{i},email,{ranks}{more[i]}\n" for i, ranks in enumerate(RANKS))


TREES = "Trees - Elm,Trees - Fir,Trees - Oak"


@pytest.mark.parametrize(
    "text",
    [
        qualtrics("Q1_1,Q1_2,Q1_3", TREES),
        qualtrics("Q1_1,Q1_2,Q1_3", TREES, ids="{'ImportId': 'x'}"),
        qualtrics("Q1_1,Q1_7,Q1_3,Q2", "Elm,Fir,Oak,How many rooms?", [",2", ",3", ",1", ",1"]),
        qualtrics("Q1_1,Q1_2,Q1_3,Q1_3_TEXT", f"{TREES},Trees - Oak - Text", [",", ",", ",", ","]),
        qualtrics(
            "Q1_1,Q1_2,Q1_3,Q1_DO_1,Q1_DO_2,Q1_DO_3",
            f"{TREES},{TREES.replace('-', '- Display Order -')}",
            [f",{ranks}" for ranks in reversed(RANKS)],
        ),
    ],
)
def test_qualtrics(ballots, text):
    assert ballots(text) == BALLOTS


def test_long_questions_are_offered_by_their_short_names(ballots):
    long = ",".join(f'"Fruit\n\n{"Take your time. " * 4} - {name}"' for name in ("Fig", "Lime"))
    with pytest.raises(Ambiguity, match=r"'Q1 \[Elm\]'.*'Q2 \[Fig\]'"):
        ballots(qualtrics("Q1_1,Q1_2,Q1_3,Q2_1,Q2_2", f"Elm,Fir,Oak,{long}", [",1,2", ",2,1"] * 2))


def test_an_answer_that_sounds_like_a_header_makes_none(ballots):
    rows = (f"1/2/24 10:0{i},student,a{i},b{i},c{i},d{i},{ranks}\n" for i, ranks in enumerate(RANKS))
    assert ballots("Timestamp,Role,Why?,How?,When?,Where?,Elm,Fir,Oak\n" + "".join(rows)) == BALLOTS


@pytest.mark.parametrize("rank", ["Ranked #{}", "Priority {}", "Pick {}"])
@pytest.mark.parametrize("none", ["No Rank", "No preference", "Do not rank"])
def test_ranks_in_words(ballots, rank, none):
    first, second = rank.format(1), rank.format(2)
    text = f"Elm,Fir,Oak\n{second},{none},{first}\n{none},{first},{none}\n{none},{none},{none}\n"
    assert ballots(text, 2) == Counter(["OE", "F"])


def test_friends_under_numbered_questions(write):
    path = write("pupil,sex,1,2\nann,f,bo,cy\nann,f,di,\nbo,m,cy,ann\nbo,m,,di\ncy,m,ann,\ndi,f,,bo\n")
    links = {"ann bo", "ann cy", "ann di", "bo cy", "bo ann", "bo di", "cy ann", "di bo"}
    assert set(map(" ".join, arcs_of(ltrc.read_network(path)))) == links
    second = ltrc.read_network(path, format="adjacency", columns="pupil,2")
    assert set(map(" ".join, arcs_of(second))) == {"ann cy", "bo ann", "bo di", "di bo"}


@pytest.mark.parametrize("name", ["Nom", "Nombre", "Prénom"])
def test_a_name_in_another_language_is_no_nomination(write, name):
    network = ltrc.read_network(write(f"{name},nom1,nom2\nann,bo,cy\nbo,cy,\ncy,ann,\n"))
    assert set(map(" ".join, arcs_of(network))) == {"ann bo", "ann cy", "bo cy", "cy ann"}


@pytest.mark.parametrize(
    "text",
    [
        "Candidates,Judge1,Judge2,Judge3,Judge4\nElm,1,2,3,1\nFir,2,1,1,3\nOak,3,3,2,2\n",
        ",ann,bo,cy,di\nElm,1,2,3,1\nFir,2,1,1,3\nOak,3,3,2,2\n",
        "candidate,ann,bo,cy,di\nElm,1,2,1,1\nFir,2,1,1,2\n",
    ],
)
def test_a_column_per_voter_is_named_as_the_cause(ballots, text):
    with pytest.raises(ltrc.InputError, match="the voters head the columns"):
        ballots(text)


def test_an_id_beside_a_count_names_no_voter(ballots):
    assert ballots("id,count,1,2\nk1,3,Elm,Fir\nk2,1,Fir,Elm\n") == {"EF": 3, "FE": 1}
    with pytest.raises(ltrc.InputError, match="none of the 2 voters"):
        ballots("id,weight,1,2\nk1,3,Elm,Fir\nk2,1,Fir,Elm\n")


def test_lists_of_neighbours_in_json(write):
    network = ltrc.read_network(write('{"1": [2, 3], "2": [1, 4], "3": [], "5": []}'))
    assert set(map(" ".join, arcs_of(network))) == {"1 2", "1 3", "2 1", "2 4"} and network.voters == 5
    with pytest.raises(ltrc.InputError, match="JSON without lists"):
        ltrc.read_network(write('{"source": ["ann", "bo"], "target": ["bo", "cy"]}'))
