"""The files beside the pages: notebooks, tables, figures and the record of the build."""

import json
import re
from html import escape
from pathlib import Path
from typing import Any

from mprlib.book.build import cache, pdf, solutions
from mprlib.book.build.chapters import Chapter
from mprlib.book.build.layout import raw
from mprlib.book.page import paths
from mprlib.book.page.files import RECORD_FORMAT, place_of
from mprlib.book.page.links import to_site, without_links

LOCAL = re.compile(r"""["'](/|\\|~|\.\.|\w:)""")  # a path that starts outside the working folder
PDF = "book.pdf"
ARTICLE = "article"  # the chapter that also gets a PDF of its own


def _results(name: str, folder: Path, alone: bool) -> dict[str, Path]:
    """A chapter's tables and the parameters behind them, by their addresses."""
    tables = sorted(folder.glob("*.csv"))
    files = tables and [*tables, folder / "parameters.json"]
    return {path.name if alone else f"results/{name}/{path.name}": path for path in files}


def links(name: str, folder: Path, alone: bool, has_pdf: bool) -> str:
    """The line at the foot of a chapter."""
    files = {"this notebook": f"{name}.ipynb" if alone else f"_sources/{name}.ipynb"}
    files |= {path.name: url for url, path in _results(name, folder, alone).items()}
    files |= {"this article as a PDF": f"{ARTICLE}.pdf"} if has_pdf and name == ARTICLE else {}
    files |= {"the whole book as a PDF": PDF} if has_pdf else {}
    anchors = (f'<a href="{url}" download>{escape(text)}</a>' for text, url in files.items())
    return raw(f'<p class="downloads">Download: {" · ".join(anchors)}</p>')


def executed(folder: Path, out: Path | None) -> dict[str, Any]:
    """A chapter's notebook, with its outputs. A local path gives way to that of its record."""
    chapter = Chapter("", json.loads((folder / cache.EXECUTED).read_bytes()))
    places = _record(folder, out).get("paths", {})
    local = [name for name in places if LOCAL.search(chapter.parameters[name].default)]
    return chapter.given({name: places[name] for name in local}).notebook


def _record(folder: Path, out: Path | None) -> dict[str, Any]:
    """A chapter's ``parameters.json``, with the way to the reader's files from ``out``.

    A whole book is for others to see. It gives the way from the working folder, to files inside
    that, and of any other file only the name.
    """

    def place(file: Path) -> str:
        way = place_of(file, out or Path())
        return file.name if not out and (way.startswith("../") or Path(way).anchor) else way

    record = json.loads((folder / "parameters.json").read_bytes())
    if "paths" in record:
        record["paths"] = paths.rewritten(record["paths"], place, folder)
    return record


def publish(
    name: str, folder: Path, site: Path, out: Path | None, repository: str = "", address: str = ""
) -> None:
    """Put a chapter's files where its page links to them. ``address`` is the site's.

    ``out`` is where the site will go, if it has this chapter alone.
    """
    alone = out is not None
    notebook = executed(folder, out)
    _cut_loose(notebook["cells"], repository, address)
    if alone:
        (site / f"{name}.ipynb").write_text(json.dumps(notebook, indent=1))
    notebook["cells"] = solutions.folded(notebook["cells"])
    for part in (notebook, *notebook["cells"]):  # keep the parameters, but not the run
        for key in ("papermill", "execution", "widgets"):
            part["metadata"].pop(key, None)
        if part.get("cell_type") == "code":
            part |= {"outputs": [], "execution_count": None}
    (site / "_sources" / f"{name}.ipynb").write_text(json.dumps(notebook, indent=1))
    for url, path in files(name, folder, alone).items():
        (site / url).parent.mkdir(parents=True, exist_ok=True)
        if path.name == "parameters.json":
            (site / url).write_text(json.dumps(_record(folder, out), indent=2) + "\n")
        else:
            (site / url).write_bytes(pdf.exported(path))


def files(name: str, folder: Path, alone: bool) -> dict[str, Path]:
    """A chapter's figures and results, by their addresses."""
    forms = (".svg", ".pdf", ".png")
    figures = [svg.with_suffix(form) for svg in folder.glob("*.svg") for form in forms]
    found = {f"figures/{name}-{path.name}": path for path in figures}
    found |= _results(name, folder, alone)
    return found | ({"parameters.json": folder / "parameters.json"} if alone else {})


def _cut_loose(cells: list[dict[str, Any]], repository: str, address: str) -> None:
    """Fit a notebook to stand alone: say how to run it, and leave no link to a file beside it."""
    for cell in cells:
        text = "".join(cell["source"])
        if cell["cell_type"] == "markdown" or "page.say" in text:
            cell["source"] = to_site(text, address) if address else without_links(text)
    how = f"`pip install git+{repository}`" if repository else "`pip install .` in its repository"
    for first in [cell for cell in cells if cell["cell_type"] == "markdown"][:1]:
        first["source"] += (
            "\n\nThis notebook needs the package mprlib, on Python 3.11 or later. Install it with "
            f"{how}. Then `mprlib new my-book` gives you every chapter, and the links between them."
        )


def record_build(folders: dict[str, Path], site: Path) -> None:
    """Write ``build.json``: each chapter's run time and count of warnings."""
    records = {name: cache.record(folder) for name, folder in folders.items()}
    chapters = {
        name: {"seconds": record["seconds"], "warnings": len(record["warnings"])}
        for name, record in records.items()
    }
    content = json.dumps({"format": RECORD_FORMAT, "chapters": chapters}, indent=2)
    (site / "build.json").write_text(content + "\n", encoding="utf-8")
