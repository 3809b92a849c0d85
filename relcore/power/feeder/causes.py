"""Everything that can interrupt a feeder, and how long it lasts."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from relcore.common.arrays import Floats, Integers
from relcore.power.feeder.inputs import FeederInputs
from relcore.power.feeder.zones import Layout
from relcore.sampling.distributions import Distribution

PERMANENT, TEMPORARY, PLANNED, EQUIPMENT = range(4)  # as in core_ext/power/feeder.h; the last is a microgrid's own
_FIXED = ("constant", 0.0)


class _Cause(NamedTuple):
    slot: int
    kind: int
    per_year: float
    hours: float | None
    shape: tuple[str, float]  # the family of its duration, and its coefficient of variation


class Excess(NamedTuple):
    """How some outages compare with a given time."""

    probability: Floats  # of lasting longer
    hours: Floats  # the mean time by which they do, with 0 for those that do not


@dataclass(frozen=True, eq=False)
class Causes:
    """An array for each property of the causes. The microgrids' own causes come last."""

    slot: Integers
    kind: Integers
    rate: Floats  # per year
    repair: Floats  # the mean, in hours
    shape: Integers  # its place among the shapes
    owner: Integers  # its place among the names
    shapes: list[Distribution]  # each with a mean of 1; the first is the study's own
    names: list[str]  # the sections, and then the supplies and the microgrids that fail

    @classmethod
    def of(cls, feeder: FeederInputs, layout: Layout) -> "Causes":
        """List the causes of a feeder."""
        names = []
        owners = []
        causes = []
        for owner, (name, own_causes) in enumerate(_causes_by_owner(feeder, layout)):
            names.append(name)
            owners += [owner] * len(own_causes)
            causes += own_causes
        slots, kinds, rates, hours, shapes = zip(*causes, strict=True)
        number_of = {shape: number for number, shape in enumerate(dict.fromkeys([feeder.repair_shape(), *shapes]))}
        return cls(
            slot=np.array(slots),
            kind=np.array(kinds),
            rate=np.array(rates),
            repair=np.array([mean or 0.0 for mean in hours]),
            shape=np.array([number_of[shape] for shape in shapes]),
            owner=np.array(owners),
            shapes=[Distribution(family, 1.0, cov) for family, cov in number_of],
            names=names,
        )

    def __len__(self) -> int:
        return len(self.rate)

    def with_equipment(self, slot: int, rate: float, hours: float) -> "Causes":
        """The causes with the equipment of one more microgrid, for the system's indices alone."""
        return replace(
            self,
            slot=np.append(self.slot, slot),
            kind=np.append(self.kind, EQUIPMENT),
            rate=np.append(self.rate, rate),
            repair=np.append(self.repair, hours),
            shape=np.append(self.shape, 0),
            owner=np.append(self.owner, 0),
        )

    def of_kind(self, *kinds: int) -> Integers:
        """The causes of these kinds that do occur."""
        return np.flatnonzero(np.isin(self.kind, kinds) & (self.rate > 0))

    @property
    def second_moments(self) -> Floats:
        """The mean square of each repair time over the square of its mean."""
        return np.array([1 + shape.std**2 for shape in self.shapes]).take(self.shape)

    def outlasting(self, causes: Integers, hours: float) -> Excess:
        """How the repairs of these causes compare with so many hours."""
        found = Excess(np.zeros(len(causes)), np.zeros(len(causes)))
        means = self.repair[causes]
        for number, shape in enumerate(self.shapes):
            chosen = (self.shape[causes] == number) & (means > 0)
            probability, excess = shape.exceeding(hours / means[chosen])
            found.probability[chosen] = probability
            found.hours[chosen] = excess * means[chosen]
        return found


def _causes_by_owner(feeder: FeederInputs, layout: Layout) -> Iterator[tuple[str, list[_Cause]]]:
    """The name and the causes of each section, and of each supply and microgrid that fails."""
    for section, slot in zip(feeder.full_sections, layout.section_slots.tolist(), strict=True):
        causes = [_Cause(slot, PERMANENT, section.rate, section.repair_hours, feeder.repair_shape(section))]
        if section.temporary_rate:
            causes.append(_Cause(slot, TEMPORARY, section.temporary_rate, 0.0, _FIXED))
        if section.planned_per_year:
            causes.append(_Cause(slot, PLANNED, section.planned_per_year, section.planned_hours, _FIXED))
        yield section.name, causes
    shape = feeder.repair_shape()
    if rate := feeder.supply_failures_per_year:
        for source, slot in zip(dict.fromkeys(feeder.sources), layout.supply_slots.tolist(), strict=True):
            yield f"Supply {source}", [_Cause(slot, PERMANENT, rate, feeder.supply_repair_hours, shape)]
    for microgrid, slot in zip(feeder.microgrids, layout.microgrid_slots.tolist(), strict=True):
        if rate := microgrid.failures_per_year:
            yield f"Microgrid {microgrid.name}", [_Cause(slot, EQUIPMENT, rate, microgrid.repair_hours, shape)]
