"""A Sphinx extension that marks a page's live cells and passes their code to its script."""

import json
import re
from html import escape
from itertools import groupby
from pathlib import Path
from typing import Any

from mprlib.book.live import dependencies, runtime
from mprlib.book.page.markup import fenced

FOLDER = "_static/live"
FIXED = re.compile(r"^exercise_seed\b.*\n?", re.MULTILINE)
UNMARKED = {"solution", "feedback", "fixed"}  # "fixed" is for what no edit could change
EXERCISES = re.compile(r"^#+ Exercises\s*$", re.MULTILINE)
Cell = dict[str, Any]
# The script puts its own words in place of this line.
NOT_LIVE = "To {} in your browser, open a published copy, or use <code>make serve</code>."
START = f"""if (location.protocol != "file:") import("./{FOLDER}/page.js").catch(async (error) => {{
  const reply = await fetch("./{FOLDER}/page.js").catch(() => null);
  const sent = reply ? ` The server sent it with status ${{reply.status}}, as ${{reply.headers.get("Content-Type")}}.` : "";
  document.querySelector(".live-notice").textContent = `This page cannot run Python: ${{error.message}}.${{sent}}`;
}})"""  # noqa: E501
NEEDS_JUPYTER = "This exercise needs JupyterLab, which also checks your answer."


def setup(app: Any) -> None:
    app.connect("source-read", _mark_cells, priority=600)  # once the chapter is laid out
    app.connect("html-page-context", _add_script)
    app.connect("build-finished", _publish, priority=50)


def _kind(cell: Cell) -> str | None:
    """A cell's kind for the page's script, or ``None`` if the script ignores it."""
    tags = _tags(cell)
    if cell["cell_type"] != "code" or "solution" in tags:
        return None
    if "live" not in tags:
        return "parameters" if "parameters" in tags else "hidden" if "check" in tags else None
    if "feedback" in tags:
        return "feedback"
    if tags & {"remove-cell", "remove-input", "hide-cell", "hide-input", "check"}:
        return "hidden"
    return "answer" if "answer" in tags else "lesson"


def _mark_cells(app: Any, page: str, source: list[str]) -> None:
    if app.builder.format != "html" or page.removeprefix("notebooks/") not in app.job.folders:
        return
    notebook = json.loads(source[0])
    # A cell and all that it showed have one place in the source map.
    placed = zip(notebook["metadata"]["source_map"], notebook["cells"], strict=True)
    groups = [list(group) for _, group in groupby(placed, lambda pair: pair[0])]
    lesson = any("live" in _tags(parts[0][1]) for parts in groups)
    body: list[tuple[int, Cell]] = []
    cells: list[Cell] = []
    scripted, first = script_cells([parts[0][1] for parts in groups]), None
    for place, parts in enumerate(groups):
        cell = parts[0][1]
        tags, kind = _tags(cell), _kind(cell) if lesson else None
        if "answer" in tags and not kind:
            if feedback := _plain_check(cell, groups[place + 1 :]):
                parts = _wrapped(parts, f'class="live-cell" data-cell="{len(cells)}"')
                first = len(body) + len(parts) if first is None else first
                cells += [{"kind": "answer", "source": cell["source"]}]
                cells += [{"kind": "feedback", "source": feedback}]
            else:
                parts.append(_html(f'<p class="live-elsewhere on-screen">{NEEDS_JUPYTER}</p>'))
        elif kind:
            cells += scripted[place]
            # The notice stands where the parameters do, between the opening and the first section.
            first = len(body) if first is None else first
            if "live" in tags:
                parts = _wrapped(parts, f'class="live-cell" data-cell="{len(cells) - 1}"')
        elif lesson and cell["cell_type"] == "code" and not tags & UNMARKED:
            shows = len(parts) > 1 or cell["outputs"] or "remove-input" not in tags
            parts = _wrapped(parts, 'class="live-built"') if shows else parts
        body += parts
    if first is not None:
        data = f' data-cells="{escape(json.dumps(cells))}"' if app.job.live else ""
        data += " data-first" * (page in app.pages[:2])
        words = NOT_LIVE.format("run this page" if lesson else "check an answer")
        body.insert(first, _html(f'<div class="live-notice on-screen"{data}><p>{words}</p></div>'))
        app.env.metadata[page]["live"] = True
    notebook["metadata"]["source_map"], notebook["cells"] = zip(*body, strict=True)
    source[0] = json.dumps(notebook)


def _plain_check(answer: Cell, later: list[list[tuple[int, Cell]]]) -> str | None:
    """Stand-alone feedback code for an answer, if the build checked it against a plain value."""
    blank = re.search(r"^(\w+) = None$", answer["source"], re.MULTILINE)
    parts = next((parts for parts in later if _tags(parts[0][1]) & {"feedback", "answer"}), [])
    checks = [cell["metadata"]["check"] for _, cell in parts if "check" in cell["metadata"]]
    if blank and blank[0] == answer["source"].strip() and len(checks) == 1:
        return f"from mprlib.book.teaching import check\ncheck({blank[1]}, {checks[0]})"
    return None


def _tags(cell: Cell) -> set[str]:
    return set(cell["metadata"].get("tags", []))


def _wrapped(parts: list[tuple[int, Cell]], attributes: str) -> list[tuple[int, Cell]]:
    return [_html(f"<div {attributes}>"), *parts, _html("</div>")]


def script_cells(cells: list[Cell]) -> list[list[Cell]]:
    """What the page's script gets for each of a lesson's cells."""
    made: list[list[Cell]] = []
    exercises = False
    for cell in cells:
        kind, source = _kind(cell), cell["source"]
        exercises |= cell["cell_type"] == "markdown" and bool(EXERCISES.search(source))
        if kind == "parameters":
            # The reader may set any but the seed from which the exercises' text was drawn.
            fixed, free = "".join(FIXED.findall(source)), FIXED.sub("", source).strip()
            made.append([{"kind": "hidden", "source": fixed}, {"kind": kind, "source": free}])
        elif exercises and kind in ("lesson", "hidden"):
            # It sets an exercise, and only an edit of a cell that it uses puts it out of date.
            above = [(each["source"],) * 2 for some in made for each in some]
            uses = [*dependencies.needed(source, above), len(above)]
            kind = "given" if kind == "lesson" else kind
            made.append([{"kind": kind, "source": source, "uses": uses}])
        else:
            made.append([{"kind": kind, "source": source}] if kind else [])
    return made


def _html(markup: str) -> tuple[int, Cell]:
    return 0, {"cell_type": "markdown", "metadata": {}, "source": fenced(markup, "{raw} html")}


def _add_script(app: Any, page: str, *_: Any) -> None:
    if app.job.live and app.env.metadata.get(page, {}).get("live"):
        modules = {name: f"./{FOLDER}/{path}" for name, path in runtime.entry_points().items()}
        app.add_js_file(None, body=json.dumps({"imports": modules}), type="importmap")
        # A page that was opened from a folder may load neither a module nor a worker.
        app.add_js_file(None, body=START)
        app.add_css_file("live/live.css", priority=900)


def _publish(app: Any, error: Exception | None) -> None:
    if app.job.live and app.builder.format == "html" and not error:
        runtime.publish(Path(app.job.live), Path(app.outdir, FOLDER))
