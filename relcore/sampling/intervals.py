"""Estimates with 95% intervals that stay honest when few or no failures were seen."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from relcore.common.arrays import Floats
from relcore.errors import Fault, InputError
from relcore.result import Estimate

TAIL = 0.025
Z95 = float(-special.ndtri(TAIL))
FEW_EVENTS = 10


class Estimates(NamedTuple):
    """Estimates of one or of many quantities."""

    value: Floats
    std_error: Floats
    low: Floats
    high: Floats

    def at(self, index: int | tuple[()] = ()) -> Estimate:
        value, std_error, low, high = (float(part[index]) for part in self)
        return Estimate(value, std_error, low, high)

    def columns(self, name: str, interval: bool = True) -> dict[str, Floats]:
        bounds = {f"{name}_low": self.low, f"{name}_high": self.high} if interval else {}
        return {name: self.value, f"{name}_std_error": self.std_error, **bounds}

    def scaled(self, factor: ArrayLike) -> "Estimates":
        return Estimates(*(part * np.asarray(factor) for part in self))

    def within(self, least: float, most: float) -> "Estimates":
        return self._replace(low=np.clip(self.low, least, most), high=np.clip(self.high, least, most))

    def complement(self) -> "Estimates":
        return Estimates(1 - self.value, self.std_error, 1 - self.high, 1 - self.low)


def proportion(hits: ArrayLike, samples: int) -> Estimates:
    """The Clopper-Pearson interval. With no hit, or no miss, the standard error is the weight of one sample."""
    k, n = np.asarray(hits, float), float(samples)
    low = np.where(k > 0, special.betaincinv(np.maximum(k, 1), n - k + 1, TAIL), 0.0)
    high = np.where(k < n, special.betaincinv(k + 1, np.maximum(n - k, 1), 1 - TAIL), 1.0)
    return Estimates(k / n, np.where((k > 0) & (k < n), np.sqrt(k * (n - k) / n), 1.0) / n, low, high)


def event_total(total: ArrayLike, variance: ArrayLike, one_event: ArrayLike, samples: int) -> Estimates:
    """The mean per sample of a total that random events add up to, given the total's variance.

    Such a total is skewed, and the large events may not have come yet. So this is the gamma interval of Fay and Feuer:
    the upper end, and here the standard error too, allow for one more event of size `one_event`.
    """
    seen, spread, unseen = (np.maximum(np.asarray(part, float), 0) for part in (total, variance, one_event))
    wider = spread + unseen**2
    low, high = _gamma_quantile(seen, spread, TAIL), _gamma_quantile(seen + unseen, wider, 1 - TAIL)
    return Estimates(seen / samples, np.sqrt(wider) / samples, low / samples, high / samples)


def _gamma_quantile(mean: Floats, variance: Floats, level: float) -> Floats:
    varies = (mean > 0) & (variance > 1e-24 * mean**2)
    scale = np.where(varies, variance, 1.0) / np.where(varies, mean, 1.0)
    return np.where(varies, scale * special.gammaincinv(np.where(varies, mean / scale, 1.0), level), mean)


def ratio(top: Estimates, bottom: Estimates, covariance: ArrayLike) -> Estimates:
    """The ratio of two positive means by the delta method, with its interval on a logarithmic scale."""
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        value = top.value / bottom.value
        variance = top.std_error**2 - 2 * value * np.asarray(covariance) + (value * bottom.std_error) ** 2
        error = np.sqrt(np.maximum(variance, 0)) / bottom.value
    return logarithmic(value, error)


def logarithmic(estimate: ArrayLike, std_error: ArrayLike) -> Estimates:
    """For a value that cannot be negative."""
    value, error = np.asarray(estimate, float), np.asarray(std_error, float)
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        factor = np.exp(Z95 * error / value)
        low, high = np.where(value == 0, 0.0, value / factor), np.where(value == 0, Z95 * error, value * factor)
    return Estimates(value, error, low, high)


def symmetric(value: ArrayLike, std_error: ArrayLike) -> Estimates:
    centre, error = np.asarray(value, float), np.asarray(std_error, float)
    return Estimates(centre, error, centre - Z95 * error, centre + Z95 * error)


def scarcity_warnings(events: float, samples: int, what: str = "failure", among: str = "samples") -> list[str]:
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
    """For samples that either fail or survive: the rarer outcome decides how good the estimate is."""
    if 2 * failures <= samples:
        return scarcity_warnings(failures, samples)
    return scarcity_warnings(samples - failures, samples, "survival")


def shooman_error(p: float, samples: float) -> float:
    """The error in percent, at 95% confidence, of a probability p estimated from so many samples."""
    _require("p", 0 <= p <= 1, "from 0 to 1")
    _require("samples", samples > 0, "above 0")
    return 200 * math.sqrt((1 - p) / (samples * p)) if p else math.inf


def samples_needed(p: float, error_percent: float) -> int:
    """The samples that bring Shooman's error of a probability p down to `error_percent`."""
    _require("p", 1e-200 <= p <= 1, "above 0 and at most 1")
    _require("error_percent", error_percent >= 1e-12, "above 0")
    return max(math.ceil((200 / error_percent) ** 2 * (1 - p) / p * (1 - 1e-14)), 1)


def _require(name: str, holds: bool, what: str) -> None:
    if not holds:
        raise InputError(Fault(f"must be {what}.", column=name))
