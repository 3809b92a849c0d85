"""The distributions of the study format, each given by its own mean and standard deviation."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, get_args

import numpy as np
from scipy import special

from relcore.common.arrays import Floats
from relcore.errors import Fault, InputError, not_one_of
from relcore.sampling.program import Builder, Op, Operand

Family = Literal["normal", "lognormal", "gumbel", "frechet", "weibull", "gamma", "uniform", "exponential", "constant"]
FAMILIES: tuple[str, ...] = get_args(Family)

_POSITIVE = ("lognormal", "frechet", "weibull", "gamma")
_LARGEST_COV = 100.0


@dataclass(frozen=True)
class Distribution:
    """Gumbel and Frechet are for largest values. Weibull, Frechet, gamma and lognormal start at zero; an exponential
    starts at mean - std."""

    family: str
    mean: float
    std: float

    def __post_init__(self) -> None:
        if self.family not in FAMILIES:
            raise InputError(Fault(not_one_of(self.family, "a distribution", FAMILIES), column="distribution"))
        if not math.isfinite(self.mean):
            raise InputError(Fault("must be a finite number.", column="mean"))
        if not 0 <= self.std < math.inf:
            raise InputError(Fault("must be a finite number, zero or more.", column="std"))
        if self.family == "constant" and self.std:
            raise InputError(Fault("a constant has no spread. Clear it, or choose a distribution.", column="std"))
        if self.family in _POSITIVE and self.std:
            if self.mean <= 0:
                raise InputError(Fault(f"must be above 0 for a {self.family} variable.", column="mean"))
            if not 1e-12 <= self.std / self.mean <= _LARGEST_COV:
                raise InputError(Fault(f"must be 0, or 1e-12 to {_LARGEST_COV:g} times the mean.", column="std"))

    @property
    def is_constant(self) -> bool:
        return self.std == 0

    @cached_property
    def _line(self) -> tuple[float, float]:
        """(scale, shift): the variable, or for the positive families its logarithm, is scale * standard + shift."""
        mean, std = self.mean, self.std
        match self.family:
            case "lognormal":
                variance = math.log1p((std / mean) ** 2)
                return math.sqrt(variance), math.log(mean) - variance / 2
            case "gumbel":
                scale = std * math.sqrt(6) / math.pi
                return -scale, mean - np.euler_gamma * scale
            case "weibull" | "frechet":
                power = _exponential_power(std / mean, negative=self.family == "frechet")
                return power, math.log(mean) - math.lgamma(1 + power)
            case "gamma":
                return 1.0, 2 * math.log(std) - math.log(mean)
            case "uniform":
                return std * math.sqrt(12), mean - std * math.sqrt(3)
            case "exponential":
                return std, mean - std
        return std, mean

    def _standard(self, z: Floats) -> Floats:
        """The standard variate with the same rank as the normal z, accurate in both tails."""
        match self.family:
            case "gumbel" | "frechet":
                return _log_exponential(-z)
            case "weibull":
                return _log_exponential(z)
            case "gamma":
                return _log_gamma_quantile((self.mean / self.std) ** 2, z)
            case "uniform":
                return special.ndtr(z)
            case "exponential":
                return -special.log_ndtr(-z)
        return z

    def from_normal(self, z: Floats) -> Floats:
        """The values that are as likely to be undercut as the standard normal values z."""
        if self.is_constant:
            return np.full_like(z, self.mean)
        scale, shift = self._line
        with np.errstate(over="ignore"):
            value = scale * self._standard(z) + shift
            return np.exp(value) if self.family in _POSITIVE else value

    def density(self, points: int = 121, reach: float = 3.5) -> tuple[Floats, Floats]:
        """Values out to `reach` standard normal deviations, and the probability density there."""
        z, step = np.linspace(-reach, reach, points, dtype=np.float64), 1e-4
        slope = (self.from_normal(z + step) - self.from_normal(z - step)) / (2 * step)
        with np.errstate(divide="ignore", over="ignore"):
            return self.from_normal(z), np.exp(-z * z / 2) / math.sqrt(2 * math.pi) / slope

    def exceeding(self, x: Floats) -> tuple[Floats, Floats]:
        """The probability of a value above x, and the mean excess over x, for the families that suit a repair time."""
        if self.is_constant:
            return (self.mean > x).astype(float), np.maximum(self.mean - x, 0)
        scale, shift = self._line
        chance: Any
        part: Any
        with np.errstate(divide="ignore", over="ignore"):
            standard = (np.log(x) - shift) / scale
            match self.family:
                case "exponential":
                    chance = np.exp(-np.maximum(x - shift, 0) / scale)
                    return chance, chance * scale + np.maximum(shift - x, 0)
                case "lognormal":
                    chance, part = special.ndtr(-standard), special.ndtr(scale - standard)
                case "weibull":
                    chance, part = np.exp(-np.exp(standard)), special.gammaincc(1 + scale, np.exp(standard))
                case _:
                    chance, part = (
                        special.gammaincc((self.mean / self.std) ** 2 + k, np.exp(standard)) for k in (0, 1)
                    )
        return np.asarray(chance, float), np.maximum(self.mean * part - x * chance, 0)

    def emit(self, builder: Builder, normal: Operand | None = None) -> Operand:
        """Instructions that draw the variable, or that derive it from a given standard normal."""
        if self.is_constant:
            return float(self.mean)
        scale, shift = self._line
        value: Operand
        if self.family in ("normal", "lognormal"):
            value = (
                builder.emit(Op.NORMAL, k0=scale, k1=shift) if normal is None else builder.affine(normal, scale, shift)
            )
        elif normal is not None or self.family == "gamma":
            value = builder.affine(
                builder.curve(self._standard, builder.emit(Op.NORMAL) if normal is None else normal), scale, shift
            )
        elif self.family in ("uniform", "exponential"):
            value = builder.affine(builder.emit(Op[self.family.upper()]), scale, shift)
        else:
            value = builder.emit(Op.LOG_DRAWN, builder.emit(Op.EXPONENTIAL), k0=scale, k1=shift)
        if self.family == "lognormal" and abs(shift) + 40 * scale < 700:
            return builder.emit(Op.EXP_DRAWN, value)
        return builder.emit(Op.EXP, value) if self.family in _POSITIVE else value


@dataclass(frozen=True)
class SciPyDistribution(Distribution):
    """Any continuous distribution of scipy.stats, frozen or of the newer kind."""

    source: Any = None

    def __post_init__(self) -> None:
        pass

    @staticmethod
    def fits(source: object) -> bool:
        return hasattr(source, "pdf") and (hasattr(source, "isf") or hasattr(source, "iccdf"))

    @classmethod
    def of(cls, source: Any) -> "SciPyDistribution":
        try:
            mean, std = float(source.mean()), float((getattr(source, "std", None) or source.standard_deviation)())
            quartiles = cls("scipy", 0.0, 1.0, source).from_normal(np.array([-0.6745, 0, 0.6745]))
        except (TypeError, ValueError):
            raise InputError(
                Fault("must be a distribution of one variable, with its parameters given.", column="distribution")
            ) from None
        if not quartiles[0] < quartiles[2]:
            raise InputError(Fault("its parameters do not make a continuous distribution.", column="distribution"))
        return cls(
            "scipy", mean if math.isfinite(mean) else quartiles[1], std if math.isfinite(std) else math.inf, source
        )

    def _standard(self, z: Floats) -> Floats:
        below, above = (
            (self.source.ppf, self.source.isf) if hasattr(self.source, "isf") else (self.source.icdf, self.source.iccdf)
        )
        found, tail = np.empty(z.shape), special.ndtr(-np.abs(z))
        for least in (1e-300, 1e-16):  # some work from 1 - p, and are infinite in the far tails
            waiting = ~np.isfinite(found) if least > 1e-300 else np.ones(z.shape, bool)
            for side, quantile in ((waiting & (z < 0), below), (waiting & ~(z < 0), above)):
                if side.any():
                    with np.errstate(all="ignore"):
                        found[side] = quantile(np.maximum(tail[side], least))
        return found

    def from_normal(self, z: Floats) -> Floats:
        return self._standard(z)

    def emit(self, builder: Builder, normal: Operand | None = None) -> Operand:
        return builder.curve(self._standard, builder.emit(Op.NORMAL) if normal is None else normal)


def _log_exponential(z: Floats) -> Floats:
    """The logarithm of the standard exponential that has the rank of z. Far down, that exponential is Phi(z)."""
    return np.where(z < -10, special.log_ndtr(z), np.log(-special.log_ndtr(-np.maximum(z, -10))))


def _log_gamma_quantile(shape: float, z: Floats) -> Floats:
    if shape > 1e5:  # Wilson and Hilferty's cube is then right to 1e-4 of a deviation, and the inverse is not
        return np.asarray(math.log(shape) + 3 * np.log1p(z / (3 * math.sqrt(shape)) - 1 / (9 * shape)))
    tail = special.ndtr(-np.minimum(np.abs(z), 37.5))
    x = np.where(z < 0, special.gammaincinv(shape, tail), special.gammainccinv(shape, tail))
    near_zero = (special.log_ndtr(z) + math.lgamma(shape + 1)) / shape  # from P(x) = x^shape / shape!
    return np.where(x < 1e-100, near_zero, np.log(np.maximum(x, 1e-100)))


def _exponential_power(cov: float, negative: bool) -> float:
    """The t for which a standard exponential to the power t has this coefficient of variation."""
    from scipy.optimize import brentq

    wanted, sign = math.log1p(cov * cov), -1 if negative else 1
    if cov < 1e-4:  # the gamma functions would cancel, so invert their series
        t = sign * math.sqrt(6 * wanted) / math.pi
        return t * (1 + 6 * float(special.zeta(3)) / math.pi**2 * t)
    end = -0.5 + 1e-12 if negative else 20.0
    return float(brentq(lambda t: math.lgamma(1 + 2 * t) - 2 * math.lgamma(1 + t) - wanted, 0, end, xtol=1e-15))
