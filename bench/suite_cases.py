"""Solves the reference cases of every problem, beside CP-SAT and HiGHS.

Our time is the whole process, checking included. The baseline's is the processor time inside its
solver. It runs on the cases that the table says it closes, with the setting that was fastest there.
"""

import argparse
import csv
import math
import shlex
from dataclasses import dataclass
from statistics import geometric_mean

from measure import DATA, clustercert, run


@dataclass
class Row:
    name: str
    closed_by_baseline: bool
    proved: bool
    seconds: float
    check_seconds: float
    peak_mib: float
    baseline_seconds: float | None
    wrong: bool


def parse(arguments: list[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="bench/run.py cases", description=__doc__)
    parser.add_argument("--match", default="", metavar="TEXT", help="only the cases whose name has this")
    parser.add_argument("--only", choices=["closed", "open"], help="by the baseline")
    parser.add_argument("--time-limit", type=float, default=20, metavar="SECONDS")
    parser.add_argument("--baseline", metavar="COMMAND", help="such as 'python baseline.py', with ortools")
    return parser.parse_args(arguments)


def name_of(case: dict[str, str]) -> str:
    return f"{case['problem']} {case['graph']} {case['options']}".strip()


def time_baseline(case: dict[str, str], options: argparse.Namespace) -> float:
    """A run that the time limit ends counts as the limit."""
    words = shlex.split(f"{options.baseline} {case['problem']} {case['options']} {case['best_baseline']}")
    done = run([*words, "--time-limit", str(options.time_limit)], stdin=DATA / case["graph"])
    if done.exit_code != 0:
        raise SystemExit(f"the baseline failed: {done.stderr}")
    return min(float(done.stdout.split()[-1]), options.time_limit)


def solve(case: dict[str, str], options: argparse.Namespace) -> Row:
    limits = ["--threads", 1, "--time-limit", options.time_limit]
    done = clustercert("solve", case["problem"], DATA / case["graph"], *case["options"].split(), *limits)
    result = done.json()
    cost = math.inf if result["cost"] is None else result["cost"]
    bound = math.inf if result["status"] == "infeasible" else result["lower_bound"]
    wrong = not result["certified"] or bound > float(case["upper"]) or cost < float(case["lower"])
    closed = bool(case["best_baseline"])
    baseline = time_baseline(case, options) if closed and options.baseline else None
    checking = result["check_seconds"] or 0
    print(
        f"{name_of(case):72}{f'{bound}..{cost}':>14}{done.seconds:9.3f}{checking:9.3f}{done.peak_mib:6.0f}"
        f"{'' if baseline is None else f'{baseline:10.3f}'}{'  WRONG' if wrong else ''}",
        flush=True,
    )
    return Row(name_of(case), closed, bound == cost, done.seconds, checking, done.peak_mib, baseline, wrong)


def summarise(rows: list[Row]) -> None:
    for closed, kind, target in ((True, "closes", "all"), (False, "leaves open", "26 of 36")):
        proved = [row.proved for row in rows if row.closed_by_baseline == closed]
        print(f"proved, of those the baseline {kind}: {sum(proved)} of {len(proved)} (target: {target})")
    timed = [(row.baseline_seconds, row.seconds) for row in rows if row.baseline_seconds]
    if ratios := [theirs / ours for theirs, ours in timed if max(theirs, ours) >= 0.1]:
        print(f"speed-up, geometric mean of {len(ratios)}: {geometric_mean(ratios):.1f} (target: 10)")
    share, name = max((row.check_seconds / (row.seconds - row.check_seconds), row.name) for row in rows)
    print(f"checking: at most {share:.2f} of solving, on {name} (target: 1)")
    print(f"peak memory: {max(row.peak_mib for row in rows):.0f} MiB (target: 2048)")


def main(arguments: list[str]) -> int:
    options = parse(arguments)
    with open(DATA / "cases.tsv", newline="") as table:
        cases = [case for case in csv.DictReader(table, delimiter="\t") if options.match in name_of(case)]
    cases = [case for case in cases if options.only != ("open" if case["best_baseline"] else "closed")]
    if not cases:
        raise SystemExit("no case matches")
    print(f"{'case':72}{'range':>14}{'seconds':>9}{'checking':>9}{'MiB':>6}{'baseline':>10}")
    rows = [solve(case, options) for case in cases]
    summarise(rows)
    return int(any(row.wrong for row in rows))
