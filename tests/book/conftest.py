import pytest
from small_book import AWKWARD, mprlib_in, snapshot, write_book

from mprlib.book.build import output
from mprlib.cli import main


@pytest.fixture
def book(tmp_path, monkeypatch):
    """The small book's sources, as the working folder."""
    monkeypatch.chdir(write_book(tmp_path / "sources"))
    return tmp_path / "sources"


@pytest.fixture
def last_book(book, tmp_path):
    """An earlier output, in the default folder."""
    (tmp_path / "earlier" / "old").mkdir(parents=True)
    (tmp_path / "earlier" / "old" / "page.html").write_text("earlier")
    output.publish(tmp_path / "earlier", book / "_build" / "html")
    return book / "_build" / "html"


@pytest.fixture
def refused(capsys):
    """Run the command, expect exit status 2 and one line, and return that line."""

    def run(*arguments):
        assert main(list(map(str, arguments))) == 2
        (line,) = capsys.readouterr().err.splitlines()
        return line

    return run


@pytest.fixture(scope="session")
def small_site(tmp_path_factory, made_once):
    """The small book, built once with other parameters than its defaults."""
    unchanged = snapshot(folder := write_book(tmp_path_factory.mktemp("small")))

    def build(out):
        settings = ["-p", "squares.sides", "[3, 4]", "-p", "squares.label", AWKWARD]
        done = mprlib_in(folder, "book", "--out", out, *settings)
        assert done.returncode == 0, done.stderr

    out = made_once("site", build)
    assert snapshot(folder) == unchanged
    return out
