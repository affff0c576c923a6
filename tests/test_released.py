"""What earlier releases offered. A user's copy of the book calls these names, so they must stay."""

import json
from pathlib import Path
from pkgutil import resolve_name

import pytest

from mprlib.book.chapters import Chapter

RELEASES = sorted((Path(__file__).parent / "released").glob("*.json"))


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.stem)
def test_names_and_parameters_remain(release):
    offered = json.loads(release.read_text())
    assert all(resolve_name(name) is not None for name in offered["names"])
    for chapter, names in offered["parameters"].items():
        assert set(names.split()) <= set(Chapter.read(chapter).parameters)
