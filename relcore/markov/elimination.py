"""The mean times that a chain spends in some states before it leaves them.

These are the entries of the inverse of M = diag(leaving) - moves, which is found by eliminating states. As in the
method of Grassmann, Taksar and Heyman, each pivot is the sum of what leaves a state and never a difference, so every
result keeps its relative accuracy however stiff the chain is.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from relcore import _core
from relcore.common.arrays import Flags, Floats, Integers
from relcore.errors import AnalysisError
from relcore.markov.chain import Sparse

_DENSE = 150  # states; so few are quicker to invert as a dense matrix
_DENSE_SHARE = 0.04  # of its entries: a matrix this full is quicker to treat as dense too,
_LARGEST_DENSE = 5000  # unless it has more states than this, and would take too much memory
_MOST_ENTRIES = 20e6  # of the sparse matrix at any time, which bounds the memory
_MOST_WORK = 1.5e9  # entries over all the rounds, which bounds the time
_FILL_ABOVE_LEAST = 4  # a round also takes states that add so many times the fewest entries; more means fewer rounds

_FIRST_SWEEPS = 48  # that a large chain is given before elimination is tried
_TANGLED_MOVES_PER_STATE = 8  # with more, elimination would fill the matrix in, while sweeps tend to settle soon
_FIRST_SWEEPS_IF_TANGLED = 480
_SWEEP_WORK = 3e9  # entries over all the sweeps, once elimination has failed
_SWEEPS_PER_ITERATION = 4  # two guesses, each forwards and back
_SECOND_GUESS_RANGE = 1e-30  # its last entry over its first, which makes it as unlike the even guess as can be
_AGREEMENT = 1e-11  # relative
_NEGLIGIBLE = 1e-280


def inverse(moves: Floats, exits: Floats) -> Floats:
    """The inverse of a dense M, by halves. The diagonal of `moves` is ignored; `exits` are the rates of leaving all."""
    if len(exits) <= 1:
        return 1 / exits[:, None]
    half = len(exits) // 2
    there = moves[:half, half:]
    back = moves[half:, :half]

    # The first half by itself, where a move to the second half is an exit.
    first = inverse(moves[:half, :half], exits[:half] + there.sum(1))
    onward = first @ there
    # The second half, where a detour through the first is a move or an exit.
    second = inverse(moves[half:, half:] + back @ onward, exits[half:] + back @ (first @ exits[:half]))
    returning = second @ (back @ first)
    return np.block([[first + onward @ returning, onward @ second], [returning, second]])


class _Round(NamedTuple):
    """States with no move among them, which are eliminated at once."""

    taken: Flags
    pivots: Floats  # their rates of leaving
    onward: Sparse  # the probabilities of going from them to each of the rest
    inward: Sparse  # the rates from the rest to them


class _Factors(NamedTuple):
    """The rounds of elimination, and the inverse for the states that were left after the last."""

    rounds: list[_Round]
    remainder: Floats


class Sojourn:
    """A chain's stay in the states `inside`, until it first leaves them.

    `leak` is a further rate of leaving from every state. With more than `iterate_above` states, Gauss-Seidel sweeps are
    tried before elimination.
    """

    def __init__(self, moves: Sparse, inside: Flags, leak: float = 0.0, iterate_above: int = _LARGEST_DENSE) -> None:
        from_inside = moves[inside]
        self._moves = from_inside[:, inside]
        self._exits = from_inside @ (~inside).astype(float) + leak
        self._iterate_above = iterate_above

    def times(self, start: Floats) -> Floats:
        """The mean time spent in each state, starting with these probabilities: start M^-1."""
        found = None
        if len(start) > self._iterate_above:
            is_tangled = self._moves.nnz > _TANGLED_MOVES_PER_STATE * len(start)
            found = self._times_by_sweeps(start, _FIRST_SWEEPS_IF_TANGLED if is_tangled else _FIRST_SWEEPS)
        if found is None:
            found = self._times_by_elimination(start)
        if found is None:
            found = self._times_by_sweeps(start, int(_SWEEP_WORK / self._moves.nnz))
        if found is None:
            raise AnalysisError(
                "This chain is too densely connected to eliminate, and too slow to settle. Use the monte_carlo method."
            )
        return found

    def times_to_leave(self) -> Floats | None:
        """The mean length of the stay, from each state. None if the chain is too densely connected."""
        found = self.totals(np.ones((len(self._exits), 1)))
        return None if found is None else found[:, 0]

    def totals(self, rewards: Floats) -> Floats | None:
        """From each state, the sum of the rewards earned during the stay: M^-1 rewards.

        `rewards` are per unit of time, with a row for each state and a column for each kind. The result is None if
        the chain is too densely connected.
        """
        if self._factors is None:
            return None
        rounds, remainder = self._factors
        per_visit = []
        for step in rounds:
            per_visit.append(rewards[step.taken] / step.pivots[:, None])
            rewards = rewards[~step.taken] + step.inward @ per_visit[-1]
        found = remainder @ rewards
        for step, own in zip(reversed(rounds), reversed(per_visit), strict=True):
            found = _merged(step.taken, own + step.onward @ found, found)
        return found

    def _times_by_elimination(self, start: Floats) -> Floats | None:
        """Pass the start of each eliminated state on to the rest, solve those, and substitute back."""
        if self._factors is None:
            return None
        rounds, remainder = self._factors
        own_starts = []
        for step in rounds:
            own_starts.append(start[step.taken])
            start = start[~step.taken] + own_starts[-1] @ step.onward
        found = start @ remainder
        for step, own in zip(reversed(rounds), reversed(own_starts), strict=True):
            found = _merged(step.taken, (own + found @ step.inward) / step.pivots, found)
        return found

    @cached_property
    def _factors(self) -> _Factors | None:
        """Eliminate states until the rest suit a dense matrix. None if that would pass the budget."""
        moves = self._moves
        exits = self._exits
        rounds = []
        work = 0.0
        tie_breaker = np.random.Generator(np.random.SFC64(0))
        while not _suits_dense_matrix(moves):
            taken, fill = _cheapest_states(moves, tie_breaker.random(len(exits)))
            work += moves.nnz + fill
            if work > _MOST_WORK or moves.nnz + fill > _MOST_ENTRIES:
                return None
            step, moves, exits = _eliminate(moves, exits, taken)
            rounds.append(step)
        return _Factors(rounds, inverse(moves.toarray(), exits) if len(exits) else np.zeros((0, 0)))

    def _times_by_sweeps(self, start: Floats, sweeps: int) -> Floats | None:
        """Gauss-Seidel iteration; None if it does not settle in so many sweeps.

        What leaves is put back at the start, which takes out the slow decay. Two guesses must come to agree, since one
        alone may only be creeping.
        """
        if not start.any():
            return start
        inflows = self._moves.T.tocsr()
        row_starts = inflows.indptr.astype(np.int32)
        columns = inflows.indices.astype(np.int32)
        leaving = self._moves.sum(1) + self._exits
        shares = np.ones(len(start))
        second_guess = np.geomspace(1, _SECOND_GUESS_RANGE, len(start))
        for _ in range(sweeps // _SWEEPS_PER_ITERATION):
            before = shares.copy()
            for guess in (shares, second_guess):
                put_back = start * (guess @ self._exits / start.sum())
                _core.sweep(row_starts, columns, inflows.data, leaving, put_back, guess)
                guess /= guess.sum()
            if _agree(shares, second_guess) and _agree(shares, before):
                return np.asarray(shares * start.sum() / (shares @ self._exits))
        return None


def _agree(first: Floats, second: Floats) -> bool:
    return np.allclose(first, second, rtol=_AGREEMENT, atol=_NEGLIGIBLE)


def _suits_dense_matrix(moves: Sparse) -> bool:
    size = moves.shape[0]
    return bool(size <= _DENSE or (size <= _LARGEST_DENSE and moves.nnz > _DENSE_SHARE * size**2))


def _eliminate(moves: Sparse, exits: Floats, taken: Flags) -> tuple[_Round, Sparse, Floats]:
    """Take out some states. Return the round, and the moves and exits of the rest with each detour made direct."""
    from_taken = moves[taken]
    from_rest = moves[~taken]
    pivots = from_taken.sum(1) + exits[taken]
    onward = from_taken[:, ~taken].multiply(1 / pivots[:, None]).tocsr()
    inward = from_rest[:, taken]

    new_exits = exits[~taken] + inward @ (exits[taken] / pivots)
    new_moves = from_rest[:, ~taken] + inward @ onward
    new_moves.data[new_moves.indices == _tails(new_moves)] = 0  # a detour back to the same state is no move
    new_moves.eliminate_zeros()
    return _Round(taken, pivots, onward, inward), new_moves, new_exits


def _cheapest_states(moves: Sparse, ties: Floats) -> tuple[Flags, float]:
    """The states whose elimination adds fewer entries than any neighbour's would, and how many they add at most."""
    moves_out = np.diff(moves.indptr)
    moves_in = np.bincount(moves.indices, minlength=len(ties))
    fill = moves_out * moves_in.astype(float)
    taken = fill <= max(np.median(fill), _FILL_ABOVE_LEAST * fill.min())

    cost = fill + ties
    tails = _tails(moves)
    heads = moves.indices
    costlier_ends = np.where(cost[tails] > cost[heads], tails, heads)
    taken[costlier_ends] = False
    return taken, float(fill[taken].sum())


def _tails(moves: Sparse) -> Integers:
    """The row of each stored entry."""
    return np.repeat(np.arange(moves.shape[0]), np.diff(moves.indptr))


def _merged(taken: Flags, of_taken: Floats, of_rest: Floats) -> Floats:
    merged = np.empty((len(taken), *of_taken.shape[1:]))
    merged[taken] = of_taken
    merged[~taken] = of_rest
    return merged
