import bz2
import gzip
import io
import lzma
import subprocess
import sys
import tarfile
import zipfile

import pytest

import ltrc
from support.files import ARCS, GML, arcs_of, noticed

TEXT = "source,target\nZoë,José\nJosé,Ann\n"
LINKS = {("Zoë", "José"): 1, ("José", "Ann"): 1}


def zipped(**members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def tarred(**members):
    buffer = io.BytesIO()
    with tarfile.open(fileobj=buffer, mode="w:bz2") as archive:
        for name, content in members.items():
            entry = tarfile.TarInfo(name)
            entry.size = len(content)
            archive.addfile(entry, io.BytesIO(content))
    return buffer.getvalue()


PACKERS = [
    gzip.compress,
    bz2.compress,
    lzma.compress,
    lambda data: zipped(**{"README": b"About", "../links.txt": data, "__MACOSX/._links.txt": b"x"}),
    lambda data: tarred(**{"x/README.x": b"About", "../out.x": data, "x/meta.x": b"y"}),
]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(read, encoding, line_end):
    network = read(TEXT.replace("\n", line_end).encode(encoding))
    assert arcs_of(network) == LINKS
    assert noticed(network, "Windows-1252") == (encoding == "cp1252")


def test_another_code_page_must_be_named(read, refusal):
    data = "a,b\nМария,Иван\n".encode("cp1251")
    assert refusal(data).startswith("line 2: the text is not valid utf-8. Name its encoding")
    assert "Мария" in read(data, encoding="cp1251").labels
    with pytest.raises(ltrc.InputError, match="no known encoding"):
        read(data, encoding="klingon")


def test_xml_declares_its_encoding(read):
    text = '<?xml version="1.0" encoding="KOI8-R"?><graphml><graph><node id="Иван"/></graph></graphml>'
    assert read(text.encode("koi8-r")).labels == ("Иван",)


@pytest.mark.parametrize("pack", PACKERS)
def test_packed_files_are_read_without_writing(write, tmp_path, pack, monkeypatch):
    (tmp_path / "inner").mkdir()
    monkeypatch.chdir(tmp_path / "inner")
    path = write(pack(TEXT.encode()), "inner/packed")
    assert arcs_of(ltrc.read_network(path)) == LINKS
    assert sorted(tmp_path.rglob("*")) == [path.parent, path]


@pytest.mark.parametrize("pack", PACKERS)
def test_cut_off_packed_files_are_refused(refusal, pack):
    data = pack(TEXT.encode())
    assert "again" in refusal(data[: len(data) * 2 // 3])


@pytest.mark.parametrize("pack", [lambda data: data, gzip.compress, lambda data: zipped(**{"a.gml": data})])
def test_standard_input(monkeypatch, pack):
    class Pipe(io.BytesIO):
        def seekable(self):
            return False

    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(Pipe(pack(GML.encode()))))
    assert arcs_of(ltrc.read_network("-")) == ARCS


def test_what_is_no_single_text_file(refusal):
    assert "several files" in refusal(zipped(**{"a.csv": TEXT, "b.csv": TEXT}))
    assert "spreadsheet" in refusal(zipped(**{"[Content_Types].xml": "", "a.xml": ""}))
    assert refusal(b"1 2\n\x00\x01\x02\x03\x00\x00\x00\x00\x00\xff").startswith("line 2: this is binary")
    assert "packed more than" in refusal(gzip.compress(gzip.compress(gzip.compress(gzip.compress(b"1 2\n")))))
    assert refusal("1 2\n" + "x" * (1 << 21)).startswith("line 2: the line is longer than the limit")


@pytest.mark.parametrize("pack", [gzip.compress, lambda data: zipped(**{"a.net": data})], ids=["gzip", "zip"])
def test_only_a_large_expansion_is_refused_and_that_before_parsing(read, refusal, pack):
    assert read(pack(b"1 2\n" + b"\n" * (5 << 20) + b"2 3\n")).arcs == 2
    assert refusal(pack(b"*Vertices x\n" + b"\n" * (33 << 20))).startswith(
        "it unpacks to more than the limit"
    )


def test_missing_files(tmp_path):
    for path, message in (
        (tmp_path, "folder"),
        ("polblog", "Did you mean 'polblogs'"),
        (7, "name of a file"),
    ):
        with pytest.raises(ltrc.InputError, match=message):
            ltrc.read_network(path)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the memory cap")
def test_limits_hold_under_a_memory_cap(write):
    banner = "%%MatrixMarket matrix coordinate pattern general\n"
    refused = [
        f"{10**12} 1\n1 2 0.5\n",
        f"*Vertices {4 * 10**8}\n*Arcs\n1 2\n",
        f"{banner}{4 * 10**8} {4 * 10**8} {10**12}\n1 2\n",
        gzip.compress(b"1 2\n" * (1 << 20)) * 2000,
        gzip.compress(b"x" * (1 << 22)) * 2000,
    ]
    accepted = [f"{10**15} 1\n1 2\n", '*Vertices 3000000\n1 "ann"\n*Arcs\n1 2\n']
    paths = [write(content, f"{index}.txt") for index, content in enumerate(refused + accepted)]
    program = """
import os, resource, sys
os.environ["OPENBLAS_NUM_THREADS"] = "1"
resource.setrlimit(resource.RLIMIT_AS, (600 << 20, 600 << 20))
import ltrc
for path in sys.argv[1:]:
    try:
        print(ltrc.read_network(path, threads=1).voters)
    except ltrc.InputError:
        print("refused")
print("networkx" in sys.modules)
"""
    result = subprocess.run(
        [sys.executable, "-P", "-c", program, *paths, "town"], capture_output=True, text=True
    )
    assert result.stdout.split() == ["refused"] * len(refused) + ["3", "3000000", "2000", "False"], (
        result.stderr
    )
