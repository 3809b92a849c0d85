"""A network as a circuit, for the methods that sample."""

from typing import TYPE_CHECKING

from relcore.logic.circuit import ALWAYS, Circuit, Gate, StateSampler
from relcore.logic.network.graph import SOURCE, TARGET, Graph, graph_of
from relcore.logic.sequential import RepairSampler

if TYPE_CHECKING:
    from relcore.logic.network.model import Network


def circuit_of(graph: Graph) -> Circuit:
    """Each node is a gate that counts the working components from reached nodes."""
    deliveries, elements = graph.deliveries(), len(graph.names)

    def up(node: int) -> int:
        return 1 + graph.node_elements[node] if node in graph.node_elements else ALWAYS

    # A node's gates stand together: one for each component with several ways in, its vote, then its own life.
    signal, last = {SOURCE: up(SOURCE)}, elements
    for node, components in deliveries.items():
        last += sum(len(tails) > 1 for tails in components.values()) + 1 + (up(node) != ALWAYS)
        signal[node] = last
    gates: list[Gate] = []
    for node, components in deliveries.items():
        inputs = []
        for element, tails in components.items():
            if len(tails) > 1:
                gates.append(Gate(1, [(signal[tail], ALWAYS) for tail in tails]))
            inputs.append((1 + element, elements + len(gates) if len(tails) > 1 else signal[tails[0]]))
        gates.append(Gate(graph.needs.get(node, 1), inputs))
        if up(node) != ALWAYS:
            gates.append(Gate(1, [(elements + len(gates), up(node))]))
    return Circuit.of(gates, elements, signal[TARGET])


def state_sampler(network: "Network") -> StateSampler:
    graph = graph_of(network)
    return StateSampler.of(circuit_of(graph), graph.names, graph.lives, "unreliability", graph.idle_warnings())


def repair_sampler(network: "Network") -> RepairSampler:
    graph = graph_of(network)
    return RepairSampler.of(circuit_of(graph), graph.lives, "unreliability", graph.idle_warnings())
