"""A chapter's parameters: read from its cell, checked, and shown in one table."""

import ast
from pathlib import Path
from typing import Any, NamedTuple

from mprlib import checks
from mprlib.checks import InputError
from mprlib.page.markup import text
from mprlib.page.rules import Rule, apply
from mprlib.page.tables import show_table

INJECTED = "# Parameters\n"  # how papermill starts the cell that it adds


class Parameter(NamedTuple):
    """One line of a parameters cell: ``name = default  # meaning``."""

    default: str
    meaning: str
    lines: slice


def declared(cell: str) -> dict[str, Parameter]:
    """The names that a cell assigns."""
    try:
        statements = ast.parse(cell).body
    except SyntaxError:
        return {}
    found = {}
    for statement in statements:
        match statement:
            case (
                ast.Assign(targets=[ast.Name(name)], value=value)
                | ast.AnnAssign(target=ast.Name(name), value=ast.expr() as value)
            ):
                lines = slice(statement.lineno - 1, statement.end_lineno)
                rest = cell.split("\n")[lines][-1].encode()[statement.end_col_offset :].decode()
                default = ast.get_source_segment(cell, value) or ""
                found[name] = Parameter(default, rest.partition("#")[2].strip(), lines)
    return found


def parameters(namespace: dict[str, Any], /, **rules: Rule) -> None:
    """Check each parameter by its rule, put the checked value back, and show the values in force.

    Call it as ``page.parameters(globals(), seed=rules.seed, ...)``.
    """
    # IPython keeps the cells that have run in ``In``. Only they tell a misspelt parameter from any
    # other variable, and only they hold the meanings.
    lines: dict[str, Parameter] = {}
    names: list[str] = []
    for cell in reversed(namespace.get("In", [])):
        assigned = declared(cell)
        if cell.startswith(INJECTED) and not any(line.meaning for line in assigned.values()):
            names += assigned
        elif assigned.keys() >= rules.keys():
            lines = assigned
            break
    for name in [*names, *lines]:
        checks.one_of("parameter", name, rules)
    for name, rule in rules.items():
        if name not in namespace:
            raise InputError(f"parameter {name} is not set; run the parameters cell first")
        namespace[name] = apply(rule, name, namespace[name])

    rows = [
        [f"`{name}`", text(_typed(namespace[name])), lines[name].meaning if lines else ""]
        for name in lines or rules
    ]
    if rows:
        columns = ["Parameter", "Value", "Meaning"]
        show_table("The values behind this page.", columns, rows, style="parameters")


def _typed(value: object) -> str:
    """A value as a reader would type it, but of a file only its name."""
    if isinstance(value, list | tuple):
        return ", ".join(map(_typed, value))
    if isinstance(value, Path):
        return value.name
    return "none" if value is None or value == "" else str(value)
