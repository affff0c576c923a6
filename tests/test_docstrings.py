"""The public docstrings are the reference, so they are complete and their examples run."""

import doctest
import inspect
import re

import pytest

import mprlib
from mprlib.experiments.sweep import Method, sweep
from mprlib.solvers.registry import SOLVERS

FUNCTIONS = [*filter(inspect.isfunction, (getattr(mprlib, n) for n in mprlib.__all__)), sweep]
CLASSES = [mprlib.Problem, mprlib.Settings, mprlib.Result, Method]
each = pytest.mark.parametrize("public", FUNCTIONS + CLASSES, ids=lambda public: public.__name__)


@each
def test_each_parameter_and_the_result_are_documented(public):
    text = inspect.getdoc(public)
    assert {*inspect.signature(public).parameters} <= {*re.findall(r"(?m)^    \**(\w+):", text)}
    if public in FUNCTIONS:
        assert "\nReturns:" in text and "\nRaises:" in text


@each
def test_the_example_runs(public, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {"mprlib": mprlib, "sweep": sweep, "Method": Method}
    example = doctest.DocTestParser().get_doctest(public.__doc__, names, public.__name__, None, 0)
    failed, tried = doctest.DocTestRunner().run(example)
    assert tried and not failed


def test_solve_lists_every_solver():
    assert not [name for name in SOLVERS if f'``"{name}"``' not in mprlib.solve.__doc__]
