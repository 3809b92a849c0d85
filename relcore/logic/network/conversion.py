"""A network as a fault tree."""

from collections.abc import Sequence
from typing import Any

from relcore.errors import AnalysisError
from relcore.logic.diagram import FALSE, TRUE
from relcore.logic.failure import Module
from relcore.logic.fault_tree import FaultTree
from relcore.logic.life import Life
from relcore.logic.network.graph import graph_of
from relcore.logic.network.inputs import NetworkInputs
from relcore.logic.network.structure import failure_of
from relcore.logic.sets import MinimalSets

_MOST_CUT_SETS = 200  # with more, the gates of the decision diagram are fewer
_MOST_NODES = 100_000  # of that diagram


class _Gates:
    """Collects the rows of the table `gates`, under names that no element has."""

    def __init__(self, element_names: Sequence[str]) -> None:
        self.rows: list[dict[str, Any]] = []
        self._taken = set(element_names)

    def add(self, name: str, logic: str, inputs: list[str]) -> str:
        """Add a gate, and return the name that it got."""
        while name in self._taken:
            name += "'"
        self.rows.append({"name": name, "type": logic, "inputs": inputs})
        return name


def fault_tree_of(network: NetworkInputs) -> FaultTree:
    """An OR of the minimal cut sets. Where those are many, the gates follow the decision diagram instead."""
    graph = graph_of(network)
    failure = failure_of(graph)
    (module,) = failure.modules
    if module.root == FALSE or failure.size > _MOST_NODES:
        reason = "cannot fail" if module.root == FALSE else "is too meshed"
        raise AnalysisError(f"This network {reason}, so it has no fault tree to show.")

    gates = _Gates(graph.names)
    cuts = MinimalSets.of(failure)
    if cuts and cuts.count <= _MOST_CUT_SETS:
        causes = _cut_set_gates(cuts, graph.names, gates)
    else:
        causes = [_diagram_gates(module, graph.names, gates)]
    top = gates.add("System fails", "or", causes)

    used = {name for row in gates.rows for name in row["inputs"]}
    events = [_event(name, row) for name, row in zip(graph.names, graph.rows, strict=True) if name in used]
    *lower_gates, top_gate = gates.rows
    return FaultTree.of(
        title=network.title,
        description=network.description,
        notes=network.notes,
        mission_hours=network.mission_hours,
        top=top,
        gates=[top_gate, *lower_gates],
        events=events,
    )


def _cut_set_gates(cuts: MinimalSets, names: Sequence[str], gates: _Gates) -> list[str]:
    """Add an AND for each cut set of several members, and return what stands for each set."""
    causes = []
    for number, elements in enumerate(cuts.likeliest(), 1):
        members = [names[element] for element in elements]
        causes.append(gates.add(f"Cut set {number}", "and", members) if len(members) > 1 else members[0])
    return causes


def _diagram_gates(module: Module, names: Sequence[str], gates: _Gates) -> str:
    """Add gates for each node of a coherent diagram: (its element AND its high child) OR its low child."""
    of_node = ["", ""]  # the two terminals need none
    for variable, low, high in module.function.nodes[TRUE + 1 :].tolist():
        name = names[module.inputs[variable]]
        if high != TRUE:
            name = gates.add(f"A{len(of_node)}", "and", [name, of_node[high]])
        if low != FALSE:
            name = gates.add(f"O{len(of_node)}", "or", [name, of_node[low]])
        of_node.append(name)
    return of_node[-1]


def _event(name: str, row: Life) -> dict[str, Any]:
    cells = {"probability" if key == "unreliability" else key: value for key, value in row.life.items()}
    return {"name": name, **cells}
