"""The ``mprlib`` command."""

import argparse
import sys
from pathlib import Path

from mprlib.book import BuildError, commands
from mprlib.checks import InputError


def main(arguments: list[str] | None = None) -> int:
    """Run the command and return its exit status."""
    parser = argparse.ArgumentParser(prog="mprlib")
    run = parser.add_subparsers(required=True).add_parser("run")
    run.add_argument("chapter")
    run.add_argument("-p", nargs=2, action="append", default=[])
    run.add_argument("--out", type=Path)
    args = parser.parse_args(arguments)
    try:
        commands.run(args.chapter, args.p, args.out)
    except (InputError, BuildError) as error:
        print(f"mprlib: {error}", file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    return 0
