"""What the ties can do for the zones that a fault leaves stranded.

A fault in a zone strands each zone directly under it, with all that this one feeds. A route is a tie that leads into a
stranded zone. The routes that depend on each other are weighed together, over every way in which their ties can
succeed or fail.
"""

import itertools
import math
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from relcore.common.arrays import Floats, Integers
from relcore.errors import AnalysisError
from relcore.power.feeder.inputs import FeederInputs
from relcore.power.feeder.rows import Tie
from relcore.power.feeder.zones import NOWHERE, Zones

_MOST_UNCERTAIN = 14  # ties around one zone; each doubles the cases to weigh
_ROUNDING = 1e-12  # a load that passes a tie's capacity by a smaller share fits


class Pickup(NamedTuple):
    """All that a zone feeds is back after so many hours."""

    zone: int
    within: int  # how many pickups back the one around it is, or 0
    hours: float


Group = list[tuple[float, list[Pickup]]]
"""Outcomes that exclude one another, with their probabilities. Groups are independent."""


class _Cut(NamedTuple):
    """Opening the device of this zone lets a tie pick up all that the zone feeds, after so many hours."""

    zone: int
    hours: float


class _Route(NamedTuple):
    """A tie into a stranded zone, from a live supply or from another stranded zone."""

    stranded: int
    origin: int  # that other zone, or NOWHERE for a live supply
    tie: int
    probability: float
    capacity: float
    cuts: tuple[_Cut, ...]  # each larger and later than the one before

    @property
    def hours(self) -> float:
        return self.cuts[0].hours


def restoration(feeder: FeederInputs, zones: Zones) -> dict[int, list[Group]]:
    """By faulted zone, what the ties do. They succeed independently, and a zone picked up whole passes supply on."""
    ties = [tie for tie in feeder.ties if tie.transfer_probability]
    if not ties:
        return {}
    ends = _TieEnds(feeder, zones, ties)
    routes = defaultdict(list)
    for route in itertools.chain(ends.routes_from_supplies(), ends.routes_between_stranded_zones()):
        routes[route.stranded].append(route)

    customers = zones.of_loads_beyond(np.array([load.customers for load in feeder.loads], float))
    groups = defaultdict(list)
    for cluster in _clusters(routes):
        if any(route.origin == NOWHERE for route in cluster):
            faulted = int(zones.parent[cluster[0].stranded])
            groups[faulted].append(_outcomes(zones, cluster, ends.kw_beyond, customers))
    return groups


class _TieEnds:
    """The two ends of each tie. Those of tie t are 2 t and 2 t + 1, so the other end of an end e is e ^ 1."""

    def __init__(self, feeder: FeederInputs, zones: Zones, ties: list[Tie]) -> None:
        self._zones = zones
        self._zone = zones.of_slot[[zones.layout.of_node[node] for tie in ties for node in (tie.from_, tie.to)]]
        self._other_end = np.arange(len(self._zone)) ^ 1
        far_zone = self._zone[self._other_end]
        self._leads_out = ~zones.feeds(self._zone, far_zone)
        # A fault above the top of an end also cuts off the other end, or at best strands the two side by side.
        self._top = _highest_not_feeding(zones, self._zone, far_zone)
        self._probability = np.repeat([tie.transfer_probability for tie in ties], 2)
        self._capacity = [math.inf if tie.capacity_kw is None else tie.capacity_kw * (1 + _ROUNDING) for tie in ties]
        self._closing = [feeder.switching_hours if tie.switching_hours is None else tie.switching_hours for tie in ties]

        # With no limits and one switching time, it does not matter which tie picks up a zone.
        self._are_alike = min(self._capacity) == math.inf and len({*self._closing, *zones.switching.tolist()}) == 1
        self.kw_beyond = np.zeros(len(zones))
        if not self._are_alike:
            self.kw_beyond = zones.of_loads_beyond(np.array([load.peak_kw or load.average_kw for load in feeder.loads]))

    def routes_from_supplies(self) -> Iterator[_Route]:
        """The routes whose far end is still live. Ties that are alike count as one route into each zone."""
        if self._are_alike:
            probabilities = self._any_tie_succeeds()
            for zone in np.flatnonzero(probabilities).tolist():
                whole = (_Cut(zone, self._closing[0]),)
                yield _Route(zone, NOWHERE, ~zone, float(probabilities[zone]), math.inf, whole)
            return
        for end in np.flatnonzero(self._leads_out).tolist():
            tie = end // 2
            for zone, cuts in self._cuts(end):
                yield _Route(zone, NOWHERE, tie, self._probability[end], self._capacity[tie], cuts)

    def routes_between_stranded_zones(self) -> Iterator[_Route]:
        """Where both ends of a tie hang from one zone, a fault there strands both, and the tie only joins them."""
        zones = self._zones
        joins = self._leads_out & self._leads_out[self._other_end] & (zones.parent[self._top] != NOWHERE)
        for end in np.flatnonzero(joins).tolist():
            tie = end // 2
            zone = int(self._top[end])
            origin = int(self._top[end ^ 1])
            whole = _Cut(zone, max(self._closing[tie], float(zones.switching[zone])))
            yield _Route(zone, origin, tie, self._probability[end], self._capacity[tie], (whole,))

    def _any_tie_succeeds(self) -> Floats:
        """For each zone, the probability that some tie beyond it reaches a live supply when its parent is faulted."""
        zones = self._zones
        starts = self._zone[self._leads_out]
        tops = self._top[self._leads_out]
        probabilities = self._probability[self._leads_out]

        def sum_over_ties(values: Floats) -> Floats:
            """A tie counts for the zones from its end up to, but not for, its top."""
            changes = np.bincount(starts, values, len(zones)) - np.bincount(tops, values, len(zones))
            return zones.beyond(changes.astype(float))

        is_certain = probabilities == 1
        has_certain_tie = sum_over_ties(is_certain.astype(float)) > 0
        has_uncertain_tie = sum_over_ties((~is_certain).astype(float)) > 0
        log_all_fail = sum_over_ties(np.log1p(-np.where(is_certain, 0, probabilities)))
        some_succeeds = np.where(has_uncertain_tie, -np.expm1(np.minimum(log_all_fail, 0)), 0.0)
        return np.where(has_certain_tie, 1.0, some_succeeds)

    def _cuts(self, end: int) -> Iterator[tuple[int, tuple[_Cut, ...]]]:
        """For each zone on the way up from a tie's end, the devices between the two that are worth opening.

        A larger cut that is no later makes a smaller one pointless. A microgrid is not split for a fault outside it.
        """
        zones = self._zones
        microgrids = set(zones.microgrids.tolist())
        tie = end // 2
        zone = int(self._zone[end])
        cuts: tuple[_Cut, ...] = ()
        while zone != self._top[end]:
            if zone in microgrids:
                cuts = ()
            if self.kw_beyond[zone] <= self._capacity[tie]:
                hours = max(self._closing[tie], float(zones.switching[zone]))
                cuts = (*(cut for cut in cuts if cut.hours < hours), _Cut(zone, hours))
            if cuts:
                yield zone, cuts
            zone = int(zones.parent[zone])


def _highest_not_feeding(zones: Zones, start: Integers, other: Integers) -> Integers:
    """The highest zone above each start that does not feed the other zone.

    It climbs in jumps of 2^k zones, so that many ties on a deep feeder stay cheap.
    """
    jumps = [np.where(zones.parent == NOWHERE, np.arange(len(zones)), zones.parent)]
    for _ in range(len(zones).bit_length()):
        jumps.append(jumps[-1][jumps[-1]])
    for jump in reversed(jumps):
        start = np.where(zones.feeds(jump[start], other), start, jump[start])
    return start


def _clusters(routes: dict[int, list[_Route]]) -> Iterator[list[_Route]]:
    """The routes into each set of stranded zones that ties join to each other."""
    seen: set[int] = set()
    for first in routes:
        if first in seen:
            continue
        seen.add(first)
        members = [first]
        for zone in members:  # the list grows as more are reached
            joined = {route.origin for route in routes[zone]} - {NOWHERE} - seen
            seen |= joined
            members += sorted(joined)
        yield [route for zone in members for route in routes[zone]]


def _outcomes(zones: Zones, cluster: list[_Route], kw: Floats, customers: Floats) -> Group:
    """Go through every way in which the uncertain ties can succeed or fail, and add up those with one outcome."""
    uncertain = {route.tie: route.probability for route in cluster if route.probability < 1}
    if len(uncertain) > _MOST_UNCERTAIN:
        raise AnalysisError(
            f"{len(uncertain)} ties with a transfer_probability below 1 back one another up around one zone, and at "
            f"most {_MOST_UNCERTAIN} can be weighed. Give the least important of them a probability of 0 or 1."
        )
    probability_of: dict[tuple[Pickup, ...], float] = defaultdict(float)
    for successes in itertools.product((True, False), repeat=len(uncertain)):
        succeeds = dict(zip(uncertain, successes, strict=True))
        working = [route for route in cluster if succeeds.get(route.tie, True)]
        outcome = _nested(zones, _hours_until_back(working, kw, customers))
        probability_of[outcome] += math.prod(p if succeeds[tie] else 1 - p for tie, p in uncertain.items())
    return [(probability, list(pickups)) for pickups, probability in probability_of.items()]


def _hours_until_back(routes: list[_Route], kw: Floats, customers: Floats) -> dict[int, float]:
    """For each zone that these routes can pick up, the earliest time by any live supply."""
    earliest: dict[int, float] = {}
    for supply in routes:
        if supply.origin == NOWHERE:
            for zone, hours in _reached_from(supply, routes, kw, customers).items():
                earliest[zone] = min(hours, earliest.get(zone, math.inf))
    return earliest


def _reached_from(supply: _Route, routes: list[_Route], kw: Floats, customers: Floats) -> dict[int, float]:
    """The zones that one live supply picks up, with their times: its own, and then others through further ties."""
    back_after = dict(supply.cuts)
    # For each zone that is picked up whole, the ties that its supply passes through.
    ties_to = {supply.stranded: [supply.tie]} if supply.stranded in back_after else {}
    spare_kw = {route.tie: route.capacity for route in routes}
    spare_kw[supply.tie] = supply.capacity - kw[supply.stranded]

    def can_be_added(link: _Route) -> bool:
        if link.origin not in ties_to or link.stranded in back_after:
            return False
        return all(spare_kw[tie] >= kw[link.stranded] for tie in (*ties_to[link.origin], link.tie))

    def preference(link: _Route) -> tuple[float, ...]:
        """The quickest first, then the largest load. The rest only keeps the order of the rows from deciding."""
        hours = max(back_after[link.origin], link.hours)
        return hours, -kw[link.stranded], -customers[link.stranded], -link.capacity, -kw[link.origin]

    while links := [link for link in routes if can_be_added(link)]:
        link = min(links, key=preference)
        back_after[link.stranded] = max(back_after[link.origin], link.hours)
        ties_to[link.stranded] = [*ties_to[link.origin], link.tie]
        for tie in ties_to[link.stranded]:
            spare_kw[tie] -= kw[link.stranded]
    return back_after


def _nested(zones: Zones, back_after: dict[int, float]) -> tuple[Pickup, ...]:
    """The pickups in the order of their zones. One inside another is kept only if it is sooner."""
    pickups: list[Pickup] = []
    around: list[int] = []  # the pickups that hold the present zone, the innermost last
    for zone, hours in sorted(back_after.items()):
        while around and zones.end[pickups[around[-1]].zone] <= zone:
            around.pop()
        if around and hours >= pickups[around[-1]].hours:
            continue
        within = len(pickups) - around[-1] if around else 0
        around.append(len(pickups))
        pickups.append(Pickup(zone, within, hours))
    return tuple(pickups)
