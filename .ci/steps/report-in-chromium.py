#!/usr/bin/env python3
"""Opens reports in headless Chromium: they draw what the result says, stay small, and names stay text.

With a folder as its argument, it leaves the pages and their screenshots there.
"""

import csv
import json
import os
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from html.parser import HTMLParser
from pathlib import Path
from typing import Any

import networkx as nx

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
MARKUP = ["<script>x()</script>", "<img src=x>", "a&amp;b", "'><b>", '"><i>', "</svg></title>", "Zoë 北京"]


class Page(HTMLParser):
    """What Chromium made of a page."""

    def __init__(self, dom: str) -> None:
        super().__init__()
        self.tags: Counter[str] = Counter()
        self.classes: Counter[str] = Counter()
        self.lines: Counter[str] = Counter()
        self.texts: list[str] = []
        self.feed(dom)

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        attributes = {key: value or "" for key, value in attrs}
        assert not {"src", "href"} & set(attributes), f"<{tag}> loads something"
        assert "NaN" not in str(attributes), attributes
        self.tags[tag] += 1
        # The legend has one of each kind of line and vertex too.
        if attributes.get("d") != "M0 5H26" and tag != "svg":
            for name in attributes.get("class", "").split():
                self.classes[name] += 1
                self.lines[name] += attributes.get("d", "").count("M")

    def handle_data(self, data: str) -> None:
        self.texts.append(data)


def chromium(page: Path) -> str:
    program = shutil.which("chromium") or shutil.which("chromium-browser") or sys.exit("no chromium on PATH")
    flags = "headless disable-gpu disable-quic no-first-run disable-background-networking disable-sync"
    command = [program, *(f"--{flag}" for flag in flags.split()), "--disable-component-update"]
    command += ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    command += ["--hide-scrollbars", "--window-size=1120,1900", f"--screenshot={page.with_suffix('.png')}"]
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        command += [f"--user-data-dir={profile}", "--dump-dom", page.as_uri()]
        return subprocess.run(command, capture_output=True, text=True, check=True, timeout=120).stdout


def report(page: Path, *arguments: object) -> tuple[Any, Page]:
    command = ["clustercert", *map(str, arguments), "--report", str(page), "--json"]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode in (0, 1, 3), done.stderr
    assert page.stat().st_size < 300_000, f"{page.name} has {page.stat().st_size} bytes"
    seen = Page(chromium(page))
    assert not seen.tags["script"] and not seen.tags["img"] and not seen.tags["b"], seen.tags
    return json.loads(done.stdout), seen


def solved_and_checked(folder: Path) -> None:
    graph, certificate = folder / "names.csv", folder / "names.cert"
    with open(graph, "w", newline="") as file:
        pairs = [(MARKUP[u], MARKUP[v]) for u, v in nx.barbell_graph(3, 1).edges]
        csv.writer(file).writerows([("source", "target"), *pairs])
    solve = ["solve", "cluster-editing", graph, "--certificate", certificate]
    result, page = report(folder / "names.html", *solve)
    assert "Optimal" in page.texts and set(MARKUP) <= set(page.texts), page.texts
    assert page.classes["vertex"] == len(MARKUP) and page.classes["found"] == page.classes["proved"] == 1
    assert page.lines["deleted"] == len(result["deleted_edges"]) > 0
    _, page = report(folder / "check.html", "check", certificate)
    assert "Valid" in page.texts and set(MARKUP) <= set(page.texts), page.texts


def compared(folder: Path) -> None:
    files = [EXAMPLES / "karate.gr", EXAMPLES / "karate-split.csv"]
    result, page = report(folder / "karate.html", "certify", "cluster-editing", *files)
    assert {"Not optimal", "Yours", "The best found"} <= set(page.texts), page.texts
    assert page.classes["vertex"] == 2 * 34 and page.classes["moved"] > 0
    assert page.lines["deleted"] + page.lines["inserted"] == result["given_cost"] + result["cost"]


def thousands(folder: Path) -> None:
    graph, labels = folder / "caves.txt", folder / "caves-labels.txt"
    nx.write_edgelist(nx.relaxed_caveman_graph(600, 8, 0.1, seed=1), graph, data=False)
    labels.write_text("".join(f"{v} c{(v + (v % 97 == 0) * 8) // 8}\n" for v in range(4800)))
    _, page = report(folder / "caves.html", "certify", "cluster-editing", graph, labels, "--time-limit", 3)
    assert "A close-up" in page.texts and page.classes["moved"] > 0
    assert 100 <= page.classes["cluster"] <= 600 and 100 <= page.classes["vertex"] <= 250, page.classes


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        for case in (solved_and_checked, compared, thousands):
            case(Path(sys.argv[1] if sys.argv[1:] else scratch).resolve())
    print("the reports hold in Chromium")


if __name__ == "__main__":
    main()
