"""Let chapters read the files beside their notebooks, as they can in Jupyter.

A chapter runs in the user's working folder. While it does, that folder has a copy of each file in
``notebooks/`` that it lacks. A copy that a chapter has written to is its output, and stays.
"""

import json
import os
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from zlib import crc32

from mprlib.book.build import cache, output
from mprlib.book.page.files import sources

LEDGER = Path(".mprlib-borrowed.json")  # by which the next run tidies up after a killed one
DRAFT = Path(".mprlib-borrowing")  # a copy gets its name only when it is whole
NOT_LENT = (".", "_build", "__pycache__")
UNTOUCHED = 1_000_000_000  # a time in 2001, which a copy has until something writes to it


@contextmanager
def files_beside_notebooks(code: str) -> Iterator[None]:
    """Borrow them for chapters with this ``code``. Two runs in one folder take turns."""
    folder = sources() / "notebooks"
    lent = [] if Path.cwd().is_relative_to(folder) else [*_files(folder, code)]
    if not (lent or LEDGER.exists()):
        yield
        return
    with output.locked(cache.root() / f".borrowing{crc32(bytes(Path.cwd()))}", wait=True):
        _give_back()
        try:
            _borrow(folder, [name for name in lent if not os.path.lexists(name)])
            yield
        finally:
            with output.uninterrupted():
                _give_back()


def _files(folder: Path, code: str) -> Iterator[Path]:
    """All but notebooks and modules, unless the code names one. A module is imported in place."""
    for parent, inner, names in os.walk(folder, followlinks=True):
        inner[:] = [name for name in inner if _is_lent(Path(parent, name))]
        for name in names:
            unasked = name.endswith((".ipynb", ".py")) or name.startswith(".")
            if not unasked or any(f"{start}{name}" in code for start in "\"'/ "):
                yield Path(parent, name).relative_to(folder)


def _is_lent(folder: Path) -> bool:
    """Not what tools keep there, nor a link that leads back up."""
    of_tools = folder.name.startswith(NOT_LENT) or (folder / "pyvenv.cfg").exists()
    return not (of_tools or folder.parent.resolve().is_relative_to(folder.resolve()))


def _borrow(folder: Path, names: list[Path]) -> None:
    folders = {parent for name in names for parent in name.parents if not parent.exists()}
    ledger = sorted(map(str, [*names, *folders]), reverse=True)  # a folder after all that it holds
    try:
        LEDGER.write_text(json.dumps(ledger), encoding="utf-8")
        for name in names:
            # Not one that is a broken link, or whose folder's name a file here has.
            with suppress(FileNotFoundError, FileExistsError, NotADirectoryError):
                name.parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(folder / name, DRAFT)
                os.utime(DRAFT, (UNTOUCHED, UNTOUCHED))
                shutil.move(DRAFT, name)
    except OSError as error:
        print(f"warning: chapters may not find the files in {folder}: {error}", file=sys.stderr)


def _give_back() -> None:
    """Remove the copies that are as they were made, and the folders that this leaves empty."""
    with suppress(OSError, ValueError):
        for path in map(Path, json.loads(LEDGER.read_bytes())):
            with suppress(OSError):
                if path.is_dir():
                    path.rmdir()
                elif path.stat().st_mtime == UNTOUCHED:
                    path.unlink()
    for file in (DRAFT, LEDGER):
        with suppress(OSError):
            file.unlink()
