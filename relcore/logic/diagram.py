"""Boolean functions as decision diagrams. A variable is true when its element has failed.

A binary decision diagram (BDD) holds a function: each node tests a variable, and leads to its `low` child if that is
false and to its `high` child if it is true. A zero-suppressed diagram (ZDD) holds a family of sets in the same way.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from relcore import _core
from relcore.common.arrays import Flags, Floats

OverBudgetError = _core.OverBudgetError
FALSE, TRUE = 0, 1  # the two terminal nodes
LAST_NODE = -1
IF_FALSE, IF_TRUE, DIFFERENCE = range(3)  # the columns of `Diagram.conditionals`


class Store(_core.Store):
    """Makes diagrams, each of which is the number of its root node. Variables with lower numbers sit nearer the root.

    Past what `allow` last granted, an operation raises OverBudgetError, and the diagrams made so far stay valid.
    """

    def negation(self, f: int) -> int:
        """The function that is true where `f` is false."""
        return self.ite(f, FALSE, TRUE)

    def any_of(self, functions: Iterable[int]) -> int:
        """The OR of the functions."""
        return self.at_least(1, list(functions))

    def at_least(self, needed: int, functions: Sequence[int]) -> int:
        """True when so many of the functions are. It is quickest when they come in the order of their variables."""
        reached = [TRUE] + [FALSE] * needed  # reached[k]: at least k of the functions seen so far are true
        for seen, f in enumerate(reversed(functions), 1):
            still_to_come = len(functions) - seen
            fewest_useful = max(needed - still_to_come, 1)
            for count in range(min(seen, needed), fewest_useful - 1, -1):
                reached[count] = self.ite(f, reached[count - 1], reached[count])
        return reached[needed]

    def diagram(self, root: int) -> "Diagram":
        """Copy one diagram out of the store, to compute with."""
        return Diagram(self.extract(root), root if root <= TRUE else LAST_NODE)


@dataclass(frozen=True, eq=False)
class Diagram:
    """A finished BDD or ZDD. Its nodes start with the two terminals, and each comes after its children.

    The `chances` that its methods take have a row per variable: the probability of false, and that of true.
    """

    nodes: NDArray[np.void]
    root: int  # LAST_NODE, unless the function is a constant

    @property
    def is_constant(self) -> bool:
        """Whether the root is a terminal."""
        return self.root != LAST_NODE

    def outcomes(self, chances: Floats) -> Floats:
        """For each case of chances, the probabilities of false and of true. Neither is taken as 1 minus the other."""
        if self.is_constant:
            return np.tile([1.0 - self.root, self.root], (len(chances), 1))
        return _core.outcomes(self.nodes, np.ascontiguousarray(chances))

    def conditionals(self, chances: Floats) -> Floats:
        """Per variable: the probability given that it is false, given that it is true, and the difference."""
        if self.is_constant:
            return np.tile([float(self.root), float(self.root), 0.0], (len(chances), 1))
        return _core.conditionals(self.nodes, chances)

    def values(self, settings: Flags) -> Flags:
        """The function's value for each column of `settings`, which has a row per variable."""
        at = np.full(settings.shape[1], self.root % len(self.nodes))
        walking = np.flatnonzero(at > TRUE)
        while len(walking):
            nodes = self.nodes[at[walking]]
            at[walking] = np.where(settings[nodes["variable"], walking], nodes["high"], nodes["low"])
            walking = walking[at[walking] > TRUE]
        return np.asarray(at == TRUE)

    def restricted(self, variables: Sequence[int]) -> "Diagram":
        """The function of these variables alone, with all others false. They come sorted, and are numbered anew."""
        is_kept = np.isin(self.nodes["variable"], variables)
        is_kept[[FALSE, TRUE]] = True
        # A node of another variable gives way to its low child, and that to its own, up to one that is kept.
        stand_in = np.where(is_kept, np.arange(len(self.nodes)), self.nodes["low"])
        while not is_kept[stand_in].all():
            stand_in = stand_in[stand_in]
        new_number = (np.cumsum(is_kept) - 1)[stand_in]
        nodes = self.nodes[is_kept]
        nodes["variable"] = np.searchsorted(variables, nodes["variable"])
        for side in ("low", "high"):
            nodes[side][TRUE + 1 :] = new_number[nodes[side][TRUE + 1 :]]
        root = int(new_number[self.root])
        return Diagram(nodes, root) if root <= TRUE else Diagram(nodes[: root + 1], LAST_NODE)

    def total(self, weights: Floats) -> float:
        """Of a family: the sum over its sets of the product of their weights. With weights of 1, their count."""
        when_absent = np.ones(len(weights))
        return float(_core.weigh(self.nodes, np.column_stack([when_absent, weights]))[self.root])

    def singles(self) -> list[int]:
        """Of a family: the variables that are a set by themselves."""
        found = []
        node = self.root % len(self.nodes)
        while node > TRUE:
            variable, low, high = self.nodes[node].tolist()
            if high == TRUE:
                found.append(variable)
            node = low
        return found
