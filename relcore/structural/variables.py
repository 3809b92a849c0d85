"""Random variables and their correlations, as every structural study has them."""

import math
import re
from collections.abc import Callable, Iterator
from functools import cached_property
from typing import Annotated, Any

from pydantic import WrapValidator

from relcore.columns import ANY_CASE, IDENTIFIER, Name, Number, Row, column, placed, repeated_names
from relcore.errors import InputError, InputProblem, Names, quoted
from relcore.sampling.distributions import Distribution, Family, SciPyDistribution
from relcore.sampling.joint import Joint, normal_correlation, pearson
from relcore.study import Study

_MOST_VARIABLES = 2000  # their correlation matrix is dense
_LARGEST = 1e100
_MOST_NAMES_LISTED = 12
_NEARLY_ONE = 1e-3  # a correlation this close to 1 needs no remark


def _family_or_scipy(value: Any, as_family: Callable[[Any], Any]) -> Any:
    if hasattr(value, "pmf") and not hasattr(value, "pdf"):
        raise ValueError("must be a continuous distribution.")
    return value if SciPyDistribution.fits(value) else as_family(value)


class Variable(Row):
    """A random variable, or a constant."""

    name: Name = column("Name", "As the formulas spell it: letters, digits and underscores.", defines="variables")
    distribution: Annotated[Family, ANY_CASE, WrapValidator(_family_or_scipy)] = column(
        "Distribution", "Gumbel and Frechet are for largest values."
    )
    mean: Number | None = column(
        "Mean", "Of the variable itself, in any consistent units.", default=None, ge=-_LARGEST, le=_LARGEST
    )
    std: Number | None = column(
        "Std deviation",
        "Of the variable itself; 0 makes a constant. Or give a CoV.",
        unit_of="mean",
        default=None,
        ge=0,
        le=_LARGEST,
    )
    cov: Number | None = column("CoV", "The standard deviation over the mean.", default=None, ge=0, le=_LARGEST)

    @property
    def marginal(self) -> Distribution:
        """Its own distribution. An exponential with no spread given starts at zero."""
        if not isinstance(self.distribution, str):
            return SciPyDistribution.of(self.distribution)
        mean = self.mean or 0.0
        std = self.std if self.cov is None else self.cov * abs(mean)
        if std is None:
            std = abs(mean) if self.distribution == "exponential" else 0.0
        return Distribution(self.distribution, mean, std)


class Correlation(Row):
    """The correlation of two variables."""

    a: Name = column("Variable", "One of the pair.", refers_to="variables")
    b: Name = column("With", "The other of the pair.", refers_to="variables")
    rho: Number = column("Correlation", "Pearson's coefficient, of the variables themselves.", ge=-1, le=1)


class VariableStudy(Study):
    """The variables and correlations that every structural kind has, and their checks."""

    variables: tuple[Variable, ...] = column("Variables", "The loads, strengths and dimensions.", min_length=1)
    correlations: tuple[Correlation, ...] = column(
        "Correlations", "Pairs not listed are independent.", advanced=True, default=()
    )

    @property
    def variable_names(self) -> list[str]:
        """The names of the variables, in the order of their rows."""
        return [variable.name for variable in self.variables]

    @cached_property
    def joint(self) -> Joint:
        """The joint distribution of the variables, in the order of their rows."""
        marginals = [variable.marginal for variable in self.variables]
        number = {name: k for k, name in enumerate(self.variable_names)}
        pairs = {}
        faults = []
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
            correlated = dict.fromkeys(name for pair in self.correlations for name in (pair.a, pair.b))
            among = ", ".join(list(correlated)[:_MOST_NAMES_LISTED])
            raise InputError(InputProblem(f"among {among}, {error}", "correlations", column="rho")) from None

    def correlation_warnings(self) -> list[str]:
        """A warning for each correlation that does not act as it is written."""
        marginals = dict(zip(self.variable_names, self.joint.marginals, strict=True))
        warnings = []
        for pair in self.correlations:
            constants = [name for name in (pair.a, pair.b) if marginals[name].is_constant]
            if constants and pair.rho:
                warnings.append(
                    f"{constants[0]} is a constant, so the correlation of {pair.a} and {pair.b} has no effect. Give "
                    "it a spread, or delete the correlation."
                )
            elif pair.rho == 1:
                most = pearson(marginals[pair.a], marginals[pair.b], 1)
                if not math.isclose(most, 1, abs_tol=_NEARLY_ONE):
                    warnings.append(
                        f"{pair.a} and {pair.b} are taken to rise and fall together. Their distributions differ in "
                        f"shape, so their Pearson correlation is then {most:.3f}, not 1."
                    )
        return warnings

    def structure_faults(self) -> Iterator[InputProblem]:
        """Find the problems in the variables' names, in which of their cells are filled, and in the pairs."""
        yield from repeated_names("variables", self.variables)
        if len(self.variables) > _MOST_VARIABLES:
            yield InputProblem(f"has {len(self.variables):,} rows, and the most is {_MOST_VARIABLES:,}.", "variables")
        for place, variable in placed("variables", self.variables):
            yield from (place.fault(key, message) for key, message in _cell_problems(variable))
        yield from self._pair_problems()

    def _pair_problems(self) -> Iterator[InputProblem]:
        """Find the correlations that name no variable, or one variable twice, or a pair that is already listed."""
        names = Names(self.variable_names)
        first_rows: dict[frozenset[str], int] = {}
        for place, pair in placed("correlations", self.correlations):
            for key, name in (("a", pair.a), ("b", pair.b)):
                if name not in names:
                    yield place.fault(key, f"{quoted(name)} is not a variable.{names.suggest(name)}")
            first_row = first_rows.setdefault(frozenset((pair.a, pair.b)), place.number)
            if pair.a == pair.b:
                yield place.fault("b", "is the same variable as a. A correlation joins two.")
            elif first_row != place.number:
                yield place.fault(
                    "b", f"row {first_row} already correlates {pair.a} and {pair.b}. Keep one of the two."
                )

    def value_faults(self) -> Iterator[InputProblem]:
        """Find the moments that a distribution cannot have and then, if there are none, impossible correlations."""
        problems = [
            place.fault(key, message)
            for place, variable in placed("variables", self.variables)
            for key, message in _moment_problems(variable)
        ]
        yield from problems
        if not problems:
            try:
                _ = self.joint
            except InputError as error:
                yield from error.faults


def _cell_problems(variable: Variable) -> Iterator[tuple[str, str]]:
    """The column and the message for a bad name, and for each moment that is missing or given twice."""
    if not re.fullmatch(IDENTIFIER, variable.name):
        yield "name", "must start with a letter and hold only letters, digits and underscores."
    if variable.name == "pi":
        yield "name", "pi is the number 3.14159... in a formula. Choose another name."
    given = [key for key in ("mean", "std", "cov") if getattr(variable, key) is not None]
    if not isinstance(variable.distribution, str):
        yield from ((key, "a SciPy distribution has its own. Leave it out.") for key in given)
        return
    if "mean" not in given:
        yield "mean", "is missing."
    if "std" in given and "cov" in given:
        yield "cov", "std is given too. Keep one of the two."
    needs_spread = variable.distribution not in ("constant", "exponential")
    if needs_spread and "std" not in given and "cov" not in given:
        yield "std", f"is missing. A {variable.distribution} variable needs std or cov."


def _moment_problems(variable: Variable) -> Iterator[tuple[str | None, str]]:
    """The column and the message for each moment that the variable's distribution cannot have."""
    if variable.cov and not variable.mean:
        yield "cov", "gives no spread around a mean of 0. Give std instead."
    try:
        _ = variable.marginal
    except InputError as error:
        (problem,) = error.faults
        is_about_cov = problem.column == "std" and variable.cov is not None
        yield "cov" if is_about_cov else problem.column, problem.message
