"""From whatever the caller has to a native graph, and to the keywords that say how it counts."""

import numbers
import os
from array import array
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from . import _edges, _keywords, _matrices, _native
from ._edges import USUAL_WEIGHT, Edges
from ._errors import existing
from ._nodes import Nodes, is_a

# Larger whole numbers would lose digits as floats.
MOST_FLOAT_INTEGER = 2**53
FILE_KEYWORDS = ("format", "header", "no_header", "encoding")


@dataclass
class Graph:
    original: Any
    native: _native.Graph
    nodes: Nodes
    # None for a file.
    edges: Edges | None

    def paths(self) -> list[Any]:
        return [self.original] if self.edges is None else []


def is_path(value: object) -> bool:
    return isinstance(value, (str, os.PathLike))


def take(
    original: Any, problem: str, weight: Hashable, options: dict[str, Any]
) -> tuple[Graph, dict[str, Any]]:
    """The graph, and the options as they apply to it."""
    options = dict(options)
    if not isinstance(weight, Hashable):
        raise TypeError(f"weight is the name of an attribute or column, or None, not {type(weight).__name__}")
    if options.get("weight_attribute") is not None:
        weight, options["weighted"] = options["weight_attribute"], True
    if weight is None:
        if options.get("weighted"):
            raise ValueError("weighted=True needs weights, and weight=None takes none")
        options["weighted"] = False
    graph = read(original, weight, options) if is_path(original) else convert(original, weight, options)
    options.pop("weight_attribute", None)
    options.pop("columns", None)
    weigh_vertices(graph, problem, options)
    if problem in _keywords.QUALITY_PROBLEMS:
        count_as_it_is(graph, options)
    return graph, options


def count_as_it_is(graph: Graph, options: dict[str, Any]) -> None:
    """`as_given` is the default, less any of its parts that the caller has turned off."""
    parts = {"weighted": graph.native.has_weights(), "directed": graph.native.has_arcs(), "loops": True}
    if options.get("as_given") is False:
        return
    options["as_given"] = all(options.get(part) is not False for part in parts)
    if not options["as_given"]:
        for part, has in parts.items():
            options[part] = has if options.get(part) is None else options[part]
        options["repeats"] = options.get("repeats") or "sum"


def read(path: Any, weight: Hashable, options: dict[str, Any]) -> Graph:
    reading = {keyword: options.get(keyword) for keyword in (*FILE_KEYWORDS, "columns")}
    if weight not in (None, USUAL_WEIGHT):
        reading["weight_attribute"] = weight
    native = _native.Graph.read(existing(path), _keywords.spell("read", reading))
    return Graph(path, native, Nodes(native.names(), are_texts=True), None)


def convert(original: Any, weight: Hashable, options: dict[str, Any]) -> Graph:
    for keyword in FILE_KEYWORDS:
        if options.get(keyword) is not None:
            raise ValueError(f"{keyword} is for files, and the graph is {type(original).__name__}")
    edges = edges_of(original, weight, options.get("columns"))
    nodes = Nodes(edges.nodes)
    sources, targets = packed_vertices(edges.sources), packed_vertices(edges.targets)
    weights = packed_weights(edges.weights)
    native = _native.Graph.of(nodes.names, sources, targets, weights, edges.directed, edges.first_side)
    return Graph(original, native, nodes, edges)


def edges_of(graph: Any, weight: Hashable, columns: Any) -> Edges:
    if is_a(graph, "pandas", "DataFrame"):
        if columns is None and _matrices.is_labelled_matrix(graph):
            return _matrices.of_labelled(graph, weight)
        return _edges.of_table(graph, weight, columns)
    if columns is not None:
        raise ValueError(f"columns is for tables and files, and the graph is {type(graph).__name__}")
    if is_a(graph, "networkx", "Graph"):
        return _edges.of_networkx(graph, weight)
    if is_a(graph, "igraph", "Graph"):
        return _edges.of_igraph(graph, weight)
    if is_a(graph, "anndata", "AnnData"):
        return _matrices.of_anndata(graph, weight)
    if is_a(graph, "numpy", "ndarray") or _matrices.is_sparse(graph):
        return _matrices.of_matrix(graph, weight)
    is_edge_view = is_a(graph, "networkx.classes.reportviews", "OutEdgeView")
    if is_edge_view:
        # Iterating over a multigraph's view would give keys for weights.
        return _edges.of_list(graph(data=True), weight)
    if isinstance(graph, Iterable) and not isinstance(graph, (Mapping, bytes)):
        return _edges.of_list(graph, weight)
    raise TypeError(
        "a graph is a path, a networkx or igraph graph, a matrix, a table or list of edges, or an AnnData, "
        f"not {type(graph).__name__}"
    )


def packed_vertices(positions: Any) -> bytes:
    packed = array("I", positions) if isinstance(positions, list) else positions.astype("uint32")
    return packed.tobytes()


def packed_weights(weights: Any) -> bytes | list[str] | None:
    """Floats where they lose nothing, and otherwise texts."""
    if weights is None:
        return None
    if not isinstance(weights, list):
        if weights.dtype.kind in "bf" or abs(weights).max(initial=0) <= MOST_FLOAT_INTEGER:
            return bytes(weights.astype("float64").tobytes())
        weights = weights.tolist()
    if all(isinstance(w, float) or (isinstance(w, int) and abs(w) <= MOST_FLOAT_INTEGER) for w in weights):
        return array("d", weights).tobytes()
    return [spell_weight(weight) for weight in weights]


def spell_weight(weight: Any) -> str:
    if weight is None:
        return ""
    if isinstance(weight, numbers.Integral) or is_a(weight, "numpy", "bool_"):
        return str(int(weight))
    if isinstance(weight, numbers.Real):
        return repr(float(weight))
    # `1,250` could be read in two ways, so such a text stays no number.
    is_plain = isinstance(weight, Decimal) or (isinstance(weight, str) and weight and "," not in weight)
    return str(weight) if is_plain else ascii(weight)


def weigh_vertices(graph: Graph, problem: str, options: dict[str, Any]) -> None:
    """As in a file, a vertex's own `weight` counts in the problems that have vertex weights."""
    given = options.get("vertex_weights")
    if given is None:
        own = (
            vertex_attribute(graph, USUAL_WEIGHT)
            if problem in ("bounded-size", "isolated-subgraph")
            else None
        )
        if own is not None:
            graph.native.weigh_vertices([spell_weight(weight) for weight in own], False)
        return
    options["vertex_weights"] = "given"
    weights = vertex_attribute(graph, given) if isinstance(given, str) else None
    if weights is None and is_path(given):
        graph.native.read_vertex_weights(existing(given))
        return
    if weights is None:
        weights = in_vertex_order(given, graph.nodes)
    graph.native.weigh_vertices([spell_weight(weight) for weight in weights], True)


def vertex_attribute(graph: Graph, name: str) -> list[Any] | None:
    values: list[Any] = []
    if is_a(graph.original, "networkx", "Graph"):
        values = [value for _, value in graph.original.nodes(data=name)]
    elif is_a(graph.original, "igraph", "Graph") and name in graph.original.vs.attributes():
        values = graph.original.vs[name]
    elif is_a(graph.original, "anndata", "AnnData") and name in graph.original.obs:
        values = graph.original.obs[name].tolist()
    return values if any(value is not None for value in values) else None


def in_vertex_order(weights: Any, nodes: Nodes) -> list[Any]:
    if hasattr(weights, "items"):
        ordered = [None] * len(nodes)
        for node, weight in weights.items():
            ordered[nodes.position(node)] = weight
        return ordered
    ordered = list(weights)
    if len(ordered) != len(nodes):
        raise ValueError(f"there are {len(ordered)} vertex weights for {len(nodes)} vertices")
    return ordered
