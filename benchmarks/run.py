"""Time what a user waits for against the last release, and the solvers against their baselines.

Every figure is a ratio within this one run, so leave the machine otherwise idle.
"""

import argparse
import os
import platform
from pathlib import Path
from tempfile import TemporaryDirectory

import solvers
import waits

PARTS = ("setup", "book", "solvers", "tests")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(PARTS)}; by default all")
    chosen = parser.parse_args().parts or PARTS
    if unknown := set(chosen) - set(PARTS):
        parser.error(f"no part is called {min(unknown)!r}; choose from {', '.join(PARTS)}")
    if "solvers" in chosen:
        solvers.check_compiler()
    system = f"Python {platform.python_version()} on {platform.machine()}, {os.cpu_count()} cores"
    print(system, flush=True)
    with TemporaryDirectory(prefix="mprlib-bench-") as scratch:
        race = waits.Race(Path(scratch)) if set(chosen) != {"solvers"} else None
        for part in sorted(set(chosen), key=PARTS.index):
            if part == "solvers":
                solvers.measure(Path(scratch))
            else:
                getattr(race, part)()


if __name__ == "__main__":
    main()
