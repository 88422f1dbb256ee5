"""Seeded random cases of every problem, for the oracles' benchmark and their outside checks."""

import random
import signal
from dataclasses import dataclass
from itertools import combinations
from pathlib import Path
from typing import Any

from measure import PROGRAM, clustercert, run

PROBLEMS = list(dict.fromkeys(row["problem"] for row in clustercert("methods").json()))
WEIGHTED = {"cluster-editing", "splex-editing", "local-partition", "bounded-size", "modularity", "cpm"}
# The exit code of a request that is not taken.
REFUSED = 2


@dataclass
class Case:
    """Vertices count from 1."""

    problem: str
    n: int
    edges: dict[tuple[int, int], int]
    vertex_weights: dict[int, int]
    options: dict[str, object]
    weighted: bool = False

    def metis(self) -> str:
        lines = [f"{self.n} {len(self.edges)} 011"]
        for v in range(1, self.n + 1):
            ends = [f"{sum(edge) - v} {weight}" for edge, weight in self.edges.items() if v in edge]
            lines.append(" ".join([str(self.vertex_weights.get(v, 1)), *ends]))
        return "\n".join(lines) + "\n"

    def arguments(self, folder: Path) -> list[str]:
        """Writes the case's files, and gives what follows a command such as `solve`."""
        graph = folder / "case.graph"
        graph.write_text(self.metis())
        words = [self.problem, str(graph), "--format", "metis"]
        words += [f"--{name}={value}" for name, value in self.options.items()]
        if self.problem == "isolated-subgraph" and self.vertex_weights:
            charges = folder / "charges.txt"
            charges.write_text("".join(f"{v} {charge}\n" for v, charge in self.vertex_weights.items()))
            words += ["--vertex-weights", str(charges)]
        return words + ["--weighted"] * self.weighted


def solve_within(seconds: int, arguments: list[str], method: str) -> Any:
    """The result of `solve` on one thread, or None if it refuses the case or needs more processor time."""
    command = [PROGRAM, "solve", *arguments, "--method", method, "--threads", "1", "--json"]
    done = run(["sh", "-c", f'ulimit -c 0; ulimit -t {seconds}; exec "$@"', "sh", *command])
    if done.exit_code in (REFUSED, -signal.SIGKILL, -signal.SIGXCPU):
        return None
    assert done.exit_code in (0, 1, 3), f"{command}: {done.stdout}{done.stderr}"
    return done.json()


def random_edges(n: int, density: float, rng: random.Random) -> dict[tuple[int, int], int]:
    """At least one, since modularity needs it."""
    return {pair: 1 for pair in combinations(range(1, n + 1), 2) if rng.random() < density} or {(1, 2): 1}


def varied_case(problem: str, n: int, seed: int) -> Case:
    """Any density, options and weights, on at least two vertices. Many have no solution."""
    rng = random.Random(f"{problem} {n} {seed}")
    case = Case(problem, n, random_edges(n, rng.uniform(0.2, 0.9), rng), {}, {})
    vertices, options, heavy = range(1, n + 1), case.options, rng.random() < 0.4
    if heavy and problem in WEIGHTED:
        case.edges = {edge: rng.randint(1, 6) for edge in case.edges}
        case.weighted = problem != "bounded-size"
    if heavy and problem in ("bounded-size", "isolated-subgraph"):
        case.vertex_weights = {v: rng.randint(1, 6) for v in vertices}
    if heavy and problem.endswith("editing"):
        options["missing-cost"] = rng.randint(1, 4)
    degree = 2 * sum(case.edges.values()) // n + 1
    marked = rng.sample(vertices, rng.randint(1, min(n, 3)))
    if problem == "splex-editing":
        options["s"] = rng.randint(1, 4)
    elif problem == "highly-connected-deletion" and rng.random() < 0.5:
        options["max-clusters"] = rng.randint(1, n)
    elif problem == "isolated-subgraph":
        options["size"] = rng.randint(1, n + 1)
    elif problem == "seeded-subgraph":
        options.update(seeds=",".join(map(str, marked)), extra=rng.randint(0, n - len(marked) + 1))
    elif problem == "local-partition":
        options["measure"] = rng.choice(["size", "nonedge", "nondeg"])
        options.update(rng.choice([{"p": rng.randint(0, n // 2 + 1)}, {"q": rng.randint(0, 2 * degree)}]))
        if rng.random() < 0.3:
            options["vertex"] = marked[0]
    elif problem == "bounded-size":
        options["budget"] = rng.randint(degree, 3 * degree + 6 * heavy)
        if rng.random() < 0.5:
            options["terminals"] = ",".join(map(str, marked))
    elif problem in ("modularity", "cpm"):
        options["resolution"] = rng.choice(["0.1", "0.5", "0.75", "1", "1.5"])
    return case


def even_odds_case(problem: str, n: int) -> Case:
    """Each edge has probability 1/2, which leaves no clusters to find, and the options are fixed."""
    edges = random_edges(n, 0.5, random.Random(n))
    options: dict[str, dict[str, object]] = {
        "splex-editing": {"s": 2},
        "isolated-subgraph": {"size": 5},
        "seeded-subgraph": {"seeds": 1, "extra": 4},
        "local-partition": {"measure": "nonedge", "p": 2},
        # With any more, the whole graph would be one cluster.
        "bounded-size": {"budget": n - 1},
        "cpm": {"resolution": 0.5},
    }
    return Case(problem, n, edges, {}, options.get(problem, {}))
