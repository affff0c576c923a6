"""A chapter's parameters: read from its cell, checked, and shown in one table."""

import ast
import json
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import accumulate
from typing import Any, NamedTuple

from mprlib import checks
from mprlib.book.page import files, paths
from mprlib.book.page.blocks import show
from mprlib.book.page.markup import pipe_table, text
from mprlib.book.page.rules import Rule, WithDefault, apply
from mprlib.checks import InputError
from mprlib.own import name_of

INJECTED = "# Parameters\n"  # how papermill starts the cell that it adds


class Parameter(NamedTuple):
    """One line of a parameters cell: ``name = default  # meaning``."""

    default: str
    meaning: str
    span: slice  # of the default, in the cell's bytes


def declared(cell: str) -> dict[str, Parameter]:
    """The names that a cell assigns."""
    try:
        statements = ast.parse(cell).body
    except SyntaxError:
        return {}
    found, source = {}, cell.encode()
    starts = [0, 0, *accumulate(map(len, source.splitlines(keepends=True)))]
    for statement in statements:
        match statement:
            case (
                ast.Assign(targets=[ast.Name(name)], value=value)
                | ast.AnnAssign(target=ast.Name(name), value=ast.expr() as value)
            ):
                end = starts[value.end_lineno or 0] + (value.end_col_offset or 0)
                span = slice(starts[value.lineno] + value.col_offset, end)
                meaning = source[end:].decode().partition("\n")[0].partition("#")[2]
                found[name] = Parameter(source[span].decode(), meaning.strip(), span)
    return found


def with_values(cell: str, values: Mapping[str, Any]) -> str:
    """The cell with these values in place of its defaults."""
    source = bytearray(cell.encode())
    for name, line in sorted(declared(cell).items(), key=lambda item: -item[1].span.start):
        if name in values:
            source[line.span] = repr(values[name]).encode()
    return source.decode()


def parameters(namespace: dict[str, Any], /, **rules: Rule) -> None:
    """Check each parameter by its rule, put the checked value back, and show the values in force.

    Call it as ``page.parameters(globals(), seed=rules.seed, ...)``.
    """
    # IPython keeps the cells that have run in ``In``. Only they tell a misspelt parameter from any
    # other variable, and only they hold the meanings.
    lines: dict[str, Parameter] = {}
    names: list[str] = []
    defaults = {name: r.default for name, r in rules.items() if isinstance(r, WithDefault)}
    required = rules.keys() - defaults.keys()
    for cell in reversed(namespace.get("In", [])):
        assigned = declared(cell)
        if cell.startswith(INJECTED) and not any(line.meaning for line in assigned.values()):
            names += assigned
        elif assigned.keys() >= required and (assigned.keys() & rules.keys() or not rules):
            lines = assigned
            break
    for name in [*names, *lines]:
        checks.one_of("parameter", name, [*rules, "results_dir"])
    listed = {*lines, *names} if lines else {*namespace}
    unlisted = {name: value for name, value in defaults.items() if name not in listed}
    namespace.update(unlisted)
    for name, rule in rules.items():
        if name not in namespace:
            raise InputError(f"parameter {name} is not set; run the parameters cell first")
        namespace[name] = apply(rule, name, namespace[name])
    files.in_force = {name: namespace[name] for name in rules if name not in unlisted}

    shown_values = paths.names_only(files.in_force)
    rows = [
        [f"`{name}`", text(_typed(shown_values[name])), lines[name].meaning if lines else ""]
        for name in lines or rules
        if name in files.in_force
    ]
    if rows:
        table = pipe_table(["Parameter", "Value", "Meaning"], rows, [False] * 3)
        shown = f"<details><summary>The values in force</summary>\n\n{table}\n\n</details>"
        if files.shell() and not files.current_build():  # a build puts its own notice on the page
            shown += _notice(lines, rules, defaults)
        if names:
            shown += (
                f"\n\n**Papermill's cell overrides {', '.join(map(text, names))}.** Edit there."
            )
        plain = re.sub(r"\\(\W)", r"\1", table)
        show(plain, {"text/markdown": shown}, {"kind": "parameters", "markdown": table})


def differences(values: Mapping[str, Any], published: Mapping[str, Any]) -> list[str]:
    """The values that are not the published ones, as "`seed` is 3 (published: 0)"."""
    found = []
    for name in [name for name in values if name in published]:
        now, then = values[name], published[name]
        if (now == then) is not True and repr(now) != repr(then):
            now, then = (_typed(paths.names_only(value)) for value in (now, then))
            found.append(f"`{name}` is {text(now)} (published: {text(then)})")
    return found


def _notice(
    lines: dict[str, Parameter], rules: Mapping[str, Rule], defaults: dict[str, Any]
) -> str:
    """In JupyterLab and under papermill: which values differ from the saved chapter's.

    A kernel does not know its notebook, so we take the book's chapter with the same parameters.
    """
    meanings, found = {name: line.meaning for name, line in lines.items()}, []
    saved = [cell for cell in _saved_cells() if {n: p.meaning for n, p in cell.items()} == meanings]
    for cell in saved or [lines]:
        published = dict(defaults)
        for name in cell.keys() & rules.keys():
            with suppress(ValueError):  # a default that is computed, or that its rule refuses
                published[name] = apply(rules[name], name, ast.literal_eval(cell[name].default))
        found.append(differences(files.in_force, published))
    fewest = min(found, key=len)
    differing = "; ".join(fewest)
    return differing and (
        f"\n\n> **This is not the published run.** Here {differing}. The tables and figures follow "
        "these values, but the text was written for the published ones."
    )


def _saved_cells() -> Iterator[dict[str, Parameter]]:
    for path in files.sources().glob("notebooks/*.ipynb"):
        with suppress(OSError, ValueError, KeyError):
            for cell in json.loads(path.read_bytes())["cells"]:
                if "parameters" in cell["metadata"].get("tags", []):
                    yield declared("".join(cell["source"]))


def _typed(value: object) -> str:
    """A value as a reader would type it."""
    if isinstance(value, list | tuple):
        return ", ".join(map(_typed, value))
    if isinstance(value, dict):
        return "; ".join(f"{name} = {_typed(item)}" for name, item in value.items()) or "none"
    if callable(solver := getattr(value, "solver", value)) or solver is not value:
        return name_of(solver) if callable(solver) else str(solver)  # a reader's function or Method
    return "none" if value is None or value == "" else str(value)
