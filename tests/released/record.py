"""Record what a release offers: `python tests/released/record.py`, in a checkout of that release.

The record holds each chapter's parameters, every library name that a notebook calls or the manual
documents, with its arguments, and what each solver returns from a few seeds.
"""

import ast
import inspect
import json
import re
from pathlib import Path
from pkgutil import resolve_name

import mprlib
from mprlib.book.build.chapters import Chapter
from mprlib.solvers.registry import SOLVERS

ROOT = Path(__file__).parents[2]
SEEDS, BASES = (0, 7), (23, 46)
# The authors' manual writes `page.say`, `flag` or `svg.Picture` for a name in one of these.
AUTHORS_PACKAGES = [
    f"mprlib.book{part}" for part in ("", ".page.rules", ".pictures", ".plots", ".teaching")
]


def names_in(code):
    tree, known = ast.parse(code), {"mprlib": "mprlib"}
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom) and node.module.startswith("mprlib"):
            known |= {n.asname or n.name: f"{node.module}.{n.name}" for n in node.names}
    yield from known.values()
    for node in ast.walk(tree):
        if isinstance(node, ast.Attribute) and re.fullmatch(r"[\w.]+", path := ast.unparse(node)):
            first, rest = path.split(".", 1)
            if first in known:
                yield f"{known[first]}.{rest}"


def called():
    """The library names in the notebooks."""
    chapters = [Chapter.read(path.name) for path in ROOT.glob("notebooks/*.ipynb")]
    names = {name for chapter in chapters for name in names_in("\n".join(chapter.code()))}
    return {*filter(is_library_name, names)}


def documented():
    """The library names in the reference and in the authors' manual."""
    names = set()
    reference = (ROOT / "book/api.md").read_text("utf-8")
    for name, members in re.findall(r":: (mprlib[\w.]+).*\n(?: +:members: (.+))?", reference):
        names |= {name, *(f"{name}.{member}" for member in members.split(", ") if member)}
    manual = (ROOT / "docs/writing-chapters.md").read_text("utf-8")
    for name in re.findall(r"`\**([A-Za-z]\w*(?:\.\w+)*)[`(]", manual):
        meant = filter(is_library_name, (f"{package}.{name}" for package in AUTHORS_PACKAGES))
        names |= {name} if name.startswith("mprlib.") else {*filter(is_defined_there, meant)}
    return {*filter(is_library_name, names)}


def is_defined_there(name):
    """Not an import from elsewhere, nor a module that happens to have the name of a tag."""
    found = resolve_name(name)
    return not inspect.ismodule(found) and getattr(found, "__module__", "mprlib")[:6] == "mprlib"


def arguments(name):
    """The names of a function's arguments, in order. A star marks one that needs its keyword."""
    try:
        found = inspect.signature(resolve_name(name)).parameters.values()
    except (TypeError, ValueError):
        return None
    return " ".join("*" * (p.kind >= p.KEYWORD_ONLY) + p.name for p in found)


def result(solver, objective, base, seed):
    problem = mprlib.Problem.from_graph(mprlib.grid_network(radio_range=5), base, objective)
    return " ".join(map(str, mprlib.solve(problem, solver, seed).relays))


def is_library_name(name):
    try:
        return resolve_name(name) is not None
    except AttributeError:  # a notebook's own variable, with a module's name
        return False


if __name__ == "__main__":
    chapters = [Chapter.read(path.name) for path in sorted(ROOT.glob("notebooks/*.ipynb"))]
    names = sorted(called() | documented())
    record = {
        "parameters": {chapter.name: " ".join(chapter.parameters) for chapter in chapters},
        "names": names,
        "arguments": {name: listed for name in names if (listed := arguments(name))},
        "relays": {
            f"{solver} {objective} {base} {seed}": result(solver, objective, base, seed)
            for solver in SOLVERS
            if solver != "milp"  # which optimum HiGHS returns depends on its version
            for objective in ("entries", "relays")
            for base, seed in zip(BASES, SEEDS, strict=True)
        },
    }
    path = Path(__file__).with_name(f"{mprlib.__version__}.json")
    path.write_text(json.dumps(record, indent=1) + "\n")
