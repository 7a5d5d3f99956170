"""Sweeps of audits and defences."""

import statistics
from pathlib import Path

import pytest

from ltrc.experiments.summaries import _summary
from ltrc.io.seeds import join_labels
from ltrc.spec.sweep_reader import read_sweep
from support.app import in_event_loop, using
from support.commands import document_of, run
from support.sweeps import refusal, sweep, swept, tables_in, write_plan

COMMON = {"network": "karate", "profiles": 3, "runs": 100, "epsilon": 0.1, "rng": 4}
AUDIT = COMMON | {"command": "audit", "rule": ["plurality", "borda"], "alpha": [0.05, 1], "max_budget": 4}
DEFEND = COMMON | {"command": "defend", "budget": 2, "monitors": [0, 3], "profiles": 2}
SAMPLES = Path(__file__).parent / "format-2"
pytestmark = pytest.mark.usefixtures("short_searches")


def alone(capsys, row, *options):
    flags = "".join(f" --{key.replace('_', '-')} {row[key]}" for key in ("rng", "runs", "epsilon", *options))
    return document_of(capsys, f"{row['command']} karate{flags}")


def test_a_row_is_the_audit_with_its_options(tmp_path, capsys):
    keys = AUDIT | {"tipping_alpha": 2, "rule": "plurality", "profiles": 2}
    result = read_sweep(swept(tmp_path, **keys))
    assert "Least alpha" in capsys.readouterr().out
    for row in result.profiles.rows:
        audit = alone(capsys, row, "alpha", "max_budget", "tipping_alpha")
        assert (row["flip_budget"], row["least_alpha"]) == (audit["budget"], audit["tipping_alpha"])
        assert (row["safe_budget"], row["seeds"]) == (audit["safe_budget"], join_labels(audit["seeds"]))
        assert row["margin"] == pytest.approx(audit["outcome"]["margin"])
    assert {row["flip_budget"] is None for row in result.profiles.rows} == {True, False}
    for cell in result.results.rows:
        budgets = [row["flip_budget"] for row in result.profiles.rows if row["cell"] == cell["cell"]]
        assert cell["flip_budget_share"] == 1 - budgets.count(None) / 2
        assert cell["flip_budget_mean"] == (None if None in budgets else statistics.mean(budgets))


def test_a_row_is_the_defence_with_its_options(tmp_path, capsys):
    result = read_sweep(swept(tmp_path, **DEFEND))
    assert "Flip (mon.)" in capsys.readouterr().out
    for row in result.profiles.rows:
        defense = alone(capsys, row, "budget", "monitors")
        assert row["monitored"] == join_labels(defense["monitors"])
        for name in ("undefended", "defended"):
            assert row[f"success_{name}"] == defense[name]["success_probability"]
            assert row[f"mov_{name}"] == pytest.approx(defense[name]["outcome"]["mov"])
        assert row["mov_against_random"] == pytest.approx(defense["baselines"]["random"]["outcome"]["mov"])


@pytest.mark.parametrize("keys", [AUDIT | {"rule": "plurality", "alpha": 1}, DEFEND | {"monitors": 1}])
def test_seats_are_counted_too(tmp_path, capsys, keys):
    (row,) = read_sweep(
        swept(tmp_path, **keys | {"system": "dhondt", "seats": 3, "profiles": 1})
    ).profiles.rows
    capsys.readouterr()
    whole = alone(capsys, row, "system", "seats", *({"max_budget", "budget", "monitors"} & set(keys)))
    assert row["target_seats"] == pytest.approx(
        whole.get("defended", whole)["outcome"]["seats"][row["target"]]
    )


@pytest.mark.parametrize(
    ("kind", "figures", "expected"),
    [
        ("median", [None, 2, 9], 9),
        ("median", [None, 2], None),
        ("low median", [None, 2, 9], 2),
        ("mean", [None, 2, 9], None),
        ("share", [None, 0, 9, 1], 0.75),
    ],
)
def test_a_profile_without_a_figure_is_never_just_left_out(kind, figures, expected):
    assert _summary(figures, kind) == expected


@pytest.mark.parametrize("keys", [AUDIT, DEFEND], ids=["audit", "defend"])
def test_a_cut_journal_resumes_to_the_same_tables(tmp_path, capsys, keys):
    out = swept(tmp_path, **keys)
    expected, journal = tables_in(out), (out / "journal.jsonl").read_bytes()
    (out / "journal.jsonl").write_bytes(journal[: len(journal) // 2])
    assert sweep(tmp_path / "plan.toml", out, "--threads", "1") == 0
    assert "Resuming" in capsys.readouterr().err
    assert tables_in(out) == expected
    other = write_plan(tmp_path, **COMMON | {"budget": 1})
    assert "a different plan" in refusal(capsys, sweep(other, out))


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        (AUDIT | {"budget": 3}, 'audit takes no budget. Leave it out, or set command = "select" or "defend"'),
        (
            COMMON | {"budget": 3, "monitors": 1},
            'select takes no monitors. Leave it out, or set command = "d',
        ),
        (AUDIT | {"rules": "borda"}, "List them under rule"),
        (AUDIT | {"command": ["audit", "defend"]}, "one command"),
        (AUDIT | {"command": "audits"}, "line 6: command"),
        (AUDIT | {"probability": [0.5, 0]}, "probability must be above 0"),
        (AUDIT | {"monitored": ["nobody"]}, "'nobody'"),
        (COMMON | {"command": "defend", "budget": 1}, "the plan has no monitors"),
    ],
)
def test_a_bad_plan_is_refused_before_any_work(tmp_path, capsys, keys, expected):
    assert expected in refusal(capsys, sweep(write_plan(tmp_path, **keys), tmp_path / "out"))
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("name", "labels"),
    [("audit", ["Flipping budget", "Share with a budget", "Tipping alpha"]), ("defend", ["Monitors"])],
)
def test_the_samples_of_format_2_open_and_are_drawn(tmp_path, capsys, name, labels):
    pytest.importorskip("matplotlib")
    assert read_sweep(SAMPLES / name)._swept.command.name == name
    assert run(capsys, f"plot {SAMPLES / name} --out {tmp_path / 'figure.svg'}")[0] == 0
    assert [label for label in labels if label not in (tmp_path / "figure.svg").read_text()] == []


@pytest.mark.parametrize(("name", "title"), [("audit", "Budget by alpha"), ("defend", "(mon.) by monitors")])
@in_event_loop
async def test_the_app_browses_them(name, title):
    async with using(str(SAMPLES / name)) as user:
        assert title in user.words
        await user.press("o", "down", "f", "o", "f", "down", "f", "a")
        assert f"{name} · command {name}" in user.words
