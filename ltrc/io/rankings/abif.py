"""The Aggregated Ballot Information Format: lines such as '12: Ann>Bo=Cy' or '3: Ann/5, Bo/2'."""

import re

from ltrc.io.files.source import Source, clean
from ltrc.io.rankings.ballots import Ballots
from ltrc.io.rankings.mentions import listed, make_ballots
from ltrc.io.rankings.preflib import check_total
from ltrc.model.profile import in_order
from ltrc.text import quoted

_SIGNATURE = re.compile(r"(?:[ \t]*+(?:[#{=][^\n]*+)?\n)*+[ \t]*+\d++[ \t]*+[:*](?!\d\d[:,;\t ])")
_TOKEN = r'\[[^\]]*+\]|"[^"]*+"|[^\[\]">=,/#:]++'
_DECLARATION = re.compile(rf"=\s*+({_TOKEN})\s*+:\s*+({_TOKEN})\s*+(?:#.*)?")
_COUNT = re.compile(r"(\d{1,15})\s*+[:*]\s*+")
_ITEM = re.compile(rf"\s*+({_TOKEN})\s*+(?:/\s*+(-?\d{{1,9}}(?:\.\d{{1,9}})?))?\s*+(?:([>=,])|#.*|$)")


def is_abif(source: Source) -> bool:
    return bool(_SIGNATURE.match(source.head) or re.search(r"\.abif(\.\w+)?$", source.inner_name.lower()))


def read_abif(source: Source) -> tuple[Ballots, list[int]]:
    """The listed ballots, and how many voters cast each."""
    source.layout = "ABIF"
    names: dict[str, str] = {}
    orders, lines, counts = [], [], []
    for line, raw in source.lines():
        if not (text := clean(raw)) or text[0] in "#{":
            continue
        if declared := _DECLARATION.fullmatch(text):
            names[_bare(declared[1])] = _bare(declared[2]) or _bare(declared[1])
        elif count := _COUNT.match(text):
            orders.append(_order(source, line, text[count.end() :]))
            lines.append(line)
            counts.append(int(count[1]))
        else:
            raise source.error(line, f"expected a count and a ranking, as in '12:A>B=C', not {quoted(text)}.")
    check_total(source, counts)
    if len(set(names.values())) < len(names):
        source.notices.append("Some candidates share a name, so all go by their tokens.")
        names = {token: token for token in names}
    named = ([[names.get(token, token) for token in group] for group in order] for order in orders)
    mentions = listed(source, named, lines, counts)
    return make_ballots(source, mentions, in_order({*names.values(), *mentions.names} - {""})), counts


def _bare(token: str) -> str:
    return clean(token[1:-1] if token[0] in '["' else token)


def _order(source: Source, line: int, text: str) -> list[list[str]]:
    """Groups of tied candidates, best first. Between commas, the ratings decide."""
    items, position, mark = [], 0, ">"
    while position < len(text) and text[position] != "#":
        if not (item := _ITEM.match(text, position)) or not _bare(item[1]):
            raise source.error(line, f"cannot read the ranking {quoted(text)}. Write it as B>A>C or B>A=C.")
        items.append((mark, _bare(item[1]), item[2]))
        position, mark = item.end(), item[3]
    if any(mark == "," for mark, _, _ in items):
        source.note("Ranked the candidates between commas by their ratings, highest first, with 0 for none.")
        rated: dict[float, list[str]] = {}
        for _, name, rating in items:
            rated.setdefault(float(rating or 0), []).append(name)
        return [rated[rating] for rating in sorted(rated, reverse=True)]
    groups: list[list[str]] = []
    for mark, name, _ in items:
        groups += [[]] * (mark == ">")
        groups[-1].append(name)
    return groups
