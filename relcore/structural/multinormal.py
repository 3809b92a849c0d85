"""Systems of linear limit states: mode i fails when alpha_i . u >= beta_i, for standard normal u."""

import math
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy import special

from relcore.common.arrays import Floats

_DEPENDENT = 1e-7  # a normal shorter than this after projection lies in the span of those before it
_SHIFTS = 8
_TARGET_ERROR = 5e-5
_POINTS_LOG2 = (9, 12, 15)
_MOST_SPLIT = 18  # modes; the cost of splitting grows with their cube
_MOST_WORK = 2**27  # points times constraints, per integral


class Bounds(NamedTuple):
    simple_low: float
    simple_high: float
    ditlevsen_low: float
    ditlevsen_high: float


def both_fail(beta_a: Floats, beta_b: Floats, rho: Floats) -> Floats:
    """The bivariate normal tail as an integral over the angle arcsin(rho), from whichever end has nothing to cancel:
    from independence for a positive rho, and from rho = -1 for a negative one."""
    a, b, end = (np.asarray(x, float)[..., None] for x in (beta_a, beta_b, np.arcsin(np.clip(rho, -1, 1))))
    start = np.where(end < 0, -np.pi / 2, 0.0)
    nodes, weights = _graded_rule()
    sine, cosine = np.sin(angle := start + (end - start) * nodes), np.cos(angle)
    # (a^2 + b^2 - 2 a b sin) / (2 cos^2), in a form that stays finite where the cosine vanishes
    side = np.where(end < 0, -1.0, 1.0)
    exponent = (a - side * b) ** 2 / (2 * cosine**2) + side * a * b / (1 + side * sine)
    at_start = np.where(
        end < 0,
        np.maximum(special.ndtr(-np.maximum(a, b)) - special.ndtr(np.minimum(a, b)), 0),
        special.ndtr(-a) * special.ndtr(-b),
    )
    total: Floats = (at_start + (end - start) / (2 * np.pi) * (np.exp(-exponent) @ weights)[..., None])[..., 0]
    return total


@cache
def _graded_rule() -> tuple[Floats, Floats]:
    """Gauss-Legendre on (0, 1), in panels that narrow towards both ends, where the integrand can be steep."""
    half = 0.5 * 0.25 ** np.arange(7)
    edges = np.concatenate([[0], half[::-1], 1 - half[1:], [1]])
    x, w = np.polynomial.legendre.leggauss(16)
    widths = np.diff(edges)[:, None]
    return (edges[:-1, None] + widths * (x + 1) / 2).ravel(), (widths * w / 2).ravel()


def bounds(betas: Floats, alphas: Floats, parallel: bool) -> Bounds:
    order = np.argsort(-betas if parallel else betas, kind="stable")
    betas, rho = betas[order], alphas[order] @ alphas[order].T
    p, safe, positive = special.ndtr(-betas), special.ndtr(betas), bool((rho >= -1e-9).all())
    pairs = [both_fail(betas[i], betas[:i], rho[i, :i]) for i in range(1, len(betas))]
    if not pairs:
        return Bounds(*[float(p[0])] * 4)
    if parallel:
        low = float(p.prod() if positive else max(p[0] - safe[1:].sum(), 0))
        # Ditlevsen's bound on the union of the survivals: each further mode can save only what it saves in a pair.
        saved = sum(both_fail(-betas[i], betas[:i], -rho[i, :i]).min() for i in range(2, len(betas)))
        return Bounds(low, float(p[0]), max(float(pairs[0][0] - saved), low), float(min(map(np.min, pairs))))
    # The product formula is a bound only when no two modes are negatively correlated.
    high = float(-np.expm1(special.log_ndtr(betas).sum()) if positive else min(p.sum(), 1))
    low = p[0] + sum(max(own - shared.sum(), 0) for own, shared in zip(p[1:], pairs, strict=True))
    narrow = p[0] + sum(max(own - shared.max(), 0) for own, shared in zip(p[1:], pairs, strict=True))
    return Bounds(float(p[0]), high, float(low), min(float(narrow), 1.0))


def system_probability(betas: Floats, alphas: Floats, parallel: bool) -> tuple[float, float]:
    """The multinormal integral and its standard error.

    A series system is split into "mode i fails and no likelier one does", so that each part is found to a small
    relative error however rare it is.
    """
    if parallel:
        return _all_hold(alphas, betas, 0.0)
    if len(betas) > _MOST_SPLIT:
        return _any_holds(alphas, betas)
    order = np.argsort(betas, kind="stable")
    betas, alphas = betas[order], alphas[order]
    total, variance = float(special.ndtr(-betas[0])), 0.0
    for i in range(1, len(betas)):
        if (rest := float(special.ndtr(-betas[i:]).sum())) <= 1e-3 * _TARGET_ERROR * total:
            return total, math.sqrt(variance) + rest
        normals, levels = np.vstack([alphas[i], -alphas[:i]]), np.concatenate([[betas[i]], -betas[:i]])
        part, error = _all_hold(normals, levels, _TARGET_ERROR * total / math.sqrt(len(betas)))
        total, variance = total + part, variance + error**2
    return min(total, 1.0), math.sqrt(variance)


def _any_holds(normals: Floats, levels: Floats) -> tuple[float, float]:
    """For many modes (Owen, Maximov and Chertkov): draw within each in proportion to its probability, and weigh each
    draw by 1 over the number of modes that it fails in."""
    random, each = np.random.Generator(np.random.SFC64(0)), special.ndtr(-levels)
    if not each.any():
        return 0.0, 0.0
    factor = np.linalg.qr(normals.T).R.T.astype(np.float32)
    sums, count, batch = np.zeros(2), 0, 4096
    while count < 2**22 and count * len(levels) < 4 * _MOST_WORK:
        mode = random.choice(len(levels), batch, p=each / each.sum())
        u, own = random.standard_normal((batch, factor.shape[1]), np.float32), factor[mode]
        beyond = -special.ndtri((1 - random.random(batch)) * each[mode])
        u += own * (beyond - np.einsum("ij,ij->i", u, own))[:, None].astype(np.float32)
        fails = u @ factor.T >= levels.astype(np.float32)
        fails[np.arange(batch), mode] = True
        scores = 1 / np.count_nonzero(fails, axis=1)
        sums, count = sums + np.array([scores.sum(), scores @ scores]), count + batch
        error = math.sqrt(max(sums[1] - sums[0] ** 2 / count, 0)) / count
        if error <= 10 * _TARGET_ERROR * sums[0] / count and count >= 8 * batch:
            break
    return min(each.sum() * sums[0] / count, 1.0), each.sum() * error


def _all_hold(normals: Floats, levels: Floats, allowed: float) -> tuple[float, float]:
    """P(normals @ u >= levels) by Genz's separation of variables on scrambled Sobol points."""
    from scipy.stats import qmc

    factor, stages = _triangular(normals, levels)
    for log2 in _POINTS_LOG2:
        engines = (qmc.Sobol(factor.shape[1], rng=np.random.default_rng(shift)) for shift in range(_SHIFTS))
        means = [_separated(factor, levels, stages, engine.random_base2(log2).T).mean() for engine in engines]
        value, error = float(np.mean(means)), float(np.std(means, ddof=1)) / math.sqrt(_SHIFTS)
        if error <= max(allowed, _TARGET_ERROR * value) or _SHIFTS * 2 ** (log2 + 3) * len(levels) > _MOST_WORK:
            break
    return value, error


def _triangular(normals: Floats, levels: Floats) -> tuple[Floats, Floats]:
    """Turn the axes so that each constraint involves only the first few, the most restrictive constraint first.
    Returns the constraints in those axes, and the last axis of each."""
    rest, shift = normals.copy(), np.zeros(len(levels))
    columns, stages = [], np.full(len(levels), -1.0)
    while (waiting := np.flatnonzero(stages < 0)).size:
        lengths = np.linalg.norm(rest[waiting], axis=1)
        needed = (levels[waiting] - shift[waiting]) / lengths
        pick = int(needed.argmax())
        axis = rest[waiting[pick]] / lengths[pick]
        columns.append(column := rest @ axis)
        rest -= np.outer(column, axis)
        stages[waiting[np.linalg.norm(rest[waiting], axis=1) < _DEPENDENT]] = len(columns) - 1
        shift += column * math.sqrt(2 / math.pi) / special.erfcx(needed[pick] / math.sqrt(2))  # the mean of its tail
    return np.array(columns).T, stages


def _separated(factor: Floats, levels: Floats, stages: Floats, points: Floats) -> Floats:
    weight, y = np.ones(points.shape[1]), np.zeros_like(points)
    for k in range(factor.shape[1]):
        rows = np.flatnonzero(stages == k)
        own = factor[rows, k]
        limits = (levels[rows, None] - factor[rows, :k] @ y[:k]) / own[:, None]
        low, high = limits[own > 0].max(0, initial=-np.inf), limits[own < 0].min(0, initial=np.inf)
        side = np.where(low > 0, -1.0, 1.0)  # work in the lower tail, where probabilities keep their digits
        ends = special.ndtr(side * low), special.ndtr(side * high)
        weight *= np.where(high > low, np.abs(ends[1] - ends[0]), 0)
        y[k] = side * special.ndtri(np.clip(ends[0] + points[k] * (ends[1] - ends[0]), 1e-300, 1 - 1e-16))
    return weight
