"""With `--readers-copies`, nbval runs each notebook as a reader downloads it, at its other values.

The build has run the source, with all its checks, so `make test` does not do that again.
"""

import shutil
import tempfile
from collections import defaultdict
from functools import cache

import nbformat
import pytest
from nbval.kernel import CURRENT_ENV_KERNEL_NAME, RunningKernel
from nbval.plugin import IPyNbCell, IPyNbFile

from tools.book import ROOT, code_cells, pages, tags
from tools.forking import forked
from tools.sharing import REUSE


def pytest_addoption(parser):
    parser.addoption("--readers-copies", action="store_true", help=__doc__.splitlines()[0])


@pytest.hookimpl(wrapper=True)
def pytest_collect_file(file_path, parent):
    found = yield
    if parent.config.getoption("--readers-copies") and file_path.suffix == ".ipynb":
        return [ReadersCopy.from_parent(parent, path=file_path)]
    return found


@cache
def book():
    from tools.portable import Portable  # `make lowest` lacks what this needs

    return Portable(ROOT), {page.source: page for page in pages()}


class ReadersCopy(IPyNbFile):
    def collect(self):
        portable, by_source = book()
        page = by_source[self.path]
        self.nb = nbformat.reads(portable.for_download(page), as_version=4)
        self.cells = []
        for number, cell in enumerate(code_cells(self.nb)):
            if "parameters" in tags(cell) and (page.number or "other_values" in cell.metadata):
                values = cell.metadata["other_values"]
                cell.source = "\n".join(f"{name} = {value!r}" for name, value in values.items())
            place = {"name": f"Cell {number}", "cell_num": number}
            self.cells.append(
                IPyNbCell.from_parent(self, **place, cell=cell, options=defaultdict(bool))
            )
        yield from self.cells
        if page.number:
            yield PrintsATick.from_parent(self, name="A check has passed")

    def setup(self):
        empty = tempfile.mkdtemp()
        self.addfinalizer(lambda: shutil.rmtree(empty, ignore_errors=True))
        with forked(**{REUSE: "1"}):
            self.kernel = RunningKernel(CURRENT_ENV_KERNEL_NAME, cwd=empty, startup_timeout=600)


class PrintsATick(pytest.Item):
    def runtest(self):
        outputs = [output for cell in self.parent.cells for output in cell.test_outputs or []]
        assert any("✓" in output.get("text", "") for output in outputs), "no cell printed a ✓"

    def reportinfo(self):
        return self.path, 0, self.nodeid
