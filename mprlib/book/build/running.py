"""Run chapters in parallel, each after those whose tables it loads."""

import json
import subprocess
import time
from collections.abc import Iterable, Mapping
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import ExitStack, closing
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from mprlib.book.build import cache, dependencies, input_files
from mprlib.book.build.chapters import SHORT, Chapter
from mprlib.book.build.terminal import CELL, ProgressReporter
from mprlib.book.page import paths
from mprlib.book.page.files import Build, record_parameters, run_names
from mprlib.checks import InputError
from mprlib.solvers import processes
from mprlib.solvers.parallel import worker_count

MAX_KERNELS = 8  # each holds a few hundred megabytes
WARMING = "compiling the solvers"


class Run(NamedTuple):
    """A chapter with the given values written into it, and every parameter's checked value."""

    chapter: Chapter
    values: dict[str, Any]
    name: str  # the chapter's, unless it runs several times
    needs: list[str]


def with_dependencies(names: Iterable[str], waiting: tuple[str, ...] = ()) -> dict[str, Chapter]:
    """These chapters and those whose tables they load, in dependency order."""
    chapters: dict[str, Chapter] = {}
    for chapter in map(Chapter.read, names):
        chain = (*waiting, chapter.name)
        if chapter.name in waiting:
            raise InputError(f"chapters load each other's tables: {' → '.join(chain)}")
        chapters |= with_dependencies(chapter.needs, chain) | {chapter.name: chapter}
    return chapters


def plan(names: Iterable[str], given: Mapping[str, Mapping[str, Any]]) -> list[Run]:
    """Check the parameters of these chapters and of all they need. Needed chapters come first."""
    chapters, runs = with_dependencies(names), {}
    for name in dict.fromkeys([*given, *chapters]):  # what was typed is checked first
        if name not in chapters:
            raise InputError(f"chapter {Chapter.read(name).name} is not part of this run")
        typed = given.get(name, {})
        if typed.get("results_dir"):
            raise InputError("results_dir is for papermill and JupyterLab; here, use --out")
        values = chapters[name].values(typed)
        values.pop("results_dir", None)
        changed = {k: values[k] if _is_plain(values.get(k, ())) else typed[k] for k in typed}
        runs[name] = Run(
            chapters[name].with_parameters(changed), values, name, chapters[name].needs
        )
    planned = [runs[name] for name in chapters]
    compared: dict[str, Run] = {}
    for run in planned:
        for asked in run.chapter.comparisons(run.values):
            each = variants(**asked)
            run.needs.extend(other.name for other in each)
            for other in each:
                if compared.setdefault(other.name, other).values != other.values:
                    raise InputError(f"two comparisons run {other.name}, with different settings")
    # What a compared chapter needs is run once, with any values that were given for it.
    first = {name: runs.get(name, run) for name, run in compared.items()}
    return [*first.values(), *(run for run in planned if run.name not in first)]


def variants(
    chapter: str, parameter: str, values: list[Any], settings: Mapping[str, Any]
) -> list[Run]:
    """A checked run of the chapter for each value, after the chapters that it needs."""
    runs: list[Run] = []
    for value in values:
        *before, run = plan([chapter], {chapter: {**settings, parameter: value}})
        if any(run.values == other.values for other in runs):
            raise InputError(f"{parameter} has the value {paths.labels([value])[0]} twice")
        runs.append(run)
    names = run_names(chapter, parameter, values).values()
    return before + [run._replace(name=name) for run, name in zip(runs, names, strict=True)]


def _is_plain(value: object) -> bool:
    """Whether the value can be written into a cell."""
    if isinstance(value, list):
        return all(map(_is_plain, value))
    return value is None or type(value) in (str, int, float, bool)


def execute(runs: list[Run], fresh: bool = False, announce: bool = False) -> dict[str, Path]:
    """Execute a :func:`plan`. Returns the folder of each chapter's notebook, tables and figures.

    ``announce`` names each chapter as it starts, and keeps quiet about those from the cache.
    """
    waiting, workers = _by_critical_path(runs), min(worker_count(None), MAX_KERNELS, len(runs))
    to_run: dict[str, str] = {}  # the key of each chapter that the cache lacks
    active: dict[Future[Any], str] = {}
    done: dict[str, Path] = {}
    submit = None
    with ExitStack() as stack:
        private = stack.enter_context(TemporaryDirectory("", "mprlib-", ignore_cleanup_errors=True))
        own = {run.name: Path(private, str(place)) for place, run in enumerate(runs)}
        terminal = stack.enter_context(closing(ProgressReporter(own, announce)))
        code = "\n".join(cell for run in runs for cell in run.chapter.code())
        stack.enter_context(input_files.temporary_copies(code))
        while waiting or active:
            ready = [run for run in waiting if done.keys() >= {*run.needs}]
            if run := next((run for run in ready if run.name not in to_run), None):
                key = cache.key(run.chapter, [done[need] for need in run.needs], run.values)
                if not fresh and (folder := cache.find(key, run.chapter)):
                    waiting.remove(run)
                    done[run.name] = folder
                    terminal.finished(run.name, cache.record(folder), cached=True)
                else:
                    to_run[run.name] = key
                continue
            if not submit:  # the workers start only now that there is work
                submit = stack.enter_context(processes.pool(workers))
                if sum(run.chapter.seconds > SHORT for run in ready) > 2:
                    terminal.say("Compiling the solvers, if this is their first use")
                    active[submit(_warm_up)] = WARMING
            if WARMING in active.values():  # meanwhile the short ones, which need few solvers
                ready = [run for run in ready if run.chapter.seconds <= SHORT]
            for run in ready[: workers - len(active)]:
                waiting.remove(run)
                terminal.started(run.name)
                needs = {need: str(done[need]) for need in run.needs}
                build = Build(cache.start(to_run[run.name]), needs)
                active[submit(_run_chapter, run, build, own[run.name])] = run.name
            terminal.show([*active.values()])
            for future in wait(active, timeout=1, return_when=FIRST_COMPLETED).done:
                if (name := active.pop(future)) != WARMING:
                    done[name] = future.result()
                    terminal.finished(name, cache.record(done[name]), cached=False)
    return {run.name: done[run.name] for run in runs}


def _by_critical_path(runs: list[Run]) -> list[Run]:
    """Sort the runs by the duration of the longest chain of dependants, longest first."""
    urgency: dict[str, float] = {}
    for run in reversed(runs):
        later = [urgency[other.name] for other in runs if run.name in other.needs]
        urgency[run.name] = run.chapter.seconds + max(later, default=0)
    return sorted(runs, key=lambda run: -urgency[run.name])


def _run_chapter(run: Run, build: Build, private: Path) -> Path:
    """In a worker: execute the chapter, and complete its cache entry."""
    from mprlib.book.build import kernels  # slow to import, and only workers need it

    start = time.perf_counter()
    record_parameters(build.folder, run.chapter.name, run.values)
    notebook = kernels.run(run.chapter, build, private, private / CELL)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    said = [o.text.strip() for o in outputs if o.get("name") == "stderr" and o.text.strip()]
    outcome = {"seconds": round(time.perf_counter() - start, 1), "warnings": said}
    outcome |= json.loads((private / dependencies.RECORD).read_bytes())
    cache.finish(build.folder, run.chapter, notebook, **outcome)
    return build.folder


def _warm_up() -> None:
    """Compile the solvers and scan the fonts once, or the first chapters would each do it."""
    program = "import matplotlib.font_manager, mprlib.solvers.solving as s; s.warm_up()"
    subprocess.run(processes.python(program), capture_output=True)
