"""A fault tree in one normal form: nodes that are true when at least so many of their inputs are.

A literal is a node's number, or its negative for the negation. Node 1 is always true and the elements follow it. An
AND is a negated OR of negations, so that one rule serves both.
"""

import itertools
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import TYPE_CHECKING, NamedTuple, TypeVar

from relcore.logic.life import Life, Lives

if TYPE_CHECKING:
    from relcore.logic.fault_tree.model import FaultTree
    from relcore.logic.fault_tree.rows import Gate

TRUE, FIRST_ELEMENT = 1, 2
_N = TypeVar("_N", bound=Hashable)


class Node(NamedTuple):
    needs: int
    inputs: tuple[int, ...]


def depth_first(root: _N, below: Callable[[_N], Iterable[_N]]) -> Iterator[_N]:
    """Each node once, after all that is below it. No recursion, since a tree may be thousands deep."""
    seen, stack = {root}, [(root, iter(below(root)))]
    while stack:
        for child in stack[-1][1]:
            if child not in seen:
                seen.add(child)
                stack.append((child, iter(below(child))))
                break
        else:
            yield stack.pop()[0]


@dataclass(eq=False)
class Graph:
    names: list[str]
    lives: Lives
    unused: list[str]  # the gates and events that the top does not depend on
    nodes: dict[int, Node] = field(default_factory=dict)
    top: int = TRUE
    _numbers: dict[tuple[int, tuple[int, ...]], int] = field(default_factory=dict)

    def below(self, number: int) -> Iterable[int]:
        return map(abs, self.nodes[number].inputs) if number in self.nodes else ()

    def order(self) -> list[int]:
        """The nodes under the top, each after its inputs."""
        return [number for number in depth_first(abs(self.top), self.below) if number in self.nodes]

    def add(self, node: Node) -> int:
        self.nodes[number := FIRST_ELEMENT + len(self.names) + len(self.nodes)] = node
        return number

    def at_least(self, needs: int, literals: Iterable[int]) -> int:
        """Constants fold, and equal nodes are one."""
        inputs = list(literals)
        needs, inputs = needs - inputs.count(TRUE), [literal for literal in inputs if abs(literal) != TRUE]
        if not 0 < needs <= len(inputs):
            return TRUE if needs <= 0 else -TRUE
        if 2 * needs > len(inputs) + 1:
            return -self.at_least(len(inputs) - needs + 1, (-literal for literal in inputs))
        if needs == 1 and len(inputs := list(dict.fromkeys(inputs))) == 1:
            return inputs[0]
        if (key := (needs, tuple(sorted(inputs)))) not in self._numbers:
            self._numbers[key] = self.add(Node(needs, tuple(inputs)))
        return self._numbers[key]

    def gate(self, gate: "Gate", inputs: list[int]) -> int:
        if gate.type != "xor":
            needs = gate.k or (len(inputs) if gate.type in ("and", "nand", "inhibit") else 1)
            return self.at_least(needs, inputs) * (-1 if gate.type in ("not", "nand", "nor") else 1)
        odd = inputs[0]
        for other in inputs[1:]:
            odd = self.at_least(1, [self.at_least(2, [odd, -other]), self.at_least(2, [-odd, other])])
        return odd

    def simplify(self) -> None:
        """Merge each OR into an OR that alone uses it, then give a node of their own to inputs that always stand
        together. Both bring out modules."""
        order = self.order()
        uses = Counter(child for number in order for child in self.below(number))

        def merged(literal: int) -> bool:
            return uses[literal] == 1 and literal in self.nodes and self.nodes[literal].needs == 1

        def spliced(top: int, literal: int) -> tuple[int, ...]:
            return self.nodes[literal].inputs if literal == top or merged(literal) else ()

        gone: set[int] = set()
        for number in reversed(order):
            if number not in gone and self.nodes[number].needs == 1:
                within = list(depth_first(number, partial(spliced, number)))[:-1]
                gone.update(filter(merged, within))
                self.nodes[number] = Node(1, tuple(literal for literal in within if not merged(literal)))

        parents = defaultdict[int, list[int]](list)
        for number in (number for number in order if number not in gone):
            for literal in self.nodes[number].inputs:
                parents[literal].append(number)
        together = defaultdict[tuple[int, ...], list[int]](list)
        for literal, users in parents.items():
            if -literal not in parents and all(self.nodes[user].needs == 1 for user in users):
                together[(*users, abs(literal) in self.nodes)].append(literal)
        replaced: dict[int, int] = {}
        for (*users, are_gates), literals in together.items():
            if len(literals) > 1 and (
                len(users) > 1 or (not are_gates and len(literals) < len(self.nodes[users[0]].inputs))
            ):
                replaced |= dict.fromkeys(literals, self.add(Node(1, tuple(literals))))
        for number in order:
            if self.nodes[number].needs == 1:
                self.nodes[number] = Node(
                    1, tuple(dict.fromkeys(replaced.get(k, k) for k in self.nodes[number].inputs))
                )


def graph_of(tree: "FaultTree") -> Graph:
    gates = {gate.name: gate for gate in tree.gates}
    order = list(depth_first(tree.top, lambda name: gates[name].inputs if name in gates else ()))
    used = set(order)
    causes, elements = _elements(tree, used)
    names, rows, shares = ([element[k] for element in elements] for k in range(3))
    unused = [name for name in tree.names if name not in used and name not in causes]
    graph = Graph(names, Lives.of(rows, tree.mission_hours, shares), unused)  # type: ignore[arg-type]
    literal = {event.name: TRUE if event.fixed == (0, 1) else -TRUE for event in tree.events if event.type == "house"}
    literal |= {name: graph.at_least(1, (FIRST_ELEMENT + k for k in found)) for name, found in causes.items()}
    for name in (name for name in order if name in gates):
        literal[name] = graph.gate(gates[name], [literal[other] for other in gates[name].inputs])
    graph.top = literal[tree.top]
    return graph


def _elements(tree: "FaultTree", used: set[str]) -> tuple[dict[str, list[int]], list[tuple[str, Life, float]]]:
    """For each event, the elements that cause it; and each element's name, life and share of that life.
    A member of a common-cause group keeps its name for its failure alone."""
    events = {event.name: event for event in tree.events if event.type != "house"}
    alone = {name: group.shares()[1] for group in tree.common_cause for name in group.members}
    elements: list[tuple[str, Life, float]] = [
        (name, event, alone.get(name, 1.0)) for name, event in events.items() if name in used
    ]
    causes = {name: [k] for k, (name, _, _) in enumerate(elements)}
    for group in tree.common_cause:
        for size, share in group.shares().items():
            for members in itertools.combinations(group.members, size) if size > 1 else ():
                if used.intersection(members):
                    for name in members:
                        causes.setdefault(name, []).append(len(elements))
                    elements.append((f"{group.name} [{' + '.join(members)}]", events[members[0]], share))
    return causes, elements
