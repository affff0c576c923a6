"""The page that records what built the book, and how long each chapter ran."""

import platform
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path

from mprlib import __version__
from mprlib.book.chapters import chapter_names
from mprlib.book.running import Run, cores
from mprlib.page.markup import text

PACKAGES = "networkx numpy scipy numba pandas matplotlib seaborn papermill jupyter-book"


def versions_page(runs: list[Run]) -> str:
    """The page, in Markdown."""
    order = chapter_names()
    listed = [run for name in order for run in runs if run.chapter.name == name]
    changed = [
        f"- [{run.chapter.title}]({run.chapter.name}.ipynb): "
        + ", ".join(f"`{n}`" for n in run.given)
        for run in listed
        if run.given
    ]
    return "\n".join(
        [
            "# Versions and run times",
            "",
            f"This copy was built on {datetime.now(UTC):%d %B %Y} with "
            f"{platform.python_implementation()} {platform.python_version()}, on "
            f"{text(platform.system())} ({text(platform.machine())}) with {cores()} "
            f"core{'s' * (cores() > 1)}{_processor()}.",
            "",
            "## Parameters",
            "",
            "These were set on the command line; each chapter shows its values.\n"
            if changed
            else "Every chapter ran with the defaults in its notebook.",
            *changed,
            "",
            "## Run times",
            "",
            "Each time includes starting Python and drawing the figures. Chapters run side by "
            "side, one to a core, so the build takes less than their sum.",
            "",
            "| Chapter | Seconds |",
            "|:--|--:|",
            *(f"| [{r.chapter.title}]({r.chapter.name}.ipynb) | {r.seconds:.0f} |" for r in listed),
            f"| **Sum** | **{sum(run.seconds for run in listed):.0f}** |",
            "",
            "## Packages",
            "",
            "| Package | Version |",
            "|:--|:--|",
            f"| mprlib | {__version__} |",
            *(f"| {package} | {version(package)} |" for package in PACKAGES.split()),
            "",
        ]
    )


def _processor() -> str:
    details = Path("/proc/cpuinfo")
    lines = details.read_text().splitlines() if details.exists() else []
    models = [line.partition(":")[2] for line in lines if line.startswith("model name")]
    model = models[0] if models else platform.processor()
    return f" ({text(model)})" if model else ""
