"""A system's reliability over time and its mean time to failure, put together from its parts in series."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from relcore.common.arrays import Floats
from relcore.logic.failure import Failure
from relcore.logic.life import WORKS, Lives
from relcore.logic.mission.approximation import VeselyByCases, settling_hours
from relcore.logic.mission.chain import PartChain
from relcore.logic.mission.parts import series_parts

MOST_STATES = 70_000  # of one part: enough for any 16 elements, and solved within seconds
_STATES_IN_ALL = 200_000  # once the parts have used these up, only small ones get a chain
_ALWAYS_ALLOWED_STATES = 128

_EARLY_FOLDS = 28  # the MTTF integral starts exp(-28) times the shortest life after 0, and leaves out less than that
_LATE_HAZARD = 40  # without repair, it ends when every element's cumulative hazard has passed this
_TAIL_ALLOWANCE = 4  # divided by the shape: the further hazard that the long tail of a low shape needs
_DECADES_AT_ONCE = 8  # in the search for its end with repair
_LAST_DECADE = 200  # a system that outlasts 1e200 hours has an infinite MTTF
_NEGLIGIBLE_TAIL = 1e-13
_MOST_HALVINGS = 12
_EXACT_TOLERANCE, _APPROXIMATE_TOLERANCE = 1e-8, 1e-4  # between two halvings of the step


class Curve(NamedTuple):
    """The reliability and unreliability at some times, and the elements whose part had to be approximated."""

    chances: Floats
    approximated: list[int]


class MeanTime(NamedTuple):
    """The mean time to failure, and the elements whose part had to be approximated."""

    hours: float
    approximated: list[int]


class Survival:
    """The probability that a system has not failed since it was new. Each part is solved in one of three ways.

    - A part that cannot recover before the system has failed needs no chain: its reliability is that of its state,
      with no repair. This holds for a single element, and for a coherent part in which nothing is repaired.
    - A part with few enough working states is solved as a Markov chain.
    - What is left gets Vesely's approximation.
    """

    def __init__(self, failure: Failure, failures_can_help: bool) -> None:
        """Split the system into its parts, and build the chains of those that need one."""
        self._failure = failure
        self._coherent = failure.monotone or not failures_can_help
        self._direct: list[int] = []
        self._chains: list[tuple[list[int], PartChain]] = []
        self._without_chain: list[int] = []
        self._approximations: dict[tuple[float, tuple[int, ...]], VeselyByCases] = {}
        self._only_singles = True  # among the direct parts
        cannot_recover = self._coherent and not failure.lives.repairable.any()
        if cannot_recover or failure.modules[-1].function.is_constant:
            self._direct = list(range(len(failure.names)))
        else:
            self._sort_parts()
        self._is_direct = not self._chains and not self._without_chain

    def _sort_parts(self) -> None:
        """Decide how each part is solved. The small ones come first, so that the budget goes furthest."""
        lives = self._failure.lives
        changing = lives.changing
        repaired = changing & lives.repairable
        states_left = _STATES_IN_ALL
        for part in sorted(series_parts(self._failure), key=lambda part: len(part.elements)):
            stays_failed = (self._coherent or part.monotone) and not repaired[part.elements].any()
            if part.is_single or stays_failed or not changing[part.elements].any():
                self._direct += part.elements
                self._only_singles &= part.is_single
                continue
            most_states = int(np.clip(states_left, _ALWAYS_ALLOWED_STATES, MOST_STATES))
            chain = PartChain.of(part, lives, most_states)
            states_left -= chain.size if chain else min(most_states, 2 ** len(part.elements))
            if chain:
                self._chains.append((part.elements, chain))
            else:
                self._without_chain += part.elements

    def curve(self, hours: Floats) -> Curve:
        """The reliability and unreliability at each time."""
        parts = []
        if self._direct or self._is_direct:
            parts.append(self._unrepaired(self._direct).chances_at(hours))
        approximated = list(self._without_chain)
        for elements, chain in self._chains:
            if (exact := chain.chances_at(hours)) is not None:
                parts.append(exact)
            else:
                approximated += elements
        if approximated:
            parts.append(self._approximate(approximated, hours))

        works, fails = parts[0].T
        for part_works, part_fails in (part.T for part in parts[1:]):
            fails = fails + works * part_fails
            works = works * part_works
        return Curve(np.minimum(np.column_stack([works, fails]), 1), sorted(approximated))

    def _unrepaired(self, elements: Sequence[int]) -> Failure:
        return self._failure.with_lives(self._failure.lives.only(elements).without_repair())

    def _approximate(self, elements: list[int], hours: Floats) -> Floats:
        lives = self._failure.lives.only(elements)
        horizon = min(float(hours.max()), settling_hours(lives))
        if horizon == 0:
            return self._unrepaired(elements).chances_at(hours)
        key = horizon, tuple(elements)
        if key not in self._approximations:
            self._approximations[key] = VeselyByCases(self._failure.with_lives(lives), self._coherent, horizon)
        return self._approximations[key].chances_at(hours)

    def mean_time(self) -> MeanTime | None:
        """The mean time from new to the first failure: the integral of the reliability. None if it is out of reach."""
        lives = self._failure.lives
        if self._without_chain and not self._coherent:
            return None
        if self._may_last_for_ever():
            return MeanTime(math.inf, [])
        if not lives.changing.any() or self.curve(np.zeros(1)).chances[0, WORKS] == 0:
            return MeanTime(0.0, [])
        if (exact := self._mean_time_of_one_chain()) is not None:
            return MeanTime(exact, [])
        first, last = _log_hours_without_repair(lives)
        if not self._is_direct:
            last = self._last_log_hours(first + _EARLY_FOLDS)
        if math.isinf(last):
            return MeanTime(math.inf, [])
        return self._integral(first, last)

    def _may_last_for_ever(self) -> bool:
        """Whether the system has some chance of never failing, which makes its mean time to failure infinite."""
        if not all(chain.may_last_for_ever for _, chain in self._chains):
            return False
        others = self._direct + self._without_chain
        if not others and not self._is_direct:
            return True
        return bool(self._unrepaired(others).chances_at(np.array([math.inf]))[0, WORKS] > 0)

    def _mean_time_of_one_chain(self) -> float | None:
        """Solve the linear equations instead of integrating, if all else is single elements with constant rates."""
        lives = self._failure.lives.subset(self._direct)
        if len(self._chains) != 1 or self._without_chain or not self._only_singles or (lives.shape != 1).any():
            return None
        _, chain = self._chains[0]
        hours = chain.mean_hours(float((1 / lives.scale).sum()))
        work_at_start = lives.chances_at(np.zeros(1))[0, :, WORKS].prod()
        return None if hours is None else float(work_at_start * hours)

    def _last_log_hours(self, start: float) -> float:
        """Search by decades for the time after which the integral gains nothing."""
        largest_area = 0.0
        for first_decade in range(math.floor(start / math.log(10)), _LAST_DECADE, _DECADES_AT_ONCE):
            hours = 10.0 ** np.arange(first_decade, first_decade + _DECADES_AT_ONCE, dtype=float)
            for time, reliability in zip(hours, self.curve(hours).chances[:, WORKS], strict=True):
                largest_area = max(largest_area, time * reliability)
                if time * reliability <= _NEGLIGIBLE_TAIL * largest_area:
                    return math.log(time)
        return math.inf

    def _integral(self, first: float, last: float) -> MeanTime:
        """The trapezoid rule in the logarithm of time, whose error falls exponentially as the step is halved."""
        approximated: set[int] = set()

        def summed(log_hours: Floats) -> float:
            hours = np.exp(log_hours)
            curve = self.curve(hours)
            approximated.update(curve.approximated)
            return float(curve.chances[:, WORKS] @ hours)

        count = math.ceil(last - first)
        step = (last - first) / count
        total = summed(np.linspace(first, last, count + 1))
        for _ in range(_MOST_HALVINGS):
            at_midpoints = summed(first + step * (np.arange(count) + 0.5))
            tolerance = _APPROXIMATE_TOLERANCE if approximated else _EXACT_TOLERANCE
            agreed = abs(at_midpoints - total) <= tolerance * total
            total += at_midpoints
            step /= 2
            count *= 2
            if agreed:
                break
        return MeanTime(total * step, sorted(approximated))


def _log_hours_without_repair(lives: Lives) -> tuple[float, float]:
    """The span of the logarithm of time from long before any element fails until all have."""
    log_scales = np.log(lives.scale[lives.changing])
    shapes = lives.shape[lives.changing]
    log_count = math.log(len(shapes))
    first = float((log_scales - log_count / shapes).min()) - _EARLY_FOLDS
    last_hazards = _LATE_HAZARD + log_count + _TAIL_ALLOWANCE / shapes
    last = float((log_scales + np.log(last_hazards) / shapes).max())
    return first, last
