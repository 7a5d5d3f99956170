import networkx as nx
import pytest
import scipy.io

import ltrc
from support.files import ARCS, DECLARING, GEXF, GML, GRAPHML, MATRIX_MARKET, PAJEK, arcs_of, noticed

BANNER = "%%MatrixMarket matrix coordinate"


@pytest.mark.parametrize("format", DECLARING)
def test_formats_are_detected_and_agree(read, format):
    network = read(DECLARING[format])
    assert arcs_of(network) == ARCS
    assert network.labels == ("ann", "bo", "cy", "dee")
    assert network.attributes["party"] == ("A", "B", "A", "B")


@pytest.mark.parametrize("writer", [nx.write_gml, nx.write_graphml, nx.write_gexf, nx.write_pajek])
@pytest.mark.parametrize("directed", [True, False])
def test_what_networkx_writes(tmp_path, writer, directed):
    graph = nx.gnm_random_graph(25, 30, seed=2, directed=directed)
    nx.set_edge_attributes(graph, {edge: 0.001 * (1 + sum(edge)) for edge in graph.edges}, "weight")
    graph = nx.relabel_nodes(graph, lambda node: f"Zoë & <{node}>")
    writer(graph, tmp_path / "graph")
    network = ltrc.read_network(tmp_path / "graph")
    assert network.labels == tuple(graph)
    assert arcs_of(network) == {(u, v): w for u, v, w in graph.to_directed().edges(data="weight")}


@pytest.mark.parametrize("dense", [True, False])
@pytest.mark.parametrize("directed", [True, False])
def test_what_scipy_writes(tmp_path, dense, directed):
    graph = nx.gnm_random_graph(12, 14, seed=3, directed=directed)
    matrix = nx.to_scipy_sparse_array(graph) / 16
    scipy.io.mmwrite(tmp_path / "m.mtx", matrix.toarray() if dense else matrix)
    network = ltrc.read_network(tmp_path / "m.mtx")
    assert network.voters == 12
    assert arcs_of(network) == {(str(u + 1), str(v + 1)): 1 / 16 for u, v in graph.to_directed().edges}


@pytest.mark.parametrize("text", [GML, GRAPHML, GEXF, MATRIX_MARKET])
def test_a_cut_off_file_is_refused_with_a_line(refusal, text):
    for end in range(text.index("\n", 20) + 10, len(text) - 8, 7):
        assert refusal(text[:end]).startswith("line ")


@pytest.mark.parametrize("text", [GML, GEXF, PAJEK])
def test_ids_can_name_the_voters(read, text):
    assert all(label.isdigit() for label in read(text, label_attribute="id").labels)


def test_shared_labels_give_way_to_ids(read, refusal):
    network = read(GML.replace('"cy"', '"bo"'))
    assert network.labels == ("1", "2", "3", "4") and noticed(network, "several have 'bo'")
    assert "cannot name the voters" in refusal(GML, label_attribute="party")


def test_gml_without_a_direction_is_undirected_and_may_repeat_edges(read):
    edges = "edge [ source 1 target 2 value 0.25 ] " * 2
    network = read(f"graph [ node [ id 1 ] node [ id 2 ] {edges}]")
    assert arcs_of(network) == {("1", "2"): 0.5, ("2", "1"): 0.5}
    assert noticed(network, "undirected") and noticed(network, "'value'") and noticed(network, "Merged 1")


def test_gephi_gml_has_unquoted_ids(read):
    nodes = 'node\n[\nid "The" Band, Inc\nlabel ""The" Band, Inc"\n]\nnode\n[\nid b c\nlabel "b c"\n]\n'
    text = (
        f'Creator "Gephi"\ngraph\n[\n{nodes}edge\n[\nsource b c\ntarget "The" Band, Inc\ndirected 1\n]\n]\n'
    )
    assert arcs_of(read(text)) == {("b c", '"The" Band, Inc'): 1}


def test_gml_items_may_straddle_chunks(read):
    nodes = "".join(f'node [ id {node} note "{"x" * 997}" ]\n' for node in range(2500))
    assert read(f"graph [\n{nodes}edge [ source 0 target 2499 ] ]").voters == 2500


def test_yed_labels_and_groups(read):
    node = (
        '<node id="{}"><data key="g"><y:Shape><y:NodeLabel>{}<y:M/></y:NodeLabel></y:Shape></data>{}</node>'
    )
    inner = f'<graph edgedefault="directed">{node.format("n0::n0", "bo", "")}</graph>'
    network = read(
        '<graphml><key id="g" for="node" yfiles.type="nodegraphics"/><graph edgedefault="directed">'
        f'{node.format("n0", "ann", inner)}<edge source="n0" target="n0::n0"/></graph></graphml>'
    )
    assert arcs_of(network) == {("ann", "bo"): 1} and noticed(network, "nested")


def test_gexf_is_undirected_by_default(read):
    assert read(GEXF.replace(' defaultedgetype="directed"', "")).arcs == 4


def test_weights_can_come_from_another_attribute(read, refusal):
    renamed = GRAPHML.replace('"weight"', '"trust"')
    assert read(renamed).weighting == "in-degree" and noticed(read(renamed), "'trust'")
    assert arcs_of(read(renamed, weight_attribute="Trust")) == ARCS
    assert "they have 'trust'" in refusal(renamed, weight_attribute="love")


@pytest.mark.parametrize(
    ("sections", "arcs"),
    [
        ("*Vertices 3\n*Arcslist\n1 2 3\n2\n", {"12", "13"}),
        ("*vertices 3\n*arcs\n*edgeslist\n1 2\n", {"12", "21"}),
        ('*Vertices 3\n*Arcs :1 "likes"\n1 2\n*Arcs\n2: 3 1\n', {"12", "31"}),
        ("*Vertices 3\n*Matrix\n0 1 0\n0 0 0\n1 0 0\n", {"12", "31"}),
        ("*Vertices 3 1\n*Matrix\n0 1\n", {"13", "31"}),
    ],
)
def test_pajek_sections(read, sections, arcs):
    network = read(sections)
    assert (network.voters, {u + v for u, v in arcs_of(network)}) == (3, arcs)


def test_a_pajek_project_gives_its_first_network(read):
    network = read(PAJEK + "*Network other\n*Vertices 9\n*Arcs\n9 1\n")
    assert arcs_of(network) == ARCS and network.attributes["party"] == ("A", "B", "A", "B")
    assert noticed(network, "another starts in line 18")


def test_names_that_are_not_used_are_pointed_out(read):
    text = GML.replace("label", "name")
    assert noticed(read(text), "label_attribute='name'")
    assert arcs_of(read(text, label_attribute="name")) == ARCS


def test_values_in_a_pattern_matrix_are_not_dropped_silently(read):
    assert noticed(read(MATRIX_MARKET.replace("real", "pattern")), "Ignored the entries' values")


def test_matrix_market_with_its_sizes_in_a_comment(read):
    network = read("%MatrixMarket matrix coordinate pattern symmetric \n% 4 4 2\n2 1\n3 1\n")
    assert (network.voters, network.arcs) == (4, 4)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (GML.replace("target 2", "target 9"), "line 8: the edge leads to '9'"),
        (GML.replace("id 3", "id 2"), "line 6: a second node has the id '2'"),
        (GML.replace("weight 0.5", "weight -1"), "line 8: the weight '-1'"),
        (GML.replace('"A" ]', '"A"', 1), "line 5: the node from line 4 is not closed"),
        (GML + GML, "line 12: a second graph"),
        ("graph [\n" + "x [ " * 200, "line 2: lists nest deeper"),
        (GRAPHML.replace(">0.5<", ">NaN<"), "line 6: the weight 'NaN'"),
        ("\n\n" + GRAPHML.replace('<node id="cy"/>', "<node/>"), "line 11: the node has no id"),
        (GRAPHML.replace('<node id="cy"/>', "<hyperedge/>"), "line 9: a hyperedge"),
        (GEXF.replace("mutual", "both"), "line 13: 'both' is neither"),
        ("<graphml>\n" + "<x>" * 200, "line 2: elements nest deeper"),
        pytest.param('<graphml>\n<x y="' + "z" * 4_000_000, "line 2: a tag is longer", id="long tag"),
        (PAJEK.replace("2 3 0.25", "2 5"), "line 11: expected a vertex from 1 to 4"),
        (PAJEK.replace('"cy"', '"cy'), "line 6: the label's quote"),
        (PAJEK[: PAJEK.index("*Arcs")], "line 7: the file ends before"),
        ("*Vertices 2\n*Arcs\n1 2\n" * 2, "line 4: a second network"),
        ("*Vertices 2\n*Matrix\n0 1\n", "line 3: the matrix ends after 2 of its 4"),
        ("*Vertices 1000000000000\n*Arcs\n", "line 1: 1,000,000,000,000 voters are more"),
        ("*Vertices 400000000\n*Arcs\n1 2\n", "line 1: this line counts 400,000,000"),
        (f"{BANNER} pattern general\n2 2 2\n1 2\n1 3\n", "line 4: expected two voters from 1 to 2"),
        (f"{BANNER} real general\n2 2 1\n0 1 0.5\n", "line 3: expected two voters from 1 to 2"),
        (f"{BANNER} real general\n2 3 1\n1 2 0.5\n", "line 2: the matrix is 2 by 3"),
        (f"{BANNER} complex general\n2 2 0\n", "line 1: expected '%%MatrixMarket"),
        (f"{BANNER} real general\n{10**12} {10**12} 1\n1 2 1\n", "line 2: 1,000,000,000,000 voters"),
    ],
)
def test_faults_name_their_line(refusal, text, message):
    assert refusal(text).startswith(message)


def test_entities_are_not_expanded(refusal, write):
    for definition in ('"ann"', f'SYSTEM "{write("ann", "other.txt").as_uri()}"'):
        text = GRAPHML.replace("<graphml", f"<!DOCTYPE graphml [<!ENTITY x {definition}>]>\n<graphml")
        assert refusal(text.replace(">B<", ">&x;<")).startswith("line 2: XML entities")
