"""A network as a circuit, for the methods that sample."""

from relcore.logic.circuit import StateSampler
from relcore.logic.gates import ALWAYS, Circuit, Gate
from relcore.logic.network.graph import SOURCE, TARGET, Graph, graph_of
from relcore.logic.network.inputs import NetworkInputs
from relcore.logic.sequential import RepairSampler


def state_sampler(network: NetworkInputs) -> StateSampler:
    """The sampler of the method `monte_carlo`."""
    graph = graph_of(network)
    return StateSampler.of(graph.system(), circuit_of(graph))


def repair_sampler(network: NetworkInputs) -> RepairSampler:
    """The sampler of the method `sequential`."""
    graph = graph_of(network)
    return RepairSampler.of(graph.system(), circuit_of(graph))


def circuit_of(graph: Graph) -> Circuit:
    """Make each node a gate that counts the working components which deliver to it from reached nodes."""
    deliveries = graph.deliveries()
    elements = len(graph.names)
    node_works = {node: 1 + element for node, element in graph.node_elements.items()}

    # A node's gates stand together: one for each component with several ways in, its vote, then its own life. The
    # last of them says that it is reached. Earlier gates may read that, so all are numbered before any is made.
    is_reached = {SOURCE: node_works.get(SOURCE, ALWAYS)}
    last_signal = elements
    for node, components in deliveries.items():
        with_several_ways = sum(len(tails) > 1 for tails in components.values())
        last_signal += with_several_ways + 1 + (node in node_works)
        is_reached[node] = last_signal

    gates: list[Gate] = []

    def add(gate: Gate) -> int:
        gates.append(gate)
        return elements + len(gates)

    for node, components in deliveries.items():
        inputs = []
        for element, tails in components.items():
            ways_in = [(is_reached[tail], ALWAYS) for tail in tails]
            is_fed = add(Gate(1, ways_in)) if len(tails) > 1 else is_reached[tails[0]]
            inputs.append((1 + element, is_fed))
        has_votes = add(Gate(graph.needs.get(node, 1), inputs))
        if node in node_works:
            add(Gate(1, [(has_votes, node_works[node])]))
    return Circuit.of(gates, elements, is_reached[TARGET])
