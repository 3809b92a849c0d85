"""Each limit state's design points, and the places where a whole system is likeliest to fail."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from relcore.common.arrays import Floats
from relcore.errors import AnalysisError
from relcore.sampling.generators import SFC64
from relcore.structural import form
from relcore.structural.differences import Counted, OutOfEvaluationsError
from relcore.structural.margins import Margins
from relcore.structural.mixture import standard_normals

SEARCH_SHARE = 0.5  # of the allowance for self-checks goes to further design points, and the rest to sampling
_CROSSING_TOLERANCE = 1e-3  # by which a design point may lie beyond a failure that a ray found
_SMALLEST_DIVISOR = 1e-4  # planes with no common point get one far out in the right direction


@dataclass(frozen=True, eq=False)
class Mode:
    """One limit state with its design points."""

    name: str
    margins: Margins  # of this limit state alone
    beta: float  # infinite if it always or never fails
    points: list[form.DesignPoint]  # the nearest first
    warnings: list[str]
    checks: int = 0  # the evaluations that went into looking for further design points
    complete: bool = True  # false if the allowance ended before that was done


def modes_of(margins: Margins, most_evaluations: float = math.inf) -> list[Mode]:
    """Find the design points of each limit state.

    Raises AnalysisError if FORM cannot find the nearest one, and OutOfEvaluationsError if it cannot find a first one
    within `most_evaluations` of that limit state.
    """
    return [_mode(margins.only(k), most_evaluations) for k in range(len(margins.names))]


def _mode(margins: Margins, most_evaluations: float) -> Mode:
    """Search one limit state, and judge what the search found."""
    (name,) = margins.names
    allowance = SEARCH_SHARE * margins.check_allowance
    margin = Counted(margins.at_normal, most_evaluations)
    found = form.search(margin, margins.joint.dimension, margins.few_evaluations, margins.plain, allowance)
    if math.isnan(found.origin_margin):
        raise AnalysisError(
            f"Limit state {name} is undefined at the median values of its variables, so FORM cannot start. Check the "
            "formula, or use the monte_carlo method, which counts the undefined samples."
        )
    if found.points:
        nearest = found.points[0]
        if abs(nearest.beta) <= found.crossing + max(_CROSSING_TOLERANCE, 10 * nearest.noise):
            return Mode(name, margins, nearest.beta, found.points, [], found.checks, found.complete)
    if math.isfinite(found.crossing):
        raise AnalysisError(
            f"FORM did not converge on the nearest failure point of limit state {name}. The margin may have a jump "
            "or a corner there, or too few digits. Use the subset method, or the monte_carlo method."
        )
    always_fails = found.origin_margin <= 0
    outcome = "survive" if always_fails else "fail"
    warning = f"Limit state {name} does not vary, and cannot {outcome}."
    if found.varies:
        warning = (
            f"Limit state {name} seems unable to {outcome}: a search out to {form.FARTHEST:g} standard deviations "
            f"found no such point, so its pf is given as {int(always_fails)}. Confirm it with the monte_carlo method."
        )
    return Mode(name, margins, -math.inf if always_fails else math.inf, [], [warning])


def needs_all_modes(margins: Margins, live: Sequence[Mode], survival: bool) -> bool:
    """Whether the outcome takes several limit states at once: failure in parallel, or survival in series."""
    return len(live) > 1 and margins.parallel != survival


def centres_of(margins: Margins, live: list[Mode], survival: bool, allowance: float = math.inf) -> list[Floats]:
    """Where the system's failures lie, or with `survival` its survivals. The nearest come first.

    `live` are the modes that have a design point. `allowance` limits the evaluations of any further search.
    """
    if not needs_all_modes(margins, live, survival):
        return sorted((point.u for mode in live for point in mode.points), key=lambda u: float(u @ u))
    sign = -1.0 if survival else 1.0
    alphas = np.array([mode.points[0].alpha for mode in live])
    betas = np.array([mode.beta for mode in live])
    corner_of_planes = _nearest_common_point(sign * alphas, sign * betas)
    system_margin = Counted(margins.at_normal, allowance)
    try:
        found = form.search(system_margin, margins.joint.dimension, plain=margins.plain, allowance=allowance / 2)
    except OutOfEvaluationsError:
        return [corner_of_planes]
    return [corner_of_planes, *(point.u for point in found.points)]


def _nearest_common_point(normals: Floats, levels: Floats) -> Floats:
    """The shortest u with normals @ u >= levels, by Lawson and Hanson's reduction to non-negative least squares."""
    from scipy.optimize import nnls

    matrix = np.vstack([normals.T, levels])
    target = np.append(np.zeros(normals.shape[1]), 1.0)
    multipliers, _ = nnls(matrix, target)
    residual: Floats = matrix @ multipliers - target
    return residual[:-1] / max(-float(residual[-1]), _SMALLEST_DIVISOR)


def may_be_common(centres: Sequence[Floats]) -> bool:
    """Whether the outcome that lies beyond these centres could be the likelier of the two.

    With many variables, nearly all the probability lies some way from the origin. So what happens at the medians may
    be rare. Only the chi-square probability of lying beyond the nearest centre limits the other outcome.
    """
    nearest_squared = min(float(u @ u) for u in centres)
    return bool(special.chdtrc(len(centres[0]), nearest_squared) > 0.5)


def plain_count(margins: Margins, samples: int, survival: bool) -> int:
    """The failures, or the survivals, among so many plain Monte Carlo samples. They are the same in every run."""
    u = standard_normals(SFC64().stream(0), margins.joint.dimension, samples)
    return int(np.count_nonzero((margins.sampled(u) > 0) == survival))
