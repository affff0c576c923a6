"""A reader's own operators and solvers, wrapped so that a mistake in one is reported by name."""

import inspect
import reprlib
import sys
import traceback
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from types import ModuleType
from typing import Any

from mprlib import checks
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
BLAME = "It was raised in your function"


def name_of(function: Callable[..., Any]) -> str:
    """What an error message calls a function."""
    plain = function.func if isinstance(function, partial) else function
    return getattr(plain, "__name__", type(plain).__name__)


def from_file(file: Path, name: str) -> Any:
    """Run a Python file afresh, and return what it calls ``name``. It may import its siblings."""
    file = file.absolute()
    module = ModuleType(f"your_{file.stem}")  # a random.py must not take the real one's place
    module.__file__, sys.modules[module.__name__] = str(file), module
    if str(file.parent) not in sys.path:
        sys.path.append(str(file.parent))
    try:
        code = file.read_bytes()
    except OSError as error:
        raise InputError(f"cannot read {file.name}: {error.strerror}") from None
    try:
        exec(compile(code, file, "exec"), vars(module))
    except (Exception, SystemExit) as error:
        frames = traceback.extract_tb(error.__traceback__)
        lines = [frame.lineno for frame in frames if frame.filename == str(file)]
        line = lines[-1] if lines else getattr(error, "lineno", None) or 1
        cause = f"{type(error).__name__}: {getattr(error, 'msg', error)}"
        raise InputError(f"{file.name} cannot be loaded: at line {line}, {cause}") from error
    if not hasattr(module, name):
        functions = [n for n, f in vars(module).items() if inspect.isfunction(f)]
        if not functions:
            raise InputError(f"{file.name} defines no function, and nothing called {name}")
        checks.one_of(f"function of {file.name}", name, functions)
    return getattr(module, name)


def check_arguments(role: str, function: Any, options: Mapping[str, Any] = {}) -> None:
    """Raise ``InputError`` unless ``function`` can be called in this role, with these options."""
    expected = ", ".join([*ARGUMENTS[role], *(f"{option}=..." for option in options)])
    if not callable(function):
        raise InputError(f"{role} must be a function of ({expected}), not {reprlib.repr(function)}")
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
        _blame(function, error)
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
    plain = function.func if isinstance(function, partial) else function
    file = getattr(inspect.getmodule(plain), "__file__", None)  # a notebook's cells have none
    if not (file and inspect.isfunction(plain)):
        return ""
    return f" It starts at line {plain.__code__.co_firstlineno} of {Path(file).name}."


def _blame(function: Operator, error: Exception) -> None:
    """Name the reader's function in a note, unless it is ours or has called another of theirs."""
    plain = function.func if isinstance(function, partial) else function
    ours = str(getattr(plain, "__module__", "")).startswith("mprlib.")
    if not (ours or any(note.startswith(BLAME) for note in getattr(error, "__notes__", []))):
        error.add_note(f"{BLAME} {name_of(function)}.")


@contextmanager
def naming(method: str, labels: Mapping[str, Any]) -> Iterator[None]:
    """Add a note to any error in the block, to say which method met it on which network."""
    try:
        yield
    except Exception as error:
        network = ", ".join(f"{name} = {value}" for name, value in labels.items())
        error.add_note(f"The method was {method!r}, on the network with {network}.")
        raise


@dataclass(frozen=True)
class Named:
    """A solver in plain Python that takes :func:`naming` along to whichever process runs it."""

    solver: Any
    method: str
    labels: Mapping[str, Any]

    @property
    def functions(self) -> Mapping[str, Operator]:
        return self.solver.functions

    def __call__(self, problem: Problem, rng: Rng) -> tuple[Solution, int]:
        with naming(self.method, self.labels):
            return self.solver(problem, rng)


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
