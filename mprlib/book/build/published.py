"""How a build differs from the published run, which has the notebooks' defaults."""

import re
from typing import Any

from mprlib.book.build.chapters import Chapter, tags
from mprlib.book.build.running import Run
from mprlib.book.page.parameter_cell import differences
from mprlib.checks import InputError

# The values that differ, in Markdown, by the chapter that has them.
Changes = dict[str, list[str]]


def changes(runs: list[Run]) -> dict[str, Changes]:
    """For each chapter, what differs in it and in the chapters whose tables it loads."""
    found: dict[str, Changes] = {}
    for run in runs:  # needed chapters come first
        if run.name == run.chapter.name:  # a comparison's runs are set by its own parameters
            own = {run.name: differing} if (differing := _own_changes(run)) else {}
            loaded = (found.get(need, {}) for need in run.needs)
            found[run.name] = own | {name: said for part in loaded for name, said in part.items()}
    return {name: changed for name, changed in found.items() if changed}


def _own_changes(run: Run) -> list[str]:
    published = Chapter.read(run.name)
    then, now = published.parameters, run.chapter.parameters
    given = {k: value for k, value in run.values.items() if then[k].default != now[k].default}
    try:
        return differences(given, published.values({})) if given else []
    except InputError:  # a chapter that needs a value has no published run
        return []


def notice(name: str, changed: Changes, notebook: dict[str, Any]) -> str:
    """What a chapter's page says under its title, in Markdown."""
    said = ["**This is not the published run.**"]
    said += [f"Here {'; '.join(changed[name])}."] if name in changed else []
    others = {f"`{chapter}`": "; ".join(changed[chapter]) for chapter in changed if chapter != name}
    for values in dict.fromkeys(others.values()):
        chapters = ", ".join(chapter for chapter in others if others[chapter] == values)
        said.append(f"It uses results from {chapters}, where {values}.")
    said.append("The tables and figures follow these values.")
    if any("conclusion" in tags(cell) for cell in notebook["cells"]):
        said.append("The conclusions were written for the published run, and may not hold here.")
    return " ".join([*said, notebook["metadata"].get("mprlib", {}).get("notice", "")]).strip()


def add_notice(name: str, changed: Changes, notebook: dict[str, Any]) -> None:
    """Put the notice under the notebook's title, if anything differs."""
    for cell in notebook["cells"] if changed else []:
        if cell["cell_type"] == "markdown" and (title := re.search(r"(?m)^# .*", cell["source"])):
            before, after = cell["source"][: title.end()], cell["source"][title.end() :]
            cell["source"] = f"{before}\n\n> {notice(name, changed, notebook)}\n{after}"
            return
