"""The safety margins of a study as functions of its variables: what every structural solver works on."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property, reduce

import numpy as np

from relcore import _core
from relcore.common.arrays import Floats
from relcore.sampling.joint import Joint
from relcore.sampling.program import Builder, Op, Operand, Program
from relcore.structural.callables import Called
from relcore.structural.expressions import Formula

OPERATIONS_PER_CHUNK = 2**27
CALLABLE_CHUNK = 2**15


@dataclass(frozen=True, eq=False)
class Margins:
    """Failure is a margin <= 0. With several limit states the system's margin comes last: their least in series, and
    their greatest in parallel."""

    variables: Sequence[str]
    joint: Joint
    names: Sequence[str]
    definitions: Sequence[str | Called]
    parallel: bool = False
    warnings: list[str] = field(default_factory=list)  # that hold for every method
    frugal: bool = False  # each evaluation is costly
    plain: bool = False  # each margin has one design point, which a search from the origin finds

    @property
    def callables(self) -> list[Called]:
        return [definition for definition in self.definitions if isinstance(definition, Called)]

    @property
    def calls(self) -> int:
        return sum(called.points for called in self.callables)

    def only(self, k: int) -> "Margins":
        return Margins(
            self.variables, self.joint, [self.names[k]], [self.definitions[k]], frugal=self.frugal, plain=self.plain
        )

    def drawing_program(self) -> Program:
        """Draws the variables and works out the margins, all in the core."""
        builder = Builder()
        return builder.finish(self._emit(builder, self.joint.emit(builder)))

    @cached_property
    def program(self) -> Program:
        """Works out the margins from `inputs`."""
        builder = Builder()
        return builder.finish(self._emit(builder, [builder.emit(Op.INPUT, k0=k) for k in range(len(self.variables))]))

    @cached_property
    def _sampling_program(self) -> Program:
        builder = Builder()
        values = self.joint.emit(builder, [builder.emit(Op.INPUT, k0=k) for k in range(self.joint.dimension)])
        return builder.finish(values if self.callables else self._emit(builder, values)[-1:])

    def inputs(self, x: Floats) -> Floats:
        """The rows of the variables, then a row from each Python callable."""
        return np.vstack([x, *(called(x) for called in self.callables)]) if self.callables else x

    def at(self, x: Floats) -> Floats:
        """A row per margin, from a row per variable."""
        return self.program.evaluate(self.inputs(x))

    def at_normal(self, u: Floats) -> Floats:
        """The last margin, from a row per independent standard normal. It is smooth, and holds however far out."""
        margin: Floats = self.at(self.joint.from_normal(u))[-1]
        return margin

    def sampled(self, u: Floats) -> Floats:
        """The same for many points, in the core, whose tables of the distributions reach 12 deviations."""
        if np.abs(u).max(initial=0) > 11:
            return self.at_normal(u)
        found = self._sampling_program.evaluate(u)
        margin: Floats = (self.at(found) if self.callables else found)[-1]
        return margin

    def in_core(self) -> _core.NormalMargin:
        return _core.NormalMargin(
            None if self.callables else self._sampling_program, self.sampled, self.joint.dimension
        )

    def evaluations_per_chunk(self, more_operations: float) -> int:
        """For the methods that work in standard normal space."""
        if self.callables:
            return 256 if self.frugal else CALLABLE_CHUNK
        operations = len(self._sampling_program.code) + 6 * self.joint.dimension + more_operations
        return max(int(OPERATIONS_PER_CHUNK / operations), 4096)

    def _emit(self, builder: Builder, values: Sequence[Operand]) -> list[Operand]:
        named, row = dict(zip(self.variables, values, strict=True)), len(values)
        margins: list[Operand] = []
        for definition in self.definitions:
            if isinstance(definition, Called):
                margins.append(builder.emit(Op.INPUT, k0=row))
                row += 1
            else:
                margins.append(Formula(definition).emit(builder, named))
        if len(margins) > 1:
            margins.append(reduce(lambda a, b: builder.emit(Op.MAX if self.parallel else Op.MIN, a, b), margins))
        return margins
