"""What programs may rely on: today's `interface.json`, which contains that of every release."""

import ast
import inspect
import json
import shlex
from pathlib import Path

import click
import pytest

import symrel as sr
from symrel.cli.main import app
from tests.cli.running import result_of
from tests.networks import bridge

PINNED = json.loads(Path(__file__).with_name("interface.json").read_text("utf-8"))
# Users make these. The other classes are results, whose constructors are no promise.
CONSTRUCTED = ("Corpus", "Candidate", "Group", "Limits", "Link", "Network", "Node", "Unit")
RELEASED = sorted(Path(__file__).parent.glob("releases/*/interface.json"))
each_release = pytest.mark.parametrize("frozen", RELEASED, ids=lambda path: path.parent.name)


def public(names):
    return sorted(name for name in names if not name.startswith("_"))


def public_things():
    things = {name: getattr(sr, name) for name in sr.__all__}
    return things | {f"plot.{name}": getattr(sr.plot, name) for name in sr.plot.__all__}


def parameters():
    return {
        name: [p for p in inspect.signature(thing).parameters if not p.startswith("_")]
        if inspect.isfunction(thing) or name in CONSTRUCTED
        else []
        for name, thing in public_things().items()
    }


def results():
    up = bridge()
    service, leading = sr.protected(up.network, ["1", "4"]), sr.asymptotics(up)
    analyses = (
        sr.polynomial,
        sr.disjoint,
        sr.bounds,
        sr.asymptotics,
        sr.importance,
        sr.report,
        sr.estimate,
    )
    return {analysis.__name__: analysis(up) for analysis in analyses} | {
        "Network": up.network,
        "evaluator": sr.evaluator(up),
        "evaluation": sr.evaluator(up)(),
        "lifetime": sr.lifetime(up, {"links": None}),
        "availability": sr.availability(service),
        "compare_protection": sr.compare_protection(up.network, ["1", "4"], "1+1", "route"),
        "degrees": sr.degrees(up.network),
        "closed_form": (family := sr.closed_form("path")),
        "family_asymptotics": family.asymptotics(),
        "frequency": sr.frequency(up, 1, 9),
        "region": leading.regions[0],
        "cut_formula": sr.cut_formula(2),
        "verify": sr.verify(lambda case: 0, max_links=1),
        "supply": (fed := sr.supply(up.network, ["1"])),
        "node_supply": fed.nodes[0],
        "pairs": (matrix := sr.pairs(up.network)),
        "pair": matrix.pairs[0],
        "pair_matrix": matrix.reliability,
        "improve": (bought := sr.improve(up, budget=1)),
        "gain": bought.ranking[0],
        "what_if": leading.what_if("e1", 1),
        "series": leading.series(),
        "weighted": (total := sr.weighted([up, sr.connected(up.network)])),
        "contribution": sr.report(total).services[0],
        "element": sr.importance(up)["e1"],
    }


def attributes():
    return {name: public(dir(result)) for name, result in results().items()}


def options():
    context = click.Context(app)
    commands = [(name, app.get_command(context, name)) for name in app.list_commands(context)]
    return {
        name: sorted(o for p in c.params for o in p.opts if o.startswith("-"))
        for name, c in commands
    }


def keys(data, prefix=""):
    """The paths of all the keys. A mapping whose keys are the input's own names ends a path."""
    if isinstance(data, list):
        return {path for item in data for path in keys(item, prefix)}
    own_names = (
        "columns",
        "symbols",
        "k_prime",
        "nodes",
        "initial",
        "left_out",
        "reductions",
        "kinds",
    )
    if not isinstance(data, dict) or prefix.removesuffix(".").endswith(own_names):
        return set()
    return {
        path
        for key, value in data.items()
        for path in (prefix + key, *keys(value, f"{prefix}{key}."))
    }


def test_the_public_names_are_the_pinned_ones():
    assert sorted(parameters()) == sorted(PINNED["parameters"])


def test_type_checkers_and_dir_see_every_name():
    imports = ast.walk(ast.parse(Path(sr.__file__).with_suffix(".pyi").read_text("utf-8")))
    seen = [node.asname for node in imports if isinstance(node, ast.alias) and node.asname]
    assert sorted(seen) == sorted(
        PINNED["parameters"].keys() - {f"plot.{n}" for n in sr.plot.__all__}
    )
    assert public(dir(sr)) == sorted(seen)
    with pytest.raises(AttributeError, match="reed"):
        sr.reed  # noqa: B018


def test_every_result_has_an_exported_class():
    classes = tuple(thing for thing in public_things().values() if inspect.isclass(thing))
    assert [name for name, result in results().items() if not isinstance(result, classes)] == []


@pytest.mark.parametrize("part", [parameters, attributes, options], ids=lambda part: part.__name__)
def test_nothing_pinned_is_lost(part):
    found = part()
    for name, pinned in PINNED[part.__name__].items():
        assert [entry for entry in found[name] if entry in pinned.split()] == pinned.split(), name


@pytest.mark.parametrize("command", PINNED["keys"])
def test_json_keys(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert set(PINNED["keys"][command].split()) <= keys(result_of(*shlex.split(command)))


@each_release
def test_todays_interface_contains_each_release(frozen):
    for part, entries in json.loads(frozen.read_text("utf-8")).items():
        for name, released in entries.items():
            today = PINNED[part][name].split()
            assert [entry for entry in today if entry in released.split()] == released.split(), name


@each_release
def test_released_calls_still_bind(frozen):
    """No argument was moved by a new one before it, and no new one is required."""
    things = public_things()
    for name, text in json.loads(frozen.read_text("utf-8"))["parameters"].items():
        released = text.split()
        today = inspect.signature(things[name]).parameters.values() if released else ()
        for position, p in enumerate(today):
            if p.name not in released:
                assert p.default is not p.empty or p.kind is p.VAR_KEYWORD, (name, p.name)
            elif p.kind is p.POSITIONAL_OR_KEYWORD:
                assert released.index(p.name) == position, (name, p.name)
