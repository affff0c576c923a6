"""Run a page's cells inside Pyodide: a lesson as a fresh notebook would, an answer on its own."""

import ast
import io
import linecache
import re
import traceback
from collections.abc import Callable, Sequence
from contextlib import redirect_stderr, redirect_stdout
from copy import deepcopy
from html import unescape
from typing import Any, NamedTuple
from unittest.mock import patch

from mprlib.book.live import dependencies
from mprlib.book.page import blocks, parameter_cell
from mprlib.book.teaching.feedback import NONE_HINT
from mprlib.checks import InputError
from mprlib.rng import Rng

MAX_CHARACTERS, MAX_PIECES = 20_000, 2_000  # of one cell's output: an endless loop may print
MAX_FRAMES = 8
PICTURE = re.compile(r'<img src="(data:image/svg\+xml;base64,[\w+/=]+)" alt="([^"]*)"')
STEPS = re.compile(r'<mpr-steps aria-label="([^"]*)" data-steps="([^"]*)"')
Send = Callable[..., object]  # send(cell's number, kind of message, text...)
HIDDEN_KINDS = ("hidden", "feedback")
# An answer is checked against the reader's version of these cells, and the book's of all others.
TASK_KINDS = ("parameters", "given")
UNNAMED = "*Not answered.* The check looks for the name `{0}`, as in `{0} = ...`."
BOOKS_VERSION = "*This was checked against the book's version of the lesson's code, not yours.*"


class Cell(NamedTuple):
    """A live cell. ``source`` is the book's text, and ``code`` the text after any edit."""

    kind: str
    code: str
    source: str


class Checkpoint(NamedTuple):
    """The code of a cell that has run, and the namespace after it."""

    code: str
    names: dict[str, Any]


class Kernel:
    """Remembers the state after each cell, so that unchanged cells above need not run again."""

    def __init__(self, send: Send) -> None:
        self.send = send
        self.names: dict[str, Any] = {}
        self.checkpoints: list[Checkpoint] = []

    def run(self, listed: Sequence[Sequence[str]], pressed: int) -> int | None:
        """Run the cells from ``pressed``, or from the first changed one, to the last.

        Returns the number of the cell that ended the run by failing.
        """
        cells = [Cell(*cell) for cell in listed]
        if cells[pressed].kind == "answer":
            return self._check(cells, pressed)
        same = 0
        while (
            same < min(pressed, len(self.checkpoints))
            and self.checkpoints[same].code == cells[same].code
        ):
            same += 1
        del self.checkpoints[same:]
        self.names.clear()  # the same dictionary, for the functions that earlier cells defined
        self.names.update(
            _copied(self.checkpoints[-1].names) if self.checkpoints else {"__name__": "__main__"}
        )
        for number, (kind, code, _) in list(enumerate(cells))[same:]:
            exercise = kind in ("answer", "feedback")  # its output and errors show only on Check
            self.send(number, "borrow" if exercise else "start")
            file = _file(number, kind)
            if kind in HIDDEN_KINDS:
                error = self._run_hidden(cells[: number + 1], file, None if exercise else number)
            else:
                error = self._execute(code, file, self.names, None if exercise else number)
            if error and not exercise:
                self.send(number, "error", format_error(error, file))
                return number
            self.checkpoints.append(Checkpoint(code, _copied(self.names)))
        return None

    def _run_hidden(self, cells: list[Cell], file: str, under: int | None) -> BaseException | None:
        """Run the last cell, which is hidden, and keep it from replacing a reader's own helper."""
        ours = {
            name
            for cell in cells
            if cell.kind in HIDDEN_KINDS
            for name in dependencies.names(cell.code).binds
        }
        if not (both := ours & _helpers(cells)):
            return self._execute(cells[-1].code, file, self.names, under)
        names = self.names | self.names.get("__hidden__", {})
        error = self._execute(cells[-1].code, file, names, under)
        self.names |= {name: value for name, value in names.items() if name not in both}
        self.names["__hidden__"] = {name: names[name] for name in both & names.keys()}
        return error

    def _check(self, cells: list[Cell], pressed: int) -> int | None:
        """Run an answer after only those cells that it needs, and then the feedback below it.

        The feedback runs in a separate namespace, built from the book's code, so that no edit
        can change the expected answer.
        """
        answer, above, here = cells[pressed], cells[:pressed], _file(pressed, "answer")
        feedback = "\n".join(cell.code for cell in cells[pressed + 1 :])
        blank, own = Cell("hidden", "", ""), _helpers(above)
        yours = [
            blank
            if c.kind == "feedback"
            or (c.kind == "hidden" and own & dependencies.names(c.code).binds)
            else c
            for c in above
        ]
        books = [c if c.kind in TASK_KINDS else Cell("hidden", c.source, c.source) for c in above]
        books.append(Cell("hidden", answer.source, answer.source))
        for_answer, for_feedback = _needed(answer.code, yours), _needed(feedback, books)
        goal = [n for n in for_feedback if cells[n].kind not in ("lesson", "answer")]
        self.send(pressed, "start")
        self.send(pressed, "uses", *sorted({*for_answer, *goal, *range(pressed, len(cells))}))

        def prepare(cells: list[Cell], chosen: list[int], names: dict[str, Any]) -> int | None:
            for number, cell in enumerate(cells):
                self._execute(dependencies.imports(cell.source), "<hidden imports>", names, None)
                if number in chosen:
                    self.send(number, "borrow")
                    if error := self._execute(cell.code, _file(number, cell.kind), names, None):
                        self.send(pressed, "error", format_error(error, here))
                        return number
            self.send(pressed, "borrow")
            return None

        mine: dict[str, Any] = {"__name__": "__main__"}
        ours = dict(mine)
        if (failed := prepare(yours, for_answer, mine)) is not None:
            return failed
        error = self._execute(answer.code, here, mine, pressed)
        if not error:
            asked = dependencies.names(answer.source).binds
            given = dependencies.names(answer.code).binds & mine.keys()
            if asked and not asked & given:
                self.send(pressed, "say", UNNAMED.format(min(asked)))
                return None
            if (failed := prepare(books, for_feedback, ours)) is not None:
                return failed
            ours |= {name: mine[name] for name in given & (asked or given)}
            error = self._execute(feedback, _file(pressed, "feedback"), ours, pressed)
        if error:
            self.send(pressed, "error", format_error(error, here))
            return pressed
        if any(cells[n].kind == "lesson" and cells[n].code != books[n].code for n in for_feedback):
            self.send(pressed, "say", BOOKS_VERSION)
        return None

    def _execute(
        self, source: str, file: str, names: dict[str, Any], under: int | None
    ) -> BaseException | None:
        """Run code, and return any exception. Output goes to cell ``under``, if given."""
        output = Output(lambda *message: under is None or self.send(under, *message))
        linecache.cache[file] = (len(source), None, source.splitlines(keepends=True), file)
        with (
            redirect_stdout(output),
            redirect_stderr(output),
            patch("sys.stdin", io.StringIO()),  # exit() closes it, and help() needs it
            patch.object(blocks, "show", output.show),
            patch.object(parameter_cell, "show"),  # the table of parameters
        ):
            try:
                tree = ast.parse(source, file)
                last = tree.body[-1] if tree.body else None
                if isinstance(last, ast.Expr):  # as in a notebook, its value is shown
                    tree.body.pop()
                exec(compile(tree, file, "exec"), names)
                if isinstance(last, ast.Expr):
                    value = eval(compile(ast.Expression(last.value), file, "eval"), names)
                    if value is not None:
                        print(repr(value))
            except BaseException as error:
                return error
        return None


def _file(number: int, kind: str) -> str:
    """A cell's file name. Tracebacks keep only the frames from ``<cell N>``."""
    return f"<{kind if kind in HIDDEN_KINDS else 'cell'} {number}>"


def _helpers(cells: list[Cell]) -> set[str]:
    return dependencies.helpers([cell[1:] for cell in cells if cell.kind == "lesson"])


def _needed(code: str, above: list[Cell]) -> list[int]:
    """The cells that ``code`` needs. The parameters come with the next cell, which checks them."""
    chosen = dependencies.needed(code, [cell[1:] for cell in above])
    checker = next((n + 1 for n in chosen if above[n].kind == "parameters"), len(above))
    if checker < len(above) and "globals" in dependencies.names(above[checker].code).reads:
        return sorted({*chosen, *range(checker + 1)})
    return chosen


def _copied(names: dict[str, Any]) -> dict[str, Any]:
    """A copy of a namespace, deep for the values that a later cell may change in place."""
    copies: dict[int, Any] = {}

    def copy(value: Any) -> Any:
        try:
            return deepcopy(value, copies) if isinstance(value, list | dict | set | Rng) else value
        except Exception:  # it holds a generator, say
            return value

    return {name: copy(value) for name, value in names.items() if name != "__builtins__"}


class Output(io.TextIOBase):
    """What one cell prints and shows, up to a limit."""

    def __init__(self, send: Send) -> None:
        self.send, self.room, self.pieces = send, MAX_CHARACTERS, 0

    def write(self, text: str, kind: str = "print") -> int:
        if self.room > 0:
            self.send(kind, text[: self.room])
            self.pieces += 1
            self.room = self.room - len(text) if self.pieces < MAX_PIECES else 0
            if self.room <= 0:
                self.send("say", "*The rest of the output is left out.*")
        return len(text)

    def show(self, plain: str, bundle: dict[str, str], block: Any, **_: Any) -> None:
        """Replaces ``blocks.show``. Of HTML, only pictures and step-throughs get through."""
        markup, kind = bundle.get("text/html", ""), block and block["kind"]
        found: list[tuple[str, ...]] = [
            ("picture", source, unescape(alt)) for source, alt in PICTURE.findall(markup)
        ]
        found += [("steps", *map(unescape, steps)) for steps in STEPS.findall(markup)]
        found += [("table", block["markdown"], block["caption"])] if kind == "table" else []
        for message in found if self.room > 0 else []:
            self.send(*message, *[block["caption"]] if kind == "figure" else [])
            self.room -= MAX_CHARACTERS // 20
        if block and not found:
            self.write(plain, "say" if block.get("markdown") == plain else "print")


def format_error(error: BaseException, file: str) -> str:
    """A traceback of the reader's cells, and of the library's last step if it failed there."""
    frames = traceback.extract_tb(error.__traceback__)
    own = [frame for frame in frames if frame.filename.startswith("<cell")]
    hint = f"\n{NONE_HINT}" if "'NoneType'" in str(error) else ""
    if (
        own
        and own[-1] is not frames[-1]
        and not (hint or isinstance(error, InputError | ImportError))
    ):
        own.append(frames[-1])
    lines = []
    for frame in own[-MAX_FRAMES:]:
        where = "another cell" if frame.filename.startswith("<cell") else frame.filename
        where = "this cell" if frame.filename == file else where.rpartition("site-packages/")[2]
        inside = "" if frame.name == "<module>" else f", in {frame.name}"
        lines.append(f"Line {frame.lineno} of {where}{inside}\n    {frame.line}\n")
    cause = "".join(traceback.TracebackException.from_exception(error).format_exception_only())
    cause = re.sub(rf'^  File "{file}", line (\d+)', r"Line \1 of this cell", cause)
    cause = re.sub(r'^  File "<cell \d+>", line (\d+)', r"Line \1 of another cell", cause)
    if not (own or isinstance(error, InputError | SyntaxError)):
        lines.append(
            "The book's code for this result could not use what the cells above gave it.\n"
        )
    if isinstance(error, ModuleNotFoundError):
        cause = (
            f"ModuleNotFoundError: no module named {error.name!r}\nThe page has only Python's "
            "standard library and mprlib's core. For the rest, use JupyterLab."
        )
    # A recursion repeats its lines.
    told = "".join(dict.fromkeys(lines)) + cause.removeprefix("mprlib.checks.").rstrip()
    return told[:MAX_CHARACTERS] + hint
