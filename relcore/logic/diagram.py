"""Boolean functions as decision diagrams. A variable is true when its element has failed."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from relcore import _core
from relcore.common.arrays import Floats

OverBudgetError = _core.OverBudgetError
FALSE, TRUE = 0, 1


class Store(_core.Store):
    """Makes diagrams, which are numbers here. Variables with lower numbers sit nearer the root.

    Past what `allow` last granted, an operation raises OverBudgetError, and the diagrams made so far stay valid.
    """

    def negation(self, f: int) -> int:
        return self.ite(f, FALSE, TRUE)

    def any_of(self, functions: Iterable[int]) -> int:
        return self.at_least(1, list(functions))

    def at_least(self, needed: int, functions: Sequence[int]) -> int:
        """True when so many of the functions are. Quickest when they come in the order of their variables."""
        reached = [TRUE] + [FALSE] * needed  # by how many of the functions seen so far
        for seen, f in enumerate(reversed(functions), 1):
            for k in range(min(seen, needed), max(needed - (len(functions) - seen), 1) - 1, -1):
                reached[k] = self.ite(f, reached[k - 1], reached[k])
        return reached[needed]

    def diagram(self, root: int) -> "Diagram":
        return Diagram(self.extract(root), root if root <= TRUE else -1)


@dataclass(frozen=True, eq=False)
class Diagram:
    """A finished BDD, or a ZDD that holds a family of sets. `chances` has a row per variable: its probability of
    false, and of true."""

    nodes: NDArray[np.void]
    root: int  # -1 unless it is a constant

    def outcomes(self, chances: Floats) -> Floats:
        """For each case of chances, the probabilities of false and of true. Neither is taken as 1 minus the other."""
        if self.root >= 0:
            return np.tile([1.0 - self.root, self.root], (len(chances), 1))
        return _core.outcomes(self.nodes, np.ascontiguousarray(chances))

    def conditionals(self, chances: Floats) -> Floats:
        """Per variable: the probability given that it is false, given that it is true, and the difference."""
        if self.root >= 0:
            return np.tile([float(self.root), float(self.root), 0.0], (len(chances), 1))
        return _core.conditionals(self.nodes, chances)

    def total(self, weights: Floats) -> float:
        """Of a family: the sum over its sets of the product of their weights; with ones, their count."""
        return float(_core.weigh(self.nodes, np.column_stack([np.ones(len(weights)), weights]))[self.root])

    def singles(self) -> list[int]:
        """Of a family: the variables that are a set by themselves."""
        found, node = [], self.root % len(self.nodes)
        while node > TRUE:
            variable, node, high = self.nodes[node].tolist()
            found += [variable] if high == TRUE else []
        return found
