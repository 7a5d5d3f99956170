"""Matrices, adjacency lists, surveys, untidy edge tables and tables of nodes."""

import json
import random

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import ltrc
from ltrc.errors import Ambiguity
from ltrc.spec.options import OPTIONS
from support.files import arcs_of, noticed

LINKS = {("ann", "bo"), ("ann", "cy"), ("bo", "cy"), ("cy", "di"), ("di", "ann")}
NUMBERS = {"ann": "1", "bo": "2", "cy": "3", "di": "4"}
NUMBERED = {(NUMBERS[u], NUMBERS[v]) for u, v in LINKS}
MATRIX = ",ann,bo,cy,di\nann,0,1,1,0\nbo,0,0,1,0\ncy,0,0,0,1\ndi,1,0,0,0\n"
FRIENDS = "name,friend 1,friend 2\nann,bo,cy\nbo,cy,\ncy,di,\ndi,ann,\n"


def table(header, row, links=LINKS):
    return (
        header + "\n" + "".join(row.format(u=u, v=v, i=i) + "\n" for i, (u, v) in enumerate(sorted(links), 1))
    )


def all_pairs(header, yes, no, extra=""):
    rows = (f"{u},{v},{yes if (u, v) in LINKS else no}{extra}\n" for u in NUMBERS for v in NUMBERS if u != v)
    return f"{header}\n{''.join(rows)}"


def numbered(text):
    for name, number in NUMBERS.items():
        text = text.replace(name, number)
    return text


SAME_LINKS = [
    MATRIX,
    "name" + MATRIX,
    MATRIX[1:].replace(",", " "),
    MATRIX.replace("0", "").replace("1", "x"),
    MATRIX.replace("0", "FALSE").replace("1", "TRUE"),
    MATRIX.replace("ann,0", "ann,NA").replace("bo,0,0", "bo,0,-"),
    "Who talks to whom\n\n" + MATRIX.replace(",", ";"),
    ",di,cy,bo,ann\nann,0,1,1,0\nbo,0,1,0,0\ncy,1,0,0,0\ndi,0,0,0,1\n",
    MATRIX.partition("\n")[2],
    "ann,bo,cy,di\n0,1,1,0\n0,0,1,0\n0,0,0,1\n1,0,0,0\n",
    ",ann,bo,cy,di,Total\nann,0,1,1,0,2\nbo,0,0,1,0,1\ncy,0,0,0,1,1\ndi,1,0,0,0,1\nTotal,1,1,2,1,5\n",
    FRIENDS,
    FRIENDS.replace(",\n", ",NA\n").replace("cy,di", "cy,Di"),
    FRIENDS.replace("friend 1,friend 2", "Whom do you ask first?,Whom else?"),
    FRIENDS.replace("name,friend 1,friend 2", "ego,alter1,alter2"),
    "Timestamp,Your name,Age,Friend 1,Friend 2\n"
    + "".join(f"1/2/2024,{row.replace(',', ',31,', 1)}\n" for row in FRIENDS.split()[3:]),
    "ann bo cy\nbo cy\ncy di\ndi ann\n",
    "ann: bo, cy\nbo: cy\ncy: di\ndi: ann\n",
    'name,friends\nann,"bo, cy"\nbo,cy\ncy,di\ndi,ann\n',
    "source,target\nann,\"['bo', 'cy']\"\nbo,['cy']\ncy,['di']\ndi,['ann']\n",
    all_pairs("ego,alter,tie", 1, 0),
    all_pairs("ego,alter,knows", "TRUE", "FALSE"),
    all_pairs("i,j,value", "yes", "no"),
    all_pairs("from,to,advice", 1, 0),
    all_pairs("ego,alter,friend_tie,wave", 1, 0, ",1"),
    all_pairs("source,target,weight", 0.5, 0.0),
    table("wave,pupil,friend", "1,{u},{v}"),
    table("time,a,b", "0.{i},{u},{v}"),
    table("id,person_a,person_b", "e{i},{u},{v}"),
    table("school,pupil,named", "North,{u},{v}"),
    table("start,end,sender,receiver", "{i},{i},{u},{v}"),
    table("onset,terminus,tail,head", "{i},{i},{u},{v}"),
    table("", "{i},{u},{v}"),
    table("", "2024-01-0{i},{u},{v}"),
    table("", ",{u},{v}"),
    table("0,1", "{u},{v}"),
    table(",0,1", "{i},{u},{v}"),
    table("source,,target,weight", "{u},,{v},"),
    table("source,target,weight\n(name),(name),(1 to 5)", "{u},{v},1") + "Total,,5\n",
    table("Our links:\n\n| source | target |\n|:--|--:|", "| **{u}** | {v} |") + "\nThat is all.\n",
    table("Here they are:\n```csv\nsource,target", "{u},{v}") + "```\nAsk for more.\n",
    table("from,to", "{u},{v}") + "bo,NA\n",
    table("from,to,weight", "{u},{v},2") + "bo,NA,NA\n",
    table(",0,1,2", "{i},{u},{v},0.5"),
    table("", "7 {u} {v}"),
    table("", "{u} -> {v}"),
    FRIENDS.replace("friend ", "pal"),
    FRIENDS.replace("friend ", "n").replace("name", "code"),
    table("from,to,weight\n,,-", "{u},{v},2"),
    MATRIX.replace("di\n", "di\n,-,-,-,-\n"),
]


@pytest.mark.parametrize("text", SAME_LINKS)
@pytest.mark.parametrize("weights", [None, "in-degree"])
def test_ways_of_writing_the_same_network(read, text, weights):
    network = read(text, weights=weights)
    assert (set(arcs_of(network)), set(network.labels)) == (LINKS, set(NUMBERS))


@pytest.mark.parametrize(
    "text",
    [
        numbered(MATRIX),
        numbered(MATRIX[1:]).replace(",", " "),
        numbered(MATRIX).replace(",1,2,3,4", ",X1,X2,X3,X4"),
        numbered(MATRIX).replace(",1,2,3,4", '"","V1","V2","V3","V4"'),
        numbered(FRIENDS).replace(",\n", ",0\n"),
        numbered(FRIENDS).replace(",\n", ",99999\n"),
        numbered(FRIENDS).replace(",3\n", ",3.0\n"),
        numbered(all_pairs("ego,alter,tie", 1, 0)),
        table("id,node1,node2", "{i},{u},{v}", NUMBERED),
        table("year,person,friend", "2020,{u},{v}", NUMBERED),
        table("source,target", "{u},{v}.0", NUMBERED) + "2,nan\n",
        table("source,target,weight", "{u},{v},1", NUMBERED) + "Total,13,5\n",
        table("source,target,weight", "{u},{v},0.5", NUMBERED).translate(
            str.maketrans("0123.", "０１２３．")
        ),
    ],
)
def test_ways_of_writing_the_same_numbered_network(read, text):
    network = read(text)
    assert (set(arcs_of(network)), network.labels) == (NUMBERED, ("1", "2", "3", "4"))


@pytest.mark.parametrize("seed", range(12))
def test_what_libraries_write_equals_their_graph(tmp_path, seed):
    rng, path = random.Random(seed), tmp_path / "written"
    size = rng.choice([4, 5, 9, 30, 260])
    graph = nx.gnp_random_graph(size, 3 / size, seed, directed=True)
    graph.add_edges_from([(0, 1), (0, 2), (0, 3)])
    nx.set_edge_attributes(graph, {edge: rng.randrange(1, 9) / 256 for edge in graph.edges}, "weight")
    named = nx.relabel_nodes(graph, lambda node: f"v{node}")
    frame = nx.to_pandas_adjacency(named).sample(frac=1, axis=1, random_state=seed)
    for own, weighted, save in (
        (graph, True, lambda: np.savetxt(path, nx.to_numpy_array(graph), rng.choice(["%.18e", "%.10g"]))),
        (graph, True, lambda: nx.to_pandas_adjacency(graph).to_csv(path, index=rng.random() < 0.5)),
        (named, True, lambda: frame.to_csv(path, sep=rng.choice(",;\t"))),
        (named, True, lambda: path.write_text(json.dumps(nx.node_link_data(named, edges="links")))),
        (named, True, lambda: path.write_text(json.dumps(nx.cytoscape_data(named)))),
        (graph, False, lambda: nx.write_adjlist(graph, path)),
    ):
        save()
        network = ltrc.read_network(path)
        expected = {
            (str(u), str(v)): w if weighted else 1 / own.in_degree(v) for u, v, w in own.edges(data="weight")
        }
        assert (arcs_of(network), network.voters) == (expected, size), path.read_text()[:200]


def test_one_triangle_is_undirected(read):
    assert set(arcs_of(read(",a,b,c\na,,,\nb,1,,\nc,0,1,\n"))) == {
        ("a", "b"),
        ("b", "a"),
        ("b", "c"),
        ("c", "b"),
    }


def test_a_few_links_of_weight_zero_stay(read):
    network = read("1 2 0\n2 3 1\n3 4 1\n4 5 1\n")
    assert network.arcs == 4 and noticed(network, "Kept 1 link of weight 0")


@pytest.mark.parametrize(
    "text",
    [
        "0 1 5\n1 2 7\n2 3 1\n3 4 2\n4 5 3\n5 6 4\n",
        "1 2 3\n2 3 1\n3 1 2\n",
        "1 2 1\n2 3 1\n3 4 1\n4 5 1\n5 1 1\n",
        "0,1,2\n1,2,3\n2,0,4\n3,0,1\n",
    ],
)
def test_small_weighted_lists_stay_edge_lists(read, text):
    rows = [line.replace(",", " ").split() for line in text.splitlines()]
    assert set(arcs_of(read(text))) == {(u, v) for u, v, _ in rows}


@pytest.mark.parametrize(
    ("text", "arcs"),
    [
        (",e1,e2,e3\nann,1,1,0\nbo,0,1,1\n", [8]),
        (all_pairs("ego,alter,friend_tie,work_tie", 1, 0, ",0"), [5, 0, 12]),
        ("0,10,20\n1,10,30\n2,20,30\n3,30,10\n", [4, 4]),
        ("1385982020 454 640\n1385982020 1 939\n1385982040 185 258\n", [3, 3]),
        ("20 1 2\n20 2 3\n40 1 3\n60 3 4\n60 1 2\n80 2 4\n", [5, 6]),
        ("1 2 3\n2 3 4\n3 4 5\n4 5 1\n5 1 2\n", [10, 5]),
    ],
)
def test_each_choice_reads_an_ambiguous_file(read, text, arcs):
    with pytest.raises(Ambiguity) as caught:
        read(text)
    assert [
        read(text, **{one.option: OPTIONS[one.option].parse(one.value)}).arcs for one in caught.value.choices
    ] == arcs


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (MATRIX.replace("bo,0,0", "bo,0,?"), "line 3: the weight '?'"),
        (MATRIX.replace("bo,0,0", "bo,0,-1"), "line 3: the weight '-1'"),
        (MATRIX.replace("bo,0,0", "ann,0,0"), "line 3: each row needs a label of its own"),
        ("[[0, 1, 0], [0, 0, 1], [1, 0, 0]]", "line 1: this is a matrix in JSON"),
        ("voter,A,B,C\nann,1,2,3\nbo,2,1,3\n", "line 1: this is a table of nodes, or of their rankings"),
        ("0 1 0\n0 0 1\n1 0 0\n1 1 0\n", "line 1: this looks like a matrix"),
        ("id,party\nann,A\nbo,B\n", "line 1: this is a table of nodes"),
        ("name,age,party\nann,31,A\nbo,45,B\n", "line 1: this is a table of nodes"),
        ("voter,Rank 1,Rank 2\nann,A,B\nbo,B,A\n", "line 1: this is a file of ballots"),
        ('2 1\n3 1 2 0\n0\n"A"\n"B"\n"T"\n', "line 1: this is a file of ballots"),
        ("3:A>B\n2:B>A\n", "line 1: this is a file of ballots"),
        ("// made by hand\ndigraph G\n{\n graph [rankdir=LR]\n a -> b\n}\n", "line 1: this is Graphviz DOT"),
        ("# ann\nbo\ncy\n# bo\ncy\n", "line 1: this is LGL"),
        ("1 ann\n2 bo\n#\n1 2\n", "line 1: this is Trivial Graph Format"),
        ('{"nodes": [{"id": "a"}], "links": [{"source": "a", "target": "b"}]}', "the edge leads to 'b'"),
        ('{"nodes": [],\n "links": [', "line 2: the JSON is cut off"),
        ('{"a": ' + "[" * 100_000, "the JSON is cut off or malformed"),
        ("|a|b|\n|-|-|\n|1|2|\n\n|a|b|\n|-|-|\n|3|4|\n", "line 5: a second table"),
    ],
    ids=lambda value: value[:30],
)
def test_refusals_name_the_cause(refusal, text, message):
    assert refusal(text).startswith(message)


def test_formats_follow_their_specifications(read):
    graph = nx.MultiGraph()
    graph.add_node("C:\\", share=np.float64(2.5))
    graph.add_weighted_edges_from([("C:\\", "b", np.float64(0.25)), ("b", "C:\\", np.float64(0.5))])
    for joint in "\n ":
        network = read(joint.join(nx.generate_gml(graph)))
        assert arcs_of(network) == {("C:\\", "b"): 0.75, ("b", "C:\\"): 0.75}
        assert network.attributes["share"] == ("2.5", None)
    assert arcs_of(read("*Vertices 2\n*Edges\n1 2 0.25\n2 1 0.5\n")) == {("1", "2"): 0.75, ("2", "1"): 0.75}
    changes = "% sym dynamic\n1 2 +1 10\n2 3 +1 20\n2 1 -1 30\n3 2 -1 40\n2 3 +1 50\n"
    assert arcs_of(read(changes)) == {("2", "3"): 1, ("3", "2"): 1}
    spells = (
        '<attvalue for="0" value="0.5" start="2011-01-01"/><attvalue for="0" value="0.1" end="2010-12-31"/>'
    )
    gexf = (
        '<gexf><graph mode="dynamic" defaultedgetype="directed"><attributes class="edge">'
        '<attribute id="0" title="Weight"/></attributes><node id="a"/><node id="b"/>'
        f'<edge source="a" target="b" weight="1"><attvalues>{spells}</attvalues></edge></graph></gexf>'
    )
    assert arcs_of(read(gexf)) == {("a", "b"): 0.5}


@pytest.fixture
def join(read, write):
    return lambda nodes, links="ann bo\nbo cy\n", **options: read(
        links, nodes=write(nodes, "nodes"), **options
    )


@pytest.mark.parametrize(
    "text",
    [
        "id,party\nann,A\nbo,B\ncy,\ndi,A\n",
        "party;Name\nA;di\nNA;CY\nB;bo\nA;ann\n",
        '"","pupil","party"\n"1","ann","A"\n"2","bo","B"\n"3","cy",NA\n"4","di","A"\n',
        '"party"\t"who"\n"1"\t"A"\t"ann"\n"2"\t"B"\t"bo"\n"3"\t"A"\t"di"\n',
        "Class 7\n\nId,Label,party\n1,ann,A\n2,bo,B\n2,bo,B\n3,cy\n4,di,A\n",
        "| id | party | age |\n|--|--|--|\n| (text) | (text) | (years) |\n| ann | A | 1 |\n| bo | B | 2 |\n"
        "| di | A | 3 |\n| Total | | 6 |\n",
    ],
)
def test_nodes_are_joined_by_label(join, text):
    network = join(text)
    assert dict(zip(network.labels, network.attributes["party"], strict=True)) == {
        "ann": "A", "bo": "B", "cy": None, "di": "A"
    }  # fmt: skip
    assert set(arcs_of(network)) == {("ann", "bo"), ("bo", "cy")} and noticed(network, "Added 1 voter")


def test_nodes_join_numbered_and_named_networks(join, write):
    network = join("age,id,name\n3,2,Bo\n2,1,Ann\n4,3,Cy\n1,4,Di\n", "1 3\n4 3\n")
    assert (network.labels, network.attributes["name"]) == (("1", "2", "3", "4"), ("Ann", "Bo", "Cy", "Di"))
    assert set(arcs_of(network)) == {("1", "3"), ("4", "3")}
    renamed = join("id,name\n1,Ann\n2,Bo\n", "2 1\n", label_attribute="name")
    assert set(arcs_of(renamed)) == {("Bo", "Ann")}
    karate = ltrc.read_network("karate", nodes=write("33 x\n0 y\n"))
    assert karate.attributes["column2"][::33] == ("y", "x") and "club" in karate.attributes


@pytest.mark.parametrize(
    ("nodes", "links", "message"),
    [
        ("id,party\nann,A\nann,B\n", "ann bo\n", "line 3: voter 'ann' already has a row, in line 2"),
        ("id,party\nann,A\nANN,B\n", "ann bo\n", "line 3: voter 'ANN' already has a row"),
        ("id,party\nann,A\n,B\n", "ann bo\n", "line 3: the row names no voter"),
        ("id,party\n1,A\n2,B\n", "ann bo\n", "no column names the network's voters"),
        ("id,party\n1,A\n2,B\n3,A\n", "0 1\n1 2\n", "one numbers the voters from 0"),
        ("source,target\nann,bo\n", "ann bo\n", "this is a table of links"),
        ("id,a,a\nann,1,2\n", "ann bo\n", "two columns are headed 'a'"),
        ("id,party\n", "ann bo\n", "lists no nodes"),
    ],
)
def test_bad_nodes(join, nodes, links, message):
    with pytest.raises(ltrc.InputError, match=message) as caught:
        join(nodes, links)
    assert caught.value.option == "nodes"


def test_a_public_pair_of_tables_equals_pandas(corpus):
    edges, nodes = (corpus / f"networks/ontariopol_{part}.csv" for part in ("edgelist", "vertices"))
    network = ltrc.read_network(edges, nodes=nodes, directed=False)
    parties = pd.read_csv(nodes, dtype=str).set_index("id").party
    assert dict(zip(network.labels, network.attributes["party"], strict=True)) == parties.to_dict()


@pytest.mark.parametrize(
    "header", ["id,friend_id,weight,kind", "user,item,weight,same_class", "a,b,time,same_class"]
)
@pytest.mark.parametrize("links", [NUMBERED, {("1", "2"), ("1", "3"), ("1", "4")}], ids=["ring", "star"])
def test_further_columns_of_a_list_of_links_are_no_ends_and_no_ties(read, header, links):
    text = table(header, "{u},{v},{i},0", links).replace(",1,0", ",1,1")
    assert set(arcs_of(read(text))) == links


def test_the_longest_row_of_an_adjacency_list_is_no_header(read):
    text = "a b\nb c\nz a b\nc d e\nd c e\ne c d\n"
    assert set(arcs_of(read(text))) == set(nx.parse_adjlist(text.splitlines(), create_using=nx.DiGraph).edges)
