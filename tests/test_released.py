"""What earlier releases offered. A user's copy of the book calls these names, so they must stay."""

import json
import re
import subprocess
import sys
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from pkgutil import resolve_name

import pytest
from released.record import arguments, called, documented, names_in, result

from mprlib.book import former
from mprlib.book.build.chapters import Chapter

RELEASES = sorted((Path(__file__).parent / "released").glob("*.json"))


@pytest.fixture(params=RELEASES, ids=lambda path: path.stem)
def offered(request):
    return json.loads(request.param.read_text())


def test_names_arguments_and_parameters_remain(offered):
    assert all(resolve_name(name) is not None for name in offered["names"])
    for chapter, names in offered["parameters"].items():
        assert set(names.split()) <= set(Chapter.read(chapter).parameters)
    for name, listed in offered.get("arguments", {}).items():
        then, now = listed.split(), arguments(name).split()
        in_order = [argument for argument in then if argument[0] != "*"]
        assert now[: len(in_order)] == in_order, name
        assert {a.lstrip("*") for a in then} <= {a.lstrip("*") for a in now}, name


def test_a_notebook_calls_only_names_that_are_documented_or_were_released():
    """A name that a released notebook calls is frozen for good, so none may slip in."""
    released = {name for path in RELEASES for name in json.loads(path.read_text())["names"]}
    known = released | documented()
    modules = {name.rpartition(".")[0] for name in known}
    assert not called() - known - modules, "document these, or keep their code in the chapter"


def test_each_seed_gives_the_relays_that_it_gave():
    recorded = [json.loads(path.read_text()).get("relays", {}) for path in RELEASES]
    assert any(recorded)
    for run, relays in (item for release in recorded for item in release.items()):
        solver, objective, base, seed = run.split()
        assert result(solver, objective, int(base), int(seed)) == relays, run


def test_a_former_name_is_the_very_module_that_took_its_place():
    for old, new in former.NAMES.items():
        assert import_module(old) is import_module(new), old
    assert import_module("mprlib.page.settings").__name__ == "mprlib.book.page.parameter_cell"
    with pytest.raises(ModuleNotFoundError):
        import_module("mprlib.page.nothing")
    assert find_spec("mprlib.page.rules") and not find_spec("mprlib.page.nothing")


def test_a_function_that_left_its_module_is_still_found_there():
    assert resolve_name("mprlib.solvers.exact:search_tree").__module__.endswith("former.functions")
    assert resolve_name("mprlib.teaching:telling_seed").__module__.endswith("former.functions")
    assert not hasattr(import_module("mprlib.solvers.exact"), "losses")


def test_a_released_program_runs_in_a_fresh_interpreter():
    program = """if True:
        import pickle
        import mprlib.readers.network, mprlib.solvers.operators
        from mprlib import interactive, page, teaching
        from mprlib.interactive.playground import playground
        from mprlib.networks import link_positions
        from mprlib.plots import diagrams, lessons, search
        assert mprlib.readers.network.read_network is mprlib.read_network
        assert pickle.loads(b"cmprlib.solving\\nResult\\n.") is mprlib.Result
        assert diagrams.loop().axes and playground().children
        interactive.greedy_steps(mprlib.example_network(), "x", "first", 0, (2, 4, 6, 8, 11))
    """
    said = subprocess.check_output([sys.executable, "-X", "utf8", "-c", program], encoding="utf-8")
    assert "Only 11 can reach" in said and "not yours" in said


def test_todays_notebooks_and_manual_use_the_present_names_alone():
    root = Path(__file__).parents[1]
    code = (
        code for path in root.glob("notebooks/*.ipynb") for code in Chapter.read(path.stem).code()
    )
    names = {name for cell in code for name in names_in(cell)}
    for path in [root / "README.md", *root.glob("docs/*.md"), *root.glob("book/*.md")]:
        text = path.read_text("utf-8")
        names |= {*re.findall(r"mprlib(?:\.\w+)+", text)}
        names |= {f"mprlib.{name}" for name in re.findall(r"from mprlib import (\w+)", text)}
    assert len(names) > 100
    assert not [name for name in names if former.present_name(name) or ".former." in name]
