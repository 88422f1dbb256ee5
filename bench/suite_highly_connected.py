"""The highly connected methods on random and planted graphs, each against a target of 10 seconds."""

import itertools
import random
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from measure import clustercert

TARGET_SECONDS = 10
Edges = set[tuple[int, int]]


@dataclass
class Case:
    title: str
    problem: str
    method: str
    vertices: int
    edges: Edges
    options: list[object]
    planted_cost: int | None  # None: brute force gives the optimum


def cluster(members: range, chance: random.Random) -> Edges:
    """A clique, thinned for as long as it stays highly connected."""
    spare = dict.fromkeys(members, len(members) - 2 - len(members) // 2)
    pairs = list(itertools.combinations(members, 2))
    chance.shuffle(pairs)
    edges = set()
    for u, v in pairs:
        if spare[u] and spare[v]:
            spare[u] -= 1
            spare[v] -= 1
        else:
            edges.add((u, v))
    return edges


def clusters(vertices: int, size: int, chance: random.Random) -> Edges:
    return set().union(*(cluster(range(first, first + size), chance) for first in range(0, vertices, size)))


def link(edges: Edges, ours: range, theirs: range, chance: random.Random) -> None:
    """Adds two edges that share a triangle, so that the rule for edges in no triangle leaves them."""
    inside = sorted((v, w) for v, w in edges if v in theirs and w in theirs)
    while True:
        u = chance.choice(ours)
        pair = {(min(u, v), max(u, v)) for v in chance.choice(inside)}
        if not pair & edges:
            edges |= pair
            return


def chain(vertices: int, size: int, cost: int, linked: int, chance: random.Random) -> Edges:
    """Clusters of one size, the first `linked` of them joined in a row by `cost` edges in all."""
    edges = clusters(vertices, size, chance)
    for i in range(cost // 2):
        first = i % (linked - 1) * size
        link(edges, range(first, first + size), range(first + size, first + 2 * size), chance)
    return edges


def hidden(size: int, chance: random.Random) -> Edges:
    """Clusters that are all joined to others, the first by 20 edges and the rest by more."""
    blocks = [range(first, first + size) for first in range(0, 500, size)]
    edges = clusters(500, size, chance)
    for ours in blocks:
        for _ in range(10 if ours == blocks[0] else 11):
            link(edges, ours, chance.choice([block for block in blocks[1:] if block != ours]), chance)
    return edges


def cases() -> Iterator[Case]:
    chance = random.Random(1)
    deletion = "highly-connected-deletion"
    for density in (0.3, 0.5, 0.7):
        edges = {pair for pair in itertools.combinations(range(16), 2) if chance.random() < density}
        yield Case(f"density {density}", deletion, "subset-convolution", 16, edges, [], None)
    for size, linked in ((10, 7), (10, 2), (20, 7), (20, 3), (50, 4)):
        edges = chain(500, size, 12, linked, chance)
        yield Case(f"k = 12, {linked} clusters of {size} linked", deletion, "branching", 500, edges, [], 12)
    for linked in (5, 2):
        edges = chain(100, 20, 10, linked, chance)
        title = f"P = 5, k = 10, {linked} clusters linked"
        yield Case(title, deletion, "cut-enumeration", 100, edges, ["--max-clusters", 5], 10)
    for size in (5, 10, 20, 25):
        edges = hidden(size, chance)
        title = f"k = 20, size {size}"
        yield Case(title, "isolated-subgraph", "subexponential", 500, edges, ["--size", size], 20)
    for size, outsiders in ((490, 10), (18, 2)):
        edges = cluster(range(size), chance)
        for outsider in range(size, size + outsiders):
            edges |= {(v, outsider) for v in chance.sample(range(size), 20 // outsiders)}
        options: list[object] = ["--seeds", "1,2", "--extra", size - 2]
        yield Case(f"k = 20, size {size}", "seeded-subgraph", "subexponential", 500, edges, options, 20)


def main(arguments: list[str]) -> int:
    """Arguments, if any, name the methods to run."""
    wrong = 0
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "graph.gr"
        for case in cases():
            if arguments and case.method not in arguments:
                continue
            lines = [f"p cep {case.vertices} {len(case.edges)}"]
            path.write_text("\n".join(lines + [f"{u + 1} {v + 1}" for u, v in sorted(case.edges)]) + "\n")
            command = ["solve", case.problem, path, *case.options, "--threads", 1, "--method"]
            run = clustercert(*command, case.method, "--time-limit", 6 * TARGET_SECONDS)
            answer = run.json()
            optimum = case.planted_cost or clustercert(*command, "brute-force").json()["cost"]
            solved = answer["status"] == "optimal"
            verdict = "met" if solved and run.seconds < TARGET_SECONDS else "MISSED"
            if answer["status"] == "infeasible" or solved and answer["cost"] != optimum:
                verdict = "WRONG"
                wrong += 1
            title = f"{case.problem}, {case.method}, n = {case.vertices}, {case.title}"
            figures = f"cost {answer['cost']}, {run.peak_mib:.0f} MiB, {run.seconds:.2f} s"
            print(f"{title}: {figures} (target {TARGET_SECONDS} s) {verdict}", flush=True)
    return int(wrong > 0)
