"""Lines and histograms."""

import math
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from statistics import fmean

from mprlib.book.pictures.svg import Picture, Point, panels

WIDTH = 560
Curve = Mapping[float, float]
# Lines that keep their look from page to page, and the looks that others take in turn.
LINES = {"Greedy": ("greedy", "10 5"), "Optimum": ("ink", "2 4"), "Flooding": ("muted", "10 5")}
LINES |= dict.fromkeys(["SSGA", "Relaying", "Best so far"], ("relay", ""))
LINES |= {"Population mean": ("relay", "6 4"), "Branch and bound": ("ink", "")}
LINES |= dict.fromkeys(["HiGHS", "HiGHS (recorded)"], ("green", "6 4"))
OTHERS = [("indigo", ""), ("rose", "10 5"), ("green", "4 4")]


def _ticks(low: float, high: float, most: int, whole: bool) -> list[float]:
    """Round numbers that span the range."""
    least = max((high - low) / most, 1 if whole or high == low else 0)
    unit = 10.0 ** math.floor(math.log10(least))
    step = next(unit * k for k in (1, 2, 5, 10) if unit * k >= least * 0.999)
    first = math.floor(low / step + 1e-9)
    return [step * k for k in range(first, max(first + 1, math.ceil(high / step - 1e-9)) + 1)]


class Chart(Picture):
    """Labelled axes that hold ``xs`` and ``ys``. ``labels`` are the two axes' and the title."""

    def __init__(
        self,
        xs: Collection[float],
        ys: Collection[float],
        labels: tuple[str, str, str],
        size: Point = (WIDTH, 300),
        log: bool = False,
    ) -> None:
        (xlabel, ylabel, title), (width, height) = labels, size
        super().__init__(width, height, title)
        self.scale = (lambda y: math.log10(max(y, 1e-3))) if log else float
        heights = list(map(self.scale, ys))
        whole = log or all(y == int(y) for y in heights)
        rows = _ticks(min(heights), max(heights), max(3, int(height / 55)), whole)
        self.xs, self.ys = (min(xs), max(max(xs), min(xs) + 1e-9)), (rows[0], rows[-1])
        self.left, self.right = 96 if log else 70, width - 22
        self.top, self.bottom = 34 if title else 14, height - (54 if xlabel else 28)
        for row in rows:
            y = self.at(0, 10**row if log else row)[1]
            self.line([(self.left - 6, y), (self.right + 6, y)], "other")
            self.text((self.left - 12, y), f"{10**row if log else row:,g}", 15, anchor="end")
        whole = sum(x == int(x) for x in xs) > len(xs) / 2
        for x in _ticks(*self.xs, int(width / 62), whole):
            if self.xs[0] <= x <= self.xs[1] + 1e-9:
                self.text((self.at(x, 1)[0], self.bottom + 16), f"{x:,g}", 15)
        self.text(((self.left + self.right) / 2, height - 12), xlabel)
        self.text((12, (self.top + self.bottom) / 2), ylabel, upright=True)

    def at(self, x: float, y: float) -> Point:
        """Where a pair of values falls."""
        across = (x - self.xs[0]) / (self.xs[1] - self.xs[0])
        up = (self.scale(y) - self.ys[0]) / (self.ys[1] - self.ys[0])
        return self.left + across * (self.right - self.left), self.bottom - up * (
            self.bottom - self.top
        )

    def curve(self, name: str, values: Curve, look: tuple[str, str]) -> None:
        """A line, with dots if it has few points, and an entry in the key if it has a name."""
        points = [self.at(x, y) for x, y in values.items()]
        self.line(points[:: 1 + len(points) // 1000] + points[-1:], look[0], 2.5, look[1])
        for point in points if len(points) < 25 and name not in ("Greedy", "Optimum") else ():
            self.box(point, (8, 8), look[0], 8)
        self.key |= {name: f"line {' '.join(look)}".strip()} if name else {}


def curves(
    lines: Mapping[str, Curve],
    xlabel: str,
    ylabel: str,
    log: bool = False,
    size: Point = (WIDTH, 300),
) -> Picture:
    """A line for each name, through its pairs of values."""
    xs, ys = zip(*(pair for values in lines.values() for pair in values.items()), strict=True)
    chart = Chart(xs, ys, (xlabel, ylabel, ""), size, log)
    for place, (name, values) in enumerate(lines.items()):
        chart.curve(name, values, LINES.get(name) or OTHERS[place % len(OTHERS)])
    return chart


def cost_shares(samples: Mapping[str, Sequence[float]], optimum: float) -> Picture:
    """How often each cost came up, in a panel per sample."""
    shares = {
        title: {cost: 100 * count / len(costs) for cost, count in Counter(costs).items()}
        for title, costs in samples.items()
    }
    costs = [optimum, *(cost for each in shares.values() for cost in each)]
    xs, ys = (
        [min(costs) - 1, max(costs) + 1],
        [0, *(max(each.values()) for each in shares.values())],
    )
    drawn: list[Chart] = []
    for title, each in shares.items():
        last = len(drawn) == len(shares) - 1
        chart = Chart(xs, ys, ("Cost" * last, "Share (%)", title), (WIDTH, 190 + 26 * last))
        for cost, share in each.items():
            (x, y), wide = (
                chart.at(cost, share),
                0.85 * (chart.right - chart.left) / (xs[1] - xs[0]),
            )
            chart.box((x, (y + chart.bottom) / 2), (wide, chart.bottom - y), "relay")
        x = chart.at(optimum, 0)[0]
        chart.line([(x, chart.top), (x, chart.bottom)], "ink", 2, "6 4")
        drawn.append(chart)
    return panels(drawn, 1)


def convergence(
    runs: Sequence[Mapping[str, Sequence[float]]], greedy: float, optimum: float
) -> Picture:
    """Cost and variety by generation, from ``teaching.follow``: the mean, and the middle 80%."""
    spread = {
        name: [*map(sorted, zip(*(run[name] for run in runs), strict=True))] for name in runs[0]
    }
    xs, cut = range(len(spread["best"])), len(runs) // 10
    costs = [greedy, optimum, *(each[-1 - cut] for each in spread["mean"])]
    upper = Chart(xs, costs, ("", "Cost", ""), (WIDTH, 270))
    lower = Chart(xs, [0, 0.5, 1], ("Generation", "Distance", ""), (WIDTH, 180))
    lines = [
        (upper, "mean", "Population mean"),
        (upper, "best", "Best so far"),
        (lower, "distance", ""),
    ]
    for chart, column, name in lines:
        low, high = ([chart.at(x, spread[column][x][i]) for x in xs] for i in (cut, -1 - cut))
        chart.line(low + high[::-1], "", fill="relay")
        chart.curve(name, dict(enumerate(map(fmean, spread[column]))), LINES[name or "SSGA"])
    for name, level in {"Greedy": greedy, "Optimum": optimum}.items():
        upper.curve(name, {0: level, xs[-1]: level}, LINES[name])
    return panels([upper, lower], 1)
