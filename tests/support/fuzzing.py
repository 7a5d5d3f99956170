"""Seeded fuzzing of the readers. scripts/fuzz_asan.sh runs it as a program, on an instrumented kernel."""

import argparse
import gzip
import importlib.util
import math
import random
import re
import sys
import tempfile
from pathlib import Path

import numpy as np

from support import files

PIECES = [
    *(bytes([byte]) for byte in b'\n\n\r\t ,;|""\'#%[]{}<>&*=:-+.e019\x00\x1a\xa0\xc2\xff'),
    *b"007 -0 1e999 1e-400 nan 1,234 0,5 134217728 1000000000000 -9223372036854775808".split(),
    *b"Undirected source target weight node edge graph *Arcs *Matrix &#0; <graph> \xc2\xa0".split(),
    *b"NA Total overvote true count ``` |-| null \\ud800".split(),
    *("٣".encode(), "²".encode(), b"\xef\xbb\xbf", b"{'weight': ", b"9" * 450, b"9" * 5000),
]
OPTIONS = [{}] * 8 + [
    {"weights": "random", "directed": False},
    {"weights": "file", "reverse": True},
    {"columns": "2,1,3"},
    {"columns": "target,source"},
    {"weight_attribute": "2"},
    {"weight_attribute": "weight"},
    {"label_attribute": "party"},
    {"encoding": "cp1250"},
    *({"format": format} for format in ("edges", "gml", "graphml", "gexf", "pajek", "mtx")),
    *({"format": format} for format in ("matrix", "adjacency", "json")),
    {"format": "adjacency", "columns": "1-3"},
]
RANKING_OPTIONS = [{}] * 12 + [
    *({"ranking_layout": layout} for layout in ("places", "ranking", "survey", "long")),
    *({"ranking_columns": columns} for columns in ("2", "3,2", "2-4")),
    {"ranking_columns": "2,3", "ranking_layout": "long"},
]


def mutated(rng, data):
    data = bytearray(data)
    for _ in range(rng.choice([1, 1, 2, 3, 8])):
        start = rng.randrange(len(data) + 1)
        end = min(len(data), start + rng.choice([0, 1, 1, 3, 20]))
        choice = rng.random()
        if choice < 0.55:
            data[start:end] = rng.choice(PIECES)
        elif choice < 0.7:
            del data[start:end]
        elif choice < 0.8:
            del data[start:]
        else:
            lines = data.splitlines(keepends=True) or [b""]
            lines.insert(rng.randrange(len(lines)), rng.choice(lines))
            del lines[rng.randrange(len(lines)) :][: rng.randrange(2)]
            data = bytearray(b"".join(lines))
    return bytes(data)


def fuzz_files(seed, rounds, folder):
    """A damaged file is read, or refused in one line that names it. Returns how many were read."""
    import ltrc
    from ltrc.io.seeds import read_seeds

    network = ltrc.Network.from_edges([("ann", "bo"), ("cy", "dee")])
    readers = [
        (files.NETWORKS, lambda: ltrc.read_network(path, threads=1, **rng.choice(OPTIONS))),
        (
            files.RANKINGS,
            lambda: ltrc.read_rankings(
                path, network, non_voters=True, threads=1, **rng.choice(RANKING_OPTIONS)
            ),
        ),
        (files.NODES, lambda: ltrc.read_network(links, nodes=path, threads=1)),
        (files.SEEDS, lambda: read_seeds(path, network.labels)),
    ]
    rng, path, accepted = random.Random(seed), Path(folder, "fuzzed"), 0
    (links := Path(folder, "links")).write_text("ann bo\ncy dee\n")
    for _ in range(rounds):
        texts, read = rng.choices(readers, (6, 5, 1, 1))[0]
        data = rng.choice(texts).encode("utf-16" if rng.random() < 0.03 else "utf-8")
        data = mutated(rng, gzip.compress(data, mtime=0) if rng.random() < 0.03 else data)
        path.write_bytes(data)
        try:
            read()
            accepted += 1
        except ltrc.InputError as error:
            assert str(error).startswith(str(path)) and "\n" not in str(error), (str(error), data[:2000])
        except Exception as error:
            error.add_note(f"while reading {data[:2000]!r}")
            raise
    return accepted


def random_label(rng):
    number = rng.choice([rng.randrange(5), rng.randrange(300), 2**27 + rng.randrange(2), 2**63 - 1, 2**63])
    number -= rng.random() < 0.01 and number > 0  # The largest number that is its own code is costly.
    return rng.choice(["{}", "{}", "{}", "-{}", "0{}", "v{}", "é {}", "a,{};"]).format(number)


def random_weight(rng):
    number = rng.random() * 10.0 ** rng.choice([0, 0, 3, -30, 300, -320])
    return rng.choice(["{!r}", "{:.3f}", "{:.18e}", "{:.0f}", "+{:.25f}", "{:.2E}"]).format(number)


def parse_exactly(parser, data):
    """A copy without the final zero byte of `bytes` lets the sanitizer see a read just past the end."""
    return parser.parse(np.frombuffer(data, np.uint8).copy())


def fuzz_kernel(seed, rounds):
    """Well-formed rows give what plain Python gives, and damaged ones the same at any slicing."""
    from ltrc.kernels.edges import RowParser
    from ltrc.kernels.team import Team

    rng = random.Random(seed)
    for _ in range(rounds):
        separator, weighted = rng.choice(" ,;\t"), rng.random() < 0.5
        rows = [
            [random_label(rng), random_label(rng), *[random_weight(rng)] * weighted]
            for _ in range(rng.choice([1, 3, 30]))
        ]
        padded = rng.choice(["{}", "{}", " {} "])
        lines = [
            separator.join(
                padded.format(f'"{c}"' if separator in c or rng.random() < 0.1 else c) for c in row
            )
            + rng.choice(["\n", "\n", "\n\n", "\n# note\n"])
            for row in rows
        ]
        columns = 0, 1, 2 if weighted else -1, -1
        parser = RowParser(Team(1), separator, columns, 2, 3, slice_bytes=rng.choice([4, 16, 1024]))
        cut = rng.randrange(len(lines))
        for block in (lines[:cut], lines[cut:]):
            assert parse_exactly(parser, "".join(block).encode()) is None, block
        sources, targets, weights, _, numbers, texts = parser.finish()
        labels = [*map(str, numbers.tolist()), *texts.decode().split("\n")[:-1]]
        assert labels == expected_order([label for row in rows for label in row[:2]]), lines
        assert [[labels[u], labels[v]] for u, v in zip(sources, targets, strict=True)] == [
            r[:2] for r in rows
        ]
        assert not weighted or weights.tolist() == [float(row[2]) for row in rows], lines

        data = rng.choice(["".join(lines), rng.choice(files.NETWORKS), "1 2\n" * 9]).encode()
        data = mutated(rng, data) + b"\n"
        if rng.random() < 0.5:
            columns = (*rng.sample(range(4), 4)[: rng.randrange(2, 5)], -1, -1)[:4]
        options = (
            rng.choice(",."),
            rng.choice([b"", b"", b"'weight':"]),
            rng.random() < 0.5,
            rng.choice([-1, 9]),
        )
        results, values = [], rng.choice(["weights", "presence", "flags", "changes"])
        for threads, size in ((1, 1024), (rng.choice([1] * 9 + [2]), rng.choice([4, 8, 64]))):
            parser = RowParser(
                Team(threads), separator, columns, 0, 9, *options, slice_bytes=size, values=values
            )
            fault = parse_exactly(parser, data)
            *arrays, texts = parser.finish()
            count = len(arrays[4]) + texts.count(b"\n")
            assert all(0 <= voter < count for ends in arrays[:2] for voter in ends), data
            assert arrays[2] is None or not any(w < 0 or math.isinf(w) for w in arrays[2]), data
            results.append((fault, texts, [None if array is None else array.tobytes() for array in arrays]))
        assert results[0] == results[1], data


def expected_order(labels):
    numbers = {int(x) for x in labels if re.fullmatch("0|-?[1-9][0-9]*", x) and abs(int(x)) < 2**63}
    return list(dict.fromkeys([*map(str, sorted(numbers)), *labels]))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("kernel", help="the build of ltrc.kernels.edges to load")
    parser.add_argument("rounds", type=int)
    parser.add_argument("seed", type=int)
    args = parser.parse_args()
    spec = importlib.util.spec_from_file_location("ltrc.kernels.edges", args.kernel)
    sys.modules[spec.name] = kernel = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(kernel)
    fuzz_kernel(args.seed, args.rounds)
    with tempfile.TemporaryDirectory() as folder:
        accepted = fuzz_files(args.seed, args.rounds, folder)
    assert sys.modules["ltrc.io.networks.tables.edge_rows"].RowParser is kernel.RowParser
    print(f"No fault in {args.rounds:,} kernel rounds and as many files ({accepted:,} of them read).")


if __name__ == "__main__":
    main()
