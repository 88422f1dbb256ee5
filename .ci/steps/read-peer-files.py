#!/usr/bin/env python3
"""Has networkx, igraph, pandas and SciPy write random graphs, and compares what we read.

The files have no extension, so each format is recognised by its content. What we read comes back
through our GraphML output, which networkx reads.
"""

import json
import random
import subprocess
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import igraph
import networkx as nx
import scipy.io

WORDS = ["c", "p", "e", "007", "7", "4000000000", "Zoë", "東京", "a&b", "graph", "TP53", "x_1"]
ASCII_WORDS = [word.encode("ascii", "backslashreplace").decode() for word in WORDS]
PHRASES = [*WORDS[:6], "New York", "Lima, Peru", "R&D <1>", "a;b", "C# 5", "São Paulo"]


@dataclass
class Writer:
    write: Callable[[Any, str], Any]
    # The names that the format can hold, or the number that it counts from.
    names: list[str] | int
    weights: bool = True
    lone_vertices: bool = True


def as_igraph(graph: Any) -> Any:
    copy = igraph.Graph.from_networkx(graph, vertex_attr_hashable="name")
    copy.vs["name"] = [str(name) for name in graph]
    return copy


def dump(data: Callable[[Any], Any]) -> Callable[[Any, str], Any]:
    return lambda graph, path: Path(path).write_text(json.dumps(data(graph), sort_keys=True))


def write_matrix_market(graph: Any, path: str) -> None:
    with open(path, "wb") as file:
        scipy.io.mmwrite(file, nx.to_scipy_sparse_array(graph))


WRITERS = {
    "networkx edgelist": Writer(nx.write_edgelist, WORDS, lone_vertices=False),
    "networkx weighted edgelist": Writer(nx.write_weighted_edgelist, WORDS, lone_vertices=False),
    "networkx bare edgelist": Writer(lambda g, p: nx.write_edgelist(g, p, data=False), 0, False, False),
    "networkx adjlist": Writer(nx.write_adjlist, WORDS, weights=False),
    "networkx GML": Writer(nx.write_gml, PHRASES),
    "networkx GraphML": Writer(nx.write_graphml, PHRASES),
    "networkx GEXF": Writer(nx.write_gexf, PHRASES),
    "networkx Pajek": Writer(nx.write_pajek, PHRASES),
    "networkx graph6": Writer(nx.write_graph6, 0, weights=False),
    "networkx sparse6": Writer(nx.write_sparse6, 0, weights=False),
    "networkx node-link": Writer(dump(nx.node_link_data), PHRASES),
    "networkx Cytoscape": Writer(dump(nx.cytoscape_data), PHRASES),
    "pandas edges": Writer(lambda g, p: nx.to_pandas_edgelist(g).to_csv(p), PHRASES, lone_vertices=False),
    "pandas matrix": Writer(lambda g, p: nx.to_pandas_adjacency(g).to_csv(p, sep=";", decimal=","), PHRASES),
    "SciPy Matrix Market": Writer(write_matrix_market, 1),
    "igraph edgelist": Writer(lambda g, p: as_igraph(g).write_edgelist(p), 0, False, False),
    "igraph NCOL": Writer(lambda g, p: as_igraph(g).write_ncol(p), ASCII_WORDS, lone_vertices=False),
    "igraph GML": Writer(lambda g, p: as_igraph(g).write_gml(p), PHRASES),
    "igraph GraphML": Writer(lambda g, p: as_igraph(g).write_graphml(p), PHRASES),
    "igraph Pajek": Writer(lambda g, p: as_igraph(g).write_pajek(p), PHRASES),
    "igraph DIMACS": Writer(lambda g, p: as_igraph(g).write_dimacs(p, 0, 1, "weight"), 1),
    "igraph matrix": Writer(lambda g, p: as_igraph(g).write_adjacency(p, attribute="weight"), 1),
}


def random_graph(writer: Writer, seed: int) -> Any:
    rng = random.Random(seed)
    n = rng.randint(6, 12)
    graph = nx.gnm_random_graph(n, rng.randint(4, 2 * n), seed=seed)
    if writer.weights:
        for edge in graph.edges.values():
            edge["weight"] = rng.randint(1, 4000) / 100
    if isinstance(writer.names, int):
        return nx.convert_node_labels_to_integers(graph, writer.names)
    return nx.relabel_nodes(graph, dict(enumerate(rng.sample(writer.names, n))))


def content(graph: Any, lone_vertices: bool) -> tuple[set[str], dict[frozenset[str], float]]:
    vertices = {str(v) for v, degree in graph.degree if degree or lone_vertices}
    return vertices, {frozenset((str(u), str(v))): w for u, v, w in graph.edges(data="weight", default=1)}


def fault(writer: Writer, seed: int, folder: Path) -> str | None:
    graph, written, echo = random_graph(writer, seed), folder / "graph", folder / "echo.graphml"
    writer.write(graph, str(written))
    command = ["clustercert", "solve", "cpm", str(written), "--resolution", "1", "--weighted"]
    run = subprocess.run([*command, "--output", str(echo)], capture_output=True, text=True, check=False)
    if run.returncode != 0:
        return run.stderr
    expected, found = content(graph, writer.lone_vertices), content(nx.read_graphml(echo), True)
    return None if found == expected else f"expected {expected}, found {found}\n{run.stderr}"


def main(seeds: int) -> int:
    failures = 0
    with tempfile.TemporaryDirectory() as folder:
        for name, writer in WRITERS.items():
            for seed in range(seeds):
                if problem := fault(writer, seed, Path(folder)):
                    failures += 1
                    print(f"{name}, seed {seed}: {problem}")
    print(f"{len(WRITERS) * seeds} files, {failures} misread or refused")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]) if len(sys.argv) > 1 else 10))
