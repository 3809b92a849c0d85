"""A network as numbered nodes, links and elements, without the parts that cannot help to reach the target."""

from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

from relcore.logic.life import Life, Lives
from relcore.logic.network.inputs import NetworkInputs
from relcore.logic.network.walking import reached
from relcore.logic.system import System, listed

SOURCE, TARGET = 0, 1


class Link(NamedTuple):
    """One row of a component, between two numbered nodes."""

    element: int
    tail: int
    head: int
    directed: bool

    @property
    def arcs(self) -> list[tuple[int, int]]:
        """The directions in which it delivers. None leads into the source or out of the target."""
        both = [(self.tail, self.head)] + ([] if self.directed else [(self.head, self.tail)])
        return [(tail, head) for tail, head in both if head != SOURCE and tail != TARGET]


@dataclass(frozen=True, eq=False)
class Graph:
    """The useful part of a network. An element is what can fail: a component, or a node with a life."""

    names: list[str]  # per element, as are `rows` and `lives`
    rows: list[Life]
    lives: Lives
    connectors: set[int]  # the components that cannot fail, and are in no set
    links: list[Link]
    nodes: list[int]  # in the order in which the source reaches them
    needs: dict[int, int]  # of the nodes that vote
    node_elements: dict[int, int]  # of the nodes that can fail
    idle: set[int]  # the components that were left out

    def system(self) -> System:
        """The elements, as the methods take them."""
        connectors = {self.names[element] for element in self.connectors}
        return System(self.names, self.lives, False, self.idle_warnings(), connectors=connectors)

    def idle_warnings(self) -> list[str]:
        """Name the components that were left out. A dead end is far more often a mistyped node than what was meant."""
        if not self.idle:
            return []
        names = listed([self.names[element] for element in sorted(self.idle)])
        return [
            f"These components lead to a dead end or start at one, so they change nothing: {names}. Check their nodes."
        ]

    def deliveries(self) -> dict[int, dict[int, list[int]]]:
        """For each node but the source, the components that can deliver to it, and from which nodes."""
        found: dict[int, dict[int, list[int]]] = {node: defaultdict(list) for node in self.nodes[1:]}
        for link in self.links:
            for tail, head in link.arcs:
                found[head][link.element].append(tail)
        return found


def graph_of(network: NetworkInputs) -> Graph:
    """Number the elements and nodes of a network, and leave out what cannot help to reach the target."""
    rows = _element_rows(network)
    element = {name: number for number, name in enumerate(rows)}
    node = {network.source: SOURCE, network.target: TARGET}
    links = []
    for row in network.components:
        tail = node.setdefault(row.from_, len(node))
        head = node.setdefault(row.to, len(node))
        links.append(Link(element[row.name], tail, head, row.directed))
    needs = {node[row.name]: row.needs for row in network.nodes if row.needs > 1}
    node_elements = {node[row.name]: element[row.name] for row in network.nodes if row.life}

    useful_in_order = _useful_nodes(links, needs)
    useful = set(useful_in_order)
    kept = _links_among(links, useful)
    connectors = {element[row.name] for row in network.components if row.connector}
    idle = {link.element for link in links} - {link.element for link in kept}
    return Graph(
        names=list(rows),
        rows=list(rows.values()),
        lives=Lives.of(list(rows.values()), network.mission_hours),
        connectors=connectors,
        links=kept,
        nodes=useful_in_order,
        needs={number: count for number, count in needs.items() if number in useful},
        node_elements={number: own for number, own in node_elements.items() if number in useful},
        idle=idle,
    )


def _element_rows(network: NetworkInputs) -> dict[str, Life]:
    """The row that gives each element's life."""
    rows: dict[str, Life] = {}
    for row in network.components:
        if row.name not in rows or row.life:
            rows[row.name] = row
    return rows | {node.name: node for node in network.nodes if node.life}


def _useful_nodes(links: list[Link], needs: dict[int, int]) -> list[int]:
    """The nodes that the source reaches, that lead on to the target, and that are no dead end."""
    arcs = [(link.element, tail, head) for link in links for tail, head in link.arcs]
    fed = reached(SOURCE, arcs, needs)
    feeding = reached(TARGET, [(element, head, tail) for element, tail, head in arcs], {})
    useful = set(fed).intersection(feeding)
    useful -= _dead_ends(_links_among(links, useful))
    return [node for node in fed if node in useful]


def _links_among(links: list[Link], nodes: set[int]) -> list[Link]:
    return [link for link in links if link.tail in nodes and link.head in nodes]


def _dead_ends(links: list[Link]) -> set[int]:
    """The nodes with one neighbour, and those that have only one once these are gone.

    What such a node gets, it can only hand back to that neighbour, which was reached already.
    """
    neighbours = defaultdict[int, set[int]](set)
    for link in links:
        neighbours[link.tail].add(link.head)
        neighbours[link.head].add(link.tail)
    dead = set()
    waiting = list(neighbours)
    while waiting:
        node = waiting.pop()
        if node not in (SOURCE, TARGET) and len(neighbours[node]) == 1:
            dead.add(node)
            other = neighbours[node].pop()
            neighbours[other].remove(node)
            waiting.append(other)
    return dead
