"""Derivatives of a margin by finite differences, with steps that suit the digits that the margin has.

A finite-element program prints six or eight digits, and an iterative solver stops at a tolerance. Either makes the
margin noisy, and a short step then measures the noise and not the slope. Here noise is a distance in standard normal
space: the scatter of the margin over its steepness. A margin with all its digits has a noise of 0.
"""

import math
from collections.abc import Callable

import numpy as np

from relcore.common.arrays import Floats

Margin = Callable[[Floats], Floats]
"""Gives the margins at points of standard normal space, which are the columns of its argument."""

# A short step magnifies the noise, and a long one blurs the shape. The two errors balance at a step in proportion to
# the cube root of the noise for a slope, and to its fourth root for a curvature.
_GRADIENT_STEP = 1e-4
_GRADIENT_STEP_FACTOR = 2.0
_LONGEST_GRADIENT_STEP = 0.5
_CURVATURE_STEP = 5e-3
_CURVATURE_STEP_FACTOR = 4.0
_LONGEST_CURVATURE_STEP = 1.0

_NEGLIGIBLE_NOISE = 1e-10  # the shortest steps bear this much
_NOISE_SPACINGS = (1e-3, 1e-2, 1e-1)  # tried in turn, until no two neighbours print the same margin
_NOISE_OFFSETS = np.array([0.0, 0.83, 1.91, 2.67, 3.89, 4.71, 5.97, 6.79])  # uneven, so that rounding cannot keep step
_SMOOTH_DEGREE = 3  # over so short a line, a cubic follows any smooth margin
_USUAL_BETA = 3.0  # the margin at the origin over this is a first guess of its steepness


class OutOfEvaluationsError(Exception):
    """A search has used up its allowance."""


class Counted:
    """A margin that counts the points at which it is evaluated, and refuses to go past an allowance."""

    def __init__(self, margin: Margin, allowance: float = math.inf) -> None:
        self._margin = margin
        self.allowance = allowance
        self.evaluations = 0

    def __call__(self, u: Floats) -> Floats:
        """The margin at each column of u. Raises OutOfEvaluationsError if that would exceed the allowance."""
        if self.evaluations + u.shape[1] > self.allowance:
            raise OutOfEvaluationsError
        self.evaluations += u.shape[1]
        return self._margin(u)


def margin_at(margin: Margin, u: Floats) -> float:
    """The margin at one point."""
    return float(margin(u[:, None])[0])


def gradient_step(noise: float) -> float:
    """The step for a first derivative."""
    return float(np.clip(_GRADIENT_STEP_FACTOR * np.cbrt(noise), _GRADIENT_STEP, _LONGEST_GRADIENT_STEP))


def curvature_step(noise: float) -> float:
    """The step for a second derivative."""
    fourth_root = math.sqrt(math.sqrt(noise))
    return float(np.clip(_CURVATURE_STEP_FACTOR * fourth_root, _CURVATURE_STEP, _LONGEST_CURVATURE_STEP))


def gradient(margin: Margin, u: Floats, noise: float = 0.0) -> Floats:
    """The gradient at u, by central differences."""
    step = gradient_step(noise)
    offsets = step * np.eye(len(u))
    ahead, behind = np.split(margin(u[:, None] + np.hstack([offsets, -offsets])), 2)
    with np.errstate(invalid="ignore", over="ignore"):
        return (ahead - behind) / (2 * step)


def rough_gradient(margin: Margin, u: Floats, value: float, noise: float) -> Floats:
    """The gradient at u, where the margin is `value`, by forward differences. It takes half the evaluations."""
    step = gradient_step(noise)
    ahead = margin(u[:, None] + step * np.eye(len(u)))
    with np.errstate(invalid="ignore", over="ignore"):
        return (ahead - value) / step


def oblique_direction(dimension: int) -> Floats:
    """A unit vector whose components all differ, so that no symmetry of a margin holds along it."""
    direction = np.cos(np.arange(dimension) ** 2 + 1)
    return np.asarray(direction / np.linalg.norm(direction))


def noise_at(margin: Margin, u: Floats, value: float, steepness: float | None = None) -> float:
    """Measure the noise as the scatter about a cubic, along a short line from u.

    `value` is the margin at u, and `steepness` the length of its gradient if that is known.
    """
    direction = oblique_direction(len(u))
    for spacing in _NOISE_SPACINGS:
        line = u[:, None] + np.outer(direction, spacing * _NOISE_OFFSETS[1:])
        values = np.append(value, margin(line))
        if not np.isfinite(values).all():
            return 0.0
        if np.diff(values).all():
            break
    changes = values - value
    if not changes.any():
        return 0.0
    if steepness is None:
        slope_along_line = np.abs(changes).max() / (spacing * _NOISE_OFFSETS[-1])
        steepness = max(slope_along_line * math.sqrt(len(u)), abs(value) / _USUAL_BETA)
    noise = _scatter_about_cubic(changes / steepness)
    return noise if noise > _NEGLIGIBLE_NOISE else 0.0


def _scatter_about_cubic(values: Floats) -> float:
    cubic = np.polyfit(_NOISE_OFFSETS, values, _SMOOTH_DEGREE)
    residuals = values - np.polyval(cubic, _NOISE_OFFSETS)
    return math.hypot(*residuals) / math.sqrt(len(values) - len(cubic))
