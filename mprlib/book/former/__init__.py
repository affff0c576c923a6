"""What earlier releases offered, and today's book no longer uses.

A module that has moved gets a line in the table below. A function that has left a living module
is named at that module's foot, with :func:`moved`. The modules beside this one serve older books.
"""

import sys
from collections.abc import Callable
from importlib import import_module
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from types import ModuleType
from typing import Any

# A former package, the present one, and the modules that moved. A module's own modules follow it.
MOVES = [
    ("mprlib", "mprlib.networks", "broadcast mobility readers"),
    ("mprlib", "mprlib.solvers", "brute_force multistart parallel pareto processes solving"),
    ("mprlib", "mprlib.book", "lecture live page plots teaching"),
    ("mprlib", "mprlib.book.former", "interactive"),
    ("mprlib.book.plots", "mprlib.book.former", "diagrams lessons search"),
    ("mprlib.experiments", "mprlib.book.former", "claims progress"),
    ("mprlib.solvers", "mprlib", "greedy history operators settings ssga"),
    ("mprlib.solvers.compiled", "mprlib.solvers.rivals", "ga local_search moves"),
    ("mprlib.book", "mprlib.book.build", "cache chapters downloads extension kernels layout"),
    ("mprlib.book", "mprlib.book.build", "output pdf running site versions"),
]
NAMES = {f"{old}.{m}": f"{new}.{m}" for old, new, modules in MOVES for m in modules.split()}
NAMES |= {
    "mprlib.book.addresses": "mprlib.book.build.urls",
    "mprlib.book.finishing": "mprlib.book.build.transforms",
    "mprlib.book.reads": "mprlib.book.build.dependencies",
    "mprlib.book.page.settings": "mprlib.book.page.parameter_cell",
    "mprlib.book.plots.broadcast": "mprlib.book.former.spreads",
    "mprlib.book.former.interactive.playground": "mprlib.book.live.sliders",
    "mprlib.book.teaching.telling": "mprlib.book.teaching.chosen_seeds",
    "mprlib.book.teaching.watching": "mprlib.book.former.watching",
    "mprlib.cli.settings": "mprlib.cli.values",
    "mprlib.experiments.elsewhere": "mprlib.experiments.placements",
    "mprlib.experiments.verdict.telling": "mprlib.experiments.verdict.accounts",
    "mprlib.solvers.compiled.search": "mprlib.solvers.compiled.branching",
    "mprlib.solvers.optima": "mprlib.solvers.counting",
}


def present_name(name: str) -> str | None:
    """Where a former module is now. That name may be a former one too."""
    if name in NAMES:
        return NAMES[name]
    package, _, module = name.rpartition(".")
    moved = package and present_name(package)
    return f"{moved}.{module}" if moved else None


def moved(module: str, **homes: str) -> Callable[[str], Any]:
    """A ``__getattr__`` for a living module, which fetches the names that it has handed to us.

    Write ``__getattr__ = former.moved(__name__, functions="losses changes")``, where ``functions``
    is the module in this folder that has those names now.
    """

    def fetch(name: str) -> Any:
        for home, names in homes.items():
            if name in names.split():
                return getattr(import_module(f"{__name__}.{home}"), name)
        raise AttributeError(f"module {module!r} has no attribute {name!r}")

    return fetch


class Finder:
    """Answers the import of a former name with the very module that took its place."""

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        present = name.startswith("mprlib.") and present_name(name)
        known = present and find_spec(present)
        return ModuleSpec(name, self) if known else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        """An empty module will do, as it is replaced at once."""

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(present_name(module.__name__) or "")


sys.meta_path.insert(0, Finder())
