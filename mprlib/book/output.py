"""Put finished files into an output folder, touching none that mprlib did not write."""

import contextlib
import json
import os
import shutil
import signal
import tempfile
from collections.abc import Iterator
from pathlib import Path

from mprlib.checks import InputError

MANIFEST = ".mprlib-files.json"
_INCOMING = ".mprlib-incoming-"


def check_folder(out: Path) -> None:
    """Refuse, before any work, a folder that is someone else's or cannot be written."""
    nearest = next(path for path in (out, *out.absolute().parents) if os.path.lexists(path))
    if not nearest.is_dir():
        raise InputError(f"{nearest} is not a folder")
    if not os.access(nearest, os.W_OK | os.X_OK):
        raise InputError(f"cannot write in {nearest}")
    foreign = out.is_dir() and any(not p.name.startswith(_INCOMING) for p in out.iterdir())
    if foreign and not (out / MANIFEST).is_file():
        raise InputError(f"{out} holds files that mprlib did not write; choose an empty folder")


def publish(finished: Path, out: Path) -> None:
    """Replace the last output in ``out`` by the files in ``finished``."""
    check_folder(out)
    out.mkdir(parents=True, exist_ok=True)
    old, new = _written(out), _files(finished)
    # Everything that can be slow or fill the disk comes first. After it there are only renames.
    with tempfile.TemporaryDirectory(prefix=_INCOMING, dir=out) as folder:
        incoming = Path(folder)
        shutil.copytree(finished, incoming, dirs_exist_ok=True)
        (incoming / "both").write_text(json.dumps(sorted(old | new)), encoding="utf-8")
        (incoming / MANIFEST).write_text(json.dumps(sorted(new)), encoding="utf-8")
        with uninterrupted():
            (incoming / "both").replace(out / MANIFEST)  # so the next run mends a power cut
            for name in old - new:
                (out / name).unlink()
                with contextlib.suppress(OSError):  # stops at the first folder still in use
                    os.removedirs((out / name).parent)
            for name in [*new, MANIFEST]:
                (out / name).parent.mkdir(parents=True, exist_ok=True)
                (incoming / name).replace(out / name)


@contextlib.contextmanager
def uninterrupted() -> Iterator[None]:
    """Ignore Ctrl-C for the moment that it takes to finish."""
    handlers = {s: signal.signal(s, signal.SIG_IGN) for s in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)


def _files(folder: Path) -> set[str]:
    return {path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()}


def _written(out: Path) -> set[str]:
    """The files of the last output that are still there."""
    try:
        return _files(out).intersection(json.loads((out / MANIFEST).read_bytes()))
    except (FileNotFoundError, ValueError, TypeError):
        return set()
