import pytest

import symrel as sr
from tests.cli.running import error_of, result_of, run
from tests.networks import bridge, grid


def test_the_report_of_the_bridge():
    result = result_of("report", "bridge", "-t", "1", "-t", "4")
    assert (result["reliability"], result["left_out"]) == (pytest.approx(0.97848), {})
    assert result["polynomial"]["coefficients"] == ["0", "0", "2", "2", "-5", "2"]
    assert (result["asymptotics"]["exponent"], result["asymptotics"]["coefficient"]) == ("2", "2")
    assert result["importance"]["elements"][-1]["birnbaum"] == pytest.approx(2 * 0.9**2 * 0.1**2)
    assert (
        result["bounds"]["unreliability_lower"]
        <= 0.02152
        <= result["bounds"]["unreliability_upper"]
    )


def test_it_fits_one_screen():
    lines = run("report", "backbone", "--node-p", "0.99994").stdout.splitlines()
    assert len(lines) <= 24
    assert max(map(len, lines)) <= 100


def test_a_part_past_its_limit_is_left_out_and_the_rest_appears():
    result = sr.report(grid(22, 22, p="0.999999"))
    assert list(result.left_out) == ["reliability", "polynomial", "importance"]
    assert "memory limit" in result.left_out["reliability"]
    assert (result.reliability, result.asymptotics.term.terms) == (None, ((2, 4),))
    assert result.bounds.unreliability_upper == pytest.approx(4e-12, rel=1e-4, abs=0)
    assert "left out. A core of width" in str(result)


@pytest.mark.parametrize(
    "more", [("--scheme", "1+1"), ("--restore", "2"), ("--p", "p"), ("--p", "0"), ("--p", "1")]
)
def test_every_kind_of_event_and_input_gets_a_page(tmp_path, more):
    assert (
        run("report", "bridge", "-t", "1", "-t", "4", *more, "-o", tmp_path / "r.html").exit_code
        == 0
    )
    assert (tmp_path / "r.html").read_text().endswith("</html>\n")


def test_bad_input(tmp_path):
    assert ".html" in error_of("report", "bridge", "-o", tmp_path / "report.pdf")
    assert "cannot be written" in error_of("report", "bridge", "-o", tmp_path / "no" / "r.html")
    with pytest.raises(sr.InputError, match="monotone"):
        sr.report(bridge() & ~sr.connected(bridge().network))
