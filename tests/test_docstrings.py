"""Every public name has a docstring in NumPy's style, and types that say something."""

import dataclasses
import inspect
import re
import runpy
from pathlib import Path

import pytest

import symrel as sr
from tests.test_interface import CONSTRUCTED, public_things

THINGS = {name: own for name, own in public_things().items() if name != "plot"}
MEMBERS = {
    f"{name}.{key}": member
    for name, kind in THINGS.items()
    if inspect.isclass(kind)
    for base in reversed(kind.__mro__)
    if base.__module__.startswith("symrel")
    for key, member in vars(base).items()
    if key == "__call__" or not key.startswith("_")
}
VAGUE = re.compile(r"(typing\.)?(Any|object|<class 'object'>)( \| None)?")


def sections(thing):
    parts = re.split(r"^(\w[\w ]*)\n-{3,}\n", inspect.getdoc(thing) or "", flags=re.M)
    return dict(zip(["summary", *parts[1::2]], parts[::2], strict=True))


def entries(section):
    heads = re.findall(r"^(\S.*?)(?: : .*)?$", section, re.M)
    return {name.strip("*\\ ") for head in heads for name in head.split(",")}


def parameters(function):
    found = inspect.signature(function).parameters.values()
    return [p for p in found if p.name not in ("self", "cls") and not p.name.startswith("_")]


def fields(kind):
    if dataclasses.is_dataclass(kind):
        return {f.name: f.type for f in dataclasses.fields(kind) if not f.name.startswith("_")}
    return {name: kind.__annotations__[name] for name in getattr(kind, "_fields", ())}


@pytest.mark.parametrize("name", THINGS)
def test_a_public_name_is_explained(name):
    thing = THINGS[name]
    own = sections(thing)
    assert own["summary"].strip()
    assert ">>>" in own.get("Examples", "")
    if inspect.isfunction(thing) or name in CONSTRUCTED:
        assert entries(own.get("Parameters", "")) == {p.name for p in parameters(thing)}
    if inspect.isfunction(thing):
        assert "Returns" in own or "Yields" in own or name == "write"
    elif name not in CONSTRUCTED:
        assert fields(thing).keys() <= entries(
            own.get("Attributes", "") + own.get("Parameters", "")
        )


@pytest.mark.parametrize("name", THINGS)
def test_its_types_say_something(name):
    thing = THINGS[name]
    types = fields(thing) if inspect.isclass(thing) else {}
    functions = [thing] if inspect.isfunction(thing) or name in CONSTRUCTED else []
    functions += (
        own for key, own in MEMBERS.items() if key.startswith(f"{name}.") and is_shown(key)
    )
    for function in filter(callable, functions):
        fixed = (p for p in parameters(function) if p.kind is not p.VAR_KEYWORD)
        types |= {f"{function.__name__}({p.name})": p.annotation for p in fixed}
    assert [key for key, kind in types.items() if VAGUE.fullmatch(str(kind))] == []


def is_shown(key):
    """A method that only the engines call is marked, and is not in the reference."""
    member = MEMBERS[key]
    return inspect.isfunction(member) and ":meta private:" not in (member.__doc__ or "")


@pytest.mark.parametrize("name", [n for n in THINGS if any(k.startswith(f"{n}.") for k in MEMBERS)])
def test_its_methods_list_their_parameters(name):
    for key in (key for key in MEMBERS if key.startswith(f"{name}.") and is_shown(key)):
        own = sections(getattr(THINGS[name], key.rpartition(".")[2]))
        assert own["summary"].strip(), key
        assert entries(own.get("Parameters", "")) == {p.name for p in parameters(MEMBERS[key])}, key


def test_help_says_what_a_result_is():
    assert "estimate" in inspect.getdoc(sr.Estimate).splitlines()[0].lower()


def test_the_users_script_runs():
    names = runpy.run_path(str(Path(__file__).with_name("users_script.py")))
    assert (str(names["exact"]), names["worst"]) == ("12231/12500", "e1")
