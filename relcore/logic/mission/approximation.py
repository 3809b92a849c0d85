"""Vesely's approximation of the reliability, for the parts that have no Markov chain of a workable size.

It takes the failure rate, given no failure so far, to be the failure rate given that the system works now. With the
availability A, the failure frequency w and the frequency of restorations v, and since dA/dt = v - w,

    R(t) = A(0) exp(-integral of w / A) = A(t) exp(-integral of v / A).

The second form is used, since it needs no derivative where nothing but repair restores the system. It is close where
outages are short and rare. Where an element stays failed, the system can fail again and again for the one reason, and
the approximation overstates the unreliability. An element with a fixed probability is the plainest such case, so each
combination of the states of the most critical ones is approximated by itself.
"""

import itertools
import math
from dataclasses import replace

import numpy as np

from relcore.common.arrays import Floats, Integers
from relcore.logic.diagram import DIFFERENCE, IF_TRUE
from relcore.logic.failure import SYSTEM, Failure
from relcore.logic.life import FAILS, WORKS, Lives
from relcore.logic.mission import renewal

_FEWEST_TIMES, _MOST_TIMES = 16, 240  # at which v / A is computed; between them it is interpolated
_WORK = 2e8  # diagram nodes multiplied by those times, which takes a few seconds
_MODULE_OVERHEAD = 2000  # of one module in Python, in nodes
_EARLIEST = 1e-3  # of the shortest life or repair: where the integral starts
_INTEGRATION_POINTS = 4000
_SETTLED_DECAY = 40  # a term exp(-40) is beyond the digits of a double
_DERIVATIVE_STEP = 1e-3  # of the time
_TINY = 1e-300  # stands for a rate of 0 on the logarithmic scale
_CHANCES_AT_ONCE = 2**21
_WORK_IN_ALL_CASES = 150_000  # diagram nodes multiplied by those combinations, which takes a few seconds


def settling_hours(lives: Lives) -> float:
    """The time after which no element's chances change any more."""
    with np.errstate(over="ignore", divide="ignore"):
        if_lasting = lives.scale * _SETTLED_DECAY ** (1 / lives.shape)
        if_repaired = _SETTLED_DECAY / (1 / lives.scale + 1 / lives.repair)
        if_renewing = renewal.CYCLES_TO_SETTLE * (lives.mean_life + lives.repair)
    hours = np.select([lives.renewing, lives.repairable], [if_renewing, if_repaired], if_lasting)
    return float(hours[lives.changing].max())


def _work_per_time(failure: Failure) -> int:
    return failure.size + _MODULE_OVERHEAD * len(failure.modules)


def _most_critical_fixed(failure: Failure) -> Integers:
    """The elements with a fixed probability, or as many of the most critical as the budget allows cases for."""
    fixed = failure.lives.fixed
    uncertain = np.flatnonzero((fixed > 0).all(axis=1))
    if not len(uncertain):
        return uncertain
    criticality = np.abs(failure.conditionals[uncertain, DIFFERENCE]) * fixed[uncertain].prod(axis=1)
    allowed = max(math.floor(math.log2(_WORK_IN_ALL_CASES / _work_per_time(failure))), 0)
    return np.asarray(uncertain[np.argsort(-criticality, kind="stable")[:allowed]])


class _Case:
    """One combination of those states. An element that then fails the system by itself needs no approximation."""

    def __init__(self, failure: Failure, coherent: bool, horizon: float) -> None:
        lives = failure.lives
        at_start = failure.signal_chances(lives.chances_at(np.zeros(1)))[0]
        is_fatal = coherent & lives.changing & (failure.conditionals_for(at_start)[:, IF_TRUE] == 1)
        self._fatal = lives.subset(np.flatnonzero(is_fatal).tolist()).without_repair()
        self._others = Vesely(failure.with_lives(lives.only(np.flatnonzero(~is_fatal).tolist())), coherent, horizon)

    def chances_at(self, hours: Floats) -> Floats:
        """The reliability and unreliability at each time."""
        works, fails = self._others.chances_at(hours).T
        for element_works, element_fails in self._fatal.chances_at(hours).transpose(1, 2, 0):
            fails = fails + works * element_fails
            works = works * element_works
        return np.column_stack([works, fails])


class VeselyByCases:
    """The mean of the approximation over the states of the most critical elements with a fixed probability."""

    def __init__(self, failure: Failure, coherent: bool, horizon: float) -> None:
        """Make one approximation for each combination of those states."""
        lives = failure.lives
        chosen = _most_critical_fixed(failure)
        self._cases = []
        for outcomes in itertools.product((WORKS, FAILS), repeat=len(chosen)):
            states = np.array(outcomes, int)
            probability = float(lives.fixed[chosen, states].prod())
            certain = lives.fixed.copy()
            certain[chosen] = np.eye(2)[states]
            given = failure.with_lives(replace(lives, fixed=certain))
            self._cases.append((probability, _Case(given, coherent, horizon)))

    def chances_at(self, hours: Floats) -> Floats:
        """The reliability and unreliability at each time."""
        return np.asarray(sum(probability * case.chances_at(hours) for probability, case in self._cases))


class Vesely:
    """The approximation for one system, computed up to `horizon` hours. After that, v / A stays as it is."""

    def __init__(self, failure: Failure, coherent: bool, horizon: float) -> None:
        """Compute v / A at some times, and integrate it."""
        self._failure = failure
        self._coherent = coherent
        self._horizon = horizon
        lives = failure.lives
        shortest = min(horizon, lives.repair.min(), lives.scale.min())
        count = int(np.clip(_WORK / _work_per_time(failure), _FEWEST_TIMES, _MOST_TIMES))
        times = np.geomspace(_EARLIEST * shortest, horizon, count)
        rates = np.maximum(self._restoration_rates(times), _TINY)

        # Early on the rate grows as a power of time, so it is interpolated on logarithmic scales.
        self._times = np.geomspace(times[0], horizon, _INTEGRATION_POINTS)
        self._rates = np.exp(np.interp(np.log(self._times), np.log(times), np.log(rates)))
        trapezoids = np.diff(self._times) * (self._rates[1:] + self._rates[:-1]) / 2
        self._integrals = np.append(0, np.cumsum(trapezoids))

    def chances_at(self, hours: Floats) -> Floats:
        """The reliability and unreliability at each time."""
        batches = min(len(hours) * len(self._failure.names) // _CHANCES_AT_ONCE + 1, len(hours))
        states = [self._failure.outcomes(self._element_chances(part)) for part in np.array_split(hours, batches)]
        available, unavailable = np.concatenate(states).T
        with np.errstate(over="ignore"):
            beyond_horizon = self._rates[-1] * np.maximum(hours - self._horizon, 0)
        restorations = np.interp(hours, self._times, self._integrals) + beyond_horizon
        works = available * np.exp(-restorations)
        fails = unavailable - available * np.expm1(-restorations)
        if self._coherent:  # repair cannot make such a system worse
            unrepaired = self._failure.with_lives(self._failure.lives.without_repair()).chances_at(hours)
            works = np.maximum(works, unrepaired[:, WORKS])
            fails = np.minimum(fails, unrepaired[:, FAILS])
        return np.column_stack([works, fails])

    def _element_chances(self, hours: Floats) -> Floats:
        return renewal.chances_at(self._failure.lives, hours, self._horizon)

    def _restoration_rates(self, times: Floats) -> Floats:
        """v / A at each time: how often an element changes while that change restores the system."""
        failure = self._failure
        chances = self._element_chances(times)
        repairs = chances[:, :, FAILS] / failure.lives.repair
        earlier = self._element_chances(times * (1 - _DERIVATIVE_STEP))
        growth = (chances - earlier)[:, :, FAILS] / (times[:, None] * _DERIVATIVE_STEP)
        failures = np.maximum(repairs + growth, 0)

        rates = np.zeros(len(times))
        for row, signals in enumerate(failure.signal_chances(chances)):
            birnbaum = failure.conditionals_for(signals)[:, DIFFERENCE]
            pivotal = birnbaum if self._coherent else failure.pivotal_for(signals)
            repair_restores = (pivotal + birnbaum) / 2
            failure_restores = (pivotal - birnbaum) / 2
            frequency = repair_restores @ repairs[row] + failure_restores @ failures[row]
            rates[row] = frequency / max(signals[SYSTEM, WORKS], _TINY)
        return rates
