"""Set up .venv with the pinned packages, then do a task: python tasks.py TASK [ARGUMENTS].

  book, pdf   build the book in _build/html; pdf also needs TeX
  article     build it with its PDFs, and renew docs/article.pdf
  serve       build it with Python in the page, and serve it on this machine
  lab         open the notebooks in JupyterLab
  mprlib      run the command, as in: python tasks.py mprlib run greedy
  check       rerun both experiments and compare them with data/
  format      format the code, and strip the notebooks' outputs
  test, lint, bench

This needs neither make nor an activated environment, so it works on Windows too.
"""

import os
import platform
import shutil
import subprocess
import sys
from contextlib import suppress
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

ROOT = Path(__file__).resolve().parent
BIN = ROOT / ".venv" / ("Scripts" if os.name == "nt" else "bin")
PYTHON = str(BIN / "python")
PIP = [PYTHON, "-m", "pip", "--disable-pip-version-check"]
UV = "uv==0.13.15"
WORKFLOWS = " ".join(f".github/workflows/{path.name}" for path in ROOT.glob(".github/workflows/*"))

# For each task, the extras that it needs and what follows "python". Arguments replace "...".
TASKS = {
    "book": ("", ["-m mprlib book ..."]),
    "pdf": ("", ["-m mprlib book --pdf ..."]),
    "article": ("", ["-m mprlib book --pdf"]),
    "serve": ("live", ["-m mprlib book --live ..."]),
    "lab": ("", ["-m jupyterlab --notebook-dir=. notebooks/playground.ipynb ..."]),
    "mprlib": ("", ["-m mprlib ..."]),
    "check": ("", ["-m mprlib check ..."]),
    "bench": ("dev,dask", ["benchmarks/run.py ..."]),
    "test": ("dev,dask", ["-m pytest -n auto --maxprocesses 4 --dist worksteal ..."]),
    "format": (
        "dev,dask",
        [
            "-m nbconvert --clear-output --log-level=WARN notebooks/*.ipynb",
            "-m ruff check --quiet --select I --fix .",
            "-m ruff format .",
        ],
    ),
    "lint": (
        "dev,dask",
        [
            "-m ruff format --check .",
            "-m ruff check .",
            "-m mypy",
            "lint-imports",
            f"-m check_jsonschema --builtin-schema vendor.github-workflows {WORKFLOWS}",
            "-m check_jsonschema --builtin-schema vendor.citation-file-format CITATION.cff "
            "--default-filetype yaml",
        ],
    ),
}


def check_python() -> None:
    """Refuse at once a Python for which the pinned packages have no wheels."""
    intel_mac = sys.platform == "darwin" and platform.machine() == "x86_64"
    newest = 13 if intel_mac else 14
    if not (3, 11) <= sys.version_info[:2] <= (3, newest):
        where = " on an Intel Mac" if intel_mac else ""
        sys.exit(f"mprlib needs Python 3.11 to 3.{newest}{where}, not {platform.python_version()}")


def set_up(extras: str) -> None:
    """Install, unless that has been done since the pins last changed."""
    stamp = BIN.parent / f".installed-{extras}"
    changed = max((ROOT / name).stat().st_mtime for name in ("pyproject.toml", "constraints.txt"))
    if stamp.exists() and stamp.stat().st_mtime >= changed:
        return
    if not any(BIN.glob("pip*")):
        check_python()
        run([sys.executable, "-m", "venv", str(BIN.parent)])
    print("Installing the pinned packages in .venv", file=sys.stderr)
    packages = ["--quiet", "-c", "constraints.txt", "-e", f".[{extras}]" if extras else "."]
    if not install_with_uv(packages):
        run([*PIP, "install", *packages])
    stamp.touch()


def install_with_uv(packages: list) -> bool:
    """uv takes less than half of pip's time, as it downloads and byte-compiles on every core.

    It does not read pip's settings, so it is not used where those name a mirror.
    """
    settings = subprocess.run([*PIP, "config", "list"], capture_output=True, text=True).stdout
    if ".index-url" in settings or ".no-index" in settings:
        return False
    uv = [PYTHON, "-m", "uv", "pip", "install", "--compile-bytecode", *packages]
    steps = [*PIP, "install", "--quiet", UV], uv
    return all(
        subprocess.run(step, cwd=ROOT, capture_output=True).returncode == 0 for step in steps
    )


def run(command: list) -> None:
    environment = {**os.environ, "PATH": f"{BIN}{os.pathsep}{os.environ.get('PATH', '')}"}
    child = subprocess.Popen(command, cwd=ROOT, env=environment)
    while child.returncode is None:
        with suppress(KeyboardInterrupt):  # the child heard it too, and may be tidying up
            child.wait()
    if child.returncode:
        sys.exit(child.returncode)


class Files(SimpleHTTPRequestHandler):
    """States the types that matter. Windows' registry often calls a script plain text."""

    extensions_map = {
        ".html": "text/html",
        ".css": "text/css",
        ".js": "text/javascript",
        ".json": "application/json",
        ".wasm": "application/wasm",
        ".svg": "image/svg+xml",
        ".png": "image/png",
        ".pdf": "application/pdf",
    }


def serve() -> None:
    port = int(os.environ.get("PORT", "8000"))
    files = partial(Files, directory=str(ROOT / "_build" / "html"))
    with ThreadingHTTPServer(("127.0.0.1", port), files) as server, suppress(KeyboardInterrupt):
        print(f"Serving the book at http://127.0.0.1:{server.server_port}/", flush=True)
        server.serve_forever()


def main(task: str = "", *arguments: str) -> None:
    if task not in TASKS:
        sys.exit(__doc__)
    extras, commands = TASKS[task]
    set_up(extras)
    for command in commands:
        words = [word for w in command.split() for word in (arguments if w == "..." else [w])]
        run([str(BIN / command)] if command == "lint-imports" else [PYTHON, *words])
    if task == "serve":
        serve()
    if task == "article":
        shutil.copyfile(ROOT / "_build" / "html" / "article.pdf", ROOT / "docs" / "article.pdf")


if __name__ == "__main__":
    main(*sys.argv[1:])
