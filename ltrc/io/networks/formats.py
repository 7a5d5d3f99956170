"""Tells a network file's format from how it starts, and names the formats that are not read."""

import re

from ltrc.io.files.source import Source
from ltrc.io.networks.reading import ReadOptions
from ltrc.io.networks.tables.adjacency import is_adjacency_list
from ltrc.io.networks.tables.column_names import named_ends, paired_ends
from ltrc.io.networks.tables.edge_layout import sample
from ltrc.io.networks.tables.matrix_frame import find_frame, refuse_two_mode
from ltrc.io.networks.tables.nominations import find_nominations

_SIGNATURES = {
    "mtx": r"^[ \t]*+%++ ?MatrixMarket\s++(matrix|vector)\b|\A\s*+%++ ?MatrixMarket",
    "graphml": r"\A\s*+(?=<)(?s:.*?)<(\w+:)?graphml[\s>]",
    "gexf": r"\A\s*+(?=<)(?s:.*?)<(\w+:)?gexf[\s>]",
    "json": r'\A\s*+(\{\s*+"|\[\s*+[\[{])',
    "pajek": r"^[ \t]*+\*(vertices|network)\b",
    "gml": r'(^[ \t]*+|"[ \t]++)graph\s*+\[(?!\s*+\w++\s*+=)',
}
_DOT = r"\A(?:\s++|/\*(?s:.*?)\*/|(?://|\#)[^\n]*+)*+(strict\s++)?(di)?graph\b[^\n,{]*+\s*+\{"
_BALLOTS = "a file of ballots, not a network. Give it as `rankings`"
_FOREIGN = {
    r"\A\s*+<(!doctype html|html)": "a web page, not a network. Download the raw file",
    r"\A\s*+<[?!]": "XML, but neither GraphML nor GEXF. Export the network as one of those",
    r"\Aversion https://git-lfs": "a Git LFS pointer, not the data. Fetch the file with 'git lfs pull'",
    _DOT: "Graphviz DOT, which is not supported. Export GraphML",
    r"\A\s*+dl[\s,]++(n[rm]?\s*+=|format)": "UCINET DL, which is not supported. Export a Pajek file",
    r"\A(c\b[^\n]*+\n)*+p (edge|col|sp|max) \d++ \d": "DIMACS, which is not supported. List a link per line",
    r"\Anodedef>": "GDF, which is not supported. Export the network as GraphML",
    r"\A(\s++|#[^\n]*+)*+LEDA\.GRAPH": "LEDA, which is not supported. Export the network as GraphML",
    r"\A\s*+\*(node|tie) data": "NetDraw's VNA, which is not supported. Export a Pajek file",
    r"\A\s*+\(tlp ": "Tulip's TLP, which is not supported. Export the network as GML",
    r"\A>>(graph|sparse|digraph)6<<": "graph6, which is not supported. List a link per line",
    r"\A(\d++ [^\n]++\n|\d++\n)++#\n\d++ \d": "Trivial Graph Format, which is not supported. Export GraphML",
    r"\A\s*+(graph|flowchart) (TD|TB|LR|RL|BT)\b": "Mermaid, which is not supported. List a link per line",
    r"^# (NUMBER ALTERNATIVES|DATA TYPE):": _BALLOTS,
    r"\A\d++ \d++\n(-[^\n]*+\n)?(\d[\d =-]*(?<= 0) *+\n)++0 *+\n[^\d\n]": _BALLOTS,
    r'^"Candidate 1",|\A\d++: ?[^\s>]++>': _BALLOTS,
}
_PLACES = re.compile(
    r"(?=.*\b((rank|choice) ?1|(1st|first) choice)\b).*\b((rank|choice) ?2|(2nd|second) choice)\b", re.I
)
_LGL = re.compile(r"(?:# (\S++)\n(?:(?!\1\s)[^\s#]++(?: [\d.eE+-]++)?\n)*+){2}")
_SNIFFED = 1 << 15


def detect(source: Source, options: ReadOptions) -> str:
    head, flags = source.head[:_SNIFFED], re.IGNORECASE | re.MULTILINE
    for format, signature in _SIGNATURES.items():
        if re.search(signature, head, flags):
            return format
    for signature, advice in _FOREIGN.items():
        if re.search(signature, head, flags):
            raise source.error(1, f"this is {advice}.")
    if _is_lgl(source, head):
        raise source.error(1, "this is LGL, which is not supported. Export the network as NCOL or GraphML.")
    # A file that was cut off before its signature should get its own format's message.
    if suffix := re.search(r"\.(gml|graphml|gexf)(\.(gz|bz2|xz))?$", source.inner_name.lower()):
        return suffix[1]
    format = "edges" if options.columns else _table_format(source, options)
    if format == "edges" and not options.columns and _PLACES.match(head):
        raise source.error(1, f"this is {_BALLOTS}.")
    return format


def _is_lgl(source: Source, head: str) -> bool:
    """Each '# voter' is followed by its neighbours, where an edge list has its comments on top."""
    sections = _LGL.match(head)
    if not sections or not re.search(r"\n[^#\n][^\n]*\n# ", head):
        return bool(re.search(r"\.lgl(\.\w+)?$", source.inner_name.lower()) and head.startswith("# "))
    voters, neighbours = set(re.findall(r"^# (\S+)$", head, re.M)), re.findall(r"^([^\s#]+)( ?)", head, re.M)
    return any(name in voters or not weight for name, weight in neighbours) or bool(
        re.search(r"\d\.\d", head)
    )


def _table_format(source: Source, options: ReadOptions) -> str:
    _, rows, _ = sample(source, options)
    if re.match(r"\s*%\s*(sym|asym|bip)\b", source.head):
        return "edges"
    frame = find_frame(source, rows)
    if (not frame or frame.two_mode) and find_nominations(rows):
        return "adjacency"
    if frame:
        refuse_two_mode(source, frame)
        return "matrix"
    return "adjacency" if is_adjacency_list(source, rows) else "edges"


def holds_network(source: Source, options: ReadOptions) -> bool:
    """Whether a sheet plainly has links."""
    rows = sample(source, options)[1]
    headed = any(named_ends(cells) or paired_ends(cells) for _, cells in rows[:5] if len(cells) > 1)
    return headed or _table_format(source, options) != "edges"
