"""The ways of writing a whole ranking in one cell, and of marking a cell as empty."""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ltrc.io.rankings.layout import BLANKS, Layout
from ltrc.text import quoted

_SAMPLE = 1000
_ORDER_MARK = re.compile("[>≻→=<]")
_LIST_MARK = re.compile("[,;|~]")
_UNUSUAL = re.compile("[≻~{→]|->")
_BRACES = re.compile(r"\{([^{}]*+)\}")
_LIST = re.compile(r"\[(.*)\]|\((.*)\)", re.DOTALL)
_LIST_ITEM = re.compile(r"""\s*+(?:'([^']*+)'|"([^"]*+)"|([^,]++))\s*+,?""")


def with_arrows(rankings: list[str], notices: list[str]) -> list[str]:
    """The distinct `rankings`, each written as B>A=C."""
    sample = rankings[:_SAMPLE]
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


def blank_marks(layout: Layout, texts: Sequence[str], codes: NDArray[np.int32]) -> list[int]:
    """Which of the `texts` stand for an empty cell, as R's NA does, and not for a candidate of that name."""
    marks = [code for code, text in enumerate(texts) if text and text.casefold() in BLANKS]
    if layout.kind == "survey" or not marks:
        return marks
    if layout.kind == "ranking":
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
    ]
