"""Where the book's sources are, and the tables that chapters hand to each other."""

import json
import os
import re
import tempfile
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from mprlib import checks
from mprlib.checks import InputError

if TYPE_CHECKING:
    import pandas as pd

BUILD_VARIABLE = "MPRLIB_BUILD"
# A wheel carries the sources inside the package; in a checkout they stand beside it.
PACKAGED_SOURCES = Path(__file__).resolve().parents[1] / "_sources"
OWN_SOURCES = PACKAGED_SOURCES if PACKAGED_SOURCES.is_dir() else PACKAGED_SOURCES.parents[1]


class Build(NamedTuple):
    """What a build tells the chapter that it runs. Each chapter's folder stands beside the rest."""

    folder: Path
    needs: list[str]
    pdf: bool


def current_build() -> Build | None:
    """The build that runs this notebook, or ``None`` in JupyterLab and under plain papermill."""
    if BUILD_VARIABLE not in os.environ:
        return None
    folder, needs, pdf = json.loads(os.environ[BUILD_VARIABLE])
    return Build(Path(folder), needs, pdf)


def sources() -> Path:
    """The copy of the book that the user is working in, or else the library's own."""
    here = Path.cwd()
    folder = here.parent if here.name == "notebooks" else here
    is_book = (folder / "_toc.yml").is_file() and (folder / "notebooks").is_dir()
    return folder if is_book else OWN_SOURCES


def data(name: str) -> Path:
    """The path of a file in the book's ``data/`` folder."""
    for root in (sources(), OWN_SOURCES):
        if (root / "data" / name).exists():
            return root / "data" / name
    raise InputError(f"the book has no file data/{name}")


def check_name(kind: str, name: str) -> None:
    """Refuse a name that would not make a portable file name."""
    if not (isinstance(name, str) and re.fullmatch(r"[a-z0-9][a-z0-9_-]*", name)):
        raise InputError(f"a {kind} name takes lower-case letters, digits, - and _, not {name!r}")


def save(name: str, frame: "pd.DataFrame") -> None:
    """Publish a result table as ``NAME.csv``, which other chapters can :func:`load`.

    A named index becomes columns. Outside a build nothing is written.
    """
    check_name("table", name)
    if build := current_build():
        frame = frame.reset_index(drop=not any(frame.index.names))
        (build.folder / f"{name}.csv").write_text(csv_text(frame), encoding="utf-8", newline="")
        frame.to_pickle(build.folder / f"{name}.pickle")  # keeps the types; never published


def csv_text(frame: "pd.DataFrame") -> str:
    """A table as CSV in which a spreadsheet finds no formula."""

    def safe(value: object) -> object:
        if isinstance(value, set | frozenset):
            value = sorted(value, key=str)
        if isinstance(value, list | tuple):
            value = " ".join(map(str, value))
        if isinstance(value, str):  # Python 3.11 leaves a bare \r unquoted, which splits the row
            value = re.sub(r"\r(?!\n)", "\r\n", value)
        if isinstance(value, str) and re.match(r"\s*[=+\-@]|[\t\r]", value):
            return f"'{value}"
        return value

    cells = frame.astype(object).map(safe).set_axis(list(map(safe, frame.columns)), axis="columns")
    return cells.to_csv(index=False, lineterminator="\n")


def load(chapter: str, name: str) -> "pd.DataFrame":
    """The table that another chapter saved in this build.

    Outside a build, that chapter is first run with its defaults, once per process.
    """
    import pandas as pd

    folder = _results(chapter)
    checks.one_of(f"table of {chapter}", name, sorted(p.stem for p in folder.glob("*.pickle")))
    return pd.read_pickle(folder / f"{name}.pickle")


def load_parameters(chapter: str) -> dict[str, Any]:
    """The parameter values behind the tables that :func:`load` gives."""
    record = (_results(chapter) / "parameters.json").read_text(encoding="utf-8")
    return json.loads(record)["parameters"]


def _results(chapter: str) -> Path:
    if build := current_build():
        if chapter not in build.needs:
            raise InputError(f"add {chapter!r} to mprlib.needs in this notebook's metadata")
        return build.folder.parent / chapter
    from mprlib.book import running  # only a notebook on its own has to run another

    scratch, finished = _own_build()
    runs = running.plan([chapter], {})
    missing = [run for run in runs if run.chapter.name not in finished]
    running.execute(missing, Path(scratch.name), quiet=True)
    finished.update(run.chapter.name for run in missing)
    return Path(scratch.name) / chapter


@cache
def _own_build() -> tuple[tempfile.TemporaryDirectory[str], set[str]]:
    return tempfile.TemporaryDirectory(prefix="mprlib-"), set()
