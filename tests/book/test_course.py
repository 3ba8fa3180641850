"""`python course.zip`: the book in JupyterLab, in a real browser, against a server on loopback."""

import json
import os
import re
import shutil
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from importlib.metadata import version
from urllib.request import urlretrieve

import pytest
from playwright.sync_api import expect

from dispatchbook._compiled import NOTICE
from tests.book.browsing import NO_MOTION, requests_outside
from tools.book import pages
from tools.numbering import names
from tools.questions import questions
from tools.workbook import workbook

PATIENCE = 180_000  # milliseconds; the other core may be running a chapter
TITLE = ".jp-Notebook:visible .myst h1"
# For each cell of prose, jupyterlab-myst would render and lay out the whole notebook again. Here
# its own `render` does so once. The tests that run a chapter leave it as it is.
OPEN = """async (path) => {
  await jupyterapp.restored;
  console.debug = () => {}; // or Playwright keeps all that is logged
  const kernelPreference = { shouldStart: false, canStart: false };
  const panel = await jupyterapp.commands.execute("docmanager:open", { path, kernelPreference });
  panel.content.node.style.display = "none";
  await panel.context.ready;
  const prose = panel.content.widgets.filter((cell) => cell.model.type === "markdown");
  const kind = Object.getPrototypeOf(prose[0]);
  kind.renderAll ??= kind.render;
  kind.render = kind.updateFragmentMDAST;
  await Promise.all(prose.map((cell) => cell.ready));
  await Promise.all(prose.map((cell) => cell.fragmentMDAST ?? cell.render()));
  await prose[0].renderAll();
  for (const cell of prose) cell.inputArea.renderInput(cell._mystWidget);
  panel.content.node.style.display = "";
  return panel;
}"""


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    folder = tmp_path_factory.mktemp("lab")
    yield folder
    shutil.rmtree(folder)  # a gigabyte, which pytest would keep


@pytest.fixture(scope="module")
def server(needs_chromium, address, home):
    """Start the course as a new user would, who has only Python and the website."""
    urlretrieve(f"{address}downloads/course.zip", home / "course.zip")
    folders = ("CONFIG_DIR", "DATA_DIR", "RUNTIME_DIR")
    variables = {f"JUPYTER_{name}": str(home / name) for name in folders}
    command = [sys.executable, "-I", "-S", "course.zip"]  # with none of this environment's packages
    inherited = {k: v for k, v in os.environ.items() if k not in ("PYTHONPATH", "VIRTUAL_ENV")}
    with (home / "log").open("w") as log:
        process = subprocess.Popen(
            [*command, "--no-browser", "--ip=127.0.0.1", "--port=0", "--expose-app-in-browser"],
            cwd=home,
            env=inherited | variables,
            stdin=subprocess.DEVNULL,
            stdout=log,
            stderr=log,
        )
    try:
        deadline = time.monotonic() + 900
        while "Control-C" not in (home / "log").read_text():
            assert process.poll() is None and time.monotonic() < deadline, (
                home / "log"
            ).read_text()
            time.sleep(0.2)
        yield json.loads(next((home / "RUNTIME_DIR").glob("jpserver-*.json")).read_text())
    finally:
        process.terminate()
        with suppress(subprocess.TimeoutExpired):
            process.wait(30)
        process.kill()


@pytest.fixture(scope="module")
def context(browser, server):
    """One cache for all the tabs, which then compile JupyterLab's scripts once."""
    with browser.new_context(viewport={"width": 1300, "height": 900}) as shared:
        shared.add_init_script(NO_MOTION)
        shared.set_default_timeout(PATIENCE)
        yield shared


@contextmanager
def visiting(context, server):
    """Give a function that opens a path. Any request to another host fails the test."""
    outside, token, tabs = requests_outside(context, server["url"]), {"token": server["token"]}, []

    def open_path(path, ready=None):
        tabs.append(tab := context.new_page())
        tab.goto(f"{server['url']}{path}?token={server['token']}")
        # A kernel that is still starting can neither run a cell nor be stopped cleanly.
        for each in ready or (TITLE, "text=Python 3 (ipykernel) | Idle"):
            tab.locator(each).wait_for()
        return tab

    yield open_path
    for tab in tabs:
        tab.close()
    kernels = f"{server['url']}api/sessions"
    for session in context.request.get(kernels, params=token).json():
        context.request.delete(f"{kernels}/{session['id']}", params=token)
    assert outside == []


@pytest.fixture
def lab(context, server):
    with visiting(context, server) as open_path:
        yield open_path


@pytest.fixture(scope="module")
def window(context, server):
    """One JupyterLab, in which to read the pages in turn."""
    with visiting(context, server) as open_path:
        yield open_path("lab/workspaces/reading", ready=[".jp-Launcher"])


@pytest.fixture
def notebook_on_show(window, page):
    """Open a page with no kernel, which its prose does not need, and close it afterwards."""
    opened = window.evaluate_handle(OPEN, f"{page.name}.ipynb")
    try:
        window.locator(TITLE).wait_for()
        yield window.locator(".jp-Notebook:visible")
    finally:
        opened.evaluate("panel => panel.dispose()")
        opened.dispose()


def test_the_course_has_the_practice_sets_and_the_tested_versions(server, home, root):
    course = home / "dispatch-course"
    sets = [
        {file.name for file in at.glob("*.ipynb")}
        for at in (course / "practice", root / "homework")
    ]
    assert sets[0] == sets[1] != set()
    installed = course.glob(".venv/**/site-packages/*.dist-info")
    assert {f"{name}-{version(name)}.dist-info" for name in ("dispatchbook", "jupyterlab")} <= {
        folder.name for folder in installed
    }


def test_the_first_chapter_opens_asks_recomputes_and_keeps_its_pictures_when_saved(lab, root, home):
    first = next(page for page in pages(root) if page.is_chapter)
    tab = lab("")
    expect(tab.locator(".jp-mod-current .lm-TabBar-tabLabel")).to_have_text(first.source.name)
    tab.get_by_role("menuitem", name="Run", exact=True).click()
    tab.locator(".lm-Menu").get_by_text("Run All Cells", exact=True).click()
    box = tab.locator(".widget-vbox:has(.widget-slider)").first
    box.wait_for()
    expect(tab.locator(".jp-InputPrompt", has_text="*")).to_have_count(0, timeout=PATIENCE)
    warnings = tab.locator("[data-mime-type='application/vnd.jupyter.stderr']").all_inner_texts()
    assert [text.strip() for text in warnings] == [NOTICE]  # since this environment is new
    assert tab.locator(".db-slider").count() == 0, "these are the site's frames, not a live widget"

    picture, handle = box.locator("img"), box.locator(".noUi-handle").first
    before, described = picture.get_attribute("src"), picture.get_attribute("alt")
    handle.press("ArrowLeft" if float(handle.get_attribute("aria-valuenow")) else "ArrowRight")
    expect(picture).not_to_have_attribute("src", before, timeout=PATIENCE)
    assert picture.get_attribute("alt") != described
    shown = box.locator(".widget-readout").first.inner_text()
    expect(handle).to_have_attribute("aria-valuetext", shown, timeout=PATIENCE)
    expect(handle).to_have_attribute(
        "aria-label", box.locator(".widget-slider label").first.inner_text()
    )
    before = picture.get_attribute("src")
    handle.drag_to(box.locator(".widget-readout").first)
    expect(picture).not_to_have_attribute("src", before, timeout=PATIENCE)

    guess = next(each for each in questions(first.prose()) if each.choices)
    wrong = next(letter for letter in guess.choices if letter != guess.answer)
    tab.get_by_role("button", name=wrong, exact=True).first.click()
    tab.get_by_text(f"You said {wrong}. The answer is {guess.answer}.").wait_for()

    expect(tab.locator(".db-saved:visible")).to_have_count(0)
    with tab.expect_response(lambda reply: reply.request.method == "PUT" and ".ipynb" in reply.url):
        tab.locator("[data-command='docmanager:save']:visible").click()
    folder = home / "dispatch-course/chapters"
    shutil.copy(folder / first.source.name, folder / "saved.ipynb")  # which gets a new kernel
    saved = lab("lab/workspaces/saved/tree/chapters/saved.ipynb")
    expect(saved.locator(".db-saved img").last).to_be_visible(timeout=PATIENCE)
    saved.get_by_text("model not found").first.wait_for(state="attached")
    assert "model not found" not in saved.locator(".jp-Notebook:visible").inner_text()


def test_theorems_exercises_and_equations_render(notebook_on_show, page):
    notebook, prose = notebook_on_show, page.prose()
    cells = sum(cell.cell_type == "markdown" for cell in workbook(page).cells)
    expect(notebook.locator(".jp-MarkdownCell .myst")).to_have_count(cells, timeout=PATIENCE)
    displayed = len(re.findall(r"\$\$.+?\$\$", prose, re.DOTALL))
    expect(notebook.locator(".katex-display")).to_have_count(displayed, timeout=PATIENCE)

    text = "\n".join(notebook.locator(".myst").all_inner_texts())
    assert re.findall(r".*(?::::|\$\$|\{(?:cite|prf|ref)|Unknown (?:Directive|Role)).*", text) == []
    assert notebook.locator(".katex-error, .myst .text-red-500").all_text_contents() == []
    numbers = [name.split()[1] for name in names([page]).values() if name.startswith("Exercise")]
    assert re.findall(r"^Exercise\s([\d.]+)\s*\(", text, re.MULTILINE) == numbers
    folds = notebook.locator("details:not([open]) > summary", has_text="Solution")
    assert folds.count() == prose.count("{solution}")
    for number in re.findall(r"^:enumerator: *(\S+)", prose, re.MULTILINE):
        assert re.search(rf"^Theorem\s{number}\b", text, re.MULTILINE)


def test_a_live_figure_follows_its_sliders(lab):
    tab = lab("lab/workspaces/live/tree/chapters/02-deterministic.ipynb")
    tab.get_by_role("menuitem", name="Run", exact=True).click()
    tab.locator(".lm-Menu").get_by_text("Run All Cells", exact=True).click()
    box = tab.locator(".db-live").first
    box.wait_for()
    expect(tab.locator(".jp-InputPrompt", has_text="*")).to_have_count(0, timeout=PATIENCE)
    expect(box).to_contain_text("q* = 3.78")
    before = box.locator(".curve").get_attribute("points")
    box.get_by_role("slider", name="Distance").press("ArrowUp")  # which also moves between cells
    expect(box).to_contain_text("q* = 4.02")
    assert box.locator(".curve").get_attribute("points") != before
