"""State probabilities at given times, by uniformisation: sums of positive terms, so small ones keep their digits."""

import math
from collections.abc import Sequence

import numpy as np
from scipy import special

from relcore.common.arrays import Floats
from relcore.markov.chain import Sparse

_DENSE_WORK, _SPARSE_WORK = 4e10, 2e9
_CALL_COST = 20_000  # of a step in Python, in multiplications
_TERMS = 24


def probabilities(moves: Sparse, initial: Floats, times: Sequence[float], discrete: bool) -> Floats | None:
    """A row for each time; None if they would take too long."""
    from scipy.sparse import diags_array

    leaving, size = moves.sum(1), len(initial)
    pace = 1.0 if discrete else float(leaving.max()) or 1.0
    step = (moves / pace + diags_array(np.maximum(1 - leaving / pace, 0))).tocsr()
    means = np.array(times, float) * pace
    dense = size**3 * (_TERMS + math.log2(means.max() + 2)) + size**2 * len(times) * _TERMS * 10
    sparse = (means.max() + 8 * math.sqrt(means.max()) + 40) * (step.nnz + _CALL_COST + size * len(times) / 8)
    if dense / _DENSE_WORK <= min(sparse / _SPARSE_WORK, 1):
        return _by_squaring(step.toarray(), initial, means, discrete)
    return _by_steps(step.T.tocsr(), initial, means, discrete) if sparse <= _SPARSE_WORK else None


def dense_probabilities(moves: Floats, initial: Floats, times: Floats) -> Floats:
    """The same for a small chain in continuous time, whose rates are a dense matrix."""
    leaving = moves.sum(1)
    pace = float(leaving.max()) or 1.0
    step = moves / pace + np.diag(np.maximum(1 - leaving / pace, 0))
    return _by_squaring(step, initial, times * pace, discrete=False)


def _series(rows: Floats, step: Floats, means: Floats) -> Floats:
    """Each row after a Poisson number of steps whose mean is at most 1. A state that is many steps away gets its
    first term late, so this goes on until no entry changes."""
    term = total = rows * np.exp(-means)[:, None]
    for count in range(1, 180):
        term = term @ step * (means / count)[:, None]
        if (term <= 1e-17 * (total := total + term) + 1e-200).all():
            break
    return total


def _by_squaring(step: Floats, initial: Floats, means: Floats, discrete: bool) -> Floats:
    rows, whole = np.tile(initial, (len(means), 1)), np.floor(means)
    if not discrete:
        rows, step = _series(rows, step, means - whole), _series(np.eye(len(step)), step, np.ones(len(step)))
    while whole.any():
        step /= step.sum(1, keepdims=True)  # or rounding would double with each squaring
        rows[whole % 2 == 1] @= step
        whole, step = np.floor(whole / 2), step @ step
    return rows


def _by_steps(step: Sparse, initial: Floats, means: Floats, discrete: bool) -> Floats:
    last = int(means.max() + (0 if discrete else 8 * math.sqrt(means.max()) + 40))
    rows, now = np.zeros((len(means), len(initial))), initial
    for first in range(0, last + 1, 32):
        counts, block = np.arange(first, min(first + 32, last + 1)), []
        for _ in counts:
            block.append(now)
            now = step @ now
            now[now < 1e-290] = 0  # subnormal numbers are a hundred times slower
        poisson = np.exp(special.xlogy(counts, means[:, None]) - means[:, None] - special.gammaln(counts + 1))
        rows += (means[:, None] == counts if discrete else poisson) @ np.array(block)
    return np.asarray(rows / rows.sum(1, keepdims=True))
