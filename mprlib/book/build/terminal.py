"""Report progress in the terminal while chapters run."""

import sys
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

from tqdm import tqdm

from mprlib.book.build.input_files import shadowing_warnings
from mprlib.book.page.status import STATUS

CELL = "cell.txt"  # beside a sweep's STATUS: which cell is running
LOG_EVERY = 15  # seconds between lines on a sweep's progress, where there is no terminal


class ProgressReporter:
    """Prints a line for each finished chapter and, on a TTY, a live status line.

    ``folders`` has the folder where each chapter writes its progress. ``announce`` names each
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
        if untracked := ", ".join(record["untracked"]):
            how += f", and will run each time: the cache cannot track its use of {untracked}"
        self.say(f"{count}{name} {how}")
        for warning in dict.fromkeys([*record["warnings"], *shadowing_warnings(record["reads"])]):
            self.say(f"warning in {name}: {warning}")

    def show(self, running: list[str]) -> None:
        """Show each sweep's progress and, if there is only one chapter, its current cell."""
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
