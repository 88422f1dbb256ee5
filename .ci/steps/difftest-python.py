#!/usr/bin/env python3
"""`difftest` finds the faults planted in a Python solver, and the miss of Louvain that the docs show."""

import json
import subprocess
import sys
import tempfile
from typing import Any

SOLVER = """
import itertools, sys, time
fault = sys.argv[1]
header, *lines = sys.stdin.read().splitlines()
vertices = range(1, int(header.split()[2]) + 1)
edges = {tuple(map(int, line.split())) for line in lines}
degrees = [sum(v in edge for edge in edges) for v in vertices]
assert fault != "isolated" or min(degrees) > 0
if fault == "hang" and max(degrees) >= 4:
    time.sleep(600)
partitions = [[]]
for v in vertices:
    partitions = [old + [label] for old in partitions for label in range(max(old, default=-1) + 2)]
pairs = list(itertools.combinations(vertices, 2))
options = [edges ^ {(u, v) for u, v in pairs if labels[u - 1] == labels[v - 1]} for labels in partitions]
edits = sorted(min((edits for edits in options if fault != "no-insert" or edits <= edges), key=len))
for u, v in edits[1:] if fault == "drop" else edits:
    print(u, v)
"""

# The verdict, with the vertices and edges of the smallest graph that shows it.
FAULTS = {
    "none": [],
    "no-insert": [("suboptimal", 4, 5)],
    "isolated": [("crash", 1, 0)],
    "hang": [("timeout", 5, 4)],
    "drop": [("invalid", 3, 2)],
}

# The example of docs/testing.md.
MISSED_BY_LOUVAIN = "p cep 6 6\n2 3\n2 5\n3 4\n4 5\n4 6\n5 6"


def failures(options: str, *command: str) -> list[tuple[Any, ...]]:
    with tempfile.TemporaryDirectory() as folder:
        words = [
            "clustercert",
            "difftest",
            *options.split(),
            "--json",
            "--save",
            folder,
            "--",
            sys.executable,
        ]
        run = subprocess.run([*words, *command], check=False, capture_output=True, text=True)
    found = json.loads(run.stdout)["failures"]
    assert run.returncode == (1 if found else 0), run.stderr
    return [(each["verdict"], each["graph"]["vertices"], each["graph"]["edges"]) for each in found]


def main() -> None:
    for fault, expected in FAULTS.items():
        timeout = 1 if fault == "hang" else 20
        options = f"cluster-editing --cases 60 --max-vertices 6 --timeout {timeout}"
        found = failures(options, "-IS", "-c", SOLVER, fault)
        print(fault, found)
        assert found == expected
    with tempfile.NamedTemporaryFile("w", suffix=".gr") as graph:
        print(MISSED_BY_LOUVAIN, file=graph, flush=True)
        found = failures(f"modularity --graphs {graph.name} --timeout 60", "examples/louvain.py")
    print("louvain", found)
    assert [verdict for verdict, *_ in found] == ["suboptimal"]


if __name__ == "__main__":
    main()
