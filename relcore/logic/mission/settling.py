"""The reliability of a large chain in which every element is repaired.

After some repair times, the probabilities of the working states, given survival, no longer change: they have reached
the quasi-stationary distribution. From then on the failure rate is constant. So the chain is followed by
uniformisation only that far, however long the mission.
"""

import math

import numpy as np
from scipy import special

from relcore.common.arrays import Floats
from relcore.markov.chain import Sparse

_PACE_MARGIN = 1.05  # every state keeps some chance of staying, or the steps could swing between two sets of states
_STEPS_PER_CHECK = 64
_SETTLED = 1e-11  # the largest relative change of a state's probability between two checks
_NEGLIGIBLE = 1e-250  # probabilities below this are not compared, as they are about to underflow
_MOST_WORK = 3e9  # multiplications, which take a few seconds
_STEP_OVERHEAD = 20_000  # of one step in Python, in multiplications
_POISSON_REACH = 10  # standard deviations, beyond which a Poisson count has no weight that matters


class SettlingChain:
    """A chain whose last state is failure. `settles` says whether it became quasi-stationary within the budget."""

    def __init__(self, moves: Sparse, initial: Floats) -> None:
        """Take steps until the probabilities, given survival, no longer change, or until the budget is spent."""
        from scipy.sparse import diags_array

        leaving = moves.sum(1)[:-1]
        self._pace = _PACE_MARGIN * float(leaving.max())  # steps per hour
        step = (moves[:-1, :-1] / self._pace + diags_array(1 - leaving / self._pace)).T.tocsr()
        exit_chances = moves[:-1, [-1]].toarray().ravel() / self._pace

        self._step_hazards: list[float] = []  # the probability of failing in each step, given survival until then
        self.settles = False
        given_survival = initial[:-1]
        while not self.settles and len(self._step_hazards) * (step.nnz + _STEP_OVERHEAD) < _MOST_WORK:
            before = given_survival
            for _ in range(_STEPS_PER_CHECK):
                self._step_hazards.append(float((given_survival * exit_chances).sum()))
                given_survival = step @ given_survival
                given_survival /= given_survival.sum()
            self.settles = np.allclose(given_survival, before, rtol=_SETTLED, atol=_NEGLIGIBLE)

    def chances_at(self, hours: Floats) -> Floats:
        """The reliability and unreliability at each time."""
        steps_taken = len(self._step_hazards)
        margin = math.ceil(_POISSON_REACH * (math.sqrt(steps_taken) + _POISSON_REACH))
        settled_hours = (steps_taken + margin) / self._pace
        hazards = np.pad(self._step_hazards, (0, 2 * margin), mode="edge")
        log_survival = np.append(0, np.cumsum(np.log1p(-hazards)))
        after_steps = np.column_stack([np.exp(log_survival), -np.expm1(log_survival)])

        # Up to the settled time, weigh each number of steps by its Poisson probability.
        counts = np.arange(len(after_steps))
        log_factorials = special.gammaln(counts + 1)
        means, places = np.unique(np.minimum(hours, settled_hours) * self._pace, return_inverse=True)
        early = np.empty((len(means), 2))
        for place, mean in enumerate(means):
            weights = np.exp(special.xlogy(counts, mean) - mean - log_factorials)
            early[place] = weights @ after_steps / weights.sum()
        works, fails = early[places].T

        # After it, the failure rate is constant.
        later_hazard = hazards[-1] * self._pace * np.maximum(hours - settled_hours, 0)
        return np.column_stack([works * np.exp(-later_hazard), fails - works * np.expm1(-later_hazard)])
