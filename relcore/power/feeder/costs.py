"""Customer damage functions, as sums of hinges."""

from collections import defaultdict
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from relcore import _core
from relcore.common.arrays import Floats
from relcore.power.feeder.effects import Effects

if TYPE_CHECKING:
    from relcore.power.feeder.model import Feeder


@dataclass(frozen=True, eq=False)
class Costs:
    """A function starts at zero unless it has a row at 0 hours, and keeps its last slope past its last row."""

    hinges: NDArray[np.void]  # as in core_ext/feeder.h
    kw: Floats  # per sector and load

    @classmethod
    def of(cls, feeder: "Feeder") -> "Costs":
        points = defaultdict[str, dict[float, float]](lambda: {0.0: 0.0})
        for row in feeder.damage:
            points[row.sector.casefold()][round(row.hours, 9)] = row.cost_per_kw
        hinges, number = list[tuple[int, float, float]](), {sector: k for k, sector in enumerate(points)}
        for sector, curve in points.items():
            hours, costs = np.array(sorted(curve.items())).T
            bends = np.diff(np.diff(costs) / np.diff(hours), prepend=0)
            hinges += [
                (number[sector], -1.0, costs[0]),
                *((number[sector], *pair) for pair in zip(hours, bends, strict=False)),
            ]
        kw = np.zeros((len(number), len(feeder.loads)))
        for k, load in enumerate(feeder.loads) if number else ():
            kw[number.get(load.sector.casefold(), number.get("", 0)), k] = load.average_kw
        return cls(np.array(hinges, _core.HINGE), kw)

    def measures(self, effects: Effects) -> Floats:
        """Per sector and mark, the mean cost of a kW."""
        found = np.zeros((len(self.kw), len(effects.time)))
        for sector, start, slope in self.hinges.tolist():
            found[sector] += slope * (1.0 if start < 0 else effects.outlasting(start)[1])
        return found
