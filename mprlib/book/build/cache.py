"""Executed chapters, kept until something that they depend on changes."""

import hashlib
import json
import os
import shutil
import sys
import tempfile
import uuid
from collections.abc import Mapping
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import platformdirs

from mprlib.book.build import reads
from mprlib.book.build.chapters import Chapter, tags
from mprlib.book.build.solutions import unfolded
from mprlib.book.page import paths
from mprlib.book.page.files import sources

EXECUTED = "executed.ipynb"
MOST_ENTRIES = 300  # about ten builds of the whole book
FINISHED = "run.json"  # written last, so an entry without it is never used


@cache
def root() -> Path:
    """The user's cache folder or, if that cannot be written, one for this process alone."""
    folder = Path(os.environ.get("MPRLIB_CACHE_DIR") or platformdirs.user_cache_dir("mprlib"))
    with suppress(OSError):
        (folder / "chapters").mkdir(parents=True, exist_ok=True)
        (folder / "chapters" / ".writable").touch()
        return folder.resolve() / "chapters"
    return Path(tempfile.mkdtemp(prefix="mprlib-"))


def key(chapter: Chapter, needs: list[Path], values: Mapping[str, Any] = {}) -> str:
    """All that decides a chapter's outputs, but the files that it turns out to read."""
    tables = [f for need in needs for f in [*sorted(need.glob("*.csv")), need / "parameters.json"]]
    loaded = [(table.name, reads.digest(str(table))) for table in tables]
    cells = [c for c in unfolded(chapter.notebook.get("cells", [])) if c["cell_type"] == "code"]
    code = [(cell["source"], "skip-execution" in tags(cell)) for cell in cells]
    # Which file a parameter leads to may change, and a library may read it in C.
    files = paths.with_files(values, lambda file: f"{file.resolve()} {reads.digest(str(file))}")
    return fingerprint(str(sources()), chapter.name, code, loaded, files)


def fingerprint(*parts: object) -> str:
    """A digest of these parts, of the library and of all that is installed."""
    whole = json.dumps([parts, _library(), _packages()], sort_keys=True, default=str)
    return hashlib.sha256(whole.encode()).hexdigest()[:32]


@cache
def _library() -> list[tuple[str, str | None]]:
    found = []
    for folder, inner, names in os.walk(reads.LIBRARY):
        inner[:] = sorted({*inner} - {"__pycache__"})
        found += [Path(folder, name) for name in sorted(names)]
    return [(path.relative_to(reads.LIBRARY).as_posix(), reads.digest(str(path))) for path in found]


@cache
def _packages() -> list[str]:
    """Python and each installed package, whose record has its version in its name."""
    records = {path.name for folder in sys.path for path in Path(folder).glob("*.dist-info")}
    return [sys.version, *sorted(records)]


def find(key: str, chapter: Chapter) -> Path | None:
    """The latest entry with this key whose files are as it read them, with the chapter's prose."""
    for entry in sorted(root().glob(f"{key}-*"), key=_used, reverse=True):
        with suppress(OSError, ValueError):  # an unfinished or damaged entry is no entry
            outcome = record(entry)
            files = {str(entry / name): digest for name, digest in outcome.pop("files").items()}
            files |= outcome["reads"]
            if not outcome["unheard"] and all(reads.digest(f) == was for f, was in files.items()):
                os.utime(entry)
                same = outcome.pop("notebook") == _digest(chapter)
                return entry if same else _reworded(entry, chapter, outcome)
    return None


def _reworded(entry: Path, chapter: Chapter, outcome: dict[str, Any]) -> Path:
    """A new entry with the outputs of ``entry``, which another build may be reading."""
    new = start(entry.name.partition("-")[0])
    for path in entry.iterdir():
        if path.name != FINISHED:
            shutil.copyfile(path, new / path.name)
    finish(new, chapter, json.loads((entry / EXECUTED).read_bytes()), **outcome)
    return new


def _digest(chapter: Chapter) -> str:
    return hashlib.sha256(json.dumps(chapter.notebook).encode()).hexdigest()


def start(key: str) -> Path:
    """A new entry to fill. The entries that were used longest ago make room."""
    for entry in sorted(root().glob("*-*"), key=_used)[:-MOST_ENTRIES]:
        shutil.rmtree(entry, ignore_errors=True)
    entry = root() / f"{key}-{uuid.uuid4().hex[:8]}"
    entry.mkdir()
    return entry


def finish(entry: Path, chapter: Chapter, executed: dict[str, Any], **outcome: object) -> None:
    """Make an entry fit for use, with the chapter's notebook and the outputs of ``executed``."""
    (entry / EXECUTED).write_text(json.dumps(chapter.with_outputs(executed)), encoding="utf-8")
    files = {path.name: reads.digest(str(path)) for path in entry.iterdir()}
    outcome |= {"files": files, "notebook": _digest(chapter)}
    (entry / FINISHED).write_text(json.dumps(outcome), encoding="utf-8")


def record(entry: Path) -> dict[str, Any]:
    """A finished chapter's ``seconds``, ``warnings``, ``reads`` and what went ``unheard``."""
    return json.loads((entry / FINISHED).read_bytes())


def _used(path: Path) -> float:
    with suppress(OSError):  # another build may just have removed it
        return path.stat().st_mtime
    return 0
