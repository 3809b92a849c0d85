"""A network study and its checks."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import ClassVar

from relcore.columns import Name, Number, column, placed, repeated_names
from relcore.errors import Fault, Names, quoted
from relcore.logic.fault_tree import FaultTree
from relcore.logic.life import mission_column, mission_faults
from relcore.logic.network import analytic, conversion, simulation
from relcore.logic.network.graph import graph_of
from relcore.logic.network.rows import Component, Node
from relcore.logic.quantities import QUANTITIES
from relcore.result import Quantity
from relcore.study import Analysis, Question, Simulation, Study
from relcore.what_if import QUESTIONS


class Network(Study):
    """A system that works while working components lead from its source to its target."""

    kind: ClassVar[str] = "network"
    label: ClassVar[str] = "Network"
    solvers: ClassVar[Mapping[str, Analysis | Simulation]] = {
        "analytic": Analysis("Exact", analytic.solve),
        "monte_carlo": Simulation("Monte Carlo", simulation.state_sampler, 1_000_000),
        "sequential": Simulation("Sequential", simulation.repair_sampler, 100_000, "years"),
    }
    quantities: ClassVar[Mapping[str, Quantity]] = QUANTITIES
    headline: ClassVar[tuple[str, ...]] = (
        "availability",
        "unavailability",
        "failures_per_year",
        "mean_down_hours",
        "reliability",
        "unreliability",
        "mttf_hours",
    )
    askable: ClassVar[Mapping[str, type[Question]]] = QUESTIONS
    assumptions: ClassVar[tuple[str, ...]] = (
        "Each component either works or has failed, independently of the others.",
        "The system works while working components lead from the source to the target; capacity is not considered.",
        "A repairable component has constant failure and repair rates and a crew of its own.",
        "A component without repair is new at the start and is judged at the end of the mission.",
    )

    source: Name = column("Source", "The node where the supply enters.", refers_to="nodes")
    target: Name = column("Target", "The node that must be reached.", refers_to="nodes")
    mission_hours: Number | None = mission_column()
    components: tuple[Component, ...] = column("Components", "Each joins two nodes.", min_length=1)
    nodes: tuple[Node, ...] = column("Nodes", "Only those that vote or can fail need a row.", default=())

    @property
    def methods(self) -> tuple[str, ...]:
        return tuple(self.solvers)[: 3 if any(row.repair_hours for row in (*self.components, *self.nodes)) else 2]

    def to_fault_tree(self) -> FaultTree:
        """The fault tree whose top event is this network's failure."""
        return conversion.fault_tree_of(self)

    def structure_faults(self) -> Iterator[Fault]:
        yield from self._component_faults()
        yield from mission_faults((*self.components, *self.nodes), self.mission_hours)
        faults = list(self._node_faults())
        yield from faults
        if not faults and not graph_of(self).links:
            message = (
                f"{quoted(self.target)} is not reached from {quoted(self.source)} even when all the components work. "
                "Look for a mistyped node, or a one-way component that points backwards."
            )
            yield Fault(message, column="target")

    def _component_faults(self) -> Iterator[Fault]:
        first_life: dict[str, tuple[int, Component]] = {}
        for place, row in placed("components", self.components):
            yield from row.life_faults(place)
            if row.from_ == row.to:
                yield place.fault("to", "is the same node as from. A component joins two nodes.")
            if row.life:
                number, first = first_life.setdefault(row.name, (place.number, row))
                if first.life != row.life:
                    message = f"differs from row {number}, which is the same component. Make them equal, or rename one."
                    yield place.fault(
                        next(key for key in row.life | first.life if row.life.get(key) != first.life.get(key)), message
                    )
        for place, row in placed("components", self.components):
            if row.connector and row.name in first_life:
                yield place.fault("connector", "cannot fail, but the component has a life. Clear one of the two.")
            elif not row.connector and row.name not in first_life:
                yield place.fault("reliability", "is missing. Give it, or a failure rate.")

    def _node_faults(self) -> Iterator[Fault]:
        delivering: dict[str, set[str]] = defaultdict(set)
        for row in self.components:
            delivering[row.to].add(row.name)
            delivering[row.from_].update(() if row.directed else (row.name,))
        nodes, components = Names(delivering), {row.name for row in self.components}
        for key, name in (("source", self.source), ("target", self.target)):
            if name not in nodes:
                yield Fault(f"no component ends at {quoted(name)}.{nodes.suggest(name)}", column=key)
        if self.source == self.target:
            yield Fault("is the same node as the source.", column="target")
        yield from repeated_names("nodes", self.nodes)
        for place, node in placed("nodes", self.nodes):
            yield from node.life_faults(place)
            if node.name not in nodes:
                yield place.fault("name", f"no component ends at {quoted(node.name)}.{nodes.suggest(node.name)}")
            elif node.needs > 1 and node.name == self.source:
                yield place.fault("needs", "the source is always reached, so it cannot vote.")
            elif node.needs > max(count := len(delivering[node.name]), 1):
                yield place.fault("needs", f"is {node.needs}, but only {count} components can deliver to it.")
            if node.life and node.name in components:
                yield place.fault(
                    "name", "is a component's name too, so results could not tell them apart. Rename one."
                )
