"""Check our counts against the packet-level simulator ns-3. It needs Linux and a C++20 compiler.

    pip install ".[ns3]"
    python data/record_ns3.py broadcast [FILE]    writes data/ns3-broadcast.csv, in a few minutes
    python data/record_ns3.py olsr [FILE]         writes data/ns3-olsr.csv, in 20 processor minutes

Both hold the counts of both simulators, for the same networks. ns-3 runs data/packets.cc.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from importlib import metadata
from pathlib import Path
from subprocess import PIPE

import networkx as nx
import pandas as pd
from tqdm import tqdm

from mprlib import Problem, Rng, grid_network, random_network, solve
from mprlib.book.page.files import csv_text
from mprlib.experiments.cases import Case
from mprlib.experiments.relay_rules import RULES, relays_of, renumbered
from mprlib.experiments.traffic import averages, measure, trial_cases
from mprlib.networks.broadcast import Relays
from mprlib.problem import Solution

HERE = Path(__file__).parent
MODULES = ("core", "network", "mobility", "propagation", "wifi", "internet", "olsr")
METRES = 20  # between two points of the grid
METHODS = ("greedy", "ssga", "exact", "uniform", "fewest", "degree")
JITTERS_MS, SOURCES = (100, 1), 50
LIVE = ("ns-3", "olsr", "olsr-neighbours", "hubs", "ssga")
COUNTED = ("distinct", "topology", "topology_bytes", "topology_load", "hellos", "hello_bytes")
SEED, TRIALS, ROUNDS = 3000, 5, 9

Rule = Callable[[Problem], Solution]


def build(folder: Path) -> Path:
    """Compile packets.cc against the headers and libraries in the ns3 wheel."""
    root = Path(str(metadata.distribution("ns3").locate_file("ns3")))
    libraries = [next(root.glob(f"lib*/libns3*-{module}.so")) for module in MODULES]
    program, compiler = folder / "packets", os.environ.get("CXX", "g++")
    flags = ["-std=c++20", "-O1", f"-I{root / 'include'}", f"-Wl,-rpath,{libraries[0].parent}"]
    subprocess.run([compiler, *flags, HERE / "packets.cc", *libraries, "-o", program], check=True)
    return program


def simulate(
    program: Path, graph: nx.Graph, relays: Relays, *words, rule: Rule | None = None
) -> list[Counter]:
    """Run the program, for each round's totals. ns-3 numbers the nodes in the graph's order."""
    place = {node: number for number, node in enumerate(graph)}
    numbers = [len(graph), METRES * graph.graph["radio_range"]]
    for node, (x, y) in graph.nodes(data="pos"):
        own = sorted(place[relay] for relay in relays.get(node, ()))
        numbers += [METRES * x, METRES * y, len(own), *own]
    command, totals = [program, *map(str, words)], []
    with subprocess.Popen(command, stdin=PIPE, stdout=PIPE, text=True) as running:
        print(*numbers, file=running.stdin, flush=True)
        for line in running.stdout:
            if isinstance(said := json.loads(line), dict):
                totals.append(Counter(said))
            else:
                chosen = rule(as_known(*said))
                print(len(chosen), *chosen, file=running.stdin, flush=True)
    if running.returncode:
        raise subprocess.CalledProcessError(running.returncode, command)
    return totals


def as_known(x: int, *tables: list[int]) -> Problem:
    """The problem as x sees it. Each table is a neighbour, and then whom else that one hears."""
    hears = {y: set(others) for y, *others in tables}
    covers = {y: others - hears.keys() for y, others in hears.items()}
    problem = Problem.from_sets(covers, {y: len(covers[y]) for y in covers})
    return replace(problem, stream=x, degrees={y: len(hears[y]) + 1 for y in hears})


def live(method: str, seed: int) -> Rule | None:
    """What a node runs whenever its tables have changed. With "ns-3", ns-3 chooses."""
    solver, _, options = RULES.get(method, (method, "entries", {}))
    return None if method == "ns-3" else lambda p: solve(p, solver, seed, **options).relays


def broadcasts(program: Path) -> Iterator[dict]:
    """The same relays and sources in our model (jitter_ms is blank) and on 802.11."""
    for case, seed in trial_cases(8, ranges=[5, 6], sizes=[12]):
        graph = renumbered(case.graph, Rng(seed, 1))
        for method in METHODS:
            relays, row = relays_of(graph, method, seed), {**case.labels, "method": method}
            ours = averages(graph, relays, list(graph)[:SOURCES], jitter=True, rng=Rng(seed, 2))
            del ours["hops"]
            yield row | {"simulator": "mprlib", "jitter_ms": None} | ours
            for jitter in JITTERS_MS:
                words = "broadcast", seed, jitter / 1000, SOURCES
                (totals,) = simulate(program, graph, relays, *words)
                theirs = {name: totals[name] / SOURCES for name in ("transmissions", "duplicates")}
                theirs["reach"] = 100 * totals["reached"] / SOURCES / (len(graph) - 1)
                yield row | {"simulator": "ns-3", "jitter_ms": jitter} | theirs


def rounds(program: Path, case: Case, seed: int, method: str, timers: str) -> list[dict]:
    """A row for each round in ns-3, by its ``start`` in seconds, and one for our own count."""
    graph, rule = renumbered(case.graph, Rng(seed, 1)), live(method, seed)
    row = {name: case.labels[name] for name in ("network", "trial")}
    row |= {"nodes": len(graph), "seed": seed, "timers": timers, "method": method}
    words, rows = ("olsr", seed, ROUNDS, "ask" if rule else "own", timers), []
    for number, totals in enumerate(simulate(program, graph, {}, *words, rule=rule)):
        known = 100 * totals.pop("neighbours") / (2 * graph.number_of_edges())
        counts = dict.fromkeys(COUNTED, 0) | totals
        rows.append(row | {"simulator": "ns-3", "start": 5 * number, "known": known} | counts)
    if rule and timers == "staggered":
        ours = measure(graph, relays_of(graph, method, seed), jitter=True, rng=Rng(seed, 2))
        rows.append(row | {"simulator": "mprlib"} | {name: ours[name] for name in COUNTED})
    return rows


def planned_runs() -> list[tuple[Case, int, str, str]]:
    """Every rule on the same networks. They are small: ns-3 needs hours for the paper's densest."""
    kinds = {
        "7×7, range 4": lambda seed: grid_network(7, 49, 4),
        "Disc, dense": lambda seed: random_network(50, 30, seed, field="disc"),
        "Square, sparse": lambda seed: random_network(50, 12, seed),
    }
    cases = [
        (Case({"network": name, "trial": trial}, make(SEED + trial)), SEED + trial)
        for name, make in kinds.items()
        for trial in range(TRIALS)
    ]
    runs = [(*case, method, "staggered") for case in cases for method in LIVE]
    return runs + [(*case, m, "together") for case in cases[:TRIALS] for m in ("olsr", "ssga")]


def topology(program: Path) -> Iterator[dict]:
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        for rows in pool.map(lambda run: rounds(program, *run), planned_runs()):
            yield from rows


if __name__ == "__main__":
    studies = {"broadcast": broadcasts, "olsr": topology}
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("study", choices=studies)
    parser.add_argument("file", nargs="?", type=Path)
    asked = parser.parse_args()
    out = asked.file or HERE / f"ns3-{asked.study}.csv"
    if not out.parent.is_dir():
        sys.exit(f"there is no folder {out.parent}")
    try:
        with tempfile.TemporaryDirectory() as folder:
            table = pd.DataFrame(list(tqdm(studies[asked.study](build(Path(folder))), unit="row")))
    except metadata.PackageNotFoundError:
        sys.exit('ns-3 is not installed: pip install ".[ns3]"')
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"could not build or run packets.cc: {error}")
    table = table.round(2).assign(ns3=metadata.version("ns3"))
    out.write_text(csv_text(table), encoding="utf-8", newline="")
