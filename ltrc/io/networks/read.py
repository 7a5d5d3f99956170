"""Reads a network from a file of any supported format, or by name."""

import re
from collections.abc import Callable
from importlib import import_module

from ltrc.cores import thread_count
from ltrc.errors import InputError, one_of, suggestion, whole_number
from ltrc.io.files.opening import open_source
from ltrc.io.files.source import FileName, Source
from ltrc.io.networks.reading import ReadOptions
from ltrc.kernels.team import Team
from ltrc.model.assembly import assemble, uses_given
from ltrc.model.choices import FORMATS, NAMED_NETWORKS
from ltrc.model.listing import Listing
from ltrc.model.network import Network
from ltrc.progress import CancelEvent, ProgressCallback, Reporter

# Each format's module and function, and the options that only some formats take.
_READERS = {
    "edges": ("edge_list", "read_edge_list", ("columns", "weight_attribute")),
    "gml": ("gml", "read_gml", ("weight_attribute", "label_attribute")),
    "graphml": ("xml_graphs", "read_graphml", ("weight_attribute", "label_attribute")),
    "gexf": ("xml_graphs", "read_gexf", ("weight_attribute", "label_attribute")),
    "pajek": ("pajek", "read_pajek", ("label_attribute",)),
    "mtx": ("matrix_market", "read_matrix_market", ()),
}
_SIGNATURES = {
    "mtx": r"^[ \t]*+%++ ?MatrixMarket\s++(matrix|vector)\b|\A\s*+%++ ?MatrixMarket",
    "graphml": r"\A\s*+(?=<)(?s:.*?)<(\w+:)?graphml[\s>]",
    "gexf": r"\A\s*+(?=<)(?s:.*?)<(\w+:)?gexf[\s>]",
    "pajek": r"^[ \t]*+\*(vertices|network)\b",
    "gml": r'(^[ \t]*+|"[ \t]++)graph\s*+\[',
}
_FOREIGN = {
    r"\A\s*+<(!doctype html|html)": "a web page, not a network. Download the raw file",
    r"\A\s*+<[?!]": "XML, but neither GraphML nor GEXF. Export the network as one of those",
    r"\Aversion https://git-lfs": "a Git LFS pointer, not the data. Fetch the file with 'git lfs pull'",
    r'\A\s*+(\{\s*+"|\[\s*+[\[{])': "JSON, which is not supported. Export the network as GraphML",
    r"\A\s*+(strict\s++)?(di)?graph\b[^\n,]*+(?<=\{)": "Graphviz DOT, which is not supported. Export GraphML",
    r"\A\s*+dl[\s,]++(n[rm]?\s*+=|format)": "UCINET DL, which is not supported. Export a Pajek file",
    r"\A(c\b[^\n]*+\n)*+p (edge|col|sp|max) \d++ \d": "DIMACS, which is not supported. List a link per line",
    r"\Anodedef>": "GDF, which is not supported. Export the network as GraphML",
    r"^# (NUMBER ALTERNATIVES|DATA TYPE):": "a file of ballots, not a network. Give it as `rankings`",
}
_SNIFFED = 1 << 15
_KARATE = "Zachary, Journal of Anthropological Research 33, 1977. As distributed with networkx."


def read_network(
    source: FileName,
    *,
    weights: str | None = None,
    directed: bool | None = None,
    reverse: bool = False,
    rng: int = 0,
    format: str | None = None,
    encoding: str | None = None,
    columns: str | None = None,
    weight_attribute: str | None = None,
    label_attribute: str | None = None,
    threads: int | None = None,
    progress: ProgressCallback | None = None,
    cancel: CancelEvent | None = None,
) -> Network:
    """Read a file, standard input ('-') or a named network. Every assumption is in the `notices`.

    `weights` is 'file' (strict), 'normalize', 'in-degree' or 'random'. By default the file's weights are
    used, divided by their sum where a voter's exceed 1, and 'in-degree' if the file has none.
    A link u v means that u sways v, unless `reverse` is set or the network is undirected.

    >>> read_network("karate")
    Network('karate', voters=34, arcs=156, weights='normalize')
    """
    whole_number("rng", rng)
    if format is not None:
        one_of("format", format, FORMATS)
    reporter = Reporter(progress, cancel)
    team = Team(thread_count(threads), reporter.check)
    options = ReadOptions(team, uses_given(weights), columns, weight_attribute, label_attribute)

    def read(path: FileName) -> Listing:
        hint = suggestion(path, NAMED_NETWORKS) or f" Named networks are {', '.join(NAMED_NETWORKS)}."
        with open_source(path, "network", encoding, reporter, hint) as file:
            return _read_file(file, format or _detect(file), options)

    named = isinstance(source, str) and source in NAMED_NETWORKS
    listing = _read_named(str(source), read, options, reporter) if named else read(source)
    reporter.start("Building the network")
    return Network(**assemble(listing, weights, directed, reverse, rng, team))


def _detect(source: Source) -> str:
    head, flags = source.head[:_SNIFFED], re.IGNORECASE | re.MULTILINE
    for format, signature in _SIGNATURES.items():
        if re.search(signature, head, flags):
            return format
    for signature, advice in _FOREIGN.items():
        if re.search(signature, head, flags):
            raise source.error(1, f"this is {advice}.")
    # A file that was cut off before its signature should get its own format's message.
    suffix = re.search(r"\.(gml|graphml|gexf)(\.(gz|bz2|xz))?$", source.inner_name.lower())
    return suffix[1] if suffix else "edges"


def _read_file(source: Source, format: str, options: ReadOptions) -> Listing:
    if source.head_is_all and not source.head.strip():
        raise source.error(None, "the file is empty. List some links in it.")
    module, function, applicable = _READERS[format]
    for option in ("columns", "weight_attribute", "label_attribute"):
        if getattr(options, option) is not None and option not in applicable:
            raise source.error(
                None, f"`{option}` does not apply to the format {format}. Leave it out.", option
            )
    listing: Listing = getattr(import_module(f"ltrc.io.networks.{module}"), function)(source, options)
    listing.notices[:0] = source.notices
    return listing


def _read_named(
    name: str, read: Callable[[FileName], Listing], options: ReadOptions, reporter: Reporter
) -> Listing:
    from ltrc.io.networks import catalogue

    if name == "town":
        listing = read(catalogue.TOWN)
        listing.notices.insert(0, "The network 'town' is synthetic: it describes no real people.")
        listing.attributes["ward"] = [catalogue.town_ward(label) for label in listing.labels]
    elif name == "karate":
        listing = _karate(options)
    else:
        entry = catalogue.entries()[name]
        if (path := catalogue.local_file(name)) is None:
            from ltrc.io.networks.download import download

            path = download(entry, catalogue.cache_folder(), reporter)
        listing = read(path)
        if entry.drop_isolated:
            listing = listing.without_isolated()
        if path.name == entry.file and not entry.matches(path):
            listing.notices.append(f"{path} differs from the known copy of {name}: its checksum is another.")
        listing.citation = entry.citation
    listing.name = name
    return listing


def _karate(options: ReadOptions) -> Listing:
    from networkx import karate_club_graph

    from ltrc.model.conversions import list_networkx

    for option in ("columns", "label_attribute"):
        if getattr(options, option) is not None:
            raise InputError(f"`{option}` does not apply to karate. Leave it out.", option)
    listing = list_networkx(karate_club_graph(), options.weight_attribute, options.weighted)
    listing.citation = _KARATE
    return listing
