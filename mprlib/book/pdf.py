"""The book as one PDF, set by XeLaTeX."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import matplotlib
import nbformat
import yaml

from mprlib.book import BuildError, site
from mprlib.book.chapters import chapter_numbers, entries
from mprlib.book.layout import raw
from mprlib.book.paper import PaperPage, latex
from mprlib.book.running import Run

PASSES = 3  # the contents, then the page numbers that the contents moved


def make_pdf(runs: list[Run], work: Path) -> Path:
    """Set the chapters that have run. Returns the PDF."""
    stage = site.stage(runs, work, PaperPage)
    _as_chapters(stage)
    folder = site.jupyter_book(stage, "latex")
    site.copy_figures(runs, work, folder, (".pdf", ".png"))
    fonts = Path(matplotlib.get_data_path(), "fonts", "ttf").glob("DejaVuSansMono*.ttf")
    for path in [Path(__file__).with_name("book.sty"), *fonts]:
        shutil.copyfile(path, folder / path.name)

    tex = next(folder.glob("*.tex"))
    command = ["xelatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape"]
    for draft in [["-no-pdf"]] * (PASSES - 1) + [[]]:
        done = subprocess.run([*command, *draft, tex.name], cwd=folder, capture_output=True)
        if done.returncode:
            said = (done.stdout + done.stderr).decode(errors="replace")
            cause = said[said.find("\n!") :] if "\n!" in said else said[-600:]
            raise BuildError("XeLaTeX failed:\n" + "\n".join(cause.strip().splitlines()[:12]))
    log = tex.with_suffix(".log").read_text(encoding="utf-8", errors="replace")
    if missing := sorted(set(re.findall(r"Missing character: There is no (\S+)", log))):
        print(f"warning: the PDF's fonts lack {' '.join(missing)}", file=sys.stderr)
    return tex.with_suffix(".pdf")


def _as_chapters(stage: Path) -> None:
    """Make every page a chapter, the front page too, numbered and grouped as on the web."""
    toc = yaml.safe_load((stage / "_toc.yml").read_bytes())
    parts = toc.get("parts") or [{"chapters": toc.get("chapters", [])}]
    numbers = chapter_numbers()
    pages = []
    for part in [{"chapters": [{"file": toc["root"]}]}, *parts]:
        heading = rf"\bookpart{{{latex(part['caption'])}}}" if "caption" in part else ""
        for entry, key in entries(part):
            pages.append(entry[key])
            number = numbers.get(Path(entry[key]).stem)
            start = rf"\booknumbered{{{number}}}" if number else r"\bookunnumbered"
            _prepend(stage / entry[key], raw("latex", heading + start))
            heading = ""
    # Sphinx would drop the root page's title, and raise its sections to chapters.
    (stage / "title-page.md").write_text("# Contents\n", encoding="utf-8")
    flat = {"format": "jb-book", "root": "title-page", "chapters": [{"file": p} for p in pages]}
    (stage / "_toc.yml").write_text(yaml.safe_dump(flat), encoding="utf-8")


def _prepend(page: Path, markdown: str) -> None:
    if (path := page.with_suffix(".ipynb")).exists():
        notebook = nbformat.read(path, as_version=4)
        notebook.cells.insert(0, nbformat.v4.new_markdown_cell(markdown))
        nbformat.write(notebook, path)
    else:
        path = page.with_suffix(".md")
        content = path.read_text(encoding="utf-8")
        front = re.match(r"---\n.*?\n---\n", content, re.DOTALL)
        cut = front.end() if front else 0
        path.write_text(f"{content[:cut]}{markdown}\n\n{content[cut:]}", encoding="utf-8")
