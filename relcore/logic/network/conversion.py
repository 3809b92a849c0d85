"""A network as a fault tree."""

from typing import TYPE_CHECKING, Any

from relcore.errors import AnalysisError
from relcore.logic.diagram import FALSE, TRUE
from relcore.logic.fault_tree import FaultTree
from relcore.logic.network.graph import graph_of
from relcore.logic.network.structure import failure_of
from relcore.logic.sets import MinimalSets

if TYPE_CHECKING:
    from relcore.logic.network.model import Network

_MOST_CUT_SETS, _MOST_NODES = 200, 100_000


def fault_tree_of(network: "Network") -> FaultTree:
    """An OR of the minimal cut sets. Where those are many, the gates follow the decision diagram instead."""
    graph = graph_of(network)
    failure, names = failure_of(graph), graph.names
    (module,), taken, gates = failure.modules, set(names), list[dict[str, Any]]()

    def gate(name: str, logic: str, inputs: list[str]) -> str:
        while name in taken:
            name += "'"
        gates.append({"name": name, "type": logic, "inputs": inputs})
        return name

    if module.root == FALSE or failure.size > _MOST_NODES:
        why = "cannot fail" if module.root == FALSE else "is too meshed"
        raise AnalysisError(f"This network {why}, so it has no fault tree to show.")
    if (cuts := MinimalSets.of(failure)) and cuts.count <= _MOST_CUT_SETS:
        sets = [[names[k] for k in members] for members in cuts.likeliest()]
        causes = [gate(f"Cut set {n}", "and", found) if len(found) > 1 else found[0] for n, found in enumerate(sets, 1)]
    else:
        made = ["", ""]
        for variable, low, high in module.function.nodes[2:].tolist():
            own = names[module.inputs[variable]]
            own = own if high == TRUE else gate(f"A{len(made)}", "and", [own, made[high]])
            made.append(own if low == FALSE else gate(f"O{len(made)}", "or", [own, made[low]]))
        causes = made[-1:]
    top = gate("System fails", "or", causes)
    used = {name for row in gates for name in row["inputs"]}
    events = [{"name": name, **row.life} for name, row in zip(names, graph.rows, strict=True) if name in used]
    for event in events:
        if "unreliability" in event:
            event["probability"] = event.pop("unreliability")
    settings = {key: getattr(network, key) for key in ("title", "description", "mission_hours")}
    return FaultTree.of(top=top, gates=[gates[-1], *gates[:-1]], events=events, **settings)
