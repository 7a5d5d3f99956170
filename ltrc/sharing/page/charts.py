"""Line charts for the template to draw as SVG. They need no matplotlib, and stay legible on a phone."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

from ltrc.reports.curves import Z_95, Curve
from ltrc.reports.seats import prize
from ltrc.spec.documents import Document
from ltrc.spec.values import counts_seats
from ltrc.text import counted

# The plotting area, within a picture of 340 by 220.
_LEFT, _RIGHT, _TOP, _BOTTOM = 52, 328, 10, 182
_MOST_POINTS, _MOST_DOTS = 300, 30
_SUCCESS = "Chance that the campaign succeeds"


class Series(NamedTuple):
    """Each point has x, y and the standard error of y."""

    name: str
    points: Sequence[tuple[float, float, float]]


class Line(NamedTuple):
    name: str
    path: str
    band: str
    dots: list[tuple[float, float]]


@dataclass(frozen=True)
class Chart:
    """Ticks and `rules`, which are upright, have a place and a text. `level` is the place of a lying rule."""

    title: str
    across: str
    lines: list[Line]
    x_ticks: list[tuple[float, str]]
    y_ticks: list[tuple[float, str]]
    rules: list[tuple[float, str]]
    level: float | None


@dataclass(frozen=True)
class Charts:
    kind: ClassVar[str] = "charts"
    charts: Sequence[Chart]


def curve_charts(curves: Sequence[Curve]) -> Charts:
    first, options = curves[0], curves[0].scenario
    target, seated = options.get("target", "the target"), counts_seats(options)
    rules = [(budget, f"{name}: {budget:,}") for name, budget in first.budgets]
    chances = [Series(one.name, [(p.seeds, p.chance, 0) for p in one.points]) for one in curves]
    values = [Series(one.name, [(p.seeds, p.value, p.error) for p in one.points]) for one in curves]
    chance = f"Chance that {target} wins{prize(options)}" if first.asked is None else _SUCCESS
    value = f"Seats of {target}" if seated else f"Margin of {target} over the best rival"
    return Charts(
        [
            chart(chance, "Seeds", chances, rules, first.asked, shares=True),
            chart(f"{value}, with the 95% interval", "Seeds", values, rules, None if seated else 0),
        ]
    )


def tipping_chart(audit: Document) -> Charts:
    tipping, alpha = audit["tipping"], audit["tipping_alpha"]
    points = [(point["alpha"], point["success_probability"], 0) for point in tipping["curve"]]
    rules = [] if alpha is None else [(alpha, f"least found: {alpha:g}")]
    title = f"{_SUCCESS} with {counted(tipping['budget'], 'seed')}"
    return Charts([chart(title, "Alpha", [Series("", points)], rules, audit["probability"], shares=True)])


def chart(
    title: str,
    across: str,
    series: Sequence[Series],
    rules: Sequence[tuple[float, str]] = (),
    level: float | None = None,
    shares: bool = False,
) -> Chart:
    points = [point for one in series for point in one.points]
    xs = [point[0] for point in points] + [place for place, _ in rules]
    ys = [y + sign * Z_95 * error for _, y, error in points for sign in (-1, 1)]
    ys += [] if level is None else [level]
    x_ticks = _ticks(min(xs), max(xs), whole=all(x == int(x) for x in xs))
    y_ticks = [0, 0.25, 0.5, 0.75, 1] if shares else _ticks(min(ys), max(ys))
    x_of, y_of = _scale(x_ticks, _LEFT, _RIGHT), _scale(y_ticks, _BOTTOM, _TOP)

    def line(one: Series) -> Line:
        kept = [*one.points[: -1 : math.ceil(len(one.points) / _MOST_POINTS)], one.points[-1]]
        middle, low, high = ([(x_of(x), y_of(y + s * Z_95 * e)) for x, y, e in kept] for s in (0, -1, 1))
        return Line(
            one.name, _path(middle), _path(low + high[::-1]), middle if len(kept) <= _MOST_DOTS else []
        )

    return Chart(
        title,
        across,
        list(map(line, series)),
        [(x_of(tick), _number(tick)) for tick in x_ticks],
        [(y_of(tick), f"{tick:.0%}" if shares else _number(tick)) for tick in y_ticks],
        [(x_of(place), text) for place, text in rules],
        None if level is None else y_of(level),
    )


def _ticks(least: float, most: float, whole: bool = False) -> list[float]:
    """A few round numbers that enclose the range."""
    if most - least <= 1e-9 * max(abs(least), 1e-9):
        most = least + max(1, abs(least) / 10)
    unit = 10 ** math.floor(math.log10((most - least) / 5))
    step = max(whole, next(unit * size for size in (1, 2, 5, 10) if (most - least) / (unit * size) <= 5.001))
    return [step * n for n in range(math.floor(least / step + 1e-9), math.ceil(most / step - 1e-9) + 1)]


def _scale(ticks: Sequence[float], start: int, end: int) -> Callable[[float], float]:
    return lambda value: round(start + (end - start) * (value - ticks[0]) / (ticks[-1] - ticks[0]), 1)


def _number(value: float) -> str:
    size, suffix = next(((s, x) for s, x in ((1e6, "M"), (1e3, "k")) if abs(value) >= 10 * s), (1, ""))
    return f"{value / size:z,.6g}{suffix}".replace("-", "−")


def _path(points: Sequence[tuple[float, float]]) -> str:
    return " ".join(f"{x:g},{y:g}" for x, y in points)
