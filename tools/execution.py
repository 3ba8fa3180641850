"""Run a book's notebooks, one on each core, and leave their outputs for Sphinx."""

import os
import re
import sys
import tempfile
import time
from concurrent.futures import FIRST_COMPLETED, ProcessPoolExecutor, as_completed, wait
from contextlib import nullcontext
from pathlib import Path
from typing import Any

import nbformat
import numpy as np
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError

import dispatchbook as db
from dispatchbook.hindsight.solve import compile_searches
from dispatchbook.routing import EXACT_STOPS
from dispatchbook.widgets import SITE_FLAG
from tools import kernels
from tools.book import Page, code_cells
from tools.forking import forked
from tools.questions import unconfirmed

VARIABLES = {
    SITE_FLAG: "1",  # draw every frame of every slider
    "TQDM_DISABLE": "1",  # a finished page has no progress to show
    "OPENBLAS_NUM_THREADS": "1",  # the chapters already share the cores
}


def run_chapters(notebooks: list[Page], *, draft: bool = False) -> bool:
    """Write each notebook, with its outputs, to its `executed` path. Return whether all ran.

    A draft keeps the last outputs of a notebook whose code has not changed.
    """
    waiting = [page for page in notebooks if not (draft and _reuse_outputs(page))]
    # Long chapters go first, so that no core is left alone with one at the end.
    waiting.sort(key=_expected_work, reverse=True)
    failures = []
    with ProcessPoolExecutor(_cores()) as pool:
        try:
            compilers = (_compile_search, _compile_the_rest) if len(waiting) > 1 else ()
            compiling = [pool.submit(each) for each in compilers]
            wait(compiling, return_when=FIRST_COMPLETED)  # the sweeps need nothing compiled
            jobs = {pool.submit(_run, page, len(waiting) > 1): page for page in waiting}
            for done in as_completed(jobs):
                seconds, failure = done.result()
                name = jobs[done].name
                print(f"{seconds:6.1f} s  {name}{'  FAILED' if failure else ''}", flush=True)
                if failure:
                    failures.append(f"\n{name} failed. {failure}")
            for job in compiling:
                job.result()
        finally:
            pool.shutdown(cancel_futures=True)
    for page in notebooks:
        if (ran := _last_run(page)) and (faults := unconfirmed(ran)):
            failures.append(f"\n{page.name} failed: {'; '.join(faults)}")
    for failure in failures:
        print(failure, file=sys.stderr)
    return not failures


def _cores() -> int:
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(usable or 1, 8)  # a kernel can take a gigabyte


def _expected_work(page: Page) -> tuple[float, int, int]:
    """Return the notebook's last running time; for want of one, its sweeps and its length."""
    last = _last_run(page)
    code = "".join(cell.source for cell in code_cells(page.notebook()))
    seconds = last.metadata.get("seconds", 0) if last else float("inf")
    return seconds, code.count("sweep("), len(code)


def _compile_search() -> None:
    """Fill Numba's cache, so that the chapters do not each compile the same functions."""
    db.shortest_tour(np.ones((EXACT_STOPS + 8,) * 2))
    compile_searches()


def _compile_the_rest() -> None:
    os.environ["TQDM_DISABLE"] = "1"  # in a worker, where a slow compilation would start a bar
    db.shortest_tour(np.ones((4, 4)))
    model = db.Model(1, 10, 1, 1, db.GammaLegs(1, 1, 1, 1))
    db.best_policy(model, db.CostPolicy, cycles=100)
    depot, orders = db.Depot(12, 0.2, 0.5), db.Orders(np.arange(200), np.ones((200, 2)))
    for few_or_many in (orders[:2], orders):  # the event loop, and its twin
        depot.run(few_or_many, db.SelectivePolicy(6, 1, 0.1))
    depot.run(db.Orders(orders.times, urgency=1 + orders.times), db.CostPolicy(10))


def _run(page: Page, one_of_many: bool) -> tuple[float, str]:
    """Return how long a notebook took, and what went wrong if anything did."""
    page.executed.unlink(missing_ok=True)
    notebook, start = page.notebook(), time.perf_counter()
    starting = forked(**VARIABLES) if one_of_many else nullcontext()
    try:
        with starting, tempfile.TemporaryDirectory() as empty:  # as for a reader who downloads it
            kernels.run(notebook, Path(empty), VARIABLES)
        failure = _complaints(notebook)
    except (CellExecutionError, CellTimeoutError, DeadKernelError) as error:
        failure = re.sub(r"\x1b\[[\d;]*m", "", str(error))
    seconds = time.perf_counter() - start
    if not failure:
        notebook.metadata.seconds = seconds
        _save(notebook, page)
    return seconds, failure


def _complaints(notebook: Any) -> str:
    """Return the warnings of a notebook that ran, even those in cells that the site removes."""
    return "".join(
        f"A cell wrote to standard error:\n{output.text}"
        for cell in code_cells(notebook)
        for output in cell.outputs
        if output.get("name") == "stderr"
    )


def _save(notebook: Any, page: Page) -> None:
    page.executed.parent.mkdir(parents=True, exist_ok=True)
    page.executed.write_text(nbformat.writes(notebook), encoding="utf-8")


def _last_run(page: Page) -> Any:
    try:
        return nbformat.reads(page.executed.read_text(encoding="utf-8"), as_version=4)
    except (OSError, ValueError):
        return None


def _reuse_outputs(page: Page) -> bool:
    """Put the last outputs under the present prose, if the code is the same."""
    last, notebook = _last_run(page), page.notebook()
    if last is None:
        return False
    old, new = code_cells(last), code_cells(notebook)
    if [cell.source for cell in old] != [cell.source for cell in new]:
        return False
    for before, after in zip(old, new, strict=True):
        after.outputs = before.outputs
    notebook.metadata = last.metadata
    _save(notebook, page)
    return True
