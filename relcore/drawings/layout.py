"""Places for the nodes of a graph that has no coordinates of its own, and curves for its edges."""

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from relcore.drawings.canvas import Point

MOST_NODES = 400
_ROUNDS = 120


def spread(nodes: Sequence[str], edges: Sequence[tuple[str, str]], spacing: float, *level: str) -> dict[str, Point]:
    """Stress majorisation from a classical scaling: distances on the page follow those in the graph.
    The two nodes in `level`, if given, end up left and right of each other."""
    from scipy.sparse.csgraph import shortest_path

    number, count = {node: k for k, node in enumerate(nodes)}, len(nodes)
    if count == 1:
        return {nodes[0]: 0j}
    joined = np.zeros((count, count))
    for a, b in edges:
        joined[number[a], number[b]] = a != b
    apart = shortest_path(joined, directed=False, unweighted=True)
    apart[np.isinf(apart)] = apart[np.isfinite(apart)].max() + 1

    centring = np.eye(count) - 1 / count
    values, vectors = np.linalg.eigh(-centring @ apart**2 @ centring / 2)
    z = (vectors[:, -2:] * np.sqrt(np.abs(values[-2:]))) @ [1j, 1] + 0.05 * np.exp(2.4j * np.arange(count))
    weights = 1 / (apart**2 + np.eye(count)) - np.eye(count)
    inverse = np.linalg.pinv(np.diag(weights.sum(1)) - weights, hermitian=True)
    for _ in range(_ROUNDS):
        gaps = z[:, None] - z
        z = inverse @ (weights * apart * gaps / np.maximum(np.abs(gaps), 1e-9)).sum(1)

    axis = z[number[level[1]]] - z[number[level[0]]] if level else np.sqrt((z**2).sum() + 1e-9)
    z = z * np.exp(-1j * np.angle(axis))
    if not level and z[0].real > 0:
        z = -z
    return dict(zip(nodes, (z * spacing).tolist(), strict=True))


def bows(edges: Sequence[tuple[str, str]], places: dict[str, Point], gap: float) -> Iterator[Point]:
    """The middle of each edge. Edges between the same two nodes fan out."""
    totals, seen = Counter(frozenset(edge) for edge in edges), Counter[frozenset[str]]()
    for edge in edges:
        a, b = (places[node] for node in sorted(edge))
        pair = frozenset(edge)
        yield (a + b) / 2 + 1j * (b - a) / (abs(b - a) or 1) * gap * (seen[pair] - (totals[pair] - 1) / 2)
        seen[pair] += 1


def through(start: Point, middle: Point, end: Point) -> tuple[Point, Point, Point]:
    """The points of the quadratic curve "M{}Q{} {}" that passes through `middle`."""
    return start, 2 * middle - (start + end) / 2, end
