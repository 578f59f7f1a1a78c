import pytest

from tests.cli.running import result_of

BRIDGE = ("bridge", "-t", "1", "-t", "4")


def test_every_command_takes_every_kind_of_event(tmp_path):
    given = ("--scheme", "1+1", "--working", "1, 2, 4", "--backup", "e2,e3,e4")
    assert result_of("paths", *BRIDGE, *given)["sets"] == [["e1", "e4"], ["e2", "e3", "e4"]]
    assert result_of("polynomial", *BRIDGE, "--max-hops", "2")["coefficients"] == list(
        map(str, (0, 0, 2, 0, -1, 0))
    )
    assert result_of("cuts", *BRIDGE, "--restore", "2")["count"] == 4
    assert result_of("paths", *BRIDGE, "--directed")["count"] == 3
    assert result_of("info", *BRIDGE, "--max-hops", "2")["core_method"] == "diagram"
    (groups := tmp_path / "ducts.csv").write_text("group,p,links\nduct,0.99,e1 e2\n")
    assert result_of("asymptotics", *BRIDGE, "--groups", groups)["dominant"] == ["group:duct"]
    assert result_of("reliability", *BRIDGE, "--groups", groups)["reliability"] == pytest.approx(
        0.99 * 0.97848
    )
