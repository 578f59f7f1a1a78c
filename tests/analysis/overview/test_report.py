import pytest

import symrel as sr
from symrel.analysis.estimates.estimate import narrowed
from tests.cli.running import error_of
from tests.networks import bridge, grid


@pytest.mark.slow
def test_a_part_past_its_limit_is_left_out_and_the_rest_appears(rough_reports):
    result = sr.report(grid(22, 22, p=0.9))
    assert list(result.left_out) == ["reliability", "polynomial"]
    assert result.importance.estimate
    assert (result.reliability, result.asymptotics.term.terms) == (None, ((2, 4),))
    assert result.bounds.unreliability_lower < result.estimate.unreliability
    assert "left out. It would take more memory than the limit allows" in str(result)


def test_bad_input(tmp_path):
    assert ".html" in error_of("report", "bridge", "-o", tmp_path / "report.pdf")
    assert "cannot be written" in error_of("report", "bridge", "-o", tmp_path / "no" / "r.html")
    with pytest.raises(sr.InputError, match="monotone"):
        sr.report(bridge() & ~sr.connected(bridge().network))


def test_an_estimate_keeps_within_the_certain_bounds():
    event = grid(5, 5, p=0.9)
    rough, known = sr.estimate(event, method="sampling", error=0.5), sr.bounds(event)
    assert rough.unreliability_upper - rough.unreliability_lower > 1e-4
    found, truth = narrowed(rough, known), sr.probability(~event, exact=True)
    assert known.unreliability_lower <= found.unreliability_lower <= truth
    assert truth <= found.unreliability_upper <= known.unreliability_upper
    assert found.unreliability_lower <= found.unreliability <= found.unreliability_upper
