"""Compile the solvers on two cores. Numba compiles one function at a time in a process."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any, TypeAlias

from mprlib.example import example_problem
from mprlib.solvers import processes
from mprlib.solvers.batch import Batch, pack
from mprlib.solvers.compiled import jit, neighbourhoods, ssga
from mprlib.solvers.parallel import worker_count
from mprlib.solvers.registry import configure

Use: TypeAlias = tuple[str, Mapping[str, Any]]  # a compiled solver's name, and its options


def compile_ahead(networks: Iterable[neighbourhoods.Adjacency], uses: Iterable[Use]) -> None:
    """If ``uses`` hold the SSGA and it has never run here, compile them all. Otherwise do nothing.

    The searches with a budget are compiled in a second process, for the sizes of problem that the
    networks have. This one compiles the rest, and later finds the others' machine code on disk.
    """
    uses = list({repr(use): use for use in uses}.values())
    if "ssga" not in dict(uses) or not jit.never_compiled(ssga.__name__) or worker_count(None) < 2:
        return
    searches = [use for use in uses if hasattr(configure(*use)[1], "evaluations")]
    with processes.pool(1) as submit:
        submit(_try, [], [])  # it can import Numba meanwhile
        batches = [_sample(network) for network in networks]
        elsewhere = submit(_try, batches, searches)
        _try([pack(example_problem())], [use for use in uses if use not in searches])
        with suppress(Exception):  # then each is compiled when it is called, and fails there if so
            processes.result(elsewhere)


def _sample(network: neighbourhoods.Adjacency) -> Batch:
    """The first nodes to be solved. They show what sizes of problem a network has."""
    return neighbourhoods.extract(network, neighbourhoods.chunks(network)[0], "entries")[0]


def _try(batches: Sequence[Batch], uses: Sequence[Use]) -> None:
    for use in uses:
        solver, options = configure(*use)
        brief = replace(options, evaluations=1) if hasattr(options, "evaluations") else options
        for batch in batches:
            solver.run(batch, 0, brief)
