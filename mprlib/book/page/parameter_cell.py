"""A chapter's parameters: read from its cell, checked, and shown in one table."""

import ast
import re
from collections.abc import Mapping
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
        if names:
            shown += (
                f"\n\n**Papermill's cell overrides {', '.join(map(text, names))}.** Edit there."
            )
        plain = re.sub(r"\\(\W)", r"\1", table)
        show(plain, {"text/markdown": shown}, {"kind": "parameters", "markdown": table})


def _typed(value: object) -> str:
    """A value as a reader would type it."""
    if isinstance(value, list | tuple):
        return ", ".join(map(_typed, value))
    if isinstance(value, dict):
        return "; ".join(f"{name} = {_typed(item)}" for name, item in value.items()) or "none"
    if callable(solver := getattr(value, "solver", value)) or solver is not value:
        return name_of(solver) if callable(solver) else str(solver)  # a reader's function or Method
    return "none" if value is None or value == "" else str(value)
