"""The customer damage functions: the cost of an interruption per kW, against its length."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from relcore import _core
from relcore.common.arrays import Floats, Integers
from relcore.power.feeder.effects import Effects
from relcore.power.feeder.inputs import FeederInputs

FIXED_COST = -1.0  # as the hours of a breakpoint: its slope is then the cost of any interruption at all
_HOURS_DECIMALS = 9  # durations that agree to so many are one


@dataclass(frozen=True, eq=False)
class Costs:
    """Each function is a sum over its breakpoints of `slope` times the time by which an outage outlasts `hours`.

    So its mean follows from the distribution of the outage's length. A function starts at zero unless it has a row at
    0 hours, and keeps its last slope past its last row.
    """

    breakpoints: NDArray[np.void]  # sector, hours and slope, as in core_ext/power/feeder.h
    kw: Floats  # by sector and load: the load's average kW in its own sector, and 0 in the others

    @classmethod
    def of(cls, feeder: FeederInputs) -> "Costs":
        """The damage functions of a feeder. Without any, there are no sectors."""
        functions: defaultdict[str, dict[float, float]] = defaultdict(lambda: {0.0: 0.0})
        for row in feeder.damage:
            functions[row.sector.casefold()][round(row.hours, _HOURS_DECIMALS)] = row.cost_per_kw
        breakpoints = []
        for sector, function in enumerate(functions.values()):
            hours, costs = np.array(sorted(function.items())).T
            slopes = np.diff(costs) / np.diff(hours)
            changes_of_slope = np.diff(slopes, prepend=0)
            breakpoints.append((sector, FIXED_COST, costs[0]))
            breakpoints += [(sector, *bend) for bend in zip(hours[:-1], changes_of_slope, strict=True)]

        number_of = {name: sector for sector, name in enumerate(functions)}
        kw = np.zeros((len(functions), len(feeder.loads)))
        if functions:
            for number, load in enumerate(feeder.loads):
                sector = number_of.get(load.sector.casefold(), number_of.get("", 0))
                kw[sector, number] = load.average_kw
        return cls(np.array(breakpoints, _core.BREAKPOINT), kw)

    def per_kw(self, effects: Effects) -> Floats:
        """A measure for each sector: the mean cost of each mark, per kW."""
        found = np.zeros((len(self.kw), len(effects.time)))
        for sector, hours, slope in self.breakpoints.tolist():
            found[sector] += slope if hours == FIXED_COST else slope * effects.outlasting(hours).hours
        return found

    def of_late_start(self, load: int, effects: Effects, marks: Integers, delay: float, occurs: Floats) -> Floats:
        """The mean cost of some marks to one load that is served for their first `delay` hours.

        `occurs` is the probability that each mark interrupts the load at all.
        """
        found = np.zeros(len(marks))
        for sector, hours, slope in self.breakpoints.tolist():
            if kw := self.kw[sector, load]:
                amount = occurs if hours == FIXED_COST else effects.outlasting(delay + hours, marks).hours
                found += slope * kw * amount
        return found
