"""`ltrc report`, and its page in a browser."""

import html
import json
import re
import shlex
import shutil
import subprocess
import threading
import tomllib
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import networkx
import numpy as np
import pytest

import ltrc
from support.app import places
from support.commands import document_of, run
from support.scenarios import random_scenario

TESTS = Path(__file__).parents[1]
MARKUP = (
    "<img src=/leak onerror=alert(1)>",
    "</title></svg><script src=/leak></script>",
    '"><b>{{7*7}}&amp;',
)
MEASURING = """<body><script>onload = () => { document.body.textContent = JSON.stringify(
    [...document.querySelectorAll("iframe")].map(({contentDocument: page}) => ({
        foreign: page.querySelectorAll("script, img, iframe, object, a, [src], [onerror]").length,
        overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
        text: page.body.innerText,
    }))) }</script>"""


@pytest.fixture(autouse=True)
def in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def page_of(capsys, source, flags=""):
    status, _, err = run(capsys, f"report {source} --out page.html {flags}")
    assert status == 0, err
    return Path("page.html").read_text("utf-8")


def words(page):
    return " ".join(html.unescape(re.sub(r"<style>.*?</style>|<[^>]*>", " ", page, flags=re.S)).split())


def stored(capsys, line):
    Path("result.json").write_text(json.dumps(document := document_of(capsys, line)))
    return document


@pytest.mark.parametrize(
    "line",
    [
        "select karate --budget 2 --by club --monitored 5 --mode destructive",
        "select karate --budget 0",
        "simulate karate --seeds 0,33 --districts club --seats 2 --system dhondt",
        "compare karate --budget 2 --system irv --methods degree,random",
        "audit karate --poll A=40,B=60 --worlds 10",
        "audit karate --tipping-alpha 3 --rules none",
        "defend karate --budget 2 --monitors 3 --weights random --rng 4",
    ],
)
def test_the_page_has_the_answer_the_picture_and_a_command_that_repeats_it(capsys, line):
    document = stored(capsys, f"{line} --runs 40 --by club")
    page = page_of(capsys, "result.json")
    first = document.get("defended") or document.get("contenders", [{}])[0].get("selection") or document
    monitors = document.get("monitors", document["scenario"].get("monitored"))
    assert page.count('<g class="seed"') == len(first["seeds"])
    assert page.count('<g class="monitor"') == len(monitors)
    assert len(re.findall(r'<circle class="c\d" cx', page)) == 34
    for part in (
        "40 simulated elections",
        "Officer",
        "What was assumed",
        "Nothing here is proved about real",
    ):
        assert part in words(page)
    assert ("The districts" in page) == ("--districts" in line)
    command = html.unescape(re.sub("</?span>", "", re.search(r"<pre>ltrc (.*)</pre>", page)[1]))
    assert document_of(capsys, command) == document


def test_the_answer_and_the_shades_are_the_results():
    network = ltrc.Network.from_networkx(networkx.DiGraph([((0, 1), "bo"), ("cy", (0, 1))]))
    profile = ltrc.Profile.from_rankings(network, {(0, 1): ["A", "B"], "bo": ["B", "A"], "cy": ["B", "A"]})
    outcome = ltrc.simulate(scenario := ltrc.Scenario(network, profile, target="A"), [(0, 1)], runs=7)
    outcome.save("page.html")
    page = Path("page.html").read_text("utf-8")
    assert (
        "recruits 1 of the 3 voters, A wins in all 7 simulated elections; without a campaign A does not"
        in page
    )
    shades = {name: shade for shade, name in re.findall(r'class="c(\d)"[^>]*><title>(.*?):', page)}
    assert shades == {"(0, 1)": "5", "bo": "5", "cy": "0"}
    selection = ltrc.select_seeds(scenario, 1, runs=7)
    selection.save("page.html")
    calls = html.unescape(re.search(r"<pre>(.*)</pre>", Path("page.html").read_text("utf-8"), re.S)[1])
    names = {"ltrc": ltrc, "network": network, "profile": profile}
    exec(calls.replace("\nltrc.", "\nagain = ltrc."), names)
    assert names["again"] == selection


def test_whatever_release_0_1_stored_gets_a_page(capsys):
    session = TESTS / "tui/sample/session.json"
    sources = [(path, "") for path in TESTS.glob("samples/format-1/*.json")]
    sources += [(session, f"--run {n + 1}") for n in range(len(json.loads(session.read_text())["runs"]))]
    for source, flags in sources:
        assert 'class="network"' in page_of(capsys, source, flags)


@pytest.mark.parametrize(
    "sweep", sorted(TESTS.glob("experiments/format-*/**/sweep.json")), ids=lambda p: p.parent.name
)
def test_a_sweep_gets_a_page_with_its_plan(capsys, sweep):
    page, manifest = page_of(capsys, sweep.parent), json.loads(sweep.read_text())
    assert page.count("<tr>") == 1 + manifest["cells"]
    assert ("<polyline" in page) == (manifest.get("command") != "audit")  # That one has figures at one alpha.
    assert tomllib.loads(html.unescape(re.search(r"<pre>(.*?)</pre>", page, re.S)[1])) == manifest["plan"]


def test_no_picture_is_drawn_from_inputs_that_have_changed(capsys):
    Path("links.txt").write_text("a b\nb c\nc d\n")
    stored(capsys, "simulate links.txt --seeds b --runs 20")
    assert 'class="network"' in page_of(capsys, "result.json")
    for change, reason in (
        (lambda path: path.write_text("a b\nb c\nd c\n"), "have changed"),
        (lambda path: path.write_text("a x\nx c\nc d\n"), "is not a voter"),
        (Path.unlink, "links.txt was not found"),
    ):
        change(Path("links.txt"))
        page = page_of(capsys, "result.json")
        assert 'class="network"' not in page and reason in words(page)


def test_a_large_network_is_drawn_by_communities():
    ltrc.simulate(random_scenario(20_000), range(30), monitored=[99], runs=5).save("page.html")
    page = Path("page.html").read_text("utf-8")
    sizes = re.findall(r"<title>([\d,]+) voters?:", page)
    assert len(sizes) <= 121 and sum(int(size.replace(",", "")) for size in sizes) == 20_000
    assert sum(map(int, re.findall(r"<title>(\d+) seeds?<", page))) == 30 and "1 monitor<" in page
    assert len(page) < 200_000


def test_a_network_without_links_is_drawn():
    for voters in (1, 2, 40):
        network = ltrc.Network(range(voters), [0] * (voters + 1), np.empty(0, int))
        ltrc.select_seeds(ltrc.Scenario(network, ltrc.random_profile(network, 2)), 1, runs=1).save(
            "page.html"
        )
        assert (
            len(set(re.findall(r'cx="(\d+)" cy="(\d+)" r="[\d.]+"><title>', Path("page.html").read_text())))
            == voters
        )


def test_bad_input_is_refused(capsys):
    document = stored(capsys, "select karate --budget 1 --runs 5 --by club")
    for flags, reason in (
        ("--out page.pdf", "must end in .html"),
        ("--out p.html --run 2", "--run picks a run"),
    ):
        assert reason in run(capsys, f"report result.json {flags}")[2]
    for *way, last in places(document["outcome"]):
        damaged = json.loads(json.dumps(document))
        part = damaged["outcome"]
        for step in way:
            part = part[step]
        part[last] = {"x": "y"}
        Path("damaged.json").write_text(json.dumps(damaged))
        with pytest.raises(ltrc.InputError, match=r"damaged\.json: the result is damaged"):
            ltrc.load("damaged.json")


def test_in_a_browser_labels_are_text_and_nothing_is_requested(tmp_path):
    if not (browser := shutil.which("chromium")):
        pytest.skip("install chromium to open the page in a browser")
    long, requests = "W" * 200, []
    names = [*MARKUP, long]
    graph = networkx.cycle_graph(names)
    networkx.set_node_attributes(graph, dict(zip(names, names, strict=True)), MARKUP[0])
    network = ltrc.Network.from_networkx(graph)
    profile = ltrc.Profile.from_rankings(
        network, {name: names[n % 2 :] + names[: n % 2] for n, name in enumerate(names)}
    )
    scenario = ltrc.Scenario(network, profile, "borda", target=MARKUP[2], districts=MARKUP[0])
    settings = {"by": MARKUP[0], "runs": 20, "epsilon": 0.2}
    results = (
        ltrc.select_seeds(scenario, 2, monitored=[MARKUP[1]], **settings),
        ltrc.compare_methods(scenario, 1, methods=["degree"], **settings),
        ltrc.audit(scenario, **settings),
        ltrc.defend(scenario, 1, 1, **settings),
    )
    for number, result in enumerate(results):
        result.save(f"{number}.html")
    Path("4.html").write_text(f"<meta charset=utf-8>{results[0]._repr_html_()}", "utf-8")
    # The control shows that an attempt would be seen, even one that the page's own policy stops.
    Path("5.html").write_text(Path("0.html").read_text("utf-8") + "<img src=/control>", "utf-8")
    frames = "".join(f"<iframe src={number}.html width=360></iframe>" for number in range(6))
    Path("all.html").write_text(f"<link rel=icon href=data:,>{MEASURING}{frames}")

    class Handler(SimpleHTTPRequestHandler):
        def log_message(self, *_):
            requests.append(self.path)

    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Handler, directory=tmp_path)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        flags = shlex.split(
            "--headless --no-sandbox --disable-gpu --disable-dev-shm-usage --disable-background-networking "
            "--disable-component-update --no-proxy-server --enable-logging=stderr --dump-dom "
            "'--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1'"
        )
        address = f"http://127.0.0.1:{server.server_port}/all.html"
        try:
            command = [browser, *flags, f"--user-data-dir={tmp_path / 'browser'}", address]
            done = subprocess.run(command, capture_output=True, text=True, timeout=180, check=True)
        finally:
            server.shutdown()
    *pages, control = json.loads(html.unescape(re.search("<body>(.*)</body>", done.stdout, re.S)[1]))
    assert sorted(requests) == [*(f"/{number}.html" for number in range(6)), "/all.html"]
    refused = [line for line in done.stderr.splitlines() if "Content Security Policy" in line]
    assert refused and all("/control" in line for line in refused) and control["foreign"] == 1
    for page in pages:
        assert (page["foreign"], page["overflow"]) == (0, 0)
        assert all(name in page["text"] for name in MARKUP)
