"""``python -m mprlib``."""

import sys

from mprlib.cli import main

if __name__ == "__main__":
    sys.exit(main())
