"""Run Jupyter Book in a subprocess, on chapters that have been executed."""

import json
import os
import re
import shutil
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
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
# By default the garbage collector would scan the parsed pages many times, and again at exit.
PROGRAM = "import atexit, gc; gc.set_threshold(200_000); atexit.register(gc.freeze); "
PROGRAM += "from jupyter_book.cli.main import main; main()"


class Job(NamedTuple):
    """The options that the command passes to the Sphinx extension."""

    folders: dict[str, str] = {}  # of each chapter, once they have all run
    changed: dict[str, dict[str, list[str]]] = {}  # see ``published.changes``
    alone: str = ""  # the one chapter that gets a page, if not all do
    pdf: bool = False  # the front page links to the PDF
    live: str = ""  # with Python in the page: the folder that holds its packages
    out: str = ""  # where the command will put the pages

    def shown(self, pages: Iterable[str]) -> dict[str, Path]:
        """The folders of the chapters among ``pages``, in their order."""
        names = (page.removeprefix("notebooks/") for page in pages)
        return {name: Path(self.folders[name]) for name in names if name in self.folders}


@contextmanager
def jupyter_book(job: Job, work: Path, builder: str = "html") -> Iterator[Callable[..., Path]]:
    """Start Jupyter Book under ``work``. It starts up while the chapters run, and then waits.

    Gives a function that tells it the chapters' folders and what differs from the published run,
    and returns the folder of its result.
    A warning fails the whole book.
    """
    command = processes.python(PROGRAM)
    command += ["build", str(sources()), "--builder", builder, "--path-output", str(work), "-q"]
    work.mkdir(parents=True, exist_ok=True)
    if job.alone:
        (work / "_toc.yml").write_text(json.dumps({"root": f"notebooks/{job.alone}"}))
    command += ["--toc", str(work / "_toc.yml")] if job.alone else ["-W", "--keep-going"]
    environment = os.environ | {"PYTHONUTF8": "1", JOB_VARIABLE: json.dumps(job)}

    def finish(folders: Mapping[str, Path], changed: Mapping[str, Any]) -> Path:
        stderr = child.communicate(
            json.dumps({"folders": folders, "changed": changed}, default=str)
        )[1]
        # The traceback is Jupyter Book's own way to exit; what went wrong stands before it.
        report = stderr.split("Traceback (most recent call last)")[0].strip() or stderr
        report = re.sub(r"\x1b\[[\d;]*m", "", report).replace(f"{sources()}{os.sep}", "").strip()
        if child.returncode:
            raise BuildError(f"Jupyter Book failed:\n{report}")
        if report:
            print(report, file=sys.stderr)
        return work / "_build" / builder

    pipes: dict[str, Any] = {"stdin": PIPE, "stdout": DEVNULL, "stderr": PIPE}
    with Popen(command, encoding="utf-8", env=environment, **pipes) as child:
        try:
            yield finish
        finally:
            if child.poll() is None:
                _kill(child)


def _kill(child: Popen[str]) -> None:
    """Kill the process and its workers."""
    with suppress(psutil.Error):
        for process in [psutil.Process(child.pid), *psutil.Process(child.pid).children()]:
            process.kill()


@contextmanager
def build_folder(fresh: bool, spare: Path) -> Iterator[Path]:
    """The cache entry that holds Sphinx's doctrees and staged site for this book.

    If another build of the same sources has locked it, ``spare`` is used instead.
    """
    name = f"{crc32(bytes(sources())):x}"
    with output.locked(cache.root() / f".pages{name}") as free:
        folder = cache.root() / f"pages-{name}" if free else spare
        if fresh:
            shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir(parents=True, exist_ok=True)
        os.utime(folder)
        yield folder
