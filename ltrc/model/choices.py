"""The values that options take, importable without NumPy."""

MODES = ("constructive", "destructive")
PROCESSES = ("ltr", "ldr")
METHODS = ("walks", "celf", "degree", "pagerank", "random")
SYSTEMS = ("winner", "runoff", "irv", "stv", "dhondt", "sainte-lague", "hare")
OBJECTIVES = ("score", "margin", "seats")

DEFAULT_EPSILON = 0.01
DEFAULT_MEMORY = 1024  # Megabytes of sampled walks.

WEIGHTS = ("file", "normalize", "in-degree", "random")
FORMATS = ("edges", "gml", "graphml", "gexf", "pajek", "mtx", "matrix", "adjacency", "json")
RANKING_LAYOUTS = ("places", "ranking", "survey", "long")
CULTURES = ("impartial", "mallows", "blocs")
NAMED_NETWORKS = ("town", "karate", "facebook", "irvine", "netscience", "polblogs")

DEFAULT_CANDIDATES = 5
DEFAULT_CULTURE = "impartial"


def lists_seats(text: str) -> bool:
    """Whether the text gives the seats itself, rather than the name of a file."""
    return "=" in text or not text.strip(" +-.,0123456789")


def default_objective(method: str, counts_seats: bool) -> str:
    return "seats" if counts_seats and method != "celf" else "score"


def compared_methods(counts_seats: bool) -> tuple[str, ...]:
    return ("walks:seats",) * counts_seats + ("walks", "walks:margin", "degree", "pagerank", "random")


def lists_shares(text: str) -> bool:
    """Whether the text gives a poll itself, rather than the name of a file."""
    return "=" in text or (":" in text and text.rstrip("% ;,")[-1:].isdigit())
