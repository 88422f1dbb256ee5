"""The oracles' median time on 10 vertices and, with --reach, the size that each solves in 10 s.

For the reach, random graphs of density 1/2 grow by about a fifth until one is not solved in the
CPU time allowed, or takes so much of it that the next would not be. That takes several minutes.
"""

import argparse
import json
import resource
import tempfile
from pathlib import Path
from statistics import median

from measure import PROGRAM, clustercert, run
from oracle_cases import PROBLEMS, even_odds_case, varied_case

METHODS = ["sat", "ilp", "brute-force"]
SIZES = [10, 12, 14, 16, 18, 22, 26, 30, 36, 44, 52, 62, 75, 90, 110, 130, 160, 200]
SOLVED = ("optimal", "infeasible")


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
        command = [PROGRAM, "solve", *even_odds_case(problem, n).arguments(folder), "--method", method]
        before = children_seconds()
        done = run(["sh", "-c", f'ulimit -t {seconds}; exec "$@" --threads 1 --json', "sh", *command])
        if done.exit_code not in (0, 1) or json.loads(done.stdout)["status"] not in SOLVED:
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
    all_agreed = True
    with tempfile.TemporaryDirectory() as folder:
        print(f"{'median seconds, 10 vertices':30}{header}   target: under 1 s")
        for problem in problems:
            times, agreed = medians(problem, options.cases, Path(folder))
            print(f"{problem:30}{''.join(f'{time:13.3f}' for time in times)}{'' if agreed else '   WRONG'}")
            all_agreed &= agreed
        if options.reach:
            print(f"\n{f'vertices reached in {options.reach} s':30}{header}")
            for problem in problems:
                sizes = (reach(problem, method, options.reach, Path(folder)) for method in METHODS)
                print(f"{problem:30}{''.join(f'{size:13}' for size in sizes)}", flush=True)
    return 0 if all_agreed else 1
