"""Run chapters side by side, each after those whose tables it loads."""

import json
import os
import sys
import time
from collections.abc import Iterable, Mapping
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from tqdm import tqdm

from mprlib import __version__
from mprlib.book.chapters import Chapter
from mprlib.checks import InputError
from mprlib.page.files import Build

RECORD_FORMAT = 1
MOST_KERNELS = 8  # each holds a few hundred megabytes


@dataclass
class Run:
    """A chapter with its checked parameters and, once it has run, the outcome."""

    chapter: Chapter
    given: dict[str, Any]
    values: dict[str, Any]
    notebook: Any = None
    seconds: float = 0

    @property
    def warnings(self) -> list[str]:
        """What its cells wrote to standard error. The page leaves this out."""
        outputs = [output for cell in self.notebook.cells for output in cell.get("outputs", [])]
        return [o.text.strip() for o in outputs if o.get("name") == "stderr" and o.text.strip()]


def cores() -> int:
    """How many cores this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def plan(names: Iterable[str], given: Mapping[str, Mapping[str, Any]]) -> list[Run]:
    """Check the parameters of these chapters and of all they need. Needed chapters come first."""
    chapters: dict[str, Chapter] = {}

    def add(name: str, waiting: tuple[str, ...]) -> None:
        if name in waiting:
            raise InputError(f"chapters load each other's tables: {' → '.join([*waiting, name])}")
        if name not in chapters:
            chapter = Chapter.read(name)
            for needed in chapter.needs:
                add(needed, (*waiting, name))
            chapters[chapter.name] = chapter

    for name in names:
        add(name, ())
    for name in given:
        if name not in chapters:
            raise InputError(f"chapter {Chapter.read(name).name} is not part of this run")
    runs = {}
    for name in dict.fromkeys([*given, *chapters]):  # what was typed is checked first
        typed = given.get(name, {})
        values = chapters[name].values(typed)
        changed = {key: values[key] if _is_plain(values[key]) else typed[key] for key in typed}
        runs[name] = Run(chapters[name], changed, values)
    return [runs[name] for name in chapters]


def _is_plain(value: object) -> bool:
    """Whether papermill can write the value into a cell."""
    if isinstance(value, list):
        return all(map(_is_plain, value))
    return value is None or isinstance(value, str | int | float)


def execute(runs: list[Run], work: Path, pdf: bool = False, quiet: bool = False) -> None:
    """Run a :func:`plan`. Each chapter leaves its tables and figures in ``work/CHAPTER``."""
    from mprlib.book.kernels import Kernel  # slow to import, and a bad parameter needs none of it

    # A chapter is as urgent as the longest chain of chapters that starts with it.
    urgency: dict[str, float] = {}
    for run in reversed(runs):
        later = [urgency[r.chapter.name] for r in runs if run.chapter.name in r.chapter.needs]
        urgency[run.chapter.name] = run.chapter.seconds + max(later, default=0)
    waiting = sorted(runs, key=lambda run: -urgency[run.chapter.name])
    active: dict[Future[None], tuple[Run, Kernel]] = {}
    workers = min(cores(), MOST_KERNELS)
    bar = tqdm(
        total=sum(len(run.chapter.code()) + bool(run.given) for run in runs),
        bar_format="{percentage:3.0f}% |{bar:24}| {elapsed} {desc}",
        disable=quiet or None,  # None: only on a terminal
        leave=False,
    )

    def perform(run: Run, kernel: Kernel) -> None:
        start = time.perf_counter()
        run.notebook = kernel.run(run.chapter, run.given, bar.update)
        run.seconds = round(time.perf_counter() - start, 1)

    with bar, ThreadPoolExecutor(workers) as pool:
        try:
            while waiting or active:
                unfinished = {r.chapter.name for r in [*waiting, *(r for r, _ in active.values())]}
                ready = [run for run in waiting if unfinished.isdisjoint(run.chapter.needs)]
                for run in ready[: workers - len(active)]:
                    waiting.remove(run)
                    kernel = Kernel(Build(_prepare(run, work), run.chapter.needs, pdf))
                    active[pool.submit(perform, run, kernel)] = run, kernel
                bar.set_description_str(", ".join(run.chapter.name for run, _ in active.values()))
                for future in wait(active, timeout=1, return_when=FIRST_COMPLETED).done:
                    run, _ = active.pop(future)
                    future.result()
                    if not quiet:
                        _report(run, f"{len(runs) - len(waiting) - len(active)}/{len(runs)}")
        finally:
            for _, kernel in active.values():
                kernel.kill()


def _prepare(run: Run, work: Path) -> Path:
    """Make the chapter's folder, with the record of its parameters."""
    folder = work / run.chapter.name
    folder.mkdir(parents=True, exist_ok=True)
    record = {
        "format": RECORD_FORMAT,
        "chapter": run.chapter.name,
        "mprlib": __version__,
        "parameters": run.values,
    }
    content = json.dumps(record, indent=2, default=lambda v: getattr(v, "name", None) or str(v))
    (folder / "parameters.json").write_text(content + "\n", encoding="utf-8")
    return folder


def _report(run: Run, place: str) -> None:
    tqdm.write(f"[{place}] {run.chapter.name} ran in {run.seconds:.0f} s", sys.stderr)
    for warning in dict.fromkeys(run.warnings):
        tqdm.write(f"warning in {run.chapter.name}: {warning}", sys.stderr)
