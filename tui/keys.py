"""Every key, listed once for the bindings, the help and the command palette."""

from typing import NamedTuple

from rich.table import Table
from rich.text import Text
from textual.binding import Binding, BindingType

from ltrc.spec.commands import IN_APP

PAGES = {
    "setup": "Describe the election and the campaign",
    **{str(one.page): one.sentence for one in IN_APP.values()},
    "runs": "List the runs of this session, and reopen or overlay them",
    "sweep": "Browse the results of ltrc sweep or ltrc reproduce",
}


class Key(NamedTuple):
    key: str
    action: str
    name: str
    help: str


IN_FOOTER = (
    Key("r", "run", "Run", "Run the page's analysis with the current setup"),
    Key("c", "cancel", "Cancel", "Stop the running analysis"),
    Key("s", "save", "Save", "Give the session a file; it is saved as it goes"),
    Key("e", "export", "Export", "Write the shown run as a table, JSON, a figure, or a network for Gephi"),
    Key("y", "command", "Command", "Show and copy the command that repeats the run"),
    Key("?", "help", "Help", "List the keys and explain the figures"),
    Key("q", "quit", "Quit", "Leave; finished runs are kept"),
)
PALETTE = Key(":", "command_palette", "Palette", "Search the commands, or change the theme; also Ctrl+P")
ELSEWHERE = (
    Key("t", "report", "Report", "Show the run as text, with every notice"),
    Key("g", "swayed", "Groups", "Show who was swayed: the groups, and the target's moves"),
    Key("w", "write_page", "Web page", "Write the run as one HTML page, to pass on"),
    Key("l", "open", "Open", "Open a session or the folder of a sweep"),
)
TO_PAGES = tuple(
    Key(str(number), f"page('{page}')", page.title(), PAGES[page]) for number, page in enumerate(PAGES, 1)
)
ON_SEEDS = (
    Key("i", "inspect", "Inspect", "Show the seed's ranking and whom it reaches"),
    Key("p", "mark('pinned')", "Pin", "Keep the seed in the next run, or undo that"),
    Key("x", "mark('excluded')", "Exclude", "Bar the seed from the next run, or undo that"),
    Key("b", "baselines", "Baselines", "Overlay degree, PageRank and random seeds"),
    Key("o", "overlay_earlier", "Earlier runs", "Overlay the latest other runs, or hide them"),
)
ON_RUNS = (
    Key("n", "name_chosen", "Name", "Give the chosen run a name"),
    Key("d", "delete_chosen", "Delete", "Take the chosen run out of the session"),
    Key("o", "overlay_chosen", "Overlay", "Draw the chosen run on the page Seeds, or undo that"),
)
_TERMS = (
    (
        "margin",
        "The target's score minus its best rival's, averaged over the runs. +/- is one standard error.",
    ),
    ("gain", "What a seed adds to the objective, after the seeds above it."),
    ("victory", "The share of runs that the target wins outright, or in which it meets the goal in seats."),
    (
        "chart",
        "Bars span two standard errors each way. ◆ is where the margin crosses zero, and ◉ the cursor.",
    ),
    ("scores", "▇ is kept, ▓ gained and ░ lost. ▶ marks the target."),
    ("histogram", "The target wins the runs to the right of zero, unless seats are counted."),
    (
        "certified",
        "The seeds gain at least this share of what any allowed seeds could, at the given confidence.",
    ),
    ("safe budget", "Up to this many seeds cannot flip the expected lead, at the given confidence."),
    ("flip", "The share of runs in which the campaign gets its way."),
    ("moved by", "How far the campaign moves the margin, or the seats, in its own favour."),
    ("changes", "The chance that any seat of the district changes hands."),
    ("world", "One draw of the ballots, where a poll or Worlds leaves them uncertain."),
    ("echo", "Influence that returns to a voter round a cycle and, under ltr, moves it further."),
)


def bindings(keys: tuple[Key, ...]) -> list[BindingType]:
    return [Binding(key.key, f"app.{key.action}", key.name) for key in keys]


def page_guide() -> Table:
    table = Table.grid(padding=(0, 2))
    table.add_column(no_wrap=True)
    for key in TO_PAGES[1:]:
        table.add_row(Text.assemble((key.key, "yellow"), f" {key.name}"), Text(key.help, "dim"))
    return table


def help_text() -> Table:
    sections = {
        "Everywhere": [
            *((key.key, key.help) for key in (*IN_FOOTER, PALETTE, *ELSEWHERE)),
            ("Tab", "Move between the panels"),
        ],
        "Pages": [(f"{key.key} {key.name}", key.help) for key in TO_PAGES],
        "Setup": [
            ("Up Down", "Choose a field; j and k do the same in every list"),
            ("Left Right", "Step through its values"),
            ("Enter", "Type a value, or browse for a file"),
            ("Backspace", "Return to the default"),
        ],
        "Seeds": [
            ("Up Down", "See the election after each seed"),
            *((key.key, key.help) for key in ON_SEEDS),
        ],
        "Runs": [("Enter", "Open the chosen run with its setup"), *((key.key, key.help) for key in ON_RUNS)],
        "Other pages": [
            ("m", "Defend: put the chosen row's monitors into the setup"),
            ("a f o n", "Sweep: change the axis, the figure, the order, the rows"),
        ],
        "Figures": list(_TERMS),
    }
    table = Table.grid(padding=(0, 2))
    for title, rows in sections.items():
        if table.rows:
            table.add_row()
        table.add_row(Text(title, "bold"))
        for key, meaning in rows:
            table.add_row(Text(f" {key}", "yellow"), Text(meaning))
    return table
