"""Has CaDiCaL and HiGHS solve the exports, and compares their answers with brute force.

Neither reads WCNF or OPB, so those are parsed here and handed to HiGHS as rows. Every solution is
also read back through the file's map of variables, and must get the same cost from `certify`.
"""

import json
import re
import subprocess
import sys
import tempfile
from collections import defaultdict
from pathlib import Path

import highspy
from measure import PROGRAM, clustercert
from oracle_cases import PROBLEMS, varied_case

CASES_PER_PROBLEM = 8
Terms = dict[int, int]
# An objective value, and the names of the variables that are true.
Optimum = tuple[float, set[str]] | None


def export(arguments: list[str], to: str, *more: str) -> str:
    command = [PROGRAM, "export", *arguments, "--to", to, *more]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


def cadical(text: str) -> set[str] | None:
    done = subprocess.run(
        ["cadical", "-q", "--strict"], input=text, capture_output=True, text=True, check=False
    )
    assert done.returncode in (10, 20), done.stderr
    return set(done.stdout.split()) if done.returncode == 10 else None


def new_highs() -> highspy.Highs:
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("mip_rel_gap", 0)
    return highs


def optimum(highs: highspy.Highs, names: list[str]) -> Optimum:
    highs.run()
    if highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        return None
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    chosen = {name for name, value in zip(names, highs.getSolution().col_value) if value > 0.5}
    return highs.getObjectiveValue(), chosen


def solve_lp(text: str, folder: Path) -> Optimum:
    path, highs = folder / "export.lp", new_highs()
    path.write_text(text)
    assert highs.readModel(str(path)) == highspy.HighsStatus.kOk
    return optimum(highs, highs.getLp().col_names_)


def solve_rows(names: list[str], objective: Terms, offset: int, rows: list[tuple[Terms, int]]) -> Optimum:
    """Binary variables that count from 1, and rows that must reach their bounds."""
    highs = new_highs()
    for number in range(1, len(names) + 1):
        highs.addVariable(0, 1, objective.get(number, 0), highspy.HighsVarType.kInteger)
    highs.changeObjectiveOffset(offset)
    for terms, least in rows:
        highs.addRow(least, highspy.kHighsInf, len(terms), [v - 1 for v in terms], list(terms.values()))
    return optimum(highs, names)


def solve_opb(text: str) -> Optimum:
    header = re.match(r"\* #variable= (\d+) #constraint= (\d+) #equal= 0 intsize= (\d+)\n", text)
    assert header
    objective, *lines = (line for line in text.splitlines() if not line.startswith("*"))
    assert re.fullmatch(r"min: ([+-]\d+ x\d+ )+;", objective) and len(lines) == int(header[2])
    assert all(re.fullmatch(r"([+-]\d+ x\d+ )+>= -?\d+ ;", line) for line in lines)

    def terms(line: str) -> Terms:
        return {int(variable): int(factor) for factor, variable in re.findall(r"(\S+) x(\d+)", line)}

    rows = [(terms(line), int(line.split()[-2])) for line in lines]
    widths = [sum(map(abs, sum_.values())) + abs(least) for sum_, least in [(terms(objective), 0), *rows]]
    assert max(widths).bit_length() == int(header[3])
    return solve_rows([f"x{v + 1}" for v in range(int(header[1]))], terms(objective), 0, rows)


def solve_wcnf(text: str) -> Optimum:
    header, *lines = (line.split() for line in text.splitlines() if not line.startswith("c"))
    variables, clauses, hard = map(int, header[2:])
    assert header[:2] == ["p", "wcnf"] and len(lines) == clauses
    objective: Terms = defaultdict(int)
    rows, offset, soft = [], 0, 0
    for weight, *literals, end in ([int(word) for word in line] for line in lines):
        assert 0 < weight <= hard and end == 0
        if weight == hard:
            terms: Terms = defaultdict(int)
            for literal in literals:
                terms[abs(literal)] += 1 if literal > 0 else -1
            rows.append((terms, 1 - sum(literal < 0 for literal in literals)))
        else:
            (literal,) = literals
            objective[abs(literal)] += -weight if literal > 0 else weight
            offset, soft = offset + weight * (literal > 0), soft + weight
    assert soft < hard
    return solve_rows([str(v + 1) for v in range(variables)], objective, offset, rows)


def with_header(text: str) -> str:
    """The WCNF of 2022 in the older form."""
    lines = [line.split() for line in text.splitlines() if not line.startswith("c")]
    assert all(re.fullmatch(r"h|[1-9]\d*", weight) for weight, *_ in lines)
    hard = 1 + sum(int(weight) for weight, *_ in lines if weight != "h")
    variables = max(abs(int(literal)) for _, *literals in lines for literal in literals)
    clauses = (" ".join(line).replace("h", str(hard)) for line in lines)
    return "\n".join([f"p wcnf {variables} {len(lines)} {hard}", *clauses])


def stated_cost(text: str, objective: float) -> float:
    ((constant, factor),) = re.findall(r"^\S cost = (\S+) \+ (\S+) \* objective$", text, re.MULTILINE)
    return float(constant) + float(factor) * objective


def certified_cost(text: str, chosen: set[str], arguments: list[str], folder: Path) -> float:
    """What `certify` makes of the solution that the map gives."""
    said: dict[str, list[list[str]]] = defaultdict(list)
    for variable, word, names in re.findall(r"^\S var (\S+) (\S+) (.*)$", text, re.MULTILINE):
        if variable in chosen:
            said[word].append([json.loads(name) for name in re.findall(r'"[^"]*"', names)])
    path = folder / "solution.txt"
    if arguments[0].endswith("vertex-deletion") or said["member"]:
        form, lines = "vertices", [v for (v,) in said["deleted"] + said["member"]]
    else:
        leaders: dict[str, str] = {}
        for u, v in said["together"] + said["leads"]:
            leaders[v] = leaders.setdefault(u, u)
        form, lines = "labels", [f"{v} {leader}" for v, leader in leaders.items()]
    if not lines and form == "labels":
        lines = ["1 1"]
    path.write_text("".join(f"{line}\n" for line in lines))
    problem, graph, *options = arguments
    verdict = clustercert(
        "certify", problem, graph, path, *options, "--solution-format", form, "--method", "brute-force"
    ).json()
    assert verdict["verdict"] == "optimal", verdict
    return verdict["cost"]


def check(arguments: list[str], folder: Path) -> bool:
    """Whether the case has a solution."""
    best = clustercert("solve", *arguments, "--method", "brute-force").json()["cost"]
    texts = {to: export(arguments, to) for to in ("cnf", "wcnf", "wcnf-2022", "lp", "opb")}
    optima = {
        "wcnf": solve_wcnf(texts["wcnf"]),
        "wcnf-2022": solve_wcnf(with_header(texts["wcnf-2022"])),
        "lp": solve_lp(texts["lp"], folder),
        "opb": solve_opb(texts["opb"]),
    }
    if best is None:
        assert cadical(texts["cnf"]) is None and not any(optima.values())
        return False
    for to, found in optima.items():
        assert found and abs(stated_cost(texts[to], found[0]) - best) < 1e-4, (to, found, best)
        assert certified_cost(texts[to], found[1], arguments, folder) == best, to
    at, below = f"--at-most={best}", f"--at-most={best - 1}"
    text = export(arguments, "cnf", at)
    model = cadical(text)
    assert model and certified_cost(text, model, arguments, folder) == best
    assert cadical(export(arguments, "cnf", below)) is None
    assert solve_lp(export(arguments, "lp", at), folder) and not solve_lp(
        export(arguments, "lp", below), folder
    )
    return True


def check_names_and_decimals(folder: Path) -> None:
    names = ["End", 'a "b" \\ c', "p cnf 1 1\nEnd\r", "Zoë\u2028😀"]
    links = [{"source": names[i], "target": names[i + 1], "weight": w} for i, w in enumerate([1.5, 0.25, 2])]
    graph = folder / "names.json"
    graph.write_text(json.dumps({"nodes": [{"id": name} for name in names], "links": links}))
    arguments = ["cluster-editing", str(graph), "--weighted"]
    for to, solve in (("wcnf", solve_wcnf), ("opb", solve_opb), ("lp", lambda text: solve_lp(text, folder))):
        text = export(arguments, to)
        found = solve(text)
        assert found and abs(stated_cost(text, found[0]) - 0.25) < 1e-9
        assert text.isascii() and {json.loads(name) for name in re.findall(r'"[^"]*"', text)} == set(names)
    assert cadical(export(arguments, "cnf", "--at-most=0.25"))
    assert not cadical(export(arguments, "cnf", "--at-most=0.24"))


def main() -> int:
    feasible = []
    with tempfile.TemporaryDirectory() as folder:
        check_names_and_decimals(Path(folder))
        for problem in PROBLEMS:
            for seed in range(CASES_PER_PROBLEM):
                case = varied_case(problem, 2 + seed % 4, seed)
                try:
                    feasible.append(check(case.arguments(Path(folder)), Path(folder)))
                except (AssertionError, subprocess.CalledProcessError):
                    print(f"failed on {case}", file=sys.stderr)
                    raise
    print(f"{len(feasible)} cases in five formats, {feasible.count(False)} of them infeasible")
    return 0 if any(feasible) and not all(feasible) else 1


if __name__ == "__main__":
    sys.exit(main())
