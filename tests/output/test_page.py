"""The HTML report, in a real browser where there is one."""

import shutil

import pytest

import symrel as sr
from symrel.plot import canvas
from tests.cli.running import run

NAMES = ("<script>", r"$\frac{a$", "</svg><img src=x onerror=alert(1)>")


@pytest.fixture(scope="module")
def browser():
    playwright = pytest.importorskip("playwright.sync_api", reason="needs the extra `browser`")
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    if program is None:
        pytest.skip("there is no Chromium on the PATH")
    with playwright.sync_playwright() as driver:
        quiet = ["--disable-background-networking", "--disable-component-update"]
        yield driver.chromium.launch(executable_path=program, args=quiet)


@pytest.fixture
def odd_page(tmp_path):
    (first, second, third), page = NAMES, tmp_path / "r.html"
    links = [
        sr.Link(first, second, 0.9, name="<b>e</b>"),
        (second, third, 0.9),
        (first, third, 0.9),
    ]
    sr.write(
        sr.Network(links, [sr.Node(first, 0.99), sr.Node(second, 0.99)]),
        source := tmp_path / "a&b.json",
    )
    assert run("report", source, "-t", first, "-t", second, "-o", page).exit_code == 0
    return page


def opened(browser, path, width):
    page, requests, complaints = browser.new_page(viewport={"width": width, "height": 800}), [], []
    page.on("request", lambda request: requests.append(request.url))
    for event in ("console", "pageerror", "dialog"):
        page.on(event, lambda what: complaints.append(what))
    page.goto(path.as_uri(), wait_until="networkidle")
    assert (requests, complaints) == ([path.as_uri()], [])
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    return page


def test_it_loads_nothing_and_names_stay_text(browser, odd_page):
    page = opened(browser, odd_page, 1000)
    assert page.locator("script, img, b").count() == 0
    text = page.inner_text("body")
    assert all(
        part in text for part in (*NAMES, "<b>e</b>", "a&b.json", f"symrel {sr.__version__}")
    )
    assert set(NAMES[:2]) <= set(page.locator("svg text").all_text_contents())
    assert page.locator("svg").count() == 5


def test_formulas_are_typeset_and_fit_a_narrow_window(browser, tmp_path):
    path = tmp_path / "r.html"
    run("report", "backbone", "-o", path)
    page = opened(browser, path, 360)
    boxes = [formula.bounding_box() for formula in page.locator("math").all()]
    assert len(boxes) == (1 + 11) + (1 + 1)
    assert all(box["x"] + box["width"] <= 360 for box in boxes)
    base, power = (page.locator("msup > *").nth(n).bounding_box() for n in (0, 1))
    assert power["y"] < base["y"]


def test_without_matplotlib_there_is_a_page_without_plots(tmp_path, monkeypatch):
    monkeypatch.setattr(canvas, "is_available", lambda: False)
    path = tmp_path / "r.html"
    assert run("report", "bridge", "-o", path).exit_code == 0
    assert ("<svg" in path.read_text(), "symrel[plot]" in path.read_text()) == (False, True)
    assert "symrel[plot]" in run("info", "bridge", "--plot", tmp_path / "net.png").stderr
