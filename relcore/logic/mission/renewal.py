"""The availability over time of an element that has a Weibull life and is repaired, from the renewal equation."""

from functools import lru_cache

import numpy as np

from relcore.common.arrays import Floats
from relcore.logic.life import Lives

CYCLES_TO_SETTLE = 20  # mean lives and repairs, after which the long-run availability is taken
_STEPS = 2048  # the work grows with their square, and the error falls with their number
_REMEMBERED_LIVES = 256


def chances_at(lives: Lives, hours: Floats, horizon: float) -> Floats:
    """As `Lives.chances_at`, but for the renewing elements too. Past `horizon`, each keeps its last value."""
    chances = lives.chances_at(hours)
    for element in np.flatnonzero(lives.renewing):
        repair = lives.repair[element]
        mean_life = lives.mean_life[element]
        settled = CYCLES_TO_SETTLE * (mean_life + repair)
        end = min(horizon, settled)
        curve = _unavailability(lives.scale[element], lives.shape[element], repair, end)
        long_run = repair / (mean_life + repair)
        fails = np.interp(hours, np.linspace(0, end, _STEPS + 1), curve, right=long_run if end == settled else None)
        chances[:, element] = np.column_stack([1 - fails, fails])
    return chances


@lru_cache(_REMEMBERED_LIVES)
def _unavailability(scale: float, shape: float, repair: float, end: float) -> Floats:
    """The probability of being down at even steps from 0 to `end`, starting new."""
    step = end / _STEPS
    steps = np.arange(_STEPS + 1)
    with np.errstate(over="ignore"):
        first_failures = np.diff(-np.expm1(-((steps * step / scale) ** shape)))
        life_ended = -np.expm1(-(((steps[:-1] + 0.5) * step / scale) ** shape))
    life_steps = np.diff(life_ended, prepend=0)  # the distribution of a life, rounded to whole steps

    # The distribution of a repair, shared between whole steps so that its mean is kept.
    repair_ends = -np.expm1(-step / repair)  # within one step
    outlasts_own_step = repair_ends * repair / step
    further_steps = repair_ends * np.exp(-steps[: _STEPS - 1] * step / repair)
    repair_steps = np.append(1 - outlasts_own_step, outlasts_own_step * further_steps)
    cycle_steps = np.convolve(life_steps, repair_steps)[:_STEPS]

    # A failure in a step is either the first, or comes one cycle after an earlier one.
    failures = np.zeros(_STEPS)
    down = np.zeros(_STEPS + 1)
    for now in range(_STEPS):
        after_earlier = failures[:now] @ cycle_steps[now:0:-1]
        failures[now] = (first_failures[now] + after_earlier) / (1 - cycle_steps[0])
        down[now + 1] = down[now] * (1 - repair_ends) + failures[now] * outlasts_own_step
    return np.clip(down, 0, 1)
