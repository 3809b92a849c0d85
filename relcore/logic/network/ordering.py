"""The order in which to decide a network's links.

The cost of the decision diagram grows steeply with the frontier: the nodes that have some links decided and some not.
So several orders are tried, and the one with the narrowest frontier is kept.
"""

import heapq
from collections import Counter, defaultdict

from relcore.logic.network.graph import SOURCE, TARGET, Graph, Link
from relcore.logic.network.walking import reached

_STATES_PER_NODE = 3  # a node in the frontier about triples the states of a level,
_STATES_PER_COMPONENT = 2  # and a component that has more links to come doubles them
_WIDEST = 200  # frontiers beyond this are all equally hopeless, and their costs would be slow to compute


def link_order(graph: Graph) -> list[Link]:
    """The links in the cheapest of these orders: breadth first, greedy, or as they were written."""
    neighbours = defaultdict[int, list[int]](list)
    for link in graph.links:
        neighbours[link.tail].append(link.head)
        neighbours[link.head].append(link.tail)
    distinct = {node: list(dict.fromkeys(others)) for node, others in neighbours.items()}
    arcs = [(None, node, other) for node, others in distinct.items() for other in others]

    node_orders = [reached(SOURCE, arcs, {}), reached(TARGET, arcs, {}), list(distinct)]
    for start in (SOURCE, TARGET):
        node_orders += [_greedy(distinct, start, newest_first) for newest_first in (False, True)]
    link_orders = [_by_nodes(graph.links, order) for order in node_orders]
    return min([*link_orders, graph.links], key=_cost)


def _by_nodes(links: list[Link], order: list[int]) -> list[Link]:
    """Each link comes as soon as both its nodes have."""
    rank = {node: place for place, node in enumerate(order)}
    return sorted(links, key=lambda link: sorted((rank[link.tail], rank[link.head]), reverse=True))


def _greedy(neighbours: dict[int, list[int]], start: int, newest_first: bool) -> list[int]:
    """Place next the node that widens the frontier least; among equals, the one that was met first, or last."""
    unplaced_neighbours = {node: len(others) for node, others in neighbours.items()}
    would_close: Counter[int] = Counter()  # the placed nodes that wait for this one alone
    placed: dict[int, None] = {}
    when_met = {start: 0}
    candidates = [(0, 0, start)]

    def offer(node: int) -> None:
        stays_open = unplaced_neighbours[node] > 0
        met = when_met.setdefault(node, len(when_met))
        heapq.heappush(candidates, (stays_open - would_close[node], -met if newest_first else met, node))

    while candidates:
        _, _, node = heapq.heappop(candidates)
        if node in placed:
            continue
        placed[node] = None
        for other in neighbours[node]:
            unplaced_neighbours[other] -= 1
        for other in (node, *neighbours[node]):
            if other not in placed:
                offer(other)
            elif unplaced_neighbours[other] == 1:
                awaited = next(own for own in neighbours[other] if own not in placed)
                would_close[awaited] += 1
                offer(awaited)
    return list(placed)


def _cost(links: list[Link]) -> int:
    """A rough count of the states in all the levels of the diagram."""
    last_of_node = {node: place for place, link in enumerate(links) for node in (link.tail, link.head)}
    last_of_component = {link.element: place for place, link in enumerate(links)}
    frontier = {SOURCE, TARGET}
    open_components = set()
    total = 0
    for place, link in enumerate(links):
        frontier |= {link.tail, link.head}
        open_components.add(link.element)
        of_nodes = _STATES_PER_NODE ** min(len(frontier), _WIDEST)
        of_components = _STATES_PER_COMPONENT ** min(len(open_components), _WIDEST)
        total += of_nodes * of_components
        frontier -= {node for node in (link.tail, link.head) if last_of_node[node] == place}
        if last_of_component[link.element] == place:
            open_components.remove(link.element)
    return total
