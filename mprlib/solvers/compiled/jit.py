"""Compile with Numba, and keep the machine code on disk."""

import hashlib
import os
import sys
from collections.abc import Callable
from functools import cache
from numbers import Number
from pathlib import Path
from types import ModuleType
from typing import Any

import numba

OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: Callable[..., Any], **options: bool) -> Any:
    """Compile a function on first use. It releases the GIL, so threads can share the cores."""
    folder = _folder(function.__module__)
    before = numba.config.CACHE_DIR
    if folder:
        numba.config.CACHE_DIR = str(folder)
    try:
        return numba.njit(nogil=True, cache=bool(folder), **OPTIONS, **options)(function)
    finally:
        numba.config.CACHE_DIR = before


def routine(function: Callable[..., Any]) -> Any:
    """A kernel that only compiled code may call. It has no Python wrapper, so compiles sooner."""
    return kernel(function, no_cpython_wrapper=True)


def inline(function: Callable[..., Any]) -> Any:
    """Compile a helper into the kernels that call it. It may not create arrays or return one.

    That lets Numba skip reference counting, which would cost more than most helpers do.
    """
    return numba.njit(forceinline=True, _nrt=False, no_cpython_wrapper=True, **OPTIONS)(function)


def spliced(function: Callable[..., Any]) -> Any:
    """Inline a helper before typing, so that it shares its caller's ``local`` sets."""
    return numba.njit(inline="always", no_cpython_wrapper=True, **OPTIONS)(function)


def never_compiled(module: str) -> bool:
    """Whether a module's machine code would be kept on disk, and none is there yet."""
    folder = _folder(module)
    return folder is not None and not any(folder.glob("*/*.nbi"))


def _folder(module: str) -> Path | None:
    root = _cache_root()
    return root and root / _fingerprint(module)


@cache
def _cache_root() -> Path | None:
    """The first folder we can write to, so that a read-only install compiles only once, too."""
    user = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    uid = os.getuid() if hasattr(os, "getuid") else 0
    chosen = [Path(numba.config.CACHE_DIR)] if numba.config.CACHE_DIR else []
    package = Path(__file__).parents[2]
    temporary = os.environ.get("TMPDIR") or os.environ.get("TEMP") or "/tmp"
    shared = Path(temporary, f"mprlib-{uid}")
    for folder in [*chosen, package / "__pycache__", Path(user, "mprlib"), shared]:
        try:
            folder.mkdir(mode=0o700 if folder == shared else 0o777, parents=True, exist_ok=True)
            # One attempt. Where Windows denies access, ``tempfile`` tries new names without end.
            probe = folder / f"probe-{os.urandom(8).hex()}"
            probe.touch(exist_ok=False)
            probe.unlink()
        except OSError:
            continue
        # The cache is code that we run, so another user must not be able to plant it.
        if folder != shared or folder.lstat().st_uid == uid:
            return folder
    return None


@cache
def _fingerprint(module: str) -> str:
    """A digest of a module, of those that it draws on here or beside it, and of their constants.

    Numba notices a change to a kernel's own file, but not to what it imports. Of the readable
    code, only constants end up in machine code, so an edit to an operator compiles nothing.
    """
    parts, waiting = {}, [module]
    packages = f"{__package__}.", f"{module.rpartition('.')[0]}."
    while waiting:
        members = vars(sys.modules[name := waiting.pop()])
        parts[name] = Path(members["__file__"]).read_bytes() if "__file__" in members else b""
        for key, value in list(members.items()):
            is_module = isinstance(value, ModuleType)
            source = value.__name__ if is_module else getattr(value, "__module__", None)
            if str(source).startswith(packages) and source not in parts:
                waiting.append(str(source))
            if key.isupper() and isinstance(value, Number | tuple):
                parts[f"{name}.{key}"] = repr(value).encode()
            elif isinstance(value, type) and issubclass(value, tuple):
                parts[f"{name}.{key}"] = repr(getattr(value, "_fields", ())).encode()
    return hashlib.sha256(repr((module, sorted(parts.items()))).encode()).hexdigest()[:16]
