"""The decision diagram of one module of a fault tree.

The size of a diagram depends greatly on the order of its variables, and no one rule gives a good order for every tree.
So several orders take turns, each for a bounded number of steps, and the first that finishes is kept.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from relcore.errors import AnalysisError
from relcore.logic.diagram import FALSE, TRUE, OverBudgetError, Store
from relcore.logic.failure import Module
from relcore.logic.fault_tree.graph import Graph, Node
from relcore.logic.fault_tree.walking import depth_first

_FIRST_TURN = 20_000  # steps; most modules finish within them, and so never pay for a second order
_STEPS_PER_NODE = 4  # added to the first turn, since even an easy module takes so many
_TURN_GROWTH = 3  # each round's turns are so many times as long as the last
_COSTLY_TURN = 200_000  # after a round of longer turns, the order that is furthest behind drops out
_MOST_LEAVES = 1e300  # counted with their repeats, the leaves under a gate could overflow


class Signal(NamedTuple):
    """The element or module that stands for a node in the diagrams above it."""

    number: int
    negated: bool  # it is true when the node is false


@dataclass(frozen=True)
class Leaves:
    """The nodes at which a module ends: the elements, the modules that are already built, and the constants."""

    signals: dict[int, Signal]
    constants: dict[int, bool]

    def __contains__(self, node: int) -> bool:
        return node in self.signals or node in self.constants


class Built(NamedTuple):
    """A finished module."""

    module: Module
    negated: bool  # it holds the negation of its root
    steps: int  # that all the orders took together


def build_module(graph: Graph, root: int, leaves: Leaves, budget: int, may_negate: bool) -> Built:
    """Build the diagram of the node `root`, within `budget` steps.

    If the node is true while all its inputs are false, its negation is built instead. That way a module is like an
    element: false until something fails.
    """
    inputs = _inputs_within(graph, root, leaves)
    negated = may_negate and _is_true_with_no_failure(graph, root, inputs, leaves)
    goal = -root if negated else root

    def signed_inputs(literal: int) -> tuple[int, ...]:
        return () if abs(literal) in leaves else _signed(graph, literal).inputs

    literals = list(depth_first(goal, signed_inputs))
    gates = [literal for literal in literals if abs(literal) not in leaves]
    of_signals = [literal for literal in literals if abs(literal) in leaves.signals]
    monotone = all((literal < 0) == leaves.signals[abs(literal)].negated for literal in of_signals)

    attempts = (_Attempt(graph, gates, order, leaves) for order in _variable_orders(root, inputs))
    winner, steps = _take_turns(attempts, _FIRST_TURN + _STEPS_PER_NODE * len(inputs), budget)
    winner.store.allow(2, 2)  # so that the caller can still look up a variable
    return Built(Module(winner.store, winner.functions[goal], winner.signals, monotone), negated, steps)


def _inputs_within(graph: Graph, root: int, leaves: Leaves) -> dict[int, list[int]]:
    """The inputs of each node of the module, which comes after them. A leaf has none."""

    def below(node: int) -> Iterable[int]:
        return () if node in leaves else graph.below(node)

    return {node: list(below(node)) for node in depth_first(root, below)}


def _is_true_with_no_failure(graph: Graph, root: int, nodes: Iterable[int], leaves: Leaves) -> bool:
    """The value of the root while every signal is false. `nodes` come after their inputs."""
    value: dict[int, bool] = {}
    for node in nodes:
        if node in leaves.signals:
            value[node] = leaves.signals[node].negated
        elif node in leaves.constants:
            value[node] = leaves.constants[node]
        else:
            needs, literals = graph.nodes[node]
            value[node] = sum(value[abs(literal)] == (literal > 0) for literal in literals) >= needs
    return value[root]


def _signed(graph: Graph, literal: int) -> Node:
    """The node of a literal. Negation is pushed down by De Morgan's law, since negating a diagram copies it."""
    needs, inputs = graph.nodes[abs(literal)]
    if literal > 0:
        return Node(needs, inputs)
    return Node(len(inputs) - needs + 1, tuple(-own for own in inputs))


def _variable_orders(root: int, inputs: dict[int, list[int]]) -> Iterator[list[int]]:
    """The leaves in the order in which a depth-first walk meets them, for each rule on which input to walk first."""
    leaves_under: dict[int, float] = {}
    for node, children in inputs.items():
        leaves_under[node] = min(sum(leaves_under[child] for child in children), _MOST_LEAVES) if children else 1.0
    uses = Counter(child for children in inputs.values() for child in children)

    def order_by(rule: Callable[[int], float | tuple[bool, int]]) -> list[int]:
        walk = depth_first(root, lambda node: sorted(inputs[node], key=rule))
        return [node for node in walk if not inputs[node]]

    yield order_by(lambda node: -leaves_under[node])  # the largest branch first
    yield order_by(lambda node: leaves_under[node])  # the smallest first
    yield order_by(lambda node: 0)  # as the tree was written
    yield order_by(lambda node: (not inputs[node], -uses[node]))  # gates before leaves, and the most shared first


class _Attempt:
    """Builds a module's diagram in one order. When its steps run out, it can go on later."""

    def __init__(self, graph: Graph, gates: list[int], order: list[int], leaves: Leaves) -> None:
        """Make the diagram of each leaf and of its negation. `gates` are literals, each after its inputs."""
        self._graph = graph
        self.store = Store()
        self.waiting = gates[::-1]
        self.signals: list[int] = []  # behind each variable
        self.functions: dict[int, int] = {}  # the diagram of each literal that is done

        for_leaves = 2 * (len(order) + 1)
        self.store.allow(for_leaves, for_leaves)
        for leaf in order:
            if leaf in leaves.constants:
                function = TRUE if leaves.constants[leaf] else FALSE
                literal = leaf
            else:
                signal = leaves.signals[leaf]
                function = self.store.variable(len(self.signals))
                literal = -leaf if signal.negated else leaf
                self.signals.append(signal.number)
            self.functions[literal] = function
            self.functions[-literal] = self.store.negation(function)

    def go_on(self, steps: int) -> bool:
        """Build for at most so many steps, and say whether the diagram is finished."""
        self.store.allow(steps, steps)
        try:
            while self.waiting:
                gate = self.waiting[-1]
                needs, inputs = _signed(self._graph, gate)
                functions = sorted((self.functions[literal] for literal in inputs), key=self.store.top)
                self.functions[gate] = self.store.at_least(needs, functions)
                self.waiting.pop()
        except OverBudgetError:
            return False
        return True


def _take_turns(attempts: Iterable[_Attempt], turn: int, budget: int) -> tuple[_Attempt, int]:
    """Give each attempt a turn, in ever longer rounds. Return the first that finishes, and the steps of all."""
    spent = 0
    while spent < budget:
        unfinished = []
        for attempt in attempts:  # in the first round, each is made only when its turn comes
            if attempt.go_on(turn):
                return attempt, spent + turn - max(attempt.store.steps_left, 0)
            spent += turn
            unfinished.append(attempt)
        unfinished.sort(key=lambda attempt: len(attempt.waiting))
        if turn > _COSTLY_TURN and len(unfinished) > 1:
            unfinished.pop()
        fair_share = (budget - spent) // len(unfinished)
        turn = min(_TURN_GROWTH * turn, max(fair_share, _FIRST_TURN))
        attempts = unfinished
    raise AnalysisError(
        "This tree has too many shared events for an exact answer within the memory and time allowed. Use the "
        "monte_carlo method, which takes any size."
    )
