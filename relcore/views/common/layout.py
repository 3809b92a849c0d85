"""Places for the nodes of a graph that has no coordinates of its own, and curves for its edges."""

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from relcore.common.arrays import Floats
from relcore.views.common.canvas import Point, unit

# The layout takes time as the cube of the nodes, and more than these could not be read anyway.
MOST_NODES = 400
MOST_EDGES = 4000

_ROUNDS = 120
_NUDGE = 0.05  # parts nodes that the first guess puts on one spot
_NUDGE_TURN = 2.4  # radians from one node's nudge to the next; about the golden angle, so no two are alike
_TINY = 1e-9

_Points = NDArray[np.complex128]


def spread(nodes: Sequence[str], edges: Sequence[tuple[str, str]], spacing: float, *level: str) -> dict[str, Point]:
    """Place the nodes so that distances on the page follow those in the graph, with `spacing` pixels to an edge.

    This is stress majorisation, started from a classical scaling. The two nodes in `level`, if given, end up left and
    right of each other. Otherwise the graph lies along its long axis, with its first node on the left.
    """
    if len(nodes) == 1:
        return {nodes[0]: 0j}
    number = {node: k for k, node in enumerate(nodes)}
    distances = _graph_distances(len(nodes), [(number[one], number[other]) for one, other in edges])
    places = _least_stress(distances, _classical_scaling(distances))
    if level:
        left, right = level
        axis = places[number[right]] - places[number[left]]
    else:
        axis = np.sqrt((places**2).sum() + _TINY)
    places = places * np.exp(-1j * np.angle(axis))
    if not level and places[0].real > 0:
        places = -places
    return dict(zip(nodes, (places * spacing).tolist(), strict=True))


def _graph_distances(count: int, edges: Sequence[tuple[int, int]]) -> Floats:
    """The fewest edges between each two nodes. Nodes that no path joins are one further apart than any others."""
    from scipy.sparse.csgraph import shortest_path

    joined = np.zeros((count, count))
    for one, other in edges:
        joined[one, other] = one != other
    distances: Floats = shortest_path(joined, directed=False, unweighted=True)
    distances[np.isinf(distances)] = distances[np.isfinite(distances)].max() + 1
    return distances


def _classical_scaling(distances: Floats) -> _Points:
    """A first guess: the two leading eigenvectors of the doubly centred squared distances."""
    count = len(distances)
    centring = np.eye(count) - 1 / count
    values, vectors = np.linalg.eigh(-centring @ distances**2 @ centring / 2)
    coordinates = vectors[:, -2:] * np.sqrt(np.abs(values[-2:]))
    nudges = _NUDGE * np.exp(1j * _NUDGE_TURN * np.arange(count))
    return np.asarray(coordinates @ [1j, 1] + nudges)


def _least_stress(distances: Floats, places: _Points) -> _Points:
    """Improve the places by Guttman transforms, with each pair weighted by 1 over its squared distance."""
    identity = np.eye(len(distances))
    weights = 1 / (distances**2 + identity) - identity
    laplacian = np.diag(weights.sum(axis=1)) - weights
    inverse = np.linalg.pinv(laplacian, hermitian=True)
    for _ in range(_ROUNDS):
        gaps = places[:, None] - places
        pulls = weights * distances * gaps / np.maximum(np.abs(gaps), _TINY)
        places = inverse @ pulls.sum(axis=1)
    return places


def bows(edges: Sequence[tuple[str, str]], places: dict[str, Point], gap: float) -> Iterator[Point]:
    """The middle of each edge. Edges between the same two nodes fan out, `gap` pixels apart."""
    totals = Counter(frozenset(edge) for edge in edges)
    drawn = Counter[frozenset[str]]()
    for edge in edges:
        pair = frozenset(edge)
        start, end = (places[node] for node in sorted(edge))
        from_centre = drawn[pair] - (totals[pair] - 1) / 2
        yield (start + end) / 2 + 1j * unit(end - start) * gap * from_centre
        drawn[pair] += 1


def through(start: Point, middle: Point, end: Point) -> tuple[Point, Point, Point]:
    """The start, the control point and the end of the quadratic curve that passes through `middle`."""
    return start, 2 * middle - (start + end) / 2, end
