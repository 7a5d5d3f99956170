"""Small files of every format, and plain-Python views of what was read."""

# One network in each format: ann sways bo, bo and cy sway each other, and dee has no links.
ARCS = {("ann", "bo"): 0.5, ("bo", "cy"): 0.25, ("cy", "bo"): 0.25}
GML = """\
Creator "a test"
graph [
  directed 1
  node [ id 1 label "ann" party "A" ]
  node [ id 2 label "bo" party "B" graphics [ x 1.0 ] ]
  node [ id 3 label "cy" party "A" ]
  node [ id 4 label "dee" party "B" ]
  edge [ source 1 target 2 weight 0.5 ]
  edge [ source 2 target 3 directed 0 weight 0.25 ]
]
"""
GRAPHML = """\
<?xml version="1.0" encoding="UTF-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
  <key id="p" for="node" attr.name="party" attr.type="string"><default>A</default></key>
  <key id="w" for="edge" attr.name="weight" attr.type="double"><default>0.25</default></key>
  <graph edgedefault="directed">
    <edge source="ann" target="bo"><data key="w">0.5</data></edge>
    <node id="ann"/>
    <node id="bo"><data key="p">B</data></node>
    <node id="cy"/>
    <node id="dee"><data key="p">B</data></node>
    <edge source="bo" target="cy" directed="false"/>
  </graph>
</graphml>
"""
GEXF = """\
<?xml version="1.0" encoding="UTF-8"?>
<gexf xmlns="http://gexf.net/1.3" version="1.3">
  <graph defaultedgetype="directed">
    <attributes class="node"><attribute id="0" title="party"><default>A</default></attribute></attributes>
    <nodes>
      <node id="0" label="ann"/>
      <node id="1" label="bo"><attvalues><attvalue for="0" value="B"/></attvalues></node>
      <node id="2" label="cy"/>
      <node id="3" label="dee"><attvalues><attvalue for="0" value="B"/></attvalues></node>
    </nodes>
    <edges>
      <edge source="0" target="1" weight="0.5"/>
      <edge source="1" target="2" weight="0.25" type="mutual"/>
    </edges>
  </graph>
</gexf>
"""
PAJEK = """\
% a comment
*Network test
*Vertices 4
1 "ann" 0.1 0.2
2 bo
3 "cy"
4 "dee"
*Arcs
1 2 0.5 c Blue
*Edges
2 3 0.25
*Partition party.clu
*Vertices 4
A
B
A
B
"""
DECLARING = {"gml": GML, "graphml": GRAPHML, "gexf": GEXF, "pajek": PAJEK}
GEPHI_CSV = 'Source,Target,Type,Id,Weight\nann,bo,Directed,0,0.5\n"bo",cy,Undirected,1,0.25\n'
KONECT = "% asym posweighted\n% 3 4 4\n1 2 0.5 1082008561\n2 3 0.25 1082008562\n3 2 0.25 1082008563\n"
MATRIX_MARKET = (
    "%%MatrixMarket matrix coordinate real general\n% a comment\n4 4 3\n1 2 0.5\n2 3 0.25\n3 2 0.25\n"
)
NETWORKS = [
    *DECLARING.values(),
    GEPHI_CSV,
    KONECT,
    MATRIX_MARKET,
    "4 3\n0 1\n1 2\n2 1\n",
    "# Directed graph\n# Nodes: 3 Edges: 2\n# From\tTo\n1\t20\n20\t300\n",
    "Title\n% sym\n1.0 2.0e+00\n",
    "3 2\na b\nb c\n",
    "% bip unweighted\n1 1\n1 2\n",
    "ann bo {'weight': 0.5}\nbo cy {}\n",
    'Title of it\nfrom;to;note;weight\nann;"b\no";"x ""y""";0,5\n',
    "%%MatrixMarket matrix array real symmetric\n2 2\n0\n0.5\n0\n",
    "*Vertices 3 1\n*Matrix\n1 0.5\n*Edgeslist\n1 2 3\n",
    'Creator "Gephi"\ngraph\n[\nnode\n[\nid a b\nlabel "a "b""\n]\nedge\n[\nsource a b\ntarget a b\n]\n]\n',
]

# One election in each layout.
BALLOTS = {"ann": "BAC", "bo": "ABC", "cy": "CBA", "dee": "BCA"}
PLACES = "voter,1,2,3\nann,B,A,C\nbo,A,B,C\ncy,C,B,A\ndee,B,C,A\n"
RANKING = "voter,ranking\nann,B>A>C\nbo,A>B>C\ncy,C>B>A\ndee,B>C>A\n"
SURVEY = "voter,C,A,B\nann,3,2,1\nbo,3,1,2\ncy,1,3,2\ndee,2,3,1\n"
PREFLIB = """\
# DATA TYPE: toi
# NUMBER ALTERNATIVES: 3
# NUMBER VOTERS: 4
# NUMBER UNIQUE ORDERS: 3
# ALTERNATIVE NAME 1: A
# ALTERNATIVE NAME 2: B
# ALTERNATIVE NAME 3: C
2: 2,1,3
1: 3
1: 1,{2,3}
"""
OLD_PREFLIB = "3\n1,A \n2,B \n3,C \n4,4,3\n2,2,1,3\n1,3\n1,1,{2,3}\n"
RANKINGS = [
    *(PLACES, RANKING, SURVEY, PREFLIB, OLD_PREFLIB),
    "voter,0,1,2\nann,B,NA,NA\nbo,A,C,-\ncy,C,B,A\n",
    "voter\tranking\nann\t{A,B}->C\nbo\t['C', 'A']\ncy\tB;A;\ndee\tNA\n",
    "voter,ranking\nann,B A\nbo,A B\n",
]
SEEDS = ["ann\nbo\n", "seed,gain\nann,1.5\nbo,1\n", '{"format": 1, "seeds": ["ann"]}', 'ann, "bo"']


def arcs_of(network):
    labels, starts = list(network.labels), network.starts.tolist()
    return {
        (labels[network.sources[arc]], label): float(network.weights[arc])
        for voter, label in enumerate(labels)
        for arc in range(starts[voter], starts[voter + 1])
    }


def ballots_of(profile):
    """Each voter's ranking, with the candidates' names run together."""
    rows = zip(profile.labels, profile.rankings.tolist(), profile.votes, strict=True)
    return {label: "".join(profile.candidates[c] for c in row) for label, row, votes in rows if votes}


def noticed(value, words):
    return any(words in notice for notice in value.notices)
