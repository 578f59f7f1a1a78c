"""Formulas as MathML, which browsers typeset themselves. So the site works offline."""

from docutils import nodes
from latex2mathml.converter import convert


def _writer(display):
    def write(translator, node):
        translator.body.append(convert(node.astext(), display=display))
        raise nodes.SkipNode

    return write, None


def setup(app):
    app.add_html_math_renderer("mathml", _writer("inline"), _writer("block"))
    return {"parallel_read_safe": True}
