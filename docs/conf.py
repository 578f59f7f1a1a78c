"""The site: sphinx-build -W docs build/site"""

import sys
from pathlib import Path

from pygments.lexers.special import TextLexer

import symrel
from symrel.formats.detect import PARSERS

sys.path.insert(0, str(Path(__file__).with_name("_site")))

project, release = "symrel", symrel.__version__
extensions = [
    "myst_parser",
    "sphinx.ext.autodoc",
    "sphinx.ext.autosummary",
    "sphinx.ext.napoleon",
    "mathml",
    "navigation",
    "reference",
]

myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 4
smartquotes_action = "D"

default_role = "py:obj"
autosummary_generate = False
autodoc_member_order = "bysource"
napoleon_google_docstring = False
napoleon_custom_sections = [("Attributes", "params_style")]
napoleon_use_param = False
napoleon_use_rtype = False
python_use_unqualified_type_names = True
maximum_signature_line_length = 90

html_theme = "furo"
html_title = f"symrel {release}"
html_math_renderer = "mathml"
html_show_copyright = html_show_sphinx = html_copy_source = False
html_static_path = ["_site/style.css"]
html_css_files = ["style.css"]


def setup(app):
    # A sample file is marked with its format, so that the tests can read it.
    for name in {*PARSERS, "matrix"} - {"json", "dot"}:
        app.add_lexer(name, TextLexer)
