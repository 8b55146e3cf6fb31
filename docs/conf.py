"""The manual as a site: `make docs`."""

project = "pulsefuse"
author = copyright = "The pulsefuse contributors"
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
exclude_patterns = ["README.md"]  # index.rst includes it
html_theme, html_title = "furo", "pulsefuse"
myst_heading_anchors = 3
default_role = "code"  # so that backticks in a docstring mean what they do in Markdown
autodoc_typehints = "none"  # the docstrings give the types in words
autodoc_default_options = {"members": True, "member-order": "bysource"}
napoleon_use_ivar, napoleon_use_rtype = True, False
