#!/usr/bin/env python3
"""The Python of docs/corpus.md reads every kind of case: the stored solutions have their stored costs."""

import itertools
import json
import re
import subprocess
import tempfile
from fractions import Fraction
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
STORED = ["corpus", "tests/corpus-v1/generated", "tests/corpus-v1/named"]
QUALITIES = ["--problem", "modularity,cpm"]

# Files with names of their own, each with the options that it is labelled with.
NAMED = [
    ("ann bob 2\nbob c\u00e9 0.5\nann c\u00e9 -3\nc\u00e9 dee 0\n", "--problem cluster-editing --weighted"),
    ("ann bob\nbob cy\ncy dee\n", "--problem bounded-size --budget 3"),
    (
        "ann bob 2\nbob ann 1\nbob bob 3\nbob cy -1\ncy dee 2\n",
        "--problem cpm --resolution 1/2 --directed --as-given",
    ),
]


def build(folder: Path, *options: str) -> Path:
    subprocess.run(["clustercert", "corpus", "build", folder, *options], check=True, capture_output=True)
    return folder


def corpora(scratch: Path) -> list[Path]:
    small = ["--max-vertices", "8", "--count"]
    built = [
        build(scratch / "weighted", *small, "110", "--weights", "always"),
        build(scratch / "isolated", *small, "22", "--family", "isolated-vertices"),
        build(scratch / "as-given", *small, "80", *QUALITIES, "--as-given"),
        build(scratch / "arcs", *small, "10", *QUALITIES, "--directed", "--loops"),
    ]
    for number, (text, options) in enumerate(NAMED):
        graph = scratch / f"{number}.txt"
        graph.write_text(text, encoding="utf-8")
        built.append(build(scratch / f"named-{number}", "--graphs", str(graph), *options.split()))
    return built + [ROOT / folder for folder in STORED]


def read_by_the_docs(folder: Path) -> list[dict[str, Any]]:
    """Runs the snippet, and gives its variables after each turn of its loop."""
    (snippet,) = re.findall(
        r"^```python\n(.*?)^```", (ROOT / "docs/corpus.md").read_text(), re.DOTALL | re.MULTILINE
    )
    turns: list[dict[str, Any]] = []
    script = snippet.replace('Path("truth")', "corpus") + "    turns.append(dict(globals()))\n"
    exec(script, {"corpus": folder, "turns": turns})  # noqa: S102
    return turns


def option(case: dict[str, Any], flag: str, default: float = 1) -> float:
    options = case["options"]
    return float(Fraction(options[options.index(flag) + 1])) if flag in options else default


def quality(read: dict[str, Any]) -> float:
    edges, resolution = read["edges"], option(read["case"], "--resolution")
    total, value = sum(edges.values()), 0.0
    for cluster in map(set, read["clusters"]):
        inside = sum(weight for (u, v), weight in edges.items() if u in cluster and v in cluster)
        leaving, entering = (sum(edges[pair] for pair in edges if pair[end] in cluster) for end in (0, 1))
        if read["case"]["problem"] == "cpm":
            pairs = len(cluster) * (len(cluster) - 1) / (1 if read["directed"] else 2)
            value += inside - resolution * pairs
        else:
            product = leaving * entering if read["directed"] else (leaving + entering) ** 2 / 4
            value += inside / total - resolution * product / total**2
    return value


def cost(read: dict[str, Any], answer: dict[str, Any]) -> float:
    case, vertices, clusters = read["case"], read["vertices"], [set(members) for members in read["clusters"]]
    edges, non_edges = (
        {frozenset(pair): w for pair, w in read[key].items()} for key in ("edges", "non_edges")
    )
    boundaries = [sum(w for pair, w in edges.items() if len(pair & cluster) == 1) for cluster in clusters]
    missing = [
        [pair for pair in map(frozenset, itertools.combinations(cluster, 2)) if pair not in edges]
        for cluster in clusters
    ]
    match case["problem"]:
        case "cluster-editing" | "splex-editing":
            inserted = list(map(frozenset, answer["inserted_edges"]))
            assert not edges.keys() & inserted
            insertions = sum(non_edges.get(pair, option(case, "--missing-cost")) for pair in inserted)
            return sum(boundaries) / 2 + insertions
        case "cluster-vertex-deletion" | "co-cluster-vertex-deletion":
            return len(vertices) - sum(map(len, clusters))
        case "isolated-subgraph":
            return boundaries[0] + sum(vertices[v] for v in clusters[0])
        case "seeded-subgraph":
            return sum(not pair <= clusters[0] for pair in edges)
        case "local-partition" if "--p" in case["options"]:
            return max(boundaries)
        case "local-partition" if "size" in case["options"]:
            return max(map(len, clusters))
        case "local-partition" if "nonedge" in case["options"]:
            return max(map(len, missing))
        case "local-partition":
            return max(sum(v in pair for pairs in missing for pair in pairs) for v in vertices)
        case "bounded-size":
            loads = [sum(vertices[v] for v in cluster) + out for cluster, out in zip(clusters, boundaries)]
            assert max(loads) <= option(case, "--budget") + 1e-9
    return sum(boundaries) / 2


def features(read: dict[str, Any]) -> set[str]:
    edges, kind = read["edges"], Path(read["case"]["graph"]).suffix
    present = {
        "non-edges": bool(read["non_edges"]),
        "arcs": read["directed"],
        "loops": any(u == v for u, v in edges),
        "negative edges": any(weight < 0 for weight in edges.values()),
        "isolated vertices": len(set(itertools.chain(*edges))) < len(read["vertices"]),
    }
    return {f"{name} in {kind}" for name, is_there in present.items() if is_there}


def main() -> None:
    met: set[str] = set()
    count = 0
    with tempfile.TemporaryDirectory() as scratch:
        for folder in corpora(Path(scratch)):
            for read in read_by_the_docs(folder):
                case = read["case"]
                assert (len(read["vertices"]), len(read["edges"])) == (case["vertices"], case["edges"]), case
                if read["clusters"] is not None:
                    answer = json.loads((folder / case["answer"]).read_text(encoding="utf-8"))
                    found = quality(read) if "quality" in case else cost(read, answer)
                    assert abs(found - case.get("quality", case["cost"])) < 1e-9, (found, case)
                met |= features(read)
                count += 1
    names = ["non-edges", "arcs", "loops", "negative edges"]
    wanted = {f"{name} in {kind}" for name in names for kind in (".gr", ".json")} | {
        "isolated vertices in .gr"
    }
    assert wanted <= met, wanted - met
    print(f"{count} cases read, with their stored costs")


if __name__ == "__main__":
    main()
