"""A generating unit as a set of states, each with its outage, probability and frequency."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from relcore.common.arrays import Floats
from relcore.errors import InputError

TICKS_PER_MW = 10**9  # outage levels are whole numbers of ticks, so that 0.1 + 0.2 is exactly 0.3
_ROUNDING = 1e-9  # numbers that differ by a smaller share are the same


@dataclass(frozen=True)
class UnitStates:
    """One generating unit. It goes from full capacity to each of its outage states, and back.

    Attributes
    ----------
    capacity_mw : float
        Its full capacity.
    outages_mw : tuple of float
        The capacity that it lacks in each outage state.
    probabilities : tuple of float
        The share of the time that it spends in each of them.
    per_hour : tuple of float
        How often it enters each of them; NaN if that is not known.
    """

    capacity_mw: float
    outages_mw: tuple[float, ...]
    probabilities: tuple[float, ...]
    per_hour: tuple[float, ...]

    def __post_init__(self) -> None:
        # One NaN equals another only if it is the same object, and units with unknown frequencies must compare equal.
        per_hour = tuple(math.nan if math.isnan(value) else value for value in self.per_hour)
        object.__setattr__(self, "per_hour", per_hour)

    @classmethod
    def two_state(cls, capacity_mw: float, forced_outage_rate: float, repair_hours: float = math.nan) -> "UnitStates":
        """A unit that is either fully available or fully out.

        Parameters
        ----------
        capacity_mw : float
            Its capacity, in MW.
        forced_outage_rate : float
            The share of the time that it is out.
        repair_hours : float, optional
            Its mean time to repair, in hours. Only frequencies and durations need it.

        Examples
        --------
        >>> UnitStates.two_state(50, 0.02).availability
        0.98
        """
        repair_is_wrong = repair_hours < 0 or (repair_hours == 0 and forced_outage_rate > 0)
        if not (0 <= capacity_mw < math.inf and 0 <= forced_outage_rate <= 1) or repair_is_wrong:
            raise InputError(
                "A unit needs a capacity of 0 or more, a forced outage rate from 0 to 1, and a repair time above 0."
            )
        per_hour = forced_outage_rate / repair_hours if forced_outage_rate else 0.0
        return cls(capacity_mw, (capacity_mw,), (forced_outage_rate,), (per_hour,))

    @property
    def availability(self) -> float:
        """The share of the time that it has its full capacity."""
        return max(1 - math.fsum(self.probabilities), 0.0)

    @property
    def has_frequencies(self) -> bool:
        """Whether it is known how often each outage state is entered."""
        return not any(map(math.isnan, self.per_hour))

    def describes(self, other: "UnitStates") -> bool:
        """Whether `other` has the same numbers, apart from rounding and from frequencies that are unknown here."""
        own = [self.capacity_mw, *self.outages_mw, *self.probabilities, *self.per_hour]
        its = [other.capacity_mw, *other.outages_mw, *other.probabilities, *other.per_hour]
        if len(own) != len(its):
            return False
        return all(math.isnan(a) or math.isclose(a, b, rel_tol=_ROUNDING) for a, b in zip(own, its, strict=True))

    def cumulants(self) -> Floats:
        """The first four cumulants of its outage, in powers of MW."""
        outages = np.array([0, *self.outages_mw])
        probabilities = np.array([self.availability, *self.probabilities])
        mean = probabilities @ outages
        variance = probabilities @ (outages - mean) ** 2
        third_moment = probabilities @ (outages - mean) ** 3
        fourth_moment = probabilities @ (outages - mean) ** 4
        fourth_cumulant = fourth_moment - 3 * variance**2
        return np.array([mean, variance, third_moment, fourth_cumulant])

    def on_grid(self, step: int) -> tuple[list[int], Floats]:
        """Its states on a grid of outage levels that are `step` ticks apart, with full capacity first.

        Returns
        -------
        levels : list of int
            The level of each state.
        states : array
            A row for each: its probability, and how often per hour it is left for a greater and for a smaller outage.
        """
        levels = []
        rows = []
        at_level_zero = self.availability
        failures_per_hour = 0.0
        for outage_mw, probability, per_hour in zip(self.outages_mw, self.probabilities, self.per_hour, strict=True):
            level = round(outage_mw * TICKS_PER_MW / step)
            if level == 0:
                at_level_zero += probability
            elif probability:
                levels.append(level)
                rows.append((probability, 0.0, per_hour))
                failures_per_hour += per_hour
        return [0, *levels], np.array([(at_level_zero, failures_per_hour, 0.0), *rows])


Fleet = Mapping[UnitStates, int]
"""How many units there are of each type."""


def installed_mw(units: Fleet) -> float:
    """The capacity of all the units."""
    return math.fsum(unit.capacity_mw * count for unit, count in units.items())


def cumulants(units: Fleet) -> Floats:
    """The first four cumulants of the total outage. Those of independent units add up."""
    return sum((count * unit.cumulants() for unit, count in units.items()), np.zeros(4))
