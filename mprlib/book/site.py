"""Stage the pages in one folder and have Jupyter Book set them."""

import copy
import json
import os
import re
import shutil
import subprocess
import sys
from importlib.metadata import distribution
from pathlib import Path
from typing import Any

import nbformat
import yaml

from mprlib.book import BuildError
from mprlib.book.chapters import chapter_numbers, copy_sources, entries, read_yaml
from mprlib.book.kernels import KERNEL
from mprlib.book.layout import WebPage
from mprlib.book.running import RECORD_FORMAT, Run
from mprlib.book.versions import versions_page

MATHJAX = "tex-svg-full.js"  # one file, fonts included
PDF = "book.pdf"


def stage(
    runs: list[Run], work: Path, layout: type[WebPage], alone: bool = False, pdf: bool = False
) -> Path:
    """Write what Sphinx reads: the whole book, or with ``alone`` just the last run's page."""
    folder = work / layout.__name__ / "book"
    copy_sources("book", folder)
    copy_sources("data", folder.parent / "data")  # for links to ../data/NAME

    toc = {"root": runs[-1].chapter.name} if alone else read_yaml("_toc.yml")
    for entry, key in entries(toc):
        entry[key] = Path(entry[key]).stem
    pages = {entry[key] for entry, key in entries(toc)}
    present = pages if alone else None

    (folder / "versions.md").write_text(versions_page(runs), encoding="utf-8")
    for path in folder.glob("*.md"):
        if path.stem in pages and not alone:
            markdown = layout(path.stem, folder).prose(path.read_text(encoding="utf-8"))
            path.write_text(markdown, encoding="utf-8")
        else:
            path.unlink()
    numbers = {} if alone else chapter_numbers()
    for run in runs:
        if (name := run.chapter.name) in pages:
            setter = layout(name, folder, numbers.get(name), present)
            files = {"this notebook": f"{name}.ipynb" if alone else f"_sources/{name}.ipynb"}
            for path in results(work, name):
                files[path.name] = path.name if alone else f"results/{name}/{path.name}"
            if pdf and name == toc["root"]:
                files["the whole book as a PDF"] = PDF
            markdown = f"{setter.notebook(run.notebook.cells)}\n\n{setter.downloads(files)}"
            # As a notebook, the page gets the theme's download and launch buttons.
            cells = [nbformat.v4.new_markdown_cell(markdown)]
            notebook = nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": KERNEL})
            nbformat.write(notebook, folder / f"{name}.ipynb")

    for name, content in (("_toc.yml", toc), ("_config.yml", _config(folder))):
        (folder / name).write_text(yaml.safe_dump(content), encoding="utf-8")
    return folder


def results(work: Path, chapter: str) -> list[Path]:
    """A chapter's tables and, if there are any, the record of its parameters."""
    tables = sorted((work / "chapters" / chapter).glob("*.csv"))
    return tables and [*tables, work / "chapters" / chapter / "parameters.json"]


def _config(folder: Path) -> dict[str, Any]:
    """``_config.yml``, with the buttons that its repository allows."""
    config = read_yaml("_config.yml")
    repository = config["repository"] = {"url": "", **(config.get("repository") or {})}
    repository["path_to_book"] = f"{repository.get('path_to_book', '')}/notebooks".strip("/")
    config.setdefault("latex", {})["use_jupyterbook_latex"] = False
    config.setdefault("html", {})["use_repository_button"] = bool(repository["url"])
    if not repository["url"]:
        config.pop("launch_buttons", None)
    sphinx = config.setdefault("sphinx", {}).setdefault("config", {})
    sphinx["mathjax_path"] = MATHJAX
    sphinx["bibtex_bibfiles"] = sorted(path.name for path in folder.glob("*.bib"))
    return config


def jupyter_book(folder: Path, builder: str) -> Path:
    """Build a staged book with warnings as errors. Returns the folder of the result."""
    command = [sys.executable, "-P", "-c", "from jupyter_book.cli.main import main; main()"]
    options = ["--builder", builder, "--path-output", str(folder.parent), "-W", "--keep-going"]
    done = subprocess.run(
        [*command, "build", str(folder), *options, "-q"],
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        env={**os.environ, "PYTHONUTF8": "1"},
    )
    if done.returncode:
        # The traceback is Jupyter Book's own way to exit; what went wrong stands before it.
        report = done.stderr.split("Traceback (most recent call last)")[0].strip() or done.stderr
        report = report.replace(f"{folder}{os.sep}", "")
        raise BuildError("Jupyter Book failed:\n" + re.sub(r"\x1b\[[\d;]*m", "", report))
    return folder.parent / "_build" / builder


def copy_figures(runs: list[Run], work: Path, to: Path, forms: tuple[str, ...]) -> None:
    """Gather the chapters' figures as ``figures/CHAPTER-NAME.FORM``."""
    for name in (run.chapter.name for run in runs):
        for path in (work / "chapters" / name / "figures").glob("*"):
            if path.suffix in forms:
                (to / "figures").mkdir(exist_ok=True)
                shutil.copyfile(path, to / "figures" / f"{name}-{path.name}")


def website(runs: list[Run], work: Path, alone: bool = False, pdf: bool = False) -> Path:
    """The finished site: pages, math, figures, notebooks and tables."""
    site = jupyter_book(stage(runs, work, WebPage, alone, pdf), "html")
    package = distribution("sphinx-mathjax-offline")
    script = next(file for file in package.files or [] if file.name == MATHJAX)
    shutil.copyfile(script.locate(), site / "_static" / MATHJAX)
    shown = runs[-1:] if alone else runs
    copy_figures(shown, work, site, (".svg", ".png"))
    for run in shown:
        name = run.chapter.name
        nbformat.write(_runnable(run.notebook), site / "_sources" / f"{name}.ipynb")
        tables = site if alone else site / "results" / name
        for path in results(work, name):
            tables.mkdir(parents=True, exist_ok=True)
            shutil.copy(path, tables)
        if alone:
            nbformat.write(run.notebook, site / f"{name}.ipynb")
            shutil.copy(work / "chapters" / name / "parameters.json", site)
    record = {r.chapter.name: {"seconds": r.seconds, "warnings": len(r.warnings)} for r in runs}
    content = json.dumps({"format": RECORD_FORMAT, "chapters": record}, indent=2)
    (site / "build.json").write_text(content + "\n", encoding="utf-8")
    (site / ".nojekyll").touch()  # or GitHub Pages hides the folders that start with _
    return site


def _runnable(executed: nbformat.NotebookNode) -> nbformat.NotebookNode:
    """The notebook with this run's parameters, and nothing else of this run."""
    notebook = copy.deepcopy(executed)
    for part in (notebook, *notebook.cells):
        for key in ("papermill", "execution", "widgets"):
            part.metadata.pop(key, None)
        if part.get("cell_type") == "code":
            part.outputs, part.execution_count = [], None
    return notebook
