"""What a feeder's outages do on average. This is the failure modes and effects analysis of docs/feeder.md.

Each cause leaves a few marks. A mark says that, with some weight, all that a zone feeds is out for some time. A part
that fares otherwise gets that mark again with a negative weight, and then its own. So the work grows with the number of
causes, and not with causes times loads.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from relcore.common.arrays import Floats, Integers, places_in_groups
from relcore.power.feeder.causes import EQUIPMENT, PERMANENT, PLANNED, TEMPORARY, Causes, Excess
from relcore.power.feeder.inputs import FeederInputs
from relcore.power.feeder.ties import Group, restoration
from relcore.power.feeder.zones import NOWHERE, Zones

# Two values of a mark's time.
UNTIL_REPAIRED = np.inf
RECLOSED = 0.0

_NEGLIGIBLE = 1e-18  # a probability that so many devices in a row fail to open
_ROUNDING = 1e-13  # what is left of marks that cancel, as a share of their sizes


class _Marks:
    """Collects the marks of many causes at once. Each method is one step of what an outage does."""

    def __init__(self, feeder: FeederInputs, zones: Zones, causes: Causes) -> None:
        self._zones = zones
        self._causes = causes
        self._zone_of_cause = zones.of_slot[causes.slot]
        self._reclosers = zones.reclosers(feeder.fuse_saving)
        self._momentary_hours = feeder.momentary_hours
        self.batches: list[tuple[Any, ...]] = []  # each has arrays of causes, zones, weights and times

    def _add(self, cause: Integers, zone: Integers, weight: ArrayLike, hours: ArrayLike) -> None:
        self.batches.append(tuple(np.broadcast_arrays(cause, zone, weight, hours)))

    def _add_switched(self, cause: Integers, zone: Integers, weight: Floats, hours: Floats) -> None:
        """Switching gives way to a repair that is on average quicker, unless the switching is momentary."""
        repair_is_quicker = (self._causes.repair[cause] < hours) & (hours > self._momentary_hours)
        self._add(cause, zone, weight, np.where(repair_is_quicker, UNTIL_REPAIRED, hours))

    def add_repairs(self) -> None:
        """All that the faulted zone feeds waits for the repair, unless a later mark brings it back."""
        lasting = self._causes.of_kind(PERMANENT, PLANNED, EQUIPMENT)
        self._add(lasting, self._zone_of_cause[lasting], 1.0, UNTIL_REPAIRED)

    def add_clearing(self) -> None:
        """The nearest device towards the source opens; if it fails to, the next one does, and so on."""
        cause = self._causes.of_kind(PERMANENT, TEMPORARY)
        called_on = self._zone_of_cause[cause]
        uncleared = np.ones(len(cause))  # the probability that every device so far has failed to open
        while len(cause):
            weight = uncleared * self._zones.opens[called_on]
            is_permanent = self._causes.kind[cause] == PERMANENT
            temporary = (weight > 0) & ~is_permanent
            permanent = (weight > 0) & is_permanent
            self._add_temporary(cause[temporary], called_on[temporary], weight[temporary])
            self._add_fuse_saving(cause[permanent], called_on[permanent], weight[permanent])
            self._add_isolation(cause[permanent], called_on[permanent], weight[permanent])
            uncleared = uncleared - weight
            goes_on = uncleared > _NEGLIGIBLE
            cause = cause[goes_on]
            called_on = self._zones.backup[called_on[goes_on]]
            uncleared = uncleared[goes_on]

    def _add_temporary(self, cause: Integers, opened: Integers, weight: Floats) -> None:
        """A recloser ends a temporary fault at once. Any other device stays open until it is switched back."""
        recloser = self._reclosers[opened]
        recloses = recloser != NOWHERE
        hours = np.where(recloses, RECLOSED, self._zones.switching[opened])
        self._add(cause, np.where(recloses, recloser, opened), weight, hours)

    def _add_fuse_saving(self, cause: Integers, opened: Integers, weight: Floats) -> None:
        """A recloser that tries in vain to save a fuse gives its other loads a momentary interruption."""
        recloser = self._reclosers[opened]
        tries = (recloser != NOWHERE) & (recloser != opened)
        self._add(cause[tries], recloser[tries], weight[tries], RECLOSED)
        self._add(cause[tries], opened[tries], -weight[tries], RECLOSED)

    def _add_isolation(self, cause: Integers, opened: Integers, weight: Floats) -> None:
        """The loads between the opened device and the faulted zone are back once a device between them is switched.

        Each quicker device on the way up brings back sooner what lies above it.
        """
        zone = self._zone_of_cause[cause]
        while (lies_below := zone > opened).any():
            cause = cause[lies_below]
            opened = opened[lies_below]
            weight = weight[lies_below]
            zone = zone[lies_below]
            above = np.maximum(self._zones.quicker[zone], opened)
            hours = self._zones.switching[zone]
            self._add_switched(cause, zone, -weight, hours)
            self._add_switched(cause, above, weight, hours)
            zone = above

    def add_ties(self, groups: dict[int, list[Group]]) -> None:
        """A zone that a tie picks up does not wait as long as the part around it.

        Before planned work the load is moved without a break, so it then has no interruption at all.
        """
        rows = []
        for faulted in sorted(groups):
            for probability, pickups in (outcome for group in groups[faulted] for outcome in group):
                for number, pickup in enumerate(pickups):
                    around = pickups[number - pickup.within].hours if pickup.within else UNTIL_REPAIRED
                    rows.append((faulted, pickup.zone, probability, pickup.hours, around))
        if not rows:
            return
        faulted_zones, zones, probabilities, hours, hours_around = map(np.array, zip(*rows, strict=True))
        causes = self._causes.of_kind(PERMANENT, PLANNED)
        place, row = _matches(self._zone_of_cause[causes], faulted_zones)
        cause = causes[place]
        is_forced = self._causes.kind[cause] == PERMANENT
        is_spared = is_forced | (hours_around[row] == UNTIL_REPAIRED)
        spared = row[is_spared]
        self._add_switched(cause[is_spared], zones[spared], -probabilities[spared], hours_around[spared])
        forced = row[is_forced]
        self._add_switched(cause[is_forced], zones[forced], probabilities[forced], hours[forced])


def _matches(values: Integers, sorted_values: Integers) -> tuple[Integers, Integers]:
    """Every pair of a place in `values` and a place in `sorted_values` at which the two are equal."""
    first = np.searchsorted(sorted_values, values, "left")
    counts = np.searchsorted(sorted_values, values, "right") - first
    return np.repeat(np.arange(len(values)), counts), np.repeat(first, counts) + places_in_groups(counts)


def _without_rounding(net: Floats, gross: Floats) -> Floats:
    return np.where(net > _ROUNDING * gross, net, 0.0)


@dataclass(frozen=True, eq=False)
class Effects:
    """The marks of all the causes, with every microgrid carrying its load without limit.

    A measure, such as `hours`, is an array with a value for each mark.
    """

    zones: Zones
    causes: Causes
    groups: dict[int, list[Group]]
    cause: Integers
    zone: Integers
    weight: Floats
    time: Floats  # in hours
    momentary_hours: float

    @classmethod
    def of(cls, feeder: FeederInputs, zones: Zones, causes: Causes) -> "Effects":
        """Find the marks. The zones and the causes may differ from the feeder's own, as when a device is tried."""
        groups = restoration(feeder, zones)
        marks = _Marks(feeder, zones, causes)
        marks.add_repairs()
        marks.add_clearing()
        marks.add_ties(groups)
        cause, zone, weight, time = map(np.concatenate, zip(*marks.batches, strict=True))
        return cls(zones, causes, groups, cause, zone, weight, time, feeder.momentary_hours)

    @property
    def sustained(self) -> Floats:
        """A measure: 1 for a sustained interruption, and 0 for a momentary one."""
        return np.where(self.time <= self.momentary_hours, 0.0, 1.0)

    @property
    def momentary(self) -> Floats:
        """A measure: 1 for a momentary interruption, and 0 for a sustained one."""
        return 1 - self.sustained

    @property
    def hours(self) -> Floats:
        """A measure: the mean length of a sustained interruption."""
        return np.where(self.time == UNTIL_REPAIRED, self.causes.repair[self.cause], self.time * self.sustained)

    @property
    def squared_hours(self) -> Floats:
        """A measure: the mean square of that length."""
        return self.hours**2 * np.where(self.time == UNTIL_REPAIRED, self.causes.second_moments[self.cause], 1)

    def outlasting(self, hours: float, marks: Integers | slice = slice(None)) -> Excess:
        """Two measures: how the interruptions of these marks compare with so many hours."""
        time = self.time[marks]
        found = Excess((time > hours).astype(float), np.maximum(time - hours, 0))
        awaits_repair = time == UNTIL_REPAIRED
        of_repairs = self.causes.outlasting(self.cause[marks][awaits_repair], hours)
        found.probability[awaits_repair] = of_repairs.probability
        found.hours[awaits_repair] = of_repairs.hours
        return found

    @cached_property
    def passed(self) -> Floats:
        """For each zone, the share of the outages outside it that get in: all, unless it is a microgrid's."""
        shares = np.ones(len(self.zones))
        shares[self.zones.microgrids] = 1 - self.zones.layout.islanding
        return shares

    @cached_property
    def _faulted_zone(self) -> Integers:
        return self.zones.of_slot[self.causes.slot[self.cause]]

    @cached_property
    def _felt(self) -> Floats:
        """Each mark's weight, less what the microgrid at its zone keeps out."""
        is_inside = self.zones.feeds(self.zone, self._faulted_zone)
        return self.weight * np.where(is_inside, 1, self.passed[self.zone])

    def arriving(self, zone: int) -> tuple[Integers, Floats]:
        """The marks of outside causes that reach a microgrid's zone, and their weights there."""
        zones = self.zones
        marks = np.flatnonzero(zones.feeds(self.zone, zone) & ~zones.feeds(zone, self._faulted_zone))
        weight = np.where(self.zone[marks] == zone, self.weight[marks], self._felt[marks])
        is_around = zones.feeds(zones.microgrids, zone) & (zones.microgrids != zone)
        for outer in zones.microgrids[is_around]:
            weight = weight * np.where(self.zone[marks] < outer, self.passed[outer], 1)
        return marks, weight

    def per_load(self, measure: Floats) -> Floats:
        """The yearly total of a measure at each load."""

        def total(amounts: Floats) -> Floats:
            at_zones = np.bincount(self.zone, amounts, len(self.zones)).astype(float)
            return self.zones.inherited(at_zones, self.passed)[self.zones.of_load]

        yearly = self.causes.rate[self.cause] * self._felt * measure
        return _without_rounding(total(yearly), total(abs(yearly)))

    def reached(self, per_load: Floats) -> Floats:
        """For each mark, its weight times the sum over the loads that it reaches, such as of their customers."""
        zones = self.zones
        per_zone = zones.of_loads(per_load)
        for microgrid in sorted(zones.microgrids.tolist(), reverse=True):  # the inner ones first
            inside = per_zone[microgrid : zones.end[microgrid]].sum()
            per_zone[zones.parent[microgrid]] -= (1 - self.passed[microgrid]) * inside
        return self._felt * zones.beyond(per_zone)[self.zone]

    def per_cause(self, amounts: Floats) -> Floats:
        """What one outage of each cause adds, given a measure times `reached`."""
        net = np.bincount(self.cause, amounts, len(self.causes)).astype(float)
        gross = np.bincount(self.cause, abs(amounts), len(self.causes)).astype(float)
        return _without_rounding(net, gross)
