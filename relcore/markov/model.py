"""A Markov study and its checks."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Annotated, ClassVar, Literal

from pydantic import BeforeValidator

from relcore.columns import ANY_CASE, Name, Number, NumberList, Row, Text, column, placed, repeated_names
from relcore.errors import Fault, Names, quoted
from relcore.markov import analytic, simulation
from relcore.markov.quantities import QUANTITIES, TIME
from relcore.markov.templates import TEMPLATES
from relcore.result import Quantity
from relcore.study import Analysis, Question, Simulation, Study, Template
from relcore.what_if import QUESTIONS

_MOST_TIMES = 10_000
_Share = Annotated[Number, BeforeValidator(lambda value: {"true": 1, "false": 0}.get(str(value).lower(), value))]


class State(Row):
    name: Name = column("Name", "A condition that the system can be in.", defines="states")
    up: bool = column("Up", "The system works in this state.", default=True)
    initial: _Share | None = column(
        "Initial",
        "The probability of starting here. If none has one, the first state is the start.",
        default=None,
        ge=0,
        le=1,
    )


class Transition(Row):
    from_: Name = column("From", "The state that it leaves.", alias="from", refers_to="states")
    to: Name = column("To", "The state that it enters.", refers_to="states")
    rate: Number | None = column(
        "Rate", "In continuous time: per unit of time spent in From.", default=None, ge=0, le=1e100
    )
    probability: Number | None = column(
        "Probability", "In discrete time: per step. What is left of 1 stays put.", default=None, ge=0, le=1
    )


class Markov(Study):
    """A system that moves between states at random, with no memory of how it got there."""

    kind: ClassVar[str] = "markov"
    label: ClassVar[str] = "Markov model"
    solvers: ClassVar[Mapping[str, Analysis | Simulation]] = {
        "analytic": Analysis("Exact", analytic.solve),
        "monte_carlo": Simulation("Monte Carlo", simulation.sampler, 1_000_000, "paths"),
    }
    quantities: ClassVar[Mapping[str, Quantity]] = QUANTITIES
    headline: ClassVar[tuple[str, ...]] = ("availability", "unavailability", "failure_frequency", "mttf", "mean_down")
    askable: ClassVar[Mapping[str, type[Question]]] = QUESTIONS
    templates: ClassVar[Mapping[str, type[Template]]] = TEMPLATES
    assumptions: ClassVar[tuple[str, ...]] = (
        "Rates and probabilities are constant, and depend on the present state alone.",
        "Long-run values are averages over time from the initial state, so they hold for periodic and "
        "reducible chains too.",
    )

    time: Annotated[Literal["continuous", "discrete"], ANY_CASE] = column(
        "Time", "Transitions have rates in continuous time, and probabilities per step in discrete time."
    )
    time_unit: Text = column(
        "Time unit", "What the rates are per, such as year. It only labels the results.", default=""
    )
    times: NumberList = column("Times", "When to give the state probabilities. Blank picks a range.", default=())
    states: tuple[State, ...] = column("States", "The conditions of the system.", min_length=1)
    transitions: tuple[Transition, ...] = column("Transitions", "The ways from one state to another.", min_length=1)

    @property
    def discrete(self) -> bool:
        return self.time == "discrete"

    def quantity(self, key: str, table: str = "") -> Quantity:
        found = super().quantity(key, table)
        return replace(
            found, unit=found.unit.replace(TIME, self.time_unit or ("step" if self.discrete else "time unit"))
        )

    def structure_faults(self) -> Iterator[Fault]:
        yield from repeated_names("states", self.states)
        known = Names(state.name for state in self.states)
        wanted, other = ("probability", "rate") if self.discrete else ("rate", "probability")
        for place, row in placed("transitions", self.transitions):
            for key, name in (("from", row.from_), ("to", row.to)):
                if name not in known:
                    yield place.fault(key, f"{quoted(name)} is not a state.{known.suggest(name)}")
            if getattr(row, other) is not None:
                yield place.fault(
                    other, f"does not apply in {self.time} time. Give a {wanted}, or change the time setting."
                )
            elif getattr(row, wanted) is None:
                yield place.fault(wanted, f"is missing. In {self.time} time each transition needs it.")
            if row.from_ == row.to and not self.discrete:
                yield place.fault("to", "is the same state as from. In continuous time, staying needs no transition.")

    def value_faults(self) -> Iterator[Fault]:
        given = [state.initial for state in self.states if state.initial is not None]
        if given and abs(math.fsum(given) - 1) > 2e-3:
            yield Fault(
                f"adds up to {math.fsum(given):g}, but the initial probabilities must add up to 1.",
                "states",
                column="initial",
            )
        if len(self.times) > _MOST_TIMES or not all(
            0 <= t <= 1e100 and not (self.discrete and t % 1) for t in self.times
        ):
            whole = "whole numbers of steps" if self.discrete else "numbers"
            yield Fault(f"must be up to {_MOST_TIMES:,} {whole}, none negative.", column="times")
        leaving = defaultdict(list)
        for place, row in placed("transitions", self.transitions) if self.discrete else ():
            leaving[row.from_].append((place, row.probability or 0.0))
        for state, rows in leaving.items():
            if (total := math.fsum(probability for _, probability in rows)) > 1 + 1e-9:
                yield rows[-1][0].fault(
                    "probability", f"those from {quoted(state)} add up to {total:.10g}, which is more than 1."
                )
