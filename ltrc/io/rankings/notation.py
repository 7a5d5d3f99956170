"""The ways of writing a whole ranking in one cell, and of marking a cell as empty."""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ltrc.io.files.cells import BLANKS
from ltrc.text import quoted

_SAMPLE = 1000
_ORDER_MARK = re.compile("[>≻→=<]")
_LIST_MARK = re.compile("[,;|~]")
_UNUSUAL = re.compile("[≻~{→]|->")
_BRACES = re.compile(r"\{([^{}]*+)\}")
_LIST = re.compile(r"\[(.*)\]|\((.*)\)", re.DOTALL)
_LIST_ITEM = re.compile(r"""\s*+(?:'([^']*+)'|"([^"]*+)"|([^,]++))\s*+,?""")
_NUMBERED_ITEM = re.compile(r"(?:^|[\s,;]++)([0-9]{1,3})(?:[.):]\s++|\)|\.(?=[^\W\d]))")


def looks_ranked(cells: Sequence[str]) -> bool:
    """Whether most cells are written as rankings, or are lists of the same few names."""
    if 2 * sum(bool(re.search(r"[^<]\s*[>≻→]\s*\S", cell) or _numbered(cell)) for cell in cells) > len(cells):
        return True
    lists = [_rewritten(cell).split(">") for cell in cells if _LIST_MARK.search(cell)]
    sets = Counter(frozenset(map(str.strip, names)) for names in lists if len(names) > 1)
    if not sets or 2 * sets.most_common(1)[0][1] <= len(cells):
        return False
    return len(set(map(tuple, lists))) > len(sets)  # Ticked boxes always come in one order.


def _numbered(text: str) -> str | None:
    """A list such as '1. Elm 2. Fir' with arrows."""
    if not text[:1].isdigit():
        return None
    lead, *parts = _NUMBERED_ITEM.split(text)
    places = list(map(int, parts[::2]))
    if lead or not places or sorted(places) != list(range(1, len(places) + 1)):
        return None
    return ">".join(name.strip(" ,;>") for _, name in sorted(zip(places, parts[1::2], strict=True)))


def with_arrows(rankings: list[str], notices: list[str]) -> list[str]:
    """The distinct `rankings`, each written as B>A=C."""
    rankings = [(_numbered(text) or text) if text[:1].isdigit() else text for text in rankings]
    sample = list(filter(None, rankings[:_SAMPLE]))
    if len(sample) > 1 and not any(_ORDER_MARK.search(text) or _LIST_MARK.search(text) for text in sample):
        # Without any mark, only their being reorderings of each other shows that these are no single names.
        for split, unit in ((str.split, "word"), (list, "letter")):
            if 2 * Counter(tuple(sorted(split(text))) for text in sample).most_common(1)[0][1] > len(sample):
                notices.append(f"Took each {unit} of a ranking such as {quoted(sample[0])} for a candidate.")
                return [">".join(split(text)) for text in rankings]
    if not any(map(_ORDER_MARK.search, sample)) and (listed := [text for text in sample if "," in text]):
        notices.append(f"Took a ranking such as {quoted(listed[0])} for a list of candidates, best first.")
    names = _names_between_arrows(sample)
    return [
        text if (">" in text or text in names) and not _UNUSUAL.search(text) else _rewritten(text)
        for text in rankings
    ]


def _names_between_arrows(rankings: Sequence[str]) -> set[str]:
    return {name.strip() for text in rankings if ">" in text for name in re.split("[>=]", text)}


def _rewritten(text: str) -> str:
    ordered = _ORDER_MARK.search(text)
    if not ordered and (listed := _LIST.fullmatch(text)):
        return ">".join(map("".join, _LIST_ITEM.findall(listed[1] or listed[2] or "")))
    text = _BRACES.sub(lambda group: re.sub("[,;]", "=", group[1]), text)
    text = re.sub("-?-?>|[≻→]", ">", text).replace("~", "=")
    if ordered:
        return text
    mark = next((mark for mark in ";|" if mark in text), ",")
    return text.removesuffix(mark).replace(mark, ">")


def blank_marks(kind: str, texts: Sequence[str], codes: NDArray[np.int32]) -> list[int]:
    """Which of the `texts` stand for an empty cell, as R's NA does, and not for a candidate of that name."""
    marks = [code for code, text in enumerate(texts) if text and text.casefold() in BLANKS]
    if kind in ("survey", "marks") or not marks:
        return marks
    if kind == "ranking":
        named = _names_between_arrows(texts)
        return [code for code in marks if texts[code] not in named]
    is_name = np.array([text.casefold() not in BLANKS for text in texts])
    names = len({text.casefold() for text in texts} - BLANKS)
    name_follows = np.logical_or.accumulate(is_name[codes][:, ::-1], axis=1)[:, ::-1]
    return [
        code
        for code in marks
        if (codes == code).sum(axis=1).max() > 1
        or (names >= codes.shape[1] and not name_follows[codes == code].any())
        or texts[code] != "NA"
    ]
