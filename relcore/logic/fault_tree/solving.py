"""A fault tree handed to the methods that it shares with networks."""

from relcore.logic.analysis import analyse
from relcore.logic.circuit import StateSampler
from relcore.logic.failure import SYSTEM
from relcore.logic.fault_tree.graph import FIRST_ELEMENT, TRUE, Graph, graph_of
from relcore.logic.fault_tree.inputs import FaultTreeInputs
from relcore.logic.fault_tree.modules import failure_of
from relcore.logic.gates import ALWAYS, Circuit, Gate
from relcore.logic.life import FAILS
from relcore.logic.sequential import RepairSampler
from relcore.result import Answer


def solve(tree: FaultTreeInputs) -> Answer:
    """The method `analytic`."""
    graph = graph_of(tree)
    return analyse(graph.system(), failure_of(graph))


def top_probability(tree: FaultTreeInputs) -> float:
    """The exact probability of the top event, and nothing else."""
    return float(failure_of(graph_of(tree)).chances[SYSTEM, FAILS])


def state_sampler(tree: FaultTreeInputs) -> StateSampler:
    """The sampler of the method `monte_carlo`."""
    graph = graph_of(tree)
    return StateSampler.of(graph.system(), circuit_of(graph))


def repair_sampler(tree: FaultTreeInputs) -> RepairSampler:
    """The sampler of the method `sequential`."""
    graph = graph_of(tree)
    return RepairSampler.of(graph.system(), circuit_of(graph))


def circuit_of(graph: Graph) -> Circuit:
    """The gates of the tree as it was given, so that simulation also checks the simplifying and the modules."""
    elements = len(graph.names)
    gates: list[Gate] = []
    # An element's signal is true while it works, which is the negation of its event.
    signals = {TRUE: ALWAYS} | {-(FIRST_ELEMENT + element): 1 + element for element in range(elements)}

    def add(literal: int, gate: Gate) -> None:
        gates.append(gate)
        signals[literal] = elements + len(gates)

    def signal_of(literal: int) -> int:
        if literal not in signals:
            add(literal, Gate(1, [(signals[-literal], ALWAYS)], negate=True))
        return signals[literal]

    for number in graph.order():
        needs, inputs = graph.nodes[number]
        ready_inputs = sum(literal in signals for literal in inputs)
        if needs == 1 and 2 * ready_inputs < len(inputs):  # the AND of the negations needs fewer negating gates
            add(-number, Gate(len(inputs), [(signal_of(-literal), ALWAYS) for literal in inputs]))
        else:
            add(number, Gate(needs, [(signal_of(literal), ALWAYS) for literal in inputs]))
    system_works = signal_of(-graph.top)
    return Circuit.of(gates, elements, system_works)
