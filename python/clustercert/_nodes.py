"""The caller's node objects, their positions, and their names in messages and certificates."""

import math
import numbers
import sys
from collections import Counter
from collections.abc import Hashable, Sequence
from functools import cached_property


def is_a(value: object, module: str, kind: str) -> bool:
    """Imports nothing: whoever has such an object has imported its library."""
    found = getattr(sys.modules.get(module), kind, None)
    return found is not None and isinstance(value, found)


def is_missing(value: object) -> bool:
    """None, NaN or pandas' NA."""
    if isinstance(value, numbers.Real) and not isinstance(value, numbers.Rational):
        return math.isnan(value)
    return value is None or type(value).__name__ == "NAType"


def names_of(nodes: Sequence[Hashable]) -> list[str]:
    """Distinct texts. Unless two nodes print alike and have one type, they do not depend on the order."""
    if isinstance(nodes, range):
        return list(map(str, nodes))
    names = [str(node).encode(errors="backslashreplace").decode() or repr(node) for node in nodes]
    if len(set(names)) == len(names):
        return names
    uses = Counter(names)
    taken = set(names)
    for position, node in enumerate(nodes):
        if uses[names[position]] > 1:
            name = f"{names[position]} ({type(node).__name__})"
            while name in taken:
                name += f" {position}"
            taken.add(name)
            names[position] = name
    return names


class Nodes:
    """A graph's vertices, in its own order."""

    def __init__(self, objects: Sequence[Hashable], are_texts: bool = False) -> None:
        self.objects = objects
        # A file's or a certificate's names, for which `1` stands for "1".
        self.are_texts = are_texts

    def __len__(self) -> int:
        return len(self.objects)

    @cached_property
    def names(self) -> list[str]:
        return names_of(self.objects)

    @cached_property
    def positions(self) -> dict[Hashable, int]:
        return {node: position for position, node in enumerate(self.objects)}

    def find(self, node: object) -> int | None:
        if not isinstance(node, Hashable):
            raise TypeError(f"a vertex cannot be {type(node).__name__}")
        return self.positions.get(str(node) if self.are_texts else node)

    def position(self, node: object) -> int:
        position = self.find(node)
        if position is None:
            like = f"; its vertices are like {self.objects[0]!r}" if len(self) > 0 else ""
            raise ValueError(f"the graph has no vertex {node!r}{like}")
        return position

    def name(self, node: Hashable) -> str:
        return self.names[self.position(node)]

    def places_of(self, names: list[str]) -> Sequence[int]:
        """Each name's position here. Those that are new, such as isolated vertices, come after the others."""
        if names == self.names:
            return range(len(names))
        positions = {name: position for position, name in enumerate(self.names)}
        return [positions.setdefault(name, len(positions)) for name in names]
