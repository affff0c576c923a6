"""Compiled code is kept on disk, wherever there is room."""

import os
import pkgutil
import re
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from threading import current_thread

import mprlib
from mprlib.solvers import first_use
from mprlib.solvers.compiled import jit, neighbourhoods

CODE = """
import mprlib
from mprlib.solvers.compiled import jit, neighbourhoods as module
new = jit.never_compiled(module.__name__)
network = module.adjacency(mprlib.grid_network(2, 4, 1))
module._nearby_order(network.first, network.neighbours)
assert not jit.never_compiled(module.__name__)
assert new != bool(module._nearby_order.stats.cache_hits)
print(int(not new))
"""
FINGERPRINT = """
from mprlib.solvers.compiled import jit, olsr
print(jit._fingerprint(olsr.__name__))
"""


def copy_of_the_library(folder):
    source, skipped = Path(mprlib.__file__).parent, shutil.ignore_patterns("__pycache__")
    return shutil.copytree(source, folder / "mprlib", ignore=skipped)


def test_an_edit_to_readable_code_compiles_nothing_again_unless_it_changes_a_constant(tmp_path):
    package = copy_of_the_library(tmp_path)

    def fingerprint_after(line, *files):
        for name in files:
            (package / name).write_text((package / name).read_text("utf-8") + line, "utf-8")
        return subprocess.check_output([sys.executable, "-c", FINGERPRINT], cwd=tmp_path)

    before = fingerprint_after("")
    assert fingerprint_after("# edited\n", "problem.py", "operators.py", "greedy.py") == before
    assert fingerprint_after("WILL_ALWAYS = 6\n", "problem.py") != before


def test_a_read_only_install_compiles_once_and_again_when_a_helper_changes(tmp_path):
    package = copy_of_the_library(tmp_path)
    (package / "__pycache__").touch()  # a file in the way stops root too, which permissions do not
    environment = os.environ | {"XDG_CACHE_HOME": str(tmp_path / "cache"), "NUMBA_CACHE_DIR": ""}

    def hits():
        return int(
            subprocess.check_output([sys.executable, "-c", CODE], cwd=tmp_path, env=environment)
        )

    assert [hits(), hits()] == [0, 1]
    assert list((tmp_path / "cache").rglob("*.nbi"))
    with (package / "solvers/compiled/machine.py").open("a") as helper:
        helper.write("# edited\n")
    assert hits() == 0


def test_no_test_patches_a_global_that_compiled_code_reads():
    """Numba freezes its value into the user's cache: that of whoever compiles first."""
    frozen = {
        name
        for module in pkgutil.walk_packages(mprlib.__path__, "mprlib.")
        if module.name.startswith(("mprlib.solvers.", "mprlib.experiments."))
        for kernel in vars(import_module(module.name)).values()
        if hasattr(kernel, "py_func")
        for name in kernel.py_func.__code__.co_names
        if name.isupper() and name in kernel.py_func.__globals__
    }
    tests = "".join(path.read_text("utf-8") for path in Path(__file__).parent.rglob("*.py"))
    patched = {*re.findall(r'setattr\(\s*(?:[\w.]+,\s*)?"(?:\w+\.)*([A-Z_]+)"', tests)}
    assert "ZERO" in frozen and {"CHUNK_WORK", "MAX_LINKS"} <= patched
    assert not frozen & patched


def test_a_folder_that_denies_access_is_tried_once(tmp_path, monkeypatch):
    """Windows calls such a folder writable, and `tempfile` then tries two billion names."""
    package, real, attempts = Path(mprlib.__file__).parent, os.open, []

    def denying(path, *args, **options):
        if Path(path).is_relative_to(package):
            attempts.append(path)
            raise PermissionError
        return real(path, *args, **options)

    monkeypatch.setattr(os, "open", denying)
    monkeypatch.setattr(jit.numba.config, "CACHE_DIR", "")
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    assert jit._cache_root.__wrapped__() == tmp_path / "mprlib"
    assert len(attempts) == 1 and not list((tmp_path / "mprlib").iterdir())


def test_solvers_are_compiled_ahead_only_on_the_ssgas_first_use(monkeypatch):
    """The second process gets the searches, and this one the rest."""
    tried, grid = [], neighbourhoods.adjacency(mprlib.grid_network(4, 16, 2))

    @contextmanager
    def pool(size):
        with ThreadPoolExecutor(size, thread_name_prefix="second") as threads:
            yield threads.submit

    def note(batches, uses):
        tried.extend((name, current_thread().name.startswith("second")) for name, _ in uses)

    monkeypatch.setattr(first_use.processes, "pool", pool)
    monkeypatch.setattr(first_use, "_try", note)
    monkeypatch.setattr(first_use, "worker_count", lambda workers: 2)
    uses = [("exact", {}), ("ssga", {}), ("ga", {}), ("ssga", {})]
    for new, some in ((False, uses), (True, uses[:1]), (True, uses)):
        assert not tried
        monkeypatch.setattr(jit, "never_compiled", lambda module, new=new: new)
        first_use.compile_ahead([grid], some)
    assert sorted(tried) == [("exact", False), ("ga", True), ("ssga", True)]
