"""Tell a student whether an answer is right and, if not, what seems to have gone wrong."""

import math
import traceback
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import nullcontext
from functools import wraps
from inspect import isfunction
from itertools import dropwhile
from numbers import Real
from typing import Any

from mprlib.book.page import blocks
from mprlib.book.teaching.trials import NO_RETURN, Fault, silenced
from mprlib.problem import Node

FRAMES = 6  # an endless recursion has a thousand
RIGHT, NOT_YET = "✓ Right.", "**Not yet.** "
NONE_HINT = "A value here is None. Does a function end without `return`?"
BLANK = "*Not answered.* Put your answer in place of `None`, and keep the name before it."
NO_FUNCTION = "This exercise asks for a function. Write it with `def`."
COLLECTION = list | tuple | set | frozenset


def listed(nodes: Iterable[Node]) -> str:
    """Nodes as the book writes them: 2, 5, 6."""
    return ", ".join(map(str, nodes)) or "none"


def named(nodes: Iterable[Node], kind: str = "") -> str:
    """Nodes in a sentence: "b, e and f" or, with a ``kind``, "relays 2 and 5" or "no relay"."""
    nodes = list(nodes)
    words = " and ".join(listed(nodes).rsplit(", ", 1))
    if not kind:
        return words
    return f"{kind}{'s' * (len(nodes) > 1)} {words}" if nodes else f"no {kind}"


def check(
    answer: Any,
    expected: Any,
    hint: str,
    decimals: int = 2,
    mistakes: Iterable[tuple[Any, str]] = (),
) -> None:
    """Say whether ``answer`` is right. ``expected`` is the value, or a test of the answer.

    ``None`` is a blank. A number must be right to ``decimals`` places, and the order of a
    collection does not matter. Each of ``mistakes`` is a likely wrong value, or a test for one,
    and what to say to it. Any other wrong answer of the right form gets ``hint``.
    """
    show_verdict(answer, expected, hint, decimals, mistakes)


def show_verdict(
    answer: Any, expected: Any, hint: str, decimals: int, mistakes: Iterable[tuple[Any, str]]
) -> bool:
    """``check``, but returning whether the answer is right. A cell would display that value."""
    mistakes, error, results = list(mistakes), None, []

    @wraps(answer)
    def recording(*given: Any, **options: Any) -> Any:
        results.append(answer(*given, **options))
        return results[-1]

    try:
        with silenced() if callable(answer) else nullcontext():
            tried = recording if isfunction(answer) else answer
            verdict = _verdict(tried, expected, hint, decimals, mistakes)
    except Fault as fault:
        verdict = f"{NOT_YET}Your function {fault}"
    except Exception as failure:  # a student's code may fail in any way, and the notebook goes on
        verdict, error = NOT_YET + "Your answer could not be tried, for the reason below.", failure
        if isinstance(error, TypeError) and "not callable" in str(error) and not callable(answer):
            verdict, error = NOT_YET + NO_FUNCTION, None
    if verdict != RIGHT and results and all(result is None for result in results):
        verdict, error = f"{NOT_YET}Your function {NO_RETURN}", None
    # If all these are plain values, the page can check an answer without the rest of the chapter.
    plain = _literal([expected, hint, decimals, [pair for pair in mistakes if _literal(pair)]])
    block = {"kind": "prose", "markdown": verdict, "check": plain and plain[1:-1]}
    blocks.show(verdict, {"text/markdown": verdict}, block)
    if error:
        show_error(error, answer)
    return verdict == RIGHT


def _verdict(answer: Any, expected: Any, hint: str, decimals: int, mistakes: list) -> str:
    if answer is None:
        return BLANK
    if isinstance(expected, Real) and isinstance(answer, COLLECTION) and len(answer) == 1:
        (answer,) = answer  # as the lessons print a lone relay
    if isinstance(expected, COLLECTION) and not isinstance(answer, Iterable) and len(expected) == 1:
        answer = [answer]
    if isinstance(expected, COLLECTION) and isinstance(answer, Iterator):
        answer = list(answer)
    if _matches(answer, expected, decimals):
        return RIGHT
    # A likely wrong value may also be a rounding of the right one, and its own words are better.
    known = (say for it, say in mistakes if not callable(it) and _matches(answer, it, decimals))
    advice = _wrong_form(answer, expected) or next(known, "") or _nearly(answer, expected, decimals)
    advice = advice or next((say for it, say in mistakes if _matches(answer, it, decimals)), "")
    if not advice and isinstance(expected, COLLECTION):
        given = {*map(_hashable, answer)}
        counts = {"missing": len({*expected} - given), "wrong": len(given - {*expected})}
        faults = (f"{n} {kind} item{'s' * (n > 1)}" for kind, n in counts.items() if n)
        advice = f"Your answer has {' and '.join(faults)}. {hint}"
    return NOT_YET + (advice or hint)


def _matches(answer: Any, expected: Any, decimals: int) -> bool:
    if callable(expected):
        return bool(expected(answer))
    if isinstance(expected, Real) and isinstance(answer, Real):
        return math.isclose(answer, expected, abs_tol=0.500001 / 10**decimals)
    if isinstance(expected, str):
        return isinstance(answer, str) and answer.strip().casefold() == expected.casefold()
    if isinstance(expected, Collection) and not isinstance(expected, Mapping):
        return isinstance(answer, Iterable) and set(map(_hashable, answer)) == set(expected)
    return bool(answer == expected)


def _hashable(item: Any) -> Any:
    return tuple(item) if isinstance(item, list) else item


def _wrong_form(answer: Any, expected: Any) -> str:
    """What to say if the answer is not even the kind of thing that was asked for."""
    if isinstance(expected, Real) and not isinstance(answer, Real):
        if isinstance(answer, str):
            return (
                "That is text, because of its quotes. Give a bare number, with no unit or % sign."
            )
        if isinstance(answer, tuple) and [*map(type, answer)] == [int, int]:
            return "Python reads a comma as parting two numbers. Write a decimal point, as in 1.5."
        return "Give a single number."
    if isinstance(expected, str) and not isinstance(answer, str):
        return "Give text, in quotes."
    if isinstance(expected, Mapping):
        keys = named(f'`"{key}"`' for key in expected)
        fits = isinstance(answer, Mapping) and answer.keys() == expected.keys()
        return "" if fits else f"Give a dict with the keys {keys}."
    if isinstance(expected, COLLECTION):
        if isinstance(answer, str) or not isinstance(answer, Iterable):
            return "Give a list, in square brackets and with commas between its items."
        for kind, words in {
            str: "text, in quotes",
            int: "a number, without quotes",
            tuple: "a pair",
        }.items():
            if {*map(type, expected)} == {kind} and any(
                type(_hashable(a)) is not kind for a in answer
            ):
                return f"Each item should be {words}."
    return ""


def _nearly(answer: Any, expected: Any, decimals: int) -> str:
    """What to say to the right number on another scale, or rounded too far."""
    if not (isinstance(answer, Real) and isinstance(expected, Real)) or expected % 1 == 0:
        return ""
    given, wanted = float(answer), float(expected)
    if abs(wanted) < 1 and math.isclose(given, 100 * wanted, abs_tol=0.5):
        return "That is in per cent. Divide it by 100."
    if abs(wanted) > 1 and math.isclose(100 * given, wanted, abs_tol=0.5):
        return "That is a share. Multiply it by 100, to give it in per cent."
    if given and any(given == round(wanted, places) for places in range(decimals)):
        return f"You are close, but have rounded too far. Decimal places needed: {decimals}."
    return ""


def _literal(value: Any) -> str | None:
    """Python source for a plain value, or ``None`` for any other."""
    if isinstance(value, Mapping):
        pairs = _literal(list(value.items()))
        return pairs and f"dict({pairs})"
    if isinstance(value, COLLECTION):
        items: list[Any] = [_literal(item) for item in value]
        ends = "()" if isinstance(value, tuple) else "[]"
        return None if None in items else ends[0] + "".join(f"{i}, " for i in items) + ends[1]
    if isinstance(value, Real):  # NumPy's too
        return repr(int(float(value)) if value % 1 == 0 else float(value))
    return repr(str(value)) if isinstance(value, str) else None


def show_error(error: Exception, function: Any) -> None:
    """Print the traceback of an error in a student's ``function``, without library frames."""
    function = getattr(function, "func", function)  # of a partial
    code, names = (getattr(function, part, None) for part in ("__code__", "__globals__"))
    steps = dropwhile(
        lambda step: step[0].f_code is not code, traceback.walk_tb(error.__traceback__)
    )
    frames = traceback.StackSummary.extract(step for step in steps if step[0].f_globals is names)
    if frames:
        print("Traceback (most recent call last):")
    for frame in frames[-FRAMES:]:
        cell = "your cell" if frame.filename == frames[0].filename else "another cell"
        print(f"  Line {frame.lineno} of {cell}, in {frame.name}\n    {frame.line}")
    print(f"{type(error).__name__}: {error}")
    if "'NoneType'" in str(error):
        print(NONE_HINT)
