"""Partial safety factors from a target reliability index, a sensitivity and a coefficient of variation.

They follow the design value method: a variable's design value lies `sensitivity * beta` standard normal deviations
from its median. The constants are the rounded ones of the design codes' own derivation.
"""

import math
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import special

from relcore.errors import InputError, InputProblem
from relcore.sampling.distributions import Distribution

TARGET_BETAS = (3.09, 4.27, 4.75, 5.20)  # failure probabilities of 1e-3, 1e-5, 1e-6 and 1e-7
SENSITIVITY = 0.75

_NORMAL_95 = 1.64  # the 95% fractile of the standard normal
_EULER = 0.577
_GUMBEL_SCALE = math.sqrt(6) / math.pi  # per standard deviation
_LOG_VARIABLE_LOAD_FRACTILE = math.log(0.99)
_LARGEST_INPUT = {"beta": 37, "cov": 10, "sensitivity": 1}


def _checked(beta: ArrayLike, cov: ArrayLike, sensitivity: float) -> tuple[Any, Any]:
    """The design point's distance along this variable, and the coefficient of variation, as arrays."""
    for name, value in (("beta", beta), ("cov", cov), ("sensitivity", sensitivity)):
        most = _LARGEST_INPUT[name]
        if not np.all((np.asarray(value) >= 0) & (np.asarray(value) <= most)):
            raise InputError(InputProblem(f"must be from 0 to {most}.", column=name))
    return sensitivity * np.asarray(beta, float), np.asarray(cov, float)


def strength_factor(beta: ArrayLike, cov: ArrayLike, sensitivity: float = SENSITIVITY, s: float = -_NORMAL_95) -> Any:
    """The partial factor of a lognormal strength.

    Parameters
    ----------
    beta : float or array
        The target reliability index.
    cov : float or array
        The strength's coefficient of variation.
    sensitivity : float
        The size of its direction cosine, from 0 to 1.
    s : float
        The standard deviations from the mean to the characteristic strength: -1.64 for the 5% fractile, and -1.28
        for the 10% one.

    Returns
    -------
    float or array
        The factor by which the characteristic strength is divided.

    Examples
    --------
    >>> f"{strength_factor(beta=4.75, cov=0.15):.3f}"
    '1.301'
    """
    distance, variation = _checked(beta, cov, sensitivity)
    characteristic = 1 + s * variation
    if np.any(characteristic <= 0):
        message = f"must be below {-1 / s:.3g}, or the characteristic strength is not positive."
        raise InputError(InputProblem(message, column="cov"))
    design = np.exp(-distance * variation - variation**2 / 2)
    return characteristic / design


def permanent_load_factor(beta: ArrayLike, cov: ArrayLike, sensitivity: float = SENSITIVITY) -> Any:
    """The partial factor of a normal load whose characteristic value is its 95% fractile.

    Parameters
    ----------
    beta : float or array
        The target reliability index.
    cov : float or array
        The load's coefficient of variation.
    sensitivity : float
        Its direction cosine, from 0 to 1.

    Returns
    -------
    float or array
        The factor by which the characteristic load is multiplied.
    """
    distance, variation = _checked(beta, cov, sensitivity)
    return (1 + distance * variation) / (1 + _NORMAL_95 * variation)


def variable_load_factor(beta: ArrayLike, cov: ArrayLike, sensitivity: float = SENSITIVITY) -> Any:
    """The partial factor of a Gumbel load whose characteristic value is its 99% fractile.

    Parameters
    ----------
    beta : float or array
        The target reliability index.
    cov : float or array
        The load's coefficient of variation.
    sensitivity : float
        Its direction cosine, from 0 to 1.

    Returns
    -------
    float or array
        The factor by which the characteristic load is multiplied.
    """
    distance, variation = _checked(beta, cov, sensitivity)
    design = _gumbel_fractile(special.log_ndtr(distance), variation)
    return design / _gumbel_fractile(_LOG_VARIABLE_LOAD_FRACTILE, variation)


def _gumbel_fractile(log_probability: Any, cov: Any) -> Any:
    """A fractile of a Gumbel variable whose mean is 1."""
    return 1 - cov * _GUMBEL_SCALE * (_EULER + np.log(-log_probability))


def design_values(
    mean: float, beta: float, cov: float, sensitivity: float = SENSITIVITY, s: float = -_NORMAL_95
) -> pd.DataFrame:
    """A variable's characteristic value, factor and design value, as a strength and as each kind of load.

    Parameters
    ----------
    mean : float
        The variable's mean, in any unit.
    beta, cov, sensitivity, s : float
        As for `strength_factor`.

    Returns
    -------
    pandas.DataFrame
        The columns `role`, `characteristic`, `factor` and `design`, with the values in the unit of the mean.
    """
    factors = np.array(
        [
            strength_factor(beta, cov, sensitivity, s),
            permanent_load_factor(beta, cov, sensitivity),
            variable_load_factor(beta, cov, sensitivity),
        ]
    )
    over_mean = [1 + s * cov, 1 + _NORMAL_95 * cov, _gumbel_fractile(_LOG_VARIABLE_LOAD_FRACTILE, cov)]
    characteristic = mean * np.array(over_mean)
    is_strength = [True, False, False]
    design = np.where(is_strength, characteristic / factors, characteristic * factors)
    roles = ["Lognormal strength", "Normal permanent load", "Gumbel variable load"]
    return pd.DataFrame({"role": roles, "characteristic": characteristic, "factor": factors, "design": design})


def fractile(distribution: Distribution, probability: float) -> float:
    """The value that a variable stays below with this probability, in the variable's own unit."""
    return float(distribution.from_normal(np.array([special.ndtri(probability)]))[0])
