"""Which chapters a `-p` or a file of parameters reaches."""

import json

import pytest
from small_book import code, write_chapter

from mprlib.book.build import running
from mprlib.cli import values as cli_values


@pytest.fixture
def in_force(book):
    write_chapter(book, "cubes", code("label = 'cube'\nedge = 1", "parameters"))
    write_chapter(book, "both", code("page.load('cubes', 'a'), page.load('squares', 'b')"))

    def values(*sources, main=None):
        given = cli_values.by_chapter(sources, running.with_dependencies(["both"]), main)
        return {run.chapter.name: run.values for run in running.plan(["both"], given)}

    return values


@pytest.mark.parametrize("main", [None, "both"])
def test_a_bare_name_reaches_every_chapter_that_has_it(in_force, main):
    values = in_force([("label", "all")], main=main)
    assert values["cubes"]["label"] == values["squares"]["label"] == "all"
    values = in_force([("cubes.label", "own"), ("label", "all")], main=main)
    assert (values["cubes"]["label"], values["squares"]["label"]) == ("own", "all")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_file_keeps_text_as_typed_and_the_command_line_wins(book, in_force, encoding):
    content = "label: 007\ncubes.edge: 4\nsquares:\n  sides: [2, 3]\n  loud: no\n"
    (book / "p.yaml").write_text(content, encoding, newline="\r\n")
    values = in_force(cli_values.read(book / "p.yaml"), [("edge", "5")])
    assert values["cubes"] == {"label": "007", "edge": 5}
    assert values["squares"] == {"sides": [2, 3], "label": "007", "loud": False, "exercise_seed": 0}


def test_a_runs_record_repeats_it(book, in_force):
    recorded = {"sides": [4], "label": "é", "loud": False, "exercise_seed": 3}
    record = {"format": 1, "chapter": "squares", "mprlib": "0.2.0", "parameters": recorded}
    (book / "parameters.json").write_text(json.dumps(record, indent=2))
    assert in_force(cli_values.read(book / "parameters.json"))["squares"] == recorded


@pytest.mark.parametrize(("content", "cause"), [(b"", "must hold"), (b"label: \xeb\n", "as UTF-8")])
def test_an_empty_file_or_another_code_page_is_refused(book, refused, content, cause):
    (book / "p.yaml").write_bytes(content)
    assert cause in refused("run", "squares", "-f", "p.yaml")
