"""Numba intrinsics: processor instructions, stack memory and a callback to Python."""

from functools import reduce
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from mprlib.solvers.compiled import blocks
from mprlib.solvers.parallel import checkpoint

WORD = ir.IntType(64)
PAUSE_AFTER = 2**23  # words read between two calls of ``pause``, roughly: a fraction of a second


@intrinsic
def popcount(typing: Any, word: Any) -> Any:
    """How many bits of a word, or of a block, are set."""

    def of_block(context: Any, build: Any, signature: Any, args: Any) -> Any:
        words = (build.extract_element(args[0], WORD(i)) for i in range(blocks.WORDS))
        return reduce(build.add, map(build.ctpop, words))

    if word == blocks.BLOCK:
        return types.int64(word), of_block
    return types.int64(types.uint64), lambda _, build, __, args: build.ctpop(args[0])


@intrinsic
def lowest(typing: Any, word: Any) -> Any:
    """The place of the lowest set bit, or 64 if there is none."""
    defined = ir.Constant(ir.IntType(1), 0)
    return types.int64(types.uint64), lambda _, build, __, args: build.cttz(args[0], defined)


@intrinsic
def nth_lowest(typing: Any, word: Any, n: Any) -> Any:
    """The place of a word's n-th set bit, counting from 0."""

    def generate(context: Any, build: Any, signature: Any, args: Any) -> Any:
        if "+bmi2" not in context.codegen().magic_tuple()[2]:
            return context.compile_internal(build, _nth_lowest_by_loop, signature, args)
        kind = ir.FunctionType(WORD, [WORD, WORD])
        deposit = cgutils.get_or_insert_function(build.module, kind, "llvm.x86.bmi.pdep.64")
        bit = build.call(deposit, [build.shl(WORD(1), args[1]), args[0]])
        return build.cttz(bit, ir.Constant(ir.IntType(1), 0))

    return types.int64(types.uint64, types.int64), generate


def _nth_lowest_by_loop(word: Any, n: int) -> Any:
    for _ in range(n):
        word &= word - types.uint64(1)
    return lowest(word)


@intrinsic
def high_product(typing: Any, a: Any, b: Any) -> Any:
    """The upper 64 bits of a 128-bit product."""

    def generate(context: Any, build: Any, signature: Any, args: Any) -> Any:
        wide = ir.IntType(128)
        product = build.mul(build.zext(args[0], wide), build.zext(args[1], wide))
        return build.trunc(build.lshr(product, wide(64)), WORD)

    return types.int64(types.uint64, types.uint64), generate


@intrinsic
def address(typing: Any, array: Any, at: Any) -> Any:
    """A C pointer to a cell of an array that Python holds, and so keeps alive.

    Indexing it has no test for negative indices, and takes a fraction of the time to compile.
    """

    def generate(context: Any, build: Any, signature: Any, args: Any) -> Any:
        return build.gep(context.make_array(array)(context, build, args[0]).data, [args[1]])

    return types.CPointer(array.dtype)(array, types.int64), generate


@intrinsic
def take_marks(typing: Any, marks: Any, at: Any) -> Any:
    """Turn 64 bytes of 0 or 1, from ``marks[at]`` on, into the bits of a word, and clear them."""

    def generate(context: Any, build: Any, signature: Any, args: Any) -> Any:
        cells = ir.VectorType(ir.IntType(8), 64)
        place = build.bitcast(build.gep(args[0], [args[1]]), cells.as_pointer())
        marked = build.icmp_unsigned("!=", build.load(place, align=1), cells(None))
        build.store(cells(None), place, align=1)
        return build.bitcast(marked, WORD)

    return types.uint64(marks, types.int64), generate


@intrinsic
def local(typing: Any, width: Any, spare: Any) -> Any:
    """Room for ``len(width)`` words. If ``width`` is a tuple they can live in registers.

    The length of a tuple is known when compiling. For any other ``width``, ``spare`` is used.
    """

    def generate(context: Any, build: Any, signature: Any, args: Any) -> Any:
        if not isinstance(width, types.BaseTuple):
            return args[1]
        with build.goto_entry_block():
            words = build.alloca(WORD, size=len(width))
        words.align = 8 * blocks.WORDS
        return words

    return types.CPointer(types.uint64)(width, spare), generate


@intrinsic
def prefetch(typing: Any, pointer: Any, index: Any) -> Any:
    """Ask for ``pointer[index]`` to be brought into the cache. A bad index does no harm."""

    def generate(context: Any, build: Any, signature: Any, args: Any) -> Any:
        cell = build.gep(args[0], [args[1]])
        number = ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, number, number, number])
        ask = cgutils.get_or_insert_function(build.module, kind, "llvm.prefetch.p0")
        build.call(ask, [build.bitcast(cell, cgutils.voidptr_t), number(0), number(3), number(1)])
        return context.get_dummy_value()

    return types.none(pointer, types.int64), generate


@intrinsic
def pause(typing: Any) -> Any:
    """Call ``checkpoint``. Only running Python hears Ctrl-C; what it raises ends the kernel."""

    def generate(context: Any, build: Any, signature: Any, args: Any) -> Any:
        python = context.get_python_api(build)
        lock = python.gil_ensure()
        function = python.unserialize(python.serialize_object(checkpoint))
        with build.if_then(cgutils.is_not_null(build, function)):
            python.decref(python.call_function_objargs(function, ()))
            python.decref(function)
        raised = cgutils.is_not_null(build, python.err_occurred())
        python.gil_release(lock)
        with build.if_then(raised, likely=False):
            context.call_conv.return_exc(build)
        return context.get_dummy_value()

    return types.none(), generate
