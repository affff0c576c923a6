"""The committed notebooks, as JupyterLab opens them."""

import json
import re
import subprocess
import sys
from pathlib import Path

import pytest

from mprlib.book.build import solutions

NOTEBOOKS = sorted((Path(__file__).parents[1] / "notebooks").glob("*.ipynb"))
PLUMBING = {"check", "hide-input", "remove-input", "feedback"}


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_plumbing_is_folded_under_a_comment_and_no_output_is_stored(path):
    for cell in json.loads(path.read_bytes())["cells"]:
        assert not cell.get("outputs"), "python tasks.py format strips them"
        if cell["cell_type"] == "code" and PLUMBING & {*cell["metadata"].get("tags", [])}:
            assert cell["metadata"]["jupyter"]["source_hidden"]
            assert cell["source"][0].startswith("# "), cell["source"][0]


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_prose_has_no_role_or_directive_which_jupyterlab_would_show_as_typed(path):
    cells = json.loads(path.read_bytes())["cells"]
    prose = "".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "markdown")
    assert not re.search(r"\{[a-z:]+\}`|(```|:::)\{", prose)


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_solution_is_folded_and_cannot_run_by_itself(path):
    cells = json.loads(path.read_bytes())["cells"]
    for cell in cells:
        if "solution" in cell["metadata"].get("tags", []):
            assert cell["cell_type"] == "markdown" and len(solutions.unfolded([cell])) > 1
    assert solutions.folded(solutions.unfolded(cells)) == cells


def test_the_solutions_pass_the_linter_too(tmp_path):
    for path in NOTEBOOKS:
        notebook = json.loads(path.read_bytes())
        notebook["cells"] = solutions.unfolded(notebook["cells"])
        (tmp_path / path.name).write_text(json.dumps(notebook))
    rules = ["--isolated", "--select", "E4,E7,E9,F,B", "--ignore", "F811,B018"]
    done = subprocess.run([sys.executable, "-m", "ruff", "check", *rules, tmp_path], text=True)
    assert done.returncode == 0
