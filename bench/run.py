#!/usr/bin/env python3
"""Runs one suite of the benchmark: bench/run.py SUITE [its arguments].

Builds the release program first, unless CLUSTERCERT names the program to measure.
CLUSTERCERT_DATA names the folder of reference graphs.
"""

import ast
import importlib
import os
import subprocess
import sys
from pathlib import Path

from measure import ROOT


def suites() -> dict[str, str]:
    """Each suite's name and first line, read without importing what it needs."""
    found = {}
    for path in sorted(Path(__file__).parent.glob("suite_*.py")):
        description = ast.get_docstring(ast.parse(path.read_text())) or ""
        found[path.stem.removeprefix("suite_")] = description.partition("\n")[0]
    return found


def main(arguments: list[str]) -> int:
    known = suites()
    if not arguments or arguments[0] not in known:
        print(__doc__)
        for name, description in known.items():
            print(f"  {name:{max(map(len, known)) + 2}}{description}")
        return 0 if arguments in ([], ["-h"], ["--help"]) else 2
    if "CLUSTERCERT" not in os.environ:
        subprocess.run(["cargo", "build", "--quiet", "--locked", "--release"], cwd=ROOT, check=True)
    return importlib.import_module(f"suite_{arguments[0]}").main(arguments[1:])


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
