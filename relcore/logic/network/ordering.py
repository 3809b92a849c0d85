"""The order in which to decide a network's links. The cost of its diagram grows steeply with the number of nodes
that are half decided at once, so several orders are tried and the narrowest is kept."""

import heapq
from collections import Counter, defaultdict

from relcore.logic.network.graph import SOURCE, TARGET, Graph, Link
from relcore.logic.network.walking import reached


def link_order(graph: Graph) -> list[Link]:
    neighbours: dict[int, dict[int, None]] = defaultdict(dict)
    for link in graph.links:
        neighbours[link.tail][link.head] = neighbours[link.head][link.tail] = None
    arcs = [(0, node, other) for node, others in neighbours.items() for other in others]
    orders = [reached(SOURCE, arcs, {}), reached(TARGET, arcs, {}), list(neighbours)]
    orders += [_greedy(neighbours, start, newest) for start in (SOURCE, TARGET) for newest in (False, True)]
    return min([*(_by_nodes(graph.links, order) for order in orders), graph.links], key=_cost)


def _by_nodes(links: list[Link], order: list[int]) -> list[Link]:
    rank = {node: k for k, node in enumerate(order)}
    return sorted(links, key=lambda link: sorted((rank[link.tail], rank[link.head]), reverse=True))


def _greedy(neighbours: dict[int, dict[int, None]], start: int, newest: bool) -> list[int]:
    """Add next the node that widens the frontier least; among equals the one first met, or with `newest` last."""
    unplaced = {node: len(others) for node, others in neighbours.items()}  # of each node's neighbours
    closes: Counter[int] = Counter()  # the placed nodes that wait for this one alone
    placed: dict[int, None] = {}
    met, heap = {start: 0}, [(0, 0, start)]

    def offer(node: int) -> None:
        age = met.setdefault(node, len(met))
        heapq.heappush(heap, ((unplaced[node] > 0) - closes[node], -age if newest else age, node))

    while heap:
        if (node := heapq.heappop(heap)[2]) in placed:
            continue
        placed[node] = None
        for other in neighbours[node]:
            unplaced[other] -= 1
        for other in (node, *neighbours[node]):
            if other not in placed:
                offer(other)
            elif unplaced[other] == 1:
                last = next(candidate for candidate in neighbours[other] if candidate not in placed)
                closes[last] += 1
                offer(last)
    return list(placed)


def _cost(links: list[Link]) -> int:
    """Each open node about triples the states of a level, and each component that recurs later doubles them."""
    last_of_node = {node: k for k, link in enumerate(links) for node in (link.tail, link.head)}
    last_of_element = {link.element: k for k, link in enumerate(links)}
    nodes, elements, total = {SOURCE, TARGET}, set(), 0
    for k, link in enumerate(links):
        nodes |= {link.tail, link.head}
        elements.add(link.element)
        total += 3 ** min(len(nodes), 200) << min(len(elements), 200)
        nodes -= {node for node in (link.tail, link.head) if last_of_node[node] == k}
        if last_of_element[link.element] == k:
            elements.remove(link.element)
    return total
