"""A fault tree handed to the methods that it shares with networks."""

from typing import TYPE_CHECKING

from relcore.logic.analysis import analyse
from relcore.logic.circuit import ALWAYS, Circuit, Gate, StateSampler
from relcore.logic.fault_tree.graph import FIRST_ELEMENT, TRUE, Graph, graph_of
from relcore.logic.fault_tree.modules import failure_of
from relcore.logic.sequential import RepairSampler
from relcore.result import Answer

if TYPE_CHECKING:
    from relcore.logic.fault_tree.model import FaultTree


def _warnings(graph: Graph) -> list[str]:
    if not graph.unused:
        return []
    listed = ", ".join(graph.unused[:10]) + (", ..." if len(graph.unused) > 10 else "")
    return [f"These gates and events are not under the top event, so they change nothing: {listed}."]


def solve(tree: "FaultTree") -> Answer:
    graph = graph_of(tree)
    return analyse(failure_of(graph), "probability", _warnings(graph))


def top_probability(tree: "FaultTree") -> float:
    return float(failure_of(graph_of(tree)).chances[-1, 1])


def circuit_of(graph: Graph) -> Circuit:
    """From the tree as it was given, so that simulation checks the simplifying and the modules too."""
    elements, gates = len(graph.names), list[Gate]()
    signal = {TRUE: ALWAYS} | {-FIRST_ELEMENT - k: 1 + k for k in range(elements)}

    def of(literal: int) -> int:
        if literal not in signal:
            gates.append(Gate(1, [(signal[-literal], ALWAYS)], negate=True))
            signal[literal] = elements + len(gates)
        return signal[literal]

    for number in graph.order():
        needs, inputs = graph.nodes[number]
        if 2 * sum(literal in signal for literal in inputs) < len(inputs) and needs == 1:  # spare the negations
            gates.append(Gate(len(inputs), [(of(-literal), ALWAYS) for literal in inputs]))
            number = -number
        else:
            gates.append(Gate(needs, [(of(literal), ALWAYS) for literal in inputs]))
        signal[number] = elements + len(gates)
    output = of(-graph.top)
    return Circuit.of(gates, elements, output)


def state_sampler(tree: "FaultTree") -> StateSampler:
    graph = graph_of(tree)
    return StateSampler.of(circuit_of(graph), graph.names, graph.lives, "probability", _warnings(graph))


def repair_sampler(tree: "FaultTree") -> RepairSampler:
    graph = graph_of(tree)
    return RepairSampler.of(circuit_of(graph), graph.lives, "probability", _warnings(graph))
