"""State probabilities at given times, by uniformisation (Jensen's method).

A chain in continuous time behaves as one that takes steps at the times of a Poisson process, whose rate, the pace, is
that of its quickest state. The probabilities are then sums of positive terms, so small ones keep their digits.
"""

import math
from collections.abc import Sequence

import numpy as np
from scipy import special

from relcore.common.arrays import Floats, Integers
from relcore.markov.chain import Sparse

# The multiplications that each way may take, which is a few seconds, and what is needed to estimate them.
_DENSE_WORK = 4e10
_SPARSE_WORK = 2e9
_STEP_OVERHEAD = 20_000  # of one step in Python
_USUAL_TERMS = 24  # of the Poisson series for a mean of 1
_ROW_PRODUCT_COST = 10  # products with single rows are so many times slower than those of whole matrices
_BLOCK_PRODUCT_GAIN = 8  # and dense products so many times quicker than sparse ones

_MOST_TERMS = 180  # by then, 1 / n! has underflowed
_LAST_DIGIT = 1e-17  # a term that is this share of its sum changes nothing
_NEGLIGIBLE = 1e-200
_NEARLY_SUBNORMAL = 1e-290  # smaller probabilities are dropped, since subnormal numbers are a hundred times slower
_POISSON_DEVIATIONS = 8  # a Poisson count is followed to so many standard deviations above its mean,
_POISSON_MARGIN = 40  # and so many steps further, for the sake of small means
_STEPS_PER_BLOCK = 32


def probabilities(moves: Sparse, initial: Floats, times: Sequence[float], discrete: bool) -> Floats | None:
    """The probabilities of the states, with a row for each time; None if they would take too long.

    The step matrix is either squared again and again, which suits a small chain however stiff, or applied step by
    step, which suits a large sparse one. The cheaper way is taken.
    """
    from scipy.sparse import diags_array

    size = len(initial)
    leaving = moves.sum(1)
    pace = 1.0 if discrete else float(leaving.max()) or 1.0
    staying = np.maximum(1 - leaving / pace, 0)
    step = (moves / pace + diags_array(staying)).tocsr()
    mean_steps = np.array(times, float) * pace

    matrix_products = _USUAL_TERMS + math.log2(mean_steps.max() + 2)
    row_products = len(times) * _USUAL_TERMS * _ROW_PRODUCT_COST
    squaring_cost = (size**3 * matrix_products + size**2 * row_products) / _DENSE_WORK
    work_per_step = step.nnz + _STEP_OVERHEAD + size * len(times) / _BLOCK_PRODUCT_GAIN
    stepping_cost = _most_steps(mean_steps.max()) * work_per_step / _SPARSE_WORK
    if min(squaring_cost, stepping_cost) > 1:
        return None
    if squaring_cost <= stepping_cost:
        return _by_squaring(step.toarray(), initial, mean_steps, discrete)
    return _by_steps(step.T.tocsr(), initial, mean_steps, discrete)


def dense_probabilities(moves: Floats, initial: Floats, times: Floats) -> Floats:
    """The same for a small chain in continuous time, whose rates are a dense matrix."""
    leaving = moves.sum(1)
    pace = float(leaving.max()) or 1.0
    step = moves / pace + np.diag(np.maximum(1 - leaving / pace, 0))
    return _by_squaring(step, initial, times * pace, discrete=False)


def _most_steps(mean: float) -> float:
    """The Poisson count beyond which no weight is left that matters."""
    return mean + _POISSON_DEVIATIONS * math.sqrt(mean) + _POISSON_MARGIN


def _poisson_series(rows: Floats, step: Floats, mean_steps: Floats) -> Floats:
    """Each row after a Poisson number of steps, whose mean is at most 1.

    A state that is many steps away gets its first term late, so the sum goes on until no entry changes.
    """
    term = rows * np.exp(-mean_steps)[:, None]
    total = term
    for count in range(1, _MOST_TERMS):
        term = term @ step * (mean_steps / count)[:, None]
        total = total + term
        if (term <= _LAST_DIGIT * total + _NEGLIGIBLE).all():
            break
    return total


def _by_squaring(step: Floats, initial: Floats, mean_steps: Floats, discrete: bool) -> Floats:
    """Cover the fraction of each time by the series, and its whole part by the matrices for 1, 2, 4, ... steps."""
    rows = np.tile(initial, (len(mean_steps), 1))
    steps_left = np.floor(mean_steps)
    if not discrete:
        rows = _poisson_series(rows, step, mean_steps - steps_left)
        step = _poisson_series(np.eye(len(step)), step, np.ones(len(step)))
    while steps_left.any():
        step /= step.sum(1, keepdims=True)  # or rounding would double with each squaring
        rows[steps_left % 2 == 1] @= step
        steps_left = np.floor(steps_left / 2)
        step = step @ step
    return rows


def _by_steps(transposed_step: Sparse, initial: Floats, mean_steps: Floats, discrete: bool) -> Floats:
    """Take one step after another, and weigh each by the probability that just so many have been taken."""
    last = int(mean_steps.max() if discrete else _most_steps(mean_steps.max()))
    means = mean_steps[:, None]
    rows = np.zeros((len(mean_steps), len(initial)))
    now = initial
    for first in range(0, last + 1, _STEPS_PER_BLOCK):
        counts = np.arange(first, min(first + _STEPS_PER_BLOCK, last + 1))
        block = []
        for _ in counts:
            block.append(now)
            now = transposed_step @ now
            now[now < _NEARLY_SUBNORMAL] = 0
        weights = means == counts if discrete else _poisson_probabilities(counts, means)
        rows += weights @ np.array(block)
    return np.asarray(rows / rows.sum(1, keepdims=True))


def _poisson_probabilities(counts: Integers, means: Floats) -> Floats:
    return np.asarray(np.exp(special.xlogy(counts, means) - means - special.gammaln(counts + 1)))
