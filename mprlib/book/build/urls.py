"""The URLs of pages and images. Every page is at the root of the site, as NAME.html."""

import re
import shutil
from pathlib import Path
from typing import Any
from urllib.parse import quote, unquote
from zlib import crc32

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.builders.html import StandaloneHTMLBuilder
from sphinx.util import logging

from mprlib.book.build.chapters import VERSIONS, contents
from mprlib.book.page.files import OWN_SOURCES

LINKS = (addnodes.pending_xref, addnodes.download_reference)
SOURCE = re.compile(r"""(<(?:img|video|audio|source)\b[^>]*?\ssrc=["'])(?!\w+:|/)([^"']+)""")
PAGE_FILES = ("notebooks/*.ipynb", "book/*.md")


def setup(app: Sphinx) -> None:
    app.connect("html-page-context", _flatten_context, priority=100)
    app.connect("doctree-read", _unlink_absent_pages)
    app.connect("doctree-read", _copy_raw_media)


def flat(page: str) -> str:
    """A page's name without its source folder."""
    return re.sub(r"^(notebooks|book)/", "", page)


def image_name(file: Path) -> str:
    """A file's name in ``_images``, which changes with its content.

    It is in lower case, since some disks cannot tell an old spelling from a new one.
    """
    return f"{crc32(file.read_bytes()):x}-{file.name.lower()}"


class FlatHTMLBuilder(StandaloneHTMLBuilder):
    """Sphinx's HTML builder, with every page at the root of the site."""

    def get_target_uri(self, docname: str, typ: str | None = None) -> str:
        return super().get_target_uri(flat(docname), typ)

    def get_outfilename(self, pagename: str) -> str:
        return super().get_outfilename(flat(pagename))

    def dump_search_index(self) -> None:
        """The search page makes its links from the names in the index."""
        indexer: Any = self.indexer
        whole = indexer.freeze
        indexer.freeze = lambda: (index := whole()) | {"docnames": [*map(flat, index["docnames"])]}
        super().dump_search_index()

    def finish(self) -> None:
        super().finish()
        root, index = flat(self.config.root_doc), Path(self.outdir, "index.html")
        if "index" in map(flat, self.env.found_docs):
            return
        if len(self.env.found_docs) == 1:  # a single chapter is also the index page
            shutil.copyfile(self.get_outfilename(root), index)
        else:
            index.write_text(
                f'<meta http-equiv="Refresh" content="0; url={root}.html" />\n', "utf-8"
            )


def _flatten_context(
    app: Sphinx, page: str, template: str, context: dict[str, Any], _: Any
) -> None:
    if context.get("sourcename"):
        context["sourcename"] = flat(context["sourcename"])
    if context.get("pageurl"):
        context["pageurl"] = context["pageurl"].replace(f"{page}.html", f"{flat(page)}.html")


def _copy_raw_media(app: Any, doctree: nodes.document) -> None:
    """Copy the media files that raw HTML names. MyST handles only an ``<img>`` on its own."""

    def published(found: re.Match[str]) -> str:
        file = Path(app.srcdir, app.env.docname).parent / unquote(found[2])
        if not file.is_file():
            if not found[2].startswith(("_static/", "figures/")):  # the site's own
                logging.getLogger(__name__).warning(f"no file {found[2]}", location=app.env.docname)
            return found[0]
        app.env.note_dependency(str(file))
        copy = Path(app.outdir, "_images", image_name(file))
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(file, copy)
        return f"{found[1]}_images/{quote(copy.name)}"

    for raw in doctree.findall(nodes.raw):
        if raw.get("format") == "html" and SOURCE.search(raw.astext()):
            raw[:] = [nodes.Text(SOURCE.sub(published, raw.astext()))]


def _unlink_absent_pages(app: Any, doctree: nodes.document) -> None:
    """A link to a page that exists, but is left out of this build, becomes plain text.

    In a build of one chapter it links to the published book instead, if that has a base URL.
    """
    base_url = app.config.html_baseurl.rstrip("/") if app.job.alone else ""
    published = {*map(flat, contents())} if base_url else set()
    present, roots = set(map(flat, app.pages)), (Path(app.srcdir), OWN_SOURCES)
    files = [file for root in roots for form in PAGE_FILES for file in root.glob(form)]
    absent = {file.stem for file in files} - present

    for link in list(doctree.findall(lambda node: isinstance(node, LINKS))):
        target = link["reftarget"]
        if link.get("refdomain") == "cite":
            continue
        if re.search(r"(book|notebooks)/[\w-]+$|\.(ipynb|md)(#|$)", target):
            page = Path(target.partition("#")[0]).stem
            part = link.get("reftargetid") or target.partition("#")[2]
        else:  # the label of a figure or table starts with its chapter's name
            owners = [name for name in present | absent if target.startswith(f"{name}-")]
            page, part = max(owners, key=len, default=""), target
        if page in absent:
            words: list[nodes.Node] = list(link.children)
            if link.get("reftype") == "numref":
                words = [nodes.Text("a figure or table of another chapter")]
            if page in published:
                url = f"{base_url}/{page}.html#{part}".removesuffix("#")
                words = [nodes.reference("", "", *words, refuri=url)]
            link.replace_self(words)
        elif page == flat(VERSIONS) and not link.get("refdomain"):
            link["reftarget"] = f"/{VERSIONS}"  # in a copy that has no file for it
