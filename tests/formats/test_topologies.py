"""Other people's files, as they are."""

import re
import shlex

import pytest

from tests.cli.running import result_of, run
from tests.networks import SHARED, shared_rows


@pytest.mark.parametrize("row", shared_rows("topologies/index.json"))
def test_counts_and_reliability(row):
    arguments = [SHARED / "topologies" / row["file"]]
    if (first_try := run("info", *arguments)).exit_code:
        (option,) = re.findall(r"--both-directions merge|--graph", first_try.stderr)
        arguments += shlex.split(option) + ["2"] * (option == "--graph")
    info = result_of("info", *arguments)
    assert (info["components"] == 1) == row["connected"]
    if row["nodes"]:
        assert (info["nodes"], info["links"]) == (row["nodes"], row["links"])
    if "all_terminal_at_p_0.9" in row:
        value = result_of("reliability", *arguments, "--p", "0.9")["reliability"]
        assert value == pytest.approx(row["all_terminal_at_p_0.9"], rel=1e-12, abs=0)
