"""Import a user's Python file as ``python FILE.py`` would, and notice modules that are out of date.

Python does the importing. But a process has one ``sys.modules``, and two files may each have a
``helper.py``. So each file keeps its own path and modules, which are swapped in while it runs.
"""

import ast
import importlib
import os
import subprocess
import sys
import sysconfig
import threading
import time
import traceback
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass, field
from functools import cache, wraps
from importlib.machinery import ExtensionFileLoader, FrozenImporter
from importlib.util import module_from_spec, spec_from_file_location
from inspect import getmodulename, isfunction
from pathlib import Path
from types import ModuleType
from typing import Any

import psutil

from mprlib import checks, own
from mprlib.checks import InputError

# Python's folders, and the one with our dependencies, whatever it is called.
INSTALLED = (
    sysconfig.get_path("stdlib"),
    Path(sys.base_prefix, "DLLs"),
    Path(psutil.__path__[0]).parent,
)
NEVER_SWAPPED = {"mprlib", "__main__", "__mp_main__", "sitecustomize", "usercustomize"}
PRINT_PATH = "import sys; print(ascii(sys.path))"
_swapping = threading.RLock()


@cache
def _is_local(path: str) -> bool:
    parents = Path(path).parents
    installed = any(folder.name.endswith("-packages") for folder in parents)
    return os.path.isabs(path) and not (installed or any(Path(f) in parents for f in INSTALLED))


def _modules(chosen: Callable[[str, ModuleType], Any]) -> dict[str, ModuleType]:
    """The loaded top-level modules that are ``chosen``, with their submodules."""
    loaded = sys.modules.copy()
    tops = {n for n in loaded if "." not in n and n not in NEVER_SWAPPED and chosen(n, loaded[n])}
    return {n: m for n, m in loaded.items() if n.partition(".")[0] in tops} if tops else {}


def _places(module: ModuleType) -> list[str]:
    """A module's file, or a namespace package's folders. A lazy module stays unloaded."""
    names = object.__getattribute__(module, "__dict__") if isinstance(module, ModuleType) else {}
    return [names["__file__"]] if names.get("__file__") else [*names.get("__path__", [])]


def local_modules() -> dict[str, ModuleType]:
    """The loaded modules that belong neither to Python nor to an installed package."""
    return _modules(lambda _, module: any(map(_is_local, _places(module))))


@cache
def _default_path() -> list[str]:
    """``sys.path`` in a new Python, without the working folder that a kernel adds."""
    command = [sys.executable, "-P", "-c", PRINT_PATH]
    return ast.literal_eval(subprocess.check_output(command, text=True).splitlines()[-1])


@dataclass(eq=False)
class UserFile:
    """A file, with the ``sys.path`` and the local modules that it would have as a script."""

    file: Path
    path: list[str]
    shadowed: set[str]  # the modules in its folder, which may have a name such as statistics
    modules: dict[str, ModuleType] = field(default_factory=dict)
    running: bool = False

    def __reduce__(self) -> tuple:
        return UserFile, (self.file, self.path, self.shadowed)

    @contextmanager
    def active(self) -> Iterator[None]:
        """Swap in the file's path, arguments and modules, until the block ends."""
        with _swapping:
            if self.running:
                yield
                return
            hidden = local_modules() | _modules(lambda name, _: name in self.shadowed)
            for name in hidden:
                del sys.modules[name]
            sys.modules.update(self.modules)
            outer = sys.path, sys.argv
            sys.path, sys.argv, self.running = self.path, [str(self.file)], True
            try:
                yield
            finally:
                self.modules, self.path, self.running = local_modules(), sys.path, False
                for name in self.modules:
                    del sys.modules[name]
                sys.modules.update(hidden)
                sys.path, sys.argv = outer

    def bind(self, function: Callable[..., Any]) -> Callable[..., Any]:
        """The function, made to run with the file active: it may import more, or start a pool."""

        @wraps(function, updated=())
        def bound(*args: Any, **options: Any) -> Any:
            with self.active():
                return function(*args, **options)

        vars(bound)["user_file"] = self
        return bound


def _is_module(path: str) -> bool:
    return bool(getmodulename(path)) or os.path.isfile(os.path.join(path, "__init__.py"))


def active_for(functions: Iterable[Any]) -> AbstractContextManager:
    """Keep the file of these functions active, so that each call need not swap it in."""
    files = [function.user_file for function in functions if hasattr(function, "user_file")]
    return files[0].active() if files else nullcontext()


def load(file: Path, name: str) -> tuple[Any, UserFile]:
    """Import a file and its helpers afresh. Returns what it calls ``name``, and the file."""
    file = file.resolve()
    try:
        code = file.read_bytes()
    except OSError as error:
        raise InputError(f"cannot read {file.name}: {error.strerror}") from None
    importlib.invalidate_caches()
    require_current([])
    folder = os.path.join(file.parent, "")
    entries = [getmodulename(e) or e for e in os.listdir(folder) if _is_module(folder + e)]
    beside = {entry for entry in entries if not FrozenImporter.find_spec(entry)}
    shadowed = beside - {*sys.builtin_module_names} if _is_local(str(file)) else {file.stem}
    user_file = UserFile(file, [folder, *_default_path()], shadowed)
    try:
        with user_file.active(), own.limit_output():
            spec: Any = spec_from_file_location(file.stem, file)
            module = sys.modules[file.stem] = module_from_spec(spec)
            exec(compile(code, file, "exec"), vars(module))
    except (Exception, SystemExit) as error:
        frames = traceback.extract_tb(error.__traceback__)
        lines = [frame.lineno for frame in frames if frame.filename == str(file)]
        line = lines[-1] if lines else getattr(error, "lineno", None) or 1
        cause = f"{type(error).__name__}: {getattr(error, 'msg', error)}"
        if isinstance(error, SystemExit):
            cause = 'it exits. Put what only a script should do under if __name__ == "__main__"'
        raise InputError(f"{file.name} cannot be loaded: at line {line}, {cause}") from error
    # Python loads an extension module once in a process, however often it is imported.
    require_current(
        m for m in user_file.modules.values() if isinstance(m.__loader__, ExtensionFileLoader)
    )
    if not hasattr(module, name):
        functions = [n for n, f in vars(module).items() if isfunction(f)]
        if not functions:
            raise InputError(f"{file.name} defines no function, and nothing called {name}")
        checks.one_of(f"function of {file.name}", name, functions)
    return getattr(module, name), user_file


def require_current(modules: Iterable[ModuleType]) -> None:
    """In a notebook, raise ``InputError`` if a module's file may have changed since its import.

    Python keeps no time of import. But it was after the last check at which the module was absent.
    """
    files = {file for module in modules for file in _places(module)}
    for file in files.union(*map(_places, local_modules().values())):
        _imported_after.setdefault(file, _checks[-1])
    _checks.append(now := time.time())
    for file in filter(os.path.isfile, files if own.in_notebook() else []):
        changes = os.path.getmtime(file), os.path.getctime(file)
        if any(_imported_after[file] < changed <= now for changed in changes):
            raise InputError(
                f"{Path(file).name} has changed, and this kernel may hold its older code. Restart "
                "the kernel and run all the cells, or give the parameter method as FILE.py:NAME"
            )


_checks = [psutil.Process().create_time()]
_imported_after: dict[str, float] = {}
require_current([])
