"""The built pages, each parsed once for all the tests. No test may change what it is given."""

from functools import cache

from bs4 import BeautifulSoup

from tools.site.search import uncoloured


@cache
def parsed(file):
    return BeautifulSoup(uncoloured(file.read_text(encoding="utf-8")), "html.parser")
