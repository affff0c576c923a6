"""Put finished files into an output folder, touching none that mprlib did not write."""

import contextlib
import json
import os
import shutil
import signal
from collections.abc import Iterator
from pathlib import Path

from filelock import FileLock, Timeout

from mprlib.book import STOPS, BuildError
from mprlib.book.page.files import staging, write_whole
from mprlib.checks import InputError

MANIFEST = ".mprlib-files.json"
_INCOMING = ".mprlib-incoming-"
_LOCK = f"{_INCOMING}lock"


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


@contextlib.contextmanager
def locked(file: Path, wait: bool = False) -> Iterator[bool]:
    """Hold a lock, and say whether we do. Some shares have no locks, and there we go without."""
    with contextlib.ExitStack() as held:
        try:
            held.enter_context(FileLock(file).acquire(blocking=wait))
            free = True
        except Timeout:
            free = False
        except (OSError, NotImplementedError):
            free = True
        yield free


@contextlib.contextmanager
def reserved(out: Path) -> Iterator[None]:
    """Keep a second run from writing to ``out``, where it would replace this one's results."""
    out.mkdir(parents=True, exist_ok=True)
    free = False
    try:
        with locked(out / _LOCK) as free:
            if not free:
                raise InputError(f"another run is writing to {out}; wait, or choose another --out")
            yield
    finally:
        if free:
            with contextlib.suppress(OSError):
                (out / _LOCK).unlink()


def publish(finished: Path, out: Path) -> None:
    """Replace the last output in ``out`` by the files in ``finished``: all of them, or none.

    A file that would be the same is left alone.
    """
    out.mkdir(parents=True, exist_ok=True)
    old, new = _written(out), files_in(finished) - {MANIFEST}
    same = {name for name in old & new if _equal(finished / name, out / name)}
    # Everything that can be slow or fill the disk comes first. After it there are only renames.
    with staging(out, _INCOMING) as folder:
        incoming, aside = Path(folder, "new"), Path(folder, "old")
        try:
            _copy(new - same, finished, incoming)
        except OSError as error:
            raise BuildError(f"cannot write in {out} ({error.strerror}); it is as it was") from None
        going = [name for name in sorted((old | new) - same) if (out / name).is_file()]
        moves = [(out / name, aside / name) for name in going]
        moves += [(incoming / name, out / name) for name in sorted(new - same)]
        with uninterrupted():
            _list(out, old | new)  # so that the next run mends a power cut
            try:
                _move_all(moves)
            except OSError as error:
                _list(out, old)
                kept = Path(f"{out.resolve()}-{os.urandom(4).hex()}")
                _copy(new, finished, kept)
                raise BuildError(
                    f"cannot replace {error.filename} ({error.strerror}); is it open in another "
                    f"program? {out} is as it was, and this run's output is in {kept}"
                ) from None
            _list(out, new)
            for name in old - new:
                with contextlib.suppress(OSError):  # stops at the first folder still in use
                    os.removedirs((out / name).parent)


def _equal(first: Path, second: Path) -> bool:
    with contextlib.suppress(OSError):
        return first.read_bytes() == second.read_bytes()
    return False


def _copy(names: set[str], source: Path, target: Path) -> None:
    """The contents alone, as a share may refuse to set rights and times."""
    for name in names:
        (target / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(source / name, target / name)


def _move_all(moves: list[tuple[Path, Path]]) -> None:
    with contextlib.ExitStack() as undo:
        for source, target in moves:
            target.parent.mkdir(parents=True, exist_ok=True)
            source.replace(target)
            undo.callback(target.replace, source)
        undo.pop_all()


def _list(out: Path, names: set[str]) -> None:
    write_whole(out / MANIFEST, json.dumps(sorted(names)))


@contextlib.contextmanager
def uninterrupted() -> Iterator[None]:
    """Ignore Ctrl-C for the moment that it takes to finish."""
    handlers = {s: signal.signal(s, signal.SIG_IGN) for s in (signal.SIGINT, *STOPS)}
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)


def files_in(folder: Path) -> set[str]:
    """The names of the files under a folder."""
    return {path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()}


def _written(out: Path) -> set[str]:
    """The files of the last output that are still there."""
    try:
        return files_in(out).intersection(json.loads((out / MANIFEST).read_bytes()))
    except (FileNotFoundError, ValueError, TypeError):
        return set()
