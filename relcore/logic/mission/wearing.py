"""The reliability of a small chain whose failure rates change with time, as those of Weibull lives do.

The Kolmogorov forward equations are integrated by the implicit Radau method. The variable is the logarithm of time,
in which a Weibull rate is smooth even at the start. Once those lives are over, the rates that remain are constant.
"""

import math
from typing import Any

import numpy as np

from relcore.common.arrays import Flags, Floats, Integers
from relcore.logic.life import FAILS, Lives
from relcore.markov import transient

_TOLERANCE = 1e-7  # relative, on the method's cautious estimate of one step's error
_NEGLECTED = 1e-9  # the share of each hazard that falls before the start, and of the answer that is not resolved
_SMALLEST_RESOLVED = 1e-40  # probability; resolving less would take many more steps
_WORN_OUT = 80.0  # the cumulative hazard at which a life is over
_LONGEST_STEP = 1.0  # a factor of e in time; a longer step could pass over a short burst of failures
_STIFFEST = 1e13  # the quickest rate multiplied by the time; past this, rounding swamps the equations
_MOST_STEPS = 4000  # several times the usual number; rounding is holding up a run that needs more


class WearingChain:
    """A chain whose last state is failure. It is integrated as far as it is asked for, and remembers the steps."""

    def __init__(
        self, lives: Lives, initial: Floats, tails: Integers, heads: Integers, elements: Integers, is_repair: Flags
    ) -> None:
        """Set the span and the tolerance of the integration. The transitions are those of a `PartChain`."""
        from scipy.integrate import Radau

        self._lives = lives
        self._initial = initial
        self._tails = tails
        self._heads = heads
        self._elements = elements
        self._is_repair = is_repair
        self._is_constant = lives.has_constant_rate

        shortest = min(lives.mission or math.inf, lives.scale[lives.changing].min())
        lowest_shape = min(lives.shape[lives.changing].min(), 1)
        self._start = math.log(shortest) + math.log(_NEGLECTED) / lowest_shape
        worn_out = np.log(lives.scale) + math.log(_WORN_OUT) / lives.shape
        self._end = float(worn_out[~self._is_constant].max())
        quickest = min(lives.repair.min(), lives.scale[self._is_constant].min(initial=math.inf))
        self._too_stiff = math.log(_STIFFEST * quickest)

        all_failed = lives.chances_at(np.array([shortest]))[0, lives.changing, FAILS].prod()
        self._resolved = max(_NEGLECTED * all_failed, _SMALLEST_RESOLVED)
        options: dict[str, Any] = {
            "rtol": _TOLERANCE,
            "atol": self._resolved,
            "jac": self._generator,
            "first_step": _LONGEST_STEP,
            "max_step": _LONGEST_STEP,
        }
        self._solver: Any = Radau(self._slope, self._start, initial, self._end, **options)
        self._step_ends: list[float] = []
        self._step_curves: list[Any] = []

    def chances_at(self, hours: Floats) -> Floats | None:
        """The reliability and unreliability at each time; None if the integration does not get that far."""
        with np.errstate(divide="ignore"):
            log_hours = np.log(hours)
        if not self._advance(min(log_hours.max(), self._end)):
            return None
        states = np.tile(self._initial, (len(hours), 1))
        for row in np.flatnonzero((log_hours > self._start) & (log_hours <= self._end)):
            step = np.searchsorted(self._step_ends, log_hours[row])
            states[row] = self._step_curves[step](log_hours[row])
        if (later := log_hours > self._end).any():
            states[later] = self._after_end(hours[later])
        return np.clip(np.column_stack([states[:, :-1].sum(1), states[:, -1]]), 0, 1)

    def _advance(self, log_hours: float) -> bool:
        """Integrate up to this time, and say whether that could be done."""
        solver = self._solver
        if log_hours > self._too_stiff:
            return False
        while solver.t < log_hours:
            # Nothing need be resolved that is negligible beside both the reliability and the unreliability.
            smaller_outcome = min(solver.y[:-1].sum(), solver.y[-1])
            solver.atol = max(self._resolved, _NEGLECTED * smaller_outcome)
            if len(self._step_ends) == _MOST_STEPS or solver.status != "running" or solver.step() is not None:
                return False
            self._step_ends.append(solver.t)
            self._step_curves.append(solver.dense_output())
        return True

    def _after_end(self, hours: Floats) -> Floats:
        """The states' probabilities after the end of the integration, with the rates as they are then."""
        end_hours = math.exp(self._end)
        at_end = np.maximum(self._solver.y, 0)
        moves = self._generator(self._end, at_end).T / end_hours
        np.fill_diagonal(moves, 0)
        return transient.dense_probabilities(moves, at_end, np.maximum(hours - end_hours, 0))

    def _rates(self, log_hours: float) -> Floats:
        """The rate of each transition, per unit of the logarithm of time."""
        lives = self._lives
        log_hazard = lives.shape * (log_hours - np.log(lives.scale))
        hazard = np.exp(np.minimum(log_hazard, math.log(_WORN_OUT)))  # cumulative
        # An event with a share of a life's probability can fail only while that share has not yet failed.
        exposed = lives.share * np.exp(-hazard)
        varying = lives.shape * hazard * exposed / (1 - lives.share + exposed)
        hours = math.exp(log_hours)
        failure = np.where(self._is_constant, hours / lives.scale, varying)
        return np.where(self._is_repair, hours / lives.repair[self._elements], failure[self._elements])

    def _slope(self, log_hours: float, probabilities: Floats) -> Floats:
        flows = self._rates(log_hours) * probabilities[self._tails]
        size = len(probabilities)
        return np.asarray(np.bincount(self._heads, flows, size) - np.bincount(self._tails, flows, size), float)

    def _generator(self, log_hours: float, probabilities: Floats) -> Floats:
        rates = self._rates(log_hours)
        matrix = np.zeros((len(probabilities), len(probabilities)))
        np.add.at(matrix, (self._heads, self._tails), rates)
        np.add.at(matrix, (self._tails, self._tails), -rates)
        return matrix
