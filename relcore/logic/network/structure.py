"""The decision diagram of a network's failure."""

import heapq

import numpy as np

from relcore import _core
from relcore.errors import AnalysisError
from relcore.logic.diagram import FALSE, TRUE, OverBudgetError, Store
from relcore.logic.failure import Failure, Module
from relcore.logic.network.graph import SOURCE, TARGET, Graph, Link
from relcore.logic.network.ordering import link_order

NODE_BUDGET = 30_000_000
_STEP_BUDGET = 30_000_000
_ONE_WAY, _BOTH_WAYS, _NODE = range(3)  # as in core_ext/frontier.h


def failure_of(graph: Graph) -> Failure:
    steps = _with_nodes(graph, link_order(graph))
    order = list(dict.fromkeys(step.element for step in steps if step.element not in graph.connectors))
    store = Store()
    store.allow(NODE_BUDGET, _STEP_BUDGET)
    failed = {element: store.variable(number) for number, element in enumerate(order)} | dict.fromkeys(
        graph.connectors, FALSE
    )
    try:
        root = None if graph.needs else _by_frontier(store, steps, failed)
        root = _by_spreading(store, graph, failed) if root is None else root
        return Failure(graph.names, graph.lives, [Module(store, root, order)], steps_per_node=10)
    except OverBudgetError:
        raise AnalysisError(
            "This network is too densely meshed for an exact answer within the memory and time allowed. "
            "Use the monte_carlo method, which takes any size."
        ) from None


def _with_nodes(graph: Graph, links: list[Link]) -> list[Link]:
    """A node that can fail becomes a link to itself, just before its first real link."""
    steps, waiting = [], dict(graph.node_elements)
    for link in links:
        steps += [Link(waiting.pop(node), node, node, False) for node in (link.tail, link.head) if node in waiting]
        steps.append(link)
    return steps


def _by_frontier(store: Store, steps: list[Link], failed: dict[int, int]) -> int | None:
    """None if the frontier would be wider than the core's bit masks."""
    last = {node: k for k, step in enumerate(steps) for node in (step.tail, step.head)}
    slot, free, width, rows = {SOURCE: 0, TARGET: 1}, list(range(2, _core.MAX_WIDTH)), 2, []
    for k, step in enumerate(steps):
        for node in (step.tail, step.head):
            if node not in slot:
                if not free:
                    return None
                slot[node] = heapq.heappop(free)
                width = max(width, slot[node] + 1)
        retired = {slot[node] for node in (step.tail, step.head) if last[node] == k}
        kind = _NODE if step.tail == step.head else _ONE_WAY if step.directed else _BOTH_WAYS
        rows.append((kind, slot[step.tail], slot[step.head], failed[step.element], sum(1 << bit for bit in retired)))
        for bit in retired:
            heapq.heappush(free, bit)
    return store.disconnected(np.array(rows, _core.STEP), width)


def _by_spreading(store: Store, graph: Graph, failed: dict[int, int]) -> int:
    """For each node, the function that says it is not reached, revised until none changes. It handles votes, but is
    far slower on a mesh."""

    def down(node: int) -> int:
        return failed[graph.node_elements[node]] if node in graph.node_elements else FALSE

    deliveries = graph.deliveries()
    unreached = dict.fromkeys(graph.nodes, TRUE) | {SOURCE: down(SOURCE)}
    changed, nodes = True, list(deliveries)
    while changed:
        changed = False
        for node in nodes:
            silent = [
                store.ite(failed[element], TRUE, store.at_least(len(tails), [unreached[tail] for tail in tails]))
                for element, tails in deliveries[node].items()
            ]
            revised = store.any_of([down(node), store.at_least(len(silent) - graph.needs.get(node, 1) + 1, silent)])
            changed |= revised != unreached[node]
            unreached[node] = revised
        nodes.reverse()
    return unreached[TARGET]
