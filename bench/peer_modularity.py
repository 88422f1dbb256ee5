"""peer_modularity.py exact|leiden GRAPH.gr: prints the modularity that igraph or leidenalg reaches.

A process of its own, because igraph's exact method cannot be interrupted.
"""

import json
import sys
import time

import igraph
import leidenalg


def read(path: str) -> igraph.Graph:
    with open(path) as lines:
        header, *edges = (line.split() for line in lines if line.strip() and not line.startswith("c"))
    return igraph.Graph(int(header[2]), [(int(u) - 1, int(v) - 1) for u, v in edges])


def leiden(graph: igraph.Graph) -> float:
    """The best of three runs, each iterated until nothing moves."""
    kind = leidenalg.ModularityVertexPartition
    return max(leidenalg.find_partition(graph, kind, n_iterations=-1, seed=s).modularity for s in range(1, 4))


if __name__ == "__main__":
    method, graph = sys.argv[1], read(sys.argv[2])
    start = time.perf_counter()
    quality = graph.community_optimal_modularity().modularity if method == "exact" else leiden(graph)
    print(json.dumps({"quality": quality, "seconds": time.perf_counter() - start}))
