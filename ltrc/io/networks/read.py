"""Reads a network from a file of any supported format, or by name."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from importlib import import_module

from ltrc.cores import thread_count
from ltrc.errors import InputError, one_of, suggestion, whole_number
from ltrc.io.files.opening import Fits, open_source
from ltrc.io.files.source import FileName, Source
from ltrc.io.networks.declared import choose_names
from ltrc.io.networks.formats import detect, holds_network
from ltrc.io.networks.reading import ReadOptions
from ltrc.io.networks.tables.nodes import holds_nodes, with_nodes
from ltrc.io.sheets import assign_sheets
from ltrc.kernels.team import Team
from ltrc.model.assembly import assemble, uses_given
from ltrc.model.choices import FORMATS, NAMED_NETWORKS
from ltrc.model.listing import Listing, Reading
from ltrc.model.network import Network
from ltrc.progress import CancelEvent, ProgressCallback, Reporter

# Each format's module and function, and the options that only some formats take.
_READERS = {
    "edges": ("tables.edge_list", "read_edge_list", ("columns", "weight_attribute")),
    "gml": ("gml", "read_gml", ("weight_attribute", "label_attribute")),
    "graphml": ("xml_graphs", "read_graphml", ("weight_attribute", "label_attribute")),
    "gexf": ("xml_graphs", "read_gexf", ("weight_attribute", "label_attribute")),
    "pajek": ("pajek", "read_pajek", ("label_attribute",)),
    "mtx": ("matrix_market", "read_matrix_market", ()),
    "matrix": ("tables.matrix", "read_matrix", ()),
    "adjacency": ("tables.adjacency", "read_adjacency", ("columns",)),
    "json": ("node_link", "read_node_link", ("weight_attribute", "label_attribute")),
}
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
    nodes: FileName | None = None,
    sheet: str | None = None,
    threads: int | None = None,
    progress: ProgressCallback | None = None,
    cancel: CancelEvent | None = None,
) -> Network:
    """Read a file, standard input ('-') or a named network. Every assumption is in the `notices`.

    `weights` is 'file' (strict), 'normalize', 'in-degree', 'random', 'probability' (the file's, whatever
    their sum) or 'constant:P'. By default the file's weights are used, divided by their sum where a voter's
    exceed 1, and 'in-degree' if the file has none.
    A link u v means that u sways v, unless `reverse` is set or the network is undirected. `nodes` is a
    table of the voters' attributes, and `sheet` names the sheet of a workbook, or one for each file.

    >>> read_network("karate")
    Network('karate', voters=34, arcs=156, weights='normalize')
    """
    whole_number("rng", rng)
    if format is not None:
        one_of("format", format, FORMATS)
    reporter = Reporter(progress, cancel)
    team = Team(thread_count(threads), reporter.check)
    options = ReadOptions(
        team, uses_given(weights), columns, weight_attribute, label_attribute, bool(reverse)
    )
    if nodes == "-" == source:
        raise InputError("standard input can hold the network or the nodes, not both.", "nodes")
    files = network_files(source, nodes)
    if sheet is not None and not files:
        raise InputError(f"`sheet` does not apply to {source}. Leave it out.", "sheet")
    sheets = assign_sheets(sheet, files)
    naming = options  # A format without attributes leaves `label_attribute` to the table of nodes.

    def read(path: FileName) -> Listing:
        nonlocal naming
        hint = suggestion(path, NAMED_NETWORKS) or f" Named networks are {', '.join(NAMED_NETWORKS)}."
        fits = partial(holds_network, options=options)
        with open_source(path, "network", encoding, reporter, hint, sheets.get("network"), fits) as file:
            own = format or detect(file, options)
            if nodes is not None and "label_attribute" not in _READERS[own][2]:
                return read_listing(file, own, replace(options, label_attribute=None))
            naming = replace(options, label_attribute=None)
            return read_listing(file, own, options)

    named = isinstance(source, str) and source in NAMED_NETWORKS
    listing = _read_named(str(source), read, options, reporter) if named else read(source)
    if nodes is not None:
        with open_source(nodes, "nodes", encoding, reporter, "", sheets.get("nodes"), holds_nodes) as file:
            listing = joined(listing, file, naming)
    reporter.start("Building the network")
    return Network(**assemble(listing, weights, directed, reverse, rng, team))


def network_files(source: FileName, nodes: FileName | None) -> dict[str, tuple[FileName, Fits]]:
    """By option, the files that may be workbooks, and how to tell their sheets."""
    files: dict[str, tuple[FileName, Fits]] = {}
    if not (isinstance(source, str) and source in NAMED_NETWORKS):
        files["network"] = source, partial(holds_network, options=ReadOptions(Team(1)))
    return files | ({} if nodes is None else {"nodes": (nodes, holds_nodes)})


def read_listing(source: Source, format: str | None, options: ReadOptions) -> Listing:
    if source.head_is_all and not source.head.strip():
        raise source.error(None, "the file is empty. List some links in it.")
    format = format or detect(source, options)
    module, function, applicable = _READERS[format]
    for option in ("columns", "weight_attribute", "label_attribute"):
        if getattr(options, option) is not None and option not in applicable:
            raise source.error(
                None, f"`{option}` does not apply to the format {format}. Leave it out.", option
            )
    listing: Listing = getattr(import_module(f"ltrc.io.networks.{module}"), function)(source, options)
    listing.notices[:0] = source.notices
    listing.reading = Reading(source.layout or format, tuple(source.columns))
    return listing


def joined(listing: Listing, nodes: Source, options: ReadOptions) -> Listing:
    """With the table of `nodes`, one of whose columns may then name the voters."""
    listing = with_nodes(listing, nodes)
    if options.label_attribute is None:
        return listing
    nodes.notices = listing.notices
    return listing.named(choose_names(nodes, options, list(map(str, listing.labels)), listing.attributes))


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
        listing.attributes |= entry.spelt_out(listing.attributes)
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
