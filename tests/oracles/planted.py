"""Compares `auto` and the papers' methods with both oracles, on planted cases of 25 to 40 vertices.

Usage: planted.py [CASES_PER_PROBLEM [PROBLEM...]]

A method is compared on a case if it, `sat` and `ilp` all answer. Their limit is in processor time, so
that a busy machine compares the same cases.
"""

import math
import subprocess
import sys
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from pathlib import Path

from measure import PROGRAM, clustercert
from oracle_cases import PROBLEMS, solve_within

CASES_PER_PROBLEM = 10
FEWEST_VERTICES, MOST_VERTICES = 25, 40
SECONDS_PER_RUN = 5
LEAST_SHARE_COMPARED = Fraction(4, 5)
ORACLES = ["sat", "ilp"]
# What each kind of method must end with, for its run to count as an answer.
ANSWERS = {
    "exact": {"optimal", "infeasible"},
    "randomized": {"optimal", "feasible", "infeasible"},
    "feasibility": {"optimal", "feasible", "infeasible"},
    "approximate": {"optimal", "feasible", "infeasible", "approximate"},
}


@dataclass
class Claim:
    """The optimum is between these, where infinity stands for no solution."""

    lower: float = -math.inf
    upper: float = math.inf
    is_answer: bool = False


def recipe(problem: str, n: int, seed: int) -> tuple[str, str]:
    """The arguments of `generate`, and the problem's options."""
    size, noise = 5 + seed % 2, 4 + seed % 5
    cliques = f"planted-clusters --cluster-size {size} --noise-edits {noise}"
    noisy_cliques = f"planted-clusters --cluster-size {size} --noise-edits {2 * noise}"
    # Subset convolution takes only small components, so few of these sets may be joined.
    loose_sets = f"planted-highly-connected --cluster-size 5 --noise-edits {3 + seed % 2}"
    with_outliers = f"{cliques} --noise-vertices 3"
    measure, p = [("size", size), ("nonedge", 2), ("nondeg", 1)][seed % 3]
    return {
        "cluster-editing": (noisy_cliques, ""),
        "splex-editing": (f"planted-splexes --cluster-size {size} --noise-edits {noise}", "--s 2"),
        "cluster-vertex-deletion": (with_outliers, ""),
        "co-cluster-vertex-deletion": (f"{with_outliers} --complement", ""),
        "highly-connected-deletion": (loose_sets, f"--max-clusters {n // 5 + 6}"),
        "isolated-subgraph": (noisy_cliques, f"--size {size}"),
        "seeded-subgraph": (cliques, f"--seeds 1 --extra {size - 2}"),
        "local-partition": (noisy_cliques, f"--measure {measure} --p {p}"),
        "bounded-size": (noisy_cliques, f"--budget {size + 4 + seed % 4}"),
        "modularity": (noisy_cliques, ""),
        "cpm": (noisy_cliques, "--resolution 0.3"),
    }[problem]


def claim(arguments: list[str], method: str, guarantee: str) -> Claim:
    result = solve_within(SECONDS_PER_RUN, arguments, method)
    if result is None:
        return Claim()
    found = Claim(is_answer=result["status"] in ANSWERS[guarantee])
    if result["status"] == "infeasible":
        found.lower = math.inf
    elif result["lower_bound"] is not None:
        found.lower = result["lower_bound"]
    if result["status"] in ("optimal", "feasible"):
        found.upper = result["cost"]
    return found


def compared_methods(problem: str, guarantees: dict[str, str], cases: int, seed: int) -> list[str]:
    """Fails if two claims about the case contradict each other."""
    n = MOST_VERTICES - (MOST_VERTICES - FEWEST_VERTICES) * seed // max(cases - 1, 1)
    family, options = recipe(problem, n, seed)
    generate = f"generate {family} -n {n} --shuffle --seed {seed}"
    with tempfile.TemporaryDirectory() as folder:
        graph = str(Path(folder, "case.gr"))
        subprocess.run([PROGRAM, *generate.split(), "-o", graph], check=True, capture_output=True)
        arguments = [problem, graph, *options.split()]
        claims = {method: claim(arguments, method, guarantee) for method, guarantee in guarantees.items()}
    lower = max(each.lower for each in claims.values())
    upper = min(each.upper for each in claims.values())
    assert lower <= upper, f"{problem} {options} on `{generate}`: {claims}"
    if not all(claims[oracle].is_answer for oracle in ORACLES):
        return []
    return [method for method, each in claims.items() if each.is_answer]


def main(arguments: list[str]) -> int:
    cases, problems = int(arguments[0]) if arguments else CASES_PER_PROBLEM, arguments[1:] or PROBLEMS
    failed = False
    for problem in problems:
        guarantees = {row["method"]: row["guarantee"] for row in clustercert("methods", problem).json()}
        del guarantees["brute-force"]
        compared: Counter[str] = Counter()
        with ThreadPoolExecutor(2) as pool:
            for methods in pool.map(partial(compared_methods, problem, guarantees, cases), range(cases)):
                compared.update(methods)
        for method in guarantees:
            if method not in ORACLES:
                is_short = compared[method] < LEAST_SHARE_COMPARED * cases
                verdict = ": TOO FEW" if is_short else ""
                print(f"{problem}, {method}: {compared[method]} of {cases} compared{verdict}", flush=True)
                failed |= is_short
    return int(failed)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
