import time
from contextlib import suppress

import pytest

import ltrc
from ltrc.kernels.edges import RowParser, count_lines
from ltrc.kernels.team import Team
from support.fuzzing import fuzz_files, fuzz_kernel


def test_damaged_files_are_read_or_refused_in_one_line(tmp_path):
    assert 100 < fuzz_files(1, 1500, tmp_path) < 1400


def test_the_kernel_equals_plain_python_and_survives_damage():
    fuzz_kernel(1, 500)


def test_the_kernel_refuses_what_it_could_not_scan_safely():
    with pytest.raises(ValueError, match="line feed"):
        RowParser(Team(), " ", (0, 1, -1, -1), 2, 2).parse(b"1 2")
    with pytest.raises(ValueError, match="column of their own"):
        RowParser(Team(), " ", (0, 0, -1, -1), 1, 2)


def test_line_counts_do_not_overflow():
    assert [count_lines(b"\n" * size + b"x") for size in (0, 240, 1000)] == [0, 240, 1000]


@pytest.mark.parametrize(
    "text",
    [
        "a [" * 30_000 + ",b\n1,2\n",
        "x [y " * 20_000 + ",b\n1,2\n",
        "/* " * 10_000,
        "1:" + " " * 500_000 + "[\n",
    ],
    ids=lambda text: text[:4],
)
def test_long_cells_do_not_take_quadratic_time(write, people, text):
    started = time.process_time()
    with suppress(ltrc.InputError):
        ltrc.read_rankings(write(text), people)
    assert time.process_time() - started < 10
