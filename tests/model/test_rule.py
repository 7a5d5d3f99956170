from fractions import Fraction

import numpy as np
import pytest

import ltrc
from ltrc.model.rule import parse_alpha, parse_rule


@pytest.mark.parametrize(
    ("rule", "scores"),
    [
        ("plurality", "1 0 0 0"),
        (" Borda ", "3 2 1 0"),
        ("dowdall", "1 1/2 1/3 1/4"),
        ("approval:2", "1 1 0 0"),
        ("veto", "1 1 1 0"),
        ("veto:3", "1 0 0 0"),
        ("7, 4,3,-1", "7 4 3 -1"),
        ([1, 1 / 3, 0.1, 0], "1 1/3 1/10 0"),
        (np.array([4, 2, 2, 0]), "4 2 2 0"),
    ],
)
def test_scores_are_exact_and_the_name_gives_them_again(rule, scores):
    parsed = parse_rule(rule, 4)
    assert parsed.scores == tuple(map(Fraction, scores.split()))
    assert parse_rule(parsed.name, 4) == parsed


@pytest.mark.parametrize(
    ("rule", "words"),
    [
        ("bordo", "Did you mean 'borda'"),
        ("approval", "from 1 to 3"),
        ("veto:4", "from 1 to 3"),
        ("3,2,1", "3 scores but there are 4"),
        ("3,2,0,1", "position 4"),
        ("3,2,1,nan", "not a number"),
        ("3,2,1,1/0", "not a number"),
        ("1e99,2,1,0", "Scale"),
        ("1,1e-99,0,0", "too fine"),
        (None, "list of numbers"),
    ],
)
def test_bad_rules_are_explained(rule, words):
    with pytest.raises(ltrc.InputError, match=words) as caught:
        parse_rule(rule, 4)
    assert caught.value.option == "rule"


def test_alpha_is_one_rate_or_one_per_position():
    assert parse_alpha(0.5, 3) == parse_alpha("1/2", 3) == (0.5, 0.5, 0.5)
    assert parse_alpha("1, 0.7,0", 3) == (1, 0.7, 0)


@pytest.mark.parametrize("alpha", [-0.1, 1.01, float("nan"), "0,5", [1, 1], "", True])
def test_bad_alphas_are_refused(alpha):
    with pytest.raises(ltrc.InputError, match="alpha"):
        parse_alpha(alpha, 3)
