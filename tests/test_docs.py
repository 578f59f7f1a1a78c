"""The examples of the README and the manual print what they claim to."""

import doctest
import re
import shlex
import shutil
from itertools import pairwise

import pytest

from tests.cli.running import run
from tests.networks import ROOT

DOCS = ROOT / "docs"
MANUAL = sorted(page for page in DOCS.rglob("*.md") if "_build" not in page.relative_to(DOCS).parts)
PAGES = [ROOT / "README.md", *MANUAL]


def name_of(page):
    return page.relative_to(ROOT).as_posix()


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


def pages_with(language):
    pages = [page for page in PAGES if blocks(page, language)]
    return pytest.mark.parametrize("page", pages, ids=name_of)


@pages_with("pycon")
def test_python_examples(page, monkeypatch):
    monkeypatch.chdir(ROOT)
    test = doctest.DocTestParser().get_doctest(
        "".join(blocks(page, "pycon")), {}, page.name, None, 0
    )
    assert test.examples
    assert doctest.DocTestRunner().run(test).failed == 0


@pages_with("console")
def test_shell_examples(page, monkeypatch, tmp_path):
    # Some examples write a figure, which must not land in the checkout.
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    unchecked, *examples = re.split(r"^\$ symrel ", "".join(blocks(page, "console")), flags=re.M)
    assert unchecked == ""
    for example in examples:
        command, _, printed = example.partition("\n")
        assert run(*shlex.split(command)).output == printed


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\(([\w./-]*)(?:#([\w-]+))?\)", page.read_text("utf-8")):
        path = page.parent / target if target else page
        assert path.exists(), target
        assert not anchor or anchor in anchors(path), (target, anchor)


def headings(page):
    prose = re.sub(r"^```.*?^```", "", page.read_text("utf-8"), flags=re.M | re.S)
    return [(len(marks), text) for marks, text in re.findall(r"^(#+) (.*)", prose, re.M)]


def anchors(page):
    return {re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-") for _, text in headings(page)}


def test_the_index_links_every_page_once():
    index = DOCS / "index.md"
    links = re.findall(r"\]\(([\w./-]+\.md)\)", index.read_text("utf-8"))
    assert sorted([index, *(DOCS / link for link in links)]) == MANUAL


@pytest.mark.parametrize("page", MANUAL, ids=name_of)
def test_a_page_has_one_title_and_skips_no_level(page):
    levels = [level for level, _ in headings(page)]
    assert levels[0] == 1
    assert all(2 <= level <= before + 1 for before, level in pairwise(levels))


def test_the_architecture_names_files_that_exist():
    names = re.findall(r"`([\w/]+/\w+\.py)`", (DOCS / "architecture.md").read_text("utf-8"))
    assert len(names) > 20
    assert [n for n in names if not ((ROOT / n).exists() or (ROOT / "symrel" / n).exists())] == []
