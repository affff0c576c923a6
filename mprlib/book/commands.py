"""What ``mprlib book``, ``run`` and ``chapters`` do."""

import tempfile
from pathlib import Path

from mprlib.book import output, running
from mprlib.book.chapters import Chapter, chapter_names
from mprlib.checks import InputError


def run(name: str, settings: list[list[str]], out: Path | None) -> None:
    """Run one chapter and write its notebook, page, figures and tables."""
    name = Chapter.read(name).name
    out = out or Path("_build", name)
    runs = running.plan([name], _by_chapter(settings, name))
    output.check_folder(out)
    from mprlib.book import site  # slow to import, so only after the checks

    with tempfile.TemporaryDirectory(prefix="mprlib-") as folder:
        work = Path(folder).resolve()
        running.execute(runs, work / "chapters")
        output.publish(site.website(runs, work, alone=True), out)
    print(f"The page is {out / name}.html")


def _by_chapter(settings: list[list[str]], default: str = "") -> dict[str, dict[str, str]]:
    """Sort ``[CHAPTER.]NAME VALUE`` pairs by chapter."""
    given: dict[str, dict[str, str]] = {}
    for key, value in settings:
        chapter, _, name = key.rpartition(".")
        if not (chapter or default):
            owners = [c for c in chapter_names() if name in Chapter.read(c).parameters]
            example = f"{owners[0]}.{name}" if owners else "CHAPTER.NAME"
            raise InputError(f"name the chapter too, as in -p {example} VALUE")
        given.setdefault(chapter or default, {})[name] = value
    return given
