"""Solves a folder of graphs, against a table of known optima and beside a peer.

Our time is the whole process: reading, searching, and checking the proof. The peer gets each graph,
unpacked, on standard input; it has solved a graph if it exits with 0 within its timeout.
"""

import argparse
import csv
import gzip
import math
import shlex
import shutil
import tempfile
from dataclasses import asdict, dataclass
from pathlib import Path
from statistics import geometric_mean

from measure import DATA, clustercert, run

# The project's targets on the reference folders, by folder and figure.
TARGETS = {
    "pace": {
        "proved": "all",
        "total time": "20 s on one thread",
        "slowest": "3 s on one thread",
        "peak memory": "1024 MiB",
        "checking, of runs over 1 s": "25 %",
        "speed-up, geometric mean": "30 against KaPoCE",
        "speed-up, least": "1 against KaPoCE",
    },
    "large": {
        "proved": "30 in 60 s each on two threads",
        "largest gap": "1 %",
        "peak memory": "4096 MiB",
        "checking, of runs over 1 s": "25 %",
    },
}


@dataclass
class Row:
    graph: str
    vertices: int = 0
    edges: int = 0
    cost: float | None = None
    lower_bound: float | None = None
    gap_percent: float = math.inf
    proved: bool = False
    seconds: float = 0
    check_seconds: float = 0
    peak_mib: float = 0
    certificate_bytes: int = 0
    # Infinite if the peer did not solve the graph.
    peer_seconds: float | None = None
    wrong: str = ""


def parse(arguments: list[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="bench/run.py folder", description=__doc__)
    add = parser.add_argument
    add("folder", nargs="?", type=Path, default=DATA / "pace", help="default: the PACE exact graphs")
    add("--match", default="*", metavar="PATTERN", help="only the files with such a name")
    add(
        "--known", type=Path, metavar="TSV", help="columns graph and best_known (default: FOLDER.tsv, if any)"
    )
    add("--problem", default="cluster-editing", help="the problem, with its options")
    add("--threads", type=int, default=1)
    add("--time-limit", type=float, default=10, metavar="SECONDS")
    add("--peer", metavar="COMMAND")
    add("--peer-timeout", type=float, default=10, metavar="SECONDS")
    add("--peer-name", help="for the plot (default: the program's name)")
    add("--results", type=Path, metavar="TSV", help="write a row for each graph")
    add("--plot", type=Path, metavar="SVG_OR_PNG", help="draw graphs solved against time")
    return parser.parse_args(arguments)


def known_optima(options: argparse.Namespace) -> dict[str, float]:
    table = options.known or options.folder.resolve().with_suffix(".tsv")
    if not options.known and (options.problem != "cluster-editing" or not table.exists()):
        return {}
    with open(table, newline="") as rows:
        records = csv.DictReader(rows, delimiter="\t")
        return {r["graph"].removesuffix(".gz"): float(r["best_known"]) for r in records if r["best_known"]}


def solve(path: Path, known: float | None, options: argparse.Namespace) -> Row:
    limits = ["--threads", options.threads, "--time-limit", options.time_limit]
    problem, *problem_options = shlex.split(options.problem)
    done = clustercert("solve", problem, path, *problem_options, *limits, timeout=3 * options.time_limit + 60)
    row = Row(path.name, seconds=done.seconds, peak_mib=done.peak_mib)
    if done.exit_code not in (0, 1, 3):
        row.wrong = f"exit code {done.exit_code}: {done.stderr.strip()[-200:]}"
        return row
    result = done.json()
    row.vertices, row.edges = result["graph"]["vertices"], result["graph"]["edges"]
    cost, bound = row.cost, row.lower_bound = result["cost"], result["lower_bound"]
    row.check_seconds, row.certificate_bytes = result["check_seconds"] or 0, result["certificate_bytes"] or 0
    row.proved = result["certified"] and result["status"] in ("optimal", "infeasible")
    if row.proved:
        row.gap_percent = 0
    elif cost and bound is not None:
        row.gap_percent = 100 * (cost - bound) / abs(cost)
    if not result["certified"]:
        row.wrong = "not certified"
    elif known is not None:
        lower = math.inf if result["status"] == "infeasible" else bound
        if not lower <= known <= (math.inf if cost is None else cost):
            row.wrong = f"the optimum is {known:.12g}"
    return row


def time_peer(path: Path, options: argparse.Namespace) -> float:
    with tempfile.NamedTemporaryFile() as plain:
        with gzip.open(path) if path.suffix == ".gz" else open(path, "rb") as source:
            shutil.copyfileobj(source, plain)
        plain.flush()
        done = run(shlex.split(options.peer), options.peer_timeout, stdin=Path(plain.name))
    return done.seconds if done.exit_code == 0 and not done.timed_out else math.inf


def show(row: Row) -> None:
    peer = "" if row.peer_seconds is None else f"{row.peer_seconds:9.3f}"
    print(
        f"{row.graph:20}{row.vertices:9}{row.edges:10}{row.cost!s:>10}{row.lower_bound!s:>10}"
        f"{row.gap_percent:8.3f}{row.seconds:9.3f}{row.check_seconds:9.3f}{row.peak_mib:7.0f}"
        f"{row.certificate_bytes / 1000:10.1f}{peer}{'  WRONG: ' + row.wrong if row.wrong else ''}",
        flush=True,
    )


def figures(rows: list[Row]) -> dict[str, str]:
    slowest = max(rows, key=lambda row: row.seconds)
    widest = max(rows, key=lambda row: row.gap_percent)
    sizes = [row.certificate_bytes / 1000 for row in rows]
    found = {
        "proved": f"{sum(row.proved for row in rows)} of {len(rows)}",
        "total time": f"{sum(row.seconds for row in rows):.2f} s",
        "time, geometric mean": f"{geometric_mean(row.seconds for row in rows):.4f} s",
        "slowest": f"{slowest.seconds:.2f} s ({slowest.graph})",
        "largest gap": f"{widest.gap_percent:.3f} %" + (f" ({widest.graph})" if widest.gap_percent else ""),
        "peak memory": f"{max(row.peak_mib for row in rows):.0f} MiB",
        "certificate, geometric mean": f"{geometric_mean(max(size, 0.001) for size in sizes):.1f} kB",
        "largest certificate": f"{max(sizes):.1f} kB",
        "total checking time": f"{sum(row.check_seconds for row in rows):.2f} s",
    }
    if shares := [row.check_seconds / (row.seconds - row.check_seconds) for row in rows if row.seconds > 1]:
        found["checking, of runs over 1 s"] = f"at most {100 * max(shares):.1f} % of solving"
    if peered := [(row, row.peer_seconds) for row in rows if row.peer_seconds is not None]:
        found["solved by the peer"] = f"{sum(math.isfinite(peer) for _, peer in peered)} of {len(peered)}"
        compared = [(row, peer) for row, peer in peered if 0.1 <= peer <= 10]
        if ratios := [(peer / row.seconds, row.graph) for row, peer in compared if row.proved]:
            mean = geometric_mean(ratio for ratio, _ in ratios)
            found["speed-up, geometric mean"] = f"{mean:.1f} ({len(ratios)} graphs, peer 0.1 to 10 s)"
            found["speed-up, least"] = "{:.2f} ({})".format(*min(ratios))
        if missed := [row.graph for row, peer in peered if math.isfinite(peer) and not row.proved]:
            found["solved only by the peer"] = ", ".join(missed)
    return found


def write_results(rows: list[Row], path: Path) -> None:
    with open(path, "w", newline="") as file:
        table = csv.DictWriter(file, list(asdict(rows[0])), delimiter="\t", lineterminator="\n")
        table.writeheader()
        table.writerows(map(asdict, rows))


def plot(rows: list[Row], options: argparse.Namespace) -> None:
    # Imported late: a child's peak memory starts from that of this process.
    from matplotlib.figure import Figure

    curves = {"clustercert, proof checked": [row.seconds for row in rows if row.proved]}
    if options.peer:
        name = options.peer_name or Path(shlex.split(options.peer)[0]).name
        peer_times = (row.peer_seconds or math.inf for row in rows)
        curves[name] = list(filter(math.isfinite, peer_times))
    end = max(options.time_limit, *(max(times, default=0) for times in curves.values()))
    figure = Figure(figsize=(6.4, 3.8), layout="constrained")
    axes = figure.subplots()
    for name, times in curves.items():
        axes.step([*sorted(times), end], [*range(1, len(times) + 1), len(times)], where="post", label=name)
    axes.set(xscale="log", xlabel="seconds for each graph", ylabel=f"graphs solved, of {len(rows)}")
    axes.set_ylim(0, 1.03 * len(rows))
    axes.grid(alpha=0.3)
    axes.legend(loc="lower right")
    figure.savefig(options.plot, dpi=110)


def main(arguments: list[str]) -> int:
    options = parse(arguments)
    paths = sorted(path for path in options.folder.glob(options.match) if path.is_file())
    if not paths:
        raise SystemExit(f"no graphs in {options.folder}")
    known = known_optima(options)
    names = [path.name.removesuffix(".gz") for path in paths]
    print(f"{len(paths)} graphs, {sum(name in known for name in names)} with a known optimum")
    print(
        f"{'graph':20}{'vertices':>9}{'edges':>10}{'cost':>10}{'bound':>10}{'gap %':>8}{'seconds':>9}"
        f"{'checking':>9}{'MiB':>7}{'proof kB':>10}{'     peer' if options.peer else ''}"
    )
    rows = []
    for path, name in zip(paths, names):
        row = solve(path, known.get(name), options)
        if options.peer:
            row.peer_seconds = time_peer(path, options)
        show(row)
        rows.append(row)
    print()
    targets = TARGETS.get(options.folder.resolve().name, {})
    for name, value in figures(rows).items():
        print(f"{name:30}{value:42}{'target: ' + targets[name] if name in targets else ''}".rstrip())
    if options.results:
        write_results(rows, options.results)
    if options.plot:
        plot(rows, options)
    wrong = [row.graph for row in rows if row.wrong]
    if wrong:
        print(f"WRONG: {', '.join(wrong)}")
    return 1 if wrong else 0
