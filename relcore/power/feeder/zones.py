"""A feeder as a tree of zones: the parts between devices, which fail and are restored as one."""

from collections import defaultdict
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from relcore.common.arrays import Floats, Integers
from relcore.power.feeder.tree import branches

if TYPE_CHECKING:
    from relcore.power.feeder.model import Feeder

NOWHERE = -1
DEVICES = (None, "disconnector", "fuse", "breaker", "recloser")
NONE, DISCONNECTOR, FUSE, BREAKER, RECLOSER = range(len(DEVICES))


def nearest(parent: Integers, wanted: NDArray[np.bool_]) -> Integers:
    """For each member of a tree, itself or the nearest above it that is wanted; NOWHERE if none is."""
    found = np.append(np.where(wanted, np.arange(len(parent)), parent), NOWHERE)
    while ((further := found[found]) != found).any():
        found = further
    return found[:-1]


@dataclass(frozen=True, eq=False)
class Layout:
    """Every place where a device can stand, as a tree of slots numbered depth first: above and below each source, at
    both ends of each section, and at each load that a microgrid may shed by itself."""

    parent: Integers
    end: Integers  # slot s feeds s + 1 .. end[s] - 1
    device: Integers
    success: Floats
    switching: Floats
    of_node: dict[str, int]
    section_slots: Integers  # at the source end
    load_slots: Integers
    supply_slots: Integers
    microgrid_slots: Integers
    islanding: Floats

    @classmethod
    def of(cls, feeder: "Feeder") -> "Layout":
        slots, of_node, at_node = list[tuple[int, int, float, float]](), dict[str, int](), defaultdict(list)
        section_slots, load_slots, supplies = (
            np.zeros(len(feeder.sections), np.intp),
            np.zeros(len(feeder.loads), np.intp),
            [],
        )
        for row, load in enumerate(feeder.loads):
            at_node[load.node].append(row)

        def add(parent: int, device: int, success: float = 1.0, hours: float | None = None) -> int:
            slots.append((parent, device, success, feeder.switching_hours if hours is None else hours))
            return len(slots) - 1

        def reach(node: str, slot: int) -> None:
            of_node[node] = slot
            for row in at_node.get(node, ()):
                load_slots[row] = add(slot, DISCONNECTOR) if feeder.resources else slot

        for source, order in branches(feeder.sources, feeder.sections).items():
            supplies.append(add(NOWHERE, BREAKER))
            reach(source, add(supplies[-1], BREAKER))  # when all else fails, the source itself opens
            for branch in order:
                own = feeder.sections[branch.row].device_success, feeder.sections[branch.row].switching_hours
                section_slots[branch.row] = head = add(
                    of_node[branch.upstream], DEVICES.index(branch.upstream_device), *own
                )
                reach(branch.downstream, add(head, DEVICES.index(branch.downstream_device), *own))

        parent, device, success, switching = (np.array(part) for part in zip(*slots, strict=True))
        end = list(range(1, len(slots) + 1))
        for slot, (above, *_) in reversed(list(enumerate(slots))):
            end[above] = max(end[above], end[slot]) if above != NOWHERE else end[above]
        row_of = {section.name: row for row, section in enumerate(feeder.sections)}
        layout = cls(
            parent,
            np.array(end),
            device,
            success,
            switching,
            of_node,
            section_slots,
            load_slots,
            np.array(supplies),
            np.zeros(0, np.intp),
            np.zeros(0),
        )
        rows = [row_of[microgrid.section] for microgrid in feeder.microgrids]
        return layout.with_microgrids(rows, [microgrid.islanding_success for microgrid in feeder.microgrids])

    def with_device(self, slot: int, device: int) -> "Layout":
        devices = self.device.copy()
        devices[slot] = device
        return replace(self, device=devices)

    def with_microgrids(self, rows: list[int], islanding: list[float]) -> "Layout":
        slots = np.append(self.microgrid_slots, self.section_slots[rows])
        return replace(self, microgrid_slots=slots, islanding=np.append(self.islanding, islanding))

    def zones(self) -> "Zones":
        device, success = self.device.copy(), self.success.copy()
        device[self.microgrid_slots], success[self.microgrid_slots] = (
            np.maximum(device[self.microgrid_slots], BREAKER),
            1,
        )
        heads = np.flatnonzero(device)
        before = np.append(0, np.cumsum(device > 0))
        of_slot = np.append(before[nearest(self.parent, device > 0)], NOWHERE)
        opens = np.where(device[heads] == DISCONNECTOR, 0.0, success[heads])
        return Zones(
            self,
            of_slot[:-1],
            of_slot[self.parent[heads]],
            before[self.end[heads]],
            device[heads],
            opens,
            self.switching[heads],
        )


@dataclass(frozen=True, eq=False)
class Zones:
    """Numbered depth first, so zone z feeds the zones z + 1 .. end[z] - 1. Each has its device at its head."""

    layout: Layout
    of_slot: Integers
    parent: Integers
    end: Integers
    device: Integers
    opens: Floats  # the chance that the device clears a fault
    switching: Floats

    @cached_property
    def of_load(self) -> Integers:
        return self.of_slot[self.layout.load_slots]

    @cached_property
    def microgrids(self) -> Integers:
        return self.of_slot[self.layout.microgrid_slots]

    def _above(self, wanted: NDArray[np.bool_]) -> Integers:
        return np.append(nearest(self.parent, wanted), NOWHERE)[self.parent]

    @cached_property
    def backup(self) -> Integers:
        """The nearest zone above whose device can clear a fault."""
        return self._above(self.opens > 0)

    @cached_property
    def quicker(self) -> Integers:
        """The nearest zone above whose device is switched sooner."""
        found = np.full(len(self.parent), NOWHERE)
        if np.ptp(self.switching):
            parents, hours = self.parent.tolist(), self.switching.tolist()
            for zone, above in enumerate(parents):
                while above != NOWHERE and hours[above] >= hours[zone]:
                    above = found[above]
                found[zone] = above
        return found

    def blinks(self, fuse_saving: bool) -> Integers:
        """The zone whose recloser acts when each zone's device is called on."""
        found = np.where(self.device == RECLOSER, np.arange(len(self.parent)), NOWHERE)
        return (
            np.where(self.device == FUSE, found[self._above(self.device >= BREAKER)], found) if fuse_saving else found
        )

    def feeds(self, zone: Any, other: Any) -> Any:
        return (zone <= other) & (other < self.end[zone])

    def of_loads(self, per_load: Floats) -> Floats:
        return np.bincount(self.of_load, per_load, len(self.parent)).astype(float)

    def beyond(self, own: Floats) -> Floats:
        """Each zone's value plus those of all that it feeds."""
        running = np.append(0, np.cumsum(own))
        return np.asarray(running[self.end] - running[:-1])

    def inherited(self, own: Floats, passed: Floats | None = None) -> Floats:
        """Each zone's value plus those of all that feed it, of which each zone lets the share `passed` through."""
        total, shares = [*own.tolist(), 0.0], [1.0] * len(own) if passed is None else passed.tolist()
        for zone, parent in enumerate(self.parent.tolist()):
            total[zone] += shares[zone] * total[parent]
        return np.array(total[:-1])
