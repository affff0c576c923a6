"""What the terminal says while chapters run."""

import sys
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

from tqdm import tqdm

from mprlib.book.page.waiting import STATUS

CELL = "cell.txt"  # beside a sweep's STATUS: which cell is running
LOG_EVERY = 15  # seconds between lines on a sweep's progress, where there is no terminal


class Terminal:
    """A line for each chapter that ends and, on a real terminal, one that follows those running.

    ``folders`` has the place where each chapter says how far it has come. ``announce`` names each
    as it starts, and keeps quiet about those from the cache.
    """

    def __init__(self, folders: dict[str, Path], announce: bool) -> None:
        self.folders, self.announce = folders, announce
        self.count, self.logged = 0, time.monotonic()
        form = "{n}/{total} " * (len(folders) > 1) + "{elapsed} {desc}"
        self.bar = tqdm(total=len(folders), bar_format=form, disable=None, leave=False)

    def say(self, line: str) -> None:
        tqdm.write(line, sys.stderr)

    def started(self, name: str) -> None:
        if self.announce:
            self.say(f"Running the chapter {name}")

    def finished(self, name: str, record: dict[str, Any], cached: bool) -> None:
        self.count += 1
        self.bar.update()
        if cached and self.announce:
            return
        count = "" if self.announce else f"[{self.count}/{len(self.folders)}] "
        how = "is in the cache" if cached else f"ran in {record['seconds']:.0f} s"
        if unheard := ", ".join(record["unheard"]):
            how += f", and will run each time: the cache cannot follow its use of {unheard}"
        self.say(f"{count}{name} {how}")
        for warning in dict.fromkeys(record["warnings"]):
            self.say(f"warning in {name}: {warning}")

    def show(self, running: list[str]) -> None:
        """How far each sweep has come. Cells are counted only for a chapter that runs alone."""
        sweeps = {name: words for name in running if (words := self._read(name, STATUS))}
        cells = {name: self._read(name, CELL) for name in running if len(self.folders) == 1}
        doing = (f"{name}{(cells | sweeps).get(name, '')}" for name in running)
        self.bar.set_description_str(" | ".join(doing))
        if self.bar.disable and sweeps and time.monotonic() - self.logged > LOG_EVERY:
            self.say("\n".join(f"{name}{words}" for name, words in sweeps.items()))
            self.logged = time.monotonic()

    def close(self) -> None:
        self.bar.close()

    def _read(self, name: str, file: str) -> str:
        with suppress(OSError, KeyError):
            if words := (self.folders[name] / file).read_text("utf-8"):
                return f": {words}"
        return ""
