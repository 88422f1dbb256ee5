#!/usr/bin/env python3
"""Our quality of a partition equals networkx's and leidenalg's, read from the files their users save."""

import json
import random
import subprocess
import tempfile
from pathlib import Path
from typing import Any

import igraph
import leidenalg
import networkx as nx
import pandas as pd


def certify(problem: str, graph: Path, partition: Path, *flags: str) -> Any:
    command = ["clustercert", "certify", problem, str(graph), str(partition), "--json", *flags]
    done = subprocess.run([*command, "--time-limit", "0.05"], capture_output=True, text=True, check=False)
    assert done.returncode in (0, 1, 3), done.stderr
    result = json.loads(done.stdout)
    assert result["certified"], result
    assert result["given_quality"] <= result["quality"] <= result["quality_bound"], result
    return result


def expect(ours: float, theirs: float, case: object) -> None:
    assert abs(ours - theirs) <= 1e-9, f"{case}: we say {ours}, they say {theirs}"


def random_graph(seed: int) -> nx.Graph:
    rng = random.Random(seed)
    graph = nx.Graph()
    for u, v in nx.planted_partition_graph(3, rng.randint(4, 9), 0.7, 0.1, seed=seed).edges:
        graph.add_edge(f"v{u}", f"v{v}", weight=rng.randint(1, 5000) / 1000)
    return graph


def compare(graph: nx.Graph, resolution: float, weight: str | None, folder: Path) -> None:
    case = (graph, resolution, weight)
    flags = ["--resolution", str(resolution), *(["--weighted"] if weight else [])]
    graph_file = folder / "graph.txt"
    nx.write_weighted_edgelist(graph, graph_file)

    communities = nx.community.louvain_communities(graph, weight, resolution, seed=1)
    labels = {v: label for label, members in enumerate(communities) for v in members}
    (folder / "lists.json").write_text(json.dumps([sorted(members) for members in communities]))
    (folder / "labels.json").write_text(json.dumps(labels))
    pd.Series(labels).to_csv(folder / "series.csv")
    for name in ("lists.json", "labels.json", "series.csv"):
        result = certify("modularity", graph_file, folder / name, *flags)
        expect(result["given_quality"], nx.community.modularity(graph, communities, weight, resolution), case)
        expect(
            result["quality"], nx.community.modularity(graph, result["clusters"], weight, resolution), case
        )

    other = igraph.Graph.from_networkx(graph)
    kind = leidenalg.CPMVertexPartition
    partition = leidenalg.find_partition(other, kind, weights=weight, resolution_parameter=resolution, seed=1)
    table = pd.DataFrame({"node": other.vs["_nx_name"], "community": partition.membership})
    table.to_csv(folder / "leiden.csv", index=False)
    # leidenalg counts each pair in both orders.
    expect(
        certify("cpm", graph_file, folder / "leiden.csv", *flags)["given_quality"],
        partition.quality() / 2,
        case,
    )


def main() -> None:
    graphs = [nx.les_miserables_graph(), *map(random_graph, range(4))]
    cases = [(g, r, weight) for g in graphs for r in (1, 0.35, 2.5) for weight in (None, "weight")]
    with tempfile.TemporaryDirectory() as folder:
        for case in cases:
            compare(*case, Path(folder))
    print(f"{len(cases)} cases agree with networkx and leidenalg to 1e-9")


if __name__ == "__main__":
    main()
