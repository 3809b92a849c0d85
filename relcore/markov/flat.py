"""A chain as the flat arrays that core_ext/markov/chain.h describes."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from relcore import _core
from relcore.common.arrays import Floats, Integers
from relcore.errors import AnalysisError
from relcore.markov.chain import TRANSIENT, Chain, Sparse

_MOST_GROUPS = 100  # the work on the standard errors grows with their square
_ANCHOR_STEPS = 200  # of the walk that picks the anchors; a poor anchor only makes the cycles longer
_START_EVERYWHERE = 1e-9  # the share of that walk that starts in all states alike, so that it finds every class


@dataclass(frozen=True, eq=False)
class FlatChain:
    """The states, and the jumps from each as compressed rows. One more row holds the jumps to the initial states."""

    states: NDArray[np.void]
    first: NDArray[np.int32]  # where each row starts
    target: NDArray[np.int32]
    odds: Floats  # the running sums of the probabilities along each row
    groups: int
    discrete: bool

    @classmethod
    def of(cls, chain: Chain) -> "FlatChain":
        """Flatten a chain, and pick an often visited state of each closed class as its anchor."""
        from scipy.sparse import csr_array, vstack

        jump_chances = chain.moves.multiply(1 / np.where(chain.absorbing, 1, chain.leaving)[:, None])
        jumps = vstack([jump_chances, csr_array(chain.initial[None])], "csr")
        odds = np.concatenate([np.cumsum(row) for row in np.split(jumps.data, jumps.indptr[1:-1])])

        states = np.zeros(chain.size, _core.STATE)
        states["stay"] = _stay_scales(chain)
        states["up"] = chain.up
        states["anchor"][chain.best_of_each_class(_visit_shares(chain, jumps[:-1]))] = True
        states["group"] = _groups(chain)
        groups = int(states["group"].max()) + 1
        if groups > _MOST_GROUPS:
            raise AnalysisError(f"This chain has more than {_MOST_GROUPS} closed classes. Use the analytic method.")
        return cls(states, jumps.indptr.astype(np.int32), jumps.indices.astype(np.int32), odds, groups, chain.discrete)


def _stay_scales(chain: Chain) -> Floats:
    """The mean of the exponential time in each state. In discrete time, that time is rounded up to whole steps."""
    with np.errstate(divide="ignore"):
        return -1 / np.log1p(-np.minimum(chain.leaving, 1)) if chain.discrete else 1 / chain.leaving


def _visit_shares(chain: Chain, jumps: Sparse) -> Floats:
    """Roughly where the chain is found after many jumps. Half of it stays at each step, so that it cannot cycle."""
    arrivals = jumps.T
    shares = chain.initial + _START_EVERYWHERE / chain.size
    for _ in range(_ANCHOR_STEPS):
        shares = (shares + arrivals @ shares) / 2
    return shares.astype(np.float32).astype(float)  # so that rounding errors do not decide between equal shares


def _groups(chain: Chain) -> Integers:
    """A number for each closed class. Absorbing states differ only in being up or down, so those alike share one."""
    closed = ~chain.transient
    absorbing_keys = np.where(chain.up, -2, -1)  # below the number of any class
    keys = np.where(chain.absorbing, absorbing_keys, chain.classes)
    groups = np.full(chain.size, TRANSIENT)
    groups[closed] = np.unique(keys[closed], return_inverse=True)[1]
    return groups
