import json

import pytest

from tests.cli.running import error_of, result_of, run

BRIDGE = ("bridge", "-t", "1", "-t", "4")


def test_bounds_have_the_fixed_keys():
    result = result_of("bounds", *BRIDGE)
    assert len(result["bounds"]) >= 4
    for bound in (result, *result["bounds"]):
        assert bound["unreliability_lower"] <= 0.02152 <= bound["unreliability_upper"]
    assert result["cut_packing"] == [["e1", "e2"], ["e4", "e5"]]
    assert "first cuts" in run("bounds", *BRIDGE, "--details").stdout


@pytest.mark.parametrize(
    ("arguments", "status", "meets"),
    [
        ((*BRIDGE, "--at-least", "0.97848"), 0, True),
        ((*BRIDGE, "--at-least", "98%"), 1, False),
        (("grid:20x20", "--p", "0.6", "--at-least", "0.001", "--time-limit", "0.001"), 3, None),
    ],
)
def test_a_level_sets_the_exit_status(arguments, status, meets):
    result = run("bounds", *arguments, "--json")
    assert (result.exit_code, json.loads(result.stdout)["meets"]) == (status, meets)


def test_asymptotics_need_no_probabilities():
    result = result_of(
        "asymptotics", "cycle:5", "--exponent", "0.2", "--exponent", "e1=1/10", "--terms", "2"
    )
    assert (result["exponent"], result["coefficient"], result["gap"]) == ("0.3", "4", "0.1")
    assert result["k_prime"] == {"e1": "4", "e2": "1", "e3": "1", "e4": "1", "e5": "1"}
    assert result["series"][1] == {"exponent": "0.4", "coefficient": "6"}
    (after,) = result_of("asymptotics", *BRIDGE, "--what-if", "e1=+0.5")["what_if"]
    assert (after["case"], after["coefficient"], after["valid"]) == (2, "1", ["0", "inf"])


def test_an_infinite_worth_is_valid_json():
    result = run("importance", "path:2", "--p", "0.9", "--json", "--exact")
    (element,) = json.loads(result.stdout, parse_constant=pytest.fail)["elements"]
    assert (element["birnbaum"], element["risk_reduction_worth"]) == (1, "inf")
    assert element["single_point_of_failure"]
    assert element["exact"]["risk_achievement_worth"] == "10/1"


def test_a_long_table_is_cut_short_on_request():
    assert "and 37 more" in run("importance", "backbone").stdout
    assert "more" not in run("importance", "backbone", "--rows", "0").stdout


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("bounds", *BRIDGE, "--at-least", "99.9"), "99.9%"),
        (("bounds", *BRIDGE, "--width", "-1"), "width"),
        (("bounds", "cycle:4"), "no probability"),
        (("asymptotics", *BRIDGE, "--what-if", "e1"), "NAME=CHANGE"),
        (("asymptotics", *BRIDGE, "--exponent", "e1=x"), "not a number"),
        (("asymptotics", *BRIDGE, "--at", "2"), "between 0 and 1"),
        (("importance", *BRIDGE, "--mttr", "e11=4"), "Did you mean 'e1'"),
    ],
)
def test_bad_input(arguments, message):
    assert message in error_of(*arguments)
