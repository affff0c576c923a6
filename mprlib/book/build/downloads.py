"""The files that the site offers for download: notebooks, results, figures and build.json."""

import json
import re
from collections.abc import Iterator
from html import escape
from pathlib import Path
from typing import Any

from mprlib.book.build import cache, pdf, published, solutions
from mprlib.book.build.chapters import Chapter, contents
from mprlib.book.build.layout import raw
from mprlib.book.build.site import Job
from mprlib.book.page import paths
from mprlib.book.page.files import RECORD_FORMAT, portable_path
from mprlib.book.page.links import to_site, without_links

LOCAL = re.compile(r"""["'](/|\\|~|\.\.|\w:)""")  # a path that starts outside the working folder
SAVES = re.compile(r"""(?m)^[^#\n]*page\.save\(\s*["']([\w-]+)["']""")
PDF = "book.pdf"
ARTICLE = "article"  # the chapter that also gets a PDF of its own


def _results(name: str, folder: Path, alone: bool) -> dict[str, Path]:
    """A chapter's tables and the parameters behind them, by URL."""
    tables = sorted(folder.glob("*.csv"))
    files = tables and [*tables, folder / "parameters.json"]
    return {path.name if alone else f"results/{name}/{path.name}": path for path in files}


def expected_files(names: list[str], job: Job) -> Iterator[str]:
    """The files of the output whose names are known before the chapters run."""
    pages = names if job.alone else [page.rpartition("/")[2] for page in contents()]
    yield from (f"{page}.html" for page in [*pages, "index", "search"])
    yield from ["build.json", "objects.inv", "searchindex.js", *[PDF] * job.pdf]
    yield from [f"{job.alone}.ipynb", "parameters.json"] if job.alone else []
    for name in names:
        tables = SAVES.findall("\n".join(Chapter.read(name).code()))
        folder = "" if job.alone else f"results/{name}/"
        yield from [f"_sources/{name}.ipynb", *(f"{folder}{table}.csv" for table in tables)]


def links(name: str, folder: Path, alone: bool, has_pdf: bool) -> str:
    """The line of download links at the end of a chapter."""
    files = {"this notebook": f"{name}.ipynb" if alone else f"_sources/{name}.ipynb"}
    files |= {path.name: url for url, path in _results(name, folder, alone).items()}
    files |= {"this article as a PDF": f"{ARTICLE}.pdf"} if has_pdf and name == ARTICLE else {}
    files |= {"the whole book as a PDF": PDF} if has_pdf else {}
    anchors = (f'<a href="{url}" download>{escape(text)}</a>' for text, url in files.items())
    return raw(f'<p class="downloads">Download: {" · ".join(anchors)}</p>')


def executed(folder: Path, out: Path | None) -> dict[str, Any]:
    """A chapter's executed notebook. Local paths are replaced by those of ``parameters.json``."""
    chapter = Chapter("", json.loads((folder / cache.EXECUTED).read_bytes()))
    places = _parameters_record(folder, out).get("paths", {})
    local = [name for name in places if LOCAL.search(chapter.parameters[name].default)]
    return chapter.with_parameters({name: places[name] for name in local}).notebook


def _parameters_record(folder: Path, out: Path | None) -> dict[str, Any]:
    """A chapter's ``parameters.json``, with the user's files given relative to ``out``.

    A whole book (``out`` is ``None``) may be published. It gives a path only for a file inside the
    working folder, and for any other file just the name.
    """

    def public_path(file: Path) -> str:
        path = portable_path(file, out or Path())
        return file.name if not out and (path.startswith("../") or Path(path).anchor) else path

    record = json.loads((folder / "parameters.json").read_bytes())
    if "paths" in record:
        record["paths"] = paths.rewritten(record["paths"], public_path, folder)
    return record


def publish(
    name: str,
    folder: Path,
    site: Path,
    out: Path | None,
    changed: published.Changes,
    repository: str,
    base_url: str,
) -> None:
    """Copy a chapter's downloads into ``site``. ``base_url`` is the published site's.

    ``out`` is the final output folder if the site has only this chapter, and otherwise ``None``.
    """
    alone = out is not None
    notebook = executed(folder, out)
    published.add_notice(name, changed, notebook)
    _make_standalone(notebook["cells"], repository, base_url)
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
            (site / url).write_text(json.dumps(_parameters_record(folder, out), indent=2) + "\n")
        else:
            (site / url).write_bytes(pdf.exported(path))


def files(name: str, folder: Path, alone: bool) -> dict[str, Path]:
    """A chapter's figures and results, by URL."""
    forms = (".svg", ".pdf", ".png")
    figures = [svg.with_suffix(form) for svg in folder.glob("*.svg") for form in forms]
    found = {f"figures/{name}-{path.name}": path for path in figures}
    found |= _results(name, folder, alone)
    return found | ({"parameters.json": folder / "parameters.json"} if alone else {})


def _make_standalone(cells: list[dict[str, Any]], repository: str, base_url: str) -> None:
    """Add installation instructions, and replace or remove the links to other notebooks."""
    for cell in cells:
        text = "".join(cell["source"])
        if cell["cell_type"] == "markdown" or "page.say" in text:
            cell["source"] = to_site(text, base_url) if base_url else without_links(text)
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
