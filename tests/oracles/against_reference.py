"""Solves random cases of every problem by each method, and compares with the reference program.

Usage: against_reference.py [CASES_PER_PROBLEM [METHOD...]]
"""

import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from fractions import Fraction
from functools import partial
from pathlib import Path

import reference
from measure import clustercert
from oracle_cases import PROBLEMS, Case, varied_case

METHODS = ["brute-force", "sat", "ilp", "auto"]
CAN_BE_INFEASIBLE = {
    "highly-connected-deletion",
    "isolated-subgraph",
    "seeded-subgraph",
    "local-partition",
    "bounded-size",
}


def expected(case: Case) -> float | None:
    """The least cost or the best quality. What the reference lacks is built from its parts."""
    graph, options = reference.Graph(case.n, case.edges, case.vertex_weights), case.options
    total = sum(case.edges.values())

    def inner(cluster: frozenset[int]) -> int:
        return sum(weight for edge, weight in case.edges.items() if cluster.issuperset(edge))

    def lost_quality(cluster: frozenset[int]) -> Fraction:
        resolution = Fraction(str(options["resolution"]))
        if case.problem == "cpm":
            return resolution * len(cluster) * (len(cluster) - 1) / 2 - inner(cluster)
        share = Fraction(2 * inner(cluster) + graph.boundary(cluster), 2 * total)
        return resolution * share**2 - Fraction(inner(cluster), total)

    def edits(cluster: frozenset[int]) -> float:
        insertions = reference.fewest_insertions(graph, cluster, options.get("s", 1))
        return graph.boundary(cluster) / 2 + options["missing-cost"] * insertions

    if "resolution" in options:
        return float(-reference.best_partition(graph, lost_quality))
    if "missing-cost" in options:
        return reference.best_partition(graph, edits)
    if case.problem == "isolated-subgraph" and case.vertex_weights:
        sets = (c for c in reference.subsets(graph.vertices) if len(c) == options["size"])
        dense = (c for c in sets if reference.highly_connected(graph, c))
        return min((graph.boundary(c) + sum(case.vertex_weights[v] for v in c) for c in dense), default=None)
    words = [case.problem, *(f"--{name}={value}" for name, value in options.items())]
    return reference.optimum(graph, reference.parser().parse_args(words))


def compare(problem: str, methods: list[str], seed: int) -> tuple[bool, list[str]]:
    """Whether the case is infeasible, and each disagreement."""
    case = varied_case(problem, 2 + seed % 7, seed)
    best, faults = expected(case), []
    with tempfile.TemporaryDirectory() as folder:
        arguments = case.arguments(Path(folder))
        for method in methods:
            done = clustercert("solve", *arguments, "--method", method, "--threads", 1, timeout=60)
            result = done.json()
            if best is None:
                right = (done.exit_code, result.get("status")) == (1, "infeasible")
            else:
                right = (done.exit_code, result.get("status")) == (0, "optimal")
                right = (
                    right and abs(result["quality" if "resolution" in case.options else "cost"] - best) < 1e-9
                )
            if not right:
                faults.append(f"{method} on {case}: expected {best}, got {result}")
    return best is None, faults


def main(arguments: list[str]) -> int:
    cases, methods = int(arguments[0]) if arguments else 200, arguments[1:] or METHODS
    failed = False
    with ProcessPoolExecutor() as pool:
        for problem in PROBLEMS:
            results = list(pool.map(partial(compare, problem, methods), range(cases)))
            infeasible = sum(none for none, _ in results)
            faults = [fault for _, found in results for fault in found]
            if problem in CAN_BE_INFEASIBLE and not 0 < infeasible < cases:
                faults.append("the cases must be of both kinds, feasible and infeasible")
            print(f"{problem}: {cases} cases, {infeasible} infeasible, {len(faults)} faults", flush=True)
            for fault in faults[:3]:
                print(f"  {fault}")
            failed |= bool(faults)
    return int(failed)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
