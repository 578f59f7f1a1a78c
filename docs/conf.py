"""The site: sphinx-build -W docs build/site"""

import sys
from pathlib import Path

import symrel
from symrel import typing as aliases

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
smartquotes = False

default_role = "py:obj"
autosummary_generate = False
autodoc_member_order = "bysource"
autodoc_preserve_defaults = True
autodoc_type_aliases = {name: name for name in aliases.__annotations__}
napoleon_google_docstring = False
napoleon_use_ivar = True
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
