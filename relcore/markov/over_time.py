"""The exact tables `transient` and `over_time`, at the times that the study gives or at times chosen for it."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from relcore.common.arrays import Floats
from relcore.markov import transient
from relcore.markov.chain import Chain
from relcore.markov.rows import LARGEST

MOST_STATES_FOR_EXTRAS = 2000  # a larger chain gets nothing costly that was not asked for
MOST_ROWS = 1_000_000  # of the table transient
_MOST_PROBABILITIES = 20_000_000  # that are held in memory, to be summed for the table over_time

# How the times are chosen when the study gives none.
_SPANS = 40
_FEWEST_STEPS = 10  # in discrete time
_SMALL_CHAIN = 100  # states; up to here it costs little to look far ahead
_DOUBLINGS_IF_SMALL = 40
_DOUBLINGS_IF_LARGE = 5
_DOUBLINGS_IF_UNSETTLED = 4
_SETTLED_SHARE = 0.005  # of the distance from the long-run probabilities at the start
_ROUNDING = 1e-12


def tables_over_time(
    chain: Chain, asked: Sequence[float], time_to_absorption: float, long_run: Floats, warnings: list[str]
) -> dict[str, pd.DataFrame]:
    """The probability of each state at each time, and their sums. What is left out is added to `warnings`."""
    times = list(dict.fromkeys(asked)) or _chosen_times(chain, time_to_absorption, long_run)
    if not times:
        return {}
    probabilities = None
    if len(times) * chain.size <= _MOST_PROBABILITIES:
        probabilities = transient.probabilities(chain.moves, chain.initial, times, chain.discrete)
    if probabilities is None:
        if asked:
            warnings.append("The chain is too large and too stiff to give its probabilities at these times.")
        return {}

    sums = {
        "time": times,
        "availability": total_probability(probabilities[:, chain.up]),
        "unavailability": total_probability(probabilities[:, ~chain.up]),
    }
    without_repair = transient.probabilities(chain.moves_until_failure, chain.initial, times, chain.discrete)
    if without_repair is not None:
        sums["reliability"] = total_probability(without_repair[:, chain.up])
    if probabilities.size > MOST_ROWS:
        warnings.append("There are too many states and times to list each pair, so only their sums are given.")
        return {"over_time": pd.DataFrame(sums)}
    each = {
        "time": np.repeat(times, chain.size),
        "state": np.tile(chain.names, len(times)),
        "probability": np.minimum(probabilities.ravel(), 1.0),
    }
    return {"transient": pd.DataFrame(each), "over_time": pd.DataFrame(sums)}


def total_probability(of_states: Floats) -> Floats:
    """The sum over the states, which run along the last axis. Rounding errors never carry it past 1."""
    return np.asarray(np.minimum(of_states.sum(-1), 1.0))


def _chosen_times(chain: Chain, time_to_absorption: float, long_run: Floats) -> list[float]:
    """Round, even steps until the chain has about settled; none if it is large, or if it never moves or settles."""
    if chain.size > MOST_STATES_FOR_EXTRAS or not chain.moves.nnz or not time_to_absorption < LARGEST:
        return []
    end = _settling_time(chain, time_to_absorption, long_run)
    step = float(f"{end / _SPANS:.1g}")
    if chain.discrete and step < 1:
        return list(range(max(int(end), _FEWEST_STEPS) + 1))
    return [float(f"{span * step:.12g}") for span in range(_SPANS + 1)]


def _settling_time(chain: Chain, time_to_absorption: float, long_run: Floats) -> float:
    """Double the time until the probabilities are near their long-run values."""
    shortest_stay = 1 / chain.leaving.max(initial=1 / LARGEST)
    doublings = _DOUBLINGS_IF_SMALL if chain.size <= _SMALL_CHAIN else _DOUBLINGS_IF_LARGE
    trials = max(time_to_absorption, shortest_stay) * 2.0 ** np.arange(1, doublings + 1)
    if chain.discrete:
        trials = np.ceil(trials)
    probabilities = transient.probabilities(chain.moves, chain.initial, trials.tolist(), chain.discrete)
    if probabilities is not None:
        distance_at_start = np.abs(chain.initial - long_run).max()
        distances = np.abs(probabilities - long_run).max(1)
        settled = distances <= _SETTLED_SHARE * distance_at_start + _ROUNDING
        if settled.any():
            return float(trials[settled.argmax()])
    return float(trials[_DOUBLINGS_IF_UNSETTLED - 1])
