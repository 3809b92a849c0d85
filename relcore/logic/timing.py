"""A system over time: its reliability or availability since all was new, and its mean time to failure."""

import math

import numpy as np
import pandas as pd

from relcore.common.arrays import Floats
from relcore.logic.failure import Failure

_POINTS = 50
_MOST_FOR_CHAIN = 10  # repairable elements; each doubles the states


def over_time(failure: Failure) -> pd.DataFrame | None:
    """Up to the mission time, or until the slowest repair has settled. None if nothing changes, or if a repairable
    life has no constant rate."""
    lives = failure.lives
    if not (lives.repairable | lives.ageing).any() or (lives.shape[lives.repairable] != 1).any():
        return None
    if not lives.repairable.any():
        hours = np.linspace(0, lives.mission or 0, _POINTS + 1)
        works, fails = failure.chances_at(hours).T
        return pd.DataFrame({"hours": hours, "reliability": works, "unreliability": fails})
    settling = 1 / (1 / lives.repair + 1 / lives.scale)[lives.repairable]
    hours = np.linspace(0, lives.mission or float(f"{8 * settling.max():.1g}"), _POINTS + 1)
    works, fails = failure.chances_at(hours).T
    # The mean over each span, by Gauss-Legendre on panels that halve towards 0, where the quick repairs act.
    halvings = int(np.clip(math.log2(hours[1] / settling.min()) + 4, 3, 60))
    edges = np.concatenate([[0], hours[1] / 2.0 ** np.arange(halvings, 0, -1), hours[1:]])
    x, w = np.polynomial.legendre.leggauss(6)
    inside = edges[:-1, None] + np.outer(np.diff(edges), (x + 1) / 2)
    lost = np.cumsum(failure.chances_at(inside.ravel())[:, 1].reshape(inside.shape) @ w / 2 * np.diff(edges))
    mean = np.append(fails[0], lost[halvings:] / hours[1:])
    columns = {"availability": works, "unavailability": fails}
    return pd.DataFrame({"hours": hours, **columns, "interval_availability": 1 - mean, "interval_unavailability": mean})


def mean_time_to_failure(failure: Failure) -> float | None:
    """From all new to the system's first failure. None where it has no meaning, or is out of reach."""
    lives = failure.lives
    timed = np.isnan(lives.fixed[:, 0])
    if not timed.any() or not failure.monotone or (lives.share[timed] != 1).any():
        return None
    return _with_repair(failure) if lives.repairable.any() else _without_repair(failure)


def _without_repair(failure: Failure) -> float:
    """The integral of R(t), by the trapezoid rule in log t, whose error falls exponentially as the step is halved."""
    lives = failure.lives
    mortal = np.isfinite(lives.scale)
    if failure.chances_at(np.array([math.inf]))[0, 0] > 0:
        return math.inf
    if not mortal.any():
        return 0.0
    logs, shapes = np.log(lives.scale[mortal]), lives.shape[mortal]
    first = float((logs - math.log(len(logs)) / shapes).min()) - 28
    last = float((logs + np.log(40 + math.log(len(logs)) + 4 / shapes) / shapes).max())

    def weighed(s: Floats) -> float:
        return float(failure.chances_at(np.exp(s))[:, 0] @ np.exp(s))

    count = math.ceil(last - first)
    step, total = (last - first) / count, weighed(np.linspace(first, last, count + 1))
    for _ in range(12):
        between = weighed(first + step * (np.arange(count) + 0.5))
        agreed = abs(between - total) <= 1e-8 * total
        total, step, count = total + between, step / 2, 2 * count
        if agreed:
            break
    return total * step


def _with_repair(failure: Failure) -> float | None:
    """From the Markov chain on the working states, for a few elements with constant rates."""
    from relcore.markov.elimination import inverse

    lives = failure.lives
    fails = lives.chances()[:, 1]
    changing = np.flatnonzero(lives.repairable & np.isfinite(lives.scale) | lives.ageing & np.isfinite(lives.scale))
    fixed = ~np.isnan(lives.fixed[:, 0])
    if len(changing) > _MOST_FOR_CHAIN or (lives.shape != 1).any() or (fails[fixed] % 1).any() or len(fails) > 1000:
        return None
    states = np.arange(2 ** len(changing))
    down = np.tile(np.where(fixed, fails, 0), (len(states), 1))
    down[:, changing] = bits = states[:, None] >> np.arange(len(changing)) & 1
    works = failure.outcomes(np.stack([1 - down, down], axis=-1))[:, 0] == 1
    if works.all() or not works[0]:
        return math.inf if works[0] else 0.0
    rates = np.zeros((len(states), len(states)))
    for k, element in enumerate(changing):
        rates[states, states ^ 1 << k] = np.where(bits[:, k], 1 / lives.repair[element], 1 / lives.scale[element])
    return float(inverse(rates[np.ix_(works, works)], rates[np.ix_(works, ~works)].sum(1))[0].sum())
