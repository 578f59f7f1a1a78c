"""The time to read 10,000 and 100,000 links in each format: python benchmarks/reading.py"""

import tempfile
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from timeit import repeat

import networkx as nx
import openpyxl

import symrel as sr


def files(size: int, folder: Path) -> Iterator[Path]:
    graph = nx.gnm_random_graph(size // 2, size, seed=1)
    for number, (_, _, data) in enumerate(graph.edges(data=True)):
        data["p"] = (900_000 + number % 99_999) / 10**6
    rows = [(u, v, data["p"]) for u, v, data in graph.edges(data=True)]
    for suffix in ("csv", "graphml", "json"):
        sr.write(sr.Network(rows), folder / f"net.{suffix}")
    nx.write_gml(graph, folder / "net.gml")
    nx.write_edgelist(graph, folder / "net.edges")
    statements = "".join(f"{u} -- {v} [p={p}];\n" for u, v, p in rows)
    (folder / "net.dot").write_text(f"graph {{\n{statements}}}\n")
    edges = "".join(f"{u + 1} {v + 1} {p}\n" for u, v, p in rows)
    (folder / "net.net").write_text(f"*Vertices {len(graph)}\n*Edges\n{edges}")
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet()
    for row in [("source", "target", "p"), *rows]:
        sheet.append(row)
    book.save(folder / "net.xlsx")
    yield from sorted(folder.iterdir())


def main() -> None:
    seconds: dict[str, list[float]] = {}
    for size in (10_000, 100_000):
        with tempfile.TemporaryDirectory() as folder:
            for path in files(size, Path(folder)):
                runs = repeat(partial(sr.read, path), "gc.enable()", time.perf_counter, 2, 1)
                seconds.setdefault(path.suffix, []).append(min(runs))
    print("| file | 10,000 links | 100,000 links | ratio |\n|---|--:|--:|--:|")
    for suffix, (small, large) in seconds.items():
        print(f"| {suffix} | {small:.2f} s | {large:.1f} s | {large / small:.1f} |")


if __name__ == "__main__":
    main()
