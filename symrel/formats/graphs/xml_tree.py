"""XML as a tree that knows its lines, without namespaces and without entities."""

from dataclasses import dataclass, field
from typing import NoReturn
from xml.parsers import expat

from symrel.errors import InputError
from symrel.formats.draft import check_nesting
from symrel.formats.source import Source


@dataclass(slots=True)
class Tag:
    """An element."""

    name: str
    attributes: dict[str, str]
    place: str
    children: list["Tag"] = field(default_factory=list)
    pieces: list[str] = field(default_factory=list)

    @property
    def text(self) -> str:
        """The text directly inside."""
        return "".join(self.pieces).strip()

    def all(self, *path: str) -> list["Tag"]:
        """The descendants along a path of names, where * is any name."""
        tags = [self]
        for name in path:
            tags = [child for tag in tags for child in tag.children if name in ("*", child.name)]
        return tags

    def required(self, attribute: str) -> str:
        """An attribute that the format demands."""
        if attribute not in self.attributes:
            raise InputError(f"{self.place}: the {self.name} has no {attribute}. Add it.")
        return self.attributes[attribute]


def read_tree(source: Source) -> Tag:
    """The root element."""
    text = source.text.lstrip()
    skipped = source.text.count("\n", 0, len(source.text) - len(text))
    parser = expat.ParserCreate("utf-8")
    stack = [Tag("", {}, source.name)]

    def here() -> str:
        return source.at(parser.CurrentLineNumber + skipped)

    def start(name: str, attributes: dict[str, str]) -> None:
        tag = Tag(name.rpartition(":")[2], attributes, here())
        check_nesting(len(stack), tag.place)
        stack[-1].children.append(tag)
        stack.append(tag)

    def refuse_entity(name: str, *details: object) -> NoReturn:
        raise InputError(
            f"{here()}: XML entities such as {name!r} are refused. Write its text out."
        )

    parser.buffer_text = True
    parser.StartElementHandler = start
    parser.EndElementHandler = lambda name: stack.pop()
    parser.CharacterDataHandler = lambda data: stack[-1].pieces.append(data)
    parser.EntityDeclHandler = parser.SkippedEntityHandler = refuse_entity
    try:
        parser.Parse(text.encode("utf-8", "replace"), True)
    except expat.ExpatError as error:
        place, fault = source.at(error.lineno + skipped), expat.ErrorString(error.code)
        raise InputError(
            f"{place}: the XML is broken ({fault}). Mend it; the file may be truncated."
        ) from None
    return stack[0].children[0]
