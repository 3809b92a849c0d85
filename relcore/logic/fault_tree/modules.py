"""The decision diagrams of a fault tree: one for each module, in whichever of several variable orders is done first."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping

from relcore.errors import AnalysisError
from relcore.logic.diagram import TRUE, OverBudgetError, Store
from relcore.logic.failure import Failure, Module
from relcore.logic.fault_tree import graph as normal_form
from relcore.logic.fault_tree.graph import FIRST_ELEMENT, Graph, Node
from relcore.logic.fault_tree.walking import depth_first

STEP_BUDGET = 40_000_000  # for the whole tree; a step makes at most one node
_FIRST_ROUND = 20_000


def failure_of(graph: Graph) -> Failure:
    graph.simplify()
    top = graph.add(Node(1, (graph.top,)))
    graph.top, modules, steps = top, list[Module](), STEP_BUDGET
    # What stands for each node in the diagrams above it: a signal, and whether that is the node's negation.
    signals = {FIRST_ELEMENT + k: (k, False) for k in range(len(graph.names))}
    constants = {normal_form.TRUE: TRUE}
    for root in _module_roots(graph):
        module, negated, spent = _race(graph, root, signals, constants, steps, is_top=root == top)
        steps -= spent
        if module.root <= TRUE and root != top:
            constants[root] = module.root ^ negated
        elif root != top and module.root == module.store.variable(0):
            signals[root] = module.inputs[0], negated
        else:
            signals[root] = len(graph.names) + len(modules), negated
            modules.append(module)
    return Failure(graph.names, graph.lives, modules)


def _module_roots(graph: Graph) -> list[int]:
    """Dutuit and Rauzy's test: a node is a module if all below it is only ever visited while it is."""
    first, last, left = {graph.top: 0}, {}, {}
    stack, clock = [(graph.top, iter(graph.below(graph.top)))], 0
    while stack:
        clock += 1
        if (child := next(stack[-1][1], None)) is None:
            left[stack.pop()[0]] = clock
            continue
        last[child] = clock
        if first.setdefault(child, clock) == clock and child in graph.nodes:
            stack.append((child, iter(graph.below(child))))
    roots = []
    for number, exit_time in left.items():
        below = list(graph.below(number))
        earliest, latest = min(first[k] for k in below), max(last[k] for k in below)
        if first[number] < earliest and latest < exit_time:
            roots.append(number)
        first[number], last[number] = min(first[number], earliest), max(last.get(number, 0), latest)
    return roots


def _orders(root: int, below: Callable[[int], Iterable[int]]) -> Iterator[list[int]]:
    """The leaves in the order that a walk meets them, for several rules on which input to walk first."""
    inputs = {number: list(below(number)) for number in depth_first(root, below)}
    weight: dict[int, float] = {}
    for number, children in inputs.items():
        weight[number] = min(sum(weight[k] for k in children), 1e300) or 1.0
    uses = Counter(child for children in inputs.values() for child in children)
    rules: list[Callable[[int], object]] = [
        lambda k: -weight[k],
        lambda k: weight[k],
        lambda k: 0,
        lambda k: (not inputs[k], -uses[k]),
    ]
    for rule in rules:
        walk = depth_first(root, lambda number, rule=rule: sorted(inputs[number], key=rule))  # type: ignore[misc]
        yield [number for number in walk if not inputs[number]]


class _Attempt:
    """Builds a module's diagram in one order. Stopped by its budget, it can go on later."""

    def __init__(
        self,
        graph: Graph,
        plan: list[int],
        leaves: list[int],
        signals: Mapping[int, tuple[int, bool]],
        constants: Mapping[int, int],
    ) -> None:
        self.store, self._graph, self.waiting = Store(), graph, plan[::-1]
        self.variables = [leaf for leaf in leaves if leaf in signals]
        self.store.allow(2 * len(leaves) + 2, 2 * len(leaves) + 2)
        self.made = {leaf: constants[leaf] for leaf in leaves if leaf in constants}
        self.made |= {-leaf: 1 - value for leaf, value in self.made.items()}
        for number, leaf in enumerate(self.variables):
            self.made[-leaf if signals[leaf][1] else leaf] = variable = self.store.variable(number)
            self.made[leaf if signals[leaf][1] else -leaf] = self.store.negation(variable)

    def go_on(self, steps: int) -> bool:
        self.store.allow(steps, steps)
        try:
            while self.waiting:
                needs, inputs = _signed(self._graph, self.waiting[-1])
                functions = sorted((self.made[literal] for literal in inputs), key=self.store.top)
                self.made[self.waiting[-1]] = self.store.at_least(needs, functions)
                self.waiting.pop()
        except OverBudgetError:
            return False
        return True


def _signed(graph: Graph, literal: int) -> Node:
    """Negation is pushed down to the leaves, since negating a diagram copies it."""
    needs, inputs = graph.nodes[abs(literal)]
    return Node(needs, inputs) if literal > 0 else Node(len(inputs) - needs + 1, tuple(-k for k in inputs))


def _race(
    graph: Graph,
    root: int,
    signals: Mapping[int, tuple[int, bool]],
    constants: Mapping[int, int],
    budget: int,
    is_top: bool,
) -> tuple[Module, bool, int]:
    """The module, whether it is the root's negation, and the steps that it took."""

    def is_leaf(number: int) -> bool:
        return number in signals or number in constants

    at_rest: dict[int, bool] = {}
    for number in depth_first(root, lambda k: () if is_leaf(k) else graph.below(k)):
        if is_leaf(number):
            at_rest[number] = signals[number][1] if number in signals else constants[number] == TRUE
        else:
            at_rest[number] = (
                sum(at_rest[abs(k)] == (k > 0) for k in graph.nodes[number].inputs) >= graph.nodes[number].needs
            )
    negated = at_rest[root] and not is_top
    literals = list(
        depth_first(goal := -root if negated else root, lambda k: () if is_leaf(abs(k)) else _signed(graph, k).inputs)
    )
    plan = [literal for literal in literals if not is_leaf(abs(literal))]
    monotone = all((k < 0) == signals[abs(k)][1] for k in literals if abs(k) in signals)

    orders = _orders(root, lambda k: () if is_leaf(k) else graph.below(k))
    attempts, steps, spent = list[_Attempt](), _FIRST_ROUND + 4 * len(at_rest), 0

    def entrants() -> Iterator[_Attempt]:
        yield from list(attempts)
        for leaves in orders:
            attempts.append(_Attempt(graph, plan, leaves, signals, constants))
            yield attempts[-1]

    while spent < budget:
        for attempt in entrants():
            finished = attempt.go_on(steps)
            spent += steps - max(attempt.store.steps_left, 0) if finished else steps
            if finished:
                inputs = [signals[leaf][0] for leaf in attempt.variables]
                attempt.store.allow(2, 2)
                return Module(attempt.store, attempt.made[goal], inputs, monotone), negated, spent
        # Each round is longer, and once rounds are costly the order that is furthest behind drops out.
        attempts.sort(key=lambda attempt: len(attempt.waiting))
        del attempts[max(len(attempts) - (steps > 10 * _FIRST_ROUND), 1) :]
        steps = min(3 * steps, max((budget - spent) // len(attempts), _FIRST_ROUND))
    raise AnalysisError(
        "This tree is too entangled for an exact answer within the memory and time allowed. Use the monte_carlo "
        "method, which takes any size."
    )
