"""Random variables and their correlations, as every structural study has them."""

import math
import re
from collections.abc import Callable, Iterator
from functools import cached_property
from typing import Annotated, Any

from pydantic import WrapValidator

from relcore.columns import ANY_CASE, IDENTIFIER, Name, Number, Row, column, placed, repeated_names
from relcore.errors import Fault, InputError, Names, quoted
from relcore.sampling.distributions import Distribution, Family, SciPyDistribution
from relcore.sampling.joint import Joint, normal_correlation, pearson
from relcore.study import Study

_MOST_VARIABLES = 2000  # their correlation matrix is dense
_LARGEST = 1e100


def _family_or_scipy(value: Any, as_family: Callable[[Any], Any]) -> Any:
    if hasattr(value, "pmf") and not hasattr(value, "pdf"):
        raise ValueError("must be a continuous distribution.")
    return value if SciPyDistribution.fits(value) else as_family(value)


class Variable(Row):
    name: Name = column("Name", "As the formulas spell it: letters, digits and underscores.", defines="variables")
    distribution: Annotated[Family, ANY_CASE, WrapValidator(_family_or_scipy)] = column(
        "Distribution", "Gumbel and Frechet are for largest values."
    )
    mean: Number | None = column(
        "Mean", "Of the variable itself, in any consistent units.", default=None, ge=-_LARGEST, le=_LARGEST
    )
    std: Number | None = column(
        "Std deviation", "Of the variable itself; 0 makes a constant. Or give a CoV.", default=None, ge=0, le=_LARGEST
    )
    cov: Number | None = column("CoV", "The standard deviation over the mean.", default=None, ge=0, le=_LARGEST)

    @property
    def marginal(self) -> Distribution:
        if not isinstance(self.distribution, str):
            return SciPyDistribution.of(self.distribution)
        mean = self.mean or 0.0
        std = self.std if self.cov is None else self.cov * abs(mean)
        if std is None:
            std = abs(mean) if self.distribution == "exponential" else 0.0
        return Distribution(self.distribution, mean, std)


class Correlation(Row):
    a: Name = column("Variable", "One of the pair.", refers_to="variables")
    b: Name = column("With", "The other of the pair.", refers_to="variables")
    rho: Number = column("Correlation", "Pearson's coefficient, of the variables themselves.", ge=-1, le=1)


class VariableStudy(Study):
    """The part that the structural kinds share."""

    variables: tuple[Variable, ...] = column("Variables", "The loads, strengths and dimensions.", min_length=1)
    correlations: tuple[Correlation, ...] = column(
        "Correlations", "Pairs not listed are independent.", advanced=True, default=()
    )

    @property
    def variable_names(self) -> list[str]:
        return [variable.name for variable in self.variables]

    @cached_property
    def joint(self) -> Joint:
        """The joint distribution of the variables, in the order of their rows."""
        marginals = [variable.marginal for variable in self.variables]
        number = {name: k for k, name in enumerate(self.variable_names)}
        pairs, faults = {}, []
        for place, pair in placed("correlations", self.correlations):
            i, j = number[pair.a], number[pair.b]
            try:
                pairs[i, j] = normal_correlation(marginals[i], marginals[j], pair.rho)
            except InputError as error:
                faults.append(place.fault("rho", f"for {pair.a} and {pair.b}, {error}"))
        if faults:
            raise InputError(faults)
        try:
            return Joint.of(marginals, pairs)
        except InputError as error:
            among = ", ".join(list(dict.fromkeys(name for c in self.correlations for name in (c.a, c.b)))[:12])
            raise InputError(Fault(f"among {among}, {error}", "correlations", column="rho")) from None

    def correlation_warnings(self) -> list[str]:
        marginals = dict(zip(self.variable_names, self.joint.marginals, strict=True))
        return [
            f"{pair.a} and {pair.b} are taken to rise and fall together. Their distributions differ in shape, so "
            f"their Pearson correlation is then {most:.3f}, not 1."
            for pair in self.correlations
            if pair.rho == 1 and not (marginals[pair.a].is_constant or marginals[pair.b].is_constant)
            if not math.isclose(most := pearson(marginals[pair.a], marginals[pair.b], 1), 1, abs_tol=1e-3)
        ]

    def structure_faults(self) -> Iterator[Fault]:
        yield from repeated_names("variables", self.variables)
        if len(self.variables) > _MOST_VARIABLES:
            yield Fault(f"has {len(self.variables):,} rows, and the most is {_MOST_VARIABLES:,}.", "variables")
        for place, variable in placed("variables", self.variables):
            if not re.fullmatch(IDENTIFIER, variable.name):
                yield place.fault("name", "must start with a letter and hold only letters, digits and underscores.")
            if variable.name == "pi":
                yield place.fault("name", "pi is the number 3.14159... in a formula. Choose another name.")
            if not isinstance(variable.distribution, str):
                for key in (key for key in ("mean", "std", "cov") if getattr(variable, key) is not None):
                    yield place.fault(key, "a SciPy distribution has its own. Leave it out.")
                continue
            if variable.mean is None:
                yield place.fault("mean", "is missing.")
            if variable.std is not None and variable.cov is not None:
                yield place.fault("cov", "std is given too. Keep one of the two.")
            if variable.std is variable.cov is None and variable.distribution not in ("constant", "exponential"):
                yield place.fault("std", f"is missing. A {variable.distribution} variable needs std or cov.")
        yield from self._pair_faults()

    def _pair_faults(self) -> Iterator[Fault]:
        names, first = Names(self.variable_names), dict[frozenset[str], int]()
        for place, pair in placed("correlations", self.correlations):
            for key, name in (("a", pair.a), ("b", pair.b)):
                if name not in names:
                    yield place.fault(key, f"{quoted(name)} is not a variable.{names.suggest(name)}")
            if pair.a == pair.b:
                yield place.fault("b", "is the same variable as a. A correlation joins two.")
            elif (row := first.setdefault(frozenset((pair.a, pair.b)), place.number)) != place.number:
                yield place.fault("b", f"row {row} already correlates {pair.a} and {pair.b}. Keep one of the two.")

    def value_faults(self) -> Iterator[Fault]:
        faults = []
        for place, variable in placed("variables", self.variables):
            if variable.cov and not variable.mean:
                faults.append(place.fault("cov", "gives no spread around a mean of 0. Give std instead."))
            try:
                _ = variable.marginal
            except InputError as error:
                (fault,) = error.faults
                key = "cov" if fault.column == "std" and variable.cov is not None else fault.column
                faults.append(place.fault(key, fault.message))
        yield from faults
        try:
            _ = faults or self.joint
        except InputError as error:
            yield from error.faults
