"""The examples in the docs and docstrings run, and print what they show."""

import doctest
import importlib
import re
import runpy
import shlex
import shutil
from pathlib import Path

import pytest

import ltrc
from ltrc.cli.main import COMMANDS
from support.commands import run

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
DOCUMENTED = [path for path in sorted((ROOT / "ltrc").rglob("*.py")) if ">>> " in path.read_text("utf-8")]


def blocks(page, language):
    return "".join(re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S))


@pytest.fixture
def among_examples(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(ROOT / "examples", tmp_path / "examples"))


@pytest.mark.parametrize("path", DOCUMENTED, ids=lambda path: path.stem)
def test_docstrings(path):
    module = importlib.import_module(".".join(path.relative_to(ROOT).with_suffix("").parts))
    result = doctest.testmod(module)
    assert result.attempted and not result.failed


@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page, "pycon")], ids=lambda page: page.name
)
def test_python_in_the_docs(page, among_examples):
    examples = doctest.DocTestParser().get_doctest(blocks(page, "pycon"), {}, page.name, str(page), 0)
    result = doctest.DocTestRunner().run(examples)
    assert result.attempted and not result.failed


@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page, "console")], ids=lambda page: page.name
)
@pytest.mark.slow
def test_transcripts_in_the_docs(capsys, among_examples, page, request):
    """A line of three dots stands for any lines."""
    if " polblogs " in (transcript := blocks(page, "console")):
        request.getfixturevalue("named_networks")
    for line, shown in (step.split("\n", 1) for step in transcript.split("$ ")[1:]):
        if line.startswith("head -n 3 "):
            assert Path(line.split()[-1]).read_text().startswith(shown)
            continue
        line, _, destination = line.removeprefix("ltrc ").partition(" > ")
        status, out, err = run(capsys, line)
        assert status == 0, err
        if destination:
            Path(destination).write_text(out)
        else:
            pattern = "(?:.*\n)*".join(map(re.escape, re.split(r"(?m)^\.\.\.\n", shown)))
            assert re.fullmatch(pattern, out) or re.fullmatch(pattern, out + err), out + err


@pytest.mark.parametrize(
    "name",
    [
        "README.md",
        *(f"docs/{name}.md" for name in ("commands", "resilience", "results", "seats", "polls", "tutorial")),
    ],
)
@pytest.mark.slow
def test_commands_in_the_docs(capsys, among_examples, name):
    lines = re.findall(r"^ltrc ([^>#\n]*)(?:> (\S+))?", blocks(ROOT / name, "sh"), re.M)
    assert lines
    for line, destination in lines:
        status, out, err = run(capsys, line)
        assert status == 0, err
        if destination:
            Path(destination).write_text(out)


@pytest.mark.parametrize("command", COMMANDS)
def test_every_flag_is_in_the_docs(capsys, command):
    with pytest.raises(SystemExit):
        run(capsys, shlex.join([command, "--help"]))
    flags = set(re.findall(r"[\[ ](--[a-z-]*[a-z])[\]\s]", capsys.readouterr().out)) - {"--help"}
    manual = " ".join(page.read_text("utf-8") for page in PAGES)
    assert flags
    assert not {flag for flag in flags if flag not in manual}


def test_help_starts_with_the_common_options(capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    with pytest.raises(SystemExit):
        run(capsys, "select --help")
    text = capsys.readouterr().out
    assert text.startswith("usage: ltrc select NETWORK --budget B [options]\n")
    assert re.findall(r"^  (--[a-z-]+)", text, re.M)[:4] == ["--budget", "--rankings", "--poll", "--rule"]


def test_the_citation_has_the_version():
    assert f"\nversion: {ltrc.__version__}\n" in (ROOT / "CITATION.cff").read_text("utf-8")


def test_every_public_name_is_in_the_docs():
    page = (ROOT / "docs/python.md").read_text("utf-8")
    assert [name for name in ltrc.__all__ if getattr(ltrc, name).__name__ not in page] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for link, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / link if link else page
        assert target.exists(), link
        if anchor:
            titles = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in titles]


def test_the_example_program(capsys):
    runpy.run_path(str(ROOT / "examples/alpha_curve.py"))
    chances = [int(percent) for percent in re.findall(r"(\d+)% of runs", capsys.readouterr().out)]
    assert len(chances) == 4
    assert chances == sorted(chances) and chances[0] < chances[-1]
