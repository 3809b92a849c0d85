"""A Markov study as a sparse matrix, and the classes that its states fall into.

A transition leads from its tail to its head. A closed class is a set of states that all reach each other and that is
never left. A state that is in no closed class is transient.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from relcore.common.arrays import Flags, Floats, Integers
from relcore.markov.inputs import MarkovInputs

Sparse = Any  # scipy.sparse.csr_array, which is imported only when a chain is solved

TRANSIENT = -1  # in place of the number of a class

_NAMES_SHOWN = 8
_TYPED_ROUNDING = 1e-6  # by which typed probabilities may miss a sum of 1 without a warning
_SUM_ROUNDING = 1e-12  # a smaller chance of staying is only the rounding of a sum


def reached(moves: Sparse, starts: Flags) -> Flags:
    """Which states can be reached from any of the `starts`, themselves included."""
    from scipy.sparse.csgraph import dijkstra

    if not starts.any():
        return starts.copy()
    return np.isfinite(dijkstra(moves, indices=np.flatnonzero(starts), unweighted=True, min_only=True))


@dataclass(frozen=True, eq=False)
class Chain:
    """The states of a Markov study and the moves between them.

    `moves` holds the rates or the probabilities of going to another state. With staying left out, one algebra serves
    both discrete and continuous time.
    """

    names: list[str]
    moves: Sparse
    up: Flags
    initial: Floats
    discrete: bool
    warnings: list[str]

    @classmethod
    def of(cls, study: MarkovInputs) -> "Chain":
        """Number the states in the order of their rows, and gather the transitions."""
        from scipy.sparse import csr_array

        names = [state.name for state in study.states]
        number = {name: k for k, name in enumerate(names)}
        tails = np.array([number[row.from_] for row in study.transitions], np.int32)
        heads = np.array([number[row.to] for row in study.transitions], np.int32)
        weights = np.array([row.rate or row.probability or 0.0 for row in study.transitions])
        stays = tails == heads
        moves = csr_array((np.where(stays, 0, weights), (tails, heads)), shape=(len(names), len(names)))

        warnings = []
        if moves.nnz < len(weights):
            warnings.append("Some transitions join the same two states. They are added together.")
        moves.eliminate_zeros()
        totals = np.bincount(tails, weights, len(names))
        if incomplete := [names[k] for k in tails[stays] if totals[k] < 1 - _TYPED_ROUNDING]:
            warnings.append(
                f"The probabilities from {listed(incomplete)} add up to less than 1, staying included. The rest "
                "stays put too."
            )

        initial = np.array([state.initial or 0.0 for state in study.states])
        if not initial.any():
            initial[0] = 1
        up = np.array([state.up for state in study.states])
        return cls(names, moves, up, initial / initial.sum(), study.discrete, warnings)

    @property
    def size(self) -> int:
        """The number of states."""
        return len(self.names)

    @cached_property
    def leaving(self) -> Floats:
        """Each state's rate of leaving, or its probability of leaving in a step."""
        return np.asarray(self.moves.sum(1))

    @cached_property
    def classes(self) -> Integers:
        """The number of each state's closed class, or TRANSIENT."""
        from scipy.sparse.csgraph import connected_components

        count, component = connected_components(self.moves, connection="strong")
        tails, heads = self.moves.nonzero()
        leads_out = component[tails] != component[heads]
        is_closed = np.ones(count, bool)
        is_closed[component[tails[leads_out]]] = False
        class_of_component = np.where(is_closed, np.cumsum(is_closed) - 1, TRANSIENT)
        return np.asarray(class_of_component[component], np.intp)

    @cached_property
    def transient(self) -> Flags:
        """Which states are in no closed class."""
        return np.asarray(self.classes == TRANSIENT)

    @cached_property
    def absorbing(self) -> Flags:
        """Which states are never left."""
        return np.asarray(self.leaving == 0)

    def best_of_each_class(self, scores: Floats) -> Integers:
        """The state with the highest score in each closed class; among equals, the first."""
        order = np.argsort(-scores, kind="stable")
        numbers, first_places = np.unique(self.classes[order], return_index=True)
        return np.asarray(order[first_places[numbers != TRANSIENT]])

    def first_of_each_class(self) -> Integers:
        """The first state of each closed class."""
        return self.best_of_each_class(np.zeros(self.size))

    def periods(self) -> Integers:
        """The period of each closed class: the greatest common divisor of the lengths of its cycles.

        That equals the greatest common divisor of the detours that its moves make from a breadth-first search.
        """
        from scipy.sparse.csgraph import dijkstra

        roots = self.first_of_each_class()
        if not self.discrete:
            return np.ones(len(roots), np.intp)
        depth = dijkstra(self.moves, indices=roots, unweighted=True, min_only=True)
        tails, heads = self.moves.nonzero()
        in_class = ~self.transient[tails]
        detours = depth[tails[in_class]] + 1 - depth[heads[in_class]]
        periods = np.zeros(len(roots), np.intp)
        np.gcd.at(periods, self.classes[tails[in_class]], detours.astype(np.intp))
        can_stay = self.leaving < 1 - _SUM_ROUNDING  # which is a cycle of one step
        periods[self.classes[can_stay & ~self.transient]] = 1
        return periods

    @cached_property
    def moves_until_failure(self) -> Sparse:
        """The moves with every down state made absorbing."""
        moves = self.moves.multiply(self.up[:, None]).tocsr()
        moves.eliminate_zeros()
        return moves

    @cached_property
    def sure_to_fail(self) -> Flags:
        """The up states from which a down state is sure to come."""
        backwards = self.moves_until_failure.T
        never_fails = ~reached(backwards, ~self.up)
        may_never_fail = reached(backwards, never_fails)
        return self.up & ~may_never_fail


def listed(names: Iterable[str]) -> str:
    """The first few names, for a message."""
    found = list(names)
    return ", ".join(found[:_NAMES_SHOWN]) + (", ..." if len(found) > _NAMES_SHOWN else "")
