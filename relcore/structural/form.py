"""The first-order reliability method: the points of a limit surface nearest the origin of standard normal space.

One descent finds one design point, and a margin may have several, as the least of several strengths has. So the search
checks itself: it looks along rays for failures that the design points found so far do not explain, and descends from
those too. Where the origin fails, read "survivals" for "failures".
"""

import math
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from relcore.common.arrays import Flags, Floats
from relcore.errors import AnalysisError
from relcore.structural.descent import FARTHEST, DesignPoint, descend, descend_roughly
from relcore.structural.differences import (
    Counted,
    Margin,
    OutOfEvaluationsError,
    gradient,
    gradient_step,
    margin_at,
    noise_at,
    oblique_direction,
)
from relcore.structural.old_names import also_takes

__all__ = ["FARTHEST", "DesignPoint", "Margin", "Search", "gradient", "search"]

_RELEVANT_GAP = 25.0  # in beta^2: a point further out than this is 1e-5 times as likely as the nearest
_SAME_POINT = 0.05  # design points closer than this are one
_BETA_DECIMALS = 6  # points whose distances agree so far keep the order in which they were found
_CLEARLY_NEARER = 1e-3
_MOST_POINTS = 256
_SMALLEST_OFFSET = 0.02  # of a start beside the origin

# Scanning: each ray is evaluated at many radii. More rays and starts find more, and cost more evaluations.
_SCAN_RADII = np.concatenate([np.arange(0.5, 8.1, 0.5), [9, 10, 12, 15, 19, 24, 30, FARTHEST]])
_FEW_SCAN_RADII = _SCAN_RADII[3::4]
_RANDOM_RAYS = 192
_FEW_RANDOM_RAYS = 4
_SCAN_STARTS = 8
_FEW_SCAN_STARTS = 2
_FULL_SCAN_ALLOWANCE = 20_000  # with fewer evaluations than this, the rays are only probed
_SIMILAR_RAY = 0.9  # the cosine above which a ray would only repeat an earlier start
_REFINEMENTS = 2  # of the place where a ray crosses the surface
_POINTS_PER_REFINEMENT = 33
_SADDLE_NUDGE = 0.3

# Probing: each ray is evaluated once, just short of where the known design points say that it fails.
_SHORT_OF_PLANE = 0.9
_MOST_REACH = 3.0  # times beta + 1; an axis that makes up less than a third of alpha is not followed to failure
_MAIN_COMPONENT = 0.3  # of alpha
_PROBE_ROUNDS = 4
_PROBE_MOVED = 0.1  # a ray is probed again once its radius has changed by this share
_FRUITLESS_STARTS = 6  # after so many in a row, the unexplained failures are put down to curvature
_EVALUATIONS_PER_RANDOM_RAY = 40  # of the allowance


@dataclass(frozen=True, eq=False)
class Search:
    """What a search for design points found."""

    points: list[DesignPoint]  # the nearest first
    origin_margin: float
    crossing: float  # the least distance at which a ray found the margin's sign changed; infinite if none did
    varies: bool
    checks: int = 0  # the evaluations that went into looking for further design points
    complete: bool = True  # false if the allowance ended before that was done


@also_takes(frugal="few_evaluations")
def search(
    margin: Margin, dimension: int, few_evaluations: bool = False, plain: bool = False, allowance: float = math.inf
) -> Search:
    """Find the design points of a margin.

    Parameters
    ----------
    margin : callable
        The margin at the columns of an array of independent standard normals.
    dimension : int
        The number of those normals.
    few_evaluations : bool
        Whether each evaluation is costly. The rays are then probed, and scanned only if there is no other way to start.
    plain : bool
        Whether the margin is known to have one design point and all its digits, so that nothing need be checked.
    allowance : float
        The most evaluations to spend on further design points, once there is a first.
    """
    at_origin = margin_at(margin, np.zeros(dimension))
    if not dimension or math.isnan(at_origin):
        return Search([], at_origin, math.inf, varies=False)
    searcher = _Searcher(margin, dimension, at_origin)
    if not plain:
        searcher.noise = noise_at(margin, np.zeros(dimension), at_origin)
    few_evaluations = few_evaluations or allowance < _FULL_SCAN_ALLOWANCE
    searcher.descend_first(few_evaluations)
    if plain and searcher.points:
        return searcher.outcome(complete=True)

    scans_fully = not few_evaluations and bool(searcher.points)
    if not searcher.points:
        searcher.scan(few_evaluations)
    searcher.margin = Counted(margin, allowance)
    complete = False
    with suppress(OutOfEvaluationsError):
        if scans_fully:
            searcher.scan(few_evaluations=False)
        random_rays = np.clip(allowance / _EVALUATIONS_PER_RANDOM_RAY, _FEW_RANDOM_RAYS, _RANDOM_RAYS)
        complete = searcher.probe(int(random_rays))
    return searcher.outcome(complete)


class _Searcher:
    """The design points found so far, and the ways to look for more."""

    def __init__(self, margin: Margin, dimension: int, at_origin: float) -> None:
        """Start with no design point. `at_origin` is the margin there."""
        self.margin = Counted(margin)
        self._unlimited = margin
        self.dimension = dimension
        self.at_origin = at_origin
        self.sign = -1.0 if at_origin <= 0 else 1.0
        self.noise = 0.0
        self.points: list[DesignPoint] = []  # descended to in full, the nearest first
        self.rough_points: list[DesignPoint] = []
        self.crossing = math.inf
        self.varies = False

    def add(self, found: DesignPoint | None) -> bool:
        """Keep a design point if it is a new one, and return whether it is."""
        if found is None or any(np.linalg.norm(found.u - point.u) < _SAME_POINT for point in self.points):
            return False
        self.points.append(found)
        self.points.sort(key=lambda point: round(abs(point.beta), _BETA_DECIMALS))
        return True

    def descend_first(self, few_evaluations: bool) -> None:
        """Descend from the origin or, with few evaluations, from just beside it.

        Equal members tie at the origin. From there the steps would follow the ridge between them, at great cost.
        """
        start = np.zeros(self.dimension)
        if few_evaluations:
            offset = max(_SMALLEST_OFFSET, 2 * gradient_step(self.noise))
            start = offset * oblique_direction(self.dimension)
        self.add(descend(self._unlimited, start, self.sign, self.noise))

    def outcome(self, complete: bool) -> Search:
        """The result, without the design points that are too far out to matter."""
        found = self.points + self.rough_points
        relevant = [point for point in found if point.beta**2 <= found[0].beta ** 2 + _RELEVANT_GAP]
        varies = self.varies or bool(found)
        return Search(relevant, self.at_origin, self.crossing, varies, self.margin.evaluations, complete)

    def _has_crossed(self, values: Floats) -> Flags:
        return values > 0 if self.at_origin <= 0 else values <= 0

    def _along(self, u: Floats) -> Floats:
        """The margins at points on rays. A model may refuse values so far out, which leaves them undefined."""
        with suppress(AnalysisError):
            return self.margin(u)
        values = np.full(u.shape[1], math.nan)
        for k in range(u.shape[1]):
            with suppress(AnalysisError):
                values[k] = margin_at(self.margin, u[:, k])
        return values

    def scan(self, few_evaluations: bool) -> None:
        """Follow each ray outwards, and descend from where the rays first cross the surface, the nearest first."""
        rays = _rays(self.dimension, _FEW_RANDOM_RAYS if few_evaluations else _RANDOM_RAYS)
        distances = self._crossings(rays, _FEW_SCAN_RADII if few_evaluations else _SCAN_RADII)
        tried = [self.sign * point.alpha for point in self.points]
        starts_left = _FEW_SCAN_STARTS if few_evaluations else _SCAN_STARTS
        for k in np.argsort(distances, kind="stable"):
            ray = rays[:, k]
            distance = float(distances[k])
            if not starts_left or not self._may_matter(distance):
                break
            if any(ray @ direction >= _SIMILAR_RAY for direction in tried):
                continue
            tried.append(ray)
            starts_left -= 1
            start = ray * (distance if few_evaluations else self._refined_crossing(ray, distance))
            found = descend(self.margin, start, self.sign, self.noise)
            if found and self.add(found):
                tried.append(self.sign * found.alpha)
        if self.points and not few_evaluations:  # a descent along an axis of symmetry can stop on a saddle
            nudged = self.points[0].u + _SADDLE_NUDGE * rays[:, -1]
            self.add(descend(self.margin, nudged, self.sign, self.noise))

    def _crossings(self, rays: Floats, radii: Floats) -> Floats:
        """For each ray, the first of the radii at which the margin has changed sign, or infinity."""
        values = np.array([self._along(rays * radius) for radius in radii])
        crossed = self._has_crossed(values)
        distances = np.where(crossed.any(0), radii[crossed.argmax(0)], math.inf)
        self.crossing = min(self.crossing, float(distances.min()))
        self.varies = bool((values != self.at_origin).any())
        return distances

    def _may_matter(self, distance: float) -> bool:
        """Whether a crossing so far out may belong to a relevant design point.

        A random ray meets a plane about sqrt(dimension) times as far out as the plane's nearest point is.
        """
        nearest_squared = self.points[0].beta ** 2 if self.points else math.inf
        return math.isfinite(distance) and distance**2 <= (nearest_squared + _RELEVANT_GAP / 2) * self.dimension

    def _refined_crossing(self, ray: Floats, far: float) -> float:
        near = 0.0
        for _ in range(_REFINEMENTS):
            radii = np.linspace(near, far, _POINTS_PER_REFINEMENT)
            crossed = self.sign * self.margin(np.outer(ray, radii)) <= 0
            first = max(int(crossed.argmax()), 1)
            near, far = radii[first - 1 : first + 1]
        return far

    def probe(self, random_rays: int) -> bool:
        """Descend from the failures that no known design point explains. Return whether that came to an end.

        A new design point may have hidden others behind it, so the rays that it cuts short are probed again.
        """
        if not self.points:
            return True
        known = self.sign * self.points[0].alpha
        rays = np.hstack([_rays(self.dimension, random_rays), _tilted_rays(known), _mirrored_rays(known)])
        radii = np.full(rays.shape[1], math.inf)
        for _ in range(_PROBE_ROUNDS):
            wanted = self._probe_radii(rays)
            moved = np.abs(wanted - radii) > _PROBE_MOVED * wanted
            if not moved.any():
                return True
            radii[moved] = wanted[moved]
            probes = rays[:, moved] * radii[moved]
            values = self._along(probes)
            crossed = self._has_crossed(values)
            self.crossing = min(self.crossing, radii[moved][crossed].min(initial=math.inf))
            if not self._descend_from(probes[:, crossed], values[crossed]):
                return True
        return False

    def _share_of_way(self, u: Floats) -> Floats:
        """How far each point lies towards the tangent plane of a known design point: 0 at the origin, 1 on it."""
        known = self.points + self.rough_points
        normals = np.array([self.sign * point.alpha / max(abs(point.beta), _SAME_POINT) for point in known])
        return np.asarray((normals @ u).max(0))

    def _probe_radii(self, rays: Floats) -> Floats:
        """Just short of the known planes, or else far enough to cross any plane that is nearly as near as they are."""
        reach = min(math.sqrt(self.dimension), _MOST_REACH) * (abs(self.points[0].beta) + 1)
        reach = min(reach, FARTHEST)
        return _SHORT_OF_PLANE / np.maximum(self._share_of_way(rays), _SHORT_OF_PLANE / reach)

    def _descend_from(self, probes: Floats, values: Floats) -> bool:
        """Descend from failed probes, the least explained first. Return whether any led to a new design point."""
        waiting = np.ones(len(values), bool)
        fruitless = 0
        any_new = False
        while fruitless < _FRUITLESS_STARTS and len(self.rough_points) < _MOST_POINTS:
            shares = self._share_of_way(probes)
            waiting &= shares < 1
            if not waiting.any():
                break
            k = int(np.where(waiting, shares, math.inf).argmin())
            waiting[k] = False
            is_new = self._add_rough_point(probes[:, k], float(values[k]))
            fruitless = 0 if is_new else fruitless + 1
            any_new |= is_new
        if len(self.rough_points) >= _MOST_POINTS:
            raise OutOfEvaluationsError
        return any_new

    def _add_rough_point(self, start: Floats, value: float) -> bool:
        """Descend roughly, and then in full if the point is the nearest so far. Return whether there is a new one."""
        try:
            found = descend_roughly(self.margin, start, value, self.sign, self.noise, self.points + self.rough_points)
        except AnalysisError:  # the model refuses a point on the way
            return False
        if found is None:
            return False
        is_nearest = abs(found.beta) < abs(self.points[0].beta) - _CLEARLY_NEARER
        # The answer rests on the nearest point, so the allowance for checks does not limit its descent.
        if not (is_nearest and self.add(descend(self._unlimited, found.u, self.sign, self.noise))):
            self.rough_points.append(found)
        return True


def _rays(dimension: int, random_count: int) -> Floats:
    """Unit vectors as columns: both ways along each axis, and some at random, which are the same in every run."""
    scattered = np.random.Generator(np.random.SFC64(0)).standard_normal((dimension, random_count))
    return np.hstack([np.eye(dimension), -np.eye(dimension), scattered / np.linalg.norm(scattered, axis=0)])


def _mirrored_rays(direction: Floats) -> Floats:
    """A direction reversed, as a whole and in each of its main components, since a load may act either way."""
    signs = 1 - 2 * np.eye(len(direction))[:, np.abs(direction) > _MAIN_COMPONENT]
    return np.column_stack([-direction, direction[:, None] * signs])


def _tilted_rays(direction: Floats) -> Floats:
    """Halfway between a direction and each axis, where a failure that shares a load with the known one would lie."""
    sums = direction[:, None] + _rays(len(direction), 0)
    lengths = np.linalg.norm(sums, axis=0)
    return np.asarray(sums[:, lengths > _SAME_POINT] / lengths[lengths > _SAME_POINT])
