"""An instance of ours as a networkx graph."""

from collections.abc import Hashable, Sequence
from typing import Any


def as_networkx(case: dict[str, Any], nodes: Sequence[Hashable]) -> Any:
    """Every edge has a `weight`, and so has every vertex where the problem has vertex weights."""
    import networkx

    graph = networkx.DiGraph() if case["directed"] else networkx.Graph()
    graph.add_nodes_from(nodes)
    graph.add_weighted_edges_from((nodes[u], nodes[v], weight) for u, v, weight in case["edges"])
    for node, weight in zip(nodes, case["vertex_weights"] or (), strict=False):
        graph.nodes[node]["weight"] = weight
    return graph
