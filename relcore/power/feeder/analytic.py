"""The failure-mode analysis of a feeder, in a few sweeps over its zones."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from relcore.columns import HOURS_PER_YEAR
from relcore.power.feeder.transfer import restoration_chances
from relcore.power.feeder.zones import NO_ZONE, Zones, zones_of
from relcore.result import Answer, Estimate
from relcore.sampling.program import Floats

if TYPE_CHECKING:
    from relcore.power.feeder.model import Feeder

_NOTABLE_OVERLAP = 0.05  # of the year: past this, outages of one load overlap often enough to matter


@dataclass(frozen=True, eq=False)
class Effects:
    """What the faults of a feeder do on average."""

    zones: Zones
    restored: Floats  # per zone
    rate: Floats  # per section, as the next two
    repair: Floats
    switching: Floats  # or the repair time, where that is the shorter
    share: Floats  # of the customers, per load as the next
    kw: Floats

    @classmethod
    def of(cls, feeder: "Feeder", zones: Zones, restored: Floats) -> "Effects":
        repair = np.array([section.repair_hours for section in feeder.sections])
        customers = np.array([load.customers for load in feeder.loads], float)
        rate = np.array([section.rate for section in feeder.sections])
        kw = np.array([load.average_kw for load in feeder.loads])
        switching = np.minimum(repair, feeder.switching_hours)
        return cls(zones, restored, rate, repair, switching, customers / customers.sum(), kw)

    def per_load(self, if_switched: Floats | float, if_waiting: Floats | float) -> Floats:
        """A load's yearly total of a quantity that depends on the section at fault and on how the load gets back."""
        zones = self.zones
        arriving = [*zones.of_sections(self.rate * if_switched).tolist(), 0.0]
        parents, opens = zones.parent.tolist(), zones.opens.tolist()
        for zone in reversed(range(len(parents))):
            arriving[parents[zone]] += arriving[zone] * (1 - opens[zone])
        extra = zones.of_sections(self.rate * (if_waiting - if_switched))
        from_parent = np.where(zones.parent == NO_ZONE, 0.0, extra[zones.parent] * (1 - self.restored))
        return (zones.inherited(np.array(arriving[:-1]) * zones.opens + from_parent) + extra)[zones.of_load]

    def per_fault(self) -> Floats:
        """For each section, what one fault adds to SAIFI, SAIDI and ENS."""
        (share_out, share_waiting), (kw_out, kw_waiting) = self._reach(self.share), self._reach(self.kw)
        longer = self.repair - self.switching
        saidi = self.switching * share_out + longer * share_waiting
        return np.column_stack([share_out, saidi, self.switching * kw_out + longer * kw_waiting])

    def _reach(self, weights: Floats) -> tuple[Floats, Floats]:
        """For each section, the weight of the loads that its fault interrupts, and of those that await the repair."""
        zones = self.zones
        own = zones.of_loads(weights)
        beyond = zones.beyond(own)
        out = [*(beyond * zones.opens).tolist(), 0.0]
        for zone, (parent, opens) in enumerate(zip(zones.parent.tolist(), zones.opens.tolist(), strict=True)):
            out[zone] += (1 - opens) * out[parent]
        stranded = np.bincount(zones.parent + 1, beyond * (1 - self.restored), len(own) + 1)[1:]
        return np.array(out)[zones.of_section], (own + stranded)[zones.of_section]


def solve(feeder: "Feeder") -> Answer:
    zones = zones_of(feeder)
    effects = Effects.of(feeder, zones, restoration_chances(zones))
    failures, hours = effects.per_load(1.0, 1.0), effects.per_load(effects.switching, effects.repair)
    saifi, saidi, ens = failures @ effects.share, hours @ effects.share, hours @ effects.kw
    with np.errstate(invalid="ignore"):
        caidi, durations = saidi / saifi, hours / failures
    indices = {
        "saidi": saidi,
        "saifi": saifi,
        "caidi": caidi,
        "asai": 1 - saidi / HOURS_PER_YEAR,
        "asui": saidi / HOURS_PER_YEAR,
        "ens": ens,
        "aens": ens / sum(load.customers for load in feeder.loads),
    }
    load_points = {
        "name": [load.name for load in feeder.loads],
        "failures_per_year": failures,
        "outage_hours": hours,
        "mean_duration_hours": durations,
        "ens": hours * effects.kw,
    }
    contributions = pd.DataFrame(effects.rate[:, None] * effects.per_fault(), columns=["saifi", "saidi", "ens"])
    contributions.insert(0, "name", [section.name for section in feeder.sections])
    warnings = overlap_warnings(feeder, hours)
    if feeder.merge_overlaps:
        warnings.append("merge_overlaps acts in simulation only. These values count each fault, so they are higher.")
    return Answer(
        {name: Estimate(float(value)) for name, value in indices.items()},
        {"load_points": pd.DataFrame(load_points), "contributions": contributions},
        warnings,
    )


def overlap_warnings(feeder: "Feeder", hours: Floats) -> list[str]:
    worst = int(hours.argmax())
    if feeder.merge_overlaps or hours[worst] <= _NOTABLE_OVERLAP * HOURS_PER_YEAR:
        return []
    return [
        f"Load {feeder.loads[worst].name} is out {hours[worst]:,.0f} hours a year. So many outages overlap, and "
        "counting each by itself overstates the indices. Check the units, or simulate with merge_overlaps."
    ]
