"""The book's sources: its table of contents, its chapters and their parameters."""

import ast
import contextlib
import io
import json
import re
import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import yaml
from sphinx_external_toc.parsing import MalformedError, parse_toc_yaml

from mprlib import checks
from mprlib.book import BuildError
from mprlib.book.build.solutions import unfolded
from mprlib.book.page import rules
from mprlib.book.page.files import LOADS, OWN_SOURCES, listed, sources, toc_lists
from mprlib.book.page.parameter_cell import Parameter, declared, with_values
from mprlib.book.page.rules import Rule, apply
from mprlib.checks import InputError

IF_LISTED = re.compile(r"""page\.listed\(\s*["']([^"']+)["']""")
LOAD_EACH = ("chapter", "name", "parameter", "values", "settings")
SHORT = 5  # the run time, in seconds, of a chapter whose metadata gives none
FROM_KERNEL = ("kernelspec", "language_info", "widgets")  # in a notebook's metadata
VERSIONS = "book/versions"  # the page that the build fills in


@dataclass(frozen=True)
class Chapter:
    """A notebook in ``notebooks/``, as its JSON."""

    name: str
    notebook: dict[str, Any]

    @classmethod
    def read(cls, name: str) -> "Chapter":
        """The chapter of that name. The path of its notebook will do too.

        A notebook that the library's own book does not list, such as "compare", is found even in
        a copy that lacks it.
        """
        folder = sources() / "notebooks"
        name = name.removeprefix("notebooks/").removesuffix(".ipynb")
        unlisted = not toc_lists(OWN_SOURCES, f"notebooks/{name}")
        file = f"notebooks/{name}.ipynb"
        if unlisted and not (sources() / file).exists() and (OWN_SOURCES / file).exists():
            folder = OWN_SOURCES / "notebooks"
        checks.one_of("chapter", name, sorted(path.stem for path in folder.glob("*.ipynb")))
        try:
            notebook = json.loads((folder / f"{name}.ipynb").read_text(encoding="utf-8"))
            for cell in notebook["cells"]:
                cell["source"] = "".join(cell["source"])
        except (ValueError, KeyError, TypeError):
            raise InputError(f"notebooks/{name}.ipynb is not a notebook") from None
        return cls(name, notebook)

    def code(self, tag: str | None = None) -> list[str]:
        """The source of the code cells, solutions included, or of those with ``tag``."""
        cells = [c for c in unfolded(self.notebook["cells"]) if c["cell_type"] == "code"]
        return [cell["source"] for cell in cells if tag is None or tag in tags(cell)]

    @property
    def title(self) -> str:
        """The first heading."""
        prose = (c["source"] for c in self.notebook["cells"] if c["cell_type"] == "markdown")
        heading = re.search(r"^# +(.+)", "\n".join(prose), re.MULTILINE)
        return heading[1] if heading else self.name

    @property
    def parameters(self) -> dict[str, Parameter]:
        """The parameters that the cell tagged ``parameters`` declares."""
        return declared("\n".join(self.code("parameters")))

    @property
    def needs(self) -> list[str]:
        """The chapters whose tables it loads: named in a call, or listed in its metadata."""
        code = "\n".join(self.code())
        cut = {name for name in IF_LISTED.findall(code) if not listed(name)}
        return sorted({*LOADS.findall(code), *self._metadata("needs", [])} - cut)

    def comparisons(self, values: Mapping[str, Any]) -> list[dict[str, Any]]:
        """The runs that each call of ``page.load_each`` asks for, given the parameters' values."""
        found = []
        for cell in [cell for cell in self.code() if "page.load_each(" in cell]:
            with contextlib.suppress(SyntaxError):  # the kernel will say so, unless it is a magic
                for node in ast.walk(ast.parse(cell)):
                    if isinstance(node, ast.Call) and ast.unparse(node.func) == "page.load_each":
                        given = dict(zip(LOAD_EACH, node.args, strict=False))
                        given |= {str(keyword.arg): keyword.value for keyword in node.keywords}
                        given.pop("name", None)
                        found.append({k: self._evaluate(v, values) for k, v in given.items()})
        return [asked for place, asked in enumerate(found) if asked not in found[:place]]

    def _evaluate(self, argument: ast.expr, values: Mapping[str, Any]) -> Any:
        try:
            return eval(ast.unparse(argument), dict(values))
        except NameError as error:
            raise InputError(
                f"{self.name}: page.load_each takes parameters of the notebook, "
                f"or values that are written out; {error.name} is neither"
            ) from None

    @property
    def seconds(self) -> float:
        """A rough run time, so that long chapters start first."""
        return self._metadata("seconds", SHORT)

    @property
    def named_in_full(self) -> list[str]:
        """The parameters that ``-p`` sets only as CHAPTER.NAME: a bare NAME means another's."""
        return self._metadata("named_in_full", self._metadata("shy", []))  # in older copies

    def _metadata(self, key: str, default: Any) -> Any:
        return self.notebook.get("metadata", {}).get("mprlib", {}).get(key, default)

    def with_parameters(self, values: Mapping[str, Any]) -> "Chapter":
        """The chapter with these values written into its cell of parameters."""
        cells = [
            {**cell, "source": with_values(cell["source"], values)}
            if "parameters" in tags(cell)
            else cell
            for cell in self.notebook["cells"]
        ]
        return Chapter(self.name, {**self.notebook, "cells": cells})

    def with_outputs(self, executed: Mapping[str, Any]) -> dict[str, Any]:
        """This notebook, with its solutions unfolded, and the outputs of a run of the same code."""
        ran = (cell for cell in executed["cells"] if cell["cell_type"] == "code")
        cells = [dict(c, metadata=c.get("metadata", {})) for c in unfolded(self.notebook["cells"])]
        for cell in cells:
            if cell["cell_type"] == "code":
                executed_cell = next(ran)
                cell |= {key: executed_cell[key] for key in ("outputs", "execution_count")}
        kernels = {key: item for key, item in executed["metadata"].items() if key in FROM_KERNEL}
        metadata = self.notebook.get("metadata", {}) | kernels
        return self.notebook | {"cells": cells, "metadata": metadata}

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
                if not self.code("check"):  # no rules, so convert to each default's type
                    given = {k: apply(_rule_for(namespace[k]), k, v) for k, v in given.items()}
                namespace.update(given)
                exec("\n".join(self.code("check")), namespace)
        except InputError as error:
            raise InputError(f"{self.name}: {error}") from None
        except (Exception, SystemExit) as error:
            cause = f"{type(error).__name__}: {error}"
            raise BuildError(f"{self.name} failed in its parameters or check: {cause}") from error
        return {name: namespace[name] for name in self.parameters}


def _rule_for(default: object) -> Rule:
    if isinstance(default, list | tuple):
        return rules.list_of(_rule_for(default[0] if default else ""), most=1000)
    if isinstance(default, bool):
        return rules.flag
    if isinstance(default, int):
        return rules.count(-(2**63), 2**63)
    return rules.number(-1e300, 1e300) if isinstance(default, float) else rules.text


def tags(cell: Mapping[str, Any]) -> set[str]:
    """A cell's tags."""
    return set(cell.get("metadata", {}).get("tags", []))


def contents() -> list[str]:
    """The pages of ``_toc.yml`` in reading order, as in "notebooks/greedy"."""
    try:
        site = parse_toc_yaml(sources() / "_toc.yml")
    except (yaml.YAMLError, MalformedError, ValueError) as error:
        raise InputError(f"_toc.yml: {' '.join(str(error).split())}") from None
    pages = [re.sub(r"\.(ipynb|md)$", "", page) for page in site]
    for page in pages:
        suffix = {"notebooks": ".ipynb", "book": ".md"}.get(page.rpartition("/")[0])
        if suffix is None:
            raise InputError(f"_toc.yml: write {page} as notebooks/NAME or book/NAME")
        if page != VERSIONS and not (sources() / f"{page}{suffix}").is_file():
            raise InputError(f"_toc.yml lists {page}{suffix}, which does not exist")
        if page.startswith("book/") and page.replace("book", "notebooks", 1) in pages:
            raise InputError(f"_toc.yml: {page} needs a name that no chapter has")
    return pages


def chapter_names() -> list[str]:
    """The notebooks in the table of contents."""
    return [page.removeprefix("notebooks/") for page in contents() if page.startswith("notebooks/")]
