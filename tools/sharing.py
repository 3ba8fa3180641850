"""Let nbval reuse the long sweeps and tunings that the build has just done.

A result is reused only for the same package and the same arguments, none of which a notebook has
defined. The build itself always computes.
"""

import hashlib
import os
import pickle
import time
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Any

import dispatchbook
from dispatchbook import experiments
from tools.book import ROOT

FOLDER = ROOT / "_build" / "results"
REUSE = "DISPATCHBOOK_REUSE_RESULTS"
"""The variable that is set for nbval's kernels."""
LONG = 0.5  # seconds


def share() -> None:
    """Replace `sweep` and `best_policy`, in the modules from which a chapter takes them."""
    files = sorted([*ROOT.glob("dispatchbook/**/*.py"), *ROOT.glob("data/**/*.*")])
    package = hashlib.sha256(b"".join(map(Path.read_bytes, files))).digest()
    experiments.sweep = experiments.design.sweep = shared(experiments.sweep, package)
    dispatchbook.best_policy = shared(dispatchbook.best_policy, package)


def shared(function: Callable[..., Any], package: bytes) -> Any:
    """Return `function`, which now keeps its long results, or under `REUSE` looks for them."""

    @wraps(function)
    def call(*arguments: Any, **options: Any) -> Any:
        try:
            asked = pickle.dumps((package, function.__name__, arguments, options))
        except (pickle.PicklingError, AttributeError, TypeError):
            return function(*arguments, **options)
        if b"__main__" in asked or options.get("seed", 0) is None:
            return function(*arguments, **options)
        file = FOLDER / hashlib.sha256(asked).hexdigest()
        if REUSE in os.environ and file.exists():
            return pickle.loads(file.read_bytes())
        began, result = time.monotonic(), function(*arguments, **options)
        if REUSE not in os.environ and time.monotonic() - began > LONG:
            FOLDER.mkdir(parents=True, exist_ok=True)
            (draft := file.with_suffix(f".{os.getpid()}")).write_bytes(pickle.dumps(result))
            draft.replace(file)  # two chapters may do the same work at once
        return result

    return call
