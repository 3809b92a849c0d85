"""FORM or SORM for each limit state, and the multinormal integral and bounds for their system."""

import math

import numpy as np
import pandas as pd
from scipy import special

from relcore.common.arrays import Floats
from relcore.errors import AnalysisError
from relcore.result import Answer, Estimate
from relcore.structural import form
from relcore.structural.cross_check import doubts
from relcore.structural.curvature import FORMULAS, curvatures, second_order
from relcore.structural.margins import Margins
from relcore.structural.modes import Mode, centres_of, modes_of
from relcore.structural.multinormal import Bounds, bounds, system_probability

_NOTABLE_INTEGRATION_ERROR = 0.005
_MOST_CORRELATED = 100  # limit states in the table of their pairs


def first_order(margins: Margins) -> Answer:
    modes = modes_of(margins)
    return _answer(margins, modes, np.array([mode.beta for mode in modes]), "FORM", {}, {})


def with_curvature(margins: Margins) -> Answer:
    """pf is Tvedt's, or where his formula does not hold, Hohenbichler's or else Breitung's."""
    modes, rows, betas = modes_of(margins), [], []
    for mode in modes:
        kappa = curvatures(mode.margins.at_normal, mode.points[0]) if mode.points else np.zeros(0)
        betas.append(second_order(mode.beta, kappa) if mode.points else np.full(len(FORMULAS), mode.beta))
        rows += [(mode.name, number, value) for number, value in enumerate(kappa, 1)]
        if math.isnan(betas[-1][0]):
            raise AnalysisError(
                f"The limit surface of {mode.name} bends towards the origin too sharply for SORM, or is not "
                "smooth at its "
                "design point. Use the importance method, or the subset method."
            )
    each = np.array(betas).T
    best = np.where(np.isnan(each[2]), np.where(np.isnan(each[1]), each[0], each[1]), each[2])
    indices = {
        f"pf_{name}": math.nan if np.isnan(row).any() else _system(margins, modes, row)[0]
        for name, row in zip(FORMULAS, each, strict=True)
    }
    return _answer(
        margins,
        modes,
        best,
        "SORM",
        indices,
        {"curvatures": pd.DataFrame(rows, columns=["limit_state", "axis", "curvature"])},
    )


def _system(margins: Margins, modes: list[Mode], betas: Floats) -> tuple[float, float, Bounds]:
    """The failure probability, its error of integration, and its bounds."""
    live = np.isfinite(betas)
    if not live.any() or (betas == (math.inf if margins.parallel else -math.inf)).any():
        pf = float(special.ndtr(-(betas.max() if margins.parallel else betas.min())))
        return pf, 0.0, Bounds(pf, pf, pf, pf)
    alphas = np.array([mode.points[0].alpha for mode, flag in zip(modes, live, strict=True) if flag])
    limits = bounds(betas[live], alphas, margins.parallel)
    if limits.ditlevsen_high - limits.ditlevsen_low <= 1e-7 * limits.ditlevsen_high:
        return limits.ditlevsen_high, 0.0, limits
    pf, error = system_probability(betas[live], alphas, margins.parallel)
    return min(max(pf, limits.ditlevsen_low), limits.ditlevsen_high), error, limits


def _answer(
    margins: Margins,
    modes: list[Mode],
    betas: Floats,
    method: str,
    more: dict[str, float],
    tables: dict[str, pd.DataFrame],
) -> Answer:
    pf, error, limits = _system(margins, modes, betas)
    live, warnings = (
        [mode for mode in modes if mode.points],
        margins.warnings + [w for mode in modes for w in mode.warnings],
    )
    if error > _NOTABLE_INTEGRATION_ERROR * pf:
        warnings.append(f"The multinormal integral is known only to about {2 * error / max(pf, error):.0%}.")
    if pf == 0 and len(live) == len(modes) > 1:
        warnings.append("The linearised limit states cannot all fail at once. Confirm it with the monte_carlo method.")
    elif live and 0 < pf < 1:
        warnings += doubts(margins, centres_of(margins, live, pf > 0.5), pf, method)

    indices = {"pf": pf, "beta": betas[0] if len(modes) == 1 else float(-special.ndtri(pf)), **more}
    each = pd.DataFrame({"name": margins.names, "pf": special.ndtr(-betas), "beta": betas})
    tables = {"limit_states": each, **design_tables(live), **tables}
    if len(modes) > 1 or margins.plain:
        indices |= {f"pf_{name}": value for name, value in limits._asdict().items()}
        shown = live[:_MOST_CORRELATED]
        pairs = [
            (b.name, a.name, a.points[0].alpha @ b.points[0].alpha) for k, a in enumerate(shown) for b in shown[:k]
        ]
        tables["mode_correlations"] = pd.DataFrame(pairs, columns=["a", "b", "rho"])
    if margins.callables:
        indices["calls"] = margins.calls
    return Answer({name: Estimate(value) for name, value in indices.items()}, tables, warnings)


def design_tables(modes: list[Mode]) -> dict[str, pd.DataFrame]:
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
