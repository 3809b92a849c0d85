"""Partial safety factors from a target reliability index, a sensitivity and a coefficient of variation.

Each function takes numbers or arrays. The constants are the rounded ones of the design codes' own derivation.
"""

import math
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import special

from relcore.errors import Fault, InputError
from relcore.sampling.distributions import Distribution

TARGET_BETAS = (3.09, 4.27, 4.75, 5.20)  # failure probabilities of 1e-3, 1e-5, 1e-6 and 1e-7
SENSITIVITY = 0.75


def _checked(beta: ArrayLike, cov: ArrayLike, sensitivity: float) -> tuple[Any, Any]:
    """The design point's distance along this variable, and the coefficient of variation."""
    for name, value, most in (("beta", beta, 37), ("cov", cov, 10), ("sensitivity", sensitivity, 1)):
        if not np.all((np.asarray(value) >= 0) & (np.asarray(value) <= most)):
            raise InputError(Fault(f"must be from 0 to {most}.", column=name))
    return sensitivity * np.asarray(beta, float), np.asarray(cov, float)


def strength_factor(beta: ArrayLike, cov: ArrayLike, sensitivity: float = SENSITIVITY, s: float = -1.64) -> Any:
    """For a lognormal strength whose characteristic value is s deviations from its mean: -1.64 for the 5% fractile,
    -1.28 for the 10% one. The design strength is the characteristic one over this."""
    reach, v = _checked(beta, cov, sensitivity)
    if np.any(1 + s * v <= 0):
        raise InputError(
            Fault(f"must be below {-1 / s:.3g}, or the characteristic strength is not positive.", column="cov")
        )
    return (1 + s * v) / np.exp(-reach * v - v**2 / 2)


def permanent_load_factor(beta: ArrayLike, cov: ArrayLike, sensitivity: float = SENSITIVITY) -> Any:
    """For a normal load whose characteristic value is its 95% fractile."""
    reach, v = _checked(beta, cov, sensitivity)
    return (1 + reach * v) / (1 + 1.64 * v)


def _gumbel_fractile(log_probability: Any, cov: Any) -> Any:
    return 1 - cov * math.sqrt(6) / math.pi * (0.577 + np.log(-log_probability))


def variable_load_factor(beta: ArrayLike, cov: ArrayLike, sensitivity: float = SENSITIVITY) -> Any:
    """For a Gumbel load whose characteristic value is its 99% fractile."""
    reach, v = _checked(beta, cov, sensitivity)
    return _gumbel_fractile(special.log_ndtr(reach), v) / _gumbel_fractile(math.log(0.99), v)


def design_values(
    mean: float, beta: float, cov: float, sensitivity: float = SENSITIVITY, s: float = -1.64
) -> pd.DataFrame:
    """The characteristic value, factor and design value of a variable with this mean, in each of the three roles."""
    factors = [
        strength_factor(beta, cov, sensitivity, s),
        permanent_load_factor(beta, cov, sensitivity),
        variable_load_factor(beta, cov, sensitivity),
    ]
    characteristic = mean * np.array([1 + s * cov, 1 + 1.64 * cov, _gumbel_fractile(math.log(0.99), cov)])
    roles = ["Lognormal strength", "Normal permanent load", "Gumbel variable load"]
    design = characteristic * np.array(factors) ** [-1, 1, 1]
    return pd.DataFrame({"role": roles, "characteristic": characteristic, "factor": factors, "design": design})


def fractile(distribution: Distribution, probability: float) -> float:
    """The value that is undercut with this probability."""
    return float(distribution.from_normal(np.array([special.ndtri(probability)]))[0])
