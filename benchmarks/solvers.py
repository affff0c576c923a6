"""The solvers against their baselines, by processor time.

All solving is warm and on one thread. The sides of a ratio take turns, and each keeps its median.
"""

import os
import resource
import shutil
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import networkx as nx
import numpy as np
from scipy.optimize import LinearConstraint, milp

import mprlib
from mprlib.experiments.cases import first_experiment

Timed = Callable[[int], tuple[float, int]]  # from a seed to the seconds taken and the total cost
FIRST_CALL = "import mprlib; mprlib.solve_network(mprlib.grid_network(), {!r})"


def ours(graphs: list[nx.Graph], solver: str, **options: str) -> Timed:
    def run(seed: int) -> tuple[float, int]:
        began = time.process_time()
        tables = [
            mprlib.solve_network(graph, solver, seed=seed, workers=1, **options) for graph in graphs
        ]
        return time.process_time() - began, sum(table["cost"].sum() for table in tables)

    run(0)
    return run


def plain_c(graphs: list[nx.Graph], program: Path) -> Timed:
    """The program's own clock, which leaves out starting it and reading the links."""
    inputs = [
        "\n".join(f"{u} {v}" for u, v in [(len(graph), graph.number_of_edges()), *graph.edges])
        for graph in graphs
    ]

    def run(seed: int) -> tuple[float, int]:
        seconds, cost = 0.0, 0
        for text in inputs:
            command = [str(program), str(seed)]
            done = subprocess.run(command, input=text, capture_output=True, text=True, check=True)
            seconds += float(done.stderr)
            cost += sum(int(line.split()[1]) for line in done.stdout.splitlines())
        return seconds, cost

    return run


def highs(graphs: list[nx.Graph]) -> Timed:
    """The calls to SciPy alone; the matrices are built beforehand."""
    problems = [mprlib.Problem.from_graph(graph, x) for graph in graphs for x in graph]
    matrices = [
        np.array([[z in p.covers[y] for y in p.candidates] for z in p.targets], float)
        for p in problems
    ]

    def run(seed: int) -> tuple[float, int]:
        began, cost = time.process_time(), 0
        for matrix in matrices:
            rule = LinearConstraint(matrix, lb=1)
            cost += round(milp(matrix.sum(0), constraints=rule, integrality=1, bounds=(0, 1)).fun)
        return time.process_time() - began, cost

    return run


def medians(first: Timed, second: Timed, rounds: int, alike: bool = True) -> tuple[float, float]:
    pairs = [(first(seed), second(seed)) for seed in range(rounds)]
    if alike and any(abs(a[1] - b[1]) > 0.01 * b[1] for a, b in pairs):
        raise SystemExit("the two sides disagree on the cost, so their times mean nothing")
    return statistics.median(a[0] for a, _ in pairs), statistics.median(b[0] for _, b in pairs)


def compare(work: str, mine: Timed, baseline: Timed, rounds: int) -> None:
    fast, slow = medians(mine, baseline, rounds)
    print(f"{work}: {slow / fast:.1f}×", end="; ")
    print(f"{1000 * fast:,.1f} ms against {1000 * slow:,.1f} ms", flush=True)


def plain_rules() -> None:
    """What the traffic studies pay for each network."""
    grid = [mprlib.grid_network(radio_range=5)]
    rules = {name: ours(grid, name) for name in ("ssga", "olsr", "hubs")}
    rules["a uniform optimum"] = ours(grid, "exact", tie="random")
    times = {name: statistics.median(run(s)[0] for s in range(9)) for name, run in rules.items()}
    listed = ", ".join(f"{name} {1000 * seconds:.1f} ms" for name, seconds in times.items())
    print(f"the grid's relays at range 5: {listed}", flush=True)


def growth() -> None:
    small, large = (ours([mprlib.random_network(n, 30)], "exact") for n in (10_000, 100_000))
    short, long = medians(small, large, 7, alike=False)
    unit = 1 if sys.platform == "darwin" else 1024
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e9
    print(f"exact, 100,000 nodes against 10,000: {long / short:.1f}× the time", end="")
    print(f"; {long:.2f} s against {short:.2f} s; peak {peak:.2f} GB", flush=True)


def first_call(solver: str, cache: Path) -> float:
    began, environment = time.perf_counter(), os.environ | {"NUMBA_CACHE_DIR": str(cache)}
    subprocess.run([sys.executable, "-c", FIRST_CALL.format(solver)], env=environment, check=True)
    return time.perf_counter() - began


def one_node() -> None:
    def in_grid(side: int) -> Timed:  # the same hundred neighbourhoods, whatever the side
        graph = mprlib.grid_network(side, side**2, 3)
        bases = [side * row + column for row in range(10, 20) for column in range(10, 20)]

        def run(seed: int) -> tuple[float, int]:
            began = time.process_time()
            targets = sum(len(mprlib.Problem.from_graph(graph, x).targets) for x in bases)
            return time.process_time() - began, targets

        return run

    short, long = medians(in_grid(32), in_grid(101), 7)
    print(
        f"from_graph, 10,201 nodes against 1,024: {long / short:.2f}× the time",
        flush=True,
    )


def check_compiler() -> None:
    if not shutil.which("cc"):
        raise SystemExit("the baseline is a C program, and no compiler named cc is on the PATH")


def measure(scratch: Path) -> None:
    program, source = scratch / "ssga", Path(__file__).with_name("ssga.c")
    subprocess.run(["cc", "-O3", "-march=native", "-o", program, source], check=True)
    grids, dense = [case.graph for case in first_experiment()], [mprlib.random_network(2000, 200)]
    work = "ssga, experiment 1, against C"
    compare(work, ours(grids, "ssga"), plain_c(grids, program), 15)
    work = "ssga, 2,000 nodes of mean degree 200, against C"
    compare(work, ours(dense, "ssga"), plain_c(dense, program), 1)
    compare("exact, experiment 1, against HiGHS", ours(grids, "exact"), highs(grids), 3)
    plain_rules()
    with ProcessPoolExecutor(1, get_context("spawn")) as fresh:  # for a peak of its own
        fresh.submit(growth).result()
    for solver in ("ssga", "exact"):
        cold, cached = (first_call(solver, scratch / f"{solver}-cache") for _ in range(2))
        times = f"{cold:.1f} s cold, {cached:.1f} s cached"
        print(f"first {solver} call in a new process: {times}", flush=True)
    one_node()
