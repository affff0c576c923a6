"""A solution is stored as folded Markdown, so that Run All cannot put it in the answer's place.

The build unfolds it into prose and code, which then runs, and is checked by the feedback below it.
"""

import re
from typing import Any

Cell = dict[str, Any]
FOLDED = re.compile(r"<details><summary>Solution</summary>\n\n(.*)\n\n</details>", re.DOTALL)
CODE = re.compile(r"^```python\n(.*?)\n```$", re.DOTALL | re.MULTILINE)


def unfolded(cells: list[Cell]) -> list[Cell]:
    """Split each folded solution into Markdown and code cells. The first keeps the original."""
    made = []
    for cell in cells:
        is_solution = "solution" in cell.get("metadata", {}).get("tags", [])
        if not (is_solution and (inside := FOLDED.fullmatch("".join(cell["source"]).strip()))):
            made.append(cell)
            continue
        for place, source in enumerate(CODE.split(inside[1])):
            part: Cell = {"cell_type": "markdown", "source": source.strip()}
            if place % 2:
                part |= {"cell_type": "code", "outputs": [], "execution_count": None}
            if source.strip() or not place:
                own = {"id": f"{cell['id'][:60]}-{place}"} if "id" in cell else {}
                metadata = {"tags": ["solution"], "folded": None if place else cell}
                made.append(part | own | {"metadata": metadata})
    return made


def folded(cells: list[Cell]) -> list[Cell]:
    """The reverse of :func:`unfolded`."""
    wholes = (cell["metadata"].get("folded", cell) for cell in cells)
    return [cell for cell in wholes if cell]
