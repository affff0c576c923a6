"""What ``mprlib book``, ``run``, ``compare`` and ``chapters`` do."""

import argparse
import json
import shutil
import sys
import tempfile
import time
from pathlib import Path

from mprlib.book.build import cache, output, pdf, running
from mprlib.book.build.chapters import COMPARE, Chapter, chapter_names
from mprlib.book.build.downloads import ARTICLE, PDF
from mprlib.book.build.site import Job, jupyter_book
from mprlib.book.live import runtime
from mprlib.checks import InputError
from mprlib.cli import values


def book(args: argparse.Namespace) -> None:
    """Run every chapter, then write the site and, if asked, the PDF."""
    start, out = time.perf_counter(), args.out or Path("_build", "html")
    if args.pdf:
        pdf.check_tex()
    _build(chapter_names(), args, out, Job({}, pdf=args.pdf))
    print(f"Built in {time.perf_counter() - start:.0f} s. The book is {out / 'index.html'}")
    if args.pdf:
        print(f"The PDF is {out / PDF}")


def run(args: argparse.Namespace) -> None:
    """Run one chapter and write its notebook, page, figures and tables."""
    name = Chapter.read(args.chapter).name
    out = args.out or Path("_build", name)
    _build([name], args, out, Job({}, alone=True))
    print(f"The page is {out / name}.html")


def compare(args: argparse.Namespace) -> None:
    """Run the chapter "compare", which needs a run of the experiment for each value."""
    name, out = Chapter.read(args.chapter).name, args.out or Path("_build", COMPARE)
    if {args.parameter, f"{name}.{args.parameter}"} & {key for key, _ in args.settings}:
        raise InputError(f"{args.parameter} is the parameter to compare, so -p cannot set it")
    sources = [*map(values.read, args.files), args.settings]
    given = values.by_chapter(sources, running.needed([name]), name)
    settings = {key: value for key, value in given.pop(name, {}).items() if key != args.parameter}
    if given:
        raise InputError(f"chapter {Chapter.read(next(iter(given))).name} is not part of this run")
    asked = {"chapter": name, "parameter": args.parameter, "values": args.values}
    args.files, args.settings, args.live = [], [*asked.items(), ("settings", settings)], False
    _build([COMPARE], args, out, Job({}, alone=True))
    print(f"The page is {out / 'index.html'}")


def _build(names: list[str], args: argparse.Namespace, out: Path, job: Job) -> None:
    sources = [*map(values.read, args.files), args.settings]
    given = values.by_chapter(sources, running.needed(names), names[0] if job.alone else None)
    output.check_folder(out)
    runs = running.plan(names, given)
    if args.live:
        job = job._replace(live=str(cache.root().parent / "live"))
        runtime.fetch(Path(job.live))
    with output.reserved(out), tempfile.TemporaryDirectory(prefix="mprlib-") as folder:
        folders = {name: str(path) for name, path in running.execute(runs, args.fresh).items()}
        job = job._replace(folders=folders, changed={name: [*given[name]] for name in given})
        job, work = job._replace(out=str(out.resolve())), Path(folder).resolve()
        if not job.alone:
            print("Setting the pages", file=sys.stderr)
        pages = jupyter_book(job, work)
        if names == [COMPARE]:
            shutil.copyfile(pages / f"{COMPARE}.html", pages / "index.html")
        if job.pdf:
            print("Setting the PDF", file=sys.stderr)
            shutil.copyfile(pdf.make_pdf(jupyter_book(job, work / "paper", "latex")), pages / PDF)
        if job.pdf and ARTICLE in folders:
            alone = Job({ARTICLE: folders[ARTICLE]}, alone=True)
            (work / ARTICLE).mkdir()
            paper = pdf.make_pdf(jupyter_book(alone, work / ARTICLE, "latex"))
            shutil.copyfile(paper, pages / f"{ARTICLE}.pdf")
        output.publish(pages, out)


def chapters(args: argparse.Namespace) -> None:
    """Print the parameters of these chapters, or of all."""
    listings = []
    for chapter in map(Chapter.read, args.names or chapter_names()):
        lines = {f"{name} = {p.default}": p.meaning for name, p in chapter.parameters.items()}
        width = min(max(map(len, lines), default=0), 36)
        rows = [f"  {line:{width}}  {meaning}".rstrip() for line, meaning in lines.items()]
        listings.append("\n".join([f"{chapter.name}: {chapter.title}", *rows]))
    print("\n\n".join(listings))


def tables(names: list[str]) -> None:
    """For ``page.load`` outside a build: run the chapters, and print where their tables are."""
    each = names[0].startswith("[")  # from ``page.load_each``, its arguments
    runs = running.variants(*json.loads(names[0])) if each else running.plan(names, {})
    print(json.dumps(running.execute(runs, announce=True), default=str))
