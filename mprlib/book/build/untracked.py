"""Find code whose inputs the cache cannot track. A chapter with such code runs in every build.

Python raises an audit event when a file is opened or a folder listed, but none for a test such as
``Path.exists()``, an environment variable, or a read in C. So the lists here name what is known to
be safe, and anything else counts as untracked.
"""

import ast
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from pathlib import Path, PurePath


def _any_of(patterns: str) -> re.Pattern[str]:
    """Matches a dotted name that is one of ``patterns``, or lies inside one."""
    return re.compile(rf"({'|'.join(patterns.split())})(\.|$)")


# Modules and functions that only compute, or that read files through Python's `open`.
SAFE_NAMES = _any_of(r"""
    mprlib matplotlib myst_nb networkx numba numpy pybtex scipy seaborn tqdm yaml ipywidgets
    IPython\.display pandas(?!\.HDFStore|\.read_(?!csv|table|fwf|json|pickle|excel))
    __future__ abc array bisect bz2 cmath collections copy csv dataclasses decimal enum fractions
    functools gzip hashlib heapq html inspect io itertools json math numbers operator pickle pprint
    random re statistics string textwrap types typing warnings
    contextlib\.(contextmanager|redirect_stdout)
    pathlib\.Path$ os\.(listdir|scandir|walk|getcwd|mkdir|makedirs|sep)
    os\.path\.(join|abspath|basename|dirname|splitext) sys\.(stdout|stderr|exit|maxsize|float_info)
    time\.(perf_counter|process_time|monotonic|sleep)
""")
# A path may come from anywhere, so its other methods count as untracked on any object.
SAFE_PATH_METHODS = _any_of("""
    open read_text read_bytes iterdir walk resolve absolute expanduser
    write_text write_bytes mkdir touch unlink rmdir rename replace copy info group
""")
PATH_METHODS = {*dir(Path)} - {*dir(PurePath)}
# These test for a file before they open it, so a missing one raises an error but no event.
TEST_FIRST = re.compile(r"(numpy|pandas|scipy)\b.*\.(?!read_csv)(load|read|genfrom|mmread)")
DYNAMIC = {"eval", "exec", "__import__", "get_ipython"}  # the last is any magic or shell command
SAFE_MAGIC = re.compile(r"get_ipython\(\)\.run_line_magic\('(matplotlib|config)'")
# Audit events that bring no data from outside. Those of sockets and new processes are not here.
SAFE_EVENTS = _any_of(r"""
    builtins code compile cpython exec function gc marshal object sys array ctypes mmap pickle
    fcntl glob pathlib resource shutil signal tempfile time _thread _posixsubprocess
    msvcrt winreg _winapi os(?!\.(system|fork|exec|spawn|startfile))
    socket\.(__new__|bind|gethostname)
""")
# Programs with which Python and Matplotlib ask about the machine.
SAFE_PROGRAMS = {"fc-list", "system_profiler", "ldconfig", "uname", "lscpu", "file"}


def in_code(sources: Iterable[str | bytes], is_scanned: Callable[[str], bool]) -> set[str]:
    """The untracked names in these cells and modules.

    ``is_scanned`` says whether a top-level module is the user's own, and so among ``sources``.
    """
    nodes: list[ast.AST] = []
    for source in sources:
        with suppress(SyntaxError, ValueError):  # then it has not run
            nodes += ast.walk(ast.parse(source))
    imported = {
        name
        for name in _imported_names(nodes)
        if name.partition(".")[0] and not is_scanned(name.partition(".")[0])
    }
    found = {name for name in imported if not SAFE_NAMES.match(name)}
    if any(isinstance(node, ast.ExceptHandler) for node in nodes):
        found |= {f"{name} with try" for name in imported if TEST_FIRST.match(name)}
    for node in nodes:
        match node:
            case ast.Call(ast.Name(name)) if name in DYNAMIC:
                found.add(name)
            case ast.Call(ast.Attribute(attr=name)) if name in PATH_METHODS:
                found |= set() if SAFE_PATH_METHODS.match(name) else {f".{name}()"}
    return found


def _imported_names(nodes: list[ast.AST]) -> Iterator[str]:
    """The full name behind each use of an import, such as ``os.path.join``."""
    bound: list[tuple[str, str]] = []
    for node in nodes:
        if isinstance(node, ast.Import):
            for alias in node.names:
                top = alias.name.partition(".")[0]
                bound.append((alias.asname, alias.name) if alias.asname else (top, top))
        elif isinstance(node, ast.ImportFrom):
            module = "." * node.level + (node.module or "")
            bound += [(a.asname or a.name, f"{module}.{a.name}") for a in node.names]
    yield from (full for local, full in bound if local == "*")
    inner = {node.value for node in nodes if isinstance(node, ast.Attribute)}
    used = {ast.unparse(n) for n in {*nodes} - inner if isinstance(n, ast.Name | ast.Attribute)}
    for name in used:
        first, dot, rest = re.split(r"[(\[]", name)[0].partition(".")
        yield from (full + dot + rest for local, full in bound if local == first)
