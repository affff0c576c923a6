"""Note which files a running chapter reads, so that the cache can tell when one has changed.

Python's audit events tell of each file opened, folder listed and module sought. They do not tell
of a mere test for a file, so a chapter whose code makes one is never taken from the cache.
"""

import ast
import hashlib
import json
import os
import re
import sys
import sysconfig
from collections.abc import Iterable, Iterator
from contextlib import suppress
from importlib.util import source_from_cache
from pathlib import Path
from typing import Any

from mprlib.book.page.files import current_build, sources

RECORD = "reads.json"
LAST_CELL = "get_ipython().save_reads()"  # the build adds it to every chapter
LIBRARY = Path(__file__).parents[2]
# Numba's files, wherever NUMBA_CACHE_DIR puts them. Its folders' names end in a digest.
COMPILED = re.compile(r"[/\\]\w+_[0-9a-f]{40}([/\\]|$)")
WRITES = os.O_WRONLY | os.O_TRUNC | os.O_EXCL
# What looks at the world without an audit event, or has another program look.
UNHEARD = {"exists", "lexists", "isfile", "isdir", "islink", "is_file", "is_dir", "is_symlink"}
UNHEARD |= {"access", "stat", "lstat", "getsize", "getmtime", "find_spec", "import_module"}
UNHEARD |= {"environ", "getenv", "subprocess", "system", "popen", "getoutput", "run_cell_magic"}
UNHEARD |= {"sqlite3", "h5py", "urllib", "requests"}
TEST_FIRST = {"loadtxt", "genfromtxt", "read_json"}  # they open no file that is not there


def digest(path: str) -> str | None:
    """What a file or a folder's listing holds now, or ``None`` if there is none."""
    try:
        if os.path.isfile(path):  # reading a pipe would empty it
            with open(path, "rb") as file:
                return hashlib.file_digest(file, "sha256").hexdigest()
        names = sorted({*os.listdir(path)} - {"__pycache__"})
        return hashlib.sha256(ascii(names).encode()).hexdigest()
    except (OSError, ValueError):
        return None


def unheard(programs: Iterable[str | bytes]) -> list[str]:
    """The names by which these programs may learn something of which no event tells."""
    names: set[str] = set()
    catches = False
    for program in programs:
        with suppress(SyntaxError, ValueError):
            for node in ast.walk(ast.parse(program)):
                match node:
                    case ast.Call(ast.Attribute(attr=name)) | ast.Attribute(attr="environ" as name):
                        names.add(name)
                    case ast.alias(name) | ast.ImportFrom(str(name)):
                        names.update(name.split("."))
                catches |= isinstance(node, ast.Try) or "suppress" in names
    return sorted(names & (UNHEARD | TEST_FIRST if catches else UNHEARD))


def installed() -> tuple[str, ...]:
    """How the path of a file of Python, of a package or of this library begins."""
    folders = [sysconfig.get_path(name) for name in ("stdlib", "platstdlib", "purelib", "platlib")]
    folders += [path for path in sys.path if path.rstrip(os.sep).endswith("-packages")]
    return tuple(os.path.join(folder, "") for folder in [*folders, str(LIBRARY)])


def load_ipython_extension(shell: Any) -> None:
    """IPython's entry point, in the chapter's kernel."""
    build = current_build()
    assert build
    # The key covers installed code, and the cache's own files, in other ways.
    covered = (*installed(), f"{build.folder.parent}{os.sep}", shell.ipython_dir, "/proc/", "/sys/")
    own_folders = [Path.cwd(), sources() / "notebooks"]
    # An import lists these folders. The closing slash tells that from a chapter's own listing.
    sys.path[:] = searched = [os.path.join(os.path.abspath(path), "") for path in sys.path]
    seen: dict[str, str | None] = {}
    sought: set[str] = set()

    def note(path: str) -> None:
        whole = os.path.abspath(path)
        path = path if os.getcwd() == str(own_folders[0]) else whole  # the chapter may have moved
        if path not in seen and not f"{whole}{os.sep}".startswith(covered):
            if whole.endswith(".pyc") and "__pycache__" in whole:
                with suppress(ValueError):
                    note(source_from_cache(path))
            elif not COMPILED.search(whole):
                seen[path] = None  # or the digest's own reading would be noted without end
                seen[path] = digest(path)

    def hear(event: str, arguments: tuple[Any, ...]) -> None:
        if event == "import":
            sought.add(arguments[0])
        elif event in ("open", "os.listdir", "os.scandir", "mprlib.look"):
            writes = event == "open" and arguments[2] & WRITES
            if not (writes or isinstance(arguments[0], int) or arguments[0] in searched):
                note(os.fsdecode(arguments[0] or "."))

    def save() -> None:
        for path in _places(sought, own_folders, covered):
            note(str(path))
        modules = [Path(path) for path in [*seen] if path.endswith(".py") and seen[path]]
        programs = [*shell.user_ns["In"], *(path.read_bytes() for path in modules if path.exists())]
        record = {"reads": seen, "unheard": unheard(programs)}
        Path(shell.ipython_dir, RECORD).write_text(json.dumps(record), encoding="utf-8")

    shell.save_reads = save
    sys.addaudithook(hear)


def _places(modules: set[str], folders: list[Path], covered: tuple[str, ...]) -> Iterator[Path]:
    """Where a new file would take the place of a reader's module, or of one that was not found."""
    for name in [name for name in modules if "." not in name]:
        spec = getattr(sys.modules.get(name), "__spec__", None)
        homes = (spec.submodule_search_locations or [spec.origin or ""]) if spec else []
        if not spec or any(os.path.isabs(home) and not home.startswith(covered) for home in homes):
            yield from (folder / end for folder in folders for end in (f"{name}.py", name))
