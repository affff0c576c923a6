"""The page that records what built the book, and how long each chapter ran."""

import platform
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path

from mprlib import __version__
from mprlib.book.build import cache
from mprlib.book.page.markup import pipe_table, text
from mprlib.solvers.parallel import worker_count

PACKAGES = "networkx numpy scipy numba pandas matplotlib seaborn papermill jupyter-book"


def versions_page(folders: dict[str, Path], changed: dict[str, dict[str, list[str]]]) -> str:
    """What follows the page's title, in Markdown."""
    links = {name: f"{{doc}}`/notebooks/{name}`" for name in folders}
    seconds = {links[name]: cache.record(folder)["seconds"] for name, folder in folders.items()}
    seconds["**Sum**"] = sum(seconds.values())
    times = [[chapter, f"{took:.0f}"] for chapter, took in seconds.items()]
    packages = [["mprlib", __version__], *([name, version(name)] for name in PACKAGES.split())]
    settings = [
        f"- {links.get(c, c)}: {'; '.join(changed[c][c])}" for c in changed if c in changed[c]
    ]
    paragraphs = [
        f"\nThis copy was built on {datetime.now(UTC):%d %B %Y} with Python "
        f"{platform.python_version()}, on {text(platform.system())} ({text(platform.machine())}). "
        f"Cores in use: {worker_count(None)}{_processor()}.",
        "## Parameters",
        "These values differ from the published run.\n\n" + "\n".join(settings)
        if changed
        else "Every chapter ran with the defaults in its notebook.",
        "## Run times",
        "Each time includes starting Python and drawing the figures. Chapters run side by side, "
        "and one from the cache shows the time that it took when it ran.",
        pipe_table(["Chapter", "Seconds"], times, [False, True]),
        "## Packages",
        pipe_table(["Package", "Version"], packages, [False, False]),
    ]
    return "\n\n".join(paragraphs) + "\n"


def _processor() -> str:
    details = Path("/proc/cpuinfo")
    lines = details.read_text().splitlines() if details.exists() else []
    models = [line.partition(":")[2] for line in lines if line.startswith("model name")]
    model = models[0] if models else platform.processor()
    return f" ({text(model)})" if model else ""
