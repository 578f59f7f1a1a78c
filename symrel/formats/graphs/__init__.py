"""Graph file formats.

Most are parsed here although NetworkX reads them too. Its readers merge or refuse parallel links
and equal labels, lose the order that names the links and the lines that errors must name, and
round every number to a float.
"""
