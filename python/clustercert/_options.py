"""The keywords' types. `clustercert COMMAND --help` says what each does."""

import os
from collections.abc import Hashable, Iterable, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypedDict

Number = float | Decimal | Fraction | str
Path = str | os.PathLike[str]


class GraphOptions(TypedDict, total=False):
    format: str | None
    columns: Sequence[Hashable] | None
    header: bool | None
    no_header: bool
    encoding: str | None
    weighted: bool
    weight_attribute: str | None
    loops: bool
    directed: bool
    as_given: bool
    decimals: int | None
    threshold: Number | None
    missing_cost: Number | None
    vertex_weights: Any
    repeats: str | None
    threads: int | None


class ProblemOptions(GraphOptions, total=False):
    s: int | None
    max_clusters: int | None
    size: int | None
    seeds: Iterable[Hashable] | None
    extra: int | None
    measure: str | None
    p: int | None
    q: Number | None
    vertex: Hashable | None
    budget: Number | None
    terminals: Iterable[Hashable] | None
    resolution: Number | None
    seed: int | None


class SolutionOptions(TypedDict, total=False):
    solution_format: str | None
    cluster_column: str | int | None
    vertex_order: str | None


class SolveOptions(ProblemOptions, total=False):
    method: str | None
    at_most: Number | None
    gap: float | None
    failure_probability: float | None
    output: Path | None
    output_format: str | None
    certificate: Path | bool | None
    report: Path | None


class CertifyOptions(SolveOptions, SolutionOptions, total=False):
    pass


class CheckOptions(GraphOptions, SolutionOptions, total=False):
    gap: float | None
    report: Path | None


class DifftestOptions(ProblemOptions, total=False):
    cases: int | None
    all_graphs: int | None
    family: str | Sequence[str] | None
    min_vertices: int | None
    max_vertices: int | None
    vertices: int | None
    heuristic: bool
    max_ratio: float | None
    decide: bool
    kernel: bool
