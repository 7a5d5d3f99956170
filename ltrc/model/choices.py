"""The values that options take, importable without NumPy."""

from ltrc.errors import InputError, one_of
from ltrc.text import quoted

MODES = ("constructive", "destructive")
PROCESSES = ("ltr", "ldr", "ic")
METHODS = ("walks", "celf", "degree", "pagerank", "random")
SYSTEMS = ("winner", "runoff", "irv", "stv", "dhondt", "sainte-lague", "hare")
OBJECTIVES = ("score", "margin", "seats")

DEFAULT_EPSILON = 0.01
DEFAULT_MEMORY = 1024  # Megabytes of sampled walks.

WEIGHTS = ("file", "normalize", "in-degree", "random", "probability", "constant:P")
FORMATS = ("edges", "gml", "graphml", "gexf", "pajek", "mtx", "matrix", "adjacency", "json")
RANKING_LAYOUTS = ("places", "ranking", "survey", "long")
CULTURES = ("impartial", "mallows", "blocs")
NAMED_NETWORKS = ("town", "karate", "facebook", "irvine", "netscience", "polblogs")

DEFAULT_CANDIDATES = 5
DEFAULT_CULTURE = "impartial"


def constant_weight(scheme: object) -> float | None:
    """The P of 'constant:P', or None for another scheme of weights."""
    if not isinstance(scheme, str) or scheme.partition(":")[0] != "constant":
        one_of("weights", scheme, WEIGHTS)
        return None
    try:
        if 0 <= (weight := float(scheme.partition(":")[2])) <= 1:
            return abs(weight)
    except ValueError:
        pass
    raise InputError(
        f"`weights` {quoted(scheme)} needs a number from 0 to 1 after the colon, as in constant:0.1.",
        "weights",
    )


def weight_scheme(text: str) -> str:
    """The scheme, checked, in the one spelling that results record."""
    weight = constant_weight(text)
    return text if weight is None else f"constant:{weight!r}".removesuffix(".0")


def limits_sums(scheme: str) -> bool:
    """Whether this scheme keeps the weights into each voter to a sum of at most 1."""
    return scheme != "probability" and not scheme.startswith("constant:")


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
