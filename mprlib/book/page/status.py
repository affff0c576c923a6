"""Report a long sweep's progress to the terminal or JupyterLab. It never reaches the page."""

import os
import sys
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

from mprlib.book.page import files

# The file that the command reads while a chapter runs, and the variable that gives its path.
STATUS, STATUS_VARIABLE = "status.txt", "MPRLIB_STATUS"
LONG_ENOUGH = 15  # seconds, after which the time left is estimated however little is done
_sweep: dict[str, Any] = {"began": 0.0, "said": 0.0, "line": None}


def progress(done: int, total: int) -> None:
    """Pass this to ``sweep`` as ``progress``. A sweep that ends within a second shows nothing."""
    now = time.monotonic()
    if done == 0:
        _sweep.update(began=now, said=now, line=None)
    elif done == total:
        _report("")
    elif done == 1:  # restart the clock: the first job includes the workers' start-up
        _sweep["began"] = now
    elif now - _sweep["said"] >= 1:
        _sweep["said"], spent = now, now - _sweep["began"]
        words = f"sweep {100 * done // total}% done"
        if done >= total / 10 or spent >= LONG_ENOUGH:  # the first few jobs are no fair sample
            minutes, seconds = divmod(round(spent / (done - 1) * (total - done)), 60)
            words += f", about {minutes}:{seconds:02} left"
        _report(words)


def _report(words: str) -> None:
    if STATUS_VARIABLE in os.environ:
        with suppress(OSError):
            Path(os.environ[STATUS_VARIABLE]).write_text(words, encoding="utf-8")
    elif files.shell() and (words or _sweep["line"]):
        bundle = {"text/plain": words.capitalize()} if words else {"text/markdown": " "}
        if _sweep["line"]:
            _sweep["line"].update(bundle, raw=True)
        else:
            _sweep["line"] = sys.modules["IPython"].display.display(
                bundle, raw=True, display_id=True
            )
