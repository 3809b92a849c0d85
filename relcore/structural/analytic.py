"""FORM for each limit state, and the multinormal integral and bounds for their system."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import special

from relcore.errors import AnalysisError
from relcore.result import Answer, Estimate
from relcore.sampling.program import Floats
from relcore.structural import form
from relcore.structural.cross_check import doubts
from relcore.structural.margins import Margins
from relcore.structural.multinormal import Bounds, bounds, system_probability

_NOTABLE_INTEGRATION_ERROR = 0.005


@dataclass(frozen=True, eq=False)
class _Mode:
    name: str
    margins: Margins
    beta: float  # infinite if it always or never fails
    points: list[form.DesignPoint]
    warnings: list[str]


def solve(margins: Margins, warnings: list[str]) -> Answer:
    modes = [_mode(margins.only(k)) for k in range(len(margins.names))]
    warnings = warnings + [warning for mode in modes for warning in mode.warnings]
    live = [mode for mode in modes if mode.points]
    betas, alphas = np.array([mode.beta for mode in live]), np.array([mode.points[0].alpha for mode in live])
    each = special.ndtr([-mode.beta for mode in modes])
    tables = {
        "limit_states": pd.DataFrame({"name": margins.names, "pf": each, "beta": [mode.beta for mode in modes]}),
        **_design_tables(live),
    }

    decisive = math.inf if margins.parallel else -math.inf
    if not live or any(mode.beta == decisive for mode in modes):
        pf = float(each.min() if margins.parallel else each.max())
        limits = Bounds(pf, pf, pf, pf)
    else:
        limits = bounds(betas, alphas, margins.parallel)
        pf, error = limits.ditlevsen_high, 0.0
        if limits.ditlevsen_high - limits.ditlevsen_low > 1e-7 * pf:
            pf, error = system_probability(betas, alphas, margins.parallel)
            pf = min(max(pf, limits.ditlevsen_low), limits.ditlevsen_high)
        if error > _NOTABLE_INTEGRATION_ERROR * pf:
            warnings.append(f"The multinormal integral is known only to about {2 * error / max(pf, error):.0%}.")
        warnings += _check(margins, live, betas, alphas, pf)

    indices = {"pf": pf, "beta": modes[0].beta if len(modes) == 1 else float(-special.ndtri(pf))}
    if len(modes) > 1:
        indices |= {f"pf_{name}": value for name, value in limits._asdict().items()}
        pairs = [(a.name, b.name, a.points[0].alpha @ b.points[0].alpha) for k, a in enumerate(live) for b in live[:k]]
        tables["mode_correlations"] = pd.DataFrame(pairs, columns=["a", "b", "rho"])
    return Answer({name: Estimate(value) for name, value in indices.items()}, tables, warnings)


def _mode(margins: Margins) -> _Mode:
    (name,) = margins.names
    found = form.search(margins.at_normal, margins.joint.dimension)
    if math.isnan(found.origin_margin):
        raise AnalysisError(
            f"Limit state {name} is undefined at the median values of its variables, so FORM cannot start. Check the "
            "formula, or use the monte_carlo method, which counts the undefined samples."
        )
    if found.points and abs(found.points[0].beta) <= found.crossing + 1e-3:
        return _Mode(name, margins, found.points[0].beta, found.points, [])
    if math.isfinite(found.crossing):
        raise AnalysisError(
            f"FORM did not converge on the nearest failure point of limit state {name}; the formula may have a jump "
            "or a corner there. Use the monte_carlo method."
        )
    fails = found.origin_margin <= 0
    outcome = "survive" if fails else "fail"
    warning = f"Limit state {name} does not vary, and cannot {outcome}."
    if found.varies:
        warning = (
            f"Limit state {name} seems unable to {outcome}: a search out to {form.FARTHEST:g} standard deviations "
            f"found no such point, so its pf is given as {int(fails)}. Confirm it with the monte_carlo method."
        )
    return _Mode(name, margins, -math.inf if fails else math.inf, [], [warning])


def _check(margins: Margins, live: list[_Mode], betas: Floats, alphas: Floats, pf: float) -> list[str]:
    centres = sorted((point.u for mode in live for point in mode.points), key=lambda u: float(u @ u))
    if len(live) > 1 and margins.parallel != (pf > 0.5):  # the rarer outcome needs all the modes at once
        sign = 1.0 if margins.parallel else -1.0
        centres = [_nearest_common_point(sign * alphas, sign * betas)]
        centres += [point.u for point in form.search(margins.at_normal, margins.joint.dimension).points]
    if pf == 0 and len(live) > 1:
        return ["The linearised limit states cannot all fail at once. Confirm it with the monte_carlo method."]
    return doubts(margins.at_normal, centres, pf)


def _nearest_common_point(normals: Floats, levels: Floats) -> Floats:
    """The shortest u with normals @ u >= levels, by Lawson and Hanson's reduction to non-negative least squares."""
    from scipy.optimize import nnls

    matrix, target = np.vstack([normals.T, levels]), np.append(np.zeros(normals.shape[1]), 1.0)
    residual: Floats = matrix @ nnls(matrix, target)[0] - target
    return residual[:-1] / max(-float(residual[-1]), 1e-4)


def _design_tables(modes: list[_Mode]) -> dict[str, pd.DataFrame]:
    points, steps = [], []
    for mode in modes:
        point, joint = mode.points[0], mode.margins.joint
        values = joint.from_normal(point.u[:, None])[:, 0]
        rows = zip(mode.margins.variables, values, _sensitivities(mode.margins, point), strict=True)
        points += [(mode.name, *row) for row in rows]
        steps += [(mode.name, number, *step) for number, step in enumerate(point.steps)]
    return {
        "design_point": pd.DataFrame(points, columns=["limit_state", "variable", "value", "alpha"]),
        "iterations": pd.DataFrame(steps, columns=["limit_state", "iteration", "beta", "margin"]),
    }


def _sensitivities(margins: Margins, point: form.DesignPoint) -> Floats:
    """The unit gradient with respect to each variable's own normal, which, unlike that in the independent space,
    does not depend on the order of correlated variables."""
    joint = margins.joint
    if (np.count_nonzero(joint.factor, axis=0) == 1).all():
        return joint.factor @ point.alpha + 0.0
    slope = form.gradient(lambda z: margins.at(joint.from_correlated(z))[-1], joint.factor @ point.u)
    return -slope / math.hypot(*slope) + 0.0
