"""Rules for a chapter's parameters.

A rule is any function of ``(name, value)`` that returns the value or raises ``InputError``.
"""

import os
import re
import reprlib
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, TypeAlias

from mprlib import checks
from mprlib.book.page import files
from mprlib.checks import InputError
from mprlib.settings import PAPER

Rule: TypeAlias = Callable[[str, Any], Any]

seed: Rule = partial(checks.whole, high=2**32 - 1)
probability: Rule = checks.probability
flag: Rule = checks.flag
radio_range: Rule = partial(checks.positive, high=1e9)
grid_size: Rule = partial(checks.whole, low=1, high=1000)


def count(low: int, high: int) -> Rule:
    """A whole number. Choose ``high`` so that the chapter still ends in minutes."""
    return partial(checks.whole, low=low, high=high)


def number(low: float, high: float) -> Rule:
    """A number from ``low`` to ``high``."""
    return partial(checks.number, low=low, high=high)


@dataclass(frozen=True)
class WithDefault:
    """A rule for a parameter that a chapter need not list. If it does not, ``default`` holds."""

    rule: Rule
    default: Any

    def __call__(self, name: str, value: object) -> Any:
        return self.rule(name, value)


def _settings(**rules: Rule) -> dict[str, Rule]:
    return {name: WithDefault(rule, getattr(PAPER, name)) for name, rule in rules.items()}


# For ``page.parameters(globals(), **rules.SSGA)``. Any field of ``Settings`` may join: a chapter
# that does not list it, as in an older copy of the book, runs with the paper's value.
SSGA = _settings(
    population_size=count(1, 200),
    p_c=probability,
    p_g=probability,
    p_m=probability,
    p_bt=probability,
    patience=count(0, 100_000),
)


def choice(options: Iterable[str]) -> Rule:
    """One of ``options``."""
    return partial(checks.one_of, choices=tuple(options))


def text(name: str, value: object) -> str:
    """Text, as typed."""
    if not isinstance(value, str | int | float):  # papermill turns digits into a number
        raise InputError(f"{name} must be text, not {reprlib.repr(value)}")
    return str(value)


def file(name: str, value: object) -> Path | None:
    """A readable file, or ``None`` for ``""``. A relative path starts at the working folder.

    Failing that, it starts beside the notebook. ``data/NAME`` also finds the book's own file of
    that name, wherever the book is installed.
    """
    if value is None or value == "" or value == "null" and not Path("null").exists():
        return None  # parameters.json says null
    typed = Path(value if isinstance(value, Path) else text(name, value))
    try:
        path = typed.expanduser()
        beside = files.sources() / "notebooks" / path
        if not os.path.lexists(path) and beside.exists():
            path = beside
        if not path.exists() and path.parts[0] == "data":
            with suppress(InputError):
                path = files.data("/".join(path.parts[1:]))
        if not path.is_file():
            cause = "is not a file" if path.exists() else "does not exist"
            raise InputError(f"{name}: {str(typed)!r} {cause}")
        path.open("rb").close()
    except (OSError, RuntimeError) as error:
        cause = getattr(error, "strerror", None) or str(error)
        raise InputError(f"{name}: cannot read {str(typed)!r}: {cause}") from None
    return path.absolute()


def method(name: str, value: object) -> Any:
    """A solver's name; ``FILE.py:NAME``, as a path that ends so; or ``None`` for ``""``.

    The file is found as by :func:`file`. A function or a ``Method`` passes as it is. Several
    methods, in a list or between commas, give a list.
    """
    listed = isinstance(value, str) and re.search(r",|^\[.*\]$", value)
    if type(value) in (list, tuple) or listed and not _is_one_file(str(value)):
        methods = [one for one in list_of(_one_method, most=8)(name, value) if one is not None]
        return methods or None
    return _one_method(name, value)


def _is_one_file(typed: str) -> bool:
    """Whether the commas belong to a path, as in "a,b/mine.py:grasp"."""
    path, _, function = typed.rpartition(":")
    return function.isidentifier() and os.path.isfile(os.path.expanduser(path))


def _one_method(name: str, value: object) -> Any:
    if callable(value) or hasattr(value, "solver"):
        return value
    typed = "" if value is None else str(value) if isinstance(value, Path) else text(name, value)
    path, colon, function = typed.rpartition(":")
    if typed.endswith(".py") or colon and not (path.endswith(".py") and function.isidentifier()):
        raise InputError(f"{name} must name a file and a function, as in mine.py:grasp: {typed!r}")
    if colon:
        return Path(f"{file(name, path)}:{function}")
    return None if typed in ("", "null") else typed


def optional(rule: Rule) -> Rule:
    """``None`` (also typed as ``none`` or left empty), or a value that passes ``rule``."""

    def check(name: str, value: object) -> Any:
        absent = (
            value is None or isinstance(value, str) and value.lower() in ("", "none", "null", "~")
        )
        return None if absent else apply(rule, name, value)

    return check


def list_of(rule: Rule, most: int = 20) -> Rule:
    """One to ``most`` different values, given as a list, as ``[2,3]``, as ``2,3`` or alone."""

    def check(name: str, value: Any) -> list[Any]:
        if isinstance(value, str):
            inside = value.strip()
            if inside[:1] + inside[-1:] in ("[]", "()"):
                inside = inside[1:-1].strip()
            items = inside.removesuffix(",").split(",") if inside else []
            value = [item.strip().strip("'\"") for item in items]
        elif not isinstance(value, list | tuple | range):
            value = value.tolist() if getattr(value, "ndim", 0) else [value]
        if not 1 <= len(value) <= most:
            raise InputError(f"{name} must hold 1 to {most} values, not {len(value):,}")
        values = [apply(rule, f"value in {name}", item) for item in value]
        for place, item in enumerate(values):
            if item in values[:place]:
                raise InputError(f"{name} holds {reprlib.repr(item)} twice")
        return values

    return check


def apply(rule: Rule, name: str, value: object) -> Any:
    """Check a value. Text that the rule refuses is tried as the number or flag it spells."""
    try:
        return rule(name, value)
    except InputError:
        spelt = _spelt(value) if isinstance(value, str) else None
        if spelt is None:
            raise
    return rule(name, spelt)


def _spelt(typed: str) -> float | None:
    for kind in (int, float):
        with suppress(ValueError):
            return kind(typed)
    return {"true": True, "yes": True, "false": False, "no": False}.get(typed.strip().lower())
