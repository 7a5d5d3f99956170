import random
import subprocess

import numpy as np
import pytest

from ltrc.reports.phrases import flip_point
from ltrc.tui.histogram import Histogram
from ltrc.tui.launch import detect_display
from ltrc.tui.setup_values import Setup
from ltrc.tui.widgets.bars import histogram_bars, score_bars
from ltrc.tui.widgets.chart import Curve, Figure, Mark, chart_lines


def test_a_shell_reads_the_command_back():
    voters = '-5,it\'s $HOME,"a,b",漢字,a\x1b[2Jb'
    setup = Setup({"network": "my net.txt", "pinned": voters, "rule": "borda", "process": "ldr"})
    line = setup.command_line("select", width=40)
    assert "\x1b" not in line and "\\\n" in line
    printed = subprocess.run(["bash", "-c", f"printf '%s\\n' {line}"], capture_output=True, check=True).stdout
    assert printed.decode().splitlines() == [
        *("ltrc", "select", "my net.txt", "--rule", "borda", "--process", "ldr", "--budget", "10"),
        f"--pin={voters}",
    ]


@pytest.mark.parametrize("step", [1, 2, 1 / 60])
def test_histograms_keep_every_run_on_its_side_of_zero(step):
    rng = np.random.default_rng(0)
    for _ in range(60):
        spread = rng.choice([0, 3, 5000])
        margins = step * np.round(
            rng.normal(rng.integers(-2, 3) * max(spread, 1), spread, rng.integers(1, 300))
        )
        for most in (2, 37, 240):
            bins = Histogram.of(margins).fitted(most)
            assert len(bins.counts) <= most
            edges = bins.width * np.arange(bins.first - 1, bins.first + len(bins.counts)) + step / 1000
            assert np.histogram(margins, edges)[0].tolist() == list(bins.counts)
            assert sum(bins.counts) == len(margins)
            assert sum(bins.counts[max(0, 1 - bins.first) :]) == (margins > 0).sum()


def test_a_chart_puts_points_errors_and_the_level_where_they_belong():
    curve = Curve("up", [0, 1, 2], [-10, 0, 10], [0, 2, 0])
    lines = [line.plain for line in chart_lines(Figure("", [curve], [Mark("", 2, 10, "◆")], level=0), 25, 14)]
    assert lines[0].startswith(" 10┤") and lines[0].endswith("◆")
    assert lines[5].startswith("  0┤╌")
    assert lines[10].startswith("-10┤") and lines[10][4] != " "
    assert [row for row, line in enumerate(lines[:11]) if line[14] != " "] == [3, 4, 5, 6, 7]
    assert lines[12].split() == ["0", "1", "2"]
    assert lines[13].strip() == "● up"


def test_drawings_fit_any_size_and_scale():
    rng = random.Random(0)
    for _ in range(150):
        width, height = rng.randint(38, 120), rng.randint(5, 30)
        scale, count = rng.choice([0, 1e-3, 1, 1e5]), rng.choice([1, 2, 11, 700])
        values = [round(scale * rng.uniform(-1, 1), 5) for _ in range(count)]
        scores = {f"候補 {place}": value for place, value in enumerate(values)}
        curves = [Curve("a", range(count), values, [scale / 9] * count), Curve("b", [0], [scale], marker="x")]
        bars = score_bars(scores, dict.fromkeys(scores, scale), f"候補 {count - 1}", width, height)
        assert sum("▶" in line.plain for line in bars) == 1
        for lines in (
            bars,
            chart_lines(Figure("", curves, level=0), width, height),
            histogram_bars(Histogram.of(np.array(values)), width, height),
        ):
            assert len(lines) <= height
            assert max(line.cell_len for line in lines) <= width


def test_the_flip_is_where_the_margin_passes_zero_in_the_campaigns_direction():
    assert flip_point([-3, 0, 2], "constructive") == 2
    assert flip_point([3, 1, -1], "destructive") == 2
    assert flip_point([3, 4], "constructive") == 0
    assert flip_point([3, 1], "destructive") is None


@pytest.mark.parametrize(
    ("environment", "plain", "few_colours"),
    [
        ({"LANG": "en_GB.UTF-8", "TERM": "xterm-256color"}, False, False),
        ({"LANG": "de_DE.utf8@euro", "TERM": "screen"}, False, True),
        ({"LANG": "en_GB.UTF-8", "LC_ALL": "C", "TERM": "xterm-256color", "NO_COLOR": "1"}, True, True),
        ({"LANG": "de_DE.ISO-8859-1", "TERM": "xterm", "COLORTERM": "truecolor"}, True, False),
        ({"TERM": "vt100"}, True, True),
    ],
)
def test_the_terminal_is_recognised(monkeypatch, environment, plain, few_colours):
    for name in ("LANG", "LC_ALL", "LC_CTYPE", "COLORTERM"):
        monkeypatch.delenv(name, raising=False)
    for name, value in environment.items():
        monkeypatch.setenv(name, value)
    display = detect_display(ascii_only=False)
    assert (display.plain, display.few_colours) == (plain, few_colours)


def test_a_lone_point_gets_no_negative_seeds():
    lines = chart_lines(Figure("", [Curve("", [0], [0])]), 40, 10)
    assert "-1" not in "".join(line.plain for line in lines)


def test_a_margin_that_decides_nothing_is_not_coloured_as_won_and_lost():
    histogram = Histogram.of(np.array([-2.0, 1, 3]))
    for decides in (True, False):
        colours = {span.style for line in histogram_bars(histogram, 30, 5, decides) for span in line.spans}
        assert ({"red", "green"} <= colours) == decides
