"""A fault tree in one normal form: nodes that are true when at least so many of their inputs are.

A literal is a node's number, or its negative for the negation. Node 1 is always true and the elements follow it. An
AND is a negated OR of negations, so that one rule serves both.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

from relcore.logic.fault_tree.common_cause import elements_of, group_warnings
from relcore.logic.fault_tree.inputs import FaultTreeInputs
from relcore.logic.fault_tree.rows import Gate
from relcore.logic.fault_tree.walking import depth_first
from relcore.logic.life import Lives
from relcore.logic.system import System, listed

TRUE, FIRST_ELEMENT = 1, 2


class Node(NamedTuple):
    """True when at least `needs` of its input literals are."""

    needs: int
    inputs: tuple[int, ...]


@dataclass(eq=False)
class Graph:
    """The elements of a tree, and the nodes above them."""

    names: list[str]
    lives: Lives
    warnings: list[str]
    nodes: dict[int, Node] = field(default_factory=dict)
    top: int = TRUE
    _numbers: dict[tuple[int, tuple[int, ...]], int] = field(default_factory=dict)  # of the nodes made so far

    def below(self, number: int) -> Iterable[int]:
        """The numbers of a node's inputs."""
        return map(abs, self.nodes[number].inputs) if number in self.nodes else ()

    def order(self) -> list[int]:
        """The nodes under the top, each after its inputs."""
        return [number for number in depth_first(abs(self.top), self.below) if number in self.nodes]

    def system(self) -> System:
        """The elements, as the methods take them."""
        return System(self.names, self.lives, True, self.warnings, failures_can_help=self._negates_a_rate())

    def _negates_a_rate(self) -> bool:
        """Whether the failure of some element that can fail in time may end the top event."""
        changing = self.lives.changing.nonzero()[0].tolist()
        if not changing:
            return False

        def signed_inputs(literal: int) -> list[int]:
            inputs = self.nodes[abs(literal)].inputs if abs(literal) in self.nodes else ()
            return [own if literal > 0 else -own for own in inputs]

        literals = set(depth_first(self.top, signed_inputs))
        return any(-(FIRST_ELEMENT + element) in literals for element in changing)

    def add(self, node: Node) -> int:
        """Add a node as it is, and return its number."""
        number = FIRST_ELEMENT + len(self.names) + len(self.nodes)
        self.nodes[number] = node
        return number

    def at_least(self, needs: int, literals: Iterable[int]) -> int:
        """The literal that is true when so many of these are. Constants fold, and equal nodes are made once."""
        given = list(literals)
        needs -= given.count(TRUE)
        inputs = [literal for literal in given if abs(literal) != TRUE]
        if needs <= 0:
            return TRUE
        if needs > len(inputs):
            return -TRUE
        if 2 * needs > len(inputs) + 1:  # De Morgan's law gives a node that needs fewer
            return -self.at_least(len(inputs) - needs + 1, (-literal for literal in inputs))
        if needs == 1:
            inputs = list(dict.fromkeys(inputs))
            if len(inputs) == 1:
                return inputs[0]
        key = needs, tuple(sorted(inputs))
        if key not in self._numbers:
            self._numbers[key] = self.add(Node(needs, tuple(inputs)))
        return self._numbers[key]

    def gate(self, gate: Gate, inputs: list[int]) -> int:
        """The literal of a gate, given those of its inputs."""
        if gate.type == "xor":
            odd = inputs[0]
            for other in inputs[1:]:
                odd = self.at_least(1, [self.at_least(2, [odd, -other]), self.at_least(2, [-odd, other])])
            return odd
        needs = len(inputs) if gate.type in ("and", "nand", "inhibit") else gate.k or 1
        literal = self.at_least(needs, inputs)
        return -literal if gate.type in ("not", "nand", "nor") else literal

    def simplify(self) -> None:
        """Rewrite the nodes so that more of them are modules. The top keeps its meaning."""
        order = self.order()
        merged = self._merge_nested_ors(order)
        self._group_inseparable_inputs([number for number in order if number not in merged])

    def _is_or(self, literal: int) -> bool:
        return literal in self.nodes and self.nodes[literal].needs == 1

    def _merge_nested_ors(self, order: list[int]) -> set[int]:
        """Merge each OR into an OR that alone uses it, and return those that were merged away."""
        uses = Counter(child for number in order for child in self.below(number))

        def can_merge(literal: int) -> bool:
            return uses[literal] == 1 and self._is_or(literal)

        def inputs_to_merge(outer: int, literal: int) -> tuple[int, ...]:
            return self.nodes[literal].inputs if literal == outer or can_merge(literal) else ()

        merged: set[int] = set()
        for number in reversed(order):
            if number not in merged and self._is_or(number):
                *within, _ = depth_first(number, partial(inputs_to_merge, number))
                merged.update(filter(can_merge, within))
                self.nodes[number] = Node(1, tuple(literal for literal in within if not can_merge(literal)))
        return merged

    def _group_inseparable_inputs(self, order: list[int]) -> None:
        """Give an OR of their own to the inputs that only ever stand together in ORs. Gates and events go apart."""
        users_of = defaultdict[int, list[int]](list)
        for number in order:
            for literal in self.nodes[number].inputs:
                users_of[literal].append(number)

        groups = defaultdict[tuple[tuple[int, ...], bool], list[int]](list)
        for literal, its_users in users_of.items():
            if -literal not in users_of and all(map(self._is_or, its_users)):
                groups[tuple(its_users), abs(literal) in self.nodes].append(literal)

        stand_in: dict[int, int] = {}
        for (users, are_gates), literals in groups.items():
            are_events_among_others = not are_gates and len(literals) < len(self.nodes[users[0]].inputs)
            if len(literals) > 1 and (len(users) > 1 or are_events_among_others):
                stand_in |= dict.fromkeys(literals, self.add(Node(1, tuple(literals))))

        for number in filter(self._is_or, order):
            inputs = [stand_in.get(literal, literal) for literal in self.nodes[number].inputs]
            self.nodes[number] = Node(1, tuple(dict.fromkeys(inputs)))


def graph_of(tree: FaultTreeInputs) -> Graph:
    """Put a tree into the normal form, with its house events folded in and its common-cause groups expanded."""
    order = tree.names_under_top()
    used = set(order)
    elements = elements_of(tree, used)
    causes = defaultdict[str, list[int]](list)
    for number, element in enumerate(elements, FIRST_ELEMENT):
        for name in element.events:
            causes[name].append(number)

    lives = Lives.of(
        [element.life for element in elements],
        tree.mission_hours,
        shares=[element.probability_share for element in elements],
        rate_shares=[element.rate_share for element in elements],
    )
    warnings = []
    if unused := [name for name in tree.names if name not in used and name not in causes]:
        warnings.append(
            f"These gates and events are not under the top event, so they change nothing: {listed(unused)}."
        )
    warnings += group_warnings(tree, used)
    graph = Graph([element.name for element in elements], lives, warnings)

    literal = {event.name: TRUE if event.is_certain else -TRUE for event in tree.events if event.type == "house"}
    literal |= {name: graph.at_least(1, numbers) for name, numbers in causes.items()}
    gates = {gate.name: gate for gate in tree.gates}
    for gate in (gates[name] for name in order if name in gates):
        literal[gate.name] = graph.gate(gate, [literal[name] for name in gate.inputs])
    graph.top = literal[tree.top]
    return graph
