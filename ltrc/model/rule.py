"""Scoring rules and the rates `alpha`, read exactly."""

import math
import numbers
import re
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise

from ltrc.errors import InputError, suggestion
from ltrc.text import counted, quoted

Numbers = str | float | Iterable[float | Fraction | Decimal | str]

NAMED_RULES = ("plurality", "borda", "dowdall", "approval", "veto")
LARGEST_SCORE = 10**15
_MOST_DENOMINATOR_BITS = 2048  # Dowdall with 1,000 candidates needs 1,438.
# A bounded exponent: Fraction would spend minutes on 1e999999999.
_NUMBER = re.compile(r"[-+]?(\d{1,40}/\d{1,40}|(\d{1,40}\.?\d{0,40}|\.\d{1,40})([eE][-+]?\d{1,3})?)")


@dataclass(frozen=True)
class Rule:
    """The points that a ballot gives to each position, best first, as exact fractions."""

    name: str
    scores: tuple[Fraction, ...]

    @property
    def denominator(self) -> int:
        return math.lcm(*(score.denominator for score in self.scores))

    @property
    def whole_scores(self) -> list[int]:
        """The scores in units of 1/denominator."""
        denominator = self.denominator
        return [int(score * denominator) for score in self.scores]

    def __str__(self) -> str:
        return self.name

    def __repr__(self) -> str:
        return f"Rule({self.name!r})"


def parse_rule(rule: Rule | Numbers, candidates: int) -> Rule:
    """A named rule such as 'borda' or 'approval:2', or scores such as '7,4,3,1' or [1, 0.5, 0]."""
    if isinstance(rule, Rule):
        return parse_rule(rule.name, candidates)
    if isinstance(rule, str) and rule.strip()[:1].isalpha() and "," not in rule:
        return _named_rule(rule.strip().lower(), candidates)
    words = _words("rule", rule)
    scores = tuple(_exact("rule", word) for word in words)
    if len(scores) != candidates:
        raise InputError(
            f"`rule` has {counted(len(scores), 'score')} but there are {candidates} candidates. "
            "Give one score per position.",
            "rule",
        )
    for position, (better, worse) in enumerate(pairwise(scores), 1):
        if worse > better:
            raise InputError(
                f"`rule` gives position {position + 1} more points ({words[position]}) than position "
                f"{position} ({words[position - 1]}). Scores must not increase: list the best place first.",
                "rule",
            )
    parsed = Rule(",".join(words), scores)
    if max(map(abs, scores)) > LARGEST_SCORE:
        raise InputError(f"`rule` has a score beyond {LARGEST_SCORE:.0e}. Scale the scores down.", "rule")
    if parsed.denominator.bit_length() > _MOST_DENOMINATOR_BITS or any(
        0 < better - worse < 1 / LARGEST_SCORE**2 for better, worse in pairwise(scores)
    ):
        raise InputError("`rule` has scores too fine to count with. Round them or scale them up.", "rule")
    return parsed


def _named_rule(text: str, candidates: int) -> Rule:
    name, colon, argument = (part.strip() for part in text.partition(":"))
    if name not in NAMED_RULES or (colon and name not in ("approval", "veto")):
        raise InputError(
            f"unknown rule {quoted(text)}. Use plurality, borda, dowdall, approval:T, veto[:T] or scores "
            f"such as 7,4,3,1.{suggestion(name, NAMED_RULES)}",
            "rule",
        )
    if name == "borda":
        return Rule(name, tuple(Fraction(points) for points in reversed(range(candidates))))
    if name == "dowdall":
        return Rule(name, tuple(Fraction(1, place + 1) for place in range(candidates)))
    count = 1
    if colon or name == "approval":
        count = int(argument) if re.fullmatch(r"\d{1,9}", argument) else 0
        if not 1 <= count < candidates:
            raise InputError(
                f"{quoted(text)} needs a number of places from 1 to {candidates - 1}, as in {name}:1.",
                "rule",
            )
    approved = candidates - count if name == "veto" else count
    scores = tuple(Fraction(place < approved) for place in range(candidates))
    return Rule(f"{name}:{count}" if colon else name, scores)


def parse_alpha(alpha: Numbers, candidates: int) -> tuple[float, ...]:
    """One rate in [0, 1] for each position, from a single number or a list."""
    words = _words("alpha", alpha)
    rates = [_exact("alpha", word) for word in words]
    for word, rate in zip(words, rates, strict=True):
        if not 0 <= rate <= 1:
            raise InputError(f"`alpha` must lie between 0 and 1, not {word}.", "alpha")
    if len(rates) not in (1, candidates):
        raise InputError(
            f"`alpha` has {counted(len(rates), 'value')} but there are {candidates} candidates. "
            "Give one value, or one per position; decimals take a point, as in 0.5.",
            "alpha",
        )
    return tuple(map(float, rates)) * (candidates // len(rates))


def _words(option: str, values: Numbers) -> list[str]:
    if isinstance(values, str):
        return [word.strip() for word in values.split(",")]
    if isinstance(values, numbers.Number):
        return [_word(values)]
    if isinstance(values, Iterable) and getattr(values, "ndim", 1) == 1:
        return [_word(value) for value in values]
    raise InputError(f"`{option}` must be text, a number or a list of numbers, not {quoted(values)}.", option)


def _word(value: object) -> str:
    """The float 1/3 means a third, and 0.1 a tenth: read so, ties between such scores stay ties."""
    text = str(value).strip()
    if isinstance(value, float) and math.isfinite(value) and len(text) > 12:
        simple = Fraction(value).limit_denominator(10**6)
        if math.isclose(simple, value, rel_tol=1e-15):
            return str(simple)
    return text


def exact_number(option: str, value: object) -> Fraction:
    return _exact(option, _word(value))


def _exact(option: str, word: str) -> Fraction:
    if not _NUMBER.fullmatch(word) or re.search(r"/0+$", word):
        raise InputError(
            f"`{option}` holds {quoted(word)}, which is not a number such as 0.5 or 1/3.", option
        )
    return Fraction(word)
