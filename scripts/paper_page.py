"""Remakes the tables and figures of docs/paper.md, and the figures of docs/sweeps.md.

    python scripts/paper_page.py

Needs the plot extra and the four named networks. Takes a few minutes, best on a quiet machine.
"""

import json
import re
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import IO

import numpy as np
from numpy.typing import NDArray

import ltrc
from ltrc.cores import thread_count
from ltrc.experiments.paper import comparison, lift_table, paper_plan
from ltrc.io.seeds import split_labels
from ltrc.reports.markup import MarkupTable, markdown
from ltrc.reports.sweep_tables import grouped
from ltrc.spec.sweep_reader import Row, Sweep, read_sweep

DOCS = Path(__file__).parents[1] / "docs"
RUNS = 100


def command(*words: object, output: IO[str] | int = subprocess.DEVNULL) -> tuple[float, float]:
    """Run ltrc. Returns its wall and CPU seconds."""
    started, before = time.perf_counter(), resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run([sys.executable, "-m", "ltrc", *map(str, words)], check=True, stdout=output)
    wall, after = time.perf_counter() - started, resource.getrusage(resource.RUSAGE_CHILDREN)
    return wall, after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def study(out: Path, **changes: object) -> tuple[Sweep, tuple[float, float]]:
    """The paper's study, with some keys of its plan changed."""
    if changes:
        keys = {**paper_plan("ldr", 0).table, **changes}
        plan = out.with_suffix(".toml")
        plan.write_text("".join(f"{key} = {json.dumps(value)}\n" for key, value in keys.items()))
        seconds = command("sweep", plan, "--out", out)
    else:
        seconds = command("reproduce", "--out", out)
    return read_sweep(out), seconds


def kept_sources(network: ltrc.Network, random: np.random.Generator) -> NDArray[np.int64]:
    """By run and voter: the source of the one in-arc that the voter keeps, or itself."""
    totals = np.concatenate([[0], network.weights.cumsum()])
    draws = totals[network.starts[:-1]] + random.random((RUNS, network.voters))
    arcs = np.searchsorted(totals, draws, "right") - 1
    kept = network.sources[arcs.clip(max=network.arcs - 1)]
    return np.where(arcs < network.starts[1:], kept, np.arange(network.voters))


def reached_by(seeds: NDArray[np.int32], sources: NDArray[np.int64]) -> NDArray[np.bool_]:
    reached = np.zeros(sources.shape, bool)
    reached[:, seeds] = True
    for _ in range(sources.shape[1].bit_length()):  # Each round doubles the steps that are followed.
        reached |= np.take_along_axis(reached, sources, 1)
        sources = np.take_along_axis(sources, sources, 1)
    return reached


def borda_margin(positions: NDArray[np.int64], moves: NDArray[np.int64]) -> float:
    """`positions` by voter and candidate, the target first; `moves` of the target by run and voter."""
    scores, own = -positions.sum(axis=0), positions[:, 0]
    rivals = [
        scores[rival] - ((positions[:, rival] < own) & (positions[:, rival] >= own - moves)).sum(axis=1)
        for rival in range(1, len(scores))
    ]
    return float(np.mean(scores[0] + moves.sum(axis=1) - np.max(rivals, axis=0)))


def redone_borda(sweep: Sweep) -> dict[bool, list[Row]]:
    """The cells with Borda's margins simulated again in NumPy: as defined, and landing one place short."""
    random = np.random.default_rng(0)
    margins: dict[tuple[bool, str], list[float]] = {}
    borda = [row for row in sweep.profiles.rows if row["rule"] == "borda" and row["alpha"] != "0.5"]
    for (name, rng), rows in grouped(borda, ["network", "rng"]).items():
        network = ltrc.read_network(name, weights="random", rng=int(rng))
        sources = kept_sources(network, random)
        dice = 1 - random.random(sources.shape)
        for (candidates, seeds), alike in grouped(rows, ["candidates", "seeds"]).items():
            positions = ltrc.random_profile(network, int(candidates), rng=int(rng)).rankings.argsort(axis=1)
            reached = reached_by(network.labels.positions(split_labels(seeds)), sources)
            for row in alike:
                moves = np.minimum(positions[:, 0], float(row["alpha"]) / dice).astype(np.int64) * reached
                for short in (False, True):
                    missed = short & (moves > 0) & (moves < positions[:, 0])
                    margins.setdefault((short, row["cell"]), []).append(
                        borda_margin(positions, moves - missed)
                    )
    return {
        short: [
            row | {"margin_mean": np.mean(margins.get((short, row["cell"]), row["margin_mean"]))}
            for row in sweep.results.rows
        ]
        for short in (False, True)
    }


def table(stubs: list[str], headings: list[str], rows: list[list[str]]) -> str:
    return markdown([MarkupTable("", stubs, [headings], [rows])]).strip()


def lifts_by_case(stub: str, cases: list[tuple[str, list[Row] | tuple[Row, ...], str]]) -> str:
    """Each case is a name, the cells, and the rule whose lifts it shows."""
    sheets = [(name, lift_table(rows), rule) for name, rows, rule in cases]
    lines = [[name, *row[1:]] for name, sheet, rule in sheets for row in sheet.blocks[0] if row[0] == rule]
    return table([stub], list(sheets[0][1].headings[0]), lines)


def epsilon_table(ours: Sweep, fine: Sweep) -> str:
    """Both sweeps have the same rankings and runs, so only their seeds differ."""
    profiles, lines = grouped(ours.profiles.rows, ["cell"]), []
    for (network,), cells in grouped(ours.results.rows, ["network"]).items():
        pairs = [(cell, fine.results.rows[int(cell["cell"]) - 1]) for cell in cells]
        errors = [
            np.linalg.norm([row["margin_se"] for row in profiles[cell["cell"],]]) / int(cell["profiles"])
            for cell in cells
        ]
        gaps = np.abs([one["margin_mean"] - other["margin_mean"] for one, other in pairs]) / errors
        change = np.mean([one["mov_mean"] / other["mov_mean"] - 1 for one, other in pairs])
        lines.append([network, f"{change:+.2%}", f"{np.median(gaps):.1f}", f"{gaps.max():.1f}"])
    return table(["network"], ["mean change of mov", "median gap", "largest gap"], lines)


def example_figures(folder: Path) -> None:
    command("sweep", DOCS.parent / "examples/rules.toml", "--out", folder / "rules")
    command("plot", folder / "rules", "--out", DOCS / "images/sweep-rules.png")
    with (folder / "seeds.json").open("w") as file:
        command("select", "town", "--budget", 20, "--alpha", 0.3, "--json", output=file)
    command("plot", folder / "seeds.json", "--out", DOCS / "images/margin-curve.png")


def main() -> None:
    variants: dict[str, dict[str, object]] = {
        "ltrc reproduce": {},
        "with share = false": {"share": False},
        "with epsilon = 0.01": {"epsilon": 0.01},
        'with process = "ltr"': {"process": "ltr"},
    }
    with tempfile.TemporaryDirectory() as folder:
        done = [study(Path(folder, str(number)), **keys) for number, keys in enumerate(variants.values())]
        ours, _, fine, ltr = (sweep for sweep, _ in done)
        command("plot", ours.folder, "--out", DOCS / "images/paper-study.png")
        example_figures(Path(folder))
        redone, ten = redone_borda(ours), comparison(ours.results.rows)[2]
        processes = {"ldr": ours.results.rows, "ltr": ltr.results.rows}
        times = [
            [
                name,
                f"{jobs:,}",
                f"{wall:.1f}",
                f"{cpu:.1f}",
                f"{cpu / done[0][1][1]:.1f}",
                f"{cpu / jobs:.3f}",
            ]
            for name, (sweep, (wall, cpu)) in zip(variants, done, strict=True)
            for jobs in [sweep.manifest["jobs"]]
        ]
        tables = {
            "lifts": lifts_by_case(
                "rule and process",
                [
                    (f"{rule}, {name}", rows, rule)
                    for name, rows in processes.items()
                    for rule in ("plurality", "borda")
                ],
            ),
            "margins": _largest_budget(ten),
            "borda": lifts_by_case(
                "dice", [("as defined", redone[False], "borda"), ("one place short", redone[True], "borda")]
            ),
            "epsilon": epsilon_table(ours, fine),
            "times": table(
                [f"on {thread_count()} cores"],
                ["choices of seeds", "wall s", "CPU s", "relative CPU", "CPU s per choice"],
                times,
            ),
        }
    page = (DOCS / "paper.md").read_text("utf-8")
    for name, text in tables.items():
        page = re.sub(rf"(<!-- {name} -->\n\n)(\|.*\n)*", lambda match: f"{match[1]}{text}\n", page)  # noqa: B023
    (DOCS / "paper.md").write_text(page, "utf-8")


def _largest_budget(sheet: MarkupTable) -> str:
    """The means at the largest budget, with the paper's beside ours."""
    rows = [row for block in sheet.blocks for row in block]
    lines = [
        [*ours[:3], ours[8], theirs[8], ours[14], theirs[14]]
        for ours, theirs in zip(rows[::2], rows[1::2], strict=True)
    ]
    return table(["network", "rule", "alpha"], ["PoV", "paper's PoV", "margin", "paper's margin"], lines)


if __name__ == "__main__":
    main()
