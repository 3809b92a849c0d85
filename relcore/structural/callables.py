"""A limit state that is someone's Python function, such as a finite-element model."""

import inspect
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from relcore.common.arrays import Floats
from relcore.errors import AnalysisError, InputError, quoted, suggestion

Function = Callable[..., Any]
_ALL = "x"


def parameters_of(function: Function, variables: Sequence[str]) -> list[str] | None:
    """The variables that a function takes: those that it names, or all if it has **keywords. None if it takes them
    all as one sequence called x."""
    try:
        parameters = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        raise InputError("must be a formula, or a function whose parameters are named after variables.") from None
    if [p.name for p in parameters] == [_ALL] and _ALL not in variables:
        return None
    for p in parameters:
        if p.kind in (p.POSITIONAL_ONLY, p.VAR_POSITIONAL):
            raise InputError(f"its parameter {quoted(p.name)} must be one that can be passed by name.")
        if p.name not in variables and p.default is p.empty and p.kind != p.VAR_KEYWORD:
            raise InputError(f"its parameter {quoted(p.name)} is not a variable.{suggestion(p.name, variables)}")
    if any(p.kind == p.VAR_KEYWORD for p in parameters):
        return list(variables)
    return [p.name for p in parameters if p.name in variables]


@dataclass(eq=False)
class Called:
    name: str
    function: Function
    variables: Sequence[str]
    parameters: list[str] | None
    vectorised: bool = False
    points: int = 0  # at which it has been evaluated, in this process

    @classmethod
    def probed(cls, name: str, function: Function, variables: Sequence[str], x: Floats) -> "Called":
        """It counts as vectorised if it takes the few points of `x` at once, and gives what it gives for each alone."""
        called = cls(name, function, variables, parameters_of(function, variables))
        try:
            together = called._at(x.copy())
        except Exception:  # a scalar function may fail on arrays in any way; a real fault shows again below
            return called
        if together.shape == x.shape[1:]:
            called.points += x.shape[1]
            try:
                called.vectorised = bool(
                    np.allclose(together[1:2], called(x[:, 1:2]), rtol=1e-6, atol=0, equal_nan=True)
                )
            except AnalysisError:
                called.vectorised = True
        return called

    def _at(self, values: Any) -> Floats:
        named = dict(zip(self.variables, values, strict=True))
        with np.errstate(all="ignore"):
            if self.parameters is None:
                found = np.asarray(self.function(np.asarray(values)))
            else:
                found = np.asarray(self.function(**{key: named[key] for key in self.parameters}))
        if found.dtype.kind not in "fiuc":
            raise AnalysisError(
                f"The function of limit state {self.name} must return a margin, a number that is <= 0 at "
                f"failure, not {found.dtype}."
            )
        return np.where(found.imag == 0, found.real, np.nan).astype(float)

    def __call__(self, x: Floats) -> Floats:
        """The margin for each column. An arithmetic error makes it undefined."""
        self.points += x.shape[1]
        try:
            if self.vectorised:
                return self._at(x.copy()).reshape(x.shape[1:])
            return np.array([self._one(point) for point in x.T.tolist()])
        except AnalysisError:
            raise
        except Exception as error:
            raise AnalysisError(
                f"The function of limit state {self.name} failed: {type(error).__name__}: {error}"
            ) from error

    def _one(self, point: list[float]) -> float:
        try:
            return float(self._at(point).item())
        except ArithmeticError:
            return np.nan
        except ValueError as error:
            if "domain" in str(error) or "expected a" in str(error):  # as math.sqrt and math.log put it
                return np.nan
            raise
