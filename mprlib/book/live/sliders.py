"""The playground's controls in JupyterLab. They need a kernel, so the pages do not use them."""

import re
from collections.abc import Mapping
from typing import Any

import ipywidgets as widgets

from mprlib.book.live.playground import GENERAL, SOLVERS, SOLVERS_USING, SSGA, WORDS, case, outcome
from mprlib.book.page.blocks import image_tag
from mprlib.settings import PAPER, Settings
from mprlib.solvers.solving import solve

RIVALS = ("olsr", "hubs", "discs", "milp", "ga", "tabu", "annealing", "hill-climbing")
START = {"radio_range": 5, "base": 46, "objective": "entries", "solver": "ssga", "seed": 0}
START |= {"picked": ""} | {name: getattr(PAPER, name) for name in SSGA}


def _control(value: Any, options: tuple[Any, ...]) -> widgets.Widget:
    if not options:
        return widgets.Text(value, continuous_update=False)
    if isinstance(value, str):
        return widgets.Dropdown(options=[(WORDS.get(o, o), o) for o in options], value=value)
    low, high, step = options
    slider = widgets.IntSlider if isinstance(step, int) else widgets.FloatSlider
    low, high = min(low, value), max(high, value)
    return slider(value, min=low, max=high, step=step, continuous_update=False)


def playground(values: Mapping[str, Any] = START) -> widgets.Widget:
    """Controls that start at the chapter's ``values``, beside the pictures that they redraw."""
    choices = GENERAL | {"solver": (*SOLVERS, "hand", *RIVALS), "picked": ()} | SSGA
    controls = {name: _control(values[name], options) for name, options in choices.items()}
    shown = widgets.HTML()

    def redraw(_: object = None) -> None:
        now = {name: control.value for name, control in controls.items()}
        for name, users in SOLVERS_USING.items():
            controls[name].disabled = now["solver"] not in [
                *users.split(),
                *RIVALS * (name == "seed"),
            ]
        settings = Settings(**{name: now.pop(name) for name in SSGA})
        node = case(now.pop("radio_range"), now.pop("base"), now.pop("objective"))
        if now["solver"] in RIVALS:  # compiled, so only JupyterLab has them
            now |= {
                "solver": "hand",
                "picked": str(solve(node[0], now["solver"], now["seed"]).relays),
            }
        told, drawn = outcome(node, settings=settings, **now)
        images = (image_tag(picture.svg().encode(), alt) for alt, picture in drawn.items())
        shown.value = "".join(images) + re.sub(r"\*\*(.+?)\*\*", r"<b>\1</b>", f"<p>{told}</p>")

    for name, control in controls.items():
        control.description, control.style.description_width = WORDS[name], "14em"
        control.layout.width = "32em"
        control.observe(redraw, "value")
    redraw()
    return widgets.VBox(
        [shown, widgets.Box([*controls.values()], layout={"flex_flow": "row wrap"})]
    )
