import csv
import hashlib
import io
import runpy
import threading
import zipfile
from collections import Counter
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from types import SimpleNamespace

import pytest

import ltrc
from ltrc.io.networks import catalogue, download
from ltrc.model.choices import NAMED_NETWORKS
from support.files import ARCS, GML, arcs_of, ballots_of, noticed


@pytest.fixture
def server(monkeypatch):
    """Stands in on loopback for the publisher and the mirror of polblogs. `files` is what it serves."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            http.requests.append(self.path)
            content = http.files.get(self.path)
            if isinstance(content, list):
                content = content.pop(0)
            if isinstance(content, int):
                return self.send_error(content)
            if callable(content):
                return content()
            self.send_response(404 if content is None else 200)
            self.send_header("Content-Length", str(len(content or b"")))
            self.end_headers()
            return self.wfile.write(content or b"")

        def log_message(self, *_):
            pass

    http = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    http.files, http.requests, http.handle_error = {}, [], lambda *_: None
    addresses = [f"http://127.0.0.1:{http.server_port}/{name}" for name in ("blogs.zip", "mirror")]
    checksum = hashlib.sha256(GML.encode()).hexdigest()
    entry = catalogue.Entry("polblogs", "blogs.gml", checksum, addresses, "The citation.", drop_isolated=True)
    monkeypatch.setattr(catalogue, "entries", lambda: {"polblogs": entry})
    monkeypatch.setattr(download, "_PAUSES", (0, 0, 0.1))
    monkeypatch.delenv("LTRC_DATA", raising=False)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    threading.Thread(target=http.serve_forever, args=(0.01,), daemon=True).start()
    yield http
    http.shutdown()
    http.server_close()


def archive():
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as packed:
        packed.writestr("blogs.txt", "About")
        packed.writestr("../../blogs.gml", GML)
    return buffer.getvalue()


def test_a_network_is_downloaded_once_into_the_cache(server):
    server.files["/blogs.zip"], stages = archive(), set()
    network = ltrc.read_network("polblogs", progress=lambda event: stages.add(event.stage))
    assert (arcs_of(network), network.voters, network.citation) == (ARCS, 3, "The citation.")
    assert "Downloading polblogs" in stages
    assert ltrc.read_network("polblogs").voters == 3
    assert server.requests == ["/blogs.zip"]
    home = catalogue.cache_folder().parent.parent
    assert [path for path in home.rglob("*") if path.is_file()] == [catalogue.cache_folder() / "blogs.gml"]


@pytest.mark.parametrize(
    "published", [None, b"graph [ ]", archive()[:200]], ids=["gone", "changed", "cut off"]
)
def test_the_mirror_stands_in(server, published):
    server.files.update({"/blogs.zip": published, "/mirror": GML.encode()})
    assert arcs_of(ltrc.read_network("polblogs")) == ARCS


def test_a_damaged_copy_in_the_cache_is_replaced(server):
    server.files["/blogs.zip"] = archive()
    catalogue.cache_folder().mkdir(parents=True)
    (catalogue.cache_folder() / "blogs.gml").write_text(GML[:50])
    assert arcs_of(ltrc.read_network("polblogs")) == ARCS


def test_a_failure_says_which_file_to_put_where_and_keeps_nothing(server, monkeypatch):
    server.files.update({"/blogs.zip": b"other", "/mirror": b"x" * 100_000})
    monkeypatch.setattr(download, "LARGEST_DOWNLOAD", 50_000)
    with pytest.raises(ltrc.InputError, match=r"wrong checksum.*too large.*blogs\.gml.*LTRC_DATA") as caught:
        ltrc.read_network("polblogs")
    assert str(catalogue.cache_folder()) in str(caught.value)
    assert not catalogue.cache_folder().exists()


def test_a_dropped_connection_is_reported(server):
    server.files.update(dict.fromkeys(["/blogs.zip", "/mirror"], lambda: None))
    with pytest.raises(ltrc.InputError, match="no connection"):
        ltrc.read_network("polblogs")
    assert server.requests == ["/blogs.zip", "/mirror"] * 3


@pytest.mark.parametrize("fault", [503, 429, lambda: None])
def test_a_passing_fault_is_tried_again_and_a_missing_file_is_not(server, fault):
    server.files["/blogs.zip"] = [fault, fault, archive()]
    assert arcs_of(ltrc.read_network("polblogs")) == ARCS
    assert server.requests == ["/blogs.zip", "/mirror", "/blogs.zip", "/blogs.zip"]


def test_the_pause_between_attempts_can_be_cancelled(server, monkeypatch):
    cancel, server.files["/blogs.zip"] = threading.Event(), 503
    monkeypatch.setattr(download, "_PAUSES", (0, 60))
    monkeypatch.setattr(download, "time", SimpleNamespace(sleep=lambda _: cancel.set()))
    with pytest.raises(ltrc.Cancelled):
        ltrc.read_network("polblogs", cancel=cancel)
    assert server.requests == ["/blogs.zip", "/mirror"]


def test_a_stalled_download_can_be_cancelled(server):
    cancel, release = threading.Event(), threading.Event()
    server.files["/blogs.zip"] = lambda: (cancel.set(), release.wait(30))
    with pytest.raises(ltrc.Cancelled):
        ltrc.read_network("polblogs", cancel=cancel)
    release.set()


@pytest.mark.parametrize(
    ("name", "content"), [("blogs.gml", GML), ("blogs.zip", archive())], ids=["file", "zip"]
)
def test_the_data_folder_comes_first(server, write, monkeypatch, name, content):
    monkeypatch.setenv("LTRC_DATA", str(write(content, name).parent))
    assert arcs_of(ltrc.read_network("polblogs")) == ARCS
    assert server.requests == []


def test_a_changed_copy_in_the_data_folder_is_noted(server, write, monkeypatch):
    monkeypatch.setenv("LTRC_DATA", str(write(GML + "\n", "blogs.gml").parent))
    assert noticed(ltrc.read_network("polblogs"), "checksum")


def test_every_name_has_a_source():
    assert {"town", "karate", *catalogue.entries()} == set(NAMED_NETWORKS)
    assert ltrc.read_network("karate").arcs == 156


def test_town_is_what_its_script_makes():
    script = runpy.run_path(str(Path(__file__).parents[2] / "scripts" / "make_town.py"))
    assert script["town_text"]() == catalogue.TOWN.read_text()
    assert noticed(ltrc.read_network("town"), "synthetic")


# The paper counts an undirected edge once, and the three self-loops of polblogs.
@pytest.mark.parametrize(
    ("name", "voters", "arcs"),
    [
        ("facebook", 2888, 2 * 2981),
        ("irvine", 1899, 20296),
        ("netscience", 1461, 2 * 2742),
        ("polblogs", 1224, 19025 - 3),
    ],
)
def test_named_networks_have_the_papers_sizes(named_networks, name, voters, arcs):
    assert (named_networks / catalogue.entries()[name].file).is_file()  # Else it would be downloaded.
    network = ltrc.read_network(name)
    assert (network.voters, network.arcs) == (voters, arcs)
    assert network.citation and not noticed(network, "checksum")


def test_the_blogs_have_their_leanings_in_words(named_networks):
    blogs = ltrc.read_network("polblogs").attributes
    pairs = list(zip(map(str, blogs["value"]), blogs["leaning"], strict=True))
    assert (pairs.count(("0", "liberal")), pairs.count(("1", "conservative"))) == (588, 636)


def test_public_networks_have_their_known_sizes(corpus):
    rows = list(csv.DictReader((corpus / "samples" / "expected.csv").read_text().splitlines()))
    networks = {row["file"]: ltrc.read_network(corpus / row["file"]) for row in rows}
    found = {file: (network.voters, network.arcs) for file, network in networks.items()}
    assert rows and found == {row["file"]: (int(row["voters"]), int(row["arcs"])) for row in rows}


DEBIAN = {"Bdale Garbee": 227, "Branden Robinson": 144, "Raphael Hertzog": 101, "None Of The Above": 3}
BURLINGTON = {"Kurt Wright": 2951, "Bob Kiss": 2585, "Andy Montroll": 2063, "Dan Smith": 1306}
BURLINGTON |= {"Write-In": 36, "James Simpson": 35}
FILMS = {"The Exorcist": 653, "Lost in Translation": 354, "Entrapment": 160, "The Wedding Planner": 89}


@pytest.mark.parametrize(
    ("file", "expected", "tied"),
    [
        ("00004-00000101.soc", FILMS, 0),
        ("00002-00000001.soi", DEBIAN, 0),
        ("old/00002-00000001.soi", DEBIAN, 0),
        ("00005-00000002.toi", BURLINGTON, 4),
        ("00005-00000002.toc", BURLINGTON, 4),
        ("old/00005-00000002.toc", BURLINGTON, 4),
    ],
)
def test_public_ballots_have_their_known_first_places(corpus, file, expected, tied):
    network = ltrc.Network.from_edges([], labels=range(sum(expected.values()) + tied))
    profile = ltrc.read_rankings(corpus / "samples" / "ballots" / file, network)
    firsts = Counter(profile.candidates[first] for first in profile.rankings[:, 0])
    assert Counter(expected) <= firsts and len(ballots_of(profile)) == network.voters
