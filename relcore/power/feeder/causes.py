"""Everything that can interrupt a feeder, and how long it lasts."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from relcore.common.arrays import Floats, Integers
from relcore.power.feeder.zones import Layout
from relcore.sampling.distributions import Distribution

if TYPE_CHECKING:
    from relcore.power.feeder.model import Feeder

PERMANENT, TEMPORARY, PLANNED, EQUIPMENT = range(4)  # as in core_ext/feeder.h
_FIXED = ("constant", 0.0)


@dataclass(frozen=True, eq=False)
class Causes:
    """The microgrids' own come last."""

    slot: Integers
    kind: Integers
    rate: Floats
    repair: Floats
    shape: Integers
    owner: Integers  # its row among the names
    shapes: list[Distribution]  # each with a mean of 1
    names: list[str]  # the sections, then the supplies and microgrids that fail

    @classmethod
    def of(cls, feeder: "Feeder", layout: Layout) -> "Causes":
        shapes, names, rows = {feeder.repair_shape(): 0}, [section.name for section in feeder.sections], []

        def add(slot: int, kind: int, rate: float, hours: float | None, shape: tuple[str, float], owner: int) -> None:
            rows.append((slot, kind, rate, hours or 0.0, shapes.setdefault(shape, len(shapes)), owner))

        for row, (section, slot) in enumerate(zip(feeder.full_sections, layout.section_slots.tolist(), strict=True)):
            add(slot, PERMANENT, section.rate, section.repair_hours, feeder.repair_shape(section), row)
            if section.temporary_rate:
                add(slot, TEMPORARY, section.temporary_rate, 0.0, _FIXED, row)
            if section.planned_per_year:
                add(slot, PLANNED, section.planned_per_year, section.planned_hours, _FIXED, row)
        for source, slot in (
            zip(dict.fromkeys(feeder.sources), layout.supply_slots, strict=True)
            if feeder.supply_failures_per_year
            else ()
        ):
            add(
                slot,
                PERMANENT,
                feeder.supply_failures_per_year,
                feeder.supply_repair_hours,
                feeder.repair_shape(),
                len(names),
            )
            names.append(f"Supply {source}")
        for microgrid, slot in zip(feeder.microgrids, layout.microgrid_slots, strict=True):
            if microgrid.failures_per_year:
                add(
                    slot,
                    EQUIPMENT,
                    microgrid.failures_per_year,
                    microgrid.repair_hours,
                    feeder.repair_shape(),
                    len(names),
                )
                names.append(f"Microgrid {microgrid.name}")
        slots, kinds, rates, hours, numbers, owners = (np.array(part) for part in zip(*rows, strict=True))
        return cls(
            slots,
            kinds,
            rates,
            hours,
            numbers,
            owners,
            [Distribution(family, 1.0, cov) for family, cov in shapes],
            names,
        )

    def with_equipment(self, slot: int, rate: float, hours: float) -> "Causes":
        added = {"slot": slot, "kind": EQUIPMENT, "rate": rate, "repair": hours, "shape": 0, "owner": 0}
        return replace(self, **{key: np.append(getattr(self, key), value) for key, value in added.items()})  # type: ignore[arg-type]

    @property
    def stretch(self) -> Floats:
        """The mean square of each repair time over the square of its mean."""
        return np.array([1 + shape.std**2 for shape in self.shapes]).take(self.shape)

    def outlasting(self, causes: Integers, hours: float) -> Floats:
        """The probability that each repair takes longer than this, and the mean time by which it does."""
        found = np.zeros((2, len(causes)))
        for number, shape in enumerate(self.shapes):
            mean = self.repair[causes[chosen := (self.shape[causes] == number) & (self.repair[causes] > 0)]]
            chance, excess = shape.exceeding(hours / mean)
            found[:, chosen] = chance, excess * mean
        return found
