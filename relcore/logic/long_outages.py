"""How much the yearly down time must vary because of long outages, whether or not a run has met one.

A run that has seen many short outages and no long one finds a small spread, and would state too small an error.
A system that is down for a share q of the time, in outages of about T hours, has q * 8760 / T of them in a year. So the
variance of its yearly down time is about q * 8760 * T. Here q is estimated for the slowly repaired elements alone.
"""

import numpy as np

from relcore.columns import HOURS_PER_YEAR
from relcore.common.arrays import Flags, Floats
from relcore.logic.gates import Circuit
from relcore.logic.life import FAILS
from relcore.logic.system import System

_PILOT_STATES = 4096
_PILOT_CELLS = 2**21  # states times elements; a large system gets fewer states
_FAILURES_PER_STATE = 3  # the pilot makes failures about this common, so that it meets rare cuts
_CAUTION = 0.5  # an outage of several elements ends with the first repair, so it is shorter than T


def least_variance(system: System, circuit: Circuit) -> float:
    """A cautious lower estimate of the variance of the down hours in one year, in hours squared."""
    if system.failures_can_help:
        return 0.0  # the failure of a quickly repaired element could end the outage
    works, weights = _pilot(system.lives.chances()[:, FAILS])
    repair_hours = np.minimum(system.lives.repair, HOURS_PER_YEAR)  # what is not repaired is out for the whole year
    octaves = np.floor(np.log2(np.maximum(repair_hours, 1.0)))
    variances = [0.0]
    for octave in np.unique(octaves):
        is_slow = octaves >= octave
        is_down = ~circuit.works(works | ~is_slow)
        share_down = float(weights[is_down].sum() / weights.sum())
        outage_hours = float(repair_hours[is_slow].min())
        variances.append(share_down * (1 - share_down) * HOURS_PER_YEAR * outage_hours)
    return _CAUTION * max(variances)


def _pilot(failure_chances: Floats) -> tuple[Flags, Floats]:
    """States in which failures are made common, each with its likelihood ratio. They are the same in every run."""
    elements = len(failure_chances)
    common = min(_FAILURES_PER_STATE / elements, 0.5)
    raised = np.where(failure_chances > 0, np.maximum(failure_chances, common), 0.0)
    states = min(_PILOT_STATES, max(_PILOT_CELLS // elements, 1))
    works = np.random.default_rng(0).random((states, elements)) >= raised
    true_chances = np.where(works, 1 - failure_chances, failure_chances)
    drawn_chances = np.where(works, 1 - raised, raised)
    return works, (true_chances / drawn_chances).prod(axis=1)
