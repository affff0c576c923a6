"""Call Jupyter Book on chapters that have run."""

import gc
import json
import os
import re
import shutil
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from pathlib import Path
from subprocess import DEVNULL, PIPE, Popen
from typing import Any, NamedTuple
from zlib import crc32

import psutil

from mprlib.book import BuildError
from mprlib.book.build import cache, output
from mprlib.book.page.files import sources
from mprlib.solvers import processes

JOB_VARIABLE = "MPRLIB_JOB"
IMPORTS = ["jupyter_book.cli.main", "jupyter_book.sphinx", "myst_nb.sphinx_ext"]
IMPORTS += ["sphinx_book_theme", "sphinxcontrib.bibtex", "mprlib.book.build.extension"]


class Job(NamedTuple):
    """What the command tells the extension."""

    folders: dict[str, str]  # of each chapter that has run, with those it needs before it
    changed: dict[str, list[str]] = {}  # the parameters that were set
    alone: bool = False  # only the last chapter gets a page
    pdf: bool = False  # the front page links to the PDF
    live: str = ""  # with Python in the page: the folder that holds its packages
    out: str = ""  # where the command will put the pages

    def shown(self, pages: Iterable[str]) -> dict[str, Path]:
        """The folders of the chapters among ``pages``, in their order."""
        names = (page.removeprefix("notebooks/") for page in pages)
        return {name: Path(self.folders[name]) for name in names if name in self.folders}


@contextmanager
def jupyter_book() -> Iterator[Callable[..., Path]]:
    """Start Jupyter Book, whose imports then take their two seconds while the chapters run.

    Gives ``build(job, work, builder="html")``, for one call. It builds under ``work`` and returns
    the result's folder. A warning fails the whole book.
    """
    command = processes.python(f"import {__name__} as site; site.serve()")
    pipes: dict[str, Any] = {"stdin": PIPE, "stdout": DEVNULL, "stderr": PIPE, "encoding": "utf-8"}

    def build(job: Job, work: Path, builder: str = "html") -> Path:
        arguments = [
            "build",
            str(sources()),
            "--builder",
            builder,
            "--path-output",
            str(work),
            "-q",
        ]
        work.mkdir(parents=True, exist_ok=True)
        if job.alone:
            (work / "_toc.yml").write_text(json.dumps({"root": f"notebooks/{[*job.folders][-1]}"}))
        arguments += ["--toc", str(work / "_toc.yml")] if job.alone else ["-W", "--keep-going"]
        said = child.communicate(json.dumps([job, arguments]))[1]
        # The traceback is Jupyter Book's own way to exit; what went wrong stands before it.
        report = said.split("Traceback (most recent call last)")[0].strip() or said
        report = re.sub(r"\x1b\[[\d;]*m", "", report).replace(f"{sources()}{os.sep}", "").strip()
        if child.returncode:
            raise BuildError(f"Jupyter Book failed:\n{report}")
        if report:
            print(report, file=sys.stderr)
        return work / "_build" / builder

    with Popen(command, env=os.environ | {"PYTHONUTF8": "1"}, **pipes) as child:
        try:
            yield build
        finally:
            if child.poll() is None:
                _end(child)


def _end(child: Popen[str]) -> None:
    """Stop it, and the processes among which it shared the pages."""
    with suppress(psutil.Error):
        for process in [psutil.Process(child.pid), *psutil.Process(child.pid).children()]:
            process.kill()


def serve() -> None:
    """The program of that process."""
    gc.disable()  # until the extension is set up: imports leave no garbage
    for module in IMPORTS:
        import_module(module)
    gc.freeze()
    gc.enable()
    job, arguments = json.load(sys.stdin)
    os.environ[JOB_VARIABLE] = json.dumps(job)
    import_module(IMPORTS[0]).main(arguments, standalone_mode=False)
    gc.freeze()  # taking the parsed pages apart would be a wait for nothing


@contextmanager
def workshop(fresh: bool, spare: Path) -> Iterator[Path]:
    """The entry of the cache where Jupyter Book keeps its draft of this book.

    If another build of the same sources is using it, ``spare`` will do.
    """
    name = f"{crc32(bytes(sources())):x}"
    with output.locked(cache.root() / f".pages{name}") as free:
        folder = cache.root() / f"pages-{name}" if free else spare
        if fresh:
            shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir(parents=True, exist_ok=True)
        os.utime(folder)
        yield folder
