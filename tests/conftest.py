"""Fixtures that several test folders share."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from filelock import FileLock

USERS_ENVIRONMENT = dict(os.environ)


def require(found, what):
    """Skip, saying why, when a program is missing. CI installs them all, so there it fails."""
    if not found:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{what} is not installed")


def pytest_addoption(parser):
    parser.addoption("--book", action="store_true", help="also the whole book, and every case")


def in_full(config):
    return config.getoption("--book") or os.environ.get("CI")


def pytest_runtest_setup(item):
    if item.get_closest_marker("exhaustive") and not in_full(item.config):
        pytest.skip("tries every case, which takes long: add --book")


def pytest_itemcollected(item):
    """`-m library` picks the tests that need neither a built book nor a browser."""
    if item.path.parent.name != "book" and not {"browser", "built_book"} & {*item.fixturenames}:
        item.add_marker("library")


@pytest.fixture(scope="session", autouse=True)
def private_cache(tmp_path_factory):
    """The tests' small chapters stay out of the user's cache. Users' paths hold spaces too."""
    os.environ["MPRLIB_CACHE_DIR"] = str(tmp_path_factory.mktemp("cache") / "my cache")


@pytest.fixture(scope="session")
def made_once(tmp_path_factory):
    """Gives a folder that all the workers share. The first to ask calls ``make`` to fill it."""
    run = tmp_path_factory.getbasetemp()

    def folder(name, make):
        out = (run.parent if "PYTEST_XDIST_WORKER" in os.environ else run) / name
        with FileLock(f"{out}.lock"):
            if not out.exists():
                make(out)
        return out

    return folder


@pytest.fixture(scope="session")
def browser():
    """Headless Chromium, through Playwright."""
    from playwright.sync_api import sync_playwright

    names = [os.environ.get("MPRLIB_CHROMIUM"), "chromium", "chromium-browser", "google-chrome"]
    program = next(filter(None, map(shutil.which, filter(None, names))), None)
    require(program, "Chromium (put it on PATH, or its path in MPRLIB_CHROMIUM)")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


@pytest.fixture(scope="session")
def tex():
    """XeLaTeX to make a PDF, and pdftotext to read it."""
    require(shutil.which("xelatex"), "TeX")
    require(shutil.which("pdftotext"), "Poppler's pdftotext")


@pytest.fixture(scope="session")
def built_book(request, made_once):
    """The folder of the real book: the one in MPRLIB_BOOK_DIR, or else one built now."""
    if ready := os.environ.get("MPRLIB_BOOK_DIR"):
        return Path(ready).resolve()
    if not in_full(request.config):
        pytest.skip("reads the whole book, which takes minutes: add --book")

    def build(out):
        command = [sys.executable, "-m", "mprlib", "book", "--live", "--out", out]
        subprocess.run(command, cwd=Path(__file__).parents[1], env=USERS_ENVIRONMENT, check=True)

    return made_once("book", build)


@pytest.fixture(scope="session")
def nginx():
    """The web server's program."""
    program = shutil.which("nginx") or shutil.which("nginx", path="/usr/sbin")
    require(program, "nginx")
    return program
