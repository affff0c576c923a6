"""Fixtures that several test folders share."""

import os
import shutil

import pytest


def require(found, what):
    """Skip, saying why, when a program is missing. CI installs them all, so there it fails."""
    if not found:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{what} is not installed")


@pytest.fixture(scope="session")
def browser():
    """Headless Chromium, through Playwright."""
    from playwright.sync_api import sync_playwright

    names = [os.environ.get("MPRLIB_CHROMIUM"), "chromium", "chromium-browser", "google-chrome"]
    program = next(filter(None, map(shutil.which, filter(None, names))), None)
    require(program, "Chromium (put it on PATH, or its path in MPRLIB_CHROMIUM)")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)
