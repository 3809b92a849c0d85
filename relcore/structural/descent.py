"""From a starting point to a design point, by the steps of Hasofer, Lind, Rackwitz and Fiessler (HL-RF).

Each step goes to the point of the margin's tangent plane that is nearest the origin. It is shortened until it lowers
a merit function, as Zhang and Der Kiureghian proposed. Every test is on distances in standard normal space, so the
units of the margin and of the variables do not matter.

Throughout, `sign` is 1 where the origin is safe and -1 where it fails.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from relcore.common.arrays import Floats
from relcore.structural.differences import Margin, gradient, gradient_step, margin_at, noise_at, rough_gradient

FARTHEST = 37.0  # beyond this, a normal tail probability underflows

_ON_SURFACE = 1e-6  # a point this near the limit surface is on it
_SETTLED = 1e-5  # a step this short, as a share of the distance from the origin, ends the iteration
_NOISE_ALLOWANCE = 4.0  # standard deviations of the noise that a test must tolerate
_MOST_ITERATIONS = 60
_LONG_STEPS = 0.5 ** np.arange(3)  # shares of the full step
_SHORT_STEPS = 0.5 ** np.arange(3, 20)  # seldom needed, and each costs an evaluation
_POLISH_TOLERANCE = 1e-12  # on |u|^2 / 2
_MOST_POLISH_ITERATIONS = 100

# A rough design point is only a centre for sampling, which a tenth of a standard deviation does not disturb.
_ROUGH_TOLERANCE = 0.1
_ROUGH_DEPTH = 0.05  # the steps aim so far beyond the surface, since on the near side another mode may be the least
_MOST_ROUGH_ITERATIONS = 12
_SAME_DIRECTION = 0.95  # the cosine above which samples around one design point cover the other too


@dataclass(frozen=True, eq=False)
class DesignPoint:
    """A point of the limit surface that is nearer the origin than its neighbours are."""

    u: Floats
    beta: float  # its distance from the origin; negative when the origin fails
    alpha: Floats  # the unit normal towards failure, so that u = beta * alpha
    steps: list[tuple[float, float]]  # the signed distance and the margin at each iteration
    noise: float = 0.0  # of the margin there


class _TangentPlane(NamedTuple):
    """The limit surface of the margin as linearised at a point: alpha . u = beta."""

    alpha: Floats
    beta: float
    off_surface: float  # the point's distance from the plane; negative on the side of failure
    steepness: float  # the length of the gradient

    @property
    def nearest_point(self) -> Floats:
        return self.beta * self.alpha


def _tangent_plane(u: Floats, value: float, slope: Floats) -> _TangentPlane | None:
    """The plane for a margin with this value and gradient at u, or None if the margin is flat or undefined there."""
    steepness = math.hypot(*slope)
    if not (0 < steepness < math.inf and math.isfinite(value)):
        return None
    alpha = -slope / steepness
    off_surface = value / steepness
    return _TangentPlane(alpha, float(alpha @ u) + off_surface, off_surface, steepness)


def _line_search(
    margin: Margin, u: Floats, plane: _TangentPlane, noise: float, depth: float = 0.0
) -> tuple[Floats, float] | None:
    """The next point and its margin, or None if no step lowers the merit |u|^2 / 2 + penalty * |distance off|.

    With a `depth`, the step aims so far past the surface in the direction of alpha.
    """
    distance = math.hypot(*u)
    move = (plane.beta + depth) * plane.alpha - u
    within_reach = min(1, FARTHEST / math.hypot(*move))
    penalty = 2 * max(distance, min(abs(plane.beta), FARTHEST)) + 1
    merit_to_beat = distance**2 / 2 + penalty * (abs(plane.off_surface + depth) + _NOISE_ALLOWANCE * noise)
    for shares in (_LONG_STEPS, _SHORT_STEPS):
        trials = u[:, None] + np.outer(move, shares * within_reach)
        with np.errstate(over="ignore"):
            values = margin(trials)
            merits = (trials**2).sum(0) / 2 + penalty * np.abs(values / plane.steepness + depth)
        best = int(np.nan_to_num(merits, nan=math.inf).argmin())
        if merits[best] < merit_to_beat:
            return trials[:, best], float(values[best])
    return None


@dataclass
class _Descent:
    """The state of one iteration towards a design point."""

    margin: Margin
    u: Floats
    value: float
    sign: float
    noise: float
    steps: list[tuple[float, float]] = field(default_factory=list)
    converged: bool = False

    def iterate(self) -> _TangentPlane | None:
        """Take HL-RF steps until they converge or stall. Return the last tangent plane, if there is one."""
        for _ in range(_MOST_ITERATIONS):
            plane = _tangent_plane(self.u, self.value, gradient(self.margin, self.u, self.noise))
            if plane is None:
                return None
            self.steps.append((self.sign * math.hypot(*self.u), self.value))
            self.converged = self._has_converged(plane)
            moved = None if self.converged else _line_search(self.margin, self.u, plane, self.noise)
            if moved is None:
                break
            self.u, self.value = moved
        return plane

    @property
    def _on_surface(self) -> float:
        return max(_ON_SURFACE, _NOISE_ALLOWANCE * self.noise)

    def _has_converged(self, plane: _TangentPlane) -> bool:
        """Whether the point is on the surface and in line with its normal, as nearly as the noise lets us tell."""
        error_of_alpha = math.sqrt(len(self.u)) * self.noise / gradient_step(self.noise)
        settled = max(_SETTLED, 2 * error_of_alpha) * max(math.hypot(*self.u), 1)
        move = math.hypot(*(plane.nearest_point - self.u))
        return abs(plane.off_surface) < self._on_surface and move < settled

    def design_point(self, plane: _TangentPlane) -> DesignPoint | None:
        """The point that the iteration has reached, unless the surface faces away from the origin there."""
        if self.sign * plane.beta <= -self._on_surface:
            return None
        return DesignPoint(plane.nearest_point, plane.beta, plane.alpha, self.steps, self.noise)

    def polished(self, steepness: float) -> DesignPoint | None:
        """Finish by sequential quadratic programming, since HL-RF steps zigzag on a sharp bend or an edge."""
        from scipy.optimize import minimize

        beyond_surface: Any = {
            "type": "ineq",
            "fun": lambda u: -self.sign * margin_at(self.margin, u) / steepness,
            "jac": lambda u: -self.sign * gradient(self.margin, u, self.noise) / steepness,
        }
        tolerance = max(_POLISH_TOLERANCE, _NOISE_ALLOWANCE * self.noise)
        found: Any = minimize(  # type: ignore[call-overload]
            lambda u: u @ u / 2,
            self.u,
            jac=lambda u: u,
            method="SLSQP",
            constraints=beyond_surface,
            options={"ftol": tolerance, "maxiter": _MOST_POLISH_ITERATIONS},
        )
        point = np.asarray(found.x, float)
        distance = math.hypot(*point)
        if not (found.success and 0 < distance < math.inf):
            return None
        value = margin_at(self.margin, point)
        steepness = math.hypot(*gradient(self.margin, point, self.noise))
        if not abs(value) <= 10 * self._on_surface * steepness:
            return None
        beta = self.sign * distance
        return DesignPoint(point, beta, point / beta, [*self.steps, (beta, value)], self.noise)


def descend(margin: Margin, start: Floats, sign: float, noise: float) -> DesignPoint | None:
    """The design point that is reached from `start`, or None."""
    descent = _Descent(margin, start, margin_at(margin, start), sign, noise)
    plane = descent.iterate()
    if plane and noise:  # the last printed digit may be worth more or less here than at the origin
        descent.noise = noise_at(margin, descent.u, descent.value, plane.steepness)
        descent.steps.pop()
        plane = descent.iterate()
    if plane is None:
        return None
    return descent.design_point(plane) if descent.converged else descent.polished(plane.steepness)


def descend_roughly(
    margin: Margin, start: Floats, value: float, sign: float, noise: float, known: Sequence[DesignPoint]
) -> DesignPoint | None:
    """A rough design point from a start beyond the surface, or None as soon as the steps head for a known one."""
    u = start
    for _ in range(_MOST_ROUGH_ITERATIONS):
        plane = _tangent_plane(u, value, rough_gradient(margin, u, value, noise))
        if plane is None or any(plane.alpha @ point.alpha > _SAME_DIRECTION for point in known):
            return None
        if math.hypot(*(plane.nearest_point - u)) < _ROUGH_TOLERANCE and sign * plane.beta > 0:
            return DesignPoint(plane.nearest_point, plane.beta, plane.alpha, [], noise)
        if (moved := _line_search(margin, u, plane, noise, sign * _ROUGH_DEPTH)) is None:
            break
        u, value = moved
    # On an edge of the surface the steps never settle, but the point is still near where the edge is nearest.
    distance = math.hypot(*u)
    if plane is None or not distance or abs(value / plane.steepness) > _ROUGH_TOLERANCE:
        return None
    alpha = sign * u / distance
    if any(alpha @ point.alpha > _SAME_DIRECTION for point in known):
        return None
    return DesignPoint(u, sign * distance, alpha, [], noise)
