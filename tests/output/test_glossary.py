from symrel.notation import glossary
from tests.cli.running import run
from tests.networks import ROOT


def test_the_page_has_a_line_for_each_term_and_no_other():
    used = {term for command in glossary.TERMS for term in glossary.terms_of(command)}
    assert used == {term for term, _ in glossary._lines()}


def test_the_terminal_prints_the_lines_of_the_page():
    page = (ROOT / "docs" / "glossary.md").read_text("utf-8")
    printed = run("importance", "bridge").output.split("\n\n")[-1].splitlines()
    assert len(printed) > 5
    assert [line for line in printed if "- `{}`: {}".format(*line.split(": ", 1)) not in page] == []
