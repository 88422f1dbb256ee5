#!/usr/bin/env python3
"""Every method that takes a case of corpus/ agrees with its stored answer, and the cases are varied."""

import json
import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

CORPUS = Path("corpus")
ORACLES = {"brute-force", "sat", "ilp"}
OFTEN_INFEASIBLE = {"isolated-subgraph", "seeded-subgraph", "bounded-size"}


def clustercert(*arguments: str) -> Any:
    run = subprocess.run(["clustercert", *arguments, "--json"], check=False, capture_output=True, text=True)
    assert run.returncode in (0, 1), (arguments, run.stdout, run.stderr)
    return json.loads(run.stdout)


def agreeing_methods(case: dict[str, Any]) -> set[str]:
    posed = [case["problem"], str(CORPUS / case["graph"]), *case["options"], "--threads", "1"]
    answer = clustercert("solve", *posed, "--method", "brute-force")
    assert (answer["status"], answer["cost"]) == (case["status"], case["cost"]), (case, answer)
    report = clustercert("crosscheck", *posed)
    assert not report["disagreements"], report
    tallies = report["problems"][case["problem"]]["methods"]
    methods = {method for method, tally in tallies.items() if tally["compared"]}
    assert ORACLES <= methods, (case["name"], methods)
    return methods


def main() -> None:
    cases = [json.loads(line) for line in (CORPUS / "index.jsonl").read_text().splitlines()]
    with ThreadPoolExecutor(2) as pool:
        methods = list(pool.map(agreeing_methods, cases))
    agreed = {(case["problem"], name) for case, names in zip(cases, methods) for name in names}
    listed = {(row["problem"], row["method"]) for row in clustercert("methods")}
    assert agreed == listed, f"the corpus tests nothing of {sorted(listed - agreed)}"
    assert {case["problem"] for case in cases if case["status"] == "infeasible"} >= OFTEN_INFEASIBLE
    assert sum(path.stat().st_size for path in CORPUS.rglob("*") if path.is_file()) < 2_000_000
    print(f"{len(cases)} cases, agreed by all {len(listed)} methods that take them")


if __name__ == "__main__":
    main()
