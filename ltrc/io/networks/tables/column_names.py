"""What the words in an edge table's header say."""

import re
from collections.abc import Sequence

from ltrc.io.files.cells import vocabulary, word, words

WEIGHT_WORDS = (
    "weight",
    "weights",
    "edgeweight",
    "w",
    "value",
    "strength",
    "influence",
    "probability",
    "count",
)
NODE_WORDS = ("id", "node", "nodeid", "name", "label", "vertex", "voter", "voterid", "nodes", "vertexid")

_ID = r"(node|user|vertex|voter)?(n?id|name|label|col|idx|index)?"
_SOURCE = re.compile(
    rf"(source|src|from|send|sender|origin|start|ego|influencer|nominator){_ID}|{_ID}(source|from)"
)
_TARGET = re.compile(
    rf"(target|tgt|trg|dst|dest|destination|to|receive|receiver|recipient|end|alter|influenced|nominee){_ID}"
    rf"|{_ID}(target|to)"
)
_PAIRS = ({"u", "v"}, {"i", "j"}, {"head", "tail"})
_FOLLOWED = ("followee", "followed", "following", "leader")
_NUMBERED = re.compile(r"([^\W\d]{2,}?|v)(?:id)?([12ab])(?:id|name)?")
_ASIDE = vocabulary(
    "time timestamp date datetime year month week day wave period round onset terminus duration index idx "
    "row unnamed edge key"
)
_TIES = vocabulary(
    "tie ties tied link linked edge connected connection friend friends friendship knows present exists "
    "relation adjacent nominated"
)
_PEOPLE = vocabulary(
    "name names person people friend friends pupil student user node vertex voter member respondent id "
    "nominee actor author character account colleague contact contacts neighbour neighbor"
)
_ATTRIBUTES = vocabulary(
    "label name party age gender sex group class grade race district ward club community department type "
    "category favourite favorite vote x lat latitude ranking team"
)


def named_ends(cells: Sequence[str]) -> tuple[int, int] | None:
    keys = [word(cell) for cell in cells]
    # 'source' counts for more than 'source label', and that for more than 'start', which may be a time.
    ranked = sorted(
        range(len(keys)),
        key=lambda c: (keys[c] not in ("source", "target", "from", "to"), keys[c] in ("start", "end")),
    )
    source, target = (next((c for c in ranked if end.fullmatch(keys[c])), None) for end in (_SOURCE, _TARGET))
    return None if source is None or target is None else (source, target)


def paired_ends(cells: Sequence[str]) -> tuple[int, int] | None:
    """Two columns such as 'user1' and 'user2', or 'u' and 'v', in the file's order."""
    keys = [word(cell) for cell in cells]
    for pair in (*_PAIRS, *({"follower", other} for other in _FOLLOWED)):
        if len(both := [c for c, key in enumerate(keys) if key.removesuffix("id") in pair]) == 2:
            return both[0], both[1]
    stems: dict[str, list[tuple[str, int]]] = {}
    for column, key in enumerate(keys):
        if (found := _NUMBERED.fullmatch(key)) and not is_aside(found[1]):
            stems.setdefault(found[1], []).append((found[2], column))
    for members in stems.values():
        if "".join(mark for mark, _ in members) in ("12", "ab"):
            return members[0][1], members[1][1]
    return None


def is_aside(cell: str) -> bool:
    """Whether a column numbers or dates the rows."""
    return word(cell) in ("", "id", "no", "nr", "t") or bool(_ASIDE.intersection(words(cell)))


def is_weight(cell: str) -> bool:
    return word(cell) in WEIGHT_WORDS or "weight" in words(cell)


def is_tie(cell: str) -> bool:
    return bool(_TIES.intersection(words(cell))) and "id" not in words(cell)


def is_attribute(cell: str) -> bool:
    return bool(_ATTRIBUTES.intersection(words(cell)))


def people_words(cell: str) -> set[str]:
    """Those of its words that head a column of people."""
    return set(_PEOPLE.intersection(words(cell)))


def follows(cell: str) -> bool:
    return word(cell).removesuffix("id") == "follower"
