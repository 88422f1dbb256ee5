"""The local restrictions and bounded size methods: least budgets, tree-greedy and planted clusters.

Parts: budgets, greedy and planted.
"""

import argparse
import itertools
import random
import tempfile
from pathlib import Path
from typing import Any

from measure import DATA, clustercert

TARGET_SECONDS = 10
LEAST_BUDGETS = {
    "weighted/gauss_elim_10.graph": 187,
    "weighted/example_weighted.graph": 629,
    "networks/karate.gr": 18,
    "networks/power.gr": 20,
}
PLANTED_VERTICES = 200


def solve(problem: str, graph: Path, method: str, *options: object) -> tuple[Any, float]:
    limit = 6 * TARGET_SECONDS
    done = clustercert("solve", problem, graph, "--method", method, "--time-limit", limit, *options)
    result = done.json()
    if "error" in result:
        raise SystemExit(result["error"])
    return result, done.seconds


def report(text: str, seconds: float, right: bool) -> bool:
    print(f"{text:84}{seconds:6.2f} s  target: {TARGET_SECONDS} s{'' if right else '  WRONG'}", flush=True)
    return right


def budgets() -> list[bool]:
    """Each method must report the least budget, meet it, and refuse one less."""
    verdicts = []
    for (name, least), method in itertools.product(
        LEAST_BUDGETS.items(), ("min-cut", "gomory-hu", "submodular")
    ):
        enough, seconds = solve("bounded-size", DATA / name, method, "--budget", least)
        short, _ = solve("bounded-size", DATA / name, method, "--budget", least - 1)
        right = enough["status"] == "feasible" and short["status"] == "infeasible"
        right &= enough.get("least_budget") == short.get("least_budget") == least
        text = f"{Path(name).name:24}{method:12}least budget {enough.get('least_budget')} (known: {least})"
        verdicts.append(report(text, seconds, right))
    return verdicts


def greedy() -> list[bool]:
    graph, budget = DATA / "weighted/example_weighted.graph", 3000
    result, seconds = solve("bounded-size", graph, "tree-greedy", "--budget", budget)
    load, bound = result["largest_load"], result["load_bound"]
    right = load <= bound and (result["status"] == "approximate") == (load > budget)
    text = f"{graph.name:24}cost {result['cost']}, rho {result['rho']}, largest load {load} of {bound}"
    return [report(text, seconds, right)]


def planted_graph(path: Path, size: int, missing: int, links: int) -> None:
    """Cliques, each less `missing` disjoint edges, with `links` random edges leaving each."""
    draw = random.Random(size)
    clusters = [range(first, first + size) for first in range(0, PLANTED_VERTICES, size)]
    edges: set[tuple[int, ...]] = set()
    for cluster in clusters:
        edges |= set(itertools.combinations(cluster, 2)) - {
            tuple(cluster[2 * i : 2 * i + 2]) for i in range(missing)
        }
    for index, cluster in enumerate(clusters):
        steps = list(range(1, links // 2 + 1))
        if links % 2 == 1 and 2 * index < len(clusters):
            steps.append(len(clusters) // 2)
        for step in steps:
            edges.add((draw.choice(cluster), draw.choice(clusters[(index + step) % len(clusters)])))
    lines = [f"p cep {PLANTED_VERTICES} {len(edges)}", *(f"{u + 1} {v + 1}" for u, v in sorted(edges))]
    path.write_text("\n".join(lines) + "\n")


def planted() -> list[bool]:
    """A proper part of a planted cluster has no smaller a boundary than the whole, which fixes each optimum."""
    separators = [("size", "--q", 3, 10), ("nonedge", "--q", 3, 2), ("nondeg", "--q", 3, 1)]
    runs = [
        ("important-separators", (10, 2, 3), separators),
        ("colour-coding", (5, 0, 4), [("size", "--p", 6, 4)]),
    ]
    verdicts = []
    with tempfile.TemporaryDirectory() as folder:
        graph = Path(folder) / "planted.gr"
        for name, shape, cases in runs:
            planted_graph(graph, *shape)
            for method, (measure, flag, limit, known) in itertools.product(
                (name, f"{name}-derandomized"), cases
            ):
                result, seconds = solve("local-partition", graph, method, "--measure", measure, flag, limit)
                text = f"{method:36}{measure:8}{flag} {limit}  cost {result['cost']} (known: {known})"
                verdicts.append(report(text, seconds, result["cost"] == known))
    return verdicts


def main(arguments: list[str]) -> int:
    parts = {part.__name__: part for part in (budgets, greedy, planted)}
    parser = argparse.ArgumentParser(prog="bench/run.py local_papers", description=__doc__)
    parser.add_argument("--part", action="append", choices=parts, help="default: all")
    verdicts = []
    for name in parser.parse_args(arguments).part or parts:
        print(f"\n== {name}")
        verdicts += parts[name]()
    return 0 if all(verdicts) else 1
