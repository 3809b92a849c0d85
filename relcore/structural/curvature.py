"""The second-order reliability method: the limit surface as a paraboloid at its design point."""

import math

import numpy as np
from scipy import special

from relcore.common.arrays import Floats
from relcore.structural.descent import DesignPoint
from relcore.structural.differences import Margin, curvature_step, gradient, margin_at

FORMULAS = ("breitung", "hohenbichler", "tvedt")


def curvatures(margin: Margin, point: DesignPoint) -> Floats:
    """The principal curvatures at a design point, positive where the surface bends away from the origin.

    They are the eigenvalues of the margin's second derivatives within the tangent plane, over its steepness.
    """
    tangents = np.linalg.svd(point.alpha[None]).Vh[1:].T
    count = tangents.shape[1]
    if not count:
        return np.zeros(0)
    step = curvature_step(point.noise)
    steepness = math.hypot(*gradient(margin, point.u, point.noise))
    with np.errstate(all="ignore"):
        bending = _second_differences(margin, point.u, tangents * step) / step**2 / steepness
    if not np.isfinite(bending).all():
        return np.full(count, math.nan)
    return np.linalg.eigvalsh(bending) * math.copysign(1, point.beta)


def error_from_noise(point: DesignPoint) -> float:
    """The relative error of SORM's probability that the margin's noise may cause.

    The margin at the design point enters every curvature twice, and the probability changes by beta / 2 for each unit
    of their sum.
    """
    error_of_each = 2 * point.noise / curvature_step(point.noise) ** 2
    return (len(point.u) - 1) * error_of_each * max(abs(point.beta), 1) / 2


def _second_differences(margin: Margin, u: Floats, steps: Floats) -> Floats:
    """The matrix of central second differences at u, for the steps that are the columns of `steps`.

    The difference along the sum of two steps is the two own differences plus twice the mixed one.
    """
    count = steps.shape[1]
    middle = margin_at(margin, u)
    along = np.zeros((count, count))
    for k in range(count):
        sums_with_earlier = steps[:, [k]] + steps[:, :k]
        moves = np.column_stack([sums_with_earlier, steps[:, k]])
        along[k, : k + 1] = margin(u[:, None] + moves) + margin(u[:, None] - moves) - 2 * middle
    own = along.diagonal()
    mixed = np.tril(along - own[:, None] - own, -1) / 2
    return np.asarray(mixed + mixed.T + np.diag(own))


def second_order(beta: float, kappa: Floats) -> Floats:
    """The reliability index by each of `FORMULAS`, or NaN where one does not hold.

    Each formula gives the probability beyond the paraboloid: of failure, or of survival where beta is negative.
    """
    distance = abs(beta)
    tail = special.ndtr(-distance)
    density = math.exp(-(distance**2) / 2) / math.sqrt(2 * math.pi)

    at_beta = _curvature_factor(distance, kappa)
    breitung = tail * at_beta
    hohenbichler = tail * _curvature_factor(density / tail, kappa) if tail else 0.0
    second_term = at_beta - _curvature_factor(distance + 1, kappa)
    third_term = (distance + 1) * (at_beta - _curvature_factor(distance + 1j, kappa))
    tvedt = breitung + (distance * tail - density) * (second_term + third_term)

    found = np.array([breitung, hohenbichler, tvedt])
    probabilities = np.where((found >= 0) & (found <= 1), found, math.nan)
    return np.asarray(-math.copysign(1, beta) * special.ndtri(probabilities))


def _curvature_factor(reach: complex, kappa: Floats) -> float:
    """The real part of the product of (1 + reach * kappa)^(-1/2), or NaN if a term is not positive."""
    terms = 1 + reach * kappa
    if not (terms.real > 0).all():
        return math.nan
    return float(np.exp(-np.log(terms.astype(complex)).sum() / 2).real)
