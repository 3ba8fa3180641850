"""Start each kernel as a fork of one process that has imported the large libraries already.

That spares a notebook some seconds. Its kernel is still a process of its own, in which no other
notebook has run.
"""

import gc
import importlib
import json
import os
import signal
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any
from unittest.mock import patch

import psutil

# Not the widgets, which look for the kernel when they are imported.
LIBRARIES = (
    *("ipykernel.kernelapp", "ipykernel.debugger", "dispatchbook", "pandas", "scipy.stats"),
    *("sympy.physics.units", "matplotlib.figure", "matplotlib.backends.backend_agg"),
    "PIL.WebPImagePlugin",
)


class _Kernel(psutil.Process):
    """What Jupyter needs of a `subprocess.Popen`."""

    stdin = stdout = stderr = None

    def poll(self) -> int | None:
        return None if self.is_running() else 0


@contextmanager
def forked(**variables: str) -> Iterator[None]:
    """Fork the kernels that are started within, with these variables. Only Linux does so safely."""

    def launch(command: list[str], cwd: Any = None, **_: Any) -> _Kernel:
        server: Any = _server(**variables)
        connection = command[command.index("-f") + 1]
        print(json.dumps([connection, str(cwd or os.getcwd())]), file=server.stdin, flush=True)
        return _Kernel(int(server.stdout.readline()))

    if sys.platform != "linux":
        yield
        return
    with patch("jupyter_client.provisioning.local_provisioner.launch_kernel", launch):
        yield


@cache
def _server(**variables: str) -> subprocess.Popen[str]:
    """Start this file as a program, which ends when this process does."""
    variables |= {
        "OPENBLAS_NUM_THREADS": "1",  # a fork has no threads
        "MPLBACKEND": "module://matplotlib_inline.backend_inline",  # as any kernel has
    }
    command, pipe = [sys.executable, "-P", __file__], subprocess.PIPE
    return subprocess.Popen(command, env=os.environ | variables, stdin=pipe, stdout=pipe, text=True)


def _serve() -> None:
    for name in LIBRARIES:
        importlib.import_module(name)
    importlib.import_module("tools.sharing").share()
    importlib.import_module("numba.core.registry").cpu_target.target_context.refresh()
    gc.freeze()  # or each fork would copy all these objects, by searching them
    gc.set_threshold(20_000)
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # nobody waits for a kernel that has ended
    server = os.getpid()
    for line in sys.stdin:
        connection, folder = json.loads(line)
        if os.fork():
            continue
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)
        os.setsid()  # before Jupyter hears of it, since Jupyter will kill its whole group
        print(os.getpid(), flush=True)
        os.chdir(folder)
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        os.dup2(2, 1)
        app = sys.modules["ipykernel.kernelapp"].IPKernelApp
        arguments = ["-f", connection, "--HistoryManager.hist_file=:memory:"]  # not the user's
        app.launch_instance(arguments, parent_handle=server)  # it ends with the server
        return


if __name__ == "__main__":
    _serve()
