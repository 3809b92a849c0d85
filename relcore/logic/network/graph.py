"""A network as numbered nodes, links and elements, without the parts that cannot help to reach the target."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from relcore.logic.life import Life, Lives

if TYPE_CHECKING:
    from relcore.logic.network.model import Network

SOURCE, TARGET = 0, 1


class Link(NamedTuple):
    element: int
    tail: int
    head: int
    directed: bool

    @property
    def arcs(self) -> list[tuple[int, int]]:
        return [(self.tail, self.head)] + ([] if self.directed else [(self.head, self.tail)])


@dataclass(frozen=True, eq=False)
class Graph:
    """An element is what can fail: a component, or a node with a life."""

    names: list[str]
    rows: list[Life]
    lives: Lives
    connectors: set[int]  # the components that cannot fail, and are in no set
    links: list[Link]  # none if the target cannot be reached
    nodes: list[int]  # in the order in which the source reaches them
    needs: dict[int, int]  # of the nodes that vote
    node_elements: dict[int, int]
    idle: set[int]  # the components left out

    def idle_warnings(self) -> list[str]:
        """A dead end is far more often a mistyped node than what was meant."""
        idle = [self.names[k] for k in sorted(self.idle)]
        if not idle:
            return []
        listed = ", ".join(idle[:10]) + (", ..." if len(idle) > 10 else "")
        return [
            f"These components lead to a dead end or start at one, so they change nothing: {listed}. Check their nodes."
        ]

    def deliveries(self) -> dict[int, dict[int, list[int]]]:
        """For each node but the source, the components that can deliver to it, and from which nodes."""
        found: dict[int, dict[int, list[int]]] = {node: defaultdict(list) for node in self.nodes[1:]}
        for link in self.links:
            for tail, head in link.arcs:
                if head != SOURCE and tail != TARGET:
                    found[head][link.element].append(tail)
        return found


def graph_of(network: "Network") -> Graph:
    lives: dict[str, Life] = {}
    for row in network.components:
        if row.name not in lives or row.life:
            lives[row.name] = row
    lives |= {node.name: node for node in network.nodes if node.life}
    element = {name: k for k, name in enumerate(lives)}
    number = {network.source: SOURCE, network.target: TARGET}
    links = [
        Link(element[c.name], number.setdefault(c.from_, len(number)), number.setdefault(c.to, len(number)), c.directed)
        for c in network.components
    ]
    needs = {number[node.name]: node.needs for node in network.nodes if node.needs > 1}
    arcs = [(link.element, *arc) for link in links for arc in link.arcs if arc[0] != TARGET and arc[1] != SOURCE]
    fed = reached(SOURCE, arcs, needs)
    feeding = set(reached(TARGET, [(part, head, tail) for part, tail, head in arcs], {})) if TARGET in fed else set()
    useful = feeding.intersection(fed)
    useful -= _dead_ends([link for link in links if link.tail in useful and link.head in useful])
    kept = [link for link in links if link.tail in useful and link.head in useful]
    return Graph(
        names=list(lives),
        rows=list(lives.values()),
        lives=Lives.of(list(lives.values()), network.mission_hours),
        connectors={element[row.name] for row in network.components if row.connector},
        links=kept,
        nodes=[node for node in fed if node in useful],
        needs={node: count for node, count in needs.items() if node in useful},
        node_elements={number[n.name]: element[n.name] for n in network.nodes if n.life and number[n.name] in useful},
        idle={link.element for link in links} - {link.element for link in kept},
    )


def _dead_ends(links: list[Link]) -> set[int]:
    """The nodes with one neighbour, and those left so once they are gone. What such a node gets it can only hand
    back to that neighbour, which was reached already."""
    neighbours = defaultdict[int, set[int]](set)
    for link in links:
        neighbours[link.tail].add(link.head)
        neighbours[link.head].add(link.tail)
    dead, waiting = set(), list(neighbours)
    while waiting:
        if (node := waiting.pop()) not in (SOURCE, TARGET) and len(neighbours[node]) == 1:
            dead.add(node)
            waiting.append(other := neighbours[node].pop())
            neighbours[other].remove(node)
    return dead


def reached(start: int, arcs: Iterable[tuple[int, int, int]], needs: Mapping[int, int]) -> list[int]:
    """The nodes that (element, tail, head) arcs lead to from `start`, breadth first."""
    leaving = defaultdict(list)
    for element, tail, head in arcs:
        leaving[tail].append((element, head))
    order, seen, delivered = [start], {start}, defaultdict[int, set[int]](set)
    for node in order:
        for element, head in leaving[node]:
            delivered[head].add(element)
            if head not in seen and len(delivered[head]) >= needs.get(head, 1):
                seen.add(head)
                order.append(head)
    return order
