"""The equilibrium of a frame, as one matrix.

Points and forces in the plane are complex numbers, x + iy. Multiplying by 1j turns one a quarter turn anticlockwise.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, Protocol

import numpy as np

from relcore.common.arrays import Flags, Floats, Integers
from relcore.sampling.joint import Joint
from relcore.sampling.program import Builder, Op, Program
from relcore.structural.expressions import Formula
from relcore.structural.frame.rows import Load, Member, Node

X, Y, ROTATION = range(3)  # a node's rows
ROWS_PER_NODE = 3
AT_END = -1  # in place of a section's own row

_HELD = {"fixed": (X, Y, ROTATION), "pinned": (X, Y), "roller": (Y,), None: ()}
_DOWN = -1j
_VERTICAL = 1e-12  # a member that reaches no further sideways is not bent by a downward load
_ROUNDING = 1e-9  # relative to the terms of a sum, or to the largest singular value
_MOVES = 1e-7  # a smaller part of a unit motion is none


class FrameData(Protocol):
    """What the statics need of a frame."""

    @property
    def nodes(self) -> Sequence[Node]:
        """The joints and supports."""

    @property
    def members(self) -> Sequence[Member]:
        """The beams and columns."""

    @property
    def loads(self) -> Sequence[Load]:
        """The loads at nodes."""

    @property
    def variable_names(self) -> list[str]:
        """The names that the formulas use."""

    @property
    def joint(self) -> Joint:
        """The joint distribution of those variables."""


class Section(NamedTuple):
    """A place where a hinge can form."""

    member: int
    along: float  # as a share of the member's length
    formula: int  # of its plastic moment
    row: int  # that defines its moment within a span, or else AT_END


class _Entry(NamedTuple):
    row: int
    column: int
    value: float


class _Assembly:
    """Collects the entries of the equilibrium matrices, a member or a load at a time."""

    def __init__(self, frame: FrameData) -> None:
        """Start with the nodes' rows and no entries. The unit of length is that of a typical member."""
        self._nodes = frame.nodes
        self._numbers = {node.name: k for k, node in enumerate(frame.nodes)}
        self._places = {node.name: complex(node.x, node.y) for node in frame.nodes}
        self.length = float(np.median([abs(self._span(member)) for member in frame.members]))
        self.rows = ROWS_PER_NODE * len(frame.nodes)
        self.formulas: dict[str, int] = {}
        self.sections: list[Section] = []
        self.moments: list[_Entry] = []  # a column for each section
        self.axial: list[_Entry] = []  # a column for each member
        self.loading: list[_Entry] = []  # a column for each formula

    def _span(self, member: Member) -> complex:
        return self._places[member.to] - self._places[member.from_]

    def _formula(self, text: str) -> int:
        return self.formulas.setdefault(text, len(self.formulas))

    def _act(self, entries: list[_Entry], column: int, node: str, force: complex, moment: float = 0.0) -> None:
        """Let a unit of some column exert this force and moment on a node, as far as no support takes them."""
        number = self._numbers[node]
        held = _HELD[self._nodes[number].support]
        for direction, part in ((X, force.real), (Y, force.imag), (ROTATION, moment)):
            if part and direction not in held:
                entries.append(_Entry(ROWS_PER_NODE * number + direction, column, part))

    def add_member(self, number: int, member: Member, stations: int) -> None:
        """Add a member's axial force, its end moments (sagging is positive), and any uniform load on it."""
        span = self._span(member) / self.length
        capacity = self._formula(member.plastic_moment)
        self._act(self.axial, number, member.from_, span / abs(span))
        self._act(self.axial, number, member.to, -span / abs(span))

        shear = 1j * span / abs(span) ** 2  # that balances a unit moment at one end
        end_columns = {}
        for along, is_pinned, sign in ((0.0, member.from_release, 1), (1.0, member.to_release, -1)):
            if not is_pinned:
                column = end_columns[along] = len(self.sections)
                self._act(self.moments, column, member.from_, sign * shear, 1 - along)
                self._act(self.moments, column, member.to, -sign * shear, -along)
                self.sections.append(Section(number, along, capacity, AT_END))
        if not member.uniform_load:
            return

        load = self._formula(member.uniform_load)
        for node in (member.from_, member.to):
            self._act(self.loading, load, node, 0.5 * _DOWN * abs(span) * self.length**2)
        if abs(span.real) > _VERTICAL:
            for along in (np.arange(1, stations) / stations).tolist():
                free_moment = span.real * abs(span) * self.length**2 * along * (1 - along) / 2
                self.loading.append(_Entry(self.rows, load, free_moment))
                self._add_span_section(Section(number, along, capacity, self.rows), end_columns)

    def _add_span_section(self, section: Section, end_columns: dict[float, int]) -> None:
        """A row says that its moment is the line between the end moments plus that of a simply supported span."""
        for end, column in end_columns.items():
            self.moments.append(_Entry(section.row, column, 1 - abs(section.along - end)))
        self.moments.append(_Entry(section.row, len(self.sections), -1.0))
        self.sections.append(section)
        self.rows += 1

    def add_load(self, load: Load) -> None:
        """Add the forces and the moment at a node."""
        for text, force, moment in ((load.fx, self.length, 0), (load.fy, 1j * self.length, 0), (load.moment, 0, 1)):
            if text:
                self._act(self.loading, self._formula(text), load.node, complex(force), moment)

    def matrix(self, entries: list[_Entry], columns: int) -> Any:
        """The sparse matrix of these entries. Those in one place add up."""
        from scipy.sparse import csc_array

        listed = np.array(entries).reshape(-1, len(_Entry._fields)).T
        places = listed[:2].astype(np.int32)
        return csc_array((listed[2], places), (self.rows, columns))


@dataclass(frozen=True, eq=False)
class Statics:
    """forces @ (moments at the sections, axial forces) + loading @ (the formulas' values) = 0.

    Each node has three rows, for x, y and rotation; those that a support holds are empty. Each section within a span
    has one more. Lengths are in units of `length`, so that the matrix is near 1 whatever the study's units.

    By virtual work, the transposed matrices turn a motion of the rows into hinge rotations and into the loads' work.
    """

    frame: FrameData
    formulas: list[str]  # the distinct plastic moments and loads
    sections: list[Section]
    forces: Any
    loading: Any
    length: float

    @classmethod
    def of(cls, frame: FrameData, stations: int) -> "Statics":
        """Assemble a frame. Each span under a uniform load is cut into so many parts, with a section between each."""
        assembly = _Assembly(frame)
        for number, member in enumerate(frame.members):
            assembly.add_member(number, member, stations)
        for load in frame.loads:
            assembly.add_load(load)
        moment_columns = len(assembly.sections)
        axial = [entry._replace(column=moment_columns + entry.column) for entry in assembly.axial]
        forces = assembly.matrix(assembly.moments + axial, moment_columns + len(frame.members))
        loading = assembly.matrix(assembly.loading, len(assembly.formulas))
        return cls(frame, list(assembly.formulas), assembly.sections, forces, loading, assembly.length)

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
        """The value of each formula at the means of the variables."""
        means = np.array([[marginal.mean] for marginal in self.frame.joint.marginals])
        return self.values(means)[:, 0]

    @cached_property
    def capacity_of(self) -> Integers:
        """For each section, the formula of its plastic moment."""
        return np.array([section.formula for section in self.sections], np.intp)

    @cached_property
    def _motion_to_turns(self) -> Any:
        return self.forces.T.tocsr()[: len(self.sections)]

    @cached_property
    def _motion_to_work(self) -> Any:
        return self.loading.T.tocsr()

    @cached_property
    def _most_work(self) -> Floats:
        """For each formula, if no row moves by more than 1."""
        return np.asarray(abs(self.loading).sum(0))

    def turns(self, motion: Floats) -> Floats:
        """The rotation of each section, for a motion of the rows."""
        return np.asarray(self._motion_to_turns @ motion)

    def work(self, motion: Floats) -> Floats:
        """The work that a unit of each formula does as a load, without what is only rounding."""
        work = self._motion_to_work @ motion
        rounding = _ROUNDING * np.abs(motion).max() * self._most_work
        return np.where(np.abs(work) < rounding, 0.0, work)

    def loose_nodes(self) -> list[str]:
        """The nodes that can move with no hinge forming or, if none can, those that can turn."""
        from scipy.linalg import null_space

        nodes = self.frame.nodes
        forces = self.forces.toarray()
        free = self._rows_that_must_be_held(forces)
        motion = np.zeros(len(free))
        if free.any():
            rigid_motions = null_space(forces[free].T, rcond=_ROUNDING)
            motion[free] = np.abs(rigid_motions).sum(1)
        moves = motion[: ROWS_PER_NODE * len(nodes)].reshape(-1, ROWS_PER_NODE) > _MOVES
        shifts = moves[:, X] | moves[:, Y]
        loose = shifts if shifts.any() else moves[:, ROTATION]
        return [nodes[k].name for k in np.flatnonzero(loose).tolist()]

    def _rows_that_must_be_held(self, forces: Floats) -> Flags:
        """The rows that the members must hold. Unloaded, a pin may turn, and a beam on rollers may slide."""
        nodes = self.frame.nodes
        is_loaded = abs(self.loading).sum(1) > 0
        free = np.ones(len(forces), bool)
        for number, node in enumerate(nodes):
            first = ROWS_PER_NODE * number
            free[[first + direction for direction in _HELD[node.support]]] = False
            free[first + ROTATION] &= forces[first + ROTATION].any() or is_loaded[first + ROTATION]
        x_rows = slice(X, ROWS_PER_NODE * len(nodes), ROWS_PER_NODE)
        is_level_beam = len({node.y for node in nodes}) == 1
        if is_level_beam and not is_loaded[x_rows].any():
            free[x_rows] = False
        return free
