"""File paths in parameter values. A page shows only a file's name; a record keeps its path."""

import os
import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

# Text that may name a file, with a suffix or a folder, and perhaps a function: "mine.py:grasp".
NAMED = re.compile(r"(?P<file>.*[./\\].*?)(?P<function>:\w+)?")


def rewritten(value: Any, change: Callable[[Path], str], start: Path = Path()) -> Any:
    """The value with ``change(file)`` for each file that it names. Paths begin at ``start``."""
    if isinstance(value, Mapping):
        return {key: rewritten(item, change, start) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [rewritten(item, change, start) for item in value]
    if isinstance(value, Path):
        return change(start / value)
    if isinstance(value, str) and (named := NAMED.fullmatch(value)):
        file = start / os.path.expanduser(named["file"])
        if os.path.isfile(file):
            return change(file) + (named["function"] or "")
    if isinstance(value, str) and ".py:" in value and "," in value:  # several methods, as typed
        return ",".join(rewritten(value.split(","), change, start))
    return value


def names_only(value: Any) -> Any:
    """The value as a page may show it: of each file, only the name."""
    return rewritten(value, lambda file: file.name)


def with_files(values: Mapping[str, Any], change: Callable[[Path], str]) -> dict[str, Any]:
    """Those of the values that name a file, :func:`rewritten`."""
    return {
        name: rewritten(value, change)
        for name, value in values.items()
        if rewritten(value, lambda _: "a") != rewritten(value, lambda _: "b")
    }


def labels(values: list[Any]) -> list[str]:
    """A short label for each value. Files of one name keep the folders that tell them apart."""

    def label(value: Any, parts: int) -> str:
        short = rewritten(value, lambda file: Path(*file.resolve().parts[-parts:]).as_posix())
        return ",".join(map(str, short)) if isinstance(short, list) else str(short)

    tries = ([label(value, parts) for value in values] for parts in range(1, 20))
    return next((names for names in tries if len({*names}) == len(names)), [*map(str, values)])


def relative_path(file: Path, start: Path) -> str:
    """A relative path, which stays valid if a folder that contains both ends is moved."""
    with suppress(ValueError):  # there is none from one drive to another
        return Path(os.path.relpath(file.resolve(), start.resolve())).as_posix()
    return str(file.resolve())


def values_from_record(record: Mapping[str, Any], folder: Path) -> dict[str, Any]:
    """The values that repeat the run whose ``parameters.json``, in ``folder``, holds ``record``.

    A file that is not where the record says is left to its rule, which looks in the working folder.
    """
    places = record.get("paths")
    places = places if isinstance(places, Mapping) else {}
    return record["parameters"] | rewritten(
        places, lambda file: relative_path(file, Path()), folder
    )
