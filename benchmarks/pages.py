"""How soon each page of the built site can be read, on a phone's screen and a slow processor.

python -m benchmarks.pages [--site FOLDER] [PAGE ...]
"""

import argparse
import statistics
from pathlib import Path

from playwright.sync_api import Browser

from benchmarks.targets import verdict
from tools.book import ROOT, site_folder
from tools.chromium import chromium

SLOWDOWN, BUDGET, VISITS = 4, 3.0, 3

# Gives the seconds from the request until the page has loaded, MathJax has started, and every
# formula and exhibit in view is drawn.
READABLE = """async () => {
  const frame = () => new Promise(requestAnimationFrame);
  const inView = (box) => {
    if (!box.checkVisibility({ contentVisibilityAuto: true })) return false;
    const { top, bottom } = box.getBoundingClientRect();
    return bottom > 0 && top < innerHeight && !box.closest(".toggle-hidden");
  };
  const undrawn = "article .math:not(:has(mjx-container)), figure:has(> [type=db-waiting])";
  await window.MathJax?.startup.promise;
  do await frame();
  while ([...document.querySelectorAll(undrawn)].some(inView));
  await document.fonts.ready;
  await frame();
  return performance.now() / 1000;
}"""


def visit(browser: Browser, file: Path, slowdown: int) -> tuple[float, float]:
    """Return the seconds until a page is readable, and the processor's seconds in its thread."""
    with browser.new_context(viewport={"width": 390, "height": 844}) as context:
        tab = context.new_page()
        tab.wait_for_timeout(1000)  # a new window is busy with its own toolbar at first
        tools = context.new_cdp_session(tab)
        tools.send("Emulation.setCPUThrottlingRate", {"rate": slowdown})
        tools.send("Performance.enable", {"timeDomain": "threadTicks"})
        tab.goto(file.as_uri(), timeout=120_000)
        seconds = tab.evaluate(READABLE)
        metrics = tools.send("Performance.getMetrics")["metrics"]
        return seconds, next(each["value"] for each in metrics if each["name"] == "TaskDuration")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.pages", description=__doc__)
    parser.add_argument("pages", nargs="*", default=[""], help="how the pages' names begin")
    parser.add_argument("--site", type=Path, default=site_folder(ROOT))
    options = parser.parse_args()
    files = sorted(options.site.resolve().glob("chapters/*.html"))
    if not (files := [file for file in files if file.name.startswith(tuple(options.pages))]):
        parser.error(f"{options.site} has no such page: build the site first, with make book")
    print("| Page | Seconds, slowed | Share of 3 s | Processor seconds, not slowed |")
    print("|---|--:|--:|--:|")
    with chromium() as browser:
        # In rounds, so that a busy moment on this machine does not fall on all of a page's visits.
        rounds = [[visit(browser, file, SLOWDOWN)[0] for file in files] for _ in range(VISITS)]
        for file, *visits in zip(files, *rounds, strict=True):
            seconds, work = statistics.median(visits), visit(browser, file, 1)[1]
            share = verdict(f"{seconds / BUDGET:.2f}×", seconds <= BUDGET)
            print(f"| {file.stem} | {seconds:.1f} | {share} | {work:.2f} |", flush=True)


if __name__ == "__main__":
    main()
