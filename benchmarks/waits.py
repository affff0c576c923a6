"""What a user waits for, by the clock and on all cores: the last release, and then this version.

Except in the part "setup", both run in this environment, and differ only in the project's files.
"""

import compileall
import json
import os
import runpy
import shutil
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
RELEASE, COMMIT = "0.5.0", "8cb6583"
UNTRACKED = ".git", ".venv", ".*_cache", "_build", "__pycache__"
NO_CACHE = {"PIP_NO_CACHE_DIR": "1", "UV_NO_CACHE": "1", "PYTHONPATH": "", "NUMBA_CACHE_DIR": ""}

# Calls every kernel of either version, on each size of problem that has code of its own.
COMPILE = """
import mprlib
from mprlib.experiments import cases, encodings
for candidates, targets in (9, 9), (70, 9), (70, 70), (9, 200), (300, 9):
    sets = {y: range(y % 3, targets, 2) for y in range(candidates)}
    for solver in "ssga", "ga", "tabu", "annealing", "hill-climbing":
        mprlib.solve(mprlib.Problem.from_sets(sets), solver, evaluations=1)
for solver in "exact", "multistart", "olsr":
    mprlib.solve_network(mprlib.grid_network(), solver)
mprlib.solve_network(mprlib.grid_network(), "exact", tie="random")
mprlib.solve_network(mprlib.random_network(1000, 100), "greedy")
encodings.measure(cases.first_experiment([2]), 0, step=50)
"""


class Version:
    """A source tree, a copy of its book, and a cache of chapters that starts empty."""

    def __init__(self, tree: Path, scratch: Path) -> None:
        scratch.mkdir()
        self.tree, self.scratch, self.book = tree, scratch, scratch / "book"
        self.environment = {name: value for name, value in os.environ.items() if name != "CI"}
        self.environment |= {"PYTHONPATH": str(tree), "MPRLIB_CACHE_DIR": str(scratch / "chapters")}
        compileall.compile_dir(tree / "mprlib", quiet=1)  # as an install does
        self.python("-m", "mprlib", "new", "book", folder=scratch)

    def python(self, *words: str, folder: Path, check: bool = True, **settings: str) -> float:
        """The seconds that a command takes. A failure has no time, unless ``check`` is off."""
        began, command = time.perf_counter(), [sys.executable, *words]
        done = subprocess.run(
            command, cwd=folder, env=self.environment | settings, capture_output=True
        )
        seconds, said = time.perf_counter() - began, done.stdout + done.stderr
        if done.returncode and check:
            raise SystemExit(f"{said.decode(errors='replace')}\nThat failed, with {self.tree}")
        self.last_line = done.stdout.decode(errors="replace").strip().rpartition("\n")[2]
        return seconds

    def mprlib(self, command: str, **settings: str) -> float:
        return self.python("-m", "mprlib", *command.split(), folder=self.book, **settings)

    def edit(self, chapter: str, kind: str, change: Callable[[str], str]) -> None:
        """Change the first cell of this kind on which ``change`` has an effect."""
        file = self.book / "notebooks" / f"{chapter}.ipynb"
        notebook = json.loads(file.read_bytes())
        for cell in notebook["cells"]:
            text = "".join(cell["source"])
            if cell["cell_type"] == kind and change(text) != text:
                cell["source"] = change(text).splitlines(keepends=True)
                file.write_text(json.dumps(notebook, indent=1), "utf-8")
                return
        raise SystemExit(f"the benchmark finds nothing to edit in {chapter}")


class Race:
    """The two versions. Each method without an underscore is a part of the benchmark."""

    def __init__(self, scratch: Path) -> None:
        archive = ["git", "archive", "--output", str(scratch / "release.zip"), COMMIT]
        if not shutil.which("git") or subprocess.run(archive, cwd=ROOT).returncode:
            raise SystemExit(f"release {RELEASE} comes from git: use a clone with its history")
        shutil.unpack_archive(scratch / "release.zip", scratch / "release")
        self.old = Version(scratch / "release", scratch / "old")
        self.new = Version(ROOT, scratch / "new")
        self.compiled = False

    def _row(self, work: str, timed: Callable[[Version], float]) -> float:
        print(f"{work}: ", end="", flush=True)
        print(f"{RELEASE} {(before := timed(self.old)):.1f} s, ", end="", flush=True)
        share = (now := timed(self.new)) / before
        print(f"now {now:.1f} s; share {share:.2f}", flush=True)
        return now

    def _compile(self) -> None:
        """Not timed, so both go at once."""
        if not self.compiled:
            with ThreadPoolExecutor(2) as pool:
                both = self.old, self.new
                list(pool.map(lambda v: v.python("-c", COMPILE, folder=v.scratch), both))
        self.compiled = True

    def setup(self) -> None:
        """Each version installs its own .venv, with nothing downloaded or compiled before."""

        def task(version: Version, command: str) -> float:
            clone = version.scratch / "clone"
            if not clone.exists():
                shutil.copytree(version.tree, clone, ignore=shutil.ignore_patterns(*UNTRACKED))
            return version.python("tasks.py", "mprlib", *command.split(), folder=clone, **NO_CACHE)

        def again(version: Version) -> float:
            return statistics.median(task(version, "run crossover --fresh") for _ in range(3))

        self._row("from a fresh clone, `mprlib run crossover`", lambda v: task(v, "run crossover"))
        self._row("then `mprlib run crossover --fresh`", again)
        self._row("then the first `mprlib run experiment-1`", lambda v: task(v, "run experiment-1"))

    def book(self) -> None:
        def after_prose(version: Version) -> float:
            version.edit("experiment-1", "markdown", lambda text: f"{text}\n\nOne more sentence.")
            return version.mprlib("book")

        self._compile()
        fresh = self._row("a fresh book, solvers compiled", lambda v: v.mprlib("book --fresh"))
        again = self._row("the book, nothing changed", lambda v: v.mprlib("book"))
        self._row("the book, prose changed in experiment 1", after_prose)
        self.new.edit("crossover", "code", lambda text: text.replace("seed = 0", "seed = 1"))
        edited = self.new.mprlib("book")
        print(
            f"of a fresh build: nothing changed {again / fresh:.0%}; "
            f"one lesson's seed changed {edited / fresh:.0%}",
            flush=True,
        )

    def tests(self) -> None:
        def suite(version: Version) -> float:
            """The task's own command. The task itself would first install another environment."""
            (command,) = runpy.run_path(str(version.tree / "tasks.py"))["TASKS"]["test"][1]
            words = command.replace("...", "-q").split()
            return version.python(*words, folder=version.tree, check=False)

        self._compile()
        self._row("`python tasks.py test`, solvers compiled", suite)
        print(f"  {RELEASE}: {self.old.last_line}\n  now: {self.new.last_line}", flush=True)
