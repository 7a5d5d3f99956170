import random
import threading

import networkx as nx
import numpy as np
import pytest

import ltrc
from support.files import ARCS, GEPHI_CSV, KONECT, arcs_of, noticed

NAMED = {("ann", "bo"): 0.5, ("bo", "cy"): 0.25}
NUMBERED = {("1", "2"): 0.5, ("2", "3"): 0.25}


@pytest.mark.parametrize(
    "text",
    [
        "ann bo 0.5\nbo cy 0.25",
        "  ann   bo \t.5  \n\n\nbo cy 25e-2 # a remark\n",
        "ann bo 0,5\nbo cy 0,25\n",
        "ann\t\tbo\t0.5\nbo\tcy\t0.25\n",
        "ann\tbo 0.5\nbo\tcy\t0.25\n",
        "ann|bo|0.5\nbo|cy|0.25\n",
        "ann , bo , 0.5,\n,,\nbo,\u00a0cy\u00a0,0.25\u00a0,\n\x1a",
        '"ann","bo","0,5"\n"bo","cy","0,25"\n',
        "3 2\nann bo 0.5\nbo cy 0.25\n",
        "sep=;\nann;bo;0,5\nbo;cy;0,25\n",
        "WEIGHT;TARGET;SOURCE\n0,5;bo;ann\n0,25;cy;bo\n",
        "Links from pupils to pupils\nMay, 2024\n\nSource,Target,Weight\nann,bo,0.5\nbo,cy,0.25\n",
        "Who sways whom\nann\tbo\t0.5\nbo\tcy\t0.25\n",
        ",from_id,to_id,value\n0,ann,bo,0.5\n1,bo,cy,0.25\n",
        "start,source label,source,target,weight\n1,A,ann,bo,0.5\n2,B,bo,cy,0.25\n",
        "person,friend,strength\nann,bo,0.5\nbo,cy,0.25\n",
        '"from" "to" "weight"\n"1" "ann" "bo" 0.5\n"2" "bo" "cy" 0.25\n',
        'Source Target Weight Times\nann bo 0.5 "1,2"\nbo cy 0.25 "3,4"\n',
        "# target source weight\nbo ann 0.5\ncy bo 0.25\n",
        "source,target,weight\nann,bo,0.5\nsource,target,weight\nbo,cy,0.25\n",
        'source,target,text,weight\nann,bo,"one\n""two"",\nthree",0.5\nbo,cy,5" nail,0.25\n',
        "ann bo {'colour': 'red', 'weight': 0.5}\nbo cy {'weight': np.float64(0.25)}\n",
        "ann,bo,{'weight': 0.5, 'colour': 'red'}\nbo,cy,{'weight': 0.25}\n",
    ],
)
def test_ways_of_writing_the_same_links(read, text):
    network = read(text)
    assert arcs_of(network) == NAMED
    assert network.labels == ("ann", "bo", "cy")


@pytest.mark.parametrize(
    "text",
    [
        "1 2 0.5\n2 3 0.25\n",
        "A network of 2024\n1 2 0.5\n2 3 0.25\n",
        "a b weight\n1 2 0.5\n2 3 0.25\n",
        "3 2\n1 2 0.5\n2 3 0.25\n",
        "3\n1 2 0.5\n2 3 0.25\n",
        "1.0,2.0,0.5\n2.0,3.0,0.25\n",
        "1,0;2,0;0,5\n2,0;3,0;0,25\n",
        "1 2\t0.5\t7\n2 3\t0.25\t8\n",
    ],
)
def test_ways_of_writing_the_same_numbered_links(read, text):
    network = read(text)
    assert (arcs_of(network), network.voters) == (NUMBERED, 3)


def test_labels_are_text(read):
    network = read('007,7\nNA,Bo #2\n"a, ""b""",-3\n1000000000000000,7\n')
    assert network.labels == ("-3", "7", "1000000000000000", "007", "NA", "Bo #2", 'a, "b"')
    assert set(arcs_of(network)) == {("007", "7"), ("NA", "Bo #2"), ('a, "b"', "-3"), (str(10**15), "7")}
    assert noticed(network, "'7' and '007' are two voters")


def test_what_numpy_writes(tmp_path, read):
    np.savetxt(tmp_path / "links", [[10, 2, 0.5], [2, 0, 0.25]])
    network = ltrc.read_network(tmp_path / "links")
    assert (network.labels, arcs_of(network)) == (("0", "2", "10"), {("10", "2"): 0.5, ("2", "0"): 0.25})
    assert read("1.0 1.5\n").labels == ("1.0", "1.5")
    assert read("1.0 1.00\n").labels == ("1.0", "1.00")


def test_invisible_differences_make_no_second_voter(read):
    network = read("Zoe\u0308,Ann Lee\nZoë,5\n\ufeff5,Ann\u00a0Lee\n")
    assert network.labels == ("5", "Zoë", "Ann Lee")
    assert set(arcs_of(network)) == {("Zoë", "Ann Lee"), ("Zoë", "5"), ("5", "Ann Lee")}


def test_hashtags_are_labels_and_skipped_lines_are_counted(read):
    assert set(arcs_of(read("#a #b\n# remark\n#b ann\nann #a\n"))) == {
        ("#a", "#b"),
        ("#b", "ann"),
        ("ann", "#a"),
    }
    network = read("ann bo\n#cy dee\nbo ann\n")
    assert network.voters == 2 and noticed(network, "Skipped 1 line")


def test_type_column_sets_each_direction(read):
    network = read(GEPHI_CSV)
    assert arcs_of(network) == ARCS and network.directed is None
    assert read("source,target,type\nann,bo,friend\n").directed is True


def test_konect_header(read):
    network = read(KONECT)
    assert arcs_of(network) == {("1", "2"): 0.5, ("2", "3"): 0.25, ("3", "2"): 0.25}
    assert network.labels == ("1", "2", "3", "4")
    assert arcs_of(read("% sym unweighted\n1 2 0.5 99\n")) == {("1", "2"): 1, ("2", "1"): 1}


@pytest.mark.parametrize("title", ["Friends", "Our friends", "Our friends, May 2024\n"])
@pytest.mark.parametrize(
    "header",
    ["% sym unweighted", "# Undirected graph", "%%MatrixMarket matrix coordinate pattern symmetric\n3 3 2"],
)
def test_a_header_still_counts_below_a_title(read, title, header):
    network = read(f"{title}\n{header}\n2 1\n3 2\n")
    assert (network.labels, network.arcs) == (("1", "2", "3"), 4)


def test_bipartite_columns_are_separate_voters(read):
    network = read("% bip unweighted\n% 2 1 2\n1 1\n1 2\n")
    assert (network.labels, network.arcs) == (("left1", "right1", "right2"), 4)


@pytest.mark.parametrize(("kind", "arcs"), [("Directed", 2), ("Undirected", 4)])
def test_snap_header(read, kind, arcs):
    network = read(f"# {kind} graph: x.txt\n# Nodes: 3 Edges: 2\n# FromNodeId\tToNodeId\n5\t90\n90\t7\n")
    assert (network.labels, network.arcs) == (("5", "7", "90"), arcs)
    assert not noticed(network, "No direction")


@pytest.mark.parametrize("time", ["1082008561", "1082008561000", "2004-04-15", "15.04.2004"])
def test_times_are_not_weights(read, time):
    network = read(f"1 3 {time}\n2 3 {time}\n")
    assert network.weighting == "in-degree" and noticed(network, "times")


@pytest.mark.parametrize(
    ("text", "labels", "arcs"),
    [
        ("4 2\n0 1\n1 2\n", "0123", 2),
        ("4 2\n1 2\n2 4\n", "1234", 2),
        ("3 3 2\n1 2\n2 3\n", "123", 2),
        ("1 2\n2 3\n3 1\n", "123", 3),
        ("4 3\n1 2\n2 3\n", "1234", 3),
        ("3 2\na b\nb c\n", "abc", 2),
        ("3 7\na b\nb c\n", "37abc", 3),
        ("9 1\n1 2\n", "129", 2),
    ],
)
def test_first_line_is_counts_only_if_they_fit(read, text, labels, arcs):
    network = read(text)
    assert (network.labels, network.arcs) == (tuple(labels), arcs)


def test_columns_settle_what_detection_cannot(read):
    assert read("3 2\n2 1\n1 3\n", columns="1,2").arcs == 3
    assert arcs_of(read("x bo ann 0.5 y\nx cy bo 0.25\n", columns="3,2,4")) == NAMED
    assert arcs_of(read("liked,fan,love\nann,bo,0.5\nbo,cy,0.25\n", columns="Liked,fan,love")) == NAMED
    assert (
        arcs_of(read("source,target,weight,b\nann,bo,9,0.5\nbo,cy,9,0.25\n", weight_attribute="b")) == NAMED
    )


def test_an_unknown_header_is_never_taken_silently(read):
    assert noticed(read("giver,taker\nann,bo\n"), "for a link")
    assert noticed(read("Friends, 2024\nann,bo\n"), "for a link")
    assert read("node1,node2\nann,bo\n").labels == ("ann", "bo")
    assert read("node1,node2\nnode3,node4\n").voters == 4


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "the file is empty"),
        ("# nothing\n", "the file lists no links"),
        ("source,target\n", "the network has no voters"),
        ("1 2\n3\n4 5\n", "line 2: expected a source and a target"),
        ("source,target\nann,bo\ncy,\n", "line 3: expected a source and a target"),
        ("a b\nb c d\nc d\n", "line 2: 'b c d' has 3 cells, not 2"),
        ("1 2 0.5\n2 3 0.5\n3 1", "line 3: '3 1' has 2 cells, not 3"),
        ("1,2,\n2,3,0.5\n3,1,0.5\n", "line 1: '1 2' is neither a link"),
        ("source,target\nann,Lee, Bo\n", "line 2: 'ann,Lee, Bo' has 3 cells"),
        *(
            (f"1 2 0.5\n\n2 3 {bad}\n", f"line 3: the weight '{bad}'")
            for bad in ("nan", "-1", "inf", "1e999", "1e")
        ),
        ("source,target,weight\na,b,\n", "line 2: a weight is missing"),
        ('source,target,weight\na,b,5\nb,c,"1,234"\n', "line 3: the weight '1,234' may have decimals"),
        ("a,b,0,5\nb,c,0,25\nc,a,1\n", "line 1: the weights seem to have decimal commas"),
        ("c a remark\np edge 2 1\ne 1 2\n", "line 1: this is DIMACS"),
        ("a;b;0,5\nb;c;1.234\n", "line 2: the weight '1.234' may have decimals"),
        ('source,target\na,b\n"c,d\ne,f\n', "line 3: a quote is not closed"),
        ('source,target,text\na,b,"x\ny"\nc\n', "line 4: expected a source"),
        ("source,target,type\na,b,directed\nb,c,both\n", "line 3: the type must be"),
        ("% asym\n% 3 3 3\n1 2\n2 3\n", "line 4: the file ends after 2 of the 3"),
        ("# Nodes: 3 Edges: 4\n1 2\n2 3\n", "line 3: the file ends after 2 of the 4"),
        ("5 4\n1 2 0.5\n", "line 2: the file ends after 1 of the 4"),
        ("20 50\n" + "1 2\n" * 10, "line 11: the file ends after 10 of the 50"),
        ("1000000000000 1\n1 2 0.5\n", "line 1: 1,000,000,000,000 voters are more than the limit"),
        ("% asym\n% 1 400000000 400000000\n1 2\n", "line 2: this line counts 400,000,000 voters"),
        ("Id,Label\n1,ann\n", "line 1: this is a table of nodes"),
        ("<!DOCTYPE html>\n<html>", "line 1: this is a web page"),
        ('{"nodes": []}', "line 1: this is JSON"),
    ],
)
def test_faults_name_their_line(refusal, text, message):
    assert refusal(text).startswith(message)


def test_weights_that_are_all_zero_are_noted(read):
    assert noticed(read("1,2,0,1082008561\n2,3,0,1082008562\n"), "All weights are 0")


def test_unused_weights_are_not_checked(read):
    assert arcs_of(read("1 3 -1\n2 3 nan\n", weights="in-degree")) == {("1", "3"): 0.5, ("2", "3"): 0.5}


@pytest.mark.parametrize("data", [True, False, ["weight"]])
def test_what_networkx_writes(tmp_path, data):
    graph = nx.gnm_random_graph(30, 80, seed=1, directed=True)
    nx.set_edge_attributes(graph, {edge: 0.001 * (1 + sum(edge)) for edge in graph.edges}, "weight")
    nx.write_edgelist(graph, tmp_path / "links", data=data)
    expected = {
        (str(u), str(v)): w if data else 1 / graph.in_degree(v) for u, v, w in graph.edges(data="weight")
    }
    assert arcs_of(ltrc.read_network(tmp_path / "links")) == expected


@pytest.fixture(scope="module")
def many_rows():
    """Enough for several blocks, with small numbers, large numbers and texts."""
    rng = random.Random(0)
    labels = [rng.choice(["{}", "{}000000000", "voter {}"]).format(number) for number in range(1, 20_000)]
    ends = iter(rng.choices(labels, k=400_000))
    return [(u, v, rng.randrange(1, 64) / 2**20) for u, v in zip(ends, ends, strict=True)]


def test_large_file_equals_plain_python_at_any_thread_count(write, many_rows):
    path = write("source,target,weight\r\n" + "".join(f"{u},{v},{w}\r\n" for u, v, w in many_rows))
    expected = {}
    for u, v, weight in many_rows:
        if u != v:
            expected[u, v] = expected.get((u, v), 0) + weight
    one, three = (ltrc.read_network(path, threads=threads) for threads in (1, 3))
    assert arcs_of(one) == expected
    assert one.labels == three.labels
    assert all(np.array_equal(getattr(one, a), getattr(three, a)) for a in ("starts", "sources", "weights"))


def test_line_numbers_hold_across_blocks_and_folded_cells(refusal):
    row = f'1,2,"{"x" * 300}\n{"y" * 300}"\n'
    assert refusal("source,target,text\n" + row * 8000 + "3\n").startswith("line 16002:")
    assert refusal("10 20\n" * 800_000 + "3\n" + "x\n" * 50_000, threads=2).startswith("line 800001:")


def test_reading_reports_progress_and_can_be_cancelled(write):
    path, cancel, seen = write("10 20\n" * 1_500_000), threading.Event(), []

    def progress(event):
        seen.append(event)
        if event.done > 3_000_000:
            cancel.set()

    with pytest.raises(ltrc.Cancelled):
        ltrc.read_network(path, progress=progress, cancel=cancel)
    assert 3_000_000 < seen[-1].done < seen[-1].total == 9_000_000
