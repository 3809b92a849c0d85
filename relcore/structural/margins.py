"""The safety margins of a study as functions of its variables: what every structural solver works on."""

import inspect
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import Any

import numpy as np

from relcore.errors import AnalysisError, InputError, quoted, suggestion
from relcore.sampling.joint import Joint
from relcore.sampling.program import Builder, Floats, Op, Operand, Program
from relcore.structural.expressions import Formula

Function = Callable[..., Any]


def parameters_of(function: Function, variables: Sequence[str]) -> list[str]:
    """The variables that a callable takes: those that it names, or all if it has **keywords."""
    try:
        parameters = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        raise InputError("must be a formula, or a function whose parameters are named after variables.") from None
    for p in parameters:
        if p.kind in (p.POSITIONAL_ONLY, p.VAR_POSITIONAL):
            raise InputError(f"its parameter {quoted(p.name)} must be one that can be passed by name.")
        if p.name not in variables and p.default is p.empty and p.kind != p.VAR_KEYWORD:
            raise InputError(f"its parameter {quoted(p.name)} is not a variable.{suggestion(p.name, variables)}")
    if any(p.kind == p.VAR_KEYWORD for p in parameters):
        return list(variables)
    return [p.name for p in parameters if p.name in variables]


@dataclass(frozen=True, eq=False)
class Margins:
    """Failure is a margin <= 0. With several limit states the system's margin comes last: their least in series, and
    their greatest in parallel."""

    variables: Sequence[str]
    joint: Joint
    names: Sequence[str]
    definitions: Sequence[str | Function]
    parallel: bool = False

    @property
    def has_callables(self) -> bool:
        return any(map(callable, self.definitions))

    def only(self, k: int) -> "Margins":
        return Margins(self.variables, self.joint, [self.names[k]], [self.definitions[k]])

    def drawing_program(self) -> Program:
        """Draws the variables and works out the margins, all in the core."""
        builder = Builder()
        return self._finish(builder, self.joint.emit(builder))

    @cached_property
    def program(self) -> Program:
        """Works out the margins from `inputs`."""
        builder = Builder()
        return self._finish(builder, [builder.emit(Op.INPUT, k0=k) for k in range(len(self.variables))])

    def inputs(self, x: Floats) -> Floats:
        """The rows of the variables, then a row from each Python callable."""
        called = [self._call(name, f, x) for name, f in zip(self.names, self.definitions, strict=True) if callable(f)]
        return np.vstack([x, *called]) if called else x

    def at(self, x: Floats) -> Floats:
        """A row per margin, from a row per variable."""
        return self.program.evaluate(self.inputs(x))

    def at_normal(self, u: Floats) -> Floats:
        """The last margin, from a row per independent standard normal."""
        margin: Floats = self.at(self.joint.from_normal(u))[-1]
        return margin

    def _finish(self, builder: Builder, values: Sequence[Operand]) -> Program:
        named, row = dict(zip(self.variables, values, strict=True)), len(values)
        margins: list[Operand] = []
        for definition in self.definitions:
            if callable(definition):
                margins.append(builder.emit(Op.INPUT, k0=row))
                row += 1
            else:
                margins.append(Formula(definition).emit(builder, named))
        if len(margins) > 1:
            margins.append(reduce(lambda a, b: builder.emit(Op.MAX if self.parallel else Op.MIN, a, b), margins))
        return builder.finish(margins)

    def _call(self, name: str, function: Function, x: Floats) -> Floats:
        rows = dict(zip(self.variables, x, strict=True))
        with np.errstate(all="ignore"):
            margin = np.asarray(function(**{key: rows[key].copy() for key in parameters_of(function, self.variables)}))
        if margin.shape != x.shape[1:] or margin.dtype.kind not in "fiu":
            raise AnalysisError(
                f"The function of limit state {name} was given arrays of {x.shape[1]} values and must return as many "
                f"real margins, not {margin.dtype} of shape {margin.shape}. Wrap a scalar function in numpy.vectorize."
            )
        return margin.astype(float)
