"""What all the tests share: their order, a browser, and the rule on skipping."""

import gc
from pathlib import Path

import pytest

from tools.book import ROOT
from tools.chromium import MISSING, chromium, find_chromium

SHARED = ROOT.parent / "shared" / "data"
HEAD = '<!DOCTYPE html><meta charset="utf-8"><meta name="viewport" content="width=device-width">'

# The browser can reach only this machine. To stop requests in Playwright would disable its cache.
CLOSED = ["--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
# No core is spare, so it starts fewer processes and collects its garbage less often.
FRUGAL = [
    "--disable-site-isolation-trials",
    "--renderer-process-limit=1",
    "--js-flags=--min-semi-space-size=64 --max-semi-space-size=64 --single-threaded-gc",
]

# These start first, so that no core is left alone with one at the end.
LONGEST = [
    "tests/book/test_site.py",
    "tests/book/test_course.py",
    "tests/book/test_reading.py",
    "tests/book/test_install.py",
    "tests/book/test_slides.py",
    "tests/book/test_reader.py",
    "tests/book/test_homework.py",
    "tests/tools/",
    "tests/game/",
    "tests/advice/",
    "chapters/",
]


def pytest_addoption(parser):
    parser.addoption(
        "--no-skips",
        action="store_true",
        help="fail a test that skips, unless it needs ../shared/data and that folder is absent",
    )
    parser.addoption("--book", type=Path, default=ROOT, help="the book that tests/book examines")


@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems(items):
    items.sort(key=lambda item: [not item.nodeid.startswith(path) for path in LONGEST])


def pytest_configure():
    gc.set_threshold(50_000)  # or the collector searches every parsed page again and again


def refuse_skip(report, config):
    if report.skipped and config.getoption("--no-skips") and not hasattr(report, "wasxfail"):
        reason = report.longrepr[-1]
        if SHARED.is_dir() or "shared" not in reason:
            report.outcome, report.longrepr = "failed", f"--no-skips forbids this. {reason}"
    return report


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_runtest_makereport(item):
    return refuse_skip((yield), item.config)


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_make_collect_report(collector):
    return refuse_skip((yield), collector.config)


@pytest.fixture(scope="session")
def needs_chromium():
    if not find_chromium():
        pytest.skip(MISSING)


@pytest.fixture(scope="module")
def browser(needs_chromium):
    with chromium(*CLOSED, *FRUGAL) as running:
        yield running


@pytest.fixture
def open_html(browser, tmp_path):
    """Open markup from a file, with no network. Any error on the page fails the test."""
    contexts, errors = [], []

    def opened(markup, query="", **options):
        file = tmp_path / "chapters" / "play.html"
        file.parent.mkdir(exist_ok=True)
        file.write_text(HEAD + markup, encoding="utf-8")
        contexts.append(browser.new_context(offline=True, **options))
        tab = contexts[-1].new_page()
        tab.set_default_timeout(60_000)
        tab.on("pageerror", lambda error: errors.append(error.message))
        tab.on("console", lambda note: note.type == "error" and errors.append(note.text))
        tab.goto(file.as_uri() + query)
        return tab

    yield opened
    for context in contexts:
        context.close()
    assert errors == []
