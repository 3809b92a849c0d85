"""A study of one limit state, or of a series or parallel system of them."""

from collections.abc import Iterator
from typing import Annotated, ClassVar, Literal

import numpy as np
from pydantic import PlainValidator

from relcore.columns import ANY_CASE, Name, Row, as_text, column, placed, repeated_names
from relcore.errors import Fault, InputError
from relcore.structural.callables import Called, Function, parameters_of
from relcore.structural.expressions import FUNCTIONS, checked_formula
from relcore.structural.margins import Margins
from relcore.structural.study import MarginStudy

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


class LimitState(MarginStudy):
    """The probability that a safety margin, or a system of them, falls to zero or below.

    From Python, an `expression` may be a function, scalar or vectorised, whose parameters are named after the
    variables; and a variable's `distribution` may be a continuous SciPy distribution.
    """

    kind: ClassVar[str] = "limit_state"
    label: ClassVar[str] = "Limit state"
    headline: ClassVar[tuple[str, ...]] = ("pf", "beta")

    system: Annotated[Literal["series", "parallel"], ANY_CASE] = column(
        "System", "A series system fails when any limit state does, a parallel one when all do.", default="series"
    )
    limit_states: tuple[LimitStateRow, ...] = column("Limit states", "The ways to fail.", min_length=1)

    @property
    def usual_threads(self) -> int | None:
        """Someone's function need not be safe to call from several threads."""
        return 1 if any(callable(row.expression) for row in self.limit_states) else None

    def margins(self) -> Margins:
        names = self.variable_names
        probe = self.joint.from_normal(np.sin(np.outer(np.arange(1, self.joint.dimension + 1), [0, 1, 2])) / 2)
        definitions = [
            Called.probed(row.name, row.expression, names, probe) if callable(row.expression) else row.expression
            for row in self.limit_states
        ]
        frugal = any(isinstance(definition, Called) and not definition.vectorised for definition in definitions)
        rows = [row.name for row in self.limit_states]
        return Margins(
            names, self.joint, rows, definitions, self.system == "parallel", self.correlation_warnings(), frugal
        )

    def structure_faults(self) -> Iterator[Fault]:
        yield from super().structure_faults()
        yield from repeated_names("limit_states", self.limit_states)
        names = self.variable_names
        for place, row in placed("limit_states", self.limit_states):
            try:
                if callable(row.expression):
                    parameters_of(row.expression, names)
                elif checked_formula(row.expression, names).is_comparison:
                    raise InputError("is a comparison. Write the margin, such as R - S: failure is where it is <= 0.")
            except InputError as error:
                yield place.fault("expression", str(error))
