"""The edges of the graph objects of networkx, igraph and pandas, and of plain lists."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ._errors import warn
from ._nodes import is_missing

USUAL_WEIGHT = "weight"
END_COLUMNS = (("source", "target"), ("from", "to"), ("src", "dst"), ("u", "v"))


@dataclass
class Edges:
    """Ends are positions in `nodes`. Each list may be a NumPy array."""

    nodes: Sequence[Hashable]
    sources: Any
    targets: Any
    # None, or for each edge a number or None.
    weights: Any
    # None if the object does not say.
    directed: bool | None
    # Each vertex's side, where the object marks two modes.
    first_side: list[bool] | None = None


def chosen(weights: list[Any], weight: Hashable) -> list[Any] | None:
    """A name that no edge has is a mistake, unless it is the default."""
    if weights and all(value is None for value in weights):
        if weight != USUAL_WEIGHT:
            raise ValueError(f"no edge has the attribute {weight!r}; weight=None takes no weights")
        return None
    return weights


def sides(marks: list[Any]) -> list[bool] | None:
    return [not mark for mark in marks] if all(mark in (0, 1) for mark in marks) else None


def of_networkx(graph: Any, weight: Hashable) -> Edges:
    nodes = list(graph)
    position = {node: index for index, node in enumerate(nodes)}
    sources, targets, weights = [], [], []
    for u, v, attributes in graph.edges(data=True):
        sources.append(position[u])
        targets.append(position[v])
        weights.append(attributes.get(weight))
    first_side = sides([mark for _, mark in graph.nodes(data="bipartite")])
    taken = None if weight is None else chosen(weights, weight)
    return Edges(nodes, sources, targets, taken, graph.is_directed(), first_side)


def igraph_nodes(graph: Any) -> Sequence[Hashable]:
    """The vertices' names if each has its own, and otherwise their indices."""
    for attribute in ("_nx_name", "name"):
        if attribute in graph.vs.attributes():
            names = graph.vs[attribute]
            if None not in names and len(set(names)) == len(names):
                return list(names)
    return range(graph.vcount())


def of_igraph(graph: Any, weight: Hashable) -> Edges:
    pairs = graph.get_edgelist()
    weights = graph.es[weight] if weight in graph.es.attributes() else [None] * len(pairs)
    first_side = sides(graph.vs["type"]) if "type" in graph.vs.attributes() else None
    taken = None if weight is None else chosen(weights, weight)
    sources, targets = [u for u, _ in pairs], [v for _, v in pairs]
    return Edges(igraph_nodes(graph), sources, targets, taken, graph.is_directed(), first_side)


def of_ends(ends: Iterable[tuple[Any, Any]], weights: Any) -> Edges:
    """Vertices come in the order of their first mention."""
    position: dict[Hashable, int] = {}
    sources, targets = [], []
    for u, v in ends:
        sources.append(position.setdefault(u, len(position)))
        targets.append(position.setdefault(v, len(position)))
    for node in position:
        if is_missing(node):
            raise ValueError(f"one end of an edge is missing: it is {node!r}")
    return Edges(list(position), sources, targets, weights, None)


def of_list(items: Iterable[Any], weight: Hashable) -> Edges:
    rows: list[tuple[Any, ...]] = []
    for item in items:
        row = () if isinstance(item, (str, bytes, Mapping)) or not isinstance(item, Iterable) else tuple(item)
        if len(row) not in (2, 3):
            raise ValueError(
                f"an edge is (u, v) or (u, v, weight), not {item!r:.60}; a matrix must be a NumPy array"
            )
        rows.append(row)
    if is_symmetric_matrix(rows):
        raise ValueError("these three rows may be a matrix or edges: give a NumPy array, or a networkx graph")
    thirds = [row[2] if len(row) == 3 else None for row in rows]
    weights = [third.get(weight) if isinstance(third, Mapping) else third for third in thirds]
    ends = ((row[0], row[1]) for row in rows)
    return of_ends(ends, None if weight is None else chosen(weights, weight))


def is_symmetric_matrix(rows: list[tuple[Any, ...]]) -> bool:
    return len(rows) == 3 and list(zip(*rows, strict=False)) == rows


def of_table(table: Any, weight: Hashable, columns: Any) -> Edges:
    source, target, weight_column = table_columns(table, weight, columns)
    if table[[source, target]].isna().to_numpy().any():
        raise ValueError(f"one end of an edge is missing in the column {source!r} or {target!r}")
    weights = None if weight_column is None else table[weight_column].tolist()
    return of_ends(zip(table[source].tolist(), table[target].tolist(), strict=True), weights)


def table_columns(table: Any, weight: Hashable, columns: Any) -> tuple[Hashable, Hashable, Hashable]:
    headings = list(table.columns)
    if len(set(headings)) < len(headings):
        raise ValueError("two columns of the table have the same heading")
    if isinstance(columns, str):
        columns = columns.split(",")
    named = end_columns(headings, weight) if columns is None else list(columns)
    if len(named) not in (2, 3) or named[0] == named[1]:
        raise ValueError("columns names the two ends, and perhaps the weight")
    if len(named) == 2 and weight is not None:
        named += weight_column(table, named, weight)
    for heading in named:
        if heading not in headings:
            raise ValueError(f"the table has no column {heading!r}; it has {headings!r:.200}")
    return named[0], named[1], named[2] if len(named) == 3 and weight is not None else None


def end_columns(headings: list[Hashable], weight: Hashable) -> list[Hashable]:
    plain = {str(heading).lower(): heading for heading in headings}
    for first, second in END_COLUMNS:
        if first in plain and second in plain:
            return [plain[first], plain[second]]
    others = [heading for heading in headings if heading != weight]
    if len(headings) > 3 or len(others) < 2:
        raise ValueError(
            f"say which of the columns {headings!r:.200} hold an edge's ends, with columns=(a, b); "
            "a matrix has the same labels for its rows and its columns"
        )
    return others[:2]


def weight_column(table: Any, ends: list[Hashable], weight: Hashable) -> list[Hashable]:
    """As in a file, a lone further column of numbers holds the weights."""
    if weight != USUAL_WEIGHT or weight in table.columns:
        return [weight]
    numeric = [heading for heading in table.select_dtypes("number").columns if heading not in ends]
    if len(numeric) == 1 and (len(table.columns) == 3 or str(numeric[0]).lower() == USUAL_WEIGHT):
        warn(f"took the weights from the column {numeric[0]!r} (weight=None takes none)")
        return numeric
    if numeric:
        warn(f"took no weights: name one of the columns {numeric!r:.200} with weight=, or say weight=None")
    return []
