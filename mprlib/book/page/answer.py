"""An answer that stands at the top of a page, though the cells below it work it out."""

import inspect
import sys
from dataclasses import dataclass
from typing import Any

from mprlib.book.page import blocks, files, tables


@dataclass
class Placeholder:
    """An output to fill in: call it like ``page.say``, or its ``table`` like ``page.table``."""

    handle: Any = None  # IPython's, once something is shown

    def __call__(self, markdown: str) -> None:
        markdown = inspect.cleandoc(markdown)
        self._show(markdown, {"text/markdown": markdown}, {"kind": "prose", "markdown": markdown})

    def table(self, *args: Any, **options: Any) -> None:
        self._show(*tables.table_output(*args, **options))

    def _show(self, plain: str, bundle: dict[str, str], block: blocks.Block) -> None:
        bundle = {"text/plain": plain, **bundle}
        options = {"metadata": {"mprlib": block}, "raw": True}
        if self.handle:
            self.handle.update(bundle, **options)
        elif files.shell():
            self.handle = sys.modules["IPython"].display.display(bundle, display_id=True, **options)
        else:
            print(plain)


def reserve(meanwhile: str) -> Placeholder:
    """Show ``meanwhile`` here, until the placeholder that this returns is filled in."""
    place = Placeholder()
    if files.shell():
        place(meanwhile)
    return place
