"""Cluster editing as graphs grow, under a time limit, and on two threads."""

import argparse
import itertools
import tempfile
from pathlib import Path

from measure import DATA, Run, clustercert

CLUSTER_SIZE = 10


def planted(vertices: int, path: Path) -> int:
    """Returns the number of flipped pairs, which no optimum exceeds."""
    edits = vertices // 4
    shape = ["--vertices", vertices, "--cluster-size", CLUSTER_SIZE, "--noise-edits", edits, "--shuffle"]
    clustercert("generate", "planted-clusters", *shape, "--output", path).json()
    return edits


def growth() -> bool:
    runs: list[Run] = []
    right = True
    with tempfile.TemporaryDirectory() as folder:
        for vertices in (10_000, 100_000, 1_000_000):
            path = Path(folder, f"{vertices}.gr")
            edits = planted(vertices, path)
            done = clustercert("solve", "cluster-editing", path)
            result = done.json()
            right &= result["status"] == "optimal" and result["certified"] and result["cost"] <= edits
            size = "{vertices} vertices, {edges} edges".format(**result["graph"])
            print(f"{size}: cost {result['cost']}, {done.seconds:.2f} s, {done.peak_mib:.0f} MiB")
            if runs:
                time, memory = done.seconds / runs[-1].seconds, done.peak_mib / runs[-1].peak_mib
                print(f"  {time:.1f} times the time (target: 15), {memory:.1f} times the memory (target: 12)")
            runs.append(done)
        # Brute force declines so large a graph at once, which leaves the time to read it.
        reading = clustercert("solve", "cluster-editing", path, "--method", "brute-force").json()["seconds"]
        for limit in (0.1, 2, 5):
            result = clustercert("solve", "cluster-editing", path, "--time-limit", limit).json()
            right &= result["certified"]
            late = result["seconds"] - result["check_seconds"] - reading - limit
            print(f"--time-limit {limit}: {late:+.2f} s, reading and checking aside (target: 2)")
    return right


def threads(paths: list[Path], seeds: int) -> bool:
    """Adds up several seeds, since the size of a tree varies more than its speed."""
    right = True
    for path in paths:
        seconds = {1: 0.0, 2: 0.0}
        costs = set()
        for seed, count in itertools.product(range(seeds), seconds):
            done = clustercert("solve", "cluster-editing", path, "--threads", count, "--seed", seed)
            seconds[count] += done.seconds / seeds
            costs.add(done.json()["cost"])
        right &= len(costs) == 1
        ratio = seconds[1] / seconds[2]
        print(f"{path.name}: {seconds[1]:.2f} s on one thread, {ratio:.2f} times faster on two (target: 1.6)")
    return right


def main(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser(prog="bench/run.py scaling", description=__doc__)
    default = [DATA / f"large/heur{number}.gr.gz" for number in ("093", "127", "135")]
    parser.add_argument(
        "graphs", nargs="*", type=Path, default=default, help="to time on one and two threads"
    )
    parser.add_argument("--seeds", type=int, default=3, help="how many runs of each to average")
    options = parser.parse_args(arguments)
    return 0 if all([growth(), threads(options.graphs, options.seeds)]) else 1
