"""The decision diagram of a network's failure."""

import heapq

import numpy as np

from relcore import _core
from relcore.errors import AnalysisError
from relcore.logic.diagram import FALSE, TRUE, OverBudgetError, Store
from relcore.logic.failure import Failure, Module
from relcore.logic.network.graph import SOURCE, TARGET, Graph, Link
from relcore.logic.network.ordering import link_order

NODE_BUDGET = 30_000_000  # bounds the memory
_STEP_BUDGET = 30_000_000  # bounds the time
_SET_STEPS_PER_NODE = 10  # the least that the minimal sets of a mesh take
_ONE_WAY, _BOTH_WAYS, _NODE = range(3)  # the kinds of step in core_ext/logic/frontier.h


def failure_of(graph: Graph) -> Failure:
    """Build the diagram of "the target is not reached", with a variable for each element that can fail."""
    steps = _with_nodes(graph, link_order(graph))
    elements = list(dict.fromkeys(step.element for step in steps if step.element not in graph.connectors))
    store = Store()
    store.allow(NODE_BUDGET, _STEP_BUDGET)
    failed = {element: store.variable(variable) for variable, element in enumerate(elements)}
    failed |= dict.fromkeys(graph.connectors, FALSE)
    try:
        root = None if graph.needs else _by_frontier(store, steps, failed)
        if root is None:
            root = _by_spreading(store, graph, failed)
    except OverBudgetError:
        raise AnalysisError(
            "This network is too densely meshed for an exact answer within the memory and time allowed. "
            "Use the monte_carlo method, which takes any size."
        ) from None
    return Failure(graph.names, graph.lives, [Module(store, root, elements)], _SET_STEPS_PER_NODE)


def _with_nodes(graph: Graph, links: list[Link]) -> list[Link]:
    """A node that can fail becomes a link to itself, just before its first real link."""
    steps = []
    waiting = dict(graph.node_elements)
    for link in links:
        steps += [Link(waiting.pop(node), node, node, False) for node in (link.tail, link.head) if node in waiting]
        steps.append(link)
    return steps


def _by_frontier(store: Store, steps: list[Link], failed: dict[int, int]) -> int | None:
    """Give each node a slot from its first step to its last, and let the core decide the steps in turn.

    The result is None if the frontier would need more slots than the core has.
    """
    last_step = {node: place for place, step in enumerate(steps) for node in (step.tail, step.head)}
    slot = {SOURCE: 0, TARGET: 1}
    free_slots = list(range(len(slot), _core.MAX_WIDTH))
    rows = []
    for place, step in enumerate(steps):
        for node in (step.tail, step.head):
            if node not in slot:
                if not free_slots:
                    return None
                slot[node] = heapq.heappop(free_slots)
        retired = {slot[node] for node in (step.tail, step.head) if last_step[node] == place}
        retired_mask = sum(1 << own for own in retired)
        rows.append((_kind(step), slot[step.tail], slot[step.head], failed[step.element], retired_mask))
        for own in retired:
            heapq.heappush(free_slots, own)
    width = max(slot.values()) + 1
    return store.disconnected(np.array(rows, _core.STEP), width)


def _kind(step: Link) -> int:
    if step.tail == step.head:
        return _NODE
    return _ONE_WAY if step.directed else _BOTH_WAYS


def _by_spreading(store: Store, graph: Graph, failed: dict[int, int]) -> int:
    """Keep for each node the function that says it is not reached, and revise these until none changes.

    This handles nodes that vote, but is far slower on a mesh.
    """
    node_failed = dict.fromkeys(graph.nodes, FALSE)
    node_failed |= {node: failed[element] for node, element in graph.node_elements.items()}
    unreached = dict.fromkeys(graph.nodes, TRUE) | {SOURCE: node_failed[SOURCE]}
    deliveries = graph.deliveries()

    def delivers_nothing(element: int, tails: list[int]) -> int:
        is_unfed = store.at_least(len(tails), [unreached[tail] for tail in tails])
        return store.ite(failed[element], TRUE, is_unfed)

    nodes = list(deliveries)
    changed = True
    while changed:
        changed = False
        for node in nodes:
            not_delivering = [delivers_nothing(element, tails) for element, tails in deliveries[node].items()]
            spare = len(not_delivering) - graph.needs.get(node, 1)
            lacks_votes = store.at_least(spare + 1, not_delivering)
            revised = store.any_of([node_failed[node], lacks_votes])
            changed |= revised != unreached[node]
            unreached[node] = revised
        nodes.reverse()  # so that a supply which has to double back needs few passes
    return unreached[TARGET]
