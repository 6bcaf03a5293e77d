"""The site, for Sphinx. Its source is the whole repository, so that the links of the plain pages hold there too.

The README is the front page, and its lists of pages are the table of contents. Formulas become MathML when the site is
built, so that it needs no script or font from the network.
"""

import re
import shutil
from pathlib import Path

from docutils import nodes
from latex2mathml.converter import convert

import symodm

project, release = "symodm", symodm.__version__
root_doc = "README"
include_patterns = [
    "README.md",
    "CHANGELOG.md",
    "docs/*.md",
    "docs/recipes/*.md",
    "docs/api/*.rst",
    "notebooks/*.ipynb",
]
extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.autosummary"]
default_role = "literal"
smartquotes = False

myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
nb_execution_mode = "off"
autodoc_typehints = "none"
autodoc_member_order = "bysource"
autodoc_preserve_defaults = True
templates_path = [str(Path(__file__).with_name("theme"))]

html_theme = "furo"
html_title = f"symodm {release}"
html_static_path = ["theme/site.css"]
html_css_files = ["site.css"]
html_math_renderer = "mathml"
html_show_copyright = html_show_sourcelink = html_copy_source = False


def without_blank_ends(app, name, source):
    """A doctest needs a blank line before the end of its block."""
    source[0] = source[0].replace("\n\n```\n", "\n```\n")


def with_contents(app, name, source):
    if name != root_doc:
        return
    for caption, listed in re.findall(r"^### (.*)\n\n((?:- .*\n)+)", source[0], re.M):
        pages = "".join(f"{title} <{path}>\n" for title, path in re.findall(r"\[(.*)\]\((.*)\.\w+\)", listed))
        source[0] += f"\n```{{toctree}}\n:hidden:\n:caption: {caption}\n\n{pages}```\n"


def as_mathml(writer, node):
    is_block = isinstance(node, nodes.math_block)
    formula = convert(node.astext(), display="block" if is_block else "inline")
    writer.body.append(f'<div class="formula">{formula}</div>' if is_block else formula)
    raise nodes.SkipNode


def with_index(app, error):
    if not error and app.builder.format == "html":
        shutil.copy(app.outdir / f"{root_doc}.html", app.outdir / "index.html")


def setup(app):
    app.add_html_math_renderer("mathml", (as_mathml, None), (as_mathml, None))
    app.connect("source-read", without_blank_ends)
    app.connect("source-read", with_contents)
    app.connect("build-finished", with_index)
