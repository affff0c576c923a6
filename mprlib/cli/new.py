"""``mprlib new``: an editable copy of the book's sources."""

import argparse
import json
import re
import shutil
import tempfile
from base64 import urlsafe_b64encode
from hashlib import sha256
from importlib.metadata import distribution
from pathlib import Path
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from mprlib.book.build import output
from mprlib.book.build.chapters import Chapter, tags
from mprlib.book.build.dependencies import LIBRARY
from mprlib.book.page import rules
from mprlib.book.page.files import OWN_SOURCES, sources
from mprlib.checks import InputError

FOLDED = "# Run this cell to check your answer.\n"
# For GitHub Pages, Binder and conda. In the repository they install `--editable .`.
SETUP_FILES = (".github/workflows/pages.yml", "environment.yml", "constraints.txt")


def new(args: argparse.Namespace) -> None:
    """Copy the sources. ``student`` drops the lecturer's part; ``seed`` draws other exercises."""
    folder, student = args.folder, args.student
    values = {} if args.seed is None else {"exercise_seed": rules.seed("seed", args.seed)}
    if folder.is_dir() and any(folder.iterdir()):
        raise InputError(f"{folder} is not empty; choose a new folder")
    output.check_folder(folder)
    with tempfile.TemporaryDirectory(prefix="mprlib-") as scratch:
        copy = Path(scratch)
        for name in ("book", "data", "notebooks"):
            _copy(name, copy / name)
        for name in ("_config.yml", "_toc.yml"):
            shutil.copyfile(sources() / name, copy / name)
        for path in (copy / "notebooks").glob("*.ipynb"):
            notebook = Chapter.read(path.name).with_parameters(values).notebook
            kept = [c for c in notebook["cells"] if not (student and "solution" in tags(c))]
            notebook["cells"] = [_without_outputs(cell) for cell in kept]
            content = json.dumps(notebook, indent=1, ensure_ascii=False)
            path.write_text(content + "\n", encoding="utf-8")
        if student:
            _drop_lecturers_part(copy)
        _add_setup_files(copy)
        output.publish(copy, folder)
    (folder / output.MANIFEST).unlink()  # these files are now the user's, and never to be replaced
    print(f"The copy is in {folder}. There, run `jupyter lab` or `mprlib book`.")


def _add_setup_files(copy: Path) -> None:
    """Write ``SETUP_FILES``, and a wheel for them to install, as no index has the library."""
    for name in SETUP_FILES:
        (copy / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(OWN_SOURCES / name, copy / name)
    wheel = _write_wheel(copy)
    for name in SETUP_FILES:
        text = (copy / name).read_text("utf-8").replace("--editable .", f"./{wheel}")
        (copy / name).write_text(text, encoding="utf-8")


def _write_wheel(copy: Path) -> str:
    """Pack the running library. Its book is ``copy``, so a student's wheel has no solutions."""
    code = [n for n in output.files_in(LIBRARY) if not re.search(r"^_sources/|__pycache__", n)]
    files = {f"mprlib/{name}": (LIBRARY / name).read_bytes() for name in code}
    files |= {f"mprlib/_sources/{n}": (copy / n).read_bytes() for n in output.files_in(copy)}
    package = distribution("mprlib")
    info = f"mprlib-{package.version}.dist-info"
    wheel = f"mprlib-{package.version}-py3-none-any.whl"
    for name in ("METADATA", "WHEEL", "entry_points.txt"):
        files[f"{info}/{name}"] = (package.read_text(name) or "").encode()
    with ZipFile(copy / wheel, "w") as archive:
        record = [f"{info}/RECORD,,"]
        for name, content in sorted(files.items()):
            archive.writestr(ZipInfo(name), content, ZIP_DEFLATED)
            digest = urlsafe_b64encode(sha256(content).digest()).decode().rstrip("=")
            record.append(f'"{name}",sha256={digest},{len(content)}')
        archive.writestr(ZipInfo(f"{info}/RECORD"), "\n".join(record) + "\n")
    return wheel


def _drop_lecturers_part(copy: Path) -> None:
    """The page on teaching and the slides' notes hold answers, and how to make the answer key."""
    (copy / "book" / "teaching.md").unlink(missing_ok=True)
    cuts = {
        "_toc.yml": r"(?m)^ *- file: book/teaching\b.*\n",
        "book/slides.md": r"(?ms)^Notes:.*?(?=^---+\s*$|\Z)|<!--.*?-->|\[Print with notes\]\S+ · ",
        "book/rerun.md": r"(?m)^For a class, .*\n",
    }
    for name, pattern in cuts.items():
        if (copy / name).exists():
            text = re.sub(pattern, "", (copy / name).read_text("utf-8"))
            (copy / name).write_text(text, encoding="utf-8")


def _copy(name: str, to: Path) -> None:
    """Copy one folder of the sources, as files that can be edited even if these cannot."""
    to.mkdir(parents=True)
    for path in (sources() / name).rglob("*"):
        inside = path.relative_to(sources() / name)
        if path.is_file() and not any(p.startswith((".", "_build", "__")) for p in inside.parts):
            (to / inside).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(path, to / inside)


def _without_outputs(cell: dict[str, Any]) -> dict[str, Any]:
    """The cell without outputs, which could give an answer away."""
    lines = cell["source"].splitlines(keepends=True)
    if cell["cell_type"] == "code":
        cell = {**cell, "outputs": [], "execution_count": None}
    if "feedback" in tags(cell):  # a checker shows how the answer is found, so it starts folded
        cell["metadata"] = {**cell["metadata"], "jupyter": {"source_hidden": True}}
        if not cell["source"].startswith("#"):  # a folded cell still shows its first line
            lines.insert(0, FOLDED)
    return {**cell, "source": lines}
