"""What Jupyter is given."""

from xml.etree import ElementTree

import pytest

import symrel as sr
from tests.networks import bridge, grid

ODD = sr.connected(sr.Network([sr.Link("<b>", "$x", 0.9, name="<i>_$")]))


def test_small_things_are_mathematics():
    assert bridge()._repr_latex_().count(r"\lor") == 3
    assert r"\overline{\text{e1}} \cdot \overline{\text{e2}}" in (~bridge())._repr_latex_()
    assert sr.polynomial(bridge())._repr_latex_() == "$2 p^{2} + 2 p^{3} - 5 p^{4} + 2 p^{5}$"
    assert sr.asymptotics(bridge()).series(2)._repr_latex_() == "$2 h^{2} + 2 h^{3}$"
    path = sr.closed_form("path")
    assert ("p^{n - 1}" in path._repr_latex_(), path._repr_html_()) == (True, None)
    assert r"{<}\text{i}{>}\_\$" in ODD._repr_latex_()


@pytest.mark.parametrize("analysis", [sr.asymptotics, sr.importance, sr.report])
def test_results_are_tables_in_which_names_stay_text(analysis):
    page = ElementTree.fromstring(f"<div>{analysis(ODD)._repr_html_()}</div>")
    assert {element.tag for element in page.iter()} <= {"div", "table", "tr", "th", "td"}
    assert "<i>_$" in [cell.text for cell in page.iter("td")]


def test_huge_things_are_cut_short():
    large, long = grid(8, 8, p=0.9), sr.connected(sr.read("path:2000", p=0.999))
    shown = [
        large._repr_latex_(),
        sr.polynomial(large)._repr_latex_(),
        sr.disjoint(~grid(4, 4, corners=True))._repr_latex_(),
        sr.importance(long)._repr_html_(),
        repr(sr.asymptotics(long)),
        sr.closed_form("grid3", end_to_end=True)._repr_html_(),
    ]
    assert max(map(len, shown)) < 10_000
    assert "and 1,979 more" in shown[3]
