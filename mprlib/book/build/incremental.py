"""Incremental builds: render only the pages that changed, with the result of a fresh build.

Sphinx writes into a staging folder that lasts from build to build, and is published only when
complete. A JSON record holds the inputs of each finished page.
"""

import json
import pickle
import re
import shutil
import sys
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from docutils import nodes
from myst_nb.ext.glue.utils import PendingGlueReference
from sphinx import addnodes

from mprlib.book.build import cache, dependencies, downloads, output
from mprlib.book.build.chapters import VERSIONS
from mprlib.book.build.urls import PAGE_FILES, FlatHTMLBuilder, image_name
from mprlib.book.build.versions import versions_page
from mprlib.book.page.files import write_atomically
from mprlib.solvers.parallel import worker_count

RECORD, SEARCH = "incremental.json", "search.pickle"
WORDS = ("_mapping", "_title_mapping")  # where the search index keeps each word's pages
SEARCH_PARTS = (*WORDS, "_titles", "_filenames", "_all_titles", "_index_entries")
FEW = 5  # up to this many pages are written in one process
LINKED = re.compile(r"""(?:_images|_downloads|tables)/[^"'<>\s]+""")  # files that pages link to


def setup(app: Any) -> None:
    app.add_builder(IncrementalBuilder, override=True)
    app.connect("env-get-outdated", _pages_to_read)
    app.connect("env-before-read-docs", _purge_pages)
    app.connect("doctree-read", _note_links)
    app.connect("env-updated", _name_images)
    app.connect("env-get-updated", _pages_to_write, priority=900)  # after numbering


class IncrementalBuilder(FlatHTMLBuilder):
    """An HTML builder that rewrites only the pages that changed."""

    def __init__(self, app: Any, env: Any) -> None:
        self.final_outdir = Path(app.outdir)
        if not app.job.out:  # plain Jupyter Book; the command gives a staging folder itself
            app.outdir = app.doctreedir / "site"
        super().__init__(app, env)
        self.inputs: dict[str, str] = {}
        self.written: set[str] = set()
        self.early: set[str] = set()  # the files that were there when the pages were written
        self.record: dict[str, Any] = {"book": _site_digest(app), "pages": {}, "shared": None}
        self.record |= {"files": [], "late": []}
        with suppress(OSError, ValueError, KeyError):
            last = json.loads(Path(self.doctreedir, RECORD).read_bytes())
            whole = output.files_in(Path(self.outdir)) >= {*last["files"]}
            if (
                whole
                and last["book"] == self.record["book"]
                and (self.doctreedir / SEARCH).exists()
            ):
                self.record = last
        if not self.record["files"]:
            self.save()
            shutil.rmtree(self.outdir, ignore_errors=True)
        Path(self.outdir).mkdir(parents=True, exist_ok=True)

    def save(self) -> None:
        Path(self.doctreedir).mkdir(parents=True, exist_ok=True)
        write_atomically(Path(self.doctreedir, RECORD), json.dumps(self.record))

    def prepare_writing(self, docnames: set[str]) -> None:
        """Mark these pages as out of date until the build has succeeded."""
        self.written = docnames
        safe = all(extension.parallel_write_safe for extension in self.app.extensions.values())
        if safe and sys.platform == "linux" and len(docnames) > FEW:  # Sphinx forks for this
            self.app.parallel = min(worker_count(None), 4)
            self.parallel_ok = self.app.parallel > 1
        self.invalidate(docnames)
        # Some scripts and styles are copied only at a build's end. If Sphinx found them here now,
        # it would put their checksums in the pages, which a fresh build does not.
        for name in self.record["late"]:
            Path(self.outdir, name).unlink(missing_ok=True)
        super().prepare_writing(docnames)

    def invalidate(self, pages: Iterable[str]) -> None:
        for page in pages:
            self.record["pages"].pop(page, None)
        self.save()

    def load_indexer(self, docnames: Iterable[str]) -> None:
        """Load our own copy of the search index. The published one leaves out some data."""
        indexer: Any = self.indexer
        if keep := self.env.found_docs - {*docnames}:
            vars(indexer).update(pickle.loads(Path(self.doctreedir, SEARCH).read_bytes()))
        indexer.prune(keep)
        for name in WORDS:  # words that only the old text had
            setattr(indexer, name, {w: at for w, at in getattr(indexer, name).items() if at})

    def finish(self) -> None:
        super().finish()
        self.early = output.files_in(Path(self.outdir))

    def dump_search_index(self) -> None:
        parts = {part: vars(self.indexer)[part] for part in SEARCH_PARTS}
        write_atomically(Path(self.doctreedir, SEARCH), pickle.dumps(parts))
        super().dump_search_index()


def _site_digest(app: Any) -> str:
    """A digest of what every page depends on. If it changes, every page is rebuilt."""
    config, root = app.config, Path(app.srcdir)
    named = ["_config.yml", config.external_toc_path, config.html_logo, config.html_favicon]
    named += [*config.bibtex_bibfiles, *config.templates_path]
    named += [*config.html_static_path, *config.html_extra_path]
    tops = [root / name for name in named if name]
    files = sorted(path for top in tops for path in [top, *top.rglob("*")] if path.is_file())
    pages = sorted(path.name for form in PAGE_FILES for path in root.glob(form))
    contents = [(path, dependencies.digest(path)) for path in files]
    return cache.fingerprint(root, contents, pages, app.job.pdf, app.job.live)


def _pages_to_read(app: Any, env: Any, *_: set[str]) -> list[str]:
    """The pages whose source or results changed. Sphinx itself compares only file times."""
    builder = app.builder
    if not isinstance(builder, IncrementalBuilder):  # a LaTeX build overwrites the doctrees
        Path(app.doctreedir, RECORD).unlink(missing_ok=True)
        return list(env.found_docs)
    changed = []
    for page in env.found_docs:
        source = [dependencies.digest(env.doc2path(page))]
        name = page.removeprefix("notebooks/")
        source += [app.job.folders.get(name), app.job.changed.get(name)]
        if page == VERSIONS:
            source += [versions_page(app.job.shown(app.pages), app.job.changed)]
        builder.inputs[page] = json.dumps(source)
        if builder.record["pages"].get(page) != [builder.inputs[page], _included(app, page)]:
            changed.append(page)
    builder.invalidate(changed)
    return changed


def _purge_pages(app: Any, env: Any, pages: list[str]) -> None:
    """Sphinx purges a page only as it reads it, so a label that had moved would exist twice."""
    for page in pages:
        app.emit("env-purge-doc", env, page)
        env.clear_doc(page)


def _included(app: Any, page: str) -> dict[str, str | None]:
    """The digests of the user's files that a page includes, such as images."""
    covered = (*dependencies.installed(), str(cache.root()))
    files = (str(Path(app.srcdir, file).resolve()) for file in app.env.dependencies.get(page, ()))
    return {file: dependencies.digest(file) for file in files if not file.startswith(covered)}


def _note_links(app: Any, doctree: nodes.document) -> None:
    """Record the headings that this page links to, and whether it uses glue."""
    headings = {link.get("reftargetid") for link in doctree.findall(addnodes.pending_xref)}
    notes = app.env.metadata[app.env.docname]
    notes["linked_headings"] = sorted(filter(None, headings))
    notes["glues"] = doctree.next_node(PendingGlueReference) is not None


def _name_images(app: Any, env: Any) -> None:
    """Name images by their content. Sphinx would number them in the order of reading."""
    if not isinstance(app.builder, IncrementalBuilder):
        return
    for file, (pages, _) in env.images.items():
        with suppress(OSError):
            env.images[file] = pages, image_name(Path(app.srcdir, file))


def _pages_to_write(app: Any, env: Any) -> list[str]:
    """Every page, if a title, label, number or citation that pages share has changed."""
    if not isinstance(builder := app.builder, IncrementalBuilder):
        return []
    linked = {slug for notes in env.metadata.values() for slug in notes.get("linked_headings", ())}
    shared: list[object] = [
        part for domain in env.domains.values() for part in domain.get_objects()
    ]
    shared += env.domaindata["math"]["objects"].items()
    for cited in env.domaindata.get("cite", {}).get("citations", []):
        shared.append((cited.citation_id, cited.key, cited.formatted_entry.label))
    for page in env.found_docs:
        slugs = env.metadata[page].get("myst_slugs", {})
        shared += [(page, slug, slugs[slug][1:]) for slug in linked & slugs.keys()]
        shared += [(page, *item) for item in env.toc_secnumbers.get(page, {}).items() if item[1]]
        shared += [(page, str(env.titles.get(page)), env.toc_fignumbers.get(page))]
    now = cache.fingerprint(sorted(map(repr, shared)))
    if now == builder.record["shared"]:
        return [page for page in env.found_docs if env.metadata[page].get("glues")]
    builder.record["shared"] = now
    builder.invalidate(env.found_docs)
    return list(env.found_docs)


def finish(app: Any, warned: bool) -> None:
    """Remove the files that no page uses, and record the finished pages.

    After a warning this build's pages stay out of date, so that the next build repeats it.
    """
    builder, site = app.builder, Path(app.outdir)
    texts = (page.read_text("utf-8") for page in site.glob("*.html"))
    wanted = {unquote(url) for text in texts for url in LINKED.findall(text)}
    for name, folder in app.job.shown(app.pages).items():
        wanted |= downloads.files(name, folder, bool(app.job.alone)).keys()
    files = output.files_in(site)
    extra = {
        n for top in app.config.html_extra_path for n in output.files_in(Path(app.srcdir, top))
    }
    for name in files - wanted - extra:
        if name.startswith(("_images/", "_downloads/", "tables/", "figures/", "results/")):
            (site / name).unlink()
            files.remove(name)
    if builder.written:
        builder.record["late"] = [
            name for name in files - builder.early if name.startswith("_static/")
        ]
    builder.record["files"] = sorted(files - {*builder.record["late"]})
    for page in [] if warned else builder.written:
        builder.record["pages"][page] = [builder.inputs[page], _included(app, page)]
    builder.save()
