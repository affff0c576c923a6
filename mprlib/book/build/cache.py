"""The cache of executed chapters. An entry is a folder with the notebook, tables and figures."""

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

from mprlib.book.build.chapters import Chapter, tags
from mprlib.book.build.dependencies import LIBRARY, digest
from mprlib.book.build.solutions import unfolded
from mprlib.book.page import paths
from mprlib.book.page.files import sources

EXECUTED = "executed.ipynb"
MAX_ENTRIES = 300  # about ten builds of the whole book
FINISHED = "run.json"  # written last, so an entry without it is never used
LOADED = ("*.csv", "*.pickle", "parameters.json")  # what one chapter can load of another
EXECUTION_TAGS = {"skip-execution", "raises-exception"}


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
    """A digest of the inputs that are known before the chapter runs."""
    # The pickle holds what `page.load` returns, types included.
    results = [f for need in needs for form in LOADED for f in sorted(need.glob(form))]
    loaded = [(file.name, digest(file)) for file in results]
    cells = [c for c in unfolded(chapter.notebook.get("cells", [])) if c["cell_type"] == "code"]
    code = [(cell["source"], sorted(tags(cell) & EXECUTION_TAGS)) for cell in cells]
    # A parameter may come to name another file, and a library may read that file in C.
    files = paths.with_files(values, lambda file: f"{file.resolve()} {digest(file)}")
    return fingerprint(str(sources()), chapter.name, code, loaded, files)


def fingerprint(*parts: object) -> str:
    """A digest of these parts, the library's files and the installed versions."""
    whole = json.dumps([parts, _library(), _packages()], sort_keys=True, default=str)
    return hashlib.sha256(whole.encode()).hexdigest()[:32]


@cache
def _library() -> list[tuple[str, str | None]]:
    found = []
    for folder, inner, names in os.walk(LIBRARY):
        inner[:] = sorted({*inner} - {"__pycache__"})
        found += [Path(folder, name) for name in sorted(names)]
    return [(path.relative_to(LIBRARY).as_posix(), digest(path)) for path in found]


@cache
def _packages() -> list[str]:
    """The versions of Python and of each installed package."""
    records = {path for folder in sys.path for path in Path(folder).glob("*.*-info")}
    # A name may lack the version (.egg-info), or the commit of a package installed from Git.
    files = ("", "PKG-INFO", "direct_url.json")
    details = ((r.name, [digest(r / f) for f in files if (r / f).is_file()]) for r in records)
    eggs = (Path(folder).name for folder in sys.path if folder.endswith(".egg"))
    return [sys.version, *sorted({*map(str, details), *eggs})]


def find(key: str, chapter: Chapter) -> Path | None:
    """The latest entry with this key whose input files are unchanged, with the current prose."""
    for entry in sorted(root().glob(f"{key}-*"), key=_last_used, reverse=True):
        with suppress(OSError, ValueError):  # an unfinished or damaged entry is no entry
            outcome = record(entry)
            files = {str(entry / name): digest for name, digest in outcome.pop("files").items()}
            files |= outcome["reads"]
            if not outcome["untracked"] and all(digest(f) == was for f, was in files.items()):
                os.utime(entry)
                same = outcome.pop("notebook") == _notebook_digest(chapter)
                return entry if same else _with_new_prose(entry, chapter, outcome)
    return None


def _with_new_prose(entry: Path, chapter: Chapter, outcome: dict[str, Any]) -> Path:
    """A new entry with the outputs of ``entry``, which another build may be reading."""
    new = start(entry.name.partition("-")[0])
    for path in entry.iterdir():
        if path.name != FINISHED:
            shutil.copyfile(path, new / path.name)
    finish(new, chapter, json.loads((entry / EXECUTED).read_bytes()), **outcome)
    return new


def _notebook_digest(chapter: Chapter) -> str:
    return hashlib.sha256(json.dumps(chapter.notebook).encode()).hexdigest()


def start(key: str) -> Path:
    """Create an empty entry, and evict the least recently used ones."""
    for entry in sorted(root().glob("*-*"), key=_last_used)[:-MAX_ENTRIES]:
        shutil.rmtree(entry, ignore_errors=True)
    entry = root() / f"{key}-{uuid.uuid4().hex[:8]}"
    entry.mkdir()
    return entry


def finish(entry: Path, chapter: Chapter, executed: dict[str, Any], **outcome: object) -> None:
    """Complete an entry: store the chapter's notebook with the outputs of ``executed``."""
    (entry / EXECUTED).write_text(json.dumps(chapter.with_outputs(executed)), encoding="utf-8")
    files = {path.name: digest(path) for path in entry.iterdir()}
    outcome |= {"files": files, "notebook": _notebook_digest(chapter)}
    (entry / FINISHED).write_text(json.dumps(outcome), encoding="utf-8")


def record(entry: Path) -> dict[str, Any]:
    """A finished chapter's ``seconds``, ``warnings``, ``reads`` and ``untracked`` calls."""
    return json.loads((entry / FINISHED).read_bytes())


def _last_used(path: Path) -> float:
    with suppress(OSError):  # another build may just have removed it
        return path.stat().st_mtime
    return 0
