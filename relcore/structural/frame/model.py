"""A frame study and its checks."""

from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import ClassVar

import numpy as np

from relcore.columns import column, placed, repeated_names
from relcore.errors import Fault, InputError, Names, quoted
from relcore.result import Answer, Estimate
from relcore.structural.expressions import checked_formula
from relcore.structural.frame.rows import Load, Member, Node
from relcore.structural.frame.search import Collapse, find_mechanisms
from relcore.structural.frame.statics import Statics
from relcore.structural.frame.templates import RegularFrame
from relcore.structural.margins import Margins
from relcore.structural.study import MarginStudy
from relcore.study import Template

_MOST_MEMBERS = 500
_FORMULAS = {"members": ("plastic_moment", "uniform_load"), "loads": ("fx", "fy", "moment")}


class Frame(MarginStudy):
    """The probability that a plane frame collapses plastically. relcore finds the mechanisms itself."""

    kind: ClassVar[str] = "frame"
    label: ClassVar[str] = "Frame"
    headline: ClassVar[tuple[str, ...]] = ("pf", "beta", "collapse_factor")
    templates: ClassVar[Mapping[str, type[Template]]] = {"regular": RegularFrame}
    assumptions: ClassVar[tuple[str, ...]] = (
        "The frame is plane and rigid-plastic, and fails in bending alone: no buckling, no second-order "
        "effects, and no "
        "loss of moment capacity to axial force or shear.",
        "A member has one plastic moment along its length. Hinges form at its ends, and within it under a "
        "uniform load.",
        *MarginStudy.assumptions,
    )

    nodes: tuple[Node, ...] = column("Nodes", "With x to the right and y up.", min_length=1)
    members: tuple[Member, ...] = column("Members", "Straight, and rigidly joined unless pinned.", min_length=1)
    loads: tuple[Load, ...] = column("Loads", "Forces and moments at nodes.", default=())

    @cached_property
    def collapse(self) -> Collapse:
        """The mechanisms that matter, and the check that none is missing."""
        return find_mechanisms(self)

    def margins(self) -> Margins:
        names, formulas = self.collapse.names or ["none"], [m.expression(14) for m in self.collapse.mechanisms] or ["1"]
        warnings = self.correlation_warnings() + self.collapse.warnings
        return Margins(self.variable_names, self.joint, names, formulas, warnings=warnings, plain=True)

    def finished(self, answer: Answer) -> Answer:
        tables = dict(answer.tables)
        found = self.collapse.tables(tables.pop("limit_states", None))
        tables.pop("margin_histogram", None)  # each mechanism's margin has a scale of its own
        indices = {name: estimate for name, estimate in answer.indices.items() if not name.startswith("margin")}
        return Answer(indices | {"collapse_factor": Estimate(self.collapse.factor)}, found | tables, answer.warnings)

    def structure_faults(self) -> Iterator[Fault]:
        yield from super().structure_faults()
        yield from repeated_names("nodes", self.nodes)
        yield from repeated_names("members", self.members)
        if len(self.members) > _MOST_MEMBERS:
            yield Fault(f"has {len(self.members):,} rows, and the most is {_MOST_MEMBERS}.", "members")
        nodes = Names(node.name for node in self.nodes)
        uses = [
            (place, key, name)
            for place, row in placed("members", self.members)
            for key, name in (("from", row.from_), ("to", row.to))
        ]
        joined = {name for *_, name in uses}
        for place, key, name in uses + [(place, "node", row.node) for place, row in placed("loads", self.loads)]:
            if name not in nodes:
                yield place.fault(key, f"{quoted(name)} is not a node.{nodes.suggest(name)}")
        for place, node in placed("nodes", self.nodes):
            if node.name not in joined:
                yield place.fault("name", "no member ends at this node. Split a member there, or delete the node.")
        for table, keys in _FORMULAS.items():
            for place, row in placed(table, getattr(self, table)):
                for key in (key for key in keys if getattr(row, key)):
                    try:
                        checked_formula(getattr(row, key), self.variable_names)
                    except InputError as error:
                        yield place.fault(key, str(error))
        if not any(row.uniform_load for row in self.members) and not any(
            row.fx or row.fy or row.moment for row in self.loads
        ):
            yield Fault("nothing loads the frame. Add a load, or a uniform load on a member.", "loads")

    def value_faults(self) -> Iterator[Fault]:
        faults, places = list(super().value_faults()), {node.name: complex(node.x, node.y) for node in self.nodes}
        size = max(abs(place - places[self.nodes[0].name]) for place in places.values())
        for place, member in placed("members", self.members):
            if abs(places[member.to] - places[member.from_]) <= 1e-7 * size:
                faults.append(place.fault("to", "is at the same point as from, so the member has no length."))
        yield from faults
        if faults:
            return
        statics = Statics.of(self, stations=2)
        at_mean = dict(zip(statics.formulas, statics.at_mean, strict=True))
        for table, keys in _FORMULAS.items():
            for place, row in placed(table, getattr(self, table)):
                for key in (key for key in keys if getattr(row, key)):
                    if not np.isfinite(value := at_mean[getattr(row, key)]) or (key == "plastic_moment" and value <= 0):
                        yield place.fault(
                            key,
                            f"is {value:g} at the mean values, and must be a "
                            f"number{' above 0' * (key == 'plastic_moment')}.",
                        )
        if loose := statics.loose_nodes():
            message = (
                f"the frame is unstable: {', '.join(loose[:8])} can move with no hinge forming. Add a support, "
                "fix one, or take out a pin."
            )
            yield Fault(message, "nodes", column="support")
