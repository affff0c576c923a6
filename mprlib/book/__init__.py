"""All that only makes the book.

The rest of the library imports only ``former`` from here, to keep earlier releases' names working.
"""

import signal

# Besides Ctrl-C, what stops a command: `kill`, and a closed terminal. Windows lacks the second.
STOPS = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]


class BuildError(RuntimeError):
    """A chapter, Sphinx or TeX failed. The message names where and why."""
