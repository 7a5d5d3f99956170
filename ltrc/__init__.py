"""How far can influence spreading through a social network move an election?

The names in `__all__` are the supported interface; the subpackages are internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "0.1.0"

if TYPE_CHECKING:
    from ltrc.errors import Cancelled, InputError
    from ltrc.io.networks import read_network
    from ltrc.io.rankings import read_rankings
    from ltrc.model.cultures import random_profile
    from ltrc.model.network import Network
    from ltrc.model.profile import Profile
    from ltrc.progress import Progress

__all__ = [
    "Cancelled",
    "InputError",
    "Network",
    "Profile",
    "Progress",
    "random_profile",
    "read_network",
    "read_rankings",
]

# Names load on first use, so that `ltrc --help` imports no NumPy.
_HOMES = {
    "errors": ("Cancelled", "InputError"),
    "io.networks": ("read_network",),
    "io.rankings": ("read_rankings",),
    "model.cultures": ("random_profile",),
    "model.network": ("Network",),
    "model.profile": ("Profile",),
    "progress": ("Progress",),
}


def __getattr__(name: str) -> object:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"ltrc.{module}"), name)
    raise AttributeError(f"module 'ltrc' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
