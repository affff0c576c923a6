"""Compile the book to PDF with XeLaTeX."""

import re
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Any

from mprlib.book import BuildError
from mprlib.book.page.files import write_atomically
from mprlib.book.page.svg_export import converted, fonts
from mprlib.checks import InputError

PASSES = 3  # the contents, then the page numbers that the contents moved
PACKAGES = "texlive-xetex texlive-fonts-recommended fonts-freefont-otf fonts-lmodern"
# A file from each part of TeX that the PDF uses.
FILES = (
    "FreeSerif.otf latinmodern-math.otf pzdr.tfm needspace.sty ucharclasses.sty unicode-math.sty"
)


def setup(app: Any) -> None:
    app.connect("env-before-read-docs", _as_article)


def _as_article(app: Any, *_: object) -> None:
    """Lay out the PDF of a single chapter as an article, with its own title and sections."""
    if app.job.alone and app.builder.format == "latex":
        config = app.config
        config.latex_documents = [(app.pages[0], "article.tex", "", config.author, "howto")]
        app.builder.context |= {"maketitle": r"\articletitle", "tableofcontents": ""}
        config.latex_toplevel_sectioning = "section"
        for steps in (app.registry.transforms, app.registry.post_transforms):
            steps[:] = [step for step in steps if "LatexRootDoc" not in step.__name__]


def check_tex() -> None:
    """Refuse at once, and not after every chapter has run, if a part of TeX is missing."""
    missing = [program for program in ("xelatex", "kpsewhich") if not shutil.which(program)]
    if not missing:
        found = subprocess.run(["kpsewhich", *FILES.split()], capture_output=True).stdout
        missing = [name for name in FILES.split() if name.encode() not in found]
    if missing:
        raise InputError(
            f"--pdf needs TeX, and {missing[0]} is missing; install TeX Live (on Debian or "
            f"Ubuntu: apt install {PACKAGES})"
        )


def copy_style(folder: Path) -> None:
    """Put the page design and its font beside the TeX source."""
    for path in [Path(__file__).with_name("book.sty"), *fonts().glob("DejaVuSansMono*.ttf")]:
        shutil.copyfile(path, folder / path.name)


def convert(file: Path) -> None:
    """Make a picture's PDF or PNG from its SVG, if need be. Another build may be doing the same."""
    if not file.exists():
        svg = file.with_suffix(".svg").read_text("utf-8")
        write_atomically(file, converted(svg, file.suffix[1:]))


def exported(file: Path) -> bytes:
    """The contents of a chapter's file for download. An SVG loses its dark theme."""
    convert(file)
    return converted(file.read_text("utf-8"), "svg") if file.suffix == ".svg" else file.read_bytes()


def make_pdf(folder: Path) -> Path:
    """Compile what Sphinx's LaTeX builder wrote in ``folder``, and return the PDF's path."""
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
