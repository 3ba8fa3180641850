"""Start JupyterLab on a folder of chapters. It needs only the standard library.

`course.zip` carries this module, and `main` is what ``python course.zip`` runs.
"""

import argparse
import hashlib
import json
import os
import subprocess
import sys
import zipfile
from collections.abc import Mapping
from pathlib import Path

from tools.copies import report_kept, write_copies

FILES = "course/"
"""Where the archive has the files that are copied out for the reader."""

_FLAGS = (
    "--KernelManager.transport_encryption=auto",
    # A lesson should not open with news, an offer to update, or a call to the internet.
    "--LabApp.news_url=None",
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    "--LabApp.extension_manager=readonly",
    "--ServerApp.tornado_settings={'page_config_data':{'buildCheck':False}}",  # which runs Node
)
_OVERRIDES = {
    "@jupyterlab/apputils-extension:notification": {"checkForUpdates": False, "fetchNews": "false"},
    "@jupyterlab/notebook-extension:tracker": {"windowingMode": "none"},
}


def first_chapter(folder: Path) -> str:
    """Return the path, within a course's folder, of the notebook to open."""
    return min(folder.glob("chapters/[0-9]*.ipynb")).relative_to(folder).as_posix()


def open_course(python: Path, folder: Path, for_lab: list[str]) -> None:
    """Become JupyterLab, in the environment of `python`, with the first chapter open."""
    settings = folder / ".lab"
    settings.mkdir(exist_ok=True)
    (settings / "overrides.json").write_text(json.dumps(_OVERRIDES), encoding="utf-8")
    first = first_chapter(folder)
    command = [str(python), "-m", "jupyterlab", *_FLAGS, f"--LabApp.app_settings_dir={settings}"]
    command += [f"--ServerApp.root_dir={folder}", f"--LabApp.default_url=/lab/tree/{first}"]
    command += ["--allow-root"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    # Prefer this environment's kernel and commands to any others that the user has.
    os.environ["JUPYTER_PREFER_ENV_PATH"] = "1"
    os.environ["PATH"] = f"{python.parent}{os.pathsep}{os.environ.get('PATH', '')}"
    sys.stdout.flush()
    if os.name == "posix":
        os.execv(python, command + for_lab)
    sys.exit(subprocess.call(command + for_lab))


def read_course(archive: Path) -> dict[str, bytes]:
    """Return the reader's files, from the archive or from the folder that it was unpacked to."""
    if archive.is_dir():
        files = (file for file in (archive / FILES).rglob("*") if file.is_file())
        return {file.relative_to(archive / FILES).as_posix(): file.read_bytes() for file in files}
    with zipfile.ZipFile(archive) as packed:
        names = (name for name in packed.namelist() if name.startswith(FILES))
        return {name.removeprefix(FILES): packed.read(name) for name in names}


def install(folder: Path, files: Mapping[str, bytes]) -> Path:
    """Give `folder` an environment with the wheel and the tested versions. Return its Python."""
    environment = folder / ".venv"
    python = environment / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    (wheel,) = (name for name in files if name.endswith(".whl"))
    wanted = hashlib.sha256(files[wheel] + files["requirements.txt"]).hexdigest()
    stamp = environment / "installed"
    if not (python.exists() and stamp.exists() and stamp.read_text() == wanted):
        print(f"Installing into {environment}. This happens once.", flush=True)
        packages = ["--reinstall-package=dispatchbook", "-r", "requirements.txt", wheel]
        for command in (
            [sys.executable, "-m", "venv", str(environment)],
            [str(python), "-m", "pip", "install", "--quiet", "uv"],  # many times faster than pip
            [str(python), "-m", "uv", "pip", "install", "--quiet", f"--python={python}", *packages],
        ):
            if subprocess.call(command, cwd=folder):
                sys.exit("The installation stopped, for the reason above. Mend it, and run again.")
        stamp.write_text(wanted)
    return python


def main(archive: Path) -> None:
    parser = argparse.ArgumentParser(
        prog=f"python {archive.name}",
        description="Unpack the book's course, install what it needs, and open it in JupyterLab.",
        epilog="Other options, such as --no-browser and --port=8900, go to JupyterLab.",
        allow_abbrev=False,
    )
    beside = archive.with_name("dispatch-course")
    parser.add_argument("--folder", type=Path, default=beside, help=f"in place of {beside}")
    options, for_lab = parser.parse_known_args()
    folder, files = options.folder.resolve(), read_course(archive)
    try:
        report_kept(write_copies(folder, files))
    except OSError as error:
        sys.exit(f"The course cannot be written there. Choose a place with --folder. {error}")
    print(f"Your copies of the chapters are in {folder}.")
    open_course(install(folder, files), folder, for_lab)
