"""From whatever holds a partition to clusters of positions in the graph's order."""

import numbers
from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from collections.abc import Set as AbstractSet
from dataclasses import dataclass
from typing import Any

from ._edges import Edges, igraph_nodes
from ._errors import warn
from ._nodes import Nodes, is_a, is_missing


@dataclass
class Reader:
    nodes: Nodes
    # Whether every vertex must be in a cluster.
    wants_all: bool
    original: Any = None
    edges: Edges | None = None

    def clusters(self, partition: Any) -> list[list[int]]:
        if hasattr(partition, "as_clustering"):
            partition = partition.as_clustering()
        if is_a(partition, "igraph", "VertexClustering"):
            return self.of_labels(zip(self.igraph_order(partition.graph), partition.membership, strict=True))
        # CDlib's clusterings.
        partition = getattr(partition, "communities", partition)
        if is_a(partition, "pandas", "Series"):
            return self.of_series(partition)
        if isinstance(partition, Mapping):
            if partition and all(map(is_group, partition.values())):
                return self.of_groups(list(partition.values()))
            return self.of_labels(zip(self.positions(list(partition)), partition.values(), strict=True))
        items = as_list(partition)
        return self.of_groups(items) if all(map(is_group, items)) else self.of_membership(items)

    def of_series(self, series: Any) -> list[list[int]]:
        keys, labels = series.index.tolist(), series.astype(object).where(series.notna(), None).tolist()
        if labels and all(map(is_group, labels)):
            return self.of_groups(labels)
        only_counts = is_a(series.index, "pandas", "RangeIndex") and keys == list(range(len(keys)))
        if only_counts and any(self.nodes.find(key) is None for key in keys):
            return self.of_membership(labels)
        if isinstance(self.nodes.objects, range) and not any(
            isinstance(key, numbers.Integral) for key in keys
        ):
            raise ValueError(
                "the graph's vertices have no names: if the Series is in their order, give .to_numpy()"
            )
        return self.of_labels(zip(self.positions(keys), labels, strict=True))

    def of_membership(self, labels: list[Any]) -> list[list[int]]:
        if len(labels) != len(self.nodes):
            raise ValueError(
                f"the partition has {len(labels)} labels, and the graph {len(self.nodes)} vertices: "
                "is it of another graph?"
            )
        return self.of_labels(enumerate(labels))

    def of_labels(self, labelled: Iterable[tuple[int, Any]]) -> list[list[int]]:
        clusters: dict[Hashable, list[int]] = {}
        unlabelled = []
        for position, label in labelled:
            if is_group(label) and not isinstance(label, tuple):
                raise TypeError("the partition mixes labels and sets of vertices")
            if is_missing(label) or (label == -1 and not self.wants_all):
                unlabelled.append(position)
            else:
                clusters.setdefault(label, []).append(position)
        if self.wants_all and unlabelled:
            raise ValueError(
                f"{len(unlabelled)} of the labels are None or NaN, as is that of "
                f"{self.nodes.objects[unlabelled[0]]!r}: give each vertex a cluster"
            )
        if len(clusters.get(-1, ())) > 1:
            warn(f"took the label -1 as one cluster of {len(clusters[-1])}; if it marks noise, relabel those")
        return self.complete(list(clusters.values()))

    def of_groups(self, groups: list[Any]) -> list[list[int]]:
        members = [as_list(group) for group in groups]
        positions = iter(self.positions([node for group in members for node in group]))
        return self.complete([[next(positions) for _ in group] for group in members if group])

    def complete(self, clusters: list[list[int]]) -> list[list[int]]:
        listed = {position for members in clusters for position in members}
        if self.wants_all and len(listed) < len(self.nodes):
            first = next(node for position, node in enumerate(self.nodes.objects) if position not in listed)
            raise ValueError(
                f"the partition lacks {len(self.nodes) - len(listed)} of the graph's {len(self.nodes)} vertices, "
                f"such as {first!r}: is it of another graph? A vertex that is alone needs a cluster of its own"
            )
        return clusters

    def positions(self, nodes: list[Any]) -> list[int]:
        """igraph's vertices go by their indices too."""
        found = [self.nodes.find(node) for node in nodes]
        if is_a(self.original, "igraph", "Graph") and found != nodes:
            are_indices = all(
                isinstance(node, numbers.Integral) and 0 <= int(node) < len(self.nodes) for node in nodes
            )
            if are_indices and None in found:
                return [int(node) for node in nodes]
            if are_indices:
                raise ValueError(
                    "these numbers may be the vertices' names or indices: give a membership list"
                )
        if None in found:
            stranger = nodes[found.index(None)]
            raise ValueError(f"the partition has {stranger!r}, which is no vertex: is it of another graph?")
        return [position for position in found if position is not None]

    def igraph_order(self, theirs: Any) -> Sequence[int]:
        """The position here of each vertex of the graph that igraph clustered, which must have our edges."""
        count = len(self.nodes)
        if theirs is self.original:
            return range(count)
        if theirs.vcount() != count:
            raise ValueError(
                f"the partition is of another graph, with {theirs.vcount()} vertices and not {count}"
            )
        by_name = [self.nodes.find(node) for node in igraph_nodes(theirs)]
        orders: list[Sequence[Any]] = [range(count)] if None in by_name else [by_name, range(count)]
        if self.edges is None:
            return self.positions(list(igraph_nodes(theirs)))
        ours = pair_set(zip(self.edges.sources, self.edges.targets, strict=True))
        for order in orders:
            if pair_set((order[u], order[v]) for u, v in theirs.get_edgelist()) == ours:
                return order
        raise ValueError(
            "the partition is of another graph, with other edges; to judge it on this one, give its .membership"
        )


def pair_set(pairs: Iterable[tuple[int, int]]) -> set[tuple[int, int]]:
    return {(u, v) if u < v else (v, u) for u, v in pairs if u != v}


def is_group(value: object) -> bool:
    return isinstance(value, Collection) and not isinstance(value, (str, bytes))


def is_bare_set(partition: object) -> bool:
    """A set of vertices, as opposed to a set of clusters."""
    return isinstance(partition, AbstractSet) and not any(isinstance(item, AbstractSet) for item in partition)


def as_list(items: Any) -> list[Any]:
    if is_a(items, "pandas", "DataFrame"):
        raise TypeError("a partition is one column of a table, with the vertices as its index")
    if not isinstance(items, Iterable) or isinstance(items, (str, bytes)):
        raise TypeError(
            f"a partition is a list of sets, a membership list, or a dict or Series, not {type(items).__name__}"
        )
    if getattr(items, "ndim", 1) != 1:
        raise ValueError("an array of labels has one dimension; give clusters as a list of sets")
    return list(items.tolist() if hasattr(items, "tolist") else items)
