"""Words and files that once misled."""

import os
import subprocess
import sys

import pytest

from support.commands import run


def test_files_are_written_although_nobody_reads_the_report(tmp_path):
    reading, writing = os.pipe()
    os.close(reading)
    line = "select karate --budget 1 --runs 5 --voters-csv v.csv --graph-out g.gexf"
    command = [sys.executable, "-uP", "-m", "ltrc", *line.split()]
    done = subprocess.run(command, stdout=writing, stderr=subprocess.PIPE, cwd=tmp_path, text=True)
    os.close(writing)
    assert len((tmp_path / "v.csv").read_text().splitlines()) == 35 and (tmp_path / "g.gexf").exists()
    assert all(line.startswith("note: ") for line in done.stderr.splitlines()) and done.stderr


def test_the_report_is_printed_although_a_file_fails(capsys, tmp_path):
    status, out, err = run(capsys, f"select karate --budget 1 --runs 5 --voters-csv {tmp_path}/no/v.csv")
    assert status == 2 and "Victory" in out and "cannot write" in err


@pytest.mark.parametrize(
    ("line", "hint"),
    [
        ("select town --budget 1 --seed 1", "The random state is --rng."),
        ("audit --seed 1 town", "The random state is --rng."),
        ("reproduce --out x --random-state=1", "The random state is --rng."),
        ("simulate town --seed 1", "is --rng, and --seeds names the voters"),
        ("select town --budjet 1", "Did you mean '--budget'? See 'ltrc select --help'"),
    ],
)
def test_an_unknown_flag_gets_a_hint(capsys, line, hint):
    status, _, err = run(capsys, line)
    assert status == 2 and hint in err


def test_a_campaign_that_fails_to_hurt_is_no_double_negative(capsys):
    line = "audit karate --mode destructive --alpha 0 --runs 20 --rules none"
    words = " ".join(run(capsys, line)[1].split())
    assert "from winning in 50% of runs?" in words and "the campaign succeeds in 0%" in words
    assert "does not win in" not in words


def test_favourites_are_not_called_generated(capsys):
    out = run(capsys, "simulate karate --seeds 0 --favourite club --runs 5")[1]
    assert "rankings led by the attribute club" in out and "generated" not in out
