"""Rules of the source tree that no linter holds."""

import ast
import re
from collections import Counter
from pathlib import Path

import pytest

from ltrc.spec.options import OPTIONS

ROOT = Path(__file__).parents[1]
SOURCE = [path for folder in ("ltrc", "tui") for path in (ROOT / folder).rglob("*.py")]


def test_no_folder_has_more_than_20_python_files():
    others = [path for folder in ("tests", "benchmarks", "scripts") for path in (ROOT / folder).rglob("*.py")]
    counts = Counter(path.parent for path in (*SOURCE, *others))
    assert [folder for folder, count in counts.items() if count > 20] == []


@pytest.mark.parametrize("kernel", sorted(ROOT.glob("ltrc/kernels/*.pyx")), ids=lambda path: path.stem)
def test_the_arguments_of_kernels_are_typed(kernel):
    untyped = []
    for name, listed in re.findall(r"^ *def (\w+)\((.*?)\)[^\n(]*:$", kernel.read_text(), re.M | re.S):
        arguments = [one.partition("=")[0].split() for one in re.sub(r"\[.*?\]", " ", listed).split(",")]
        arguments = [words for words in arguments if words and not words[0].startswith("*")]
        untyped += [(name, words[0]) for words in arguments if len(words) == 1 and words[0] != "self"]
    assert untyped == []


def test_no_message_below_the_command_line_spells_a_flag():
    flags = {option.flag for option in OPTIONS.values()}
    of_plot = {("arrangement.py", "--by")}  # ltrc plot has a --by of its own, which is no option.
    found = []
    for path in SOURCE:
        if path.parent.name != "cli" and path.name != "options.py":
            tree = ast.parse(path.read_text("utf-8"))
            comments = {node.value for node in ast.walk(tree) if isinstance(node, ast.Expr)}
            texts = [
                node for node in ast.walk(tree) if isinstance(node, ast.Constant) and node not in comments
            ]
            found += [
                (path.name, x)
                for text in texts
                for x in re.findall(r"--[a-z-]+", str(text.value))
                if x in flags
            ]
    assert set(found) == of_plot


def test_the_architecture_page_matches_the_tree():
    page = (ROOT / "docs/architecture.md").read_text("utf-8")
    kernels = {path.stem for suffix in ("pyx", "pxd") for path in ROOT.glob(f"ltrc/kernels/*.{suffix}")}
    table = page[page.index("| kernel | job |") :].partition("\n\n")[0]
    assert {
        name for row in table.splitlines() for name in re.findall(r"`(\w+)`", row.split("|")[1])
    } == kernels
    layers = page.split("```")[1]
    assert [path.parent for path in SOURCE if path.parent.name not in f"ltrc {layers}"] == []
    named = re.findall(r"`([\w/]+\.(?:py|sh))`", page)
    assert [
        name for name in named if not (ROOT / name).exists() and not (ROOT / "ltrc" / name).exists()
    ] == []
