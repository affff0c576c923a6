"""`mprlib compare`, a sweep's progress, and runs on a reader's files."""

import csv
import re
import shutil
import signal
import subprocess
import time
from pathlib import Path

import pandas as pd
import pytest
from small_book import AWKWARD, ROOT, article, code, command, mprlib_in, papermill, prose, snapshot
from small_book import write_chapter as write

from mprlib.book.build import cache, running, terminal
from mprlib.book.build.chapters import chapter_names
from mprlib.book.page.files import portable_path, record_parameters
from mprlib.cli import values

EXPERIMENT = """
    import pathlib, time
    import mprlib
    from mprlib.book import page
    from mprlib.experiments import tables
    from mprlib.experiments.cases import first_experiment
    from mprlib.experiments.sweep import Method, sweep

    with open("ran", "a") as log:
        print(patience, file=log)
    while patience == 99 and not pathlib.Path("go").read_text():
        time.sleep(0.1)
    options = {"patience": patience, "population_size": 2}
    methods = {"greedy": Method("greedy"), "ssga": Method("ssga", range(seeds), options)}
    methods["a_b&c"] = Method("greedy", options={"tie": "cheapest"})
    networks = tables.per_network(sweep(first_experiment([3, 4], 7), methods))
    summary = tables.summary(networks, "radio_range", "seed")
    page.table(tables.paper_tables(summary, "radio_range", "Range")[0], "50% & more.", name="main")
    page.save("networks", networks)
    page.save("summary", summary)
"""
SAVING = """
    print(mesh.read_text())
    (page.files.current_build().folder / "read.csv").touch()
"""


@pytest.fixture
def experiment(book):
    """A quick experiment, in a copy that is too old to have the chapter "compare"."""
    cells = code("patience = 0\nseeds = 2", "parameters"), code(EXPERIMENT)
    write(book, "experiment-1", prose("# Quick"), *cells)
    (book / "ran").touch()
    return lambda: sorted((book / "ran").read_text().split())


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("experiment-1 p_m 0.3 1.5", "p_m must be"),
        ("experiment-1 pm 0.3 0.5", "p_m"),
        ("experiment-2 p_m 0.3 0.30", "twice"),
        ("experiment-1 p_m 0.3", "at least two"),
        ("experiment-1 p_m 0.3 0.5 -p p_m 0.1", "-p cannot set it"),
        ("experiment-1 p_m 0.3 0.5 -p seeds 0", "seeds must be"),
        ("experiment-1 p_m 0.3 0.5 -p density.seed 1", "not part of this run"),
        ("experiment-1 field disc ring", "ring"),
        ("crossover seed 1 2", "experiment-1"),
    ],
)
def test_values_are_checked_before_anything_runs(refused, tmp_path, monkeypatch, arguments, cause):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(running, "execute", None)
    assert cause in refused("compare", *arguments.split())


@pytest.mark.exhaustive
def test_a_comparison_survives_an_interruption_and_serves_in_jupyter_too(book, experiment):
    (book / "go").touch()
    arguments = ["compare", "experiment-1", "patience", 0, 99, "-p", "seeds", 8]
    with subprocess.Popen(command(*arguments), stderr=subprocess.PIPE, text=True) as child:
        next(line for line in child.stderr if "patience=0 ran" in line)
        while "99" not in experiment() and child.poll() is None:
            time.sleep(0.1)
        child.send_signal(signal.SIGTERM)
        assert child.wait() == 130
    (book / "go").write_text("now")
    done = mprlib_in(book, *arguments)
    assert (done.returncode, experiment()) == (0, ["0", "99", "99"]), done.stderr
    assert "WARNING" not in done.stderr

    out = book / "_build" / "compare"
    summary = pd.read_csv(out / "summary.csv").query("method == 'ssga'")
    costs = summary.pivot(index="radio_range", columns="patience", values="Avg")
    shown = pd.read_csv(out / "tables" / "compare-changes.csv")["patience = 99 Change"]
    assert shown.tolist() == pytest.approx(list(100 * (costs[99] / costs[0] - 1)), abs=0.0006)
    page = article(out / "index.html")
    outcomes = pd.read_csv(out / "tables" / "compare-outcomes.csv")
    assert outcomes[["Solver", "Mean cost", "Range"]].values.tolist() == [
        ["SSGA", "clearly lower", "3 and 4"]
    ]
    assert "differs between the values: 0 of 2" in page.text
    assert page.select("figure img")

    notebook = shutil.copy(ROOT / "notebooks" / "compare.ipynb", book)
    given = "{parameter: patience, values: [0, 99], settings: {seeds: 8}}"
    done, _ = papermill(book / notebook, "-y", given)
    executed = (book / notebook).with_name("executed.ipynb").read_text("utf-8")
    assert "| clearly lower |" in executed, done.stderr
    assert len(experiment()) == 3


def test_a_bare_network_file_still_goes_to_your_network_alone():
    given = [[("network_file", "mesh.edges")]]
    assert [*values.by_chapter(given, running.with_dependencies(chapter_names()), None)] == [
        "your-network"
    ]
    for main in ("experiment-1", "verdict"):
        assert [*values.by_chapter(given, running.with_dependencies([main]), main)] == [
            "experiment-1"
        ]


@pytest.mark.exhaustive
def test_a_sweeps_progress_reaches_the_terminal_and_jupyter_but_no_page(book, monkeypatch, capsys):
    slow = """
        import time
        from mprlib.book import page
        for done in range(6):
            page.progress(done, 5)
            time.sleep(1.1 * (done < 5))
    """
    write(book, "squares", prose("# Slow"), code(slow))
    monkeypatch.setattr(terminal, "LOG_EVERY", 0)
    (folder,) = running.execute(running.plan(["squares"], {})).values()
    assert re.search(r"squares: sweep \d0% done, about 0:\d\d left", capsys.readouterr().err)
    assert "% done" not in (folder / cache.EXECUTED).read_text()
    papermill(book / "notebooks" / "squares.ipynb")
    executed = (book / "notebooks" / "executed.ipynb").read_text()
    assert "display_data" in executed and "% done" not in executed  # shown, and then wiped


def test_a_file_that_comes_with_the_library_is_recorded_by_its_name_in_data(book, tmp_path):
    shutil.copytree(ROOT / "data" / "networks", book / "data" / "networks")
    campus = book / "data" / "networks" / "campus.csv"
    assert portable_path(campus, tmp_path) == "data/networks/campus.csv"
    campus.write_text("edited")
    assert portable_path(campus, tmp_path) == "sources/data/networks/campus.csv"


def test_any_chapter_may_compare_files_and_its_record_repeats_it(book, tmp_path):
    """The page names no folder but those that tell two files apart."""
    for name in ("north", "south"):
        (tmp_path / "private" / name).mkdir(parents=True)
        (tmp_path / "private" / name / "mesh.txt").write_text(name)
    files = [str(tmp_path / "private" / name / "mesh.txt") for name in ("north", "south")]
    checking = "from mprlib.book import page\npage.parameters(globals(), mesh=page.rules.file)"
    write(book, "one", code("mesh = ''", "parameters"), code(checking, "check"))
    asking = "if False:\n    page.load_each('one', 'read', 'mesh', meshes, settings={})"
    write(book, "both", code("meshes = ['']", "parameters"), code(asking))
    runs = running.plan(["both"], {"both": {"meshes": files}})
    assert runs[-1].needs == ["one mesh=north/mesh.txt", "one mesh=south/mesh.txt"]
    assert [str(run.values["mesh"]) for run in runs[:2]] == files

    (out := book / "_build" / "both").mkdir(parents=True)
    record_parameters(out, "both", runs[-1].values)
    assert str(tmp_path) not in (out / "parameters.json").read_text()
    again = dict(values.read(out / "parameters.json"))["both.meshes"]
    assert [Path(file).read_text() for file in again] == ["north", "south"]


@pytest.mark.exhaustive
def test_a_runs_record_finds_the_readers_file_and_a_book_shows_no_way_to_it(book, tmp_path):
    (tmp_path / "private").mkdir()
    (tmp_path / "private" / "mesh.txt").write_text("Sixteen radios")
    checking = "from mprlib.book import page\npage.parameters(globals(), mesh=page.rules.file)"
    cells = code("mesh = ''", "parameters"), code(checking, "check")
    write(book, "squares", prose("# Mine"), *cells, code(SAVING))
    write(book, "index", prose("# Front"))
    given = ["-p", "mesh", tmp_path / "private" / "mesh.txt"]
    assert mprlib_in(book, "run", "squares", *given).returncode == 0
    files = snapshot(book / "_build" / "squares").values()
    assert not any(bytes(tmp_path) in content for content in files)
    record = Path("..", "_build", "squares", "parameters.json")
    done = mprlib_in(
        book / "notebooks", "run", "squares", "-f", record, "--out", tmp_path / "again"
    )
    assert "Sixteen radios" in article(tmp_path / "again" / "squares.html").text, done.stderr

    assert mprlib_in(book, "book", *given).returncode == 0
    site = snapshot(book / "_build" / "html")
    assert b"mesh.txt" in site[Path("results/squares/parameters.json")]
    assert not [name for name, content in site.items() if b"private/" in content]


def set_in_latex(tables, folder):
    """The text of a PDF of these tables, by plain pdfLaTeX."""
    body = "".join(f"\\input{{{path.as_posix()}}}\\clearpage\n" for path in tables)
    start = r"\documentclass{article}\usepackage{booktabs}\begin{document}"
    (folder / "paper.tex").write_text(rf"{start}{body}\end{{document}}")
    done = subprocess.run(["pdflatex", "-halt-on-error", "paper"], cwd=folder, capture_output=True)
    assert done.returncode == 0, done.stdout[-800:]
    return subprocess.check_output(["pdftotext", "-layout", folder / "paper.pdf", "-"], text=True)


@pytest.mark.exhaustive
@pytest.mark.usefixtures("tex", "experiment")
def test_a_table_compiles_as_it_is_shown(book, small_site, tmp_path):
    assert mprlib_in(book, "run", "experiment-1").returncode == 0
    out = book / "_build" / "experiment-1"
    heading, *rows = csv.reader((out / "tables/experiment-1-main.csv").read_text().splitlines())
    shown = article(out / "experiment-1.html").select_one("table").select("tbody tr")
    assert rows == [[cell.text.strip() for cell in row("td")] for row in shown]
    assert heading[-1] == "a_b&c %-imp"
    tables = [out / "tables/experiment-1-main.tex", small_site / "tables/squares-sides.tex"]
    text = set_in_latex(tables, tmp_path)
    assert re.search(r"a.b&c", text) and text.count("%-imp") == 2 and "50% & more" in text
    assert re.search(" +".join(rows[0]), text) and "<script>x()</script> $a$" in text
    assert f"'{AWKWARD}" in (small_site / "tables/squares-sides.csv").read_text()


def test_every_table_and_figure_of_the_book_can_be_had(built_book):
    starts = {"PDF": b"%PDF", "PNG": b"\x89PNG", "SVG": b"<", "LaTeX": b"%", "CSV": b""}
    for page in filter(None, map(article, built_book.glob("*.html"))):
        links = page.select(".exports a")
        assert len(links) == 2 * len(page.select("table:not(.indextable)")) + 3 * len(
            page.select(".page-figure")
        )
        for link in links:
            assert (built_book / link["href"]).read_bytes().startswith(starts[link.text])
