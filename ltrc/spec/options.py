"""Every option, once. Flags, JSON, plans' keys, the app's form and sessions are all made from this table."""

from ltrc.model import choices
from ltrc.spec.kinds import FILE, LABEL, NAMES, NUMBER, NUMBERS, RULES, SEATS, SWITCH, VOTERS, WHOLE
from ltrc.spec.option import Option

_NETWORK, _RANKINGS, _SCENARIO = ("network",), ("rankings",), ("scenario",)

# fmt: off
GROUPS: dict[str, tuple[Option, ...]] = {
    "Election": (
        Option("network", "Who sways whom: a named network, or a file.", FILE, "town", stages=_NETWORK,
               offered=choices.NAMED_NETWORKS, inline=lambda name: name in choices.NAMED_NETWORKS),
        Option("weights", "How much each link sways. Automatic: the file's, or else in-degree.",
               stages=_NETWORK, blank="automatic", choices=choices.WEIGHTS),
        Option("rankings", "A CSV or PrefLib file with the voters' rankings.", FILE,
               stages=_RANKINGS, blank="generated"),
        Option("candidates", "How many candidates the generated rankings have.", WHOLE,
               stages=_RANKINGS, blank=str(choices.DEFAULT_CANDIDATES), metavar="M"),
        Option("culture", "How rankings are generated: impartial, mallows:PHI or blocs.",
               stages=_RANKINGS, blank=choices.DEFAULT_CULTURE,
               offered=("mallows:0.5", "mallows:0.9", "blocs")),
        Option("rule", "How ballots are scored: plurality, borda, dowdall, approval:T, veto[:T], or 7,4,3,1.",
               NUMBERS, "plurality", stages=_SCENARIO, metavar="RULE",
               offered=("plurality", "borda", "dowdall", "approval:2", "veto")),
    ),
    "Seats": (
        Option("system", "How ballots become seats. winner seats the highest scores.",
               default="winner", stages=_SCENARIO, choices=choices.SYSTEMS),
        Option("districts", "The node attribute that holds each voter's district.",
               stages=_SCENARIO, blank="one", metavar="ATTR"),
        Option("seats", "Seats in each district: a number, north=3,south=5, or a CSV file.", SEATS, "1",
               stages=_SCENARIO, inline=choices.lists_seats, offered=("1", "2", "3", "5", "10", "100")),
        Option("threshold", "The share of a district's votes that a list needs, such as 0.04 or 4%.",
               NUMBERS, "0", stages=_SCENARIO, offered=("0", "3%", "4%", "5%", "10%")),
        Option("goal", "What counts as victory: most seats outright, a majority, or at least N.",
               LABEL, "most", stages=_SCENARIO, metavar="GOAL", offered=("most", "majority", "1")),
    ),
    "Campaign": (
        Option("mode", "A constructive campaign helps the target, and a destructive one hurts it.",
               default="constructive", stages=_SCENARIO, choices=choices.MODES),
        Option("target", "A candidate. Automatic takes the runner-up, or the leader when destructive.", LABEL,
               stages=_SCENARIO, blank="automatic"),
        Option("alpha", "How readily voters move, from 0 to 1: one rate, or one per position.", NUMBERS, "1",
               stages=_SCENARIO, offered=("0.1", "0.25", "0.5", "0.75", "1")),
        Option("process", "ltr is Linear Threshold Ranking, and ldr is Live-edge Dice Roll.",
               default="ltr", stages=_SCENARIO, choices=choices.PROCESSES),
        Option("seeds", "The voters who start active.", VOTERS, ()),
        Option("budget", "The most seed voters that the campaign may use.", WHOLE, 10, least=0, metavar="B"),
        Option("method", "walks is fast and certified, celf is slow, and the rest are baselines.",
               default="walks", choices=choices.METHODS),
        Option("objective", "Aim at the target's score, its margin over the best rival, or its seats.",
               blank="score, or seats", choices=choices.OBJECTIVES),
        Option("pinned", "Voters who must be seeds. They count towards the budget.", VOTERS, (),
               blank="nobody", on="--pin"),
        Option("excluded", "Voters who may not be seeds.", VOTERS, (), blank="nobody", on="--exclude"),
        Option("monitored", "Voters who are never seeded, active or moved.", VOTERS, (), blank="nobody"),
    ),
    "Compare, audit, defend": (
        Option("methods", "The methods to compare. celf may be added.", NAMES, blank="all but celf"),
        Option("probability", "The chance of success that the audit's campaign must reach.", NUMBER, 0.5,
               least=0, most=1, metavar="P", offered=("0.5", "0.75", "0.9", "0.95", "0.99")),
        Option("max_budget", "The largest campaign that the audit tries.", WHOLE, least=0,
               blank="all voters"),
        Option("rules", "The rules that the audit compares, such as borda,veto or 3,1,0;2,1,0, or none.",
               RULES, blank="automatic", offered=("none",), title="Other rules"),
        Option("systems", "The systems that the audit compares, such as runoff,irv.", NAMES, (),
               blank="none", title="Other systems"),
        Option("monitors", "How many voters the defence may monitor.", WHOLE, 20, least=0, metavar="K"),
    ),
    "Sampling": (
        Option("rng", "The random state. The same value gives the same result.", WHOLE, 0,
               stages=(*_NETWORK, *_RANKINGS), least=0),
        Option("runs", "Elections to simulate. Automatic is 10,000, or fewer on a large network.", WHOLE,
               least=1, blank="automatic", offered=("100", "1000", "10000", "100000")),
        Option("epsilon", "The relative sampling error allowed. Smaller is slower.", NUMBER,
               choices.DEFAULT_EPSILON, least=0.0001, most=0.5,
               offered=("0.005", "0.01", "0.02", "0.05", "0.1")),
        Option("certify", "", SWITCH, True,
               off=("--no-certify", "The same seeds sooner, but a looser certificate.")),
        Option("memory", "Megabytes for sampled walks.", WHOLE, choices.DEFAULT_MEMORY,
               least=1, metavar="MB", offered=("256", "1024", "4096", "16384")),
        Option("profiles", "How many times a sweep draws each cell's election.", WHOLE, 1, least=1),
        Option("share", "Cells of a sweep that allow it share one choice of seeds.", SWITCH, True),
    ),
    "Reading files": (
        Option("directed", "A link u v lets u sway v.", SWITCH, stages=_NETWORK, blank="as in the file",
               off=("--undirected", "Each link sways both ways.")),
        Option("reverse", "A link u v lets v sway u, as when u follows v.", SWITCH, False, stages=_NETWORK),
        Option("format", "The network file's format.",
               stages=_NETWORK, blank="detected", choices=choices.FORMATS),
        Option("encoding", "For files that are not Unicode, such as cp1250.",
               stages=(*_NETWORK, *_RANKINGS), blank="detected"),
        Option("columns", "An edge list's source, target and weight, by name or number.",
               stages=_NETWORK, blank="detected", metavar="U,V[,W]"),
        Option("weight_attribute", "The link attribute that holds the weights.",
               stages=_NETWORK, blank="detected", title="Weight attr"),
        Option("label_attribute", "The node attribute that names the voters, or id.",
               stages=_NETWORK, blank="detected", title="Label attr"),
        Option("favourite", "The node attribute that gives each voter's first choice.",
               stages=_RANKINGS, blank="none"),
        Option("non_voters", "Nodes without a ranking pass influence on.", SWITCH, False,
               stages=_RANKINGS, title="Non-voters"),
    ),
}
# fmt: on
OPTIONS = {option.name: option for group in GROUPS.values() for option in group}
SCENARIO = tuple(name for name, option in OPTIONS.items() if option.stages)
RANKING_SOURCES = ("rankings", "favourite", "culture")
