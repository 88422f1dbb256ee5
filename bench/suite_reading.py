"""Reads 1 and 10 million edges, and refuses files that are past the limits.

Each graph goes to `certify` with a solution that lists one vertex twice, so a run is the reading, the
building of the graph and the verdict `invalid`, with no search.
"""

import argparse
import gzip
import random
import tempfile
from collections.abc import Callable
from pathlib import Path

from measure import Run, clustercert

DEGREE = 10
# The fastest of so many runs counts.
REPEATS = 3
# The header for n vertices and m edges, and the line of an edge.
FORMATS: dict[str, tuple[str, Callable[[int, int], str]]] = {
    "PACE": ("p cep {n} {m}\n", lambda u, v: f"{u} {v}\n"),
    "edge list": ("", lambda u, v: f"{u}\t{v}\n"),
    "named CSV": ("source,target,weight\n", lambda u, v: f"gene{u},gene{v},0.{u % 997}\n"),
}
PAST_THE_LIMITS: dict[str, Callable[[], bytes]] = {
    "four billion vertices": lambda: b"p cep 4000000000 0\n",
    "half a million brackets": lambda: b"[" * 500_000,
    "16 GiB of gzipped edges": lambda: gzip.compress(b"1 2\n" * (1 << 22)) * 1024,
}


def write_graph(path: Path, name: str, edges: int) -> None:
    """Each vertex is joined to those at a few fixed distances, under a random numbering."""
    header, line = FORMATS[name]
    n, rng = edges // DEGREE, random.Random(1)
    numbers = rng.sample(range(1, n + 1), n)
    with path.open("w") as file:
        file.write(header.format(n=n, m=n * DEGREE))
        for distance in rng.sample(range(1, n // 2), DEGREE):
            file.writelines(map(line, numbers, numbers[distance:] + numbers[:distance]))


def read(graph: Path, vertex: str = "1") -> Run:
    solution = graph.with_name("solution.clusters")
    solution.write_text(f"{vertex}\n{vertex}\n")
    return clustercert("certify", "cluster-editing", graph, solution)


def main(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--edges", type=int, default=10_000_000, help="the larger of the two sizes")
    edges = parser.parse_args(arguments).edges // (10 * DEGREE) * 10 * DEGREE
    wrong = 0
    seconds = {}
    with tempfile.TemporaryDirectory() as folder:
        graph = Path(folder) / "graph"
        for name in FORMATS:
            runs = []
            vertex = "gene1" if name == "named CSV" else "1"
            for size in (edges // 10, edges):
                write_graph(graph, name, size)
                runs.append(min((read(graph, vertex) for _ in range(REPEATS)), key=lambda run: run.seconds))
                if runs[-1].json().get("graph") != {"vertices": size // DEGREE, "edges": size}:
                    wrong += 1
                    print(f"{name}: WRONG counts for {size} edges: {runs[-1].stderr}")
            small, large = runs
            seconds[name] = large.seconds
            print(
                f"{name}: {edges:,} edges in {large.seconds:.2f} s (target: 10 million in 5 s) and "
                f"{large.peak_mib:.0f} MiB; {large.seconds / small.seconds:.1f} times the time and "
                f"{large.peak_mib / small.peak_mib:.1f} times the memory of a tenth (target: about 10)"
            )
        print(f"named CSV against edge list: {seconds['named CSV'] / seconds['edge list']:.2f} (target: 1.5)")
        for name, content in PAST_THE_LIMITS.items():
            graph.write_bytes(content())
            run = read(graph)
            refused = run.exit_code == 2 and "limit" in run.stderr + run.stdout
            wrong += not refused
            outcome = "refused" if refused else "NOT REFUSED"
            print(
                f"{name}: {outcome} in {run.seconds:.2f} s and {run.peak_mib:.0f} MiB (target: 1 s, 1024 MiB)"
            )
    return 1 if wrong else 0
