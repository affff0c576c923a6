"""Tables and figures, taken into a paper."""

import base64
import csv
import io
import random
import re
import subprocess

import matplotlib.image
import pytest
from nbconvert import LatexExporter
from small_book import mprlib_in, prose, write_chapter

from mprlib.book import page
from mprlib.book.build import tex_letters
from mprlib.book.build.exports import csv_cell
from mprlib.book.build.tex_letters import formula, letters, styled
from mprlib.book.build.tex_tables import Column, latex
from mprlib.book.page import blocks, files
from mprlib.book.page.svg_export import converted
from mprlib.book.pictures.svg import Picture

PROSE = "A relay that reaches many targets covers quickly, but each of its copies is paid for. "


def set_in_article(tables, folder, options=""):
    """The text of a plain article that has these tables, and only the packages that they name."""
    named = re.findall(r"\\usepackage[^}]*}", "".join(t.partition("\n")[0] for t in tables))
    body = "".join(f"{table}\\clearpage\n" for table in tables)
    start = rf"\documentclass[{options}]{{article}}{''.join(sorted(set(named)))}\begin{{document}}"
    (folder / "paper.tex").write_text(f"{start}\n{body}\\end{{document}}", encoding="utf-8")
    done = subprocess.run(["pdflatex", "-halt-on-error", "paper"], cwd=folder, capture_output=True)
    assert done.returncode == 0, done.stdout[-800:]
    log = (folder / "paper.log").read_text("latin-1")
    assert not re.findall(r"(?:Overfull|Float too large|Missing character).*\n.*", log)
    assert min(map(int, re.findall(r"\\fontsize{(\d+)}", body))) >= 8 and "resizebox" not in body
    command = ["pdftotext", "-layout", folder / "paper.pdf", "-"]
    return subprocess.check_output(command, encoding="utf-8")


def column(headings, cells, numeric=False):
    return Column([*map(letters, headings)], [*map(letters, cells)], numeric)


def table(*columns, caption="A caption."):
    return latex(list(columns), letters(caption), "name")


def awkward_table(draws):
    """Any mixture of names, numbers and prose, under up to three levels of headings."""

    def words(most):
        chosen = draws.choices(
            [*PROSE.split(), "MW" * 9, "a_b.py:" * 9, "±"], k=draws.randint(1, most)
        )
        return " ".join(chosen)

    rows, levels, columns = draws.choice([0, 1, 4, 50]), draws.randint(1, 3), []
    for _ in range(draws.randint(1, 4)):
        group = [words(4) for _ in range(levels - 1)]
        for most in draws.choices([0, 0, 0, 2, 25], k=draws.randint(1, 4)):
            cells = [words(most) if most else f"{draws.random():.2%} ± 1" for _ in range(rows)]
            columns.append(column([*group, words(4)], cells, numeric=not most))
    columns[0].cells[:] = [[styled(x, "textbf") for x in cell] for cell in columns[0].cells]
    return table(*columns, caption=words(40))


@pytest.mark.usefixtures("tex")
@pytest.mark.parametrize("options", ["onecolumn", "twocolumn"])
def test_wide_long_and_wordy_tables_fit_and_lose_no_cell(options, tmp_path):
    ranges = column(["", "Range"], ["r1", "r2"])
    methods = [
        column([f"Method {m}", measure], [f"{m}{k}1.25", f"{m}{k}2.25"], numeric=True)
        for m in range(10, 19)
        for k, measure in enumerate(["Best", "Avg", "%-imp"])
    ]
    long = column(["Claim"], [f"row{n}x {PROSE}" for n in range(70)] + [PROSE * 60 + "finis"])
    tables = [table(ranges, *methods), table(long, column(["Why"], [PROSE] * 71))]
    text = set_in_article(tables, tmp_path, options)
    for m in range(10, 19):  # a method's columns stay together, beside the name of their row
        assert re.search(rf"r2 .*{m}02.25 +{m}12.25 +{m}22.25", text)
    assert all(text.count(f"row{n}x") == 1 for n in range(70)) and "finis" in text
    assert "Table 2, continued" in text and "Table 3" not in text


@pytest.mark.usefixtures("tex")
@pytest.mark.parametrize("count", [3, pytest.param(20, marks=pytest.mark.exhaustive)])
def test_any_table_fits(count, tmp_path):
    tables = [awkward_table(random.Random(seed)) for seed in range(count)]
    for options in "onecolumn", "twocolumn":
        set_in_article(tables, tmp_path, options)


def test_a_narrow_table_keeps_to_one_column_and_needs_only_booktabs():
    narrow = table(column(["Range"], ["1"]), column(["Gap (%)"], ["−3.1 ± 0.2"], numeric=True))
    assert narrow.startswith("% Needs \\usepackage{booktabs}.\n\\begin{table}\n")


@pytest.mark.usefixtures("tex")
@pytest.mark.parametrize(
    ("words", "packages"),
    [
        (["Hà Nội", "N₂", "10⁻³", "x′", "½", "Αθήνα", "Москва", "Київ", *tex_letters.SIGNS], ""),
        (["Wałęsa", "«a»", *tex_letters.ONLY_IN_T1], "fontenc"),
        (["✓", "≲", *tex_letters.AMS_SIGNS], "amssymb"),
        (["Zürich 東京", "🙂"], "iftex"),
    ],
    ids=["plain", "fontenc", "amssymb", "iftex"],
)
def test_the_first_line_names_all_that_a_tables_letters_need(words, packages, tmp_path):
    tex = table(column(["Name"], words), caption=" ".join(words[:8]))
    assert re.findall(r"{(\w+)}", tex.partition("\n")[0]) == ["booktabs", *packages.split()]
    text = set_in_article([tex], tmp_path)
    assert ("[U+6771][U+4EAC]" in text) == (packages == "iftex")


@pytest.mark.usefixtures("tex")
def test_a_formula_names_its_packages(tmp_path):
    def with_formulas(*formulas):
        return table(Column([letters("Sum")], [[formula(math)] for math in formulas], False))

    plain = with_formulas(r"\lvert I_y \rvert \lt 5%", r"\sum \frac{α}{2} ≤ \ln k")
    ams = with_formulas(r"\text{cost}", r"\mathbb{R}")
    assert "amsmath" not in plain and "5%" in set_in_article([plain], tmp_path)
    assert "cost" in set_in_article([ams], tmp_path)


@pytest.mark.exhaustive
@pytest.mark.usefixtures("tex")
def test_no_letter_of_the_first_alphabets_stops_pdflatex(tmp_path):
    signs = [chr(code) for code in [*range(0x530), *range(0x1E00, 0x2300)]]
    cells = ["".join(signs[start : start + 20]) for start in range(0, len(signs), 20)]
    set_in_article([table(column(["Signs"], cells))], tmp_path)


@pytest.mark.usefixtures("tex")
@pytest.mark.parametrize("options", ["onecolumn", "twocolumn"])
def test_every_table_of_the_book_fits(built_book, options, tmp_path):
    tables = [path.read_text("utf-8") for path in sorted(built_book.glob("tables/*.tex"))]
    assert len(tables) > 100 and "42.84" in set_in_article(tables, tmp_path, options)


def test_a_csv_cell_has_a_plain_minus_and_is_never_a_formula():
    shown = ["−1,200.5", "−2 ± 4", "−10% to +3%", "9 − 2 = 7", "1, 3", "−1+cmd()", "=1", "-1+1"]
    written = ["-1200.5", "-2 ± 4", "-10% to +3%", "9 - 2 = 7", "1, 3", "'-1+cmd()", "'=1", "'-1+1"]
    assert list(map(csv_cell, shown)) == written


# A cell's Markdown, and what it becomes in CSV and in LaTeX.
MARKUP = [
    ("10<sup>3</sup>", "10^3", r"10\textsuperscript{3}"),
    ("10{sup}`-3`", "10^-3", r"10\textsuperscript{-3}"),
    ("2<SUP>n+1</SUP>", "2^(n+1)", r"2\textsuperscript{n+1}"),
    ("101<sub>2</sub>7", "101_(2)7", r"101\textsubscript{2}7"),
    ("12[^n]", "12 [1]", "12 {[}1]"),
    ("4<br>5", "4; 5", "4; 5"),
    ("6<br />−7", "6; -7", "6; $-$7"),
    ("two<br/>lines", "two lines", "two lines"),
    ("<ul><li>1</li><li>a</li></ul>", "1; a", "1; a"),
    ("<del>8</del>9", "(struck out: 8) 9", "(struck out: 8) 9"),
    ("**1**<span>2</span><!-- 3 -->", "12", r"\textbf{1}2"),
    ("$10^3$ &lt; 4", "10^3 < 4", r"$10^3$ {\textless} 4"),
]
BLOCKS = """
```{list-table}
:name: blocks
* - - 1
    - 2
  - 3

    4
  - <p>5</p><p>6</p>
```

```{eval-rst}
.. table:: Spans
   :name: spans

   +------+-------+
   | Grid | Cost  |
   |      +---+---+
   |      | a | b |
   +======+===+===+
   | 7    | 1 | 2 |
   |      +---+---+
   |      | 3     |
   +------+-------+
```
"""


@pytest.mark.usefixtures("tex")
def test_markup_and_spans_change_no_number_in_an_export_or_the_pdf(book, tmp_path):
    rows = "".join(f"| {cell} |\n" for cell, _, _ in MARKUP)
    text = f"# Front\n\n| Value |\n|--|\n{rows}\n[^n]: A median.\n{BLOCKS}"
    (book / "_toc.yml").write_text("format: jb-book\nroot: notebooks/index\n")
    write_chapter(book, "index", prose(text))
    done = mprlib_in(book, "book", "--pdf")
    assert done.returncode == 0, done.stderr
    tables = book / "_build" / "html" / "tables"
    cells = csv.reader((tables / "index-table-1.csv").read_text("ascii").splitlines()[1:])
    assert list(cells) == [[cell] for _, cell, _ in MARKUP]
    tex = (tables / "index-table-1.tex").read_text()
    assert re.findall(r"(?m)^(.*) \\\\$", tex)[1:] == [cell for _, _, cell in MARKUP]
    assert r"\caption{{[}1] A median.}" in tex
    assert (tables / "blocks.csv").read_text() == "1; 2,3; 4,5; 6\n"
    assert (tables / "spans.csv").read_text() == "Grid,Cost a,Cost b\n7,1,2\n7,3,3\n"
    set_in_article([path.read_text() for path in tables.glob("*.tex")], tmp_path)
    boxes = ["pdftotext", "-bbox", tables.parent / "book.pdf", "-"]
    words = re.findall(r">([^<]+)</word>", subprocess.check_output(boxes, encoding="utf-8"))
    assert "10" in words and not {"103", "45", "1a"} & {*words}


@pytest.mark.usefixtures("tex")
def test_a_wide_table_compiles_in_beamer_and_fits_the_slide(tmp_path):
    if not subprocess.run(["kpsewhich", "beamer.cls"], capture_output=True).stdout:
        pytest.skip("beamer is not installed")
    wide = table(*(column([f"Column{n}"], [f"{n}00.25"], numeric=True) for n in range(1, 8)))
    assert r"\begin{table*}" in wide
    (tmp_path / "wide.tex").write_text(wide)
    slides = r"\documentclass{beamer}\usepackage{booktabs}\begin{document}"
    slides += r"\begin{frame}\input{wide}\end{frame}" * 2 + r"\end{document}"
    (tmp_path / "talk.tex").write_text(slides)
    done = subprocess.run(["pdflatex", "-halt-on-error", "talk"], cwd=tmp_path, capture_output=True)
    assert done.returncode == 0 and b"Overfull" not in done.stdout, done.stdout[-800:]
    assert subprocess.check_output(["pdftotext", tmp_path / "talk.pdf", "-"]).count(b"700.25") == 2


def test_a_csv_file_has_a_byte_order_mark_only_for_text_that_ascii_cannot_hold():
    ours = "grid,±,Time (µs)\n12×12,–,3 ± 1\ngreedy’s,from −2,1–6\n"
    plain = "grid,(+/-),Time (us)\n12x12,-,3 +/- 1\ngreedy's,from -2,1-6\n"
    assert files.portable_csv(ours) == plain
    for name in ("Zürich", "a×b", "O’Brien", "−1+cmd()", "±cmd()"):
        assert files.portable_csv(f"12×12,{name}\n") == f"\ufeff12×12,{name}\n"


def test_the_books_own_results_are_ascii(built_book):
    results = list(built_book.glob("results/*/*.csv"))
    assert results and not [path for path in results if not path.read_bytes().isascii()]


def label(words):
    picture = Picture(200, 40)
    picture.text((10, 20), words, anchor="start")
    return picture.svg()


def test_a_letter_that_the_font_lacks_spoils_no_other():
    def start(words):
        return matplotlib.image.imread(io.BytesIO(converted(label(words), "png")))[:, :110]

    assert start("Zürich").min() < 0.5 and (start("Zürich 東京") == start("Zürich")).all()


def test_nbconvert_finds_each_picture_and_its_words_in_a_form_for_latex(monkeypatch):
    shown = []
    monkeypatch.setattr(files, "shell", lambda: True)
    monkeypatch.setattr(blocks, "show", lambda plain, bundle, block: shown.append(bundle))
    page.figure(Picture(20, 20), "one", "First.", "alt")
    page.html("<b>live</b>", [Picture(20, 20), page.text("a, b.")], "two", "Second.", "alt")
    order = LatexExporter().config.NbConvertBase.display_data_priority
    forms = [next((form, s[form]) for form in order if form in s) for s in shown]
    assert [form for form, _ in forms] == ["image/png", "text/markdown"] * 2
    assert forms[-1][1] == "Second.\n\n" + page.text("a, b.")


def test_a_picture_stays_white_in_a_dark_browser(browser):
    tab = browser.new_page(color_scheme="dark")
    corners = []
    for svg in label("a").encode(), converted(label("a"), "svg"):
        tab.goto(f"data:image/svg+xml;base64,{base64.b64encode(svg).decode()}")
        corners.append(tab.locator("rect").first.evaluate("box => getComputedStyle(box).fill"))
    tab.close()
    assert corners[1] == "rgb(255, 255, 255)" != corners[0]
