"""The system's Chromium, driven by Playwright, for the printed book and the tests."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager

from playwright.sync_api import Browser, sync_playwright

# The headless shell opens a page with half the work of the whole browser.
NAMES = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome", "chrome")
FLAGS = ["--disable-quic", "--disable-gpu", "--disable-software-rasterizer"]
MISSING = "Chromium was not found: install it, or set CHROMIUM to the path of Chromium or Chrome"


def find_chromium() -> str | None:
    """Return the browser that the variable CHROMIUM names, or else one on the PATH."""
    names = [os.environ["CHROMIUM"]] if os.environ.get("CHROMIUM") else NAMES
    return next(filter(None, map(shutil.which, names)), None)


@contextmanager
def chromium(*flags: str) -> Iterator[Browser]:
    """Run a headless browser, with any further flags."""
    if not (path := find_chromium()):
        raise FileNotFoundError(MISSING)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=[*FLAGS, *flags])
