"""The values that options take, importable without NumPy."""

MODES = ("constructive", "destructive")
PROCESSES = ("ltr", "ldr")
METHODS = ("walks", "celf", "degree", "pagerank", "random")
OBJECTIVES = ("score", "margin")
COMPARED_METHODS = ("walks", "walks:margin", "degree", "pagerank", "random")

DEFAULT_EPSILON = 0.01
DEFAULT_MEMORY = 1024  # Megabytes of sampled walks.

WEIGHTS = ("file", "normalize", "in-degree", "random")
FORMATS = ("edges", "gml", "graphml", "gexf", "pajek", "mtx")
CULTURES = ("impartial", "mallows", "blocs")
NAMED_NETWORKS = ("town", "karate", "facebook", "irvine", "netscience", "polblogs")

DEFAULT_CANDIDATES = 5
DEFAULT_CULTURE = "impartial"
