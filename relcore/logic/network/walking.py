"""The walk through a network that the other modules here share."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping
from typing import TypeVar

_N = TypeVar("_N", bound=Hashable)


def reached(start: _N, arcs: Iterable[tuple[Hashable, _N, _N]], needs: Mapping[_N, int]) -> list[_N]:
    """The nodes that arcs (component, tail, head) lead to from `start`, breadth first.

    A node in `needs` is reached only once so many different components deliver to it.
    """
    leaving = defaultdict(list)
    for component, tail, head in arcs:
        leaving[tail].append((component, head))
    order = [start]
    seen = {start}
    delivering = defaultdict(set)
    for node in order:  # the list grows as nodes are reached
        for component, head in leaving[node]:
            delivering[head].add(component)
            if head not in seen and len(delivering[head]) >= needs.get(head, 1):
                seen.add(head)
                order.append(head)
    return order
