#!/usr/bin/env python3
"""`--as-given` has networkx's modularity on all four kinds of graph, and `solve` equals enumeration."""

import json
import random
import subprocess
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import networkx as nx

KINDS = [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph]
RESOLUTIONS = [1, 0.35, 2.5, 0, 0.1 + 0.2, 1 / 3]
WEIGHTS: list[Callable[[random.Random], float]] = [
    lambda rng: rng.random(),
    lambda rng: rng.lognormvariate(0, 4),
    lambda rng: rng.random() * 1e-40,
    lambda rng: rng.randint(0, 400) / 100,
    lambda rng: 1,
]
CASES = 240
# Every partition of this many vertices is tried: 877 of them.
MOST_ENUMERATED = 7
TOLERANCE = 1e-9


def write_node_link(graph: nx.Graph, path: Path) -> None:
    path.write_text(json.dumps(nx.node_link_data(graph, edges="edges")))


WRITERS = {"graphml": nx.write_graphml, "gml": nx.write_gml, "gexf": nx.write_gexf, "json": write_node_link}


def random_graph(kind: type[nx.Graph], n: int, rng: random.Random) -> nx.Graph:
    weight = rng.choice(WEIGHTS)
    graph = kind()
    graph.add_nodes_from(f"v{v}" for v in range(n))
    for _ in range(rng.randint(n, 3 * n)):
        u = rng.randrange(n)
        v = u if rng.random() < 0.15 else rng.randrange(n)
        graph.add_edge(f"v{u}", f"v{v}", weight=weight(rng))
    return graph


def partitions(nodes: list[str]) -> Iterator[list[list[str]]]:
    if not nodes:
        yield []
        return
    for rest in partitions(nodes[1:]):
        yield [[nodes[0]], *rest]
        for joined, cluster in enumerate(rest):
            yield [*rest[:joined], [nodes[0], *cluster], *rest[joined + 1 :]]


def clustercert(*arguments: object) -> Any:
    command = ["clustercert", *map(str, arguments), "--json"]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode in (0, 1), f"{command}\n{done.stdout}{done.stderr}"
    return json.loads(done.stdout)


def compare(number: int, folder: Path) -> bool:
    """Returns whether the weights were rounded."""
    rng = random.Random(number)
    n = rng.randint(3, MOST_ENUMERATED) if number % 3 else rng.randint(10, 20)
    graph = random_graph(KINDS[number % len(KINDS)], n, rng)
    resolution = rng.choice(RESOLUTIONS)
    ending = rng.choice(list(WRITERS))
    graph_file, given_file, certificate = folder / f"graph.{ending}", folder / "given.json", folder / "cert"
    WRITERS[ending](graph, graph_file)
    labels = {node: rng.randrange(3) for node in graph}
    given_file.write_text(json.dumps(labels))
    given = [{node for node in graph if labels[node] == label} for label in set(labels.values())]

    def modularity(clusters: Any) -> float:
        return nx.community.modularity(graph, clusters, resolution=resolution)

    flags = ["--as-given", "--resolution", resolution]
    judged = clustercert("certify", "modularity", graph_file, given_file, *flags)
    solved = clustercert("solve", "modularity", graph_file, *flags, "--gap", 0, "--certificate", certificate)
    error = solved["rounding"]["error"] if solved["rounding"] else 0
    pairs = [
        (judged["given_quality"], modularity(given)),
        (solved["quality"], modularity(solved["clusters"])),
    ]
    if n <= MOST_ENUMERATED:
        pairs.append((solved["quality"], max(map(modularity, partitions(list(graph))))))
    for ours, theirs in pairs:
        assert abs(ours - theirs) <= max(TOLERANCE, error), f"case {number}: {ours}, not {theirs}"
    assert error < 1e-7 and judged["ignored"] == [], f"case {number}: {judged}"
    assert solved["status"] == "optimal" and solved["certified"], f"case {number}: {solved}"
    assert judged["quality"] >= solved["quality"] - 1e-6, f"case {number}: {judged}"
    assert clustercert("check", certificate, "--graph", graph_file)["valid"], f"case {number}"
    return error > 0


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        rounded = sum(compare(number, Path(folder)) for number in range(CASES))
    assert 0 < rounded < CASES
    print(f"{CASES} graphs agree with networkx, {rounded} of them rounded")


if __name__ == "__main__":
    main()
