"""The oracles on real networks and on 10 vertices and, with --reach, the size that each solves in 10 s.

It fails on a wrong value, and if a network or more than 8 of the 30 PACE graphs are left open.

For the reach, random graphs of density 1/2 grow by about a fifth until one is not solved in the
CPU time allowed, or takes so much of it that the next would not be. That takes several minutes.
"""

import argparse
import csv
import resource
import tempfile
from pathlib import Path
from statistics import median

from measure import DATA, clustercert
from oracle_cases import PROBLEMS, even_odds_case, solve_within, varied_case

METHODS = ["sat", "ilp", "brute-force"]
SIZES = [10, 12, 14, 16, 18, 22, 26, 30, 36, 44, 52, 62, 75, 90, 110, 130, 160, 200]
SOLVED = ("optimal", "infeasible")

NETWORK_SECONDS = 20
# The method, the problem with its options, the graph and its optimum.
NETWORKS = [
    ("sat", "cluster-editing", "karate", 50),
    ("sat", "cluster-editing", "dolphins", 97),
    ("sat", "highly-connected-deletion", "dolphins", 96),
    ("sat", "modularity", "karate", 0.4198),
    ("ilp", "cluster-editing", "karate", 50),
    ("ilp", "cluster-editing", "dolphins", 97),
    ("ilp", "cluster-editing", "lesmis", 103),
    ("ilp", "cluster-editing", "football", 273),
    ("ilp", "highly-connected-deletion", "dolphins", 96),
    ("ilp", "splex-editing --s 2", "karate", 47),
    ("ilp", "modularity", "karate", 0.4198),
]
QUALITY_DIGITS = 4

PACE_SECONDS = 10
PACE_GRAPHS = [f"exact{number:03}.gr" for number in range(1, 60, 2)]
PACE_TARGET = 22


def closes(method: str, problem: str, graph: Path, optimum: float, seconds: int) -> bool:
    """Prints a line for the run, and exits if the run contradicts the optimum."""
    limits = ["--method", method, "--threads", 1, "--time-limit", seconds]
    done = clustercert("solve", *problem.split(), graph, *limits)
    result = done.json()
    is_closed = result["status"] == "optimal"
    if problem == "modularity":
        value = round(result["quality"], QUALITY_DIGITS)
        is_right = value <= optimum
    else:
        value = result["cost"]
        is_right = (result["lower_bound"] or 0) <= optimum <= value
    note = "" if is_closed else f"   open, with bound {result['lower_bound']}"
    print(f"{method:5}{problem:28}{graph.stem:10}{value:8}{done.seconds:8.2f} s{note}", flush=True)
    if not is_right or (is_closed and value != optimum):
        raise SystemExit(f"WRONG: the optimum is {optimum}")
    return is_closed


def networks() -> bool:
    closed = 0
    for method, problem, name, optimum in NETWORKS:
        closed += closes(method, problem, DATA / f"networks/{name}.gr", optimum, NETWORK_SECONDS)
    print(f"{closed} of {len(NETWORKS)} closed in {NETWORK_SECONDS} s each   target: all\n")
    return closed == len(NETWORKS)


def pace() -> bool:
    with open(DATA / "pace.tsv") as table:
        best_known = {row["graph"]: row["best_known"] for row in csv.DictReader(table, delimiter="\t")}
    closed = 0
    for name in PACE_GRAPHS:
        closed += closes("ilp", "cluster-editing", DATA / "pace" / name, int(best_known[name]), PACE_SECONDS)
    print(f"{closed} of {len(PACE_GRAPHS)} closed in {PACE_SECONDS} s each   target: {PACE_TARGET}\n")
    return closed >= PACE_TARGET


def medians(problem: str, cases: int, folder: Path) -> tuple[list[float], bool]:
    """Each method's median, and whether all solved every case alike."""
    times, agreed = [], True
    for seed in range(cases):
        arguments = varied_case(problem, 10, seed).arguments(folder)
        runs = [clustercert("solve", *arguments, "--method", method, "--threads", 1) for method in METHODS]
        answers = {(done.json()["status"], done.json()["cost"]) for done in runs}
        agreed &= len(answers) == 1 and answers.pop()[0] in SOLVED
        times.append([done.seconds for done in runs])
    return [median(column) for column in zip(*times)], agreed


def reach(problem: str, method: str, seconds: int, folder: Path) -> int:
    reached = 0
    for n in SIZES:
        before = children_seconds()
        result = solve_within(seconds, even_odds_case(problem, n).arguments(folder), method)
        if result is None or result["status"] not in SOLVED:
            break
        reached = n
        if children_seconds() - before > seconds / 2:
            break
    return reached


def children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def main(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser(prog="bench/run.py oracles", description=__doc__)
    parser.add_argument("--cases", type=int, default=21, help="for each median")
    parser.add_argument("--reach", type=int, nargs="?", const=10, metavar="SECONDS")
    parser.add_argument("--problem", choices=PROBLEMS, action="append", help="default: all")
    options = parser.parse_args(arguments)
    problems, header = options.problem or PROBLEMS, "".join(f"{method:>13}" for method in METHODS)
    passed = networks()
    passed &= pace()
    with tempfile.TemporaryDirectory() as folder:
        print(f"{'median seconds, 10 vertices':30}{header}   target: under 1 s")
        for problem in problems:
            times, agreed = medians(problem, options.cases, Path(folder))
            print(f"{problem:30}{''.join(f'{time:13.3f}' for time in times)}{'' if agreed else '   WRONG'}")
            passed &= agreed
        if options.reach:
            print(f"\n{f'vertices reached in {options.reach} s':30}{header}")
            for problem in problems:
                sizes = (reach(problem, method, options.reach, Path(folder)) for method in METHODS)
                print(f"{problem:30}{''.join(f'{size:13}' for size in sizes)}", flush=True)
    return 0 if passed else 1
