"""Builds 1,000 certified cluster editing instances of 30 vertices, and then ten times as many."""

import argparse
import tempfile

from measure import Run, clustercert


def build(count: int) -> tuple[Run, bool]:
    """The build, and whether every case was proved and passes `corpus verify`."""
    with tempfile.TemporaryDirectory() as folder:
        recipe = ["--problem", "cluster-editing", "--vertices", 30, "--count", count]
        built = clustercert("corpus", "build", folder, *recipe)
        verified = clustercert("corpus", "verify", folder).json()
    right = verified["valid"] and verified["optimal"] == count
    print(
        f"{count} cases: {verified['optimal']} proved, corpus {'valid' if verified['valid'] else 'INVALID'}"
    )
    return built, right


def main(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser(prog="bench/run.py corpus", description=__doc__)
    parser.add_argument("--count", type=int, default=1000, help="the size of the smaller corpus")
    count = parser.parse_args(arguments).count
    small, small_right = build(count)
    print(f"  {small.seconds:.1f} s (target: under {30 * count / 1000:g} s), {small.peak_mib:.0f} MiB")
    large, large_right = build(10 * count)
    print(f"  {large.seconds:.1f} s, {large.seconds / small.seconds:.1f} times the time (target: at most 12)")
    print(
        f"  {large.peak_mib:.0f} MiB, {large.peak_mib / small.peak_mib:.2f} times the memory (target: the same)"
    )
    return 0 if small_right and large_right else 1
