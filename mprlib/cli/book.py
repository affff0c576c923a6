"""The commands ``mprlib book``, ``run``, ``compare`` and ``chapters``."""

import argparse
import json
import shutil
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path

from mprlib.book.build import cache, downloads, output, pdf, published, running, site
from mprlib.book.build.chapters import Chapter, chapter_names
from mprlib.book.build.downloads import ARTICLE, PDF
from mprlib.book.build.site import Job
from mprlib.book.live import runtime
from mprlib.checks import InputError
from mprlib.cli import values

COMPARE = "compare"  # the notebook behind the command of that name


def book(args: argparse.Namespace) -> None:
    """Run every chapter, then write the site and, if asked, the PDF."""
    start, out = time.perf_counter(), args.out or Path("_build", "html")
    if args.pdf:
        pdf.check_tex()
    _build(chapter_names(), args, out, Job(pdf=args.pdf))
    print(f"Built in {time.perf_counter() - start:.0f} s. The book is {out / 'index.html'}")
    if args.pdf:
        print(f"The PDF is {out / PDF}")


def run(args: argparse.Namespace) -> None:
    """Run one chapter and write its notebook, page, figures and tables."""
    name = Chapter.read(args.chapter).name
    out = args.out or Path("_build", name)
    _build([name], args, out, Job(alone=name))
    print(f"The page is {out / name}.html")


def compare(args: argparse.Namespace) -> None:
    """Run the chapter "compare", which needs a run of the experiment for each value."""
    name, out = Chapter.read(args.chapter).name, args.out or Path("_build", COMPARE)
    if {args.parameter, f"{name}.{args.parameter}"} & {key for key, _ in args.settings}:
        raise InputError(f"{args.parameter} is the parameter to compare, so -p cannot set it")
    sources = [*map(values.read, args.files), args.settings]
    given = values.by_chapter(sources, running.with_dependencies([name]), name)
    settings = {key: value for key, value in given.pop(name, {}).items() if key != args.parameter}
    if given:
        raise InputError(f"chapter {Chapter.read(next(iter(given))).name} is not part of this run")
    asked = {"chapter": name, "parameter": args.parameter, "values": args.values}
    args.files, args.settings, args.live = [], [*asked.items(), ("settings", settings)], False
    _build([COMPARE], args, out, Job(alone=COMPARE))
    print(f"The page is {out / 'index.html'}")


def _build(names: list[str], args: argparse.Namespace, out: Path, job: Job) -> None:
    sources = [*map(values.read, args.files), args.settings]
    given = values.by_chapter(sources, running.with_dependencies(names), job.alone or None)
    output.check_folder(out)
    output.check_names(out, downloads.expected_files(names, job))
    live = str(cache.root().parent / "live") if args.live else ""
    job = job._replace(live=live, out=str(out.resolve()))
    with ExitStack() as stack:
        scratch = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="mprlib-"))).resolve()
        work = scratch / "pages"
        if not job.alone:
            work = stack.enter_context(site.build_folder(args.fresh, work))
        render = stack.enter_context(site.jupyter_book(job, work))
        runs = running.plan(names, given)
        changed = {} if job.alone == COMPARE else published.changes(runs)  # it is not published
        if live:
            runtime.fetch(Path(live))
        stack.enter_context(output.reserved(out))
        folders = running.execute(runs, args.fresh)
        if not job.alone:
            print("Rendering the pages", file=sys.stderr)
        converter = ThreadPoolExecutor(1)  # the pictures' PDFs, which Sphinx needs last
        stack.callback(converter.shutdown, cancel_futures=True)
        for name in names:
            for file in downloads.files(name, folders[name], False).values():
                converter.submit(pdf.convert, file)
        pages = render(folders, changed)
        if job.pdf:
            print("Compiling the PDF", file=sys.stderr)
            _build_pdf(job, folders, changed, scratch / "book", pages / PDF)
        if job.pdf and ARTICLE in folders:
            article = Job(alone=ARTICLE)
            _build_pdf(article, folders, changed, scratch / ARTICLE, pages / f"{ARTICLE}.pdf")
        output.check_folder(out)
        output.publish(pages, out)


def _build_pdf(
    job: Job,
    folders: dict[str, Path],
    changed: dict[str, published.Changes],
    work: Path,
    file: Path,
) -> None:
    with site.jupyter_book(job, work, "latex") as render:
        shutil.copyfile(pdf.make_pdf(render(folders, changed)), file)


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
