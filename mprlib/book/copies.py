"""``mprlib new``: an editable copy of the book's sources."""

import json
import shutil
import tempfile
from pathlib import Path
from typing import Any

from mprlib.book import output
from mprlib.book.chapters import Chapter, copy_sources, tags
from mprlib.checks import InputError
from mprlib.page import rules
from mprlib.page.files import sources
from mprlib.page.settings import declared

FOLDED = "# Run this cell to check your answer.\n"


def new(folder: Path, student: bool, seed: int | None) -> None:
    """Copy the sources. ``student`` drops the solutions; ``seed`` draws other exercises."""
    if seed is not None:
        rules.seed("seed", seed)
    if folder.is_dir() and any(folder.iterdir()):
        raise InputError(f"{folder} is not empty; choose a new folder")
    output.check_folder(folder)
    with tempfile.TemporaryDirectory(prefix="mprlib-") as scratch:
        copy = Path(scratch)
        for name in ("book", "data", "notebooks"):
            copy_sources(name, copy / name)
        for name in ("_config.yml", "_toc.yml"):
            shutil.copyfile(sources() / name, copy / name)
        for path in (copy / "notebooks").glob("*.ipynb"):
            notebook = Chapter.read(path.name).notebook
            kept = [c for c in notebook["cells"] if not (student and "solution" in tags(c))]
            notebook["cells"] = [_fresh(cell, seed) for cell in kept]
            content = json.dumps(notebook, indent=1, ensure_ascii=False)
            path.write_text(content + "\n", encoding="utf-8")
        output.publish(copy, folder)
    (folder / output.MANIFEST).unlink()  # these files are now the user's, and never to be replaced
    print(f"The copy is in {folder}. There, run `jupyter lab` or `mprlib book`.")


def _fresh(cell: dict[str, Any], seed: int | None) -> dict[str, Any]:
    """The cell with the new seed, and without outputs, which could give an answer away."""
    lines = cell["source"].splitlines(keepends=True)
    old = declared(cell["source"]).get("exercise_seed") if "parameters" in tags(cell) else None
    if old and seed is not None:
        comment = f"  # {old.meaning}" if old.meaning else ""
        lines[old.lines] = [f"exercise_seed = {seed}{comment}\n"]
        lines[-1] = lines[-1].removesuffix("\n")
    if cell["cell_type"] == "code":
        cell = {**cell, "outputs": [], "execution_count": None}
    if "feedback" in tags(cell):  # a checker shows how the answer is found, so it starts folded
        cell["metadata"] = {**cell["metadata"], "jupyter": {"source_hidden": True}}
        if lines[:1] != [FOLDED]:  # a folded cell still shows its first line
            lines.insert(0, FOLDED)
    return {**cell, "source": lines}
