"""The Sphinx extension: run the chapters, hand them to MyST-NB, and publish what they made."""

import contextlib
import json
import logging
import os
import re
import shutil
import sys
from importlib.metadata import distribution
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx
from sphinx.errors import SphinxError

from mprlib.book import BuildError
from mprlib.book.build import (
    cache,
    downloads,
    exports,
    incremental,
    output,
    pdf,
    published,
    running,
    search,
    transforms,
    urls,
)
from mprlib.book.build.chapters import VERSIONS, chapter_names, tags
from mprlib.book.build.layout import LINES_PER_CELL, Layout
from mprlib.book.build.site import JOB_VARIABLE, Job
from mprlib.book.build.versions import versions_page
from mprlib.book.lecture import deck
from mprlib.book.live import extension as live_extension
from mprlib.book.page.files import OWN_SOURCES
from mprlib.book.page.markup import fenced
from mprlib.checks import InputError

MATHJAX = "tex-svg-full.js"  # one file, fonts included


def setup(app: Sphinx) -> dict[str, bool]:
    """Sphinx's entry point."""
    app.set_html_assets_policy("always")  # an interactive figure may hold math
    app.connect("config-inited", _run_chapters, priority=100)
    app.connect("config-inited", _configure, priority=950)  # once the contents are read
    app.connect("env-get-outdated", _wait_for_chapters, priority=50)
    app.connect("env-get-outdated", _add_absent_files, priority=100)
    app.connect("source-read", _read_source)
    app.connect("build-finished", _write_downloads, priority=100)
    app.connect("build-finished", _replace_output, priority=900)
    app.add_search_language(search.English)
    app.add_js_file("site.js", priority=100)
    urls.setup(app)
    incremental.setup(app)
    exports.setup(app)
    transforms.setup(app)
    live_extension.setup(app)
    pdf.setup(app)
    for handler in logging.getLogger("sphinx").handlers:
        handler.addFilter(_add_cell_number)
    return {"parallel_read_safe": True, "parallel_write_safe": True}


def _run_chapters(app: Any, config: Any) -> None:
    """Run the chapters under plain `jupyter-book build`. The `mprlib` command does it itself."""
    app.cleanup = contextlib.ExitStack()
    if JOB_VARIABLE in os.environ:
        app.job = Job(*json.loads(os.environ[JOB_VARIABLE]))
        return
    try:
        app.cleanup.enter_context(output.reserved(Path(app.outdir)))
        with contextlib.chdir(app.srcdir):
            output.check_names(Path(app.outdir), downloads.expected_files(chapter_names(), Job()))
            folders = running.execute(running.plan(chapter_names(), {}))
    except (InputError, BuildError) as error:
        raise SphinxError(str(error)) from None
    app.job = Job({name: str(folder) for name, folder in folders.items()})


def _wait_for_chapters(app: Any, *_: object) -> list[str]:
    """Block until the `mprlib` command sends the folders of the executed chapters."""
    if JOB_VARIABLE in os.environ:
        app.job = app.job._replace(**json.load(sys.stdin))
    return []


def _configure(app: Any, config: Any) -> None:
    """Apply the settings that the book needs, whatever `_config.yml` says."""
    book = Path(app.srcdir, "book")
    app.pages = [re.sub(r"\.(ipynb|md)$", "", page) for page in config.external_site_map]
    config.include_patterns = [f"{page}.*" for page in app.pages]
    config.exclude_patterns = [*config.exclude_patterns, ".*"]  # or Sphinx walks all of .venv
    config.bibtex_bibfiles = config.bibtex_bibfiles or sorted(map(str, book.glob("*.bib")))
    config.mathjax_path = MATHJAX
    config.nb_output_stderr, config.nb_merge_streams = "remove", True
    config.latex_elements.setdefault("pxunit", "0.5625bp")  # the PDF is narrower than a screen
    config.jblatex_load_imgconverter = False  # each figure comes as a PDF too
    config.latex_theme = "manual"  # Jupyter Book's own needs another gigabyte of TeX
    config.html_static_path += map(str, [Path(__file__).with_name("static"), *book.glob("_static")])
    config.myst_enable_extensions = [*config.myst_enable_extensions, "html_image"]
    for path in sorted(book.glob("_static/*")):
        add = {".css": app.add_css_file, ".js": app.add_js_file}.get(path.suffix)
        if add:
            add(path.name, priority=800)
    theme = config.html_theme_options
    theme["use_repository_button"] = bool(theme.get("repository_url"))
    if not theme.get("repository_url"):
        theme["launch_buttons"] = {}
    # Citations lead to the page with the list. Without that page, each gets a list of its own.
    texts = (
        path.read_text("utf-8") for path in book.glob("*.md") if f"book/{path.stem}" in app.pages
    )
    app.has_bibliography = any("{bibliography}" in text for text in texts)
    if not app.has_bibliography:
        config.suppress_warnings += ["bibtex.duplicate_citation", "bibtex.duplicate_label"]


def _add_absent_files(app: Any, env: Any, added: set[str], *_: set[str]) -> list[str]:
    """Take from the library any page that the build needs and an older copy lacks."""
    for page in {*app.pages} - env.found_docs:
        for file in OWN_SOURCES.glob(f"{page}.*"):
            env.project.docnames.add(page)
            env.project._docname_to_path[page] = str(file)
            added.add(page)
    return []


def _read_source(app: Any, page: str, source: list[str]) -> None:
    name, for_pdf = page.removeprefix("notebooks/"), app.builder.format == "latex"
    if page == VERSIONS:
        source[0] += versions_page(app.job.shown(app.pages), app.job.changed)
    if name not in app.job.folders:
        source[0] += _references(app, source[0])
        return
    folder = Path(app.job.folders[name])
    executed = downloads.executed(folder, _single_page_out(app))
    present = {f"needs-{Path(each).name}" for each in [*app.pages, *app.job.folders]}
    for cell in executed["cells"]:  # emptied, not removed, so that warnings name the right cell
        needed = {tag for tag in tags(cell) if tag.startswith("needs-")}
        if cell["cell_type"] == "markdown" and needed - present:
            cell["source"], cell["metadata"] = "", {}
    ending = _references(app, json.dumps(executed))
    if not for_pdf:
        has_pdf = app.job.pdf and (page == app.config.root_doc or name == downloads.ARTICLE)
        ending += downloads.links(name, folder, bool(app.job.alone), has_pdf)
    published.add_notice(name, app.job.changed.get(name, {}), executed)
    notebook = Layout(name, folder, for_pdf, name in app.job.changed).notebook(executed, ending)
    source[0] = json.dumps(notebook)


def _single_page_out(app: Any) -> Path | None:
    """The output folder, if the build is of one chapter."""
    return Path(app.job.out) if app.job.alone else None


def _references(app: Any, text: str) -> str:
    if app.has_bibliography or not re.search(r"\{cite(:\w+)?\}`|<cite data-cite", text):
        return ""
    listing = fenced(":filter: docname in docnames", "{bibliography}")
    return f"\n\n## References\n\n{listing}\n\n"


def _add_cell_number(record: Any) -> bool:
    """Turn a notebook's line number in a warning into the number of its cell."""
    place = re.fullmatch(r"(.*\.ipynb):(\d{5,})", str(getattr(record, "location", "")))
    if place:
        record.location = f"{place[1]}, cell {int(place[2]) // LINES_PER_CELL}"
    return True


def _write_downloads(app: Any, error: Exception | None) -> None:
    site = Path(app.outdir)
    if app.builder.format == "html" and not error:
        package = distribution("sphinx-mathjax-offline")
        script = next(file for file in package.files or [] if file.name == MATHJAX)
        shutil.copyfile(str(script.locate()), site / "_static" / MATHJAX)
        shown = app.job.shown(app.pages)
        repository = app.config.html_theme_options.get("repository_url")
        out = _single_page_out(app)
        written = (
            app.builder.written
            if isinstance(app.builder, incremental.IncrementalBuilder)
            else app.pages
        )
        for name, folder in app.job.shown(written).items():
            changed, address = app.job.changed.get(name, {}), app.config.html_baseurl
            downloads.publish(name, folder, site, out, changed, repository, address)
        (site / ".nojekyll").touch()  # or GitHub Pages hides the folders that start with _
        downloads.record_build({name: Path(path) for name, path in app.job.folders.items()}, site)
        if not app.job.alone:
            notebooks = {name: folder / cache.EXECUTED for name, folder in shown.items()}
            source = Path(app.srcdir, "book", "slides.md")
            deck.publish(source, notebooks, app.job.changed, site, MATHJAX)
    if app.builder.format == "latex":
        pdf.copy_style(site)


def _replace_output(app: Any, error: Exception | None) -> None:
    """Finish the staged site. Under plain Jupyter Book, also publish it to the output folder."""
    with app.cleanup:
        if error or not isinstance(app.builder, incremental.IncrementalBuilder):
            return
        incremental.finish(app, warned=app._warncount > 0)
        if not app.job.out and not (app._warncount and app.keep_going):  # keep_going implies -W
            try:
                output.publish(Path(app.outdir), app.builder.final_outdir)
            except (InputError, BuildError) as failure:
                raise SphinxError(str(failure)) from None
