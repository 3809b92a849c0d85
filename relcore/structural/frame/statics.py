"""The equilibrium of a frame, as one matrix."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from relcore.common.arrays import Floats
from relcore.sampling.program import Builder, Op, Program
from relcore.structural.expressions import Formula

if TYPE_CHECKING:
    from relcore.structural.frame.model import Frame

_HELD = {"fixed": (0, 1, 2), "pinned": (0, 1), "roller": (1,), None: ()}


class Section(NamedTuple):
    """A place where a hinge can form."""

    member: int
    along: float
    formula: int  # of its plastic moment
    row: int  # that defines its moment, within a span


@dataclass(frozen=True, eq=False)
class Statics:
    """forces @ (moments at the sections, axial forces) + loading @ (the formulas' values) = 0.

    Each node has three rows, for x, y and rotation; those that a support holds are empty. Each section within a span
    has one more. Lengths are in units of `length`, so that the matrix is near 1 whatever the study's units.
    """

    frame: "Frame"
    formulas: list[str]
    sections: list[Section]
    forces: Any
    loading: Any
    length: float

    @classmethod
    def of(cls, frame: "Frame", stations: int) -> "Statics":
        from scipy.sparse import csc_array

        number, places = (
            {node.name: k for k, node in enumerate(frame.nodes)},
            [complex(node.x, node.y) for node in frame.nodes],
        )
        ends = [(number[member.from_], number[member.to]) for member in frame.members]
        length = float(np.median([abs(places[b] - places[a]) for a, b in ends]))
        formulas, sections, rows = dict[str, int](), list[Section](), 3 * len(places)
        moments, axial, loading = (list[tuple[int, int, float]]() for _ in range(3))

        def formula(text: str) -> int:
            return formulas.setdefault(text, len(formulas))

        def push(
            entries: list[tuple[int, int, float]], node: int, column: int, force: complex, moment: float = 0.0
        ) -> None:
            parts = enumerate((force.real, force.imag, moment))
            entries += [
                (3 * node + k, column, part) for k, part in parts if part and k not in _HELD[frame.nodes[node].support]
            ]

        for k, (member, (a, b)) in enumerate(zip(frame.members, ends, strict=True)):
            span = (places[b] - places[a]) / length
            shear, capacity, own = 1j * span / abs(span) ** 2, formula(member.plastic_moment), {}
            push(axial, a, k, span / abs(span))
            push(axial, b, k, -span / abs(span))
            for along, released, sign in ((0.0, member.from_release, 1), (1.0, member.to_release, -1)):
                if not released:  # sagging is positive
                    own[along] = len(sections)
                    push(moments, a, len(sections), sign * shear, 1 - along)
                    push(moments, b, len(sections), -sign * shear, -along)
                    sections.append(Section(k, along, capacity, -1))
            if not member.uniform_load:
                continue
            load = formula(member.uniform_load)
            for node in (a, b):
                push(loading, node, load, -0.5j * abs(span) * length**2)
            for along in (np.arange(1, stations) / stations).tolist() if abs(span.real) > 1e-12 else ():
                moments += [(rows, column, 1 - abs(along - end)) for end, column in own.items()] + [
                    (rows, len(sections), -1.0)
                ]
                loading.append((rows, load, span.real * abs(span) * length**2 * along * (1 - along) / 2))
                sections.append(Section(k, along, capacity, rows))
                rows += 1
        for row in frame.loads:
            for text, force, moment in ((row.fx, length, 0), (row.fy, 1j * length, 0), (row.moment, 0, 1)):
                if text:
                    push(loading, number[row.node], formula(text), complex(force), moment)

        def matrix(entries: list[tuple[int, int, float]], columns: int) -> Any:
            listed = np.array(entries).reshape(-1, 3).T
            return csc_array((listed[2], listed[:2].astype(np.int32)), (rows, columns))

        forces = matrix(
            moments + [(row, len(sections) + k, value) for row, k, value in axial], len(sections) + len(ends)
        )
        return cls(frame, list(formulas), sections, forces, matrix(loading, len(formulas)), length)

    @cached_property
    def _program(self) -> Program:
        builder = Builder()
        variables = {name: builder.emit(Op.INPUT, k0=k) for k, name in enumerate(self.frame.variable_names)}
        return builder.finish([Formula(text).emit(builder, variables) for text in self.formulas])

    def values(self, x: Floats) -> Floats:
        """A row for each formula, from a row for each variable."""
        return self._program.evaluate(x)

    @cached_property
    def at_mean(self) -> Floats:
        return self.values(np.array([[marginal.mean] for marginal in self.frame.joint.marginals]))[:, 0]

    @cached_property
    def capacity_of(self) -> NDArray[np.intp]:
        return np.array([section.formula for section in self.sections], np.intp)

    @cached_property
    def _transposed(self) -> tuple[Any, Any, Floats]:
        return self.forces.T.tocsr()[: len(self.sections)], self.loading.T.tocsr(), abs(self.loading).sum(0)

    def turns(self, motion: Floats) -> Floats:
        """Of each section, for a motion of the rows."""
        return np.asarray(self._transposed[0] @ motion)

    def work(self, motion: Floats) -> Floats:
        """That a unit of each formula does as a load, without what is only rounding."""
        work = self._transposed[1] @ motion
        return np.where(np.abs(work) < 1e-9 * np.abs(motion).max() * self._transposed[2], 0.0, work)

    def loose_nodes(self) -> list[str]:
        """Those that can move without a hinge. Unloaded, a pin may turn, and a beam on rollers may slide."""
        from scipy.linalg import null_space

        nodes, forces = self.frame.nodes, self.forces.toarray()
        loaded, free = abs(self.loading).sum(1) > 0, np.ones(len(forces), bool)
        for k, node in enumerate(nodes):
            free[[3 * k + held for held in _HELD[node.support]]] = False
            free[3 * k + 2] &= forces[3 * k + 2].any() or loaded[3 * k + 2]
        if len({node.y for node in nodes}) == 1 and not loaded[: 3 * len(nodes) : 3].any():
            free[: 3 * len(nodes) : 3] = False
        motion = np.zeros(len(free))
        motion[free] = np.abs(null_space(forces[free].T, rcond=1e-9)).sum(1) if free.any() else 0
        moves = motion[: 3 * len(nodes)].reshape(-1, 3) > 1e-7
        moving = moves[:, :2].any(1) if moves[:, :2].any() else moves[:, 2]
        return [nodes[k].name for k in np.flatnonzero(moving)]
