"""The papers' methods on inputs that are built against their bounds: trials, rho and time as they grow."""

import argparse
import itertools
import math
import tempfile
from pathlib import Path
from typing import Any

from measure import clustercert

TIME_LIMIT = 60

# Two vertices that count from 0, and perhaps a weight.
Edge = tuple[int, ...]


def solve(problem: str, edges: list[Edge], method: str, options: str) -> Any:
    vertices = 1 + max(max(edge[:2]) for edge in edges)
    rows = (" ".join(map(str, (u + 1, v + 1, *weight))) for u, v, *weight in edges)
    with tempfile.TemporaryDirectory() as folder:
        graph = Path(folder, "graph.gr")
        graph.write_text("\n".join([f"p cep {vertices} {len(edges)}", *rows, ""]))
        limit = ["--time-limit", TIME_LIMIT]
        return clustercert("solve", problem, graph, "--method", method, *options.split(), *limit).json()


def report(what: str, result: Any, field: str, right: bool) -> bool:
    figure = f"{field} {result.get(field)}"
    print(
        f"{what:44}{figure:20}{result['seconds']:7.2f} s{'' if right else '  WRONG OR UNFINISHED'}",
        flush=True,
    )
    return right


def spiders() -> list[bool]:
    """Legs of two edges, the first of weight 2, 3 or 4. No cluster around the body has a boundary of 9."""
    verdicts = []
    for p, legs in itertools.product((3, 12), (120, 240, 480, 960)):
        edges: list[Edge] = [(0, 2 * i + 1, 2 + i % 3) for i in range(legs)]
        edges += [(2 * i + 1, 2 * i + 2, 1) for i in range(legs)]
        options = f"--weighted --measure size --p {p} --q 9 --vertex 1"
        result = solve("local-partition", edges, "important-separators-derandomized", options)
        verdicts.append(
            report(f"spider, {legs} legs, p = {p}", result, "trials", result["status"] == "infeasible")
        )
    return verdicts


def windmills() -> list[bool]:
    """Thirty triangles on one vertex. Only whole ones lower the boundary, and p - 1 is odd."""
    edges: list[Edge] = [
        pair for i in range(30) for pair in itertools.combinations((0, 2 * i + 1, 2 * i + 2), 2)
    ]
    verdicts = []
    for p in (6, 8, 10, 12):
        options = f"--measure size --p {p} --q {61 - p} --vertex 1"
        result = solve("local-partition", edges, "colour-coding-derandomized", options)
        verdicts.append(report(f"windmill, p = {p}", result, "trials", result["status"] == "infeasible"))
    return verdicts


def cliques() -> list[bool]:
    """Two terminals keep the clique from being one cluster."""
    verdicts = []
    for n in (150, 300, 400, 500):
        edges: list[Edge] = list(itertools.combinations(range(n), 2))
        result = solve("bounded-size", edges, "tree-greedy", f"--budget {n} --terminals 1,2")
        right = result.get("rho", math.inf) <= 1.5 * math.log2(n)
        verdicts.append(report(f"clique, {n} vertices", result, "rho", right))
    return verdicts


def wheels() -> list[bool]:
    """One triangle stays."""
    verdicts = []
    for n in (22, 100):
        edges: list[Edge] = [pair for v in range(1, n) for pair in ((0, v), (v, v % (n - 1) + 1))]
        result = solve("highly-connected-deletion", edges, "branching", "")
        right = result["status"] == "optimal" and result["cost"] == len(edges) - 3
        verdicts.append(report(f"wheel, {n} vertices", result, "cost", right))
    return verdicts


def main(arguments: list[str]) -> int:
    argparse.ArgumentParser(prog="bench/run.py guarantees", description=__doc__).parse_args(arguments)
    return 0 if all(spiders() + windmills() + cliques() + wheels()) else 1
