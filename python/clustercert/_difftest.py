"""Holding a function to proved answers."""

from __future__ import annotations

import json
import numbers
import traceback
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from . import _graphs, _keywords, _native
from ._cases import as_networkx
from ._edges import of_networkx
from ._errors import translated
from ._nodes import Nodes
from ._partitions import Reader, is_bare_set

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ._options import DifftestOptions


@dataclass(repr=False)
class Failure:
    """One way in which the function was wrong, on the smallest graph found."""

    #: `suboptimal`, `invalid`, `wrong-claim` or `crash`.
    verdict: str
    reason: str
    #: A networkx graph, as the function got it.
    graph: Any
    #: With which `solve` poses the problem on that graph.
    options: dict[str, Any]
    #: What the function was given beside the graph, with `decide` or `kernel`.
    budget: float | None
    #: The cost, or quality, of its answer and of the best one.
    got: float | None
    expected: float | None
    #: A best solution, and the proof.
    clusters: list[set[int]] | None
    certificate: bytes
    #: How many cases failed in this way.
    count: int

    def __repr__(self) -> str:
        is_weighted = any(weight != 1 for _, _, weight in self.graph.edges(data="weight"))
        edges = list(self.graph.edges(data="weight" if is_weighted else False))
        lines = [
            f"{self.verdict}: {self.reason}",
            f"  vertices: range({len(self.graph)})",
            f"  edges: {edges}",
        ]
        if self.budget is not None:
            lines.append(f"  budget: {self.budget}")
        if self.clusters is not None:
            lines.append(f"  a best solution: {self.clusters}")
        return "\n".join(lines)


@dataclass(repr=False)
class Findings:
    """What `difftest` found."""

    cases: int
    right: int
    #: The answers that lie in a range that the proof left open.
    undecided: int
    #: The cases that the problem or its options do not apply to.
    skipped: int
    #: One for each way of failing.
    failures: list[Failure]
    #: With `heuristic`, each case's `optimum`, what the function `got`, and the `gap`.
    gaps: list[dict[str, Any]]

    def __repr__(self) -> str:
        failed = sum(failure.count for failure in self.failures)
        counts = f"{self.cases} cases: {self.right} right, {failed} failed, {self.undecided} undecided"
        return "\n".join([counts, *map(repr, self.failures)])

    def assert_passed(self) -> None:
        """Raises AssertionError, with the shrunk cases, if anything failed or nothing was judged."""
        __tracebackhide__ = True
        if self.failures or self.cases == self.undecided:
            raise AssertionError(repr(self))


def difftest(
    function: Callable[..., Any],
    problem: str = "modularity",
    *,
    graphs: Iterable[Any] | None = None,
    weight: Hashable = "weight",
    time_limit: float | None = 60,
    **options: Unpack[DifftestOptions],
) -> Findings:
    """Holds `function` to the proved answer of each case, and shrinks what it gets wrong.

    The function takes a networkx graph on `range(n)`. It returns a partition as `certify` takes it, or the
    best cost or quality alone, or None if there is no solution. An exception counts as a crash. It runs on
    the calling thread, and a hang is not caught.

    The cases are 200 generated graphs of up to 10 vertices, or your `graphs`. The options are those of
    `clustercert difftest`, such as `cases`, `max_vertices`, `seed`, `heuristic` and `max_ratio`, and the
    problem's own. With `decide` or `kernel` the function takes a budget too, and with `kernel` it returns a
    graph and a budget. `time_limit` is for proving each case.
    """
    _keywords.refuse_unknown("difftest", options)
    if not callable(function):
        raise TypeError(f"the first argument is the function to test, not {type(function).__name__}")
    problem = _keywords.problem_name(problem)
    given: dict[str, Any] = {**options, "time_limit": float("inf") if time_limit is None else time_limit}
    with translated():
        test = start(problem, graphs, weight, given)
        try:
            while True:
                is_over, text = test.next()
                if is_over:
                    return findings_of(json.loads(text))
                test.answer(*attempt(function, json.loads(text), bool(options.get("kernel"))))
        finally:
            test.cancel()


def start(
    problem: str, graphs: Iterable[Any] | None, weight: Hashable, options: dict[str, Any]
) -> _native.Test:
    if graphs is None:
        return _native.Test.start(problem, _keywords.spell("difftest", options, name_of), None)
    taken = [_graphs.take(graph, problem, weight, options) for graph in graphs]
    if not taken:
        raise ValueError("graphs is empty")
    first, options = taken[0]
    keywords = _keywords.spell("difftest", options, first.nodes.name)
    return _native.Test.start(problem, keywords, [graph.native for graph, _ in taken])


def name_of(vertex: Hashable) -> str:
    """The native side counts a case's vertices from 1."""
    if not isinstance(vertex, numbers.Integral):
        raise TypeError(f"the vertices of a generated case are numbers from 0, not {vertex!r}")
    return str(int(vertex) + 1)


def attempt(function: Callable[..., Any], case: dict[str, Any], is_kernel: bool) -> tuple[str, object]:
    """The kind of answer that the function gives, and its value."""
    nodes = range(case["vertices"])
    graph = as_networkx(case, nodes)
    try:
        answer = function(graph) if case["budget"] is None else function(graph, case["budget"])
    except Exception as error:  # noqa: BLE001 - any exception is a finding
        place = traceback.extract_tb(error.__traceback__)[-1]
        return "crash", printable(f"{type(error).__name__}: {error} ({place.filename}, line {place.lineno})")
    try:
        if answer is None:
            return "infeasible", None
        if is_kernel:
            return "kernel", kernel_text(*answer)
        if isinstance(answer, numbers.Real):
            return "value", float(answer)
        # The function may have changed its graph.
        reader = Reader(
            Nodes(nodes), wants_all=case["wants_partition"], edges=of_networkx(as_networkx(case, nodes), None)
        )
        if is_bare_set(answer) and not reader.wants_all:
            return "vertices", [position + 1 for position in reader.positions(list(answer))]
        return "clusters", [
            [name_of(position) for position in members] for members in reader.clusters(answer)
        ]
    except (TypeError, ValueError, AttributeError) as error:
        return "invalid", printable(str(error))


def printable(text: str) -> str:
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def kernel_text(graph: Any, budget: float) -> str:
    """As a program would print it."""
    number = {node: position + 1 for position, node in enumerate(graph)}
    lines = [f"c budget {budget}", f"p cep {len(graph)} {graph.number_of_edges()}"]
    lines += [f"n {number[v]} {weight}" for v, weight in graph.nodes(data="weight") if weight is not None]
    lines += [f"{number[u]} {number[v]} {weight}" for u, v, weight in graph.edges(data="weight", default=1)]
    return "\n".join(lines) + "\n"


def findings_of(values: dict[str, Any]) -> Findings:
    return Findings(**{**values, "failures": [failure_of(failure) for failure in values["failures"]]})


def failure_of(values: dict[str, Any]) -> Failure:
    case, clusters = values.pop("graph"), values.pop("clusters")
    return Failure(
        graph=as_networkx(case, range(case["vertices"])),
        options=_keywords.from_flags(values.pop("flags"), lambda name: int(name) - 1),
        clusters=None if clusters is None else [set(members) for members in clusters],
        certificate=values.pop("certificate").encode(),
        **values,
    )
