"""Estimates with 95% intervals that stay honest when few or no failures were seen."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from relcore.common.arrays import Floats
from relcore.errors import InputError, InputProblem
from relcore.result import Estimate

TAIL = 0.025  # beyond each end of a 95% interval
Z95 = float(-special.ndtri(TAIL))
FEW_EVENTS = 10  # an estimate from fewer gets a warning
_CONSTANT_VARIANCE = 1e-24  # a smaller variance, relative to the squared mean, is only rounding
_SHOOMAN_PERCENT = 200  # two standard errors, in percent
_ROUNDING = 1e-14  # keeps an exact count from being rounded up to the next


class Estimates(NamedTuple):
    """Estimates of one or of many quantities."""

    value: Floats
    std_error: Floats
    low: Floats
    high: Floats

    def at(self, index: int | tuple[()] = ()) -> Estimate:
        """One of the estimates, or the only one."""
        value, std_error, low, high = (float(part[index]) for part in self)
        return Estimate(value, std_error, low, high)

    def columns(self, name: str, interval: bool = True) -> dict[str, Floats]:
        """The columns of a result table: `name`, its standard error and, with `interval`, its two ends."""
        bounds = {f"{name}_low": self.low, f"{name}_high": self.high} if interval else {}
        return {name: self.value, f"{name}_std_error": self.std_error, **bounds}

    def scaled(self, factor: ArrayLike) -> "Estimates":
        """The estimates times a positive factor."""
        return Estimates(*(part * np.asarray(factor) for part in self))

    def within(self, least: float, most: float) -> "Estimates":
        """The estimates with their intervals cut to the values that are possible."""
        return self._replace(low=np.clip(self.low, least, most), high=np.clip(self.high, least, most))

    def complement(self) -> "Estimates":
        """The estimates of 1 minus these probabilities."""
        return Estimates(1 - self.value, self.std_error, 1 - self.high, 1 - self.low)


def proportion(hits: ArrayLike, samples: int) -> Estimates:
    """A probability from the hits among so many samples, with the exact interval of Clopper and Pearson.

    With no hit, or no miss, the standard error is the weight of one sample.
    """
    k = np.asarray(hits, float)
    n = float(samples)
    low = np.where(k > 0, special.betaincinv(np.maximum(k, 1), n - k + 1, TAIL), 0.0)
    high = np.where(k < n, special.betaincinv(k + 1, np.maximum(n - k, 1), 1 - TAIL), 1.0)
    deviation_of_hits = np.where((k > 0) & (k < n), np.sqrt(k * (n - k) / n), 1.0)
    return Estimates(k / n, deviation_of_hits / n, low, high)


def event_total(total: ArrayLike, variance: ArrayLike, one_event: ArrayLike, samples: int) -> Estimates:
    """The mean per sample of a total that random events add up to, given the total's variance.

    Such a total is skewed, and the large events may not have come yet. So this is the gamma interval of Fay and Feuer:
    the upper end, and here the standard error too, allow for one more event of size `one_event`.
    """
    seen = _not_negative(total)
    variance_seen = _not_negative(variance)
    unseen = _not_negative(one_event)
    wider_variance = variance_seen + unseen**2
    low = _gamma_quantile(seen, variance_seen, TAIL)
    high = _gamma_quantile(seen + unseen, wider_variance, 1 - TAIL)
    return Estimates(seen / samples, np.sqrt(wider_variance) / samples, low / samples, high / samples)


def _not_negative(values: ArrayLike) -> Floats:
    return np.asarray(np.maximum(values, 0), float)


def _gamma_quantile(mean: Floats, variance: Floats, level: float) -> Floats:
    """A quantile of the gamma distribution with these moments, or the mean itself where nothing varies."""
    varies = (mean > 0) & (variance > _CONSTANT_VARIANCE * mean**2)
    scale = np.where(varies, variance, 1.0) / np.where(varies, mean, 1.0)
    shape = np.where(varies, mean / scale, 1.0)
    return np.where(varies, scale * special.gammaincinv(shape, level), mean)


def ratio(top: Estimates, bottom: Estimates, covariance: ArrayLike) -> Estimates:
    """The ratio of two positive means by the delta method, with its interval on a logarithmic scale."""
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        value = top.value / bottom.value
        variance = top.std_error**2 - 2 * value * np.asarray(covariance) + (value * bottom.std_error) ** 2
        error = np.sqrt(np.maximum(variance, 0)) / bottom.value
    return logarithmic(value, error)


def logarithmic(estimate: ArrayLike, std_error: ArrayLike) -> Estimates:
    """An estimate that cannot be negative, with an interval that is symmetric on a logarithmic scale."""
    value = np.asarray(estimate, float)
    error = np.asarray(std_error, float)
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        factor = np.exp(Z95 * error / value)
        low = np.where(value == 0, 0.0, value / factor)
        high = np.where(value == 0, Z95 * error, value * factor)
    return Estimates(value, error, low, high)


def symmetric(value: ArrayLike, std_error: ArrayLike) -> Estimates:
    """An estimate with the normal interval: 1.96 standard errors to each side."""
    centre = np.asarray(value, float)
    error = np.asarray(std_error, float)
    return Estimates(centre, error, centre - Z95 * error, centre + Z95 * error)


def scarcity_warnings(events: float, samples: int, what: str = "failure", among: str = "samples") -> list[str]:
    """A warning if an estimate rests on few events or on none."""
    if events >= FEW_EVENTS:
        return []
    if events == 0:
        return [
            f"No {what} occurred in {samples:,} {among}. That does not show that there are none: read the interval "
            f"as a bound, or run more {among}."
        ]
    return [
        f"Only {events:.0f} {what}{'s' if events > 1 else ''} occurred in {samples:,} {among}, so the "
        "estimate is rough. "
        f"Go by its interval, or run more {among}."
    ]


def outcome_warnings(failures: float, samples: int) -> list[str]:
    """The same for samples that either fail or survive, where the rarer outcome decides."""
    if 2 * failures <= samples:
        return scarcity_warnings(failures, samples)
    return scarcity_warnings(samples - failures, samples, "survival")


def shooman_error(p: float, samples: float) -> float:
    """Shooman's error of a simulated probability: 200 sqrt((1 - p) / (samples p)).

    Parameters
    ----------
    p : float
        The probability.
    samples : float
        The samples that it is estimated from.

    Returns
    -------
    float
        The error in percent of p, at 95% confidence.

    Examples
    --------
    >>> shooman_error(0.5, 10_000)
    2.0
    """
    _require("p", 0 <= p <= 1, "from 0 to 1")
    _require("samples", samples > 0, "above 0")
    return _SHOOMAN_PERCENT * math.sqrt((1 - p) / (samples * p)) if p else math.inf


def samples_needed(p: float, error_percent: float) -> int:
    """The samples that bring Shooman's error of a simulated probability down to a given size.

    Parameters
    ----------
    p : float
        The probability.
    error_percent : float
        The error in percent of p, at 95% confidence.

    Examples
    --------
    >>> samples_needed(0.01, 10)
    39600
    """
    _require("p", 1e-200 <= p <= 1, "above 0 and at most 1")
    _require("error_percent", error_percent >= 1e-12, "above 0")
    exact = (_SHOOMAN_PERCENT / error_percent) ** 2 * (1 - p) / p
    return max(math.ceil(exact * (1 - _ROUNDING)), 1)


def _require(name: str, holds: bool, what: str) -> None:
    if not holds:
        raise InputError(InputProblem(f"must be {what}.", column=name))
