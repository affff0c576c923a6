"""Locate the book's sources, and save and load the tables that chapters share."""

import filecmp
import json
import os
import re
import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from mprlib import __version__, checks
from mprlib.book.page import paths
from mprlib.checks import InputError

if TYPE_CHECKING:
    import pandas as pd

BUILD_VARIABLE = "MPRLIB_BUILD"
RECORD_FORMAT = 1
LOADS = re.compile(r"""page\.load(?:_parameters)?\(\s*["']([^"']+)["']""")
# A wheel carries the sources inside the package; in a checkout they stand beside it.
PACKAGED_SOURCES = Path(__file__).resolve().parents[2] / "_sources"
OWN_SOURCES = PACKAGED_SOURCES if PACKAGED_SOURCES.is_dir() else PACKAGED_SOURCES.parents[1]
# The signs in the book's own labels, as ASCII. Each is matched only in its typographic role, so
# that a name such as "a×b" is kept, and never so that a cell would start like a formula.
TYPOGRAPHY = {
    r"×(?:(?<=[\d ]×)|(?=[\d ]))": "x",
    r"÷(?<= ÷)": "/",
    r"±(?:(?<=[\w%)] ±)|(?<=[\d(]±))": "+/-",
    r"±(?<![^,\n]±)(?![^,\n])": "(+/-)",
    r"[−–](?:(?<=[\w%):;,] .)|(?<=[\d%(].)|(?<![^,\n].)(?![^,\n]))": "-",
    r"[“”‘]|’(?:(?<=s’)|(?=[st]\b|\W))": "'",
    r"µ(?=s\b)": "u",
    "\u00a0": " ",
}

in_force: dict[str, Any] = {}  # the running chapter's parameters, once they are checked


class Build(NamedTuple):
    """Where the running chapter's results go, and where those of the chapters it needs are."""

    folder: Path
    needs: dict[str, str]


def current_build() -> Build | None:
    """The build that runs this notebook, or ``None`` in JupyterLab and under plain papermill."""
    if BUILD_VARIABLE not in os.environ:
        return None
    folder, needs = json.loads(os.environ[BUILD_VARIABLE])
    return Build(Path(folder), needs)


def shell() -> Any:
    """The running IPython shell, if any."""
    return "IPython" in sys.modules and sys.modules["IPython"].get_ipython()


def sources() -> Path:
    """The copy of the book that the user is working in, or else the library's own."""
    here = Path.cwd()
    folder = here.parent if here.name == "notebooks" else here
    is_book = (folder / "_toc.yml").is_file() and (folder / "notebooks").is_dir()
    return folder if is_book else OWN_SOURCES


def listed(chapter: str) -> bool:
    """Whether ``_toc.yml`` has the chapter, or a page such as "book/teaching"."""
    return toc_lists(sources(), chapter if "/" in chapter else f"notebooks/{chapter}")


def toc_lists(book: Path, page: str) -> bool:
    """Whether the ``_toc.yml`` in the folder ``book`` lists the page."""
    contents = (book / "_toc.yml").read_text("utf-8")
    return bool(re.search(rf"(?m)^[^#\n]*{re.escape(page)}(?![\w-])", contents))


@contextmanager
def staging(parent: Path, prefix: str) -> Iterator[Path]:
    """A temporary folder inside ``parent``, from which files can be renamed into place.

    On Windows, a file that comes out of a ``TemporaryDirectory`` stays private to its owner.
    """
    (folder := parent / f"{prefix}{os.urandom(4).hex()}").mkdir()
    try:
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def data(name: str) -> Path:
    """The path of a file in the book's ``data/`` folder."""
    for root in (sources(), OWN_SOURCES):
        sys.audit("mprlib.depend", root / "data" / name)  # rerun the chapter if this appears
        if (root / "data" / name).exists():
            return root / "data" / name
    raise InputError(f"the book has no file data/{name}")


def check_name(kind: str, name: str) -> None:
    """Refuse a name that would not make a portable file name."""
    if not (isinstance(name, str) and re.fullmatch(r"[a-z0-9][a-z0-9_-]*", name)):
        raise InputError(f"a {kind} name takes lower-case letters, digits, - and _, not {name!r}")


def save(name: str, frame: "pd.DataFrame") -> None:
    """Publish a result table as ``NAME.csv``, which other chapters can :func:`load`.

    A named index becomes columns. Outside a build the table goes to ``results_dir``, if set.
    """
    check_name("table", name)
    frame = frame.reset_index(drop=not any(frame.index.names))
    if build := current_build():
        write_atomically(build.folder / f"{name}.csv", portable_csv(csv_text(frame)))
        frame.to_pickle(build.folder / f"{name}.pickle")  # keeps the types; never published
    elif shell() and (folder := shell().user_ns.get("results_dir")) not in (None, ""):
        folder = Path(str(folder)).expanduser()  # papermill turns digits into a number
        folder.mkdir(parents=True, exist_ok=True)
        write_atomically(folder / f"{name}.csv", portable_csv(csv_text(frame)))
        record_parameters(folder, None, in_force)


def record_parameters(folder: Path, chapter: str | None, values: dict[str, Any]) -> None:
    """Write ``parameters.json``. Its ``parameters`` give a file's name, and ``paths`` its path."""
    record: dict[str, Any] = {"format": RECORD_FORMAT, "chapter": chapter, "mprlib": __version__}
    record |= {"parameters": paths.names_only(values)}
    if places := paths.with_files(values, lambda file: portable_path(file, folder)):
        record |= {"paths": places}
    content = json.dumps(record, indent=2, default=lambda v: getattr(v, "name", str(v)))
    write_atomically(folder / "parameters.json", content + "\n")


def portable_path(file: Path, start: Path) -> str:
    """A file's path relative to ``start``, or ``data/NAME`` if it comes with the library."""
    for root in (sources(), OWN_SOURCES):
        with suppress(OSError, ValueError):
            name = Path("data", file.resolve().relative_to(root / "data"))
            if filecmp.cmp(file, OWN_SOURCES / name, shallow=False):
                return name.as_posix()
    return paths.relative_path(file, start)


def write_atomically(path: Path, content: str | bytes) -> None:
    """Replace a file atomically, so that an interruption leaves the old one intact."""
    partial = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        partial.write_bytes(content.encode() if isinstance(content, str) else content)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def escape_formula(value: object) -> object:
    """A cell of a CSV file, in a form that a spreadsheet will not run."""
    if isinstance(value, set | frozenset):
        value = sorted(value, key=str)
    if isinstance(value, list | tuple):
        value = " ".join(map(str, value))
    if isinstance(value, str):  # Python 3.11 leaves a bare \r unquoted, which splits the row
        value = re.sub(r"\r(?!\n)", "\r\n", value)
    if isinstance(value, str) and re.match(r"\s*[=+\-@]|[\t\r]", value):
        return f"'{value}"
    return value


def portable_csv(text: str) -> str:
    """CSV text in ASCII, if only typography is in the way, or else with a byte-order mark.

    Excel needs the mark to detect UTF-8, but LaTeX's CSV readers take it for part of a heading.
    """
    plain = text
    for pattern, replacement in TYPOGRAPHY.items():
        plain = re.sub(pattern, replacement, plain)
    return plain if plain.isascii() else f"\ufeff{text}"


def csv_text(frame: "pd.DataFrame") -> str:
    """A table as CSV in which a spreadsheet finds no formula."""
    cells = frame.astype(object).map(escape_formula)
    cells = cells.set_axis(list(map(escape_formula, frame.columns)), axis="columns")
    return cells.to_csv(index=False, lineterminator="\n")


def load(chapter: str, name: str) -> "pd.DataFrame":
    """The table that another chapter saved in this build.

    Outside a build, that chapter is first run with its defaults, unless the cache has it.
    """
    return _table(_results(chapter), chapter, name)


def load_each(
    chapter: str, name: str, parameter: str, values: list[Any], settings: dict[str, Any]
) -> dict[str, "pd.DataFrame"]:
    """That table from a run of the chapter with each value, by a short name for the value.

    The build makes those runs first, so it must be able to read the call: apart from ``name``,
    give it parameters of the notebook, or values that are written out.
    """
    if build := current_build():
        folders = build.needs
    else:
        asked = json.dumps([chapter, parameter, values, settings], default=str)
        folders = _run_chapters(frozenset([asked]), len(shell().user_ns["In"]) if shell() else 0)
    runs = run_names(chapter, parameter, values)
    if not folders.keys() >= {*runs.values()}:
        raise InputError("give page.load_each the notebook's parameters, as they were checked")
    return {label: _table(Path(folders[run]), chapter, name) for label, run in runs.items()}


def run_names(chapter: str, parameter: str, values: list[Any]) -> dict[str, str]:
    """What the build calls the run with each value, by that value's short name."""
    return {label: f"{chapter} {parameter}={label}" for label in paths.labels(values)}


def _table(folder: Path, chapter: str, name: str) -> "pd.DataFrame":
    import pandas as pd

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
        return Path(build.needs[chapter])
    cells = shell().user_ns["In"] if shell() else [""]
    wanted = frozenset([chapter, *LOADS.findall(cells[-1])])  # one cell's chapters run in parallel
    return Path(_run_chapters(wanted, len(cells))[chapter])


@lru_cache(32)
def _run_chapters(chapters: frozenset[str], cells_run: int) -> dict[str, str]:
    """Run the chapters in a subprocess. ``cells_run`` makes each cell check for edits again."""
    from mprlib.solvers.processes import python  # which the browser's Python cannot import

    command = [
        *python("from mprlib.cli import main; sys.exit(main())"),
        "_tables",
        *sorted(chapters),
    ]
    pipes: dict[str, Any] = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(
        command, encoding="utf-8", env=os.environ | {"PYTHONUTF8": "1"}, **pipes
    ) as child:
        for line in child.stderr or []:
            print(line, end="", flush=True)
        folders = child.communicate()[0]
    if child.returncode:
        raise InputError(f"could not run {', '.join(sorted(chapters))}; see the error above")
    return json.loads(folders)
