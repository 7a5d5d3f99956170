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
    ",ann,bo,cy\nann,0,1,NA\nbo,x,0,0.5\ncy,0,1,0\nTotal,1,2,1\n",
    "ann,bo,cy\n0,1,0\n1,0,1\n0,0,0\n",
    "0 0.5 0\n1 0 1\n0 0 0\n",
    ",e1,e2,e3\nann,1,1,0\nbo,0,1,1\n",
    "1 2 3 4\n2 1\n3 1 2\n4\n",
    "id,friend1,friend2\n1,2,3\n2,0,\n3,1,99\n",
    "ego,alter,tie\n1,2,TRUE\n1,3,0\n2,1,no\n2,3,1\n3,1,NA\n",
    "wave,who,whom,note\n(n),(id),(id),-\n1,a,b;c,x\n1,b,NA,y\n2,c,a,z\n",
    "% bip dynamic\n% 3 3 4\n1 2 +1 5\n1 2 -1 6\n2 1 +1 7\n",
    "```\n| from | to |\n|---|---|\n| １ | 2.0 |\n```\n",
    '{"directed": true, "nodes": [{"id": "a", "party": 1}, {"id": 2}],'
    '"links": [{"source": "a", "target": 2}]}',
    '{"nodes": [{"name": "a"}, {"name": "b"}], "edges": [{"source": 0, "target": 1, "value": 2}, [1, 0]]}',
]
NODES = ["id,party\nann,A\nbo,NA\neve,B\n", "T\n\n,name,age\n0,ann,3\n1,Bo,4\nTotal,,7\n", "ann 1\ncy 2\n"]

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
    "Precinct,Rank 1,Rank 2,Count\nP,A,overvote,2\nP,A|B,undervote,1\nQ,B,B,1\nQ,Write-in,A,3\n",
    "ballot,candidate,rank\n1,A,1\n1,B,2\n2,B,1\n2,A,\n",
    'Id,Q1_1,Q1_2\nName,Rank - A,Rank - B\n"{""ImportId"":1}",x,y\nann,1,2\nbo,0,1\n',
    "Name,Rank,,\n,A,B,C\nann,1,2,3\nbo,2,1,3\n",
    "voter,ranking\nann,1. A 2. B\nbo,1. B\n",
    "Row,A(1),B(1),A(2),B(2)\n1,1,0,0,1\n2,1,1,0,0\n3,0,0,0,0\n",
    "A,B\nB,A\nB,\n",
    '3 1\n-3\n2 1 2=3 0\n(x) 1 - 2 0\n0\n"A"\n"B"\n"C"\n"T"\n',
    '2,1,\n2,1,2,\n1,2,\n"Candidate 1","A","P",\n"Candidate 2","B","Q",\n"W",\n',
    '{"a": 1}\n=a:[A]\n2:a/3>B=[C c] # x\n1: a/1, B/2\n3:\n',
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
