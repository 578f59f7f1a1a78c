"""GraphML."""

from symrel.errors import InputError
from symrel.formats.draft import Draft, LinkRecord, NodeRecord, filled, pick
from symrel.formats.graphs.xml_tree import Tag, read_tree
from symrel.formats.options import Options
from symrel.formats.source import Source


def parse(source: Source, options: Options) -> Draft:
    """The graph of a GraphML file, with the `<default>` of each key filled in."""
    root = read_tree(source)
    keys = root.all("key")
    names = {
        key.required("id"): key.attributes.get("attr.name", key.required("id")) for key in keys
    }
    defaults = {
        kind: {
            names[key.required("id")]: default.text
            for key in keys
            if key.attributes.get("for", "all") in (kind, "all")
            for default in key.all("default")
        }
        for kind in ("node", "edge")
    }

    def cells(tag: Tag) -> dict[str, str]:
        found = dict(defaults[tag.name])
        for data in tag.all("data"):
            found[names.get(data.required("key"), data.required("key"))] = data.text
            # yEd keeps a node's label among its graphics.
            for label in data.all("*", "NodeLabel")[:1]:
                found["label"] = label.text
        found.pop("key", None)  # NetworkX's number among parallel links
        return filled(found.items())

    graph = pick(
        root.all("graph"), lambda g: g.attributes.get("id", ""), options.graph, source.name
    )
    for tag in (*graph.all("hyperedge"), *graph.all("*", "graph")):
        raise InputError(f"{tag.place}: hyperedges and nested graphs cannot be read. Flatten it.")
    draft = Draft(
        nodes=[NodeRecord(n.required("id"), cells(n), n.place) for n in graph.all("node")]
    )
    edges = graph.all("edge")
    ids = [edge.attributes["id"] for edge in edges if "id" in edge.attributes]
    # NetworkX numbers the links of each pair of nodes from 0, and calls that the id.
    ids_are_keys = all(map(str.isdecimal, ids)) and len(set(ids)) < len(ids)
    default = "true" if graph.attributes.get("edgedefault") == "directed" else "false"
    for edge in edges:
        own = {} if ids_are_keys or "id" not in edge.attributes else {"id": edge.attributes["id"]}
        ends = edge.required("source"), edge.required("target")
        directed = edge.attributes.get("directed", default) in ("true", "1")
        draft.links.append(LinkRecord(*ends, own | cells(edge), edge.place, directed))
    draft.check_declared()
    return draft
