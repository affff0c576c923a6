"""The book's sources: its table of contents, its chapters and their parameters."""

import contextlib
import io
import json
import re
import shutil
import warnings
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

from mprlib import checks
from mprlib.book import BuildError
from mprlib.checks import InputError
from mprlib.page import rules
from mprlib.page.files import sources
from mprlib.page.rules import Rule, apply
from mprlib.page.settings import Parameter, declared


@dataclass(frozen=True)
class Chapter:
    """A notebook in ``notebooks/``, as its JSON."""

    name: str
    notebook: dict[str, Any]

    @classmethod
    def read(cls, name: str) -> "Chapter":
        """The chapter of that name. The path of its notebook will do too."""
        folder = sources() / "notebooks"
        name = name.removeprefix("notebooks/").removesuffix(".ipynb")
        checks.one_of("chapter", name, sorted(path.stem for path in folder.glob("*.ipynb")))
        try:
            notebook = json.loads((folder / f"{name}.ipynb").read_text(encoding="utf-8"))
            for cell in notebook["cells"]:
                cell["source"] = "".join(cell["source"])
        except (ValueError, KeyError, TypeError):
            raise InputError(f"notebooks/{name}.ipynb is not a notebook") from None
        return cls(name, notebook)

    def code(self, tag: str | None = None) -> list[str]:
        """The source of the code cells, or of those with ``tag``."""
        cells = [cell for cell in self.notebook["cells"] if cell["cell_type"] == "code"]
        return [cell["source"] for cell in cells if tag is None or tag in tags(cell)]

    @property
    def title(self) -> str:
        """The first heading."""
        prose = (c["source"] for c in self.notebook["cells"] if c["cell_type"] == "markdown")
        heading = re.search(r"^# +(.+)", "\n".join(prose), re.MULTILINE)
        return heading[1] if heading else self.name

    @property
    def parameters(self) -> dict[str, Parameter]:
        """What the cell tagged ``parameters`` declares."""
        return declared("\n".join(self.code("parameters")))

    @property
    def needs(self) -> list[str]:
        """The chapters whose tables it loads: named in a call, or listed in its metadata."""
        call = r"""page\.load(?:_parameters)?\(\s*["']([^"']+)["']"""
        return sorted({*re.findall(call, "\n".join(self.code())), *self._metadata("needs", [])})

    @property
    def seconds(self) -> float:
        """A rough run time, so that long chapters start first."""
        return self._metadata("seconds", 5)

    def _metadata(self, key: str, default: Any) -> Any:
        return self.notebook.get("metadata", {}).get("mprlib", {}).get(key, default)

    def values(self, given: Mapping[str, Any]) -> dict[str, Any]:
        """Every parameter's checked value. Runs just the ``parameters`` and ``check`` cells."""
        namespace: dict[str, Any] = {"In": self.code("parameters")}
        try:
            for name in given:
                checks.one_of("parameter", name, self.parameters)
            with (
                contextlib.redirect_stdout(io.StringIO()),
                warnings.catch_warnings(action="ignore"),
            ):
                exec("\n".join(self.code("parameters")), namespace)
                if not self.code("check"):  # no rules: read what was typed by the default's type
                    given = {k: _like(namespace[k], k, v) for k, v in given.items()}
                namespace.update(given)
                exec("\n".join(self.code("check")), namespace)
        except InputError as error:
            raise InputError(f"{self.name}: {error}") from None
        except Exception as error:
            cause = f"{type(error).__name__}: {error}"
            raise BuildError(f"{self.name} failed in its parameters or check: {cause}") from error
        return {name: namespace[name] for name in self.parameters}


def _like(default: object, name: str, value: object) -> Any:
    return apply(_rule_for(default), name, value)


def _rule_for(default: object) -> Rule:
    if isinstance(default, list | tuple):
        return rules.list_of(_rule_for(default[0] if default else ""), most=1000)
    if isinstance(default, bool):
        return rules.flag
    if isinstance(default, int):
        return rules.count(-(2**63), 2**63)
    return rules.number(-1e300, 1e300) if isinstance(default, float) else rules.text


def tags(cell: Mapping[str, Any]) -> list[str]:
    """A cell's tags."""
    return cell.get("metadata", {}).get("tags", [])


def read_yaml(name: str) -> dict[str, Any]:
    """``_toc.yml`` or ``_config.yml``."""
    try:
        content = yaml.safe_load((sources() / name).read_bytes())
    except yaml.YAMLError as error:
        raise InputError(f"{name}: {' '.join(str(error).split())}") from None
    if not isinstance(content, dict):
        raise InputError(f"{name} must hold keys and values")
    return content


def entries(toc: dict[str, Any]) -> Iterator[tuple[dict[str, Any], str]]:
    """Each place in a table of contents that names a page, in reading order, with its key."""
    yield from ((toc, key) for key in ("root", "file") if key in toc)
    for key in ("parts", "chapters", "sections"):
        for entry in toc.get(key) or []:
            if not isinstance(entry, dict):
                raise InputError(f"_toc.yml: write {entry!r} as 'file: {entry}'")
            yield from entries(entry)


def check_contents() -> None:
    """Refuse a table of contents that names a page which is not there."""
    toc = read_yaml("_toc.yml")
    if "root" not in toc:
        raise InputError("_toc.yml names no root page")
    for entry, key in entries(toc):
        page = Path(str(entry[key]))
        suffix = {"notebooks": ".ipynb", "book": ".md"}.get(page.parent.name)
        if suffix is None:
            raise InputError(f"_toc.yml: write {page} as notebooks/NAME or book/NAME")
        page = page.with_suffix(suffix)
        if page.name != "versions.md" and not (sources() / page).is_file():
            raise InputError(f"_toc.yml lists {page}, which does not exist")


def copy_sources(name: str, to: Path) -> None:
    """Copy one folder of the sources, as files that can be edited even if these cannot."""
    to.mkdir(parents=True)
    for path in (sources() / name).rglob("*"):
        inside = path.relative_to(sources() / name)
        if path.is_file() and not any(p.startswith((".", "_build", "__")) for p in inside.parts):
            (to / inside).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(path, to / inside)


def chapter_names() -> list[str]:
    """The notebooks in the table of contents."""
    pages = [Path(entry[key]) for entry, key in entries(read_yaml("_toc.yml"))]
    return [page.stem for page in pages if page.parent.name == "notebooks"]


def chapter_numbers() -> dict[str, int]:
    """The number of each page in a numbered part."""
    parts = [part for part in read_yaml("_toc.yml").get("parts", []) if part.get("numbered")]
    pages = [entry["file"] for part in parts for entry in part["chapters"] if "file" in entry]
    return {Path(page).stem: number for number, page in enumerate(pages, 1)}
