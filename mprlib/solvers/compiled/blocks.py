"""Four words at a time, which a processor's vector unit combines in one step.

A block answers to ``&``, ``|``, ``~`` and ``bool`` as a word does, so one loop serves both. Left to
itself, the compiler prepares each loop for thousands of words, and a set here has about ten.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

WORDS = 4
VECTOR, BITS = ir.VectorType(ir.IntType(64), WORDS), ir.IntType(64 * WORDS)


class Block(types.Type):
    """Numba's type for it."""


BLOCK = Block("block")
register_model(Block)(lambda manager, kind: models.PrimitiveModel(manager, kind, VECTOR))


def _define(function: Callable, result: Any, operands: int, instruction: Callable) -> None:
    def typer(a: Any, b: Any = None) -> Any:
        return result if a == BLOCK and (operands == 1 or b == BLOCK) else None

    type_callable(function)(lambda context: typer)
    lower = lower_builtin(function, *[BLOCK] * operands)
    lower(lambda context, build, signature, args: instruction(build, *args))


def _has_a_bit(build: Any, block: Any) -> Any:
    return build.icmp_unsigned("!=", build.bitcast(block, BITS), BITS(0))


_define(operator.and_, BLOCK, 2, ir.IRBuilder.and_)
_define(operator.or_, BLOCK, 2, ir.IRBuilder.or_)
_define(operator.ior, BLOCK, 2, ir.IRBuilder.or_)
_define(operator.invert, BLOCK, 1, ir.IRBuilder.not_)
_define(bool, types.boolean, 1, _has_a_bit)


def _fills_blocks(width: Any) -> bool:
    return not isinstance(width, types.BaseTuple) or len(width) % WORDS == 0


@intrinsic
def wide(typing: Any, words: Any, width: Any) -> Any:
    """A pointer to sets of ``len(width)`` words, as one to blocks if the sets fill whole blocks.

    Any ``width`` but a tuple must do so. The words must start at a multiple of a block's size.
    """
    if not _fills_blocks(width):
        return words(words, width), lambda context, build, signature, args: args[0]
    return types.CPointer(BLOCK)(
        words, width
    ), lambda context, build, signature, args: build.bitcast(args[0], VECTOR.as_pointer())


@intrinsic
def steps(typing: Any, width: Any) -> Any:
    """How many blocks, or else words, one set takes behind a ``wide`` pointer."""

    def generate(context: Any, build: Any, signature: Any, args: Any) -> Any:
        words = context.get_function(len, signature)(build, args)
        return build.udiv(words, words.type(WORDS if _fills_blocks(width) else 1))

    return types.int64(width), generate
