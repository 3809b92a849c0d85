"""Boolean functions as decision diagrams. A variable is true when its element has failed."""

import heapq
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from relcore import _core
from relcore.sampling.program import Floats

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

    def function(self, root: int) -> "Function":
        return Function(self.extract(root), root if root <= TRUE else -1)

    def family(self, root: int) -> "Family":
        return Family(self.extract(root), root if root <= TRUE else -1)


@dataclass(frozen=True, eq=False)
class Function:
    """A finished BDD. `chances` always has a row per variable: its probability of false, and of true."""

    nodes: NDArray[np.void]
    root: int

    def probability(self, chances: Floats, outcome: bool = True) -> float:
        """Either outcome is summed directly, never taken as 1 minus the other."""
        return float(_core.weigh(self.nodes, chances, float(not outcome), float(outcome))[self.root])

    def conditionals(self, chances: Floats) -> Floats:
        """Per variable: the probability given that it is false, given that it is true, and the difference."""
        if self.root >= 0:
            return np.tile([float(self.root), float(self.root), 0.0], (len(chances), 1))
        return _core.conditionals(self.nodes, chances)


@dataclass(frozen=True, eq=False)
class Family:
    """A finished ZDD: a family of sets of variables. `weights` has one for each variable."""

    nodes: NDArray[np.void]
    root: int

    def total(self, weights: Floats) -> float:
        """The sum over the sets of the product of their weights; with ones, their count."""
        return float(_core.weigh(self.nodes, np.column_stack([np.ones(len(weights)), weights]), 0.0, 1.0)[self.root])

    def heaviest(self, weights: Floats, most: int, most_members: int) -> list[list[int]]:
        """The sets with the greatest products, found without listing the others."""
        logs = np.log(np.maximum(weights, 1e-300)) - 1e-12  # the last term puts the smaller of two equal sets first
        best = _core.heaviest(self.nodes, logs)
        variable, low, high = (self.nodes[field] for field in ("variable", "low", "high"))
        root = self.root % len(self.nodes)
        trail: list[tuple[int, int]] = []  # chosen variables, each with the place of the one chosen before it
        heap = [(-best[root], -1, root, 0.0)] if root != FALSE else []
        found: list[list[int]] = []
        while heap and len(found) < most and most_members > 0:
            _, last, node, gained = heapq.heappop(heap)
            while node != TRUE:
                trail.append((int(variable[node]), last))
                taken = gained + logs[variable[node]]
                choices = [(-taken - best[high[node]], len(trail) - 1, high[node], taken)]
                if low[node] != FALSE:
                    choices.append((-gained - best[low[node]], last, low[node], gained))
                    choices.sort(key=lambda choice: choice[0])
                    heapq.heappush(heap, choices[1])
                _, last, node, gained = choices[0]
            found.append([])
            while last >= 0:
                member, last = trail[last]
                found[-1].append(member)
            most_members -= len(found[-1])
        return found
