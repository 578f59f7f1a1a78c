"""A script as a user would write it. CI checks it with mypy, and a test runs it."""

from fractions import Fraction
from typing import assert_type

import symrel as sr

net = sr.read("bridge")
up = sr.connected(net, ["1", "4"])

exact = assert_type(sr.probability(up, exact=True), Fraction)
rounded = assert_type(sr.probability(~up), float)
assert_type(sr.count_paths(up), int)

guess = sr.estimate(up, error="1%", limits=sr.Limits(seconds=10))
assert_type(guess.unreliability, float)

causes = sr.importance(up, mttr={"e1": 4, "e2": 4, "e3": 8, "e4": 4, "e5": 4})
worst = assert_type(causes.elements[0].name, str)

loads = sr.weighted([sr.supplied(net, ["1"], [node]) for node in "234"], [10, 20, 5])
plan = sr.improve(loads, [("1", "4", 0.9, 3), sr.Candidate("e1", p=0.99, cost=1)], budget=3)
saved = assert_type(plan.ranking[0].saved, float)


def mistakes() -> None:
    """Each is an error to a type checker, which would else report its comment as unused."""
    sr.probability(net)  # type: ignore[call-overload]
    sr.importance(up, limits=60)  # type: ignore[arg-type]
    _: str = causes.reliability  # type: ignore[assignment]
