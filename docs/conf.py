"""How Sphinx builds this folder as a site. Run `make docs`."""

import popmatch

project = "popmatch"
release = popmatch.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]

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
