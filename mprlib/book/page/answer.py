"""An answer that stands at the top of a page, though the cells below it work it out."""

import inspect
import sys
from collections.abc import Callable
from functools import partial
from typing import Any

from mprlib.book.page import blocks, files


def reserve(meanwhile: str) -> Callable[[str], None]:
    """Show ``meanwhile`` here. Returns a function like ``page.say``, whose words take its place."""
    if not files.shell():
        return blocks.say

    display = sys.modules["IPython"].display.display
    place = _show(partial(display, display_id=True), meanwhile)
    return partial(_show, place.update)


def _show(display: Callable[..., Any], markdown: str) -> Any:
    markdown = inspect.cleandoc(markdown)
    bundle = {"text/plain": markdown, "text/markdown": markdown}
    return display(bundle, metadata={"mprlib": {"kind": "prose", "markdown": markdown}}, raw=True)
