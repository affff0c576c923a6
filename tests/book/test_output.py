"""The last output is replaced whole or not at all, whatever the disk does."""

import errno
import os
import shutil
import signal
from pathlib import Path

import pytest
from small_book import snapshot

from mprlib.book import STOPS, BuildError
from mprlib.book.build import output, running
from mprlib.checks import InputError


def refusing(number):
    def refuse(*_, **__):
        raise OSError(number, os.strerror(number))

    return refuse


@pytest.fixture
def two_runs(tmp_path):
    """The files of a first run, which is published in "out", and of a second."""
    for run in ("first", "second"):
        (tmp_path / run).mkdir()
        for name in ("a.html", "results.csv", f"{run}.html"):
            (tmp_path / run / name).write_text(run)
    output.publish(tmp_path / "first", tmp_path / "out")


@pytest.mark.usefixtures("two_runs")
@pytest.mark.parametrize("stop", [signal.SIGINT, *STOPS])
def test_no_signal_stops_the_last_renames_halfway(tmp_path, monkeypatch, request, stop):
    usual, replace = signal.signal(stop, lambda *_: pytest.fail("interrupted")), Path.replace
    request.addfinalizer(lambda: signal.signal(stop, usual))
    monkeypatch.setattr(Path, "replace", lambda *ends: signal.raise_signal(stop) or replace(*ends))
    output.publish(tmp_path / "second", tmp_path / "out")
    (tmp_path / "out" / output.MANIFEST).unlink()
    assert snapshot(tmp_path / "out") == snapshot(tmp_path / "second")


@pytest.mark.usefixtures("two_runs")
def test_a_file_held_open_loses_neither_the_last_output_nor_this_one(tmp_path, monkeypatch):
    before, replace = snapshot(tmp_path / "out"), Path.replace

    def as_on_windows(source, target):
        if tmp_path / "out" / "results.csv" in (source, target):
            raise PermissionError(13, "in use", str(source))
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", as_on_windows)
    with pytest.raises(BuildError, match="results.csv .* open in another program") as failure:
        output.publish(tmp_path / "second", tmp_path / "out")
    assert snapshot(tmp_path / "out") == before
    assert snapshot(Path(str(failure.value).split(" is in ")[-1])) == snapshot(tmp_path / "second")


@pytest.mark.usefixtures("two_runs")
def test_a_share_without_rights_times_or_locks_gets_the_output(tmp_path, monkeypatch):
    for name in ("chmod", "fchmod", "utime"):
        monkeypatch.setattr(os, name, refusing(errno.EPERM), raising=False)
    if os.name == "posix":
        monkeypatch.setattr("fcntl.flock", refusing(errno.ENOLCK))
    with output.reserved(tmp_path / "out"):
        output.publish(tmp_path / "second", tmp_path / "out")
    (tmp_path / "out" / output.MANIFEST).unlink()
    assert snapshot(tmp_path / "out") == snapshot(tmp_path / "second")


@pytest.mark.usefixtures("two_runs")
def test_a_full_disk_is_named_once_and_leaves_the_last_output(tmp_path, monkeypatch):
    before = snapshot(tmp_path / "out")
    monkeypatch.setattr(shutil, "copyfile", refusing(errno.ENOSPC))
    with pytest.raises(BuildError) as failure:
        output.publish(tmp_path / "second", tmp_path / "out")
    assert str(failure.value).count(os.strerror(errno.ENOSPC)) == 1
    assert snapshot(tmp_path / "out") == before


def test_files_arrive_from_a_folder_that_is_not_private(tmp_path, monkeypatch):
    """On Windows, a file keeps the rights of the folder in which it was made."""
    (tmp_path / "new").mkdir()
    (tmp_path / "new" / "page.html").touch()
    modes, copy = [], shutil.copyfile

    def copying(source, target):
        modes.extend(folder.stat().st_mode for folder in target.parents[:2])
        return copy(source, target)

    monkeypatch.setattr(shutil, "copyfile", copying)
    output.publish(tmp_path / "new", tmp_path / "out")
    assert modes == [(tmp_path / "new").stat().st_mode] * 2


@pytest.mark.usefixtures("two_runs")
@pytest.mark.parametrize("mine", ["second.html", "second.html/notes", "figures"])
def test_a_file_of_the_users_is_never_replaced(tmp_path, mine):
    (tmp_path / "second" / "figures").mkdir()
    (tmp_path / "second" / "figures" / "a.svg").touch()
    (tmp_path / "out" / mine).parent.mkdir(exist_ok=True)
    (tmp_path / "out" / mine).write_text("mine")
    before = snapshot(tmp_path)
    with pytest.raises(InputError, match=f"did not write .*{mine.partition('/')[0]}"):
        output.publish(tmp_path / "second", tmp_path / "out")
    assert snapshot(tmp_path) == before


@pytest.mark.parametrize(
    ("command", "mine"),
    [("run squares", "squares.ipynb"), ("run squares", "results.csv"), ("book", "words.html")],
)
def test_a_known_name_is_refused_before_any_work(last_book, refused, monkeypatch, command, mine):
    monkeypatch.delattr(running, "plan")
    (last_book / mine).write_text("mine")
    assert f"did not write {last_book / mine}" in refused(*command.split(), "--out", last_book)


def test_a_page_can_change_its_case_on_a_disk_that_ignores_case(tmp_path, monkeypatch):
    def on_disk(path):
        folder, name = os.path.split(path)
        names = os.listdir(folder) if folder == str(tmp_path / "out") else []
        return next((Path(folder, n) for n in names if n.lower() == name.lower()), path)

    def ignoring_case(call):
        return lambda *paths, **options: call(*map(on_disk, paths), **options)

    for name in ("stat", "lstat", "replace"):
        monkeypatch.setattr(os, name, ignoring_case(getattr(os, name)))
    for run, name in enumerate(["Results.html", "results.html", "results.html"]):
        (tmp_path / str(run)).mkdir()
        (tmp_path / str(run) / name).write_text(str(run))
        output.publish(tmp_path / str(run), tmp_path / "out")
        assert sorted(os.listdir(tmp_path / "out")) == [output.MANIFEST, name]
        assert (tmp_path / "out" / name).read_text() == str(run)
