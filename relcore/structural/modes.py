"""Each limit state's design points, and the places where a whole system is likeliest to fail."""

import math
from dataclasses import dataclass

import numpy as np

from relcore.common.arrays import Floats
from relcore.errors import AnalysisError
from relcore.structural import form
from relcore.structural.margins import Margins


@dataclass(frozen=True, eq=False)
class Mode:
    name: str
    margins: Margins
    beta: float  # infinite if it always or never fails
    points: list[form.DesignPoint]
    warnings: list[str]


def _search(margins: Margins) -> form.Search:
    return form.search(margins.at_normal, margins.joint.dimension, margins.frugal, margins.plain)


def modes_of(margins: Margins) -> list[Mode]:
    return [_mode(margins.only(k)) for k in range(len(margins.names))]


def _mode(margins: Margins) -> Mode:
    (name,), found = margins.names, _search(margins)
    if math.isnan(found.origin_margin):
        raise AnalysisError(
            f"Limit state {name} is undefined at the median values of its variables, so FORM cannot start. Check the "
            "formula, or use the monte_carlo method, which counts the undefined samples."
        )
    if found.points and abs(found.points[0].beta) <= found.crossing + 1e-3:
        return Mode(name, margins, found.points[0].beta, found.points, [])
    if math.isfinite(found.crossing):
        raise AnalysisError(
            f"FORM did not converge on the nearest failure point of limit state {name}; the formula may have a jump "
            "or a corner there. Use the subset method, or the monte_carlo method."
        )
    fails = found.origin_margin <= 0
    outcome = "survive" if fails else "fail"
    warning = f"Limit state {name} does not vary, and cannot {outcome}."
    if found.varies:
        warning = (
            f"Limit state {name} seems unable to {outcome}: a search out to {form.FARTHEST:g} standard deviations "
            f"found no such point, so its pf is given as {int(fails)}. Confirm it with the monte_carlo method."
        )
    return Mode(name, margins, -math.inf if fails else math.inf, [], [warning])


def centres_of(margins: Margins, live: list[Mode], survival: bool) -> list[Floats]:
    """Where the system's failures lie, or with `survival` its survivals; the nearest first."""
    if len(live) <= 1 or margins.parallel == survival:
        return sorted((point.u for mode in live for point in mode.points), key=lambda u: float(u @ u))
    sign = -1.0 if survival else 1.0  # the outcome needs all the modes at once
    alphas, betas = np.array([mode.points[0].alpha for mode in live]), np.array([mode.beta for mode in live])
    return [_nearest_common_point(sign * alphas, sign * betas), *(point.u for point in _search(margins).points)]


def _nearest_common_point(normals: Floats, levels: Floats) -> Floats:
    """The shortest u with normals @ u >= levels, by Lawson and Hanson's reduction to non-negative least squares."""
    from scipy.optimize import nnls

    matrix, target = np.vstack([normals.T, levels]), np.append(np.zeros(normals.shape[1]), 1.0)
    residual: Floats = matrix @ nnls(matrix, target)[0] - target
    return residual[:-1] / max(-float(residual[-1]), 1e-4)
