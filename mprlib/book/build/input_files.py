"""Let chapters read the files beside their notebooks, as they can in JupyterLab.

A chapter runs in the user's working folder. During the run, that folder gets a temporary copy of
each file in ``notebooks/`` that it lacks. A copy that a chapter writes to is an output, and stays.
"""

import json
import os
import shutil
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from zlib import crc32

from mprlib.book.build import cache, output
from mprlib.book.build.dependencies import digest
from mprlib.book.page.files import sources

COPY_LIST = Path(".mprlib-borrowed.json")  # lets the next run clean up after a killed one
PARTIAL_COPY = Path(".mprlib-borrowing")  # a copy gets its name only when it is complete
SKIPPED_FOLDERS = (".", "_build", "__pycache__")
UNMODIFIED = 1_000_000_000  # a copy's modification time, in 2001, until something writes to it


@contextmanager
def temporary_copies(code: str) -> Iterator[None]:
    """Provide the copies for chapters with this ``code``. Two runs in one folder take turns."""
    folder = sources() / "notebooks"
    names = [] if Path.cwd().is_relative_to(folder) else [*_files(folder, code)]
    if not (names or COPY_LIST.exists()):
        yield
        return
    with output.locked(cache.root() / f".inputs{crc32(bytes(Path.cwd()))}", wait=True):
        _remove_copies(folder)
        try:
            _copy(folder, [name for name in names if not os.path.lexists(name)])
            yield
        finally:
            with output.uninterrupted():
                _remove_copies(folder)


def shadowing_warnings(reads: Iterable[str]) -> Iterator[str]:
    """Warn of each file read from the working folder that differs from one beside the notebooks."""
    here, folder = Path.cwd(), sources() / "notebooks"
    paths = {Path(os.path.abspath(path)) for path in reads}
    for name in sorted(path.relative_to(here) for path in paths if path.is_relative_to(here)):
        both = os.path.isfile(name) and os.path.isfile(folder / name)
        if both and digest(name) != digest(folder / name):
            yield (
                f"it read {name} from the working folder, but JupyterLab reads "
                f"{Path('notebooks', name)}, which differs; rename or remove one of them"
            )


def _files(folder: Path, code: str) -> Iterator[Path]:
    """The files to copy. Notebooks, modules and hidden files count only if the code names them."""
    for parent, inner, names in os.walk(folder, followlinks=True):
        inner[:] = [name for name in inner if not _is_skipped(Path(parent, name))]
        for name in names:
            optional = name.endswith((".ipynb", ".py")) or name.startswith(".")
            if not optional or any(f"{start}{name}" in code for start in "\"'/ "):
                yield Path(parent, name).relative_to(folder)


def _is_skipped(folder: Path) -> bool:
    """Whether it is a tool's folder, a virtual environment, or a link to one of its parents."""
    of_tools = folder.name.startswith(SKIPPED_FOLDERS) or (folder / "pyvenv.cfg").exists()
    return of_tools or folder.parent.resolve().is_relative_to(folder.resolve())


def _copy(folder: Path, names: list[Path]) -> None:
    folders = {parent for name in names for parent in name.parents if not parent.exists()}
    listed = sorted(map(str, [*names, *folders]), reverse=True)  # a folder after its contents
    try:
        COPY_LIST.write_text(json.dumps(listed), encoding="utf-8")
        for name in names:
            # Skip a broken link, and a file whose folder has the name of a file here.
            with suppress(FileNotFoundError, FileExistsError, NotADirectoryError):
                name.parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(folder / name, PARTIAL_COPY)
                os.utime(PARTIAL_COPY, (UNMODIFIED, UNMODIFIED))
                shutil.move(PARTIAL_COPY, name)
    except OSError as error:
        print(f"warning: chapters may not find the files in {folder}: {error}", file=sys.stderr)


def _remove_copies(folder: Path) -> None:
    """Remove each copy that still has an identical original, and the folders left empty."""
    with suppress(OSError, ValueError):
        for path in map(Path, json.loads(COPY_LIST.read_bytes())):
            with suppress(OSError):
                if path.is_dir():
                    path.rmdir()
                elif path.stat().st_mtime == UNMODIFIED:
                    original = folder / path
                    if digest(original) == digest(path) and not original.samefile(path):
                        path.unlink()
                    else:
                        path.touch()  # it is the user's now
                        cause = f"its original in {folder} has changed or gone"
                        print(f"warning: kept the copy {path}, as {cause}", file=sys.stderr)
    for file in (PARTIAL_COPY, COPY_LIST):
        with suppress(OSError):
            file.unlink()
