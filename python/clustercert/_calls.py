"""`solve`, `certify` and `check`."""

from __future__ import annotations

import json
from collections.abc import Hashable, Sequence
from typing import TYPE_CHECKING, Any

from . import _graphs, _keywords, _native
from ._errors import InvalidCertificate, existing, plain_path, translated, warn, warn_of
from ._graphs import Graph, is_path
from ._nodes import Nodes, is_a
from ._partitions import Reader, as_list, is_bare_set, is_group
from ._result import Result, result_of
from ._searching import Waiter

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ._options import CertifyOptions, CheckOptions, Path, SolveOptions

OUTPUTS = ("certificate", "output", "report")
NO_PARTITION = object()


def solve(
    graph: Any,
    problem: str = "modularity",
    *,
    weight: Hashable = "weight",
    time_limit: float | None = 60,
    progress: bool | None = None,
    **options: Unpack[SolveOptions],
) -> Result:
    """Finds a best solution of `problem`, and proves it.

    `graph` is a path, a networkx or igraph graph, a SciPy or NumPy matrix, a pandas table or a list of
    edges, or an AnnData with neighbours. For modularity and CPM it counts as it is, with its weights,
    directions, loops and parallel edges. Other problems use weights only with `weighted=True`.

    `weight` names the attribute or column of the weights, and None ignores them. At `time_limit`, in
    seconds or None, the result is a certified range. `progress` shows or hides a live line, which is
    otherwise shown on a terminal and in a notebook. The other options are those of `clustercert solve`,
    such as `resolution`, `method`, `gap`, `seed` and `threads`.

    Raises ValueError or TypeError for bad input, and `Interrupted` on Ctrl-C.
    """
    _keywords.refuse_unknown("solve", options)
    return search(graph, problem, NO_PARTITION, weight, progress, {**options, "time_limit": time_limit})


def certify(
    graph: Any,
    partition: Any,
    problem: str = "modularity",
    *,
    weight: Hashable = "weight",
    time_limit: float | None = 60,
    progress: bool | None = None,
    **options: Unpack[CertifyOptions],
) -> Result:
    """Judges a partition. The result has the `verdict`, its `given_quality`, and the best solution known.

    `partition` is a list of sets; a membership list or array in the graph's own vertex order; a dict or
    pandas Series; what igraph, leidenalg or CDlib return; a path; or, for an AnnData, the name of an `obs`
    column. For vertex deletion a bare set is the deleted vertices, and for one cluster it is that cluster.
    The rest is as for `solve`.
    """
    _keywords.refuse_unknown("certify", options)
    return search(graph, problem, partition, weight, progress, {**options, "time_limit": time_limit})


def check(
    certificate: bytes | Path,
    graph: Any = None,
    *,
    partition: Any = None,
    weight: Hashable = "weight",
    time_limit: float | None = 60,
    progress: bool | None = None,
    **options: Unpack[CheckOptions],
) -> Result:
    """Verifies a certificate, given as bytes or by its path, with no search, and gives what it proves.

    With a `graph`, the certificate must be about that graph, which counts as it does for `solve`: so repeat
    a `weight`, `threshold` or the like. A `partition` is judged by the stored proof, as `certify` would.

    Raises `InvalidCertificate` if it is refused, and TimeoutError at the time limit.
    """
    _keywords.refuse_unknown("check", options)
    text = certificate_bytes(certificate)
    given: dict[str, Any] = {**options, "time_limit": time_limit}
    with translated():
        limits = _keywords.spell("check", {key: given.get(key) for key in ("time_limit", "threads")})
        outcome = Waiter(_native.Search.verify(text, limits), progress).outcome()
        taken = None
        if graph is not None:
            taken, given = _graphs.take(graph, outcome.problem(), weight, given)
            outcome = compared(outcome, taken, given)
        request = _native.Request.against(outcome, _keywords.spell("check", given))
        nodes = Nodes(outcome.names(), are_texts=True) if taken is None else taken.nodes
        inputs = [certificate] if is_path(certificate) else []
        result = finish(
            request, taken, nodes, NO_PARTITION if partition is None else partition, inputs, given, False
        )
    result.certificate = text
    return result


def certificate_bytes(certificate: Any) -> bytes:
    if isinstance(certificate, (bytes, bytearray, memoryview)):
        return bytes(certificate)
    if isinstance(certificate, str) and certificate.startswith("clustercert-certificate "):
        return certificate.encode()
    if is_path(certificate):
        with open(existing(certificate), "rb") as file:
            return file.read()
    hint = "; a named method's answer has one with certificate=True" if certificate is None else ""
    raise TypeError(f"a certificate is bytes or a path, not {type(certificate).__name__}{hint}")


def compared(outcome: _native.Outcome, graph: Graph, options: dict[str, Any]) -> _native.Outcome:
    with translated():
        try:
            return outcome.compared_with(graph.native, _keywords.spell("check", options))
        except _native.Refusal as refusal:
            if refusal.args[0] != "certificate" or not options.get("as_given"):
                raise
            hint = "The graph counts as it is, unless weight=None or as_given=False says otherwise"
            raise InvalidCertificate(f"{refusal.args[1]}. {hint}") from None


def search(
    graph: Any, problem: str, partition: Any, weight: Hashable, progress: bool | None, options: dict[str, Any]
) -> Result:
    problem = _keywords.problem_name(problem)
    if isinstance(options.get("certificate"), bool):
        wants_proof = options.pop("certificate")
    else:
        wants_proof = options.get("certificate") is not None
    with translated():
        taken, options = _graphs.take(graph, problem, weight, options)
        # To the native side, a certificate's path only says that a proof is wanted.
        keywords = _keywords.spell(
            "certify", {**options, "certificate": "-" if wants_proof else None}, taken.nodes.name
        )
        request = _native.Request.pose(problem, keywords, taken.native)
        return finish(request, taken, taken.nodes, partition, [], options, progress)


def finish(
    request: _native.Request,
    graph: Graph | None,
    nodes: Nodes,
    partition: Any,
    inputs: list[Any],
    options: dict[str, Any],
    progress: bool | None,
) -> Result:
    """Gives the request its partition, runs it, and writes the files that the options name."""
    inputs = inputs + (graph.paths() if graph else []) + ([partition] if is_path(partition) else [])
    outputs = {key: plain_path(options[key]) for key in OUTPUTS if options.get(key) is not None}
    for keyword, path in outputs.items():
        request.try_output(path, inputs, keyword == "output")
        inputs.append(path)
    if partition is not NO_PARTITION:
        give(request, partition, graph, nodes)
    warn_of(request.notices(), request.ignored())

    def conclude(outcome: _native.Outcome) -> Result:
        write(outcome, outputs, options.get("output_format"))
        return result_of(outcome, nodes)

    return Waiter(request.start(), progress).result(conclude)


def give(request: _native.Request, partition: Any, graph: Graph | None, nodes: Nodes) -> None:
    original = graph.original if graph else None
    if is_a(original, "anndata", "AnnData") and isinstance(partition, str):
        partition = obs_column(original, partition)
    if is_path(partition):
        request.give_file(existing(partition))
        return
    if nodes.are_texts and is_membership(partition):
        # What positions mean in a file is for the reader of files to say.
        request.give_text(json.dumps({"membership": [str(label) for label in as_list(partition)]}))
        return
    reader = Reader(nodes, request.wants_partition(), original, graph.edges if graph else None)
    numbers = numbers_in(request, nodes)
    if is_bare_set(partition) and not reader.wants_all:
        request.give_vertices([numbers[position] for position in reader.positions(list(partition))])
    elif is_bare_set(partition) and not all(map(is_group, partition)):
        raise TypeError("a partition is a list of sets, and this is one set of vertices")
    else:
        request.give_clusters(
            [[numbers[position] for position in members] for members in reader.clusters(partition)]
        )


def numbers_in(request: _native.Request, nodes: Nodes) -> Sequence[int]:
    """Each node's number in the request. A certificate may have its vertices in another order."""
    return Nodes(request.names()).places_of(nodes.names)


def is_membership(partition: Any) -> bool:
    is_sequence = isinstance(partition, (list, tuple)) or is_a(partition, "numpy", "ndarray")
    return is_sequence and not any(map(is_group, partition))


def obs_column(data: Any, name: str) -> Any:
    if name not in data.obs:
        raise ValueError(f"this AnnData has no column {name!r} in obs; it has {list(data.obs)!r:.200}")
    return data.obs[name]


def write(outcome: _native.Outcome, outputs: dict[str, str], output_format: str | None) -> None:
    """A file that fails does not lose the result."""
    for keyword, path in outputs.items():
        try:
            if keyword == "certificate":
                outcome.write_certificate(path)
            elif keyword == "output":
                outcome.write_solution(path, output_format)
            else:
                outcome.write_report(path)
        except _native.Refusal as refusal:
            warn(f"did not write {path}: {refusal.args[1]}", RuntimeWarning)
