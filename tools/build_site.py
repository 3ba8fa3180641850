"""Build the website in `_build/html`, running every chapter afresh. Any warning is an error."""

import argparse
import gc
import shutil
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from jupyter_book.sphinx import build_sphinx

from tools.book import ROOT, executed_folder, pages, repository, site_folder
from tools.execution import run_chapters
from tools.site.downloads import practice, publish


def build(root: Path = ROOT, *, draft: bool = False) -> bool:
    """Build the site of the book in `root`, and return whether all went well."""
    repository(root)  # refuse a bad address before the long work
    site, contents = site_folder(root), pages(root)
    # Sphinx would keep the pages of unchanged chapters, though the package may have changed.
    for stale in ("html", ".doctrees", "jupyter_execute", "results"):
        shutil.rmtree(site.parent / stale, ignore_errors=True)
    if not run_chapters([page for page in contents if page.is_notebook], draft=draft):
        return False
    print("Writing the pages", flush=True)
    with ProcessPoolExecutor(1) as pool:  # Sphinx keeps only one core busy
        sets = pool.submit(practice, root)
        if not _write_pages(root):
            return False
        publish(root, site_folder(root), sets.result())
    return True


def _write_pages(root: Path) -> bool:
    failure = build_sphinx(
        root,
        site_folder(root),
        path_config=root / "_config.yml",
        noconfig=True,
        confoverrides={
            "external_toc_path": str(root / "_toc.yml"),
            "executed_notebooks": str(executed_folder(root)),
            "nb_execution_mode": "off",
            "nitpicky": True,
            "latex_individualpages": False,
        },
        quiet=True,
        warningiserror=True,
        keep_going=True,
    )
    return not failure


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m tools.build_site", description=__doc__)
    parser.add_argument("root", nargs="?", type=Path, default=ROOT, help="the book's folder")
    parser.add_argument(
        "--draft",
        action="store_true",
        help="while editing prose: rerun only the chapters whose own code has changed",
    )
    options, start = parser.parse_args(), time.perf_counter()
    root = options.root.resolve()
    gc.set_threshold(100_000)  # or the collector searches Sphinx's trees again and again
    try:
        built = build(root, draft=options.draft)
    except (FileNotFoundError, ValueError) as error:
        print(error, file=sys.stderr)
        built = False
    if not built:
        print("The book did not build: see the messages above.", file=sys.stderr)
        return 1
    seconds, what = time.perf_counter() - start, "draft" if options.draft else "book"
    print(f"The {what} is ready after {seconds:.0f} s: open {site_folder(root) / 'index.html'}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
