"""The tables of a fault tree."""

import math
from typing import Annotated, ClassVar, Literal

from relcore.columns import ANY_CASE, Count, Name, NameList, Number, NumberList, Row, Text, column
from relcore.logic.life import Life

GROUP = "gates and events"


class Gate(Row):
    name: Name = column("Name", "The event that the gate stands for.", defines=GROUP)
    type: Annotated[Literal["and", "or", "vote", "not", "nand", "nor", "xor", "inhibit"], ANY_CASE] = column(
        "Type", "Inhibit is an AND with a conditioning event. Xor is true for an odd number of its inputs."
    )
    inputs: NameList = column("Inputs", "Gates and events, with commas between.", refers_to=GROUP, min_length=1)
    k: Count | None = column("k", "A vote gate occurs when at least so many of its inputs do.", default=None, ge=1)
    label: Text = column("Label", "What it means, for the reader.", advanced=True, default="")


class _Cause(Row):
    name: Name = column("Name", "The event.", defines=GROUP)
    type: Annotated[Literal["basic", "undeveloped", "conditioning", "house"], ANY_CASE] = column(
        "Type",
        "A house event is a switch, with a probability of 0 or 1. The others differ in their symbol.",
        default="basic",
    )
    probability: Number | None = column(
        "Probability", "A fixed probability that it occurs. Or give a rate.", default=None, ge=0, le=1
    )


class Event(Life, _Cause):
    ways: ClassVar[tuple[str, ...]] = ("probability", *Life.ways)

    reliability: Number | None = column(
        "Reliability", "A fixed probability that it does not occur.", advanced=True, default=None, ge=0, le=1
    )
    label: Text = column("Label", "What it means, for the reader.", advanced=True, default="")

    @property
    def fixed(self) -> tuple[float, float] | None:
        return super().fixed if self.probability is None else (1 - self.probability, self.probability)


class CommonCause(Row):
    name: Name = column("Name", "The group.")
    model: Annotated[Literal["beta_factor", "mgl", "alpha_factor"], ANY_CASE] = column(
        "Model", "Beta factor, multiple Greek letters, or alpha factors for tests that are not staggered."
    )
    members: NameList = column(
        "Members", "Events with equal lives, which give each one's total.", refers_to=GROUP, min_length=1
    )
    factors: NumberList = column(
        "Factors",
        "Beta alone; or beta, gamma and on, one fewer than the members; or an alpha for each size from 1.",
        min_length=1,
    )

    @property
    def factors_needed(self) -> int:
        return {"beta_factor": 1, "mgl": len(self.members) - 1, "alpha_factor": len(self.members)}[self.model]

    def shares(self) -> dict[int, float]:
        """By size: the share of a member's failure probability that one particular set of that size has."""
        size, factors = len(self.members), self.factors
        if self.model == "beta_factor":
            return {1: 1 - factors[0], size: factors[0]}
        if self.model == "mgl":
            parts = [math.prod(factors[:k]) * (1 - (*factors, 0.0)[k]) for k in range(size)]
        else:
            total = sum(k * alpha for k, alpha in enumerate(factors, 1))
            parts = [k * alpha / total for k, alpha in enumerate(factors, 1)]
        return {k: part / math.comb(size - 1, k - 1) for k, part in enumerate(parts, 1)}
