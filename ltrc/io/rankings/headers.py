"""What the words in a rankings table's header and cells say."""

import re
from collections.abc import Sequence

from ltrc.io.files.cells import vocabulary, word, words
from ltrc.io.files.numerals import NUMBER

RANKING_WORDS = ("ranking", "rankings", "order", "ballot", "preference", "preferences", "vote", "rank")
FAVOURITE_WORDS = ("choice", "favourite", "favorite")
CANDIDATE_WORDS = ("candidate", "alternative", "option", "item", "party", "choice")
RANK_WORDS = ("rank", "ranking", "position", "place", "preference", "order", "choice", "pref", "priority")
CONTEST_WORDS = ("contest", "race", "office", "question", "election")
NO_CHOICE = re.compile(
    r"under ?-?votes?|skip(ped)?( rank(ing)?)?|\(?blank\)?|unranked"
    r"|no (selection|choice|rank|ranking|vote|answer|preference|opinion|response)( made)?"
    r"|not (ranked|answered|applicable)|(do not|don't|did not) rank|\$undervote|--+|-99",
    re.IGNORECASE,
)
OVERVOTE = re.compile(r"\$?over ?-?vote[sd]?", re.IGNORECASE)
WRITE_IN = re.compile(r"\bwrite[ _-]?ins?\b|^uwi$", re.IGNORECASE)

_LONGEST_MARK = 400  # The patterns for such headers take quadratic time.
_CELLS_JUDGED = 100
_VOTER_WORDS = (
    *("voter", "node", "respondent", "participant", "user", "person", "label", "name"),
    *("student", "pupil", "member", "employee", "id"),
)
_COUNT = re.compile(
    r"(num(ber)?(of)?|no(of)?|n|total)?(ballot|vote|voter)?(counts?|ballots|votes|voters)"
    r"|n|num|number|freq(uency)?|weights?|wt|multiplicity|total|times|copies"
)
# Columns about a ballot or a response, which are neither candidates nor voters.
_REMARKS = vocabulary(
    "timestamp time date datetime note notes comment comments remark remarks index duration seconds "
    "progress status finished precinct batch tabulator record cvr row box style ward district county "
    "contest weight weights wt age gender sex year wave latitude longitude ip response language channel "
    "filepath file provider vendor scanner collector total points score email id grade class display"
)
_PLAIN_WORDS = vocabulary(
    "start end completion submission submitted recorded last modified in of cast vote ballot number no nr "
    "type group portion name address survey sample sampling user location distribution source your order"
)
_ORDINALS = (
    *("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth", "tenth"),
    *("eleventh", "twelfth", "thirteenth", "fourteenth", "fifteenth", "sixteenth", "seventeenth"),
    *("eighteenth", "nineteenth", "twentieth"),
)
_PLACE = "(?:rank|ranked|ranking|choice|place|position|pos|preference|pref|priority|pick)"
_ORDINAL = rf"(?:([0-9]{{1,4}})(?:st|nd|rd|th)?|({'|'.join(_ORDINALS)}))"
_POSITION = re.compile(rf"{_PLACE}?{_ORDINAL}{_PLACE}?")
_PLACE_WITHIN = re.compile(rf"\b{_ORDINAL} {_PLACE}\b|\b{_PLACE} (?:no |number )?{_ORDINAL}\b")
_EXPLAINED_RANK = re.compile(r"([0-9]{1,3}) ?[-–=(:] ?[^\W\d].*")
_NUMBERED = re.compile(r"(.*?\D)([0-9]{1,4})[\])]?")
_BRACKETED = re.compile(r"([^\[]+?) ?\[(.+)\]")
_CLEAR_BALLOT = re.compile(r"Choice_\d+_\d+:(.+?):(\d{1,3}):[^:]*:([^:]+)(?::[^:]*)?")
_DOMINION = re.compile(r"(?:(.*) \[)?(.+?) ?\((\d{1,3})\)\]?")


def rank_in(cell: str) -> float | None:
    """The number in '2', '2.0', '2,5', '2nd', 'second choice' or '1 (best)'."""
    if NUMBER.fullmatch(cell):
        return float(cell.replace(",", "."))
    if explained := _EXPLAINED_RANK.fullmatch(cell):
        return int(explained[1])
    found = _POSITION.fullmatch(re.sub(r"[\s_#.]+", "", cell).casefold())
    return found and _ordinal(found[1], found[2])


def _ordinal(digits: str | None, name: str | None) -> int:
    return int(digits) if digits else _ORDINALS.index(name or "") + 1


def place_in(cell: str) -> tuple[str, float] | None:
    """The question and the place in a header such as '2', 'Rank 2' or 'For Mayor Choice 2 (50)'."""
    if (place := rank_in(cell)) is not None:
        return "", place
    if (grid := _BRACKETED.fullmatch(cell)) and not grid[2].isdigit() and (place := rank_in(grid[2])):
        return grid[1], place
    text = " ".join(words(re.sub(r"(?<=\S) ?\(\d+\)$", "", cell)))
    text = re.sub(r"(?<=\d) (?=(st|nd|rd|th)\b)", "", text)
    if not (found := _PLACE_WITHIN.search(text)):
        return None
    question = " ".join((text[: found.start()] + text[found.end() :]).split())
    return question, _ordinal(found[1] or found[3], found[2] or found[4])


def number_in(cell: str) -> tuple[str, float] | None:
    """The stem and the number of a header such as 'Q1_2'."""
    found = _NUMBERED.fullmatch(cell)
    return found and (found[1], int(found[2]))


def mark_in(cell: str) -> tuple[str, str, int] | None:
    """The contest, candidate and rank of a column of marks, as Clear Ballot and Dominion head them."""
    if len(cell) > _LONGEST_MARK:
        return None
    if found := _CLEAR_BALLOT.fullmatch(cell):
        return found[1], found[3].strip(), int(found[2])
    found = _DOMINION.fullmatch(cell)
    return found and (found[1] or "", found[2], int(found[3]))


def question_in(cell: str) -> tuple[str, str]:
    """The question and the candidate. Online forms write 'Rank them [Ann]' or 'Rank them - Ann'."""
    if bracketed := _BRACKETED.fullmatch(cell):
        return bracketed[1], bracketed[2]
    question, _, candidate = cell.partition(" - ")
    return (question, candidate) if candidate else ("", cell)


def voter_word(cell: str) -> int | None:
    """How surely a header names the voters, 0 being surest, or None."""
    key = re.sub(r"(?<=.)(id|name|s|number|no)$", "", word(cell))
    if key in _VOTER_WORDS:
        return _VOTER_WORDS.index(key)
    personal = {"name", "username", "email", "mail", "external"} & set(words(cell))
    return len(_VOTER_WORDS) if personal and not (_REMARKS - {"email", "id"}) & set(words(cell)) else None


def is_count(cell: str) -> bool:
    return bool(_COUNT.fullmatch(word(cell))) or cell == "#"


def is_remark(cell: str) -> bool:
    """'Ward' and 'Start time' are, but not 'Ann Ward'."""
    own = {one for one in words(cell) if not one.isdigit()}
    return bool(own & _REMARKS) and own <= _REMARKS | _PLAIN_WORDS


def has_word(cell: str, known: Sequence[str]) -> bool:
    return re.sub(r"(?<=.)(id|name|number)$", "", word(cell)) in known


def is_header(cells: Sequence[str]) -> bool:
    names = [cell for cell in cells[:_CELLS_JUDGED] if not NUMBER.fullmatch(cell)]
    if len(cells) < 2 or any(voter_word(name) is not None or word(name) in RANKING_WORDS for name in names):
        return len(cells) > 1
    places = [place for name in names if (place := place_in(name))]
    return len(places) == len(set(places)) > 1
