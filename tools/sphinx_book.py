"""A Sphinx extension with the few things that this book needs and Jupyter Book lacks."""

import importlib
import os
import re
from pathlib import Path
from typing import Any

from docutils import nodes
from docutils.parsers.rst import directives
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx_exercise.nodes import solution_node
from sphinx_proof.proof_type import TheoremDirective

from dispatchbook.game.page import front_page
from tools.release import VERSION, with_version
from tools.site import downloads, notebooks, reader, search, speed

RUNNING_DEPOT = "<!-- running depot -->"
SEARCH_INDEX = re.compile(r'<script src="[./]*searchindex\.js"></script>')
ICON_SCRIPT = re.compile(r'<script defer src="[./]*_static/scripts/fontawesome\.js[^"]*"></script>')


class Theorem(TheoremDirective):
    """A theorem that can name its own number with ``:enumerator:``, as it can in JupyterLab."""

    option_spec = TheoremDirective.option_spec | {"enumerator": directives.positive_int}

    def run(self) -> list[nodes.Node]:
        (theorem,) = super().run()
        theorem["enumerator"] = self.options.get("enumerator")
        return [theorem]


def keep_theorem_numbers(app: Sphinx, doctree: nodes.document, name: str) -> None:
    """Give theorems the paper's numbers. Sphinx would count them within each chapter."""
    for node in doctree.findall(nodes.Element):
        if number := node.get("enumerator"):
            app.env.toc_fignumbers[name]["theorem"].update(dict.fromkeys(node["ids"], (number,)))


def fold_solution_cells(app: Sphinx, doctree: nodes.document) -> None:
    """Move each code cell tagged ``solution`` inside the solution that it follows.

    In JupyterLab the two stay separate cells, and both render; on the site they share one fold.
    """
    for solution in list(doctree.findall(solution_node)):
        siblings = solution.parent.children
        for cell in siblings[siblings.index(solution) + 1 :]:
            if not (isinstance(cell, nodes.Element) and "tag_solution" in cell["classes"]):
                break
            solution.parent.remove(cell)
            solution.children[-1].append(cell)


def name_solutions(app: Sphinx, doctree: nodes.document, name: str) -> None:
    """Title each solution in plain words. A link there would take the click that unfolds it."""
    for solution in doctree.findall(solution_node):
        solution.children[0].replace_self(nodes.title(text="Solution"))


def run_depot(app: Sphinx, doctree: nodes.document) -> None:
    """Put a running depot where a page has the comment `RUNNING_DEPOT`."""
    for node in list(doctree.findall(nodes.raw)):
        if node.astext().strip() == RUNNING_DEPOT:
            node.replace_self(nodes.raw("", front_page().to_html(), format="html"))


def drop_idle_scripts(app: Sphinx, failure: Exception | None) -> None:
    """Spare each page two large scripts that it does not use.

    The theme loads its icons twice, as a font and as a script, and only one page searches.
    """
    for file in Path(app.outdir).rglob("*.html"):
        text = ICON_SCRIPT.sub("", file.read_text(encoding="utf-8"))
        if file.name != "search.html":
            text = SEARCH_INDEX.sub("", text)
        file.write_text(text, encoding="utf-8")


def offer_launch_buttons(app: Sphinx, config: Config) -> None:
    """Show the buttons that need the book's address only once it has one."""
    options = config.html_theme_options
    address = (options.get("repository_url") or "").rstrip("/").removesuffix(".git")
    options.update(repository_url=address, use_repository_button=bool(address))
    if not address:
        options["launch_buttons"] = {}


def show_version(app: Sphinx, config: Config) -> None:
    """Put the version at the foot of every page."""
    options = config.html_theme_options
    options["extra_footer"] = f"Version {VERSION}. {options['extra_footer']}"


def fill_version(app: Sphinx, name: str, source: list[str]) -> None:
    source[0] = with_version(source[0])


def drop_thebe(app: Sphinx, name: str, template: str, context: dict[str, Any], tree: Any) -> None:
    """Leave out Thebe's scripts. The book does not use them, and loaded twice they raise."""
    scripts = context.get("script_files", [])
    scripts[:] = [
        script
        for script in scripts
        if "thebe" not in f"{script.filename}{script.attributes.get('body')}"
    ]


def setup(app: Sphinx) -> dict[str, Any]:
    # Under a plain `jupyter-book build`, Sphinx starts the kernels, and they inherit these.
    os.environ.update(DISPATCHBOOK_SITE="1", TQDM_DISABLE="1")
    notebooks.setup(app)
    reader.setup(app)
    search.setup(app)
    app.connect("config-inited", offer_launch_buttons)
    app.connect("config-inited", show_version)
    app.connect("source-read", fill_version)
    app.setup_extension("sphinx_proof")
    app.add_directive_to_domain("prf", "theorem", Theorem, override=True)
    app.connect("doctree-resolved", keep_theorem_numbers)
    # Listed in _config.yml, this one would forbid a parallel build: it declares nothing.
    importlib.import_module("sphinx-mathjax-offline").setup(app)
    app.config.mathjax_path = speed.MATHJAX
    app.connect("doctree-read", fold_solution_cells, priority=100)
    app.connect("doctree-resolved", name_solutions)
    app.connect("doctree-read", run_depot)
    app.connect("build-finished", drop_idle_scripts)
    app.connect("build-finished", speed.lighten)
    app.connect("build-finished", downloads.after_plain_build, priority=900)
    app.connect("html-page-context", drop_thebe, priority=900)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
