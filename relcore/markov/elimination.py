"""The mean times that a chain spends in some states before it leaves them.

The matrix is M = diag(leaving) - moves. Its pivots are sums of what leaves a state (Grassmann, Taksar and Heyman),
never differences, so every result keeps its relative accuracy however stiff the chain is.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from relcore import _core
from relcore.common.arrays import Flags, Floats
from relcore.errors import AnalysisError
from relcore.markov.chain import Sparse

_DENSE, _LARGEST_DENSE = 150, 5000
_DENSE_SHARE = 0.04  # of its entries: a matrix this full is quicker to treat as dense
_MOST_ENTRIES, _MOST_WORK = 20e6, 1.5e9
_FIRST_SWEEPS, _SWEEP_WORK = 48, 3e9


def inverse(moves: Floats, exits: Floats) -> Floats:
    """Of a dense M, by halves. The diagonal of `moves` is ignored; `exits` is the rate of leaving the states."""
    if len(exits) <= 1:
        return 1 / exits[:, None]
    half = len(exits) // 2
    there, back = moves[:half, half:], moves[half:, :half]
    first = inverse(moves[:half, :half], exits[:half] + there.sum(1))
    onward = first @ there
    second = inverse(moves[half:, half:] + back @ onward, exits[half:] + back @ (first @ exits[:half]))
    returning = second @ (back @ first)
    return np.block([[first + onward @ returning, onward @ second], [returning, second]])


class _Round(NamedTuple):
    """States with no move among them, taken out at once."""

    taken: Flags
    pivots: Floats
    onward: Sparse  # the chances of going from them to each of the rest
    inward: Sparse


class Sojourn:
    def __init__(self, moves: Sparse, inside: Flags, leak: float = 0.0, iterate_above: int = _LARGEST_DENSE) -> None:
        self._iterate_above = iterate_above
        rows = moves[inside]
        self._moves, self._exits = rows[:, inside], rows @ (1.0 * ~inside) + leak

    def times(self, start: Floats) -> Floats:
        """The time spent in each state, starting with these probabilities: start M^-1."""
        tangled = self._moves.nnz > 8 * len(start)  # elimination would fill it in, and sweeps tend to settle it soon
        found = (
            self._iterate(start, _FIRST_SWEEPS * (10 if tangled else 1)) if len(start) > self._iterate_above else None
        )
        if found is None and self._factors:
            rounds, last = self._factors
            parts = []
            for step in rounds:
                parts.append(start[step.taken])
                start = start[~step.taken] + parts[-1] @ step.onward
            found = start @ last
            for step, part in zip(reversed(rounds), reversed(parts), strict=True):
                found = _merge(step.taken, (part + found @ step.inward) / step.pivots, found)
        if found is None and (found := self._iterate(start, int(_SWEEP_WORK / self._moves.nnz))) is None:
            raise AnalysisError(
                "This chain is too densely connected to eliminate, and too slow to settle. Use the monte_carlo method."
            )
        return found

    def totals(self, rewards: Floats) -> Floats | None:
        """From each state, the sum of rewards earned per unit of time, a column for each kind: M^-1 rewards.
        None if the chain is too densely connected."""
        if not self._factors:
            return None
        rounds, last = self._factors
        parts = []
        for step in rounds:
            parts.append(rewards[step.taken] / step.pivots[:, None])
            rewards = rewards[~step.taken] + step.inward @ parts[-1]
        found = last @ rewards
        for step, part in zip(reversed(rounds), reversed(parts), strict=True):
            found = _merge(step.taken, part + step.onward @ found, found)
        return found

    @cached_property
    def _factors(self) -> tuple[list[_Round], Floats] | None:
        moves, exits, rounds, work = self._moves, self._exits, [], 0.0
        ties = np.random.Generator(np.random.SFC64(0))
        while (size := len(exits)) > _DENSE and not (size <= _LARGEST_DENSE and moves.nnz > _DENSE_SHARE * size**2):
            taken, fill = _cheapest(moves, ties.random(size))
            if (work := work + moves.nnz + fill) > _MOST_WORK or moves.nnz + fill > _MOST_ENTRIES:
                return None
            pivots, rest = moves[taken].sum(1) + exits[taken], moves[~taken]
            onward = moves[taken][:, ~taken].multiply(1 / pivots[:, None]).tocsr()
            rounds.append(_Round(taken, pivots, onward, inward := rest[:, taken]))
            exits = exits[~taken] + inward @ (exits[taken] / pivots)
            moves = rest[:, ~taken] + inward @ onward
            moves.data[moves.indices == np.repeat(np.arange(len(exits)), np.diff(moves.indptr))] = 0
            moves.eliminate_zeros()
        return rounds, inverse(moves.toarray(), exits) if size else np.zeros((0, 0))

    def _iterate(self, start: Floats, sweeps: int) -> Floats | None:
        """What leaves is put back at the start, which takes out the slow decay. Two guesses must come to agree,
        since one alone may only be creeping."""
        if not start.any():
            return start
        inflow, leaving = self._moves.T.tocsr(), self._moves.sum(1) + self._exits
        matrix = inflow.indptr.astype(np.int32), inflow.indices.astype(np.int32), inflow.data
        guesses = np.array([np.ones(len(start)), np.geomspace(1, 1e-30, len(start))])
        for _ in range(sweeps // 4):
            before = guesses[0].copy()
            for guess in guesses:
                _core.sweep(*matrix, leaving, start * (guess @ self._exits / start.sum()), guess)
                guess /= guess.sum()
            if all(np.allclose(guesses[0], other, rtol=1e-11, atol=1e-280) for other in (guesses[1], before)):
                found: Floats = guesses[0] * start.sum() / (guesses[0] @ self._exits)
                return found
        return None


def _merge(taken: Flags, own: Floats, rest: Floats) -> Floats:
    merged = np.empty((len(taken), *own.shape[1:]))
    merged[taken], merged[~taken] = own, rest
    return merged


def _cheapest(moves: Sparse, ties: Floats) -> tuple[Flags, float]:
    """States that add fewer entries than any of their neighbours would, and how many they add at most."""
    counts = np.diff(moves.indptr)
    fill = counts * np.bincount(moves.indices, minlength=len(ties)).astype(float)
    key, tails = fill + ties, np.repeat(np.arange(len(ties)), counts)
    taken = fill <= max(np.median(fill), 4 * fill.min())
    taken[np.where(key[tails] > key[moves.indices], tails, moves.indices)] = False
    return taken, float(fill[taken].sum())
