"""Execute one notebook with papermill, in a new kernel of the current Python."""

import json
import logging
import os
from contextlib import suppress
from pathlib import Path

import nbformat
import papermill
from jupyter_client import AsyncKernelManager
from jupyter_client.kernelspec import KernelSpec
from traitlets.config import Config

from mprlib.book import BuildError
from mprlib.book.build import dependencies, failures, solutions
from mprlib.book.build.chapters import Chapter, tags
from mprlib.book.page.files import BUILD_VARIABLE, Build, sources
from mprlib.book.page.status import STATUS, STATUS_VARIABLE
from mprlib.checks import InputError
from mprlib.solvers import processes

KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}
SKIP = "skip-execution"
LAUNCH = [
    "import gc, os, tempfile",
    "gc.set_threshold(50_000)",  # by default it walks every object many times during long imports
    "tempfile.tempdir = os.environ['IPYTHONDIR']",  # a kernel is killed, and so cannot tidy up
    "import ipykernel.kernelapp",
]
OPTIONS = ["-f", "{connection_file}", "--log-level=ERROR", "--colors=nocolor"]
OPTIONS += ["--HistoryManager.enabled=False"]  # its database would count as an untracked input
OPTIONS += [f"--IPKernelApp.extensions={module.__name__}" for module in (dependencies, failures)]


def run(chapter: Chapter, build: Build, private: Path, counter: Path) -> nbformat.NotebookNode:
    """Return the executed notebook. The kernel's temporary files go in the new folder ``private``.

    The file ``counter`` says which cell is running.
    """
    private.mkdir()
    environment = {
        BUILD_VARIABLE: json.dumps(build, default=str),
        STATUS_VARIABLE: str(private / STATUS),
        "IPYTHONDIR": str(private),  # the user's start-up scripts stay out of the book
        "MPLBACKEND": "module://matplotlib_inline.backend_inline",
        "MATPLOTLIBRC": str(private / "matplotlibrc"),  # and so does the user's style
        "TQDM_DISABLE": "1",
        "PYTHONHASHSEED": "0",  # so that a set of named nodes has one order in every run
    }
    (private / "matplotlibrc").touch()
    program = [*LAUNCH]
    if Path("matplotlibrc").exists():  # Matplotlib prefers the working folder's even to ours
        program += ["import matplotlib", "matplotlib.rcdefaults()"]
    program += ["ipykernel.kernelapp.main()"]
    # The reader's modules come last, so that a stray random.py shadows nothing.
    command = processes.python("; ".join(program), Path.cwd(), sources() / "notebooks") + OPTIONS

    class Manager(AsyncKernelManager):  # an installed "python3" may belong to any environment
        kernel_spec = KernelSpec(argv=command, env=environment, language="python")

    connection = {"connection_file": str(private / "kernel.json")}
    # A socket's path holds about 100 bytes. Failing that, the default is TCP on loopback.
    if os.name == "posix" and len(bytes(private)) < 90:
        connection |= {"transport": "ipc", "ip": str(private / "k")}
    cells = solutions.unfolded(chapter.notebook["cells"])
    notebook = nbformat.reads(json.dumps(chapter.notebook | {"cells": cells}), as_version=4)
    notebook.metadata.kernelspec = KERNEL
    notebook.cells.append(nbformat.v4.new_code_cell(dependencies.LAST_CELL))
    logging.getLogger("papermill").setLevel(logging.CRITICAL)  # it warns about parameters
    begun = [""]

    def begin(cell: nbformat.NotebookNode, cell_index: int) -> None:
        begun.append(cell.source)
        with suppress(OSError):
            counter.write_text(f"cell {min(cell_index + 1, len(cells))} of {len(cells)}")

    try:
        executed = papermill.execute_notebook(
            notebook,
            None,
            kernel_manager_class=Manager,
            config=Config(KernelManager=connection),
            shutdown_kernel="immediate",
            progress_bar=False,
            start_timeout=300,
            on_cell_execute=begin,
        )
    except papermill.PapermillExecutionError as error:
        raise _error_for(chapter, error, failures.Failure.read(private)) from None
    except RuntimeError as error:  # includes DeadKernelError
        raise _failure(chapter, begun[-1], f"its kernel stopped ({error})") from None
    for cell in executed.cells:  # to papermill, a cell that exits is a success
        if any(output.get("ename") == "SystemExit" for output in cell.get("outputs", [])):
            raise _failure(chapter, cell.source, "sys.exit() left the chapter unfinished")
    return executed


def _error_for(
    chapter: Chapter, error: papermill.PapermillExecutionError, failure: failures.Failure | None
) -> Exception:
    """The error to report for an exception in a cell."""
    message, own, inner = failure or (error.evalue, None, None)
    if error.ename == "InputError":  # one line, with a location only inside a user's function
        at = f" (in {_where(chapter, own)})" if own and own.function != "<module>" else ""
        return InputError(f"{chapter.name}: {message}{at}")
    if error.ename == "WorkerDied":  # no line of the reader's is known, and ours would not help
        return BuildError(f"{chapter.name} failed: {message}")
    if not own:
        return _failure(chapter, error.source, f"{error.ename}: {message}")
    lines = [f"{chapter.name} failed: {error.ename}: {message}"]
    lines += [f"at {inner.file}:{inner.line}, called"] if inner else []
    return BuildError("\n".join([*lines, f"in {_where(chapter, own)}:", f"    {own.text}"]))


def _where(chapter: Chapter, place: failures.Location) -> str:
    """The file or the cell's number in the notebook, with the line and the function."""
    if place.cell:
        numbered = enumerate(chapter.notebook["cells"], 1)
        parts = [(n, part) for n, cell in numbered for part in solutions.unfolded([cell])]
        code = [(n, part) for n, part in parts if part["cell_type"] == "code"]
        ran = [n for n, part in code if part["source"].strip() and SKIP not in tags(part)]
        source = f"cell {ran[min(place.cell, len(ran)) - 1]} of notebooks/{chapter.name}.ipynb"
    else:
        source = place.file.removeprefix(os.path.join(Path.cwd(), ""))
    function = "" if place.function == "<module>" else f", in {place.function}"
    return f"{source}, line {place.line}{function}"


def _failure(chapter: Chapter, source: str, cause: str) -> BuildError:
    cell = "\n".join(f"    {line}" for line in source.splitlines()[:12])
    return BuildError(f"{chapter.name} failed: {cause}" + (cell and f"\nin this cell:\n{cell}"))
