"""Times `branching` and `search-tree` on planted inputs.

Each time is the whole process, reading included, and the least of three runs. The noise bounds each
optimum from above, so a costlier or unproved answer is wrong.
"""

import argparse
import itertools
import math
import random
import tempfile
from collections.abc import Callable
from pathlib import Path

from measure import clustercert

Edges = list[tuple[int, int]]
NOISE_VERTICES = 15
NOISE_EDITS = 6


def cliques(edge_count: int, size: int) -> tuple[int, Edges]:
    n = size * math.ceil(edge_count / math.comb(size, 2))
    blocks = (range(first, first + size) for first in range(0, n, size))
    return n, [pair for block in blocks for pair in itertools.combinations(block, 2)]


def multipartite(edge_count: int, parts: int) -> tuple[int, Edges]:
    n = parts * math.ceil(math.sqrt(edge_count / math.comb(parts, 2)))
    return n, [(u, v) for u, v in itertools.combinations(range(n), 2) if (v - u) % parts]


def lopsided(edge_count: int, side: int) -> tuple[int, Edges]:
    """A complete bipartite graph whose complement is far too large to build."""
    n = side + edge_count // side
    return n, list(itertools.product(range(side), range(side, n)))


# The problem, the shape and its parameter, and the degree of a noise vertex.
DELETION_INPUTS: list[tuple[str, Callable[[int, int], tuple[int, Edges]], int, int]] = [
    ("cluster-vertex-deletion", cliques, 10, 4),
    ("cluster-vertex-deletion", cliques, 200, 6),
    ("cluster-vertex-deletion", cliques, 50, 1000),
    ("co-cluster-vertex-deletion", multipartite, 30, 200),
    ("co-cluster-vertex-deletion", lopsided, 50, 4),
]


def with_noise_vertices(n: int, edges: Edges, degree: int, rng: random.Random) -> tuple[int, Edges]:
    total = n + NOISE_VERTICES
    return total, edges + [(u, v) for v in range(n, total) for u in rng.sample(range(v), degree)]


def noisy_two_plexes(n: int, size: int, rng: random.Random) -> Edges:
    """Each set lacks a perfect matching. Half of the edits delete, and the others join two sets."""
    edges = [(u, v) for u, v in itertools.combinations(range(n), 2) if u // size == v // size and u ^ v != 1]
    deleted = set(rng.sample(edges, NOISE_EDITS // 2))
    inserted = ((u, rng.randrange(size, n)) for u in rng.sample(range(size), NOISE_EDITS // 2))
    return [edge for edge in edges if edge not in deleted] + list(inserted)


def solve(n: int, edges: Edges, planted: int, problem: str, *options: object) -> tuple[float, str, bool]:
    """The time, a description of the run, and whether its answer can be right."""
    names = list(range(1, n + 1))
    random.Random(0).shuffle(names)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "planted.gr")
        path.write_text(f"p cep {n} {len(edges)}\n" + "".join(f"{names[u]} {names[v]}\n" for u, v in edges))
        runs = [clustercert("solve", problem, path, *options, "--time-limit", 60) for _ in range(3)]
    seconds, answer = min(run.seconds for run in runs), runs[0].json()
    right = answer["status"] == "optimal" and answer["cost"] <= planted
    work = f"kernel {answer['kernel_vertices']}, nodes {answer['search_nodes']}"
    verdict = "" if right else f"  WRONG: {answer['status']}"
    return seconds, f"{len(edges)} edges, cost {answer['cost']}, {work}: {seconds:.3f} s{verdict}", right


def main(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser(prog="bench/run.py editing_papers", description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    rng = random.Random(parser.parse_args(arguments).seed)
    all_right = True
    for problem, shape, parameter, degree in DELETION_INPUTS:
        print(f"{problem}, {shape.__name__} {parameter}, {NOISE_VERTICES} noise vertices of degree {degree}")
        times = []
        for edge_count in (100_000, 1_000_000):
            n, edges = with_noise_vertices(*shape(edge_count, parameter), degree, rng)
            seconds, text, right = solve(n, edges, NOISE_VERTICES, problem, "--method", "branching")
            print(f"  {text} (target: 10 s)")
            times.append(seconds)
            all_right &= right
        print(f"  ten times the edges: {times[1] / times[0]:.1f} times the time (target: 15)")
    for size in (10, 50, 250, 500):
        print(f"splex-editing, 1000 vertices in 2-plexes of {size}, {NOISE_EDITS} edits")
        edges = noisy_two_plexes(1000, size, rng)
        _, text, right = solve(1000, edges, NOISE_EDITS, "splex-editing", "--s", 2, "--method", "search-tree")
        print(f"  {text} (target: 10 s)")
        all_right &= right
    return 0 if all_right else 1
