"""Set only the pages that have changed, and still end with the site that a fresh build makes.

Sphinx writes into a draft, which it keeps from build to build, and which replaces the last book
only once it is whole. A record beside the draft says what each finished page was made from.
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
from zlib import crc32

from docutils import nodes
from myst_nb.ext.glue.utils import PendingGlueReference
from sphinx import addnodes

from mprlib.book.build import cache, downloads, output, reads
from mprlib.book.build.addresses import PAGE_FILES, FlatPages
from mprlib.book.build.chapters import VERSIONS
from mprlib.book.build.versions import versions_page
from mprlib.book.page.files import write_whole
from mprlib.solvers.parallel import worker_count

RECORD, SEARCH = "draft.json", "search.pickle"
WORDS = ("_mapping", "_title_mapping")  # where the search index keeps each word's pages
SEARCH_PARTS = (*WORDS, "_titles", "_filenames", "_all_titles", "_index_entries")
FEW = 5  # pages, which are not worth sharing among processes
LINKED = re.compile(r"""(?:_images|_downloads|tables)/[^"'<>\s]+""")  # files that pages bring


def setup(app: Any) -> None:
    app.add_builder(Draft, override=True)
    app.connect("env-get-outdated", _pages_to_read)
    app.connect("doctree-read", _note_links)
    app.connect("env-updated", _name_images)
    app.connect("env-get-updated", _pages_to_write, priority=900)  # once all is numbered


class Draft(FlatPages):
    """Sphinx's HTML builder, with a memory."""

    def __init__(self, app: Any, env: Any) -> None:
        self.book_folder = Path(app.outdir)
        if not app.job.out:  # plain Jupyter Book; the command names a folder that is a draft
            app.outdir = app.doctreedir / "site"
        super().__init__(app, env)
        self.made_from: dict[str, str] = {}
        self.written: set[str] = set()
        self.early: set[str] = set()  # the files that were there when the pages were written
        self.record: dict[str, Any] = {"book": _book(app), "pages": {}, "shared": None}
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
        write_whole(Path(self.doctreedir, RECORD), json.dumps(self.record))

    def prepare_writing(self, docnames: set[str]) -> None:
        """Until the build has succeeded, these pages count as unfinished."""
        self.written = docnames
        safe = all(extension.parallel_write_safe for extension in self.app.extensions.values())
        if safe and sys.platform == "linux" and len(docnames) > FEW:  # Sphinx forks for this
            self.app.parallel = min(worker_count(None), 4)
            self.parallel_ok = self.app.parallel > 1
        self.forget(docnames)
        # Some scripts and styles are copied only at a build's end. If Sphinx found them here now,
        # it would put their checksums in the pages, which a fresh build does not.
        for name in self.record["late"]:
            Path(self.outdir, name).unlink(missing_ok=True)
        super().prepare_writing(docnames)

    def forget(self, pages: Iterable[str]) -> None:
        for page in pages:
            self.record["pages"].pop(page, None)
        self.save()

    def load_indexer(self, docnames: Iterable[str]) -> None:
        """Sphinx would read the published index, which has lost a part of what it knew."""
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
        draft = Path(self.doctreedir, f"{SEARCH}.new")
        draft.write_bytes(pickle.dumps({part: vars(self.indexer)[part] for part in SEARCH_PARTS}))
        draft.replace(draft.with_name(SEARCH))
        super().dump_search_index()


def _book(app: Any) -> str:
    """A digest of what every page depends on. If that changes, the draft starts afresh."""
    config, root = app.config, Path(app.srcdir)
    named = ["_config.yml", config.external_toc_path, config.html_logo, config.html_favicon]
    named += [*config.bibtex_bibfiles, *config.templates_path]
    named += [*config.html_static_path, *config.html_extra_path]
    tops = [root / name for name in named if name]
    files = sorted(path for top in tops for path in [top, *top.rglob("*")] if path.is_file())
    pages = sorted(path.name for form in PAGE_FILES for path in root.glob(form))
    contents = [(path, reads.digest(str(path))) for path in files]
    return cache.fingerprint(root, contents, pages, app.job.pdf, app.job.live)


def _pages_to_read(app: Any, env: Any, *_: set[str]) -> list[str]:
    """Sphinx goes by the times of files, and cannot know that a chapter's results have changed."""
    draft = app.builder
    if not isinstance(draft, Draft):  # paper has another layout, which takes the place of ours
        Path(app.doctreedir, RECORD).unlink(missing_ok=True)
        return list(env.found_docs)
    changed = []
    for page in env.found_docs:
        source = [reads.digest(env.doc2path(page))]
        source += [app.job.folders.get(page.removeprefix("notebooks/"))]
        if page == VERSIONS:
            source += [versions_page(app.job.shown(app.pages), app.job.changed)]
        draft.made_from[page] = json.dumps(source)
        if draft.record["pages"].get(page) != [draft.made_from[page], _included(app, page)]:
            changed.append(page)
    draft.forget(changed)
    return changed


def _included(app: Any, page: str) -> dict[str, str | None]:
    """The user's files that a page takes in, such as pictures, each with its digest."""
    covered = (*reads.installed(), str(cache.root()))
    files = (str(Path(app.srcdir, file).resolve()) for file in app.env.dependencies.get(page, ()))
    return {file: reads.digest(file) for file in files if not file.startswith(covered)}


def _note_links(app: Any, doctree: nodes.document) -> None:
    """Which headings of other pages this one links to, and whether it shows their outputs."""
    headings = {link.get("reftargetid") for link in doctree.findall(addnodes.pending_xref)}
    notes = app.env.metadata[app.env.docname]
    notes["linked_headings"] = sorted(filter(None, headings))
    notes["glues"] = doctree.next_node(PendingGlueReference) is not None


def _name_images(app: Any, env: Any) -> None:
    """Sphinx numbers images of one name in the order in which it happened to read their pages."""
    for file, (pages, _) in env.images.items() if isinstance(app.builder, Draft) else ():
        with suppress(OSError):
            content = Path(app.srcdir, file).read_bytes()
            env.images[file] = pages, f"{crc32(content):x}-{Path(file).name}"


def _pages_to_write(app: Any, env: Any) -> list[str]:
    """All of them, if anything has changed that one page shows of another."""
    if not isinstance(draft := app.builder, Draft):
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
    if now == draft.record["shared"]:
        return [page for page in env.found_docs if env.metadata[page].get("glues")]
    draft.record["shared"] = now
    draft.forget(env.found_docs)
    return list(env.found_docs)


def finish(app: Any, warned: bool) -> None:
    """Clear the draft of what no page has any more, and record the pages that are done.

    After a warning the pages of this build stay unfinished, so that the next repeats it.
    """
    draft, site = app.builder, Path(app.outdir)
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
    if draft.written:
        draft.record["late"] = [name for name in files - draft.early if name.startswith("_static/")]
    draft.record["files"] = sorted(files - {*draft.record["late"]})
    for page in [] if warned else draft.written:
        draft.record["pages"][page] = [draft.made_from[page], _included(app, page)]
    draft.save()
