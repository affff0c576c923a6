"""Call Jupyter Book on chapters that have run."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

from mprlib.book import BuildError
from mprlib.book.page.files import sources
from mprlib.solvers import processes

JOB_VARIABLE = "MPRLIB_JOB"


class Job(NamedTuple):
    """What the command tells the extension."""

    folders: dict[str, str]  # of each chapter that has run, with those it needs before it
    changed: dict[str, list[str]] = {}  # the parameters that were set
    alone: bool = False  # only the last chapter gets a page
    pdf: bool = False  # the front page links to the PDF
    live: str = ""  # with Python in the page: the folder that holds its packages
    out: str = ""  # where the pages will go

    def shown(self, pages: list[str]) -> dict[str, Path]:
        """The folders of the chapters among ``pages``, in their order."""
        names = (page.removeprefix("notebooks/") for page in pages)
        return {name: Path(self.folders[name]) for name in names if name in self.folders}


def jupyter_book(job: Job, work: Path, builder: str = "html") -> Path:
    """Build under ``work``, and return the result's folder. A warning fails the whole book."""
    command = processes.python("from jupyter_book.cli.main import main; main()")
    command += ["build", str(sources()), "--builder", builder, "--path-output", str(work), "-q"]
    if job.alone:
        (work / "_toc.yml").write_text(json.dumps({"root": f"notebooks/{[*job.folders][-1]}"}))
    command += ["--toc", str(work / "_toc.yml")] if job.alone else ["-W", "--keep-going"]
    environment = os.environ | {"PYTHONUTF8": "1", JOB_VARIABLE: json.dumps(job)}
    done = subprocess.run(command, capture_output=True, encoding="utf-8", env=environment)
    # The traceback is Jupyter Book's own way to exit; what went wrong stands before it.
    report = done.stderr.split("Traceback (most recent call last)")[0].strip() or done.stderr
    report = re.sub(r"\x1b\[[\d;]*m", "", report).replace(f"{sources()}{os.sep}", "").strip()
    if done.returncode:
        raise BuildError(f"Jupyter Book failed:\n{report}")
    if report:
        print(report, file=sys.stderr)
    return work / "_build" / builder
