"""Modularity and weighted editing on the reference networks, beside igraph and leidenalg.

Parts: optima (timed beside igraph's exact method), ranges (the runs that end at their time limit),
stopped (one second of ours against the best of three runs of Leiden), weighted, and as-given (floats, arcs
and a two-mode graph, each with `check --graph` on the original file).
"""

import argparse
import sys
import tempfile
from pathlib import Path
from typing import Any

from measure import DATA, clustercert, run

# Each network's optimum, where it is published, and the seconds that we aim to prove it in.
OPTIMA = {
    "karate": (0.41979, 5),
    "dolphins": (0.52852, 5),
    "lesmis": (0.56001, 5),
    "polbooks": (0.52724, 5),
    "football": (0.60457, 5),
    "jazz": (None, 60),
    "netscience": (None, 60),
}
WEIGHTED_SPLEX = [
    ("splex-test.txt", ["--s", "1"], 7),
    ("splex-test.txt", ["--s", "2"], 5),
    ("splex-test.txt", ["--s", "3"], 2),
    ("splex-heur001.txt", [], 32),
    ("splex-heur003.txt", [], None),
    ("splex-heur008.txt", [], None),
]
# The file, the flags, the seconds and the target.
AS_GIVEN = [
    ("modularity/iris.csv.gz", ["--weighted"], 30, "0.01 % in 30 s, error under 1e-6"),
    ("modularity/digits.csv.gz", ["--weighted"], 30, "a range, error under 1e-6"),
    ("modularity/Wafa-CEO.net.gz", ["--directed"], 30, "proved"),
    ("formats/celegansneural.gml", ["--as-given"], 30, "a range"),
]
PEER = Path(__file__).with_name("peer_modularity.py")


def network(name: str) -> Path:
    return DATA / "networks" / f"{name}.gr"


def solve(options: argparse.Namespace, limit: float, *arguments: object) -> tuple[Any, float]:
    limit = min(limit, options.time_limit)
    done = clustercert("solve", *arguments, "--threads", options.threads, "--time-limit", limit)
    result = done.json()
    if "error" in result:
        raise SystemExit(result["error"])
    return result, done.seconds


def peer(method: str, name: str, timeout: float) -> Any:
    """The peer's quality and its own count of seconds, or None if it ran out of time."""
    done = run([sys.executable, str(PEER), method, str(network(name))], timeout)
    return None if done.timed_out else done.json()


def within_range(result: Any, quality: float, tolerance: float, optimal: bool) -> bool:
    """Whether a quality that some partition has agrees with our certified range."""
    below_ours = optimal and quality < result["quality"] - tolerance
    return result["certified"] and quality <= result["quality_bound"] + tolerance and not below_ours


def report(text: str, right: bool) -> bool:
    print(text if right else f"{text}  WRONG", flush=True)
    return right


def optima(options: argparse.Namespace) -> list[bool]:
    print(f"{'network':12}{'quality':>9}{'bound':>9}  {'status':9}{'seconds':>8}{'target':>7}{'igraph':>9}")
    verdicts = []
    for name, (known, target) in OPTIMA.items():
        result, seconds = solve(options, target, "modularity", network(name))
        exact = peer("exact", name, options.peer_timeout)
        right = within_range(result, known or result["quality"], 5e-6, optimal=True)
        right &= not exact or within_range(result, exact["quality"], 1e-9, optimal=True)
        theirs = f"{exact['seconds']:.2f}" if exact else f">{options.peer_timeout:g}"
        text = f"{name:12}{result['quality']:9.5f}{result['quality_bound']:9.5f}  {result['status']:9}"
        verdicts.append(report(f"{text}{seconds:8.2f}{target:7}{theirs:>9}", right))
    return verdicts


def ranges(options: argparse.Namespace) -> list[bool]:
    verdicts = []
    for name in ("email", "power"):
        result, seconds = solve(options, 60, "modularity", network(name))
        quality, bound = result["quality"], result["quality_bound"]
        text = (
            f"{name:12}{quality:9.5f}{bound:9.5f}  gap {100 * (bound / quality - 1):.2f} % in {seconds:.1f} s"
        )
        verdicts.append(report(f"{text}  target: 10 % in 60 s", result["certified"]))
    return verdicts


def stopped(options: argparse.Namespace) -> list[bool]:
    print(f"{'network':12}{'ours':>9}{'seconds':>8}{'Leiden':>9}{'seconds':>8}  target: at least Leiden's")
    verdicts = []
    for name in ("football", "jazz", "netscience", "email", "collins2007", "power"):
        result, seconds = solve(options, 1, "modularity", network(name))
        leiden = peer("leiden", name, 600)
        text = (
            f"{name:12}{result['quality']:9.5f}{seconds:8.2f}{leiden['quality']:9.5f}{leiden['seconds']:8.2f}"
        )
        text += "  behind" if result["quality"] < leiden["quality"] - 1e-9 else ""
        verdicts.append(report(text, within_range(result, leiden["quality"], 1e-9, optimal=False)))
    return verdicts


def weighted(options: argparse.Namespace) -> list[bool]:
    def case(name: str, limit: float, known: int | None, target: str, *arguments: object) -> bool:
        result, seconds = solve(options, limit, *arguments, "--weighted")
        cost, bound = result["cost"], result["lower_bound"]
        text = f"{name:28}{bound} to {cost}, gap {100 * (cost - bound) / cost:.2f} % in {seconds:.2f} s"
        right = result["certified"] and (known is None or bound <= known <= cost)
        return report(f"{text}  target: {target}", right)

    verdicts = []
    for name, flags, known in WEIGHTED_SPLEX:
        arguments = ["splex-editing", DATA / "weighted" / name, *flags]
        verdicts.append(case(" ".join([name, *flags]), 10, known, str(known or "a range"), *arguments))
    arguments = ["cluster-editing", DATA / "formats/collins2007.txt", "--threshold", "0.5"]
    return [*verdicts, case("collins2007.txt", 60, None, "1 % in 60 s", *arguments)]


def as_given(options: argparse.Namespace) -> list[bool]:
    verdicts = []
    for name, flags, limit, target in AS_GIVEN:
        with tempfile.TemporaryDirectory() as folder:
            certificate = Path(folder, "certificate")
            arguments = ["modularity", DATA / name, *flags, "--certificate", certificate]
            result, seconds = solve(options, limit, *arguments)
            accepted = clustercert("check", certificate, "--graph", DATA / name).json().get("valid")
        error = result["rounding"]["error"] if result["rounding"] else 0
        text = (
            f"{Path(name).name:20}{result['quality']:10.7f}{result['quality_bound']:10.7f}  {result['status']:9}"
            f"gap {100 * result['gap']:.2g} %, rounding error {error:g}, {seconds:.2f} s  target: {target}"
        )
        verdicts.append(report(text, result["certified"] and accepted))
    return verdicts


def main(arguments: list[str]) -> int:
    parts = {part.__name__.replace("_", "-"): part for part in (optima, ranges, stopped, weighted, as_given)}
    parser = argparse.ArgumentParser(prog="bench/run.py modularity", description=__doc__)
    parser.add_argument("--part", action="append", choices=parts, help="default: all")
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--time-limit", type=float, default=60, help="caps every run of ours")
    parser.add_argument("--peer-timeout", type=float, default=10, help="for igraph's exact method")
    options = parser.parse_args(arguments)
    verdicts = []
    for name in options.part or parts:
        print(f"\n== {name}")
        verdicts += parts[name](options)
    return 0 if all(verdicts) else 1
