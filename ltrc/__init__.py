"""How far can influence spreading through a social network move an election?

The names in `__all__` are the supported interface; the subpackages are internal.
"""

from importlib import import_module
from pkgutil import extend_path
from typing import TYPE_CHECKING

__version__ = "0.2.0"
# Python started in a clone finds this folder before the installed one, which has the kernels, tui and data.
__path__ = extend_path(__path__, __name__)

if TYPE_CHECKING:
    from ltrc.analysis.audit import audit as audit
    from ltrc.analysis.comparison import compare_methods as compare_methods
    from ltrc.analysis.defense import defend as defend
    from ltrc.analysis.results import AlphaPoint as AlphaPoint
    from ltrc.analysis.results import Audit as Audit
    from ltrc.analysis.results import Certificate as Certificate
    from ltrc.analysis.results import Comparison as Comparison
    from ltrc.analysis.results import Contender as Contender
    from ltrc.analysis.results import CurvePoint as CurvePoint
    from ltrc.analysis.results import Defense as Defense
    from ltrc.analysis.results import District as District
    from ltrc.analysis.results import Group as Group
    from ltrc.analysis.results import Outcome as Outcome
    from ltrc.analysis.results import Response as Response
    from ltrc.analysis.results import RuleAudit as RuleAudit
    from ltrc.analysis.results import Selection as Selection
    from ltrc.analysis.results import Step as Step
    from ltrc.analysis.results import SystemAudit as SystemAudit
    from ltrc.analysis.results import Tipping as Tipping
    from ltrc.analysis.results import VoterChances as VoterChances
    from ltrc.analysis.selection import select_seeds as select_seeds
    from ltrc.analysis.simulation import simulate as simulate
    from ltrc.errors import Cancelled as Cancelled
    from ltrc.errors import InputError as InputError
    from ltrc.io.networks.read import read_network as read_network
    from ltrc.io.polls import poll_profile as poll_profile
    from ltrc.io.rankings.read import read_rankings as read_rankings
    from ltrc.model.cultures import random_profile as random_profile
    from ltrc.model.network import Network as Network
    from ltrc.model.profile import Profile as Profile
    from ltrc.model.rule import Rule as Rule
    from ltrc.model.scenario import Scenario as Scenario
    from ltrc.progress import Progress as Progress
    from ltrc.sharing.loading import load as load
    from ltrc.sharing.loading import sweep as sweep
    from ltrc.spec.sweep_reader import Sweep as Sweep

# Names load on first use, so that `ltrc --help` imports no NumPy.
_HOMES = {
    "analysis.comparison": ("compare_methods",),
    "analysis.defense": ("defend",),
    "analysis.audit": ("audit",),
    "analysis.results": (
        *("Audit", "Comparison", "Defense", "Outcome", "Selection"),
        *("AlphaPoint", "Certificate", "Contender", "CurvePoint", "District", "Group", "Response"),
        *("RuleAudit", "Step", "SystemAudit", "Tipping", "VoterChances"),
    ),
    "analysis.selection": ("select_seeds",),
    "analysis.simulation": ("simulate",),
    "errors": ("Cancelled", "InputError"),
    "io.networks.read": ("read_network",),
    "io.polls": ("poll_profile",),
    "io.rankings.read": ("read_rankings",),
    "model.cultures": ("random_profile",),
    "model.network": ("Network",),
    "model.profile": ("Profile",),
    "model.rule": ("Rule",),
    "model.scenario": ("Scenario",),
    "progress": ("Progress",),
    "sharing.loading": ("load", "sweep"),
    "spec.sweep_reader": ("Sweep",),
}
__all__ = [name for names in _HOMES.values() for name in names]


def __getattr__(name: str) -> object:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"ltrc.{module}"), name)
    raise AttributeError(f"module 'ltrc' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
