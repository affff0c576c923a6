"""Read the parameters given with ``-p`` and ``-f``, and assign them to chapters."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import yaml

from mprlib import checks
from mprlib.book.build.chapters import Chapter
from mprlib.book.page import paths
from mprlib.book.page.files import RECORD_FORMAT
from mprlib.checks import InputError

Pairs = Iterable[Sequence[Any]]  # each is [CHAPTER.]NAME and a value


def read(path: Path) -> Pairs:
    """A YAML file of names and values, perhaps under chapters; or a run's ``parameters.json``."""
    try:
        # Values stay text until a parameter's rule reads them, so 007 and "no" are what they seem.
        content = yaml.load(path.read_bytes(), yaml.BaseLoader)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    except yaml.reader.ReaderError:
        raise InputError(f"{path} is not text in UTF-8 or UTF-16; save it as UTF-8") from None
    except (yaml.YAMLError, RecursionError) as error:
        raise InputError(f"{path} is not YAML: {' '.join(str(error).split())}") from None
    if not isinstance(content, dict):
        raise InputError(f"{path} must hold lines such as 'p_m: 0.5'")
    if content.get("format") == str(RECORD_FORMAT) and isinstance(content.get("parameters"), dict):
        chapter = content.get("chapter", "null")
        values = paths.values_from_record(content, path.parent)
        content = values if chapter == "null" else {chapter: values}
    pairs = []
    for key, value in content.items():
        inner = value.items() if isinstance(value, dict) else []
        pairs += [(f"{key}.{name}", item) for name, item in inner] or [(key, value)]
    return pairs


def by_chapter(
    sources: Iterable[Pairs], chapters: Mapping[str, Chapter], main: str | None
) -> dict[str, dict[str, Any]]:
    """A bare name goes to the ``main`` chapter if it has it, and else to every chapter that does.

    A later source wins over an earlier; within one, a name with its chapter wins over a bare name.
    """
    given: dict[str, dict[str, Any]] = {}
    for pairs in sources:
        for key, value in sorted(pairs, key=lambda pair: "." in pair[0]):
            chapter, _, name = key.rpartition(".")
            owners = (
                [chapter] if chapter else [c for c in chapters if name in chapters[c].parameters]
            )
            if len(owners) > 1 and main not in owners:
                owners = [c for c in owners if name not in chapters[c].named_in_full] or owners
            if main and not chapter and (main in owners or not owners):
                owners = [main]
            if not owners:
                known = dict.fromkeys(p for c in chapters.values() for p in c.parameters)
                checks.one_of("parameter", name, known)
            for owner in owners:
                given.setdefault(owner, {})[name] = value
    return given
