"""Record why a cell failed, and where in the user's code. This runs in the chapter's kernel."""

import json
import traceback
from pathlib import Path
from typing import Any, NamedTuple

from mprlib.book.build import dependencies

RECORD = "failure.json"


class Location(NamedTuple):
    """A line of a file, or of the cell that was the ``cell``-th to run."""

    file: str
    cell: int | None
    line: int
    function: str
    text: str


class Failure(NamedTuple):
    """An exception's message, its last frame in the user's code, and any deeper library frame."""

    message: str
    own: Location | None
    inner: Location | None

    @classmethod
    def read(cls, folder: Path) -> "Failure | None":
        """The failure that a kernel recorded in ``folder``, if any."""
        if not (folder / RECORD).exists():
            return None
        message, own, inner = json.loads((folder / RECORD).read_bytes())
        return cls(message, own and Location(*own), inner and Location(*inner))


def load_ipython_extension(shell: Any) -> None:
    """IPython's entry point."""

    def record(result: Any) -> None:
        file = Path(shell.ipython_dir, RECORD)
        file.unlink(missing_ok=True)  # of an earlier cell that was allowed to fail
        if error := result.error_in_exec:
            file.write_text(json.dumps(_failure(error, shell)))

    shell.events.register("post_run_cell", record)


def _failure(error: BaseException, shell: Any) -> Failure:
    chain = [error]
    while (cause := chain[-1].__cause__) and cause not in chain:
        chain.append(cause)
    notes = [note for link in chain for note in getattr(link, "__notes__", [])]
    message = [str(error), *dict.fromkeys(notes)]
    # From the cell inwards: an error's own frames, and then its cause's.
    frames = [frame for link in chain for frame in traceback.extract_tb(link.__traceback__)]
    if isinstance(last := chain[-1], SyntaxError) and last.filename:  # it has no frame
        frames.append(traceback.FrameSummary(last.filename, last.lineno, "<module>"))
    places = [_location(shell, frame) for frame in frames]
    others = (*dependencies.installed(), "<")
    own = [place for place in places if place.cell or not place.file.startswith(others)]
    inner = places[-1] if places and places[-1:] != own[-1:] else None
    return Failure("\n".join(filter(None, message)), own[-1] if own else None, inner)


def _location(shell: Any, frame: traceback.FrameSummary) -> Location:
    _, label = shell.compile.format_code_name(frame.filename) or ("", "")  # "In[3]", for a cell
    cell = int(label[3:-1]) if label else None
    return Location(frame.filename, cell, frame.lineno or 0, frame.name, frame.line or "")
