"""Say why a cell failed, and where in the reader's own code. This runs in the chapter's kernel."""

import json
import traceback
from pathlib import Path
from typing import Any, NamedTuple

from mprlib.book.build import reads

RECORD = "failure.json"


class Place(NamedTuple):
    """A line of a file, or of the cell that was the ``cell``-th to run."""

    file: str
    cell: int | None
    line: int
    function: str
    text: str


class Failure(NamedTuple):
    """An exception's message, the reader's last line before it, and any library's line after."""

    words: str
    own: Place | None
    inner: Place | None

    @classmethod
    def read(cls, folder: Path) -> "Failure | None":
        """What the kernel whose own files are in ``folder`` left there."""
        if not (folder / RECORD).exists():
            return None
        words, own, inner = json.loads((folder / RECORD).read_bytes())
        return cls(words, own and Place(*own), inner and Place(*inner))


def load_ipython_extension(shell: Any) -> None:
    """IPython's entry point."""

    def record(result: Any) -> None:
        if error := result.error_in_exec:
            Path(shell.ipython_dir, RECORD).write_text(json.dumps(_failure(error, shell)))

    shell.events.register("post_run_cell", record)


def _failure(error: BaseException, shell: Any) -> Failure:
    chain = [error]
    while (cause := chain[-1].__cause__) and cause not in chain:
        chain.append(cause)
    notes = [note for link in chain for note in getattr(link, "__notes__", [])]
    words = [str(error), *dict.fromkeys(notes)]
    # From the cell inwards: an error's own frames, and then its cause's.
    frames = [frame for link in chain for frame in traceback.extract_tb(link.__traceback__)]
    if isinstance(last := chain[-1], SyntaxError) and last.filename:  # which no frame is in
        frames.append(traceback.FrameSummary(last.filename, last.lineno, "<module>"))
    places = [_place(shell, frame) for frame in frames]
    others = (*reads.installed(), "<")
    own = [place for place in places if place.cell or not place.file.startswith(others)]
    inner = places[-1] if places and places[-1:] != own[-1:] else None
    return Failure("\n".join(filter(None, words)), own[-1] if own else None, inner)


def _place(shell: Any, frame: traceback.FrameSummary) -> Place:
    _, label = shell.compile.format_code_name(frame.filename) or ("", "")  # "In[3]", for a cell
    cell = int(label[3:-1]) if label else None
    return Place(frame.filename, cell, frame.lineno or 0, frame.name, frame.line or "")
