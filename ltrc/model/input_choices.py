"""The values that the reading options take, importable without NumPy."""

WEIGHTS = ("file", "normalize", "in-degree", "random")
FORMATS = ("edges", "gml", "graphml", "gexf", "pajek", "mtx")
CULTURES = ("impartial", "mallows", "blocs")
NAMED_NETWORKS = ("town", "karate", "facebook", "irvine", "netscience", "polblogs")

DEFAULT_CANDIDATES = 5
DEFAULT_CULTURE = "impartial"
