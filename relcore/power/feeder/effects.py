"""What a feeder's outages do on average.

Each cause leaves a few marks: with some weight, all that a zone feeds is out for some time. A part that fares
otherwise gets that mark taken back and its own put in. So the work follows the causes, not causes times loads.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from relcore.common.arrays import Floats, Integers
from relcore.power.feeder.causes import EQUIPMENT, PERMANENT, PLANNED, TEMPORARY, Causes
from relcore.power.feeder.ties import Group, restoration
from relcore.power.feeder.zones import NOWHERE, Zones

if TYPE_CHECKING:
    from relcore.power.feeder.model import Feeder

REPAIR, BLINK = np.inf, 0.0  # a mark's hours: until the repair is done, and a recloser's dead time
_NEGLIGIBLE = 1e-18  # the chance that so many devices in a row fail to open


class _Marks:
    def __init__(self, causes: Causes, momentary_hours: float) -> None:
        self._causes, self.parts = causes, list[list[Any]]()
        self._momentary_hours = momentary_hours

    def add(self, cause: Integers, zone: Integers, weight: Any, hours: Any, switched: bool = False) -> None:
        """Switching gives way to a repair that is on average quicker."""
        hours = (
            np.where((self._causes.repair[cause] < hours) & (hours > self._momentary_hours), REPAIR, hours)
            if switched
            else hours
        )
        self.parts.append(list(np.broadcast_arrays(cause, zone, weight, hours)))


def _mark_clearing(marks: _Marks, causes: Causes, zones: Zones, fuse_saving: bool) -> None:
    at, blinks = zones.of_slot[causes.slot], zones.blinks(fuse_saving)
    cause = np.flatnonzero((causes.kind <= TEMPORARY) & (causes.rate > 0))
    opened, reach = at[cause], np.ones(len(cause))
    while len(cause):
        weight, recloser, lasting = reach * zones.opens[opened], blinks[opened], causes.kind[cause] == PERMANENT
        acts = weight > 0
        trips, clears, saves = (
            acts & ~lasting & (recloser == NOWHERE),
            acts & ~lasting & (recloser != NOWHERE),
            acts & lasting & (recloser != NOWHERE) & (recloser != opened),
        )
        marks.add(cause[trips], opened[trips], weight[trips], zones.switching[opened[trips]])
        marks.add(cause[clears | saves], recloser[clears | saves], weight[clears | saves], BLINK)
        marks.add(cause[saves], opened[saves], -weight[saves], BLINK)
        staged = np.flatnonzero(acts & lasting & (at[cause] > opened))
        zone = at[cause[staged]]
        while len(staged):  # each quicker device on the way up brings back sooner what lies above it
            above = np.maximum(zones.quicker[zone], opened[staged])
            marks.add(cause[staged], zone, -weight[staged], zones.switching[zone], switched=True)
            marks.add(cause[staged], above, weight[staged], zones.switching[zone], switched=True)
            staged, zone = staged[above > opened[staged]], above[above > opened[staged]]
        goes_on = (reach := reach - weight) > _NEGLIGIBLE
        cause, opened, reach = cause[goes_on], zones.backup[opened[goes_on]], reach[goes_on]


def _mark_ties(marks: _Marks, causes: Causes, zones: Zones, groups: dict[int, list[Group]]) -> None:
    rows = [
        (faulted, pickup.zone, chance, pickup.hours, pickups[k - pickup.within].hours if pickup.within else REPAIR)
        for faulted in sorted(groups)
        for group in groups[faulted]
        for chance, pickups in group
        for k, pickup in enumerate(pickups)
    ]
    if not rows:
        return
    faulted, zone, chance, hours, before = (np.array(part) for part in zip(*rows, strict=True))
    cause = np.flatnonzero(np.isin(causes.kind, (PERMANENT, PLANNED)) & (causes.rate > 0))
    first, last = (np.searchsorted(faulted, zones.of_slot[causes.slot[cause]], side) for side in ("left", "right"))
    cause, row = (
        np.repeat(cause, last - first),
        np.repeat(last - np.cumsum(last - first), last - first) + np.arange((last - first).sum()),
    )
    forced = causes.kind[cause] == PERMANENT  # before planned work the load is moved without a break
    undone = forced | (before[row] == REPAIR)
    marks.add(cause[undone], zone[row[undone]], -chance[row[undone]], before[row[undone]], switched=True)
    marks.add(cause[forced], zone[row[forced]], chance[row[forced]], hours[row[forced]], switched=True)


@dataclass(frozen=True, eq=False)
class Effects:
    """With every microgrid carrying its load without limit. A measure has a value for each mark."""

    zones: Zones
    causes: Causes
    groups: dict[int, list[Group]]
    cause: Integers
    zone: Integers
    weight: Floats
    time: Floats
    momentary_hours: float

    @classmethod
    def of(cls, feeder: "Feeder", zones: Zones, causes: Causes) -> "Effects":
        marks, groups = _Marks(causes, feeder.momentary_hours), restoration(feeder, zones)
        lasting = np.flatnonzero(np.isin(causes.kind, (PERMANENT, PLANNED, EQUIPMENT)) & (causes.rate > 0))
        marks.add(lasting, zones.of_slot[causes.slot[lasting]], 1.0, REPAIR)
        _mark_clearing(marks, causes, zones, feeder.fuse_saving)
        _mark_ties(marks, causes, zones, groups)
        cause, zone, weight, time = (np.concatenate(part) for part in zip(*marks.parts, strict=True))
        return cls(zones, causes, groups, cause, zone, weight, time, feeder.momentary_hours)

    @property
    def counts(self) -> Floats:
        return np.where(self.time <= self.momentary_hours, 0.0, 1.0)

    @property
    def blinks(self) -> Floats:
        return 1 - self.counts

    @property
    def hours(self) -> Floats:
        return np.where(self.time == REPAIR, self.causes.repair[self.cause], self.time * self.counts)

    @property
    def squares(self) -> Floats:
        return self.hours**2 * np.where(self.time == REPAIR, self.causes.stretch[self.cause], 1)

    def outlasting(self, hours: float, marks: Integers | slice = slice(None)) -> Floats:
        """Two measures: whether it lasts longer than this, and by how much."""
        time, cause = self.time[marks], self.cause[marks]
        found = np.array([time > hours, np.maximum(time - hours, 0)])
        found[:, time == REPAIR] = self.causes.outlasting(cause[time == REPAIR], hours)
        return found

    @cached_property
    def passed(self) -> Floats:
        """Per zone, the share of the outages outside it that get in."""
        shares = np.ones(len(self.zones.parent))
        shares[self.zones.microgrids] = 1 - self.zones.layout.islanding
        return shares

    @cached_property
    def chance(self) -> Floats:
        """Each mark's weight, less what the microgrid at its zone keeps out."""
        inside = self.zones.feeds(self.zone, self.zones.of_slot[self.causes.slot[self.cause]])
        return self.weight * np.where(inside, 1, self.passed[self.zone])

    def arriving(self, zone: int) -> tuple[Integers, Floats]:
        """The marks of outside causes that reach a microgrid's zone, and their weights there."""
        zones = self.zones
        marks = np.flatnonzero(
            zones.feeds(self.zone, zone) & ~zones.feeds(zone, zones.of_slot[self.causes.slot[self.cause]])
        )
        weight = np.where(self.zone[marks] == zone, self.weight[marks], self.chance[marks])
        for other in zones.microgrids[zones.feeds(zones.microgrids, zone) & (zones.microgrids != zone)]:
            weight = weight * np.where(self.zone[marks] < other, self.passed[other], 1)
        return marks, weight

    def per_load(self, measure: Floats) -> Floats:
        """The yearly total."""
        amounts = self.causes.rate[self.cause] * self.chance * measure
        net, gross = (
            self.zones.inherited(np.bincount(self.zone, part, len(self.passed)).astype(float), self.passed)[
                self.zones.of_load
            ]
            for part in (amounts, abs(amounts))
        )
        return np.where(net > 1e-13 * gross, net, 0.0)

    def reached(self, per_load: Floats) -> Floats:
        """For each mark, the weight of the loads that it stands for."""
        zones, own = self.zones, self.zones.of_loads(per_load)
        for zone in np.sort(zones.microgrids)[::-1].tolist():
            own[zones.parent[zone]] -= (1 - self.passed[zone]) * own[zone : zones.end[zone]].sum()
        return self.chance * zones.beyond(own)[self.zone]

    def per_cause(self, weighed: Floats) -> Floats:
        """What one outage adds, from a measure times `reached`."""
        net, gross = (np.bincount(self.cause, part, len(self.causes.rate)) for part in (weighed, abs(weighed)))
        return np.where(net > 1e-13 * gross, net, 0.0)
