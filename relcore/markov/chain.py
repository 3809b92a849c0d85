"""A Markov study as a sparse matrix, and the classes that its states fall into."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from relcore.common.arrays import Flags, Floats

if TYPE_CHECKING:
    from relcore.markov.model import Markov

Sparse = Any  # scipy.sparse.csr_array, which is imported only when a chain is solved


def reached(moves: Sparse, starts: Flags) -> Flags:
    from scipy.sparse.csgraph import dijkstra

    if not starts.any():
        return starts.copy()
    return np.isfinite(dijkstra(moves, indices=np.flatnonzero(starts), unweighted=True, min_only=True))


@dataclass(frozen=True, eq=False)
class Chain:
    """`moves` holds the rates or probabilities of going elsewhere. With staying left out, one algebra serves discrete
    and continuous time."""

    names: list[str]
    moves: Sparse
    up: Flags
    initial: Floats
    discrete: bool
    warnings: list[str]

    @classmethod
    def of(cls, study: "Markov") -> "Chain":
        from scipy.sparse import csr_array

        number = {state.name: k for k, state in enumerate(study.states)}
        rows = [(number[t.from_], number[t.to], t.rate or t.probability or 0.0) for t in study.transitions]
        tails, heads, weights = (np.array(part) for part in zip(*rows, strict=True))
        moves = csr_array(
            (weights * (tails != heads), (tails.astype(np.int32), heads.astype(np.int32))), shape=(len(number),) * 2
        )
        warnings = (
            ["Some transitions join the same two states. They are added together."] if moves.nnz < len(rows) else []
        )
        moves.eliminate_zeros()
        totals = np.bincount(tails, weights, len(number))
        if short := [study.states[k].name for k in tails[tails == heads] if totals[k] < 1 - 1e-6]:
            warnings.append(
                f"The probabilities from {listed(short)} add up to less than 1, staying included. The rest "
                "stays put too."
            )
        initial = np.array([state.initial or 0.0 for state in study.states])
        initial[0] += not initial.any()
        return cls(
            list(number),
            moves,
            np.array([state.up for state in study.states]),
            initial / initial.sum(),
            study.discrete,
            warnings,
        )

    @cached_property
    def leaving(self) -> Floats:
        return np.asarray(self.moves.sum(1))

    @cached_property
    def classes(self) -> NDArray[np.intp]:
        """The number of each state's closed class, or -1 if it is transient."""
        from scipy.sparse.csgraph import connected_components

        count, labels = connected_components(self.moves, connection="strong")
        tails, heads = self.moves.nonzero()
        closed = np.ones(count, bool)
        closed[labels[tails][labels[tails] != labels[heads]]] = False
        return np.where(closed, np.cumsum(closed) - 1, -1)[labels].astype(np.intp)

    def best_of_each_class(self, scores: Floats) -> NDArray[np.intp]:
        order = np.argsort(-scores, kind="stable")
        numbers, first = np.unique(self.classes[order], return_index=True)
        return order[first[numbers >= 0]]

    def periods(self) -> NDArray[np.int64]:
        """Per closed class: the greatest common divisor of the lengths of its cycles."""
        from scipy.sparse.csgraph import dijkstra

        roots = self.best_of_each_class(np.zeros(len(self.names)))
        periods = np.full(len(roots), int(not self.discrete), np.int64)
        depth = dijkstra(self.moves, indices=roots, unweighted=True, min_only=True)
        tails, heads = self.moves.nonzero()
        inside = self.classes[tails] >= 0
        np.gcd.at(
            periods, self.classes[tails[inside]], (depth[tails[inside]] + 1 - depth[heads[inside]]).astype(np.int64)
        )
        periods[self.classes[(self.leaving < 1 - 1e-12) & (self.classes >= 0)]] = 1
        return periods

    @cached_property
    def doomed(self) -> Flags:
        """The up states from which a down state is sure to come."""
        working = self.moves.multiply(self.up[:, None]).tocsr()
        working.eliminate_zeros()
        return self.up & ~reached(working.T, ~reached(working.T, ~self.up))


def listed(names: Iterable[str]) -> str:
    found = list(names)
    return ", ".join(found[:8]) + (", ..." if len(found) > 8 else "")
