"""The first-order reliability method: the points of a limit surface nearest the origin of standard normal space.

Every test is on distances in that space, so the units of the margin and of the variables do not matter.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from relcore.common.arrays import Floats

Margin = Callable[[Floats], Floats]
"""Margins at points given as columns."""

FARTHEST = 37.0  # beyond this, a normal tail probability underflows
_STEP = 1e-4
_TOLERANCE = 1e-6
_MOST_ITERATIONS = 60
_RADII = np.concatenate([np.arange(0.5, 8.1, 0.5), [9, 10, 12, 15, 19, 24, 30, FARTHEST]])
_RANDOM_RAYS = 192
_EXTRA_STARTS = 8
_RELEVANT_GAP = 25.0  # in beta^2: a point further out than this is 1e-5 times as likely as the best


@dataclass(frozen=True, eq=False)
class DesignPoint:
    u: Floats
    beta: float  # negative when the origin fails
    alpha: Floats  # the unit normal towards failure, so u = beta * alpha
    steps: list[tuple[float, float]]  # the distance and the margin at each iteration


@dataclass(frozen=True, eq=False)
class Search:
    points: list[DesignPoint]  # the nearest first
    origin_margin: float
    crossing: float  # the least distance at which a ray found the margin's sign changed; inf if none did
    varies: bool


def search(margin: Margin, dimension: int, frugal: bool = False, plain: bool = False) -> Search:
    """Start at the origin, and where rays in many directions first cross the surface. A `frugal` search has few rays,
    and a `plain` one none unless it needs them."""
    origin = np.zeros(dimension)
    at_origin = _at(margin, origin)
    if not dimension:
        return Search([], at_origin, math.inf, varies=False)
    sign = -1.0 if at_origin <= 0 else 1.0
    first = _descend(margin, origin, sign)
    if first and plain:
        return Search([first], at_origin, math.inf, varies=True)
    rays, radii = _rays(dimension, 4 if frugal else _RANDOM_RAYS), _RADII
    if frugal:
        radii = np.array([abs(first.beta) + 1]) if first else _RADII[3::4]
    along = np.array([margin(rays * radius) for radius in radii])
    crossed = along > 0 if at_origin <= 0 else along <= 0
    distances = np.where(crossed.any(0), radii[crossed.argmax(0)], math.inf)

    points = [first] if first else []
    tried = [point.alpha * sign for point in points]

    def start_from(u: Floats) -> None:
        found = _descend(margin, u, sign)
        if found and not any(np.linalg.norm(found.u - point.u) < 0.05 for point in points):
            points.append(found)
            tried.append(found.alpha * sign)

    starts = 0
    for ray in np.argsort(distances, kind="stable"):
        nearest = min((point.beta**2 for point in points), default=math.inf)
        reach = _RELEVANT_GAP * dimension / 2  # a random ray meets a plane ever further out as dimensions grow
        if (
            starts == (2 if frugal else _EXTRA_STARTS)
            or math.isinf(distances[ray])
            or distances[ray] ** 2 > nearest * dimension + reach
        ):
            break
        if all(rays[:, ray] @ direction < 0.9 for direction in tried):
            tried.append(rays[:, ray])
            start_from(
                rays[:, ray] * distances[ray] if frugal else _bisect(margin, rays[:, ray], float(distances[ray]), sign)
            )
            starts += 1
    points.sort(key=lambda point: round(abs(point.beta), 6))
    if points and not frugal:  # a search that sets out along an axis of symmetry can stop on a saddle
        start_from(points[0].u + 0.3 * rays[:, -1])
        points.sort(key=lambda point: round(abs(point.beta), 6))
    relevant = [point for point in points if point.beta**2 <= points[0].beta ** 2 + _RELEVANT_GAP]
    return Search(relevant, at_origin, float(distances.min()), varies=bool((along != at_origin).any()))


def _rays(dimension: int, count: int) -> Floats:
    scattered = np.random.Generator(np.random.SFC64(0)).standard_normal((dimension, count))
    return np.hstack([np.eye(dimension), -np.eye(dimension), scattered / np.linalg.norm(scattered, axis=0)])


def _at(margin: Margin, u: Floats) -> float:
    return float(margin(u[:, None])[0])


def _bisect(margin: Margin, ray: Floats, far: float, sign: float) -> Floats:
    near = 0.0
    for _ in range(2):
        radii = np.linspace(near, far, 33)
        first = max(int((sign * margin(np.outer(ray, radii)) <= 0).argmax()), 1)
        near, far = radii[first - 1], radii[first]
    return ray * far


def gradient(margin: Margin, u: Floats) -> Floats:
    offsets = _STEP * np.eye(len(u))
    values = margin(u[:, None] + np.hstack([offsets, -offsets]))
    with np.errstate(invalid="ignore", over="ignore"):
        return (values[: len(u)] - values[len(u) :]) / (2 * _STEP)


def _descend(margin: Margin, u: Floats, sign: float) -> DesignPoint | None:
    """Rackwitz-Fiessler steps, each shortened until it lowers a merit function (Zhang and Der Kiureghian)."""
    steps, value = [], _at(margin, u)
    for _ in range(_MOST_ITERATIONS):
        slope = gradient(margin, u)
        steepness, distance = math.hypot(*slope), math.hypot(*u)
        if not (0 < steepness < math.inf and math.isfinite(value)):
            return None
        steps.append((sign * distance, value))
        alpha, off_surface = -slope / steepness, value / steepness
        beta = float(alpha @ u) + off_surface
        move = beta * alpha - u
        if abs(off_surface) < _TOLERANCE and math.hypot(*move) < 10 * _TOLERANCE * max(distance, 1):
            return DesignPoint(beta * alpha, beta, alpha, steps) if sign * beta > -_TOLERANCE else None
        penalty = 2 * max(distance, min(abs(beta), FARTHEST)) + 1
        for halvings in (range(3), range(3, 20)):  # the short steps are seldom needed, and each costs an evaluation
            trials = u[:, None] + np.outer(move, 0.5 ** np.array(halvings) * min(1, FARTHEST / math.hypot(*move)))
            with np.errstate(over="ignore"):
                merits = (trials**2).sum(0) / 2 + penalty * np.abs((values := margin(trials)) / steepness)
            best = int(np.nan_to_num(merits, nan=math.inf).argmin())
            if merits[best] < distance**2 / 2 + penalty * abs(off_surface):
                break
        else:
            break
        u, value = trials[:, best], float(values[best])
    return _polish(margin, u, sign, steepness, steps)


def _polish(
    margin: Margin, u: Floats, sign: float, unit: float, steps: list[tuple[float, float]]
) -> DesignPoint | None:
    """Where the surface is strongly curved or has an edge, those steps zigzag; a quasi-Newton method finishes."""
    from scipy.optimize import minimize

    constraint: Any = {
        "type": "ineq",
        "fun": lambda v: -sign * _at(margin, v) / unit,
        "jac": lambda v: -sign * gradient(margin, v) / unit,
    }
    found: Any = minimize(  # type: ignore[call-overload]
        lambda v: v @ v / 2,
        u,
        jac=lambda v: v,
        method="SLSQP",
        constraints=constraint,
        options={"ftol": 1e-12, "maxiter": 100},
    )
    point, distance = np.asarray(found.x, float), math.hypot(*found.x)
    if not 0 < distance < math.inf:
        return None
    value, steepness = _at(margin, point), math.hypot(*gradient(margin, point))
    if not (found.success and abs(value) <= 10 * _TOLERANCE * steepness):
        return None
    return DesignPoint(point, sign * distance, sign * point / distance, [*steps, (sign * distance, value)])
