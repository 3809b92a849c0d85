"""The second-order reliability method: the limit surface as a paraboloid at its design point."""

import math

import numpy as np
from scipy import special

from relcore.common.arrays import Floats
from relcore.structural.form import DesignPoint, Margin, gradient

FORMULAS = ("breitung", "hohenbichler", "tvedt")
_STEP = 5e-3


def curvatures(margin: Margin, point: DesignPoint) -> Floats:
    """The principal ones, positive where the surface bends away from the origin."""
    tangents = np.linalg.svd(point.alpha[None])[2][1:].T * _STEP
    if not (count := tangents.shape[1]):
        return np.zeros(0)
    middle, second = margin(point.u[:, None])[0], np.zeros((count, count))
    for k in range(count):  # along each tangent, and along its sum with each earlier one
        steps = tangents[:, [k]] + tangents[:, : k + 1] * (np.arange(k + 1) < k)
        second[k, : k + 1] = margin(point.u[:, None] + steps) + margin(point.u[:, None] - steps) - 2 * middle
    own = second.diagonal()
    mixed = np.tril(second - own[:, None] - own, -1) / 2
    hessian = (mixed + mixed.T + np.diag(own)) / _STEP**2 / math.hypot(*gradient(margin, point.u))
    if not np.isfinite(hessian).all():
        return np.full(count, math.nan)
    return np.linalg.eigvalsh(hessian) * math.copysign(1, point.beta)


def second_order(beta: float, kappa: Floats) -> Floats:
    """The reliability index by each of the formulas, or NaN where one does not hold."""
    distance = abs(beta)
    tail, density = special.ndtr(-distance), math.exp(-(distance**2) / 2) / math.sqrt(2 * math.pi)

    def factor(reach: complex) -> float:
        terms = 1 + reach * kappa
        return float(np.exp(-np.log(terms.astype(complex)).sum() / 2).real) if (terms.real > 0).all() else math.nan

    plain, rest = factor(distance), distance * tail - density
    tvedt = tail * plain + rest * (plain - factor(distance + 1) + (distance + 1) * (plain - factor(distance + 1j)))
    found = np.array([tail * plain, tail * factor(density / tail) if tail else 0.0, tvedt])
    return np.asarray(-math.copysign(1, beta) * special.ndtri(np.where((found >= 0) & (found <= 1), found, math.nan)))
