"""What the ties can do for the zones that a fault leaves stranded."""

import itertools
import math
from collections import defaultdict
from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from relcore.common.arrays import Floats, Integers
from relcore.errors import AnalysisError
from relcore.power.feeder.zones import NOWHERE, Zones

if TYPE_CHECKING:
    from relcore.power.feeder.model import Feeder

_MOST_UNCERTAIN = 14  # ties around one zone; each doubles the cases to weigh


class Pickup(NamedTuple):
    """All that a zone feeds is back after so many hours."""

    zone: int
    within: int  # how many pickups back the one around it is, or 0
    hours: float


class _Route(NamedTuple):
    """A tie into a stranded zone, from a live supply or from another stranded zone."""

    stranded: int
    origin: int  # NOWHERE for a live supply
    tie: int
    probability: float
    capacity: float
    cuts: tuple[tuple[int, float], ...]  # the zones that it can pick up, ever larger and later


Group = list[tuple[float, list[Pickup]]]
"""Outcomes that exclude one another, with their probabilities. Groups are independent."""


def restoration(feeder: "Feeder", zones: Zones) -> dict[int, list[Group]]:
    """By faulted zone. Ties succeed independently, and a zone that is picked up whole passes its supply on."""
    ties = [tie for tie in feeder.ties if tie.transfer_probability]
    if not ties:
        return {}
    near = zones.of_slot[[zones.layout.of_node[node] for tie in ties for node in (tie.from_, tie.to)]]
    far = near.reshape(-1, 2)[:, ::-1].ravel()
    top, outward = _highest_not_feeding(zones, near, far), ~zones.feeds(near, far)
    chances = np.repeat([tie.transfer_probability for tie in ties], 2)
    capacities = [math.inf if tie.capacity_kw is None else tie.capacity_kw * (1 + 1e-12) for tie in ties]
    closing = [feeder.switching_hours if tie.switching_hours is None else tie.switching_hours for tie in ties]

    routes, kw = defaultdict[int, list[_Route]](list), np.zeros(len(zones.parent))
    if min(capacities) == math.inf and len({*closing, *zones.switching.tolist()}) == 1:
        direct = _any_tie(zones, near[outward], top[outward], chances[outward])
        for zone, chance in zip(np.flatnonzero(direct).tolist(), direct[direct > 0].tolist(), strict=True):
            routes[zone].append(_Route(zone, NOWHERE, ~zone, chance, math.inf, ((zone, closing[0]),)))
    else:
        kw = zones.beyond(zones.of_loads(np.array([load.peak_kw or load.average_kw for load in feeder.loads])))
        for k in np.flatnonzero(outward).tolist():
            for zone, cuts in _cuts(zones, int(near[k]), int(top[k]), kw, capacities[k // 2], closing[k // 2]):
                routes[zone].append(_Route(zone, NOWHERE, k // 2, chances[k], capacities[k // 2], cuts))
    for k in np.flatnonzero(outward & outward[np.arange(len(near)) ^ 1] & (zones.parent[top] != NOWHERE)).tolist():
        zone = int(top[k])  # both ends hang from one zone, so for a fault there the tie only joins them
        cuts = ((zone, max(closing[k // 2], float(zones.switching[zone]))),)
        routes[zone].append(_Route(zone, int(top[k ^ 1]), k // 2, chances[k], capacities[k // 2], cuts))

    customers = zones.beyond(zones.of_loads(np.array([load.customers for load in feeder.loads], float)))
    groups = defaultdict[int, list[Group]](list)
    for cluster in _clusters(routes):
        if any(route.origin == NOWHERE for route in cluster):
            groups[int(zones.parent[cluster[0].stranded])].append(_outcomes(zones, cluster, kw, customers))
    return groups


def _highest_not_feeding(zones: Zones, start: Integers, other: Integers) -> Integers:
    """Climb in jumps of 2^k zones, so that many ties on a deep feeder stay cheap."""
    jumps = [np.where(zones.parent == NOWHERE, np.arange(len(zones.parent)), zones.parent)]
    for _ in range(len(zones.parent).bit_length()):
        jumps.append(jumps[-1][jumps[-1]])
    for jump in reversed(jumps):
        start = np.where(zones.feeds(jump[start], other), start, jump[start])
    return start


def _any_tie(zones: Zones, near: Integers, top: Integers, chances: Floats) -> Floats:
    """Per zone, the chance that some tie beyond it leads to a live supply when its parent is faulted. That holds
    from a tie's end up to, but not for, its top."""

    def along_paths(weights: Floats) -> Floats:
        ends = np.bincount(near, weights, len(zones.parent)) - np.bincount(top, weights, len(zones.parent))
        return zones.beyond(ends.astype(float))

    certain = chances == 1
    refusals = along_paths(np.log1p(-np.where(certain, 0, chances)))
    uncertain = np.where(along_paths(1.0 * ~certain) > 0, -np.expm1(np.minimum(refusals, 0)), 0.0)
    return np.where(along_paths(1.0 * certain) > 0, 1.0, uncertain)


def _cuts(
    zones: Zones, zone: int, top: int, kw: Floats, capacity: float, closing: float
) -> Iterator[tuple[int, tuple[tuple[int, float], ...]]]:
    """For each zone on the way up from a tie: the devices between them that are worth opening. A microgrid is not
    split for a fault outside it."""
    cuts: tuple[tuple[int, float], ...] = ()
    microgrids = set(zones.microgrids.tolist())
    while zone != top:
        cuts = () if zone in microgrids else cuts
        if kw[zone] <= capacity:
            hours = max(closing, float(zones.switching[zone]))
            cuts = (*(cut for cut in cuts if cut[1] < hours), (zone, hours))
        if cuts:
            yield zone, cuts
        zone = int(zones.parent[zone])


def _clusters(routes: dict[int, list[_Route]]) -> Iterator[list[_Route]]:
    seen: set[int] = set()
    for first in routes:
        members = [] if first in seen else [first]
        seen.add(first)
        for zone in members:
            joined = {route.origin for route in routes[zone]} - {NOWHERE} - seen
            seen |= joined
            members += sorted(joined)
        yield [route for zone in members for route in routes[zone]]


def _outcomes(zones: Zones, cluster: list[_Route], kw: Floats, customers: Floats) -> Group:
    uncertain = {route.tie: route.probability for route in cluster if route.probability < 1}
    if len(uncertain) > _MOST_UNCERTAIN:
        raise AnalysisError(
            f"{len(uncertain)} ties with a transfer_probability below 1 back one another up around one zone, and at "
            f"most {_MOST_UNCERTAIN} can be weighed. Give the least important of them a probability of 0 or 1."
        )
    found: dict[tuple[Pickup, ...], float] = defaultdict(float)
    for closes in itertools.product((True, False), repeat=len(uncertain)):
        closed = dict(zip(uncertain, closes, strict=True))
        probability = math.prod(p if closed[tie] else 1 - p for tie, p in uncertain.items())
        found[_pickups(zones, [route for route in cluster if closed.get(route.tie, True)], kw, customers)] += (
            probability
        )
    return [(probability, list(pickups)) for pickups, probability in found.items()]


def _pickups(zones: Zones, routes: list[_Route], kw: Floats, customers: Floats) -> tuple[Pickup, ...]:
    back: dict[int, float] = {}
    for supply in (route for route in routes if route.origin == NOWHERE):
        own = dict(supply.cuts)
        chains = {supply.stranded: [supply.tie]} if supply.stranded in own else {}
        spare = {route.tie: route.capacity for route in routes} | {supply.tie: supply.capacity - kw[supply.stranded]}
        while links := [
            link
            for link in routes
            if link.origin in chains
            and link.stranded not in own
            and all(spare[tie] >= kw[link.stranded] for tie in (*chains[link.origin], link.tie))
        ]:
            link = min(
                links,
                key=lambda k: (
                    max(own[k.origin], k.cuts[0][1]),
                    -kw[k.stranded],
                    -customers[k.stranded],
                    -k.capacity,
                    -kw[k.origin],
                ),
            )
            chains[link.stranded] = [*chains[link.origin], link.tie]
            spare |= {tie: spare[tie] - kw[link.stranded] for tie in chains[link.stranded]}
            own[link.stranded] = max(own[link.origin], link.cuts[0][1])
        back |= {zone: min(hours, back.get(zone, math.inf)) for zone, hours in own.items()}
    pickups, around = list[Pickup](), list[int]()
    for zone, hours in sorted(back.items()):
        while around and zones.end[pickups[around[-1]].zone] <= zone:
            around.pop()
        if not around or hours < pickups[around[-1]].hours:
            pickups.append(Pickup(zone, len(pickups) - around[-1] if around else 0, hours))
            around.append(len(pickups) - 1)
    return tuple(pickups)
