"""A reader's own operators and solvers, wrapped so that a mistake in one is reported by name."""

import inspect
import reprlib
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from functools import partial
from pathlib import Path
from typing import Any, cast

from mprlib.checks import InputError
from mprlib.operators import Operator
from mprlib.problem import Problem, Solution
from mprlib.rng import Rng
from mprlib.settings import Settings

ARGUMENTS = {
    "solver": ("problem", "rng"),
    "select": ("problem", "population", "rng", "p_bt"),
    "crossover": ("problem", "first", "second", "rng", "settings"),
    "mutation": ("problem", "parent", "rng", "settings"),
    "repair": ("problem", "relays", "rng", "p_g"),
}
ERROR_NOTE = "It was raised in your function"
MOST_OUTPUT = 500  # characters


def _unwrapped(function: Callable[..., Any]) -> Any:
    function = inspect.unwrap(function)
    return inspect.unwrap(function.func) if isinstance(function, partial) else function


def name_of(function: Callable[..., Any]) -> str:
    """What an error message calls a function."""
    plain = _unwrapped(function)
    return getattr(plain, "__name__", type(plain).__name__)


def in_notebook() -> bool:
    """Whether this process is a Jupyter kernel."""
    return "ipykernel" in sys.modules


class _Truncated:
    """A text stream that passes on its first ``MOST_OUTPUT`` characters, and drops the rest."""

    def __init__(self, stream: Any) -> None:
        self.stream, self.left = stream, MOST_OUTPUT

    def __getattr__(self, name: str) -> Any:
        return getattr(self.stream, name)

    def write(self, text: str) -> int:
        if self.left >= 0:
            notice = "\n[Further output is not shown.]\n" if len(text) > self.left else ""
            self.stream.write(text[: self.left] + notice)
            self.left -= len(text)
        return len(text)

    def flush(self) -> None:
        if self.left >= 0:  # a kernel takes milliseconds over it
            self.stream.flush()


@contextmanager
def limit_output() -> Iterator[None]:
    """In a notebook, show only the start of what the block prints, which could swamp the page."""
    out, err = (
        map(_Truncated, (sys.stdout, sys.stderr)) if in_notebook() else (sys.stdout, sys.stderr)
    )
    with redirect_stdout(cast(Any, out)), redirect_stderr(cast(Any, err)):
        yield


def check_arguments(role: str, function: Any, options: Mapping[str, Any] = {}) -> None:
    """Raise ``InputError`` unless ``function`` can be called in this role, with these options."""
    expected = ", ".join([*ARGUMENTS[role], *(f"{option}=..." for option in options)])
    if not callable(function):
        raise InputError(f"{role} must be a function of ({expected}), not {reprlib.repr(function)}")
    if inspect.isclass(function) and not hasattr(function, "__iter__"):
        name = function.__name__
        raise InputError(f"{name} is a class: give an instance of it, as in mine = {name}()")
    try:
        inspect.signature(function).bind(*ARGUMENTS[role], **options)
    except (TypeError, ValueError) as error:
        raise InputError(
            f"your {role}, {name_of(function)}, must take ({expected}): {error}"
        ) from None


def cover_from(function: Operator, problem: Problem, /, *args: Any, **options: Any) -> Solution:
    """Call ``function``, and return its relays as an ordered list if they are a cover."""
    try:
        relays = function(problem, *args, **options)
        if listed := hasattr(relays, "__iter__") and not isinstance(relays, str):
            relays = tuple(relays)  # a generator does its work only now
    except Exception as error:
        _note_function(function, error)
        raise
    if not listed:
        fault = f"{reprlib.repr(relays)} is not a collection of relays"
    else:
        try:
            # By way of their places, so that NumPy's 3 becomes the problem's own 3 again.
            return tuple([problem.candidates[problem.rank[y]] for y in problem.checked(relays)])
        except (InputError, TypeError) as error:
            fault = str(error)
    raise InputError(f"{name_of(function)} returned no cover: {fault}.{_defined_at(function)}")


def _defined_at(function: Operator) -> str:
    """No line of the function has failed, so say where it starts, if it came from a file."""
    plain = _unwrapped(function)
    if not (inspect.isfunction(plain) and "__file__" in plain.__globals__):  # as in a notebook
        return ""
    code = plain.__code__
    return f" It starts at line {code.co_firstlineno} of {Path(code.co_filename).name}."


def _note_function(function: Operator, error: Exception) -> None:
    """Name the reader's function in a note, unless it is ours or has called another of theirs."""
    ours = str(getattr(_unwrapped(function), "__module__", "")).startswith("mprlib.")
    if not (ours or any(note.startswith(ERROR_NOTE) for note in getattr(error, "__notes__", []))):
        error.add_note(f"{ERROR_NOTE} {name_of(function)}.")


@contextmanager
def naming(method: str, labels: Mapping[str, Any]) -> Iterator[None]:
    """Add a note to any error in the block, to say which method met it on which network."""
    try:
        yield
    except Exception as error:
        network = ", ".join(f"{name} = {value}" for name, value in labels.items())
        error.add_note(f"The method was {method!r}, on the network with {network}.")
        raise


def checked_select(select: Operator) -> Operator:
    """A ``select`` that must return a cover, and that may sort its copy of the population."""
    return lambda problem, population, *rest: cover_from(select, problem, list(population), *rest)


def with_repair(operator: Operator, repair: Operator, settings: Settings) -> Operator:
    """Hand ``repair`` to an operator that, like the paper's, has the argument ``own_repair``."""
    options = {"cost_aware": True} if settings.cost_aware else {}
    check_arguments("repair", repair, options)

    def own_repair(problem: Problem, relays: Solution, rng: Rng, p_g: float, *_: Any) -> Solution:
        return cover_from(repair, problem, relays, rng, p_g, **options)

    if "own_repair" in inspect.signature(operator).parameters:
        return partial(operator, own_repair=own_repair)
    return operator
