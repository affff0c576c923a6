"""Rules that let the library grow without failing a chapter, and that take a reader's method."""

from pathlib import Path

import pytest

from mprlib import InputError
from mprlib.book import page
from mprlib.book.page import files, rules

CELL = "seed = 3  # draws\np_m = 0.5  # kept"


def test_a_setting_that_a_chapter_does_not_list_has_the_papers_value(capsys):
    grown = rules.SSGA | rules._settings(attempts=rules.count(1, 99))
    namespace = {"In": [CELL, "other = 1"], "seed": 3, "p_m": "0.5", "patience": "left over"}
    page.parameters(namespace, seed=rules.seed, **grown)
    assert [namespace[name] for name in ("p_m", "patience", "attempts")] == [0.5, 500, 10]
    assert files.in_force == {"seed": 3, "p_m": 0.5}  # so that its parameters.json can be read back
    shown = capsys.readouterr().out
    assert "kept" in shown and "attempts" not in shown


def test_a_listed_setting_is_still_checked():
    with pytest.raises(InputError, match="p_m must be"):
        page.parameters({"In": [CELL], "seed": 3, "p_m": 2}, seed=rules.seed, **rules.SSGA)


def test_a_method_is_a_name_or_a_function_in_a_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("mine.py").touch()
    found = rules.method("method", "mine.py:grasp")
    assert found == tmp_path / "mine.py:grasp" == rules.method("method", str(found))
    assert [rules.method("method", v) for v in ("", "null", "tabu", len)] == [
        None,
        None,
        "tabu",
        len,
    ]
    assert rules.method("method", "mine.py:grasp, tabu") == [found, "tabu"]
    Path("a,b.py").touch()
    assert rules.method("method", "a,b.py:f") == tmp_path / "a,b.py:f"
    faults = {"mine.py": "and a function", "no.py:f": "does not exist", "tabu,tabu": "twice"}
    for typed, cause in faults.items():
        with pytest.raises(InputError, match=cause):
            rules.method("method", typed)
