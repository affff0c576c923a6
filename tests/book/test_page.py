"""What notebooks call."""

import csv
import io

import pandas as pd
import pytest
from bs4 import BeautifulSoup
from hypothesis import given, settings
from hypothesis import strategies as st
from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin

from mprlib import InputError
from mprlib.book import page
from mprlib.book.build.layout import only_displays
from mprlib.book.page import blocks, rules
from mprlib.book.page.files import csv_text
from mprlib.book.page.markup import pipe_table
from mprlib.book.page.parameter_cell import with_values

MARKDOWN = MarkdownIt().enable("table").use(dollarmath_plugin)
RANGES = rules.list_of(rules.radio_range)


@pytest.mark.parametrize(
    ("rule", "typed", "value"),
    [
        (RANGES, "[2,3]", [2, 3]),
        (RANGES, " 2, 3.5 ", [2, 3.5]),
        (RANGES, "2", [2]),
        (RANGES, 2, [2]),
        (RANGES, range(1, 3), [1, 2]),
        (rules.list_of(rules.choice(["a", "b"])), "['b', \"a\"]", ["b", "a"]),
        (rules.list_of(rules.text), "007,1e3", ["007", "1e3"]),
        (rules.flag, "false", False),
        (rules.flag, "True", True),
        (rules.text, "007", "007"),
        (rules.text, "false", "false"),
        (rules.seed, "007", 7),
        (rules.probability, "1e-1", 0.1),
        (rules.optional(rules.seed), "None", None),
        (rules.optional(rules.seed), "3", 3),
        (rules.file, "", None),
    ],
)
def test_typed_text_becomes_the_value(rule, typed, value):
    assert repr(rules.apply(rule, "x", typed)) == repr(value)


@pytest.mark.parametrize(
    ("rule", "typed", "cause"),
    [
        (RANGES, "[]", "1 to 20 values"),
        (RANGES, "2,2.0", "twice"),
        (RANGES, "2,,3", "must be a number"),
        (RANGES, "[2,3", "must be a number"),
        (RANGES, "0", "above 0"),
        (RANGES, "nan", "finite"),
        (RANGES, range(1, 10**12), "1 to 20 values"),
        (rules.probability, "2", "probability"),
        (rules.seed, "1.5", "whole number"),
        (rules.seed, "true", "whole number"),
        (rules.seed, "-1", "at least 0"),
        (rules.grid_size, "1000000", "at most"),
        (rules.flag, "maybe", "True or False"),
        (rules.choice(["greedy"]), "gredy", "did you mean 'greedy'"),
        (rules.file, "absent.csv", "does not exist"),
        (rules.file, ".", "not a file"),
    ],
)
def test_impossible_values_are_refused(rule, typed, cause):
    with pytest.raises(InputError, match=cause):
        rules.apply(rule, "x", typed)


def test_a_file_is_found_from_the_working_folder_or_in_the_books_data(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "007").touch()
    assert rules.file("x", "007") == tmp_path / "007"
    assert rules.file("x", "data/networks/campus.csv") == page.data("networks/campus.csv")


def test_the_table_of_parameters_names_a_file_but_not_its_folder(tmp_path, capsys):
    (tmp_path / "mine").touch()
    namespace = {"In": ['where = ""  # a = b'], "where": str(tmp_path / "mine")}
    page.parameters(namespace, where=rules.file)
    assert namespace["where"] == tmp_path / "mine"
    assert capsys.readouterr().out.endswith("| `where` | mine | a = b |\n")


@settings(derandomize=True, max_examples=200, deadline=None)
@given(st.text(st.sampled_from("ab1.#-+*_`~<>&;[]()!|$\\{}:/'\"é"), min_size=1))
def test_escaped_text_renders_as_itself(name):
    shown = BeautifulSoup(MARKDOWN.render(page.text(name)), "html.parser")
    assert shown.p.get_text() == name
    assert not shown.select(":not(p, span), [class]")
    table = MARKDOWN.render(pipe_table(["a", "b"], [[page.text(name), "c"]], [False, True]))
    assert [cell.text for cell in BeautifulSoup(table, "html.parser")("td")] == [name, "c"]


def test_values_replace_the_defaults_and_nothing_else():
    cell = "é = 1; b: int = 2  # two\nc = [\n  3,\n]  # three"
    edited = with_values(cell, {"é": "x\n# y", "c": [4]})
    assert edited == "é = 'x\\n# y'; b: int = 2  # two\nc = [4]  # three"


def test_csv_holds_no_formula_and_keeps_numbers():
    frame = pd.DataFrame({"=a": ["=1+1", " @x", "007", ("-b", 2)], "n": [-1, 2, 3, 4], "f": -0.5})
    assert list(csv.reader(io.StringIO(csv_text(frame)))) == [
        ["'=a", "n", "f"],
        ["'=1+1", "-1", "-0.5"],
        ["' @x", "2", "-0.5"],
        ["007", "3", "-0.5"],
        ["'-b 2", "4", "-0.5"],
    ]


def test_a_table_is_rounded_and_grouped(monkeypatch):
    shown = []
    monkeypatch.setattr(blocks, "show", lambda plain, bundle, block: shown.append(bundle))
    frame = pd.DataFrame(
        {
            ("Greedy", "Min"): [1.26, -0.001],
            ("Greedy", "Avg"): [12345.678, None],
            ("Best", ""): [{10, 9}, True],
        },
        index=pd.Index([1.0, 2.5], name="Range"),
    )
    page.table(frame, "Costs", digits={"Min": 1})
    table = BeautifulSoup(MARKDOWN.render(shown[0]["text/markdown"]), "html.parser")
    assert [[cell.get_text("/") for cell in row(["th", "td"])] for row in table("tr")] == [
        ["Range", "Greedy/Min", "Greedy/Avg", "Best"],
        ["1", "1.3", "12,345.68", "{9, 10}"],
        ["2.5", "0.0", "–", "yes"],
    ]


@pytest.mark.parametrize(
    ("cell", "hidden"),
    [
        ("import x\npage.say(f(x))", True),
        ("if x:\n    page.say('a')\nelse:\n    page.say('b')", True),
        ("y = solve(x)\npage.say(y)", False),
        ("for x in y:\n    print(x)", False),
        ("%time solve(x)", False),
    ],
)
def test_only_code_that_presents_is_hidden(cell, hidden):
    assert only_displays(cell) == hidden
