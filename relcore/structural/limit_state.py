"""A study of one limit state, or of a series or parallel system of them."""

from collections.abc import Iterator, Mapping
from typing import Annotated, ClassVar, Literal

from pydantic import PlainValidator

from relcore.columns import ANY_CASE, Name, Row, as_text, column, placed, repeated_names
from relcore.errors import Fault, InputError
from relcore.result import Quantity
from relcore.sampling.program import Builder, Op
from relcore.structural import analytic, simulation
from relcore.structural.expressions import FUNCTIONS, Formula
from relcore.structural.margins import Function, Margins, parameters_of
from relcore.structural.quantities import QUANTITIES
from relcore.structural.variables import VariableStudy
from relcore.what_if import QUESTIONS
from relcore.study import Analysis, Question, Simulation

Expression = Annotated[str | Function, PlainValidator(lambda value: value if callable(value) else as_text(value))]


class LimitStateRow(Row):
    name: Name = column("Name", "The failure mode.")
    expression: Expression = column(
        "Margin",
        f"A formula that is <= 0 at failure, such as R - S. It may use + - * / ^, comparisons, pi, and "
        f"{', '.join(FUNCTIONS)}.",
        refers_to="variables",
        formula=True,
    )


class LimitState(VariableStudy):
    """The probability that a safety margin, or a system of them, falls to zero or below.

    From Python, an `expression` may be a function that takes arrays named after the variables.
    """

    kind: ClassVar[str] = "limit_state"
    label: ClassVar[str] = "Limit state"
    solvers: ClassVar[Mapping[str, Analysis | Simulation]] = {
        "analytic": Analysis("FORM", lambda study: analytic.solve(study.margins(), study.correlation_warnings())),
        "monte_carlo": Simulation(
            "Monte Carlo", lambda study: simulation.sampler(study.margins(), study.correlation_warnings()), 1_000_000
        ),
    }
    quantities: ClassVar[Mapping[str, Quantity]] = QUANTITIES
    headline: ClassVar[tuple[str, ...]] = ("pf", "beta")
    askable: ClassVar[Mapping[str, type[Question]]] = QUESTIONS
    assumptions: ClassVar[tuple[str, ...]] = (
        "Failure is a margin of zero or below. The probability is for the period that the loads' distributions cover.",
        "Variables are independent but for the correlations listed, which act through the Nataf model.",
        "FORM replaces each limit surface by a plane at its design point, and SORM by a paraboloid.",
    )

    system: Annotated[Literal["series", "parallel"], ANY_CASE] = column(
        "System", "A series system fails when any limit state does, a parallel one when all do.", default="series"
    )
    limit_states: tuple[LimitStateRow, ...] = column("Limit states", "The ways to fail.", min_length=1)

    def margins(self) -> Margins:
        names, definitions = zip(*((row.name, row.expression) for row in self.limit_states), strict=True)
        return Margins(self.variable_names, self.joint, names, definitions, self.system == "parallel")

    def structure_faults(self) -> Iterator[Fault]:
        yield from super().structure_faults()
        yield from repeated_names("limit_states", self.limit_states)
        builder = Builder()
        variables = {name: builder.emit(Op.INPUT, k0=k) for k, name in enumerate(self.variable_names)}
        for place, row in placed("limit_states", self.limit_states):
            try:
                if callable(row.expression):
                    parameters_of(row.expression, self.variable_names)
                    continue
                formula = Formula(row.expression)
                formula.emit(builder, variables)
                if formula.is_comparison:
                    raise InputError("is a comparison. Write the margin, such as R - S: failure is where it is <= 0.")
            except InputError as error:
                yield place.fault("expression", str(error))
