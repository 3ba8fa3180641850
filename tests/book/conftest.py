"""A test that takes `page`, `notebook`, `lesson` or `chapter` runs on each in `_toc.yml`."""

import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest

from tools.book import pages, site_folder


def pytest_generate_tests(metafunc):
    book = pages(metafunc.config.getoption("--book"))
    if only := metafunc.definition.get_closest_marker("only"):
        book = list(filter(only.kwargs["where"], book))
    kinds = {
        "page": book,
        "notebook": [page for page in book if page.is_notebook],
        "lesson": [page for page in book if page.number],  # a chapter, or its second page
        "chapter": [page for page in book if page.is_chapter],
    }
    for name, chosen in kinds.items():
        if name in metafunc.fixturenames:
            ids = [page.source.stem for page in chosen]
            metafunc.parametrize(name, chosen, ids=ids, scope="module")


@pytest.fixture(scope="session")
def root(request):
    return request.config.getoption("--book")


@pytest.fixture(scope="session")
def site(root):
    if not (site_folder(root) / ".nojekyll").exists():  # the last file that a build writes
        pytest.skip("The site is not built: run make book")
    return site_folder(root)


class QuietHandler(SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass

    def end_headers(self):
        self.send_header("Cache-Control", "max-age=86400")
        super().end_headers()


@pytest.fixture(scope="session")
def address(site):
    """Serve the site below a path, as GitHub Pages does."""
    handler = partial(QuietHandler, directory=site.parent)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/{site.name}/"
        server.shutdown()
