"""Figures read at the width of a paper's column, and in grey."""

import io

import pytest

from mprlib.book.plots import style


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
    fig.savefig(io.BytesIO(), format="svg")
    (legend,) = fig.legends
    assert [text.get_text() for text in legend.get_texts()] == methods
    assert fig.get_tightbbox().width <= style.WIDTH


def test_a_readers_method_never_takes_a_solvers_colour():
    looks = style.lines(["mine", "tabu", "greedy", "ssga"], own=["tabu"])
    assert [look["color"] for look in looks.values()] == [*style.OWN[:2], "#e69f00", "#0072b2"]
    assert looks["ssga"] == style.lines(["ssga"])["ssga"]
