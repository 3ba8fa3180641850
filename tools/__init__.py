"""What builds the book: Sphinx settings, the site, the printed book and the handouts."""

import sys

# JupyterLab installs this checker of web addresses, which `nbformat` then imports through
# `jsonschema` and never uses. That would add two seconds to every tool. `jsonschema` does without.
sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
