"""A feeder as a tree of zones: the parts between devices, which fail and are restored as one."""

from collections import defaultdict
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from relcore.power.feeder.rows import Device
from relcore.power.feeder.tree import branches
from relcore.sampling.program import Floats

if TYPE_CHECKING:
    from relcore.power.feeder.model import Feeder

Integers = NDArray[np.intp]
NO_ZONE = -1


class Link(NamedTuple):
    """A tie between two zones that hang from the same parent, or between what they feed."""

    a: int
    b: int
    transfer: float


@dataclass(frozen=True, eq=False)
class Zones:
    """Numbered depth first, so zone z feeds the zones z + 1 .. end[z] - 1. Each source is in a zone with no parent."""

    parent: Integers
    end: Integers
    opens: Floats  # the chance that the device at its head clears a fault
    of_section: Integers
    of_load: Integers
    transfer: Floats  # the chance of a tie straight to a live supply, when its parent is faulted
    links: dict[int, list[Link]]  # by the faulted parent

    def beyond(self, own: Floats) -> Floats:
        """Each zone's value plus those of all that it feeds."""
        return _up(self.parent, own)

    def inherited(self, own: Floats) -> Floats:
        """Each zone's value plus those of all that feed it."""
        total = own.tolist()
        for zone, parent in enumerate(self.parent.tolist()):
            if parent != NO_ZONE:
                total[zone] += total[parent]
        return np.array(total)

    def of_loads(self, per_load: Floats) -> Floats:
        return np.bincount(self.of_load, per_load, len(self.parent)).astype(float)

    def of_sections(self, per_section: Floats) -> Floats:
        return np.bincount(self.of_section, per_section, len(self.parent)).astype(float)


def zones_of(feeder: "Feeder") -> Zones:
    parents: list[int] = []
    opens: list[float] = []
    of_node: dict[str, int] = {}
    of_section = np.zeros(len(feeder.sections), np.intp)

    def past(device: Device | None, zone: int, success: float) -> int:
        if device is None:
            return zone
        parents.append(zone)
        opens.append(0.0 if device == "disconnector" else success)
        return len(parents) - 1

    for source, order in branches(feeder.sources, feeder.sections).items():
        of_node[source] = past("breaker", NO_ZONE, 1.0)  # when all else fails, the source itself opens
        for branch in order:
            success = feeder.sections[branch.row].device_success
            of_section[branch.row] = zone = past(branch.upstream_device, of_node[branch.upstream], success)
            of_node[branch.downstream] = past(branch.downstream_device, zone, success)

    parent = np.array(parents, np.intp)
    end = np.arange(len(parent)) + _up(parent, np.ones(len(parent))).astype(np.intp)
    ties = [
        Link(of_node[t.from_], of_node[t.to], t.transfer_probability) for t in feeder.ties if t.transfer_probability
    ]
    of_load = np.array([of_node[load.node] for load in feeder.loads], np.intp)
    return Zones(parent, end, np.array(opens), of_section, of_load, *_place_ties(parent, end, ties))


def _up(parent: Integers, own: Floats | Integers) -> Floats:
    total, parents = [*own.tolist(), 0.0], parent.tolist()  # the extra cell takes what passes NO_ZONE
    for zone in reversed(range(len(parents))):
        total[parents[zone]] += total[zone]
    return np.array(total[:-1])


def _place_ties(parent: Integers, end: Integers, ties: list[Link]) -> tuple[Floats, dict[int, list[Link]]]:
    """A tie leads to a live supply for each zone above one of its ends whose parent does not feed the other end.
    At the last such step the two ends hang from one parent, and the tie only links them."""
    links: dict[int, list[Link]] = defaultdict(list)
    if not ties:
        return np.zeros(len(parent)), links
    a, b, chance = (np.array(values) for values in zip(*ties, strict=True))
    near, far, chances = np.concatenate([a, b]), np.concatenate([b, a]), np.tile(chance, 2)
    top, outward = _highest_not_feeding(parent, end, near, far), ~_feeds(end, near, far)

    def along_paths(weights: Floats) -> Floats:
        kept = weights * outward
        return _up(parent, np.bincount(near, kept, len(parent)) - np.bincount(top, kept, len(parent)))

    certain = chances == 1
    refusals = along_paths(np.log1p(-np.where(certain, 0, chances)))
    uncertain = np.where(along_paths(1.0 * ~certain) > 0, -np.expm1(np.minimum(refusals, 0)), 0.0)
    for k, tie in enumerate(ties):
        left, right = int(top[k]), int(top[k + len(ties)])
        if outward[k] and outward[k + len(ties)] and parent[left] != NO_ZONE:
            links[int(parent[left])].append(Link(left, right, tie.transfer))
    return np.where(along_paths(1.0 * certain) > 0, 1.0, uncertain), links


def _feeds(end: Integers, zone: Integers, other: Integers) -> NDArray[np.bool_]:
    return (zone <= other) & (other < end[zone])


def _highest_not_feeding(parent: Integers, end: Integers, start: Integers, other: Integers) -> Integers:
    """Climb in jumps of 2^k zones, so that many ties on a deep feeder stay cheap."""
    jumps = [np.where(parent == NO_ZONE, np.arange(len(parent)), parent)]
    for _ in range(len(parent).bit_length()):
        jumps.append(jumps[-1][jumps[-1]])
    for jump in reversed(jumps):
        start = np.where(_feeds(end, jump[start], other), start, jump[start])
    return start
