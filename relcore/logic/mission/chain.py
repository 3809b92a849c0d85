"""The exact reliability of a part, from the Markov chain on its working states with failure as an absorbing state."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from relcore.common.arrays import Flags, Floats, Integers
from relcore.errors import AnalysisError
from relcore.logic.life import FAILS, Lives
from relcore.logic.mission.parts import Part
from relcore.logic.mission.settling import SettlingChain
from relcore.logic.mission.wearing import WearingChain
from relcore.markov import transient
from relcore.markov.chain import Sparse
from relcore.markov.elimination import Sojourn, inverse

States = NDArray[np.int64]  # a bit for each element of the part, which is set while that element is failed

_MOST_ELEMENTS = 62  # the bits of a state
_FEW_STATES = 128  # up to here, dense matrices are the quickest
_MOST_WEARING_STATES = 260  # each step of the integration factorises a dense matrix, so more would take many seconds


@dataclass(frozen=True, eq=False)
class PartChain:
    """The working states that a part can reach without failing. One further state, the last, stands for failure."""

    lives: Lives  # of the part's elements alone
    states: States  # the working ones
    initial: Floats
    tails: Integers  # per transition: the state that it leaves,
    heads: Integers  # the state that it enters,
    elements: Integers  # the element that changes,
    is_repair: Flags  # and whether that element is repaired

    @classmethod
    def of(cls, part: Part, lives: Lives, most_states: int) -> "PartChain | None":
        """Build the chain; None if it has too many states, or if a repaired element has no constant rate."""
        lives = lives.subset(part.elements)
        if len(part.elements) > _MOST_ELEMENTS or lives.renewing.any():
            return None
        start = _initial_states(lives, most_states)
        if start is None:
            return None
        first_states, probabilities = start
        states = _working_states(part, lives, first_states, most_states)
        if states is None:
            return None
        initial = np.bincount(_numbers(states, first_states), probabilities, len(states) + 1).astype(float)
        tails, elements = _possible_changes(lives, states)
        bits = 1 << elements.astype(np.int64)
        heads = _numbers(states, states[tails] ^ bits)
        return cls(lives, states, initial, tails, heads, elements, states[tails] & bits != 0)

    @property
    def size(self) -> int:
        """The number of states, failure included."""
        return len(self.initial)

    @property
    def has_constant_rates(self) -> bool:
        """Whether no rate depends on time."""
        return bool(self.lives.has_constant_rate.all())

    @cached_property
    def may_last_for_ever(self) -> bool:
        """Whether it can reach a state from which it never fails."""
        can_fail = np.arange(self.size) == self.size - 1
        while (found := can_fail[self.heads] & ~can_fail[self.tails]).any():
            can_fail[self.tails[found]] = True
        return not can_fail.all()

    def chances_at(self, hours: Floats) -> Floats | None:
        """The reliability and unreliability at each time; None if they would take too long."""
        if not self.has_constant_rates:
            return self._wearing.chances_at(hours) if self.size <= _MOST_WEARING_STATES else None
        if self.size <= _FEW_STATES:
            return _summed(transient.dense_probabilities(self._dense_moves, self.initial, hours))
        if (self.lives.repairable & self.lives.changing).all() and self._settling.settles:
            return self._settling.chances_at(hours)
        found = transient.probabilities(self._moves, self.initial, hours.tolist(), discrete=False)
        return None if found is None else _summed(found)

    def mean_hours(self, other_failures_per_hour: float) -> float | None:
        """The mean time until it fails, or something else does at a constant rate. None if that is out of reach."""
        if not self.has_constant_rates:
            return None
        with np.errstate(all="ignore"):
            try:
                hours = float(self._hours_in_states(other_failures_per_hour).sum())
            except AnalysisError:
                return None
        return math.inf if math.isnan(hours) else hours  # past the largest number, infinity meets zero

    def _hours_in_states(self, other_failures_per_hour: float) -> Floats:
        """The mean time spent in each working state.

        A failure that is not repaired never goes back. So the states fall into stages, one for each set of such
        failures, and the stages can be solved one after another.
        """
        lasting_bits = sum(1 << element for element in np.flatnonzero(~self.lives.repairable).tolist())
        stage_of = np.append(self.states & lasting_bits, -1)  # a later stage has more bits, and so a larger number
        stages = _grouped(stage_of[:-1])
        entering = self.initial.copy()
        hours = np.zeros(self.size - 1)
        leaving = _grouped(stage_of[self.tails])
        for stage, states in stages.items():
            own = leaving.get(stage, np.zeros(0, np.intp))
            within = own[stage_of[self.heads[own]] == stage]
            onward = own[stage_of[self.heads[own]] != stage]
            exits = np.full(len(states), other_failures_per_hour)
            exits += np.bincount(np.searchsorted(states, self.tails[onward]), self._rates[onward], len(states))
            places = np.searchsorted(states, self.tails[within]), np.searchsorted(states, self.heads[within])
            hours[states] = _stage_hours(entering[states], self._rates[within], places, exits)
            np.add.at(entering, self.heads[onward], hours[self.tails[onward]] * self._rates[onward])
        return hours

    @cached_property
    def _dense_moves(self) -> Floats:
        moves = np.zeros((self.size, self.size))
        np.add.at(moves, (self.tails, self.heads), self._rates)
        return moves

    @cached_property
    def _rates(self) -> Floats:
        return 1 / np.where(self.is_repair, self.lives.repair[self.elements], self.lives.scale[self.elements])

    @cached_property
    def _moves(self) -> Sparse:
        from scipy.sparse import csr_array

        places = self.tails.astype(np.int32), self.heads.astype(np.int32)
        return csr_array((self._rates, places), shape=(self.size, self.size))

    @cached_property
    def _settling(self) -> SettlingChain:
        return SettlingChain(self._moves, self.initial)

    @cached_property
    def _wearing(self) -> WearingChain:
        return WearingChain(self.lives, self.initial, self.tails, self.heads, self.elements, self.is_repair)


def _grouped(keys: States) -> dict[int, Integers]:
    """The places that hold each key, with the keys and the places in rising order."""
    order = np.argsort(keys, kind="stable")
    distinct, starts = np.unique(keys[order], return_index=True)
    return dict(zip(distinct.tolist(), np.split(order, starts[1:]), strict=False))


def _stage_hours(entering: Floats, rates: Floats, places: tuple[Integers, Integers], exits: Floats) -> Floats:
    """The mean time in each state of a stage, from the probabilities of entering there and the rates within it."""
    size = len(entering)
    if size <= _FEW_STATES:
        moves = np.zeros((size, size))
        moves[places] = rates
        return entering @ inverse(moves, exits)
    from scipy.sparse import csr_array

    # One further state stands for all that lies outside the stage.
    tails = np.append(places[0], np.arange(size))
    heads = np.append(places[1], np.full(size, size))
    with_exits = csr_array((np.append(rates, exits), (tails, heads)), shape=(size + 1, size + 1))
    return Sojourn(with_exits, np.arange(size + 1) < size, iterate_above=_FEW_STATES).times(entering)


def _summed(probabilities: Floats) -> Floats:
    return np.column_stack([probabilities[:, :-1].sum(1), probabilities[:, -1]])


def _initial_states(lives: Lives, most_states: int) -> tuple[States, Floats] | None:
    """The states at time 0 and their probabilities. Only an element with a fixed probability can be failed then."""
    chances = lives.chances_at(np.zeros(1))[0]
    uncertain = (chances > 0).all(axis=1)
    if uncertain.sum() > math.log2(max(most_states, 1)):
        return None
    states = np.zeros(1, np.int64)
    probabilities = np.ones(1)
    for element in np.flatnonzero(chances[:, FAILS]).tolist():
        works, fails = chances[element]
        if uncertain[element]:
            states = np.concatenate([states, states | 1 << element])
            probabilities = np.concatenate([probabilities * works, probabilities * fails])
        else:
            states |= 1 << element
    return states, probabilities


def _working_states(part: Part, lives: Lives, first_states: States, most_states: int) -> States | None:
    """Search breadth first for the working states that can be reached, sorted. None if they are too many."""
    found = np.zeros(0, np.int64)
    candidates = first_states
    while len(candidates):
        newest = candidates[~part.fails(_failed_elements(candidates, len(part.elements)))]
        found = np.concatenate([found, newest])
        if len(found) > most_states:
            return None
        tails, elements = _possible_changes(lives, newest)
        neighbours = newest[tails] ^ 1 << elements.astype(np.int64)
        candidates = np.setdiff1d(neighbours, found)
    return np.sort(found)


def _failed_elements(states: States, count: int) -> Flags:
    return np.array([states & 1 << element != 0 for element in range(count)])


def _possible_changes(lives: Lives, states: States) -> tuple[Any, ...]:
    """Each failure or repair that can happen in these states, as the state's place and the element."""
    failed = _failed_elements(states, len(lives.scale)).T
    return np.nonzero(lives.changing & (lives.repairable | ~failed))


def _numbers(working_states: States, states: States) -> Integers:
    """The place of each state among the working ones; for a failed one, the place after the last."""
    is_working = np.isin(states, working_states)
    return np.where(is_working, np.searchsorted(working_states, states), len(working_states))
