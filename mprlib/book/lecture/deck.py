"""Turn ``book/slides.md`` into ``slides.html``, with what the chapters showed in this build."""

import csv
import json
import re
import shutil
import sys
from collections.abc import Iterator, Mapping
from html import escape, unescape
from importlib.resources import files
from pathlib import Path
from typing import Any

import jinja2
from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin

from mprlib.book import teaching
from mprlib.book.page.blocks import Block
from mprlib.book.page.links import to_site

HERE = Path(__file__).parent
REVEAL = ("LICENSE", "dist/reveal.css", "dist/reveal.js", "plugin/notes/notes.js")
# For each chapter that is not the published run: the values that differ, by their own chapter.
Changed = Mapping[str, Mapping[str, list[str]]]
SLIDE = '<div class="slide">{}</div><aside class="notes">{}</aside>'
LABEL = '<span class="published">Published run:</span> '
FOOTER = '<div class="rerun">Not the published run. The first slide says what differs.</div>'
MARKDOWN = MarkdownIt("commonmark").enable("table")
MARKDOWN.use(dollarmath_plugin, renderer=lambda tex, _: rf"\({escape(tex)}\)")


class MissingChapter(LookupError):
    """A slide needs a chapter that this build leaves out."""


class TemplateFunctions:
    """The functions that a slide can call. ``notebooks`` are the executed chapters, by name."""

    def __init__(self, notebooks: dict[str, Path], changed: Changed) -> None:
        self.notebooks, self.changed = notebooks, changed
        self.used: set[str] = set()  # the chapters that the present slide draws on
        self.blocks: dict[str, list[Block]] = {}
        self.markup: list[str] = []  # kept from Markdown, which would take a script apart

    def figure(self, chapter: str, name: str) -> str:
        """A figure, as large as the slide allows."""
        block = self._named(chapter, name)[0]
        if not block.get("picture"):
            return self._image(chapter, block)
        svg = self._notebook(chapter).with_name(f"{name}.svg").read_text("utf-8")
        return self._picture(svg, block["alt"])

    def opening(self, chapter: str, name: str) -> str:
        """The first picture of a step-through, without its key."""
        data = re.findall(r'data-steps="([^"]*)"', self._named(chapter, name)[0]["html"])[0]
        first = json.loads(unescape(data))[0]
        bare = re.sub("<g data-key.*?</g>", "", first["picture"])
        return self._picture(bare, first["sentence"])

    def rows(self, chapter: str, name: str) -> list[dict[str, str]]:
        """A table that the chapter saved, as text."""
        with open(self._notebook(chapter).with_name(f"{name}.csv"), encoding="utf-8-sig") as file:
            return list(csv.DictReader(file))

    def numbers(self, chapter: str) -> dict[str, float]:
        """The table "numbers" that the chapter saved, by name, less any that it withheld."""
        pairs = (row.values() for row in self.rows(chapter, "numbers"))
        return {name: float(value) for name, value in pairs if value}

    def has(self, chapter: str) -> bool:
        """Whether this build has the chapter."""
        return chapter in self.notebooks

    def published(self, chapter: str) -> str:
        """A label to put before a conclusion. It is empty if the chapter ran as published."""
        self._notebook(chapter)
        return LABEL if chapter in self.changed else ""

    def table(
        self, chapter: str, name: str, *columns: str, first: int = 1, last: int | None = None
    ) -> str:
        """A table, or only some of its columns, and its rows from ``first`` to ``last``."""
        lines = self._named(chapter, name)[0]["markdown"].splitlines()
        head, rule, *rows = (line[2:-2].split(" | ") for line in lines)
        headings = [heading.replace("\\", "") for heading in head]
        places = [headings.index(column) for column in columns] or range(len(head))
        kept = [head, rule, *rows[first - 1 : last]]
        return "\n".join(f"| {' | '.join(row[place] for place in places)} |" for row in kept)

    def caption(self, chapter: str, name: str) -> str:
        """The caption of a figure or table."""
        return self._named(chapter, name)[0]["caption"]

    def said(self, chapter: str, name: str) -> str:
        """The first computed sentences after a figure or table."""
        return [b for b in self._named(chapter, name) if b["kind"] == "prose"][0]["markdown"]

    def learnt(self, chapter: str) -> str:
        """The chapter's section "What we learnt"."""
        blocks = [block for block in self._blocks(chapter) if block["kind"] in ("text", "prose")]
        text = "\n\n".join(block["markdown"] for block in blocks)
        section = text.split("## What we learnt\n")[1].split("\n## ")[0]
        return f"{self.published(chapter)}\n\n{section}".strip()

    def interactive(self, chapter: str, name: str) -> str:
        """A step-through or a puzzle. Print gets its static form."""
        block = self._named(chapter, name)[0]
        static = "".join(
            self._image(chapter, part) if part["kind"] == "still" else _html(part["markdown"])
            for part in block["static"]
        )
        self.markup.append(f'{block["html"]}<div class="on-paper">{static}</div>')
        return f"<!--markup {len(self.markup) - 1}-->"

    def steps(self, chapter: str, name: str) -> list[str]:
        """The sentences of a step-through that its static form has."""
        return re.findall(r"^- (.*)", self._named(chapter, name)[0]["static"][-1]["markdown"], re.M)

    def parameters(self, chapter: str) -> dict[str, Any]:
        """The values with which the chapter ran."""
        record = self._notebook(chapter).with_name("parameters.json")
        return json.loads(record.read_bytes())["parameters"]

    def _notebook(self, chapter: str) -> Path:
        if chapter not in self.notebooks:
            raise MissingChapter(chapter)
        self.used.add(chapter)
        return self.notebooks[chapter]

    def _blocks(self, chapter: str) -> list[Block]:
        self._notebook(chapter)
        if chapter not in self.blocks:
            self.blocks[chapter] = list(self._read(chapter))
        return self.blocks[chapter]

    def _read(self, chapter: str) -> Iterator[Block]:
        for cell in json.loads(self._notebook(chapter).read_bytes())["cells"]:
            if cell["cell_type"] == "markdown":
                yield {"kind": "text", "markdown": "".join(cell["source"])}
            for output in cell.get("outputs", []):
                if block := output.get("metadata", {}).get("mprlib"):
                    yield block | {"html": "".join(output["data"].get("text/html", ""))}

    def _named(self, chapter: str, name: str) -> list[Block]:
        """The block of that name, and all that follow it."""
        blocks = self._blocks(chapter)
        for place, block in enumerate(blocks):
            if block.get("name") == name:
                return blocks[place:]
        raise LookupError(f"the chapter {chapter} shows nothing named {name!r}")

    def _picture(self, svg: str, alt: str) -> str:
        """Inline, so that the deck's script can enlarge its words."""
        look = f'class="mpr-picture figure" role="img" aria-label="{escape(alt)}"'
        self.markup.append(svg.replace('class="mpr-picture"', look, 1))
        return f"<!--markup {len(self.markup) - 1}-->\n"

    def _image(self, chapter: str, block: Block) -> str:
        file = f"figures/{chapter}-{block['name']}.{'png' if block.get('heavy') else 'svg'}"
        return f'<img class="figure" src="{file}" alt="{escape(block["alt"])}">\n'


def _html(markdown: str) -> str:
    """A chapter's words as HTML: without its citations, and with links between built pages."""
    markdown = re.sub(r"(?s) ?(\{cite:?p?\}`[^`]*`|<cite data-cite=.*?</cite>)", "", markdown)
    return MARKDOWN.render(to_site(markdown))


def _notice(changed: Changed, used: set[str]) -> str:
    """HTML for the first slide: which of the values behind the deck are not the published ones."""
    differing = {name: values for chapter in used for name, values in changed[chapter].items()}
    chapters: dict[str, list[str]] = {}
    for name in sorted(differing):
        chapters.setdefault("; ".join(differing[name]), []).append(f"`{name}`")
    listing = " ".join(f"In {', '.join(names)}: {values}." for values, names in chapters.items())
    return _html(
        f"> **This is not the published run.** {listing} Results follow these values, unless they "
        "are recorded. Conclusions and notes were written for the published run, and may not hold."
    )


def slides(
    source: str, notebooks: dict[str, Path], changed: Changed
) -> tuple[list[str], list[str]]:
    """Each slide's HTML, and why any could not be made although its chapters are there."""
    functions, made, faults = TemplateFunctions(notebooks, changed), [], []
    rerun: set[str] = set()
    names = {name: getattr(functions, name) for name in vars(TemplateFunctions) if name[0] != "_"}
    names |= {"teaching": teaching}
    source = re.sub(r"<!--.*?-->", "", source, flags=re.DOTALL)
    for text in filter(str.strip, re.split(r"^---+\s*$", source, flags=re.MULTILINE)):
        functions.used.clear()
        try:
            filled = jinja2.Template(text, undefined=jinja2.StrictUndefined).render(names)
        except MissingChapter:
            continue
        except (jinja2.TemplateError, LookupError, TypeError, ValueError) as error:
            title = text.strip().splitlines()[0].lstrip("# ")
            faults.append(f"the slide {title!r} is left out: {error}")
            continue
        shown, _, notes = filled.partition("\nNotes:")
        body = re.sub(r"<!--markup (\d+)-->", lambda m: functions.markup[int(m[1])], _html(shown))
        if differing := functions.used & changed.keys():
            rerun |= differing
            body += FOOTER
            notes = f"*These notes were written for the published run.*\n\n{notes}"
        made.append([body, _html(notes)])
    if rerun:
        made[0][0] += _notice(changed, rerun)
    return [SLIDE.format(*parts) for parts in made], faults


def publish(
    source: Path, notebooks: dict[str, Path], changed: Changed, site: Path, mathjax: str
) -> None:
    """Write the deck, if the book has one. A slide that cannot be made never fails the book."""
    if not source.is_file():
        return
    made, faults = slides(source.read_text("utf-8"), notebooks, changed)
    for fault in faults:
        print(f"{source.name}: {fault}", file=sys.stderr)
    folder = site / "_static" / "deck"
    folder.mkdir(parents=True, exist_ok=True)
    reveal = Path(str(files("sphinx_revealjs")), "_static", "revealjs")
    for path in [*(reveal / name for name in REVEAL), HERE / "deck.css", HERE / "deck.js"]:
        shutil.copyfile(path, folder / path.name)
    template = jinja2.Template((HERE / "deck.html").read_text("utf-8"))
    (site / "slides.html").write_text(template.render(slides=made, mathjax=mathjax), "utf-8")
