"""The machine's own Chromium, driven by Playwright."""

import asyncio
import os
import shutil
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

import pytest

if TYPE_CHECKING:
    from playwright.sync_api import Browser

# The headless shell draws no browser around the page, and so takes half the processor time.
PROGRAMS = (
    *("chromium-headless-shell", "chromium", "chromium-browser"),
    *("google-chrome", "google-chrome-stable"),
)
MAC_PROGRAMS = [
    str(folder / f"{name}.app/Contents/MacOS/{name}")
    for name in ("Chromium", "Google Chrome")
    for folder in (Path("/Applications"), Path.home() / "Applications")
]
QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-gpu",
    "--disable-quic",
    "--disable-sync",
    "--no-first-run",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost",
]


def _find_chromium() -> str:
    if chosen := os.environ.get("CHROMIUM"):
        return shutil.which(chosen) or pytest.fail(f"CHROMIUM={chosen} is not a program.")
    for program in (*PROGRAMS, *MAC_PROGRAMS):
        if found := shutil.which(program):
            return found
    pytest.skip(
        "No browser. Install Chromium (Debian: sudo apt-get install chromium) or Google Chrome, "
        "or set CHROMIUM to its path."
    )


@pytest.fixture(scope="session")
def _chromium() -> Iterator[tuple["Browser", asyncio.AbstractEventLoop]]:
    """Playwright leaves its event loop marked as running in this thread.

    Django's ORM and asyncio.run both refuse to work there, so the mark is lifted between tests.
    """
    from playwright.sync_api import sync_playwright

    program = _find_chromium()
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program, args=QUIET)
        loop = asyncio.get_running_loop()
        asyncio._set_running_loop(None)
        yield browser, loop
        asyncio._set_running_loop(loop)
        browser.close()


@pytest.fixture
def browser(_chromium: tuple["Browser", asyncio.AbstractEventLoop]) -> Iterator["Browser"]:
    """Each `browser.new_context()` is a separate person. All are closed after the test."""
    chromium, loop = _chromium
    asyncio._set_running_loop(loop)
    try:
        yield chromium
        for context in chromium.contexts:
            context.close()
    finally:
        asyncio._set_running_loop(None)
