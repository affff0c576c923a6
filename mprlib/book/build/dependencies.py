"""Record the files that a running chapter reads, so that the cache can tell when one changes.

This runs in the chapter's kernel and in the library's worker processes. Each writes a log of its
audit events, and the kernel merges the logs after the last cell.
"""

import hashlib
import json
import os
import re
import sys
import sysconfig
from contextlib import suppress
from functools import cache
from importlib.util import find_spec, source_from_cache
from pathlib import Path
from typing import Any

from mprlib.book.build import untracked
from mprlib.book.page.files import current_build, sources
from mprlib.solvers import processes, user_files

RECORD = "dependencies.json"
LAST_CELL = "get_ipython().save_dependencies()"  # the build appends it to every chapter
LIBRARY = Path(__file__).parents[2]
# Other packages' caches: Numba's folders, whose names end in a digest, and Matplotlib's fonts.
OTHER_CACHES = re.compile(r"[/\\](\w+_[0-9a-f]{40}|fontlist-v[\w.]+)([/\\]|$)")
WRITE_FLAGS = os.O_WRONLY | os.O_TRUNC | os.O_EXCL
READ_EVENTS = ("open", "os.listdir", "os.scandir", "mprlib.depend")


def digest(path: str | Path) -> str | None:
    """The SHA-256 of a file or of a folder's listing, or ``None`` if it cannot be read."""
    try:
        if os.path.isfile(path):  # reading a pipe would empty it
            with open(path, "rb") as file:
                return hashlib.file_digest(file, "sha256").hexdigest()
        with os.scandir(path) as entries:
            names = sorted((e.name, e.is_dir()) for e in entries if e.name != "__pycache__")
        return hashlib.sha256(ascii(names).encode()).hexdigest()
    except (OSError, ValueError):
        return None


def installed() -> tuple[str, ...]:
    """The path prefixes of Python, the installed packages and this library."""
    folders = [sysconfig.get_path(name) for name in ("stdlib", "platstdlib", "purelib", "platlib")]
    folders += [path for path in sys.path if path.rstrip(os.sep).endswith("-packages")]
    return tuple(os.path.join(folder, "") for folder in [*folders, str(LIBRARY)])


def track(logs: str, home: str) -> None:
    """Log this process's reads in the folder ``logs``, and have its workers do the same.

    A relative path is logged as it is while the process stays in the folder ``home``.
    """
    setup = f"import {__name__} as d; d.track({logs!a}, {home!a}); "
    processes.worker_setup = setup
    build = current_build()
    assert build
    # The cache's key already covers installed code and the results of other chapters.
    ignored = (*installed(), f"{build.folder.parent}{os.sep}", logs, "/proc/", "/sys/", os.devnull)
    # An import lists these folders. The trailing slash tells that from a chapter's own listing.
    sys.path[:] = import_path = [os.path.join(os.path.abspath(path), "") for path in sys.path]
    log = Path(logs, f"{os.getpid()}.reads").open("a", buffering=1)  # noqa: SIM115
    seen: set[str] = set()

    def write(*entry: str | None) -> None:
        log.write(json.dumps(entry) + "\n")

    def record_read(path: str) -> None:
        whole = os.path.abspath(path)
        path = path if os.getcwd() == home else whole
        if path in seen or f"{whole}{os.sep}".startswith(ignored) or OTHER_CACHES.search(whole):
            return
        seen.add(path)  # first, as the digest raises an event too
        if whole.endswith(".pyc") and "__pycache__" in whole:
            with suppress(ValueError):
                record_read(source_from_cache(path))
        elif os.path.exists(path) and not (os.path.isfile(path) or os.path.isdir(path)):
            write("untracked", "a pipe or device", None)
        else:
            write("reads", path, digest(path))

    is_safe = cache(untracked.SAFE_EVENTS.match)

    def on_event(event: str, arguments: tuple[Any, ...]) -> None:
        if event in READ_EVENTS:
            writes = event == "open" and arguments[2] & WRITE_FLAGS
            if not (writes or isinstance(arguments[0], int) or arguments[0] in import_path):
                record_read(os.fsdecode(arguments[0] or "."))
        elif event == "import":
            if "." not in arguments[0]:
                write("imports", arguments[0], None)
            if arguments[1] and not os.path.abspath(arguments[1]).startswith(ignored):
                write("untracked", f"the compiled module {arguments[0]}", None)
        elif event == "subprocess.Popen":
            is_worker = setup in str(arguments[1]) or setup in str(arguments[1][-1])
            asks_path = user_files.PRINT_PATH in str(arguments[1])  # and reads nothing
            if not (
                is_worker or asks_path or Path(str(arguments[0])).name in untracked.SAFE_PROGRAMS
            ):
                write("untracked", "another program", None)
        elif not is_safe(event):
            write("untracked", event.partition(".")[0] if "socket" in event else event, None)

    sys.addaudithook(on_event)


def load_ipython_extension(shell: Any) -> None:
    """IPython's entry point."""
    logs, folders = Path(shell.ipython_dir), [Path.cwd(), sources() / "notebooks"]
    track(str(logs), str(Path.cwd()))
    shell.save_dependencies = lambda: _save(logs, folders, shell.user_ns["In"][:-1])


def _save(logs: Path, folders: list[Path], cells: list[str]) -> None:
    """Merge the logs into ``RECORD``. The user's modules are imported from ``folders``."""
    found: dict[str, dict[str, Any]] = {"reads": {}, "imports": {}, "untracked": {}}
    for log in logs.glob("*.reads"):
        for line in log.read_text().split("\n")[:-1]:  # a killed worker may leave half a line
            kind, name, value = json.loads(line)
            found[kind].setdefault(name, value)
    reads, prefixes = found["reads"], installed()

    @cache
    def is_users(module: str) -> bool:
        """Whether a top-level module is the user's own, or is missing and so could be."""
        with suppress(ValueError, ImportError):
            spec = find_spec(module)
            homes = (spec.submodule_search_locations or [spec.origin or ""]) if spec else []
            return not spec or any(os.path.isabs(h) and not h.startswith(prefixes) for h in homes)
        return False

    modules = [Path(path) for path in reads if path.endswith(".py") and os.path.isfile(path)]
    code = [untracked.SAFE_MAGIC.sub("print(''", cell) for cell in cells]
    reasons = untracked.in_code([*code, *(path.read_bytes() for path in modules)], is_users)
    for name in filter(is_users, found["imports"]):  # a new file here would be imported instead
        for path in (folder / end for folder in folders for end in (f"{name}.py", name)):
            reads.setdefault(str(path), digest(path))
    record = {"reads": reads, "untracked": sorted(reasons | {*found["untracked"]})}
    (logs / RECORD).write_text(json.dumps(record), encoding="utf-8")
