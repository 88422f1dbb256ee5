"""Builds 1,000 certified cluster editing instances of 30 vertices, and then ten times as many."""

import argparse
import tempfile
from pathlib import Path

from measure import Run, clustercert


def build(folder: Path, count: int) -> tuple[Run, bool]:
    """The build, and whether every case was proved and passes `corpus verify`."""
    recipe = ["--problem", "cluster-editing", "--vertices", 30, "--count", count]
    built = clustercert("corpus", "build", folder, *recipe)
    verified = clustercert("corpus", "verify", folder).json()
    validity = "valid" if verified["valid"] else "INVALID"
    print(
        f"{count} cases: {verified['optimal']} proved, {validity}, {built.seconds:.1f} s, {built.peak_mib:.0f} MiB"
    )
    return built, verified["valid"] and verified["optimal"] == count


def main(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser(prog="bench/run.py corpus", description=__doc__)
    parser.add_argument("--count", type=int, default=1000, help="the size of the smaller corpus")
    count = parser.parse_args(arguments).count
    # The small corpus is built before and after, since a machine's speed drifts. Nothing is deleted
    # in between, which would slow the file system down.
    with tempfile.TemporaryDirectory() as folder:
        results = [build(Path(folder, str(turn)), factor * count) for turn, factor in enumerate((1, 10, 1))]
    before, large, after = (run for run, _ in results)
    seconds = (before.seconds + after.seconds) / 2
    print(f"{count} cases take {seconds:.1f} s (target: under {30 * count / 1000:g} s)")
    print(f"ten times as many take {large.seconds / seconds:.1f} times the time (target: at most 12)")
    print(f"and {large.peak_mib / before.peak_mib:.2f} times the memory (target: the same)")
    return 0 if all(right for _, right in results) else 1
