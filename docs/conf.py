"""How Sphinx builds this folder as a site. Run `make docs`."""

from sphinx.ext.napoleon import GoogleDocstring

import popmatch

project = "popmatch"
release = popmatch.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc"]

html_theme = "furo"
html_title = "popmatch"
html_show_copyright = False
html_copy_source = False

# Text in backticks is code, as in the pages, and -- stays two hyphens.
default_role = "literal"
smartquotes = False
myst_heading_anchors = 3
autodoc_member_order = "bysource"
autodoc_typehints = "none"


def format_sections(_app, what, _name, _object, _options, lines):
    """Napoleon would take the words before a colon in an attribute's text for its type, so those skip it."""
    if what not in ("attribute", "property", "data"):
        lines[:] = [*GoogleDocstring(lines).lines(), ""]


def setup(app):
    app.connect("autodoc-process-docstring", format_sections)
