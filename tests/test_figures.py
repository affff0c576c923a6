"""Figures read at the width of a paper's column, and in grey."""

import io
import re

import pytest

from mprlib.book.plots import style

COLUMN = 229.5  # points: one of the two columns of a plain article


def smallest_text(svg):
    """In points, when Matplotlib's figure is set as wide as a column."""
    sizes = [100 * float(scale) for scale in re.findall(r"scale\((0\.\d+) -\1\)", svg)]
    return min(sizes) * COLUMN / float(re.search(r'width="([\d.]+)pt"', svg)[1])


@pytest.mark.parametrize("count", [1, 9, 30])
def test_any_number_of_methods_differ_by_more_than_colour(count):
    methods = [*style.SOLVERS, *(f"mine {n}" for n in range(9))][-count:]
    lines, bars = style.lines(methods), style.bars(methods)
    for looks, key in (lines, "marker"), (lines, "linestyle"), (bars, "hatch"):
        assert len({looks[method][key] for method in methods}) == count
    fig, ax = style.figure(height=6)
    for place, method in enumerate(methods):
        ax.plot([0, place], label=method, **lines[method])
        ax.bar(place, 1, **bars[method])
    style.legend(fig)
    fig.savefig(svg := io.StringIO(), format="svg")
    assert smallest_text(svg.getvalue()) == pytest.approx(12 * COLUMN / (6 * 72))
    (legend,) = fig.legends
    assert [text.get_text() for text in legend.get_texts()] == methods
    assert fig.get_tightbbox().width <= style.WIDTH


def test_a_readers_method_never_takes_a_solvers_colour():
    looks = style.lines(["mine", "tabu", "greedy", "ssga"], own=["tabu"])
    assert [look["color"] for look in looks.values()] == [*style.OWN[:2], "#e69f00", "#0072b2"]
    assert looks["ssga"] == style.lines(["ssga"])["ssga"]


def test_every_studys_figure_reads_in_one_column(built_book):
    drawn = {path.stem: path.read_text("utf-8") for path in built_book.glob("figures/*.svg")}
    sizes = {name: smallest_text(svg) for name, svg in drawn.items() if "mpr-picture" not in svg}
    assert len(sizes) > 20 and not {name: size for name, size in sizes.items() if size < 6}
