"""The walk through a tree that the other modules here share."""

from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import TypeVar

_N = TypeVar("_N", bound=Hashable)


def depth_first(root: _N, below: Callable[[_N], Iterable[_N]]) -> Iterator[_N]:
    """Each node once, after all that is below it. It uses no recursion, since a tree may be thousands deep."""
    seen = {root}
    stack = [(root, iter(below(root)))]
    while stack:
        node, children = stack[-1]
        for child in children:
            if child not in seen:
                seen.add(child)
                stack.append((child, iter(below(child))))
                break
        else:
            stack.pop()
            yield node
