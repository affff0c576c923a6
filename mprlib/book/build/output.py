"""Put finished files into an output folder, touching none that mprlib did not write."""

import contextlib
import json
import os
import shutil
import signal
from collections.abc import Iterable, Iterator
from pathlib import Path

from filelock import FileLock, Timeout

from mprlib.book import STOPS, BuildError
from mprlib.book.page.files import staging, write_atomically
from mprlib.checks import InputError

MANIFEST = ".mprlib-files.json"
_INCOMING = ".mprlib-incoming-"
_LOCK = f"{_INCOMING}lock"


def check_folder(out: Path) -> None:
    """Refuse a folder that cannot be written, or that has files but no manifest."""
    nearest = next(path for path in (out, *out.absolute().parents) if os.path.lexists(path))
    if not nearest.is_dir():
        raise InputError(f"{nearest} is not a folder")
    if not os.access(nearest, os.W_OK | os.X_OK):
        raise InputError(f"cannot write in {nearest}")
    foreign = out.is_dir() and any(not p.name.startswith(_INCOMING) for p in out.iterdir())
    if foreign and not (out / MANIFEST).is_file():
        raise InputError(f"{out} holds files that mprlib did not write; choose an empty folder")


def check_names(out: Path, names: Iterable[str]) -> None:
    """Refuse to write files of these names if one would replace a file of the user's."""
    ours = _written(out)
    # On a disk that ignores case, one of ours also answers to another spelling.
    spellings = {name.casefold(): name for name in ours}
    for name in sorted({*names} - ours):
        folders = [out / parent for parent in Path(name).parents[:-1]]
        blocking = [folder for folder in folders if os.path.lexists(folder) and not folder.is_dir()]
        if os.path.lexists(path := out / name):
            twin = spellings.get(name.casefold())
            blocking += [] if twin and path.exists() and path.samefile(out / twin) else [path]
        if blocking:
            raise InputError(
                f"mprlib did not write {blocking[0]}, and will not replace it; "
                "move it, or choose another --out"
            )


@contextlib.contextmanager
def locked(file: Path, wait: bool = False) -> Iterator[bool]:
    """Take a lock, and yield whether it was free. On a share without locks, yield ``True``."""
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
    check_names(out, new)
    same = {name for name in old & new if _equal(finished / name, out / name)}
    # Everything that can be slow or fill the disk comes first. After it there are only renames.
    with staging(out, _INCOMING) as folder:
        incoming, aside = Path(folder, "new"), Path(folder, "old")
        try:
            _copy(new - same, finished, incoming)
        except OSError as error:
            raise BuildError(f"cannot write in {out} ({error.strerror}); it is as it was") from None
        # By file, not by name: an interrupted run may have listed two spellings of one.
        outgoing = {(name.casefold(), (out / name).stat().st_ino): name for name in old - same}
        moves = [(out / name, aside / name) for name in sorted(outgoing.values())]
        moves += [(incoming / name, out / name) for name in sorted(new - same)]
        with uninterrupted():
            _write_manifest(out, old | new)  # so that the next run recovers from a crash
            try:
                _move_all(moves)
            except OSError as error:
                _write_manifest(out, old)
                kept = Path(f"{out.resolve()}-{os.urandom(4).hex()}")
                _copy(new, finished, kept)
                raise BuildError(
                    f"cannot replace {error.filename} ({error.strerror}); is it open in another "
                    f"program? {out} is as it was, and this run's output is in {kept}"
                ) from None
            _write_manifest(out, new)
            for name in old - new:
                with contextlib.suppress(OSError):  # stops at the first folder still in use
                    os.removedirs((out / name).parent)


def _equal(first: Path, second: Path) -> bool:
    with contextlib.suppress(OSError):
        return first.read_bytes() == second.read_bytes()
    return False


def _copy(names: set[str], source: Path, target: Path) -> None:
    """Copy only the contents, as a share may refuse to set permissions and times."""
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


def _write_manifest(out: Path, names: set[str]) -> None:
    write_atomically(out / MANIFEST, json.dumps(sorted(names)))


@contextlib.contextmanager
def uninterrupted() -> Iterator[None]:
    """Ignore Ctrl-C and other stop signals inside the block."""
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
    """The files of the last output that still exist."""
    try:
        names = [
            name for name in json.loads((out / MANIFEST).read_bytes()) if not Path(name).anchor
        ]
        return {name for name in names if ".." not in Path(name).parts and (out / name).is_file()}
    except (FileNotFoundError, ValueError, TypeError):
        return set()
