"""A fault tree as independent modules, each of which gets a decision diagram of its own.

A module is a node whose descendants are used nowhere else in the tree. Above it, it can stand as a single event.
"""

from typing import NamedTuple

from relcore.logic.diagram import TRUE
from relcore.logic.failure import Failure, Module
from relcore.logic.fault_tree import graph as normal_form
from relcore.logic.fault_tree.building import Leaves, Signal, build_module
from relcore.logic.fault_tree.graph import FIRST_ELEMENT, Graph, Node

STEP_BUDGET = 40_000_000  # for the whole tree; a step makes at most one node, so this bounds both time and memory


def failure_of(graph: Graph) -> Failure:
    """Simplify the graph, and build the diagram of each module after those of the modules within it."""
    graph.simplify()
    graph.top = graph.add(Node(1, (graph.top,)))  # so that the top is a node, even if it was an event or a negation
    elements = len(graph.names)
    leaves = Leaves(
        signals={FIRST_ELEMENT + element: Signal(element, negated=False) for element in range(elements)},
        constants={normal_form.TRUE: True},
    )
    modules: list[Module] = []
    steps_left = STEP_BUDGET
    for root in _module_roots(graph):
        is_top = root == graph.top
        module, negated, steps = build_module(graph, root, leaves, steps_left, may_negate=not is_top)
        steps_left -= steps
        if not is_top and module.root <= TRUE:
            leaves.constants[root] = (module.root == TRUE) != negated
        elif not is_top and module.root == module.store.variable(0):  # it only repeats its first input
            leaves.signals[root] = Signal(module.inputs[0], negated)
        else:
            leaves.signals[root] = Signal(elements + len(modules), negated)
            modules.append(module)
    return Failure(graph.names, graph.lives, modules)


class _Visits(NamedTuple):
    """By node: when a depth-first walk first met it, last met it, and finished with all below it."""

    first: dict[int, int]
    last: dict[int, int]
    finished: dict[int, int]


def _visits(graph: Graph) -> _Visits:
    """Walk the graph from its top. The walk goes below a node only when it first meets it."""
    visits = _Visits(first={graph.top: 0}, last={graph.top: 0}, finished={})
    stack = [(graph.top, iter(graph.below(graph.top)))]
    clock = 0
    while stack:
        clock += 1
        node, children = stack[-1]
        child = next(children, None)
        if child is None:
            visits.finished[node] = clock
            stack.pop()
            continue
        visits.last[child] = clock
        if child not in visits.first:
            visits.first[child] = clock
            if child in graph.nodes:
                stack.append((child, iter(graph.below(child))))
    return visits


def _module_roots(graph: Graph) -> list[int]:
    """Dutuit and Rauzy's test: a node is a module if all below it is met only while the walk is within it."""
    first, last, finished = _visits(graph)
    roots = []
    for node, finish in finished.items():
        earliest_below = min(first[child] for child in graph.below(node))
        latest_below = max(last[child] for child in graph.below(node))
        if first[node] < earliest_below and latest_below < finish:
            roots.append(node)
        # From here on, the node's two times cover all that is below it too.
        first[node] = min(first[node], earliest_below)
        last[node] = max(last[node], latest_below)
    return roots
