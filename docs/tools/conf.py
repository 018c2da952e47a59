"""Sphinx's settings for the site."""

from importlib import metadata
from typing import Any

from pygments.lexers.python import PythonLexer
from sphinx.application import Sphinx

project = "bestmember"
release = metadata.version("bestmember")
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "sphinxcontrib.mermaid"]
html_theme = "furo"
html_show_copyright = False
default_role = "literal"
autodoc_typehints = "none"
autodoc_member_order = "bysource"
napoleon_use_ivar = True
toc_object_entries_show_parents = "hide"
myst_enable_extensions = ["dollarmath"]
myst_fence_as_directive = ["mermaid"]
myst_heading_anchors = 4


def _escape_bars(*arguments: Any) -> None:
    # A docstring's |x| is an absolute value, which reStructuredText would take for a substitution.
    lines = arguments[-1]
    lines[:] = [line if ">>>" in line else line.replace("|", r"\|") for line in lines]


def setup(app: Sphinx) -> None:
    """Adapt Sphinx to the project's docstrings and code blocks."""
    app.connect("autodoc-process-docstring", _escape_bars)
    app.add_lexer("snakemake", PythonLexer)
