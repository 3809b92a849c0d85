"""The data of a frame study, and their checks."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from relcore.columns import Place, column, placed, repeated_names
from relcore.errors import InputError, InputProblem, Names, quoted
from relcore.structural.expressions import checked_formula
from relcore.structural.frame.rows import Load, Member, Node
from relcore.structural.frame.statics import Statics
from relcore.structural.variables import VariableStudy

_MOST_MEMBERS = 500
_FORMULA_COLUMNS = {"members": ("plastic_moment", "uniform_load"), "loads": ("fx", "fy", "moment")}
_SHORTEST_MEMBER = 1e-7  # as a share of the frame's size
_MOST_NODES_NAMED = 8


class _FormulaCell(NamedTuple):
    place: Place
    key: str
    text: str


class FrameInputs(VariableStudy):
    """The nodes, members and loads of a plane frame."""

    nodes: tuple[Node, ...] = column("Nodes", "With x to the right and y up.", min_length=1)
    members: tuple[Member, ...] = column("Members", "Straight, and rigidly joined unless pinned.", min_length=1)
    loads: tuple[Load, ...] = column("Loads", "Forces and moments at nodes.", default=())

    def _formula_cells(self) -> Iterator[_FormulaCell]:
        """The plastic moments and loads that are filled in."""
        for table, keys in _FORMULA_COLUMNS.items():
            for place, row in placed(table, getattr(self, table)):
                yield from (_FormulaCell(place, key, getattr(row, key)) for key in keys if getattr(row, key))

    def structure_faults(self) -> Iterator[InputProblem]:
        """Find the problems in the names, the connections and the formulas."""
        yield from super().structure_faults()
        yield from repeated_names("nodes", self.nodes)
        yield from repeated_names("members", self.members)
        if len(self.members) > _MOST_MEMBERS:
            yield InputProblem(f"has {len(self.members):,} rows, and the most is {_MOST_MEMBERS}.", "members")
        yield from self._connection_problems()
        cells = list(self._formula_cells())
        for cell in cells:
            try:
                checked_formula(cell.text, self.variable_names)
            except InputError as error:
                yield cell.place.fault(cell.key, str(error))
        if all(cell.key == "plastic_moment" for cell in cells):
            yield InputProblem("nothing loads the frame. Add a load, or a uniform load on a member.", "loads")

    def _connection_problems(self) -> Iterator[InputProblem]:
        """Find the references to nodes that do not exist, and the nodes that no member reaches."""
        nodes = Names(node.name for node in self.nodes)
        references = []
        for place, member in placed("members", self.members):
            references += [(place, "from", member.from_), (place, "to", member.to)]
        joined = {name for *_, name in references}
        references += [(place, "node", load.node) for place, load in placed("loads", self.loads)]
        for place, key, name in references:
            if name not in nodes:
                yield place.fault(key, f"{quoted(name)} is not a node.{nodes.suggest(name)}")
        for place, node in placed("nodes", self.nodes):
            if node.name not in joined:
                yield place.fault("name", "no member ends at this node. Split a member there, or delete the node.")

    def value_faults(self) -> Iterator[InputProblem]:
        """Find the problems in the variables and the lengths and then, if there are none, in the statics."""
        problems = [*super().value_faults(), *self._length_problems()]
        yield from problems or self._statics_problems()

    def _length_problems(self) -> Iterator[InputProblem]:
        points = {node.name: complex(node.x, node.y) for node in self.nodes}
        first = points[self.nodes[0].name]
        size = max(abs(point - first) for point in points.values())
        for place, member in placed("members", self.members):
            if abs(points[member.to] - points[member.from_]) <= _SHORTEST_MEMBER * size:
                yield place.fault("to", "is at the same point as from, so the member has no length.")

    def _statics_problems(self) -> Iterator[InputProblem]:
        """Find the formulas that have no sensible value at the means, and whether the frame is unstable."""
        statics = Statics.of(self, stations=2)
        at_mean = dict(zip(statics.formulas, statics.at_mean, strict=True))
        for cell in self._formula_cells():
            value = at_mean[cell.text]
            must_be_positive = cell.key == "plastic_moment"
            if not np.isfinite(value) or (must_be_positive and value <= 0):
                wanted = "a number above 0" if must_be_positive else "a number"
                yield cell.place.fault(cell.key, f"is {value:g} at the mean values, and must be {wanted}.")
        if loose := statics.loose_nodes():
            message = (
                f"the frame is unstable: {', '.join(loose[:_MOST_NODES_NAMED])} can move with no hinge forming. Add a "
                "support, fix one, or take out a pin."
            )
            yield InputProblem(message, "nodes", column="support")
