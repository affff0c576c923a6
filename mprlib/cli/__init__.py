"""The ``mprlib`` command. Each subcommand imports what it needs only when it runs."""

import argparse
import io
import os
import signal
import sys
from pathlib import Path
from pkgutil import resolve_name
from typing import NoReturn

from mprlib import __version__
from mprlib.book import STOPS, BuildError
from mprlib.checks import InputError, one_of
from mprlib.solvers.processes import WorkerDied

COMMANDS = {
    "book": "run every chapter and build the book",
    "run": "run one chapter: its notebook, page, figures and tables",
    "compare": "run an experiment with each value of a parameter, and show the differences",
    "chapters": "list each chapter's parameters, defaults and meaning",
    "new": "make an editable copy of the book's sources",
    "check": "rerun both experiments and compare them with the results in data/",
    "solve": "choose the relays of every node of a network in a file",
}
ACTIONS = {
    "book": "book:book",
    "run": "book:run",
    "compare": "book:compare",
    "chapters": "book:chapters",
    "new": "new:new",
    "check": "check:check",
    "solve": "solve:run",
}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see {self.prog} --help)")


def _parser(command: str) -> argparse.ArgumentParser:
    parser = _Parser(
        prog="mprlib", description="A book and library on choosing multi-point relays."
    )
    parser.add_argument("--version", action="version", version=f"mprlib {__version__}")
    choices = parser.add_subparsers(dest="command", metavar="COMMAND")
    book, run, compare, chapters, new, check, solve = (
        choices.add_parser(name, help=what, description=f"{what[0].upper()}{what[1:]}.")
        for name, what in COMMANDS.items()
    )
    run.add_argument("chapter", metavar="CHAPTER", help="a name from `mprlib chapters`")
    compare.add_argument("chapter", metavar="CHAPTER", help="experiment-1 or experiment-2")
    compare.add_argument("parameter", metavar="NAME", help="the parameter to vary")
    compare.add_argument("values", nargs="+", metavar="VALUE", help="the first is the baseline")
    for builder, out in ((book, "html"), (run, "CHAPTER"), (compare, "compare")):
        builder.add_argument(
            "-p",
            dest="settings",
            nargs=2,
            action="append",
            default=[],
            metavar=("[CHAPTER.]NAME", "VALUE"),
            help="set a parameter; write a list as 2,3 or [2,3]",
        )
        builder.add_argument(
            "-f",
            dest="files",
            type=Path,
            action="append",
            default=[],
            metavar="FILE",
            help="set parameters from a YAML file; -p wins over it",
        )
        builder.add_argument("--fresh", action="store_true", help="ignore the cache of chapters")
        builder.add_argument("--out", type=Path, metavar="DIR", help=f"default: _build/{out}")
    for builder in (book, run):
        builder.add_argument("--live", action="store_true", help="let the pages run Python")
    book.add_argument(
        "--pdf", action="store_true", help="also write book.pdf and article.pdf; needs TeX"
    )
    chapters.add_argument("names", nargs="*", metavar="CHAPTER", help="default: all of them")
    new.add_argument("folder", type=Path, metavar="DIR", help="a new or empty folder")
    new.add_argument(
        "--student", action="store_true", help="leave out the solutions and the lecturer's notes"
    )
    new.add_argument("--seed", type=int, metavar="N", help="draw other instances for the exercises")
    check.add_argument(
        "--update", action="store_true", help="rewrite data/ from a run with the defaults"
    )
    if command == "solve":
        from mprlib.cli.solve import add_arguments

        add_arguments(solve)
    return parser


def _dispatch(arguments: list[str]) -> int | None:
    first = arguments[0] if arguments else "--help"
    if first == "_tables":  # for page.load, not for people
        return resolve_name("mprlib.cli.book:tables")(arguments[1:])
    if not first.startswith("-"):
        one_of("command", first, COMMANDS)
    args = _parser(first).parse_args(arguments or [first])
    return resolve_name(f"mprlib.cli.{ACTIONS[args.command]}")(args)


def main(arguments: list[str] | None = None) -> int:
    """Run the command. Returns 0, or 1 for a failure, 2 for bad input, 130 after Ctrl-C."""
    # Tidy up as for Ctrl-C, also when the terminal closes. Under nohup that signal is ignored.
    handled = [stop for stop in STOPS if signal.getsignal(stop) != signal.SIG_IGN]
    previous = {stop: signal.signal(stop, signal.default_int_handler) for stop in handled}
    if isinstance(sys.stdout, io.TextIOWrapper):  # a terminal gets escapes for what it cannot show
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        status = _dispatch(sys.argv[1:] if arguments is None else arguments)
        sys.stdout.flush()
        return status or 0
    except BrokenPipeError:  # as in `mprlib chapters | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except InputError as error:
        print("mprlib:", *str(error).splitlines(), file=sys.stderr)
        return 2
    except (BuildError, OSError, WorkerDied) as error:
        print(f"mprlib: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("\n" * sys.stderr.isatty() + "mprlib: interrupted", file=sys.stderr)
        return 130
    finally:
        for stop, handler in previous.items():
            signal.signal(stop, handler)
