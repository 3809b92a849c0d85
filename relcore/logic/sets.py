"""Minimal cut sets and path sets: counted, summed and ranked on their diagram, never listed in full.

Where a failure can also mend the system, the cut sets are the least sets of failures that fail it with all else
working.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from relcore import _core
from relcore.common.arrays import Floats
from relcore.logic.diagram import TRUE, Diagram, OverBudgetError
from relcore.logic.failure import Failure

LISTED_SETS = 1000
_LISTED_MEMBERS = 200_000
_STEPS = 12_000_000
_IMPORTANCE_STEPS = 3_000_000


@dataclass(frozen=True, eq=False)
class MinimalSets:
    failure: Failure
    paths: bool
    closures: Sequence[int]  # per module below the top: the function "some set of it has failed"
    roots: Sequence[int]
    families: Sequence[Diagram]

    @classmethod
    def of(cls, failure: Failure, paths: bool = False) -> "MinimalSets | None":
        """None if they cannot be had within the budget."""
        if failure.size * (failure.steps_per_node if failure.monotone else 12) > _STEPS:
            return None
        closures, roots = [], []
        try:
            for module in failure.modules:
                module.store.allow(_STEPS, _STEPS)
                plain = module.monotone or module is failure.modules[-1]
                closures.append(module.root if plain else module.store.closure(module.root))
                roots.append(module.store.minimal_sets(module.root, module.monotone, paths))
        except OverBudgetError:
            return None
        families = [module.store.diagram(root) for module, root in zip(failure.modules, roots, strict=True)]
        return cls(failure, paths, closures, roots, families)

    @property
    def _weights(self) -> Floats:
        return self.failure.chances[: len(self.failure.names), 0 if self.paths else 1]

    def _total(self, weights: Floats) -> float:
        totals = np.append(weights, np.zeros(len(self.families)))
        for signal, (module, family) in enumerate(zip(self.failure.modules, self.families, strict=True), len(weights)):
            totals[signal] = family.total(totals[module.inputs])
        return float(totals[-1])

    @property
    def count(self) -> float:
        return self._total(np.ones(len(self._weights)))

    @property
    def first_order(self) -> float:
        return self._total(self._weights)

    def second_order(self, listed: list[list[int]]) -> float:
        """The sum over the sets less that over their pairs: inclusion and exclusion cut after two terms."""
        members = np.unique([member for found in listed for member in found]).astype(int)
        holds = np.zeros((len(listed), len(members)))
        for row, found in zip(holds, listed, strict=True):
            row[np.searchsorted(members, found)] = 1
        weighted = holds * np.log(np.maximum(self._weights[members], 1e-300))
        own = weighted.sum(1)
        return self.first_order - float(np.triu(np.exp(own[:, None] + own - weighted @ holds.T), 1).sum())

    def likeliest(self) -> list[list[int]]:
        """The modules' families are laid end to end, with each module's variable pointing to its own."""
        codes = np.arange(len(self.failure.chances))
        parts, count = [self.families[0].nodes[:2]], 2
        for signal, (module, family) in enumerate(
            zip(self.failure.modules, self.families, strict=True), len(self._weights)
        ):
            nodes = family.nodes[2:].copy()
            nodes["variable"] = codes[module.inputs][nodes["variable"]]
            for side in ("low", "high"):
                nodes[side] += (count - 2) * (nodes[side] > TRUE)
            parts.append(nodes)
            count += len(nodes)
            codes[signal] = 1 - count
        if (constant := self.families[-1].root) >= 0:
            return [[]] * constant
        logs = np.log(np.maximum(self._weights, 1e-300)) - 1e-12  # the last term puts the smaller of two equals first
        flat = _core.heaviest_sets(np.concatenate(parts).astype(_core.NODE), logs, LISTED_SETS, _LISTED_MEMBERS)
        return [sorted(part[:-1].tolist()) for part in np.split(flat, np.flatnonzero(flat < 0) + 1)[:-1]]

    def table(self, listed: list[list[int]]) -> pd.DataFrame:
        names, weights = self.failure.names, self._weights
        rows = [(tuple(names[k] for k in members), len(members), weights[members].prod()) for members in listed]
        rows.sort(key=lambda row: (-float(f"{row[2]:.12g}"), row[1], row[0]))
        return pd.DataFrame(rows, columns=["components", "order", "probability"])

    def holding(self) -> Floats:
        """Per element, the probability that some cut set which holds it has failed. Past the budget, the least
        critical get NaN."""
        failure, elements = self.failure, len(self._weights)
        chances, urgency = failure.chances.copy(), np.zeros(len(failure.chances))
        urgency[:elements] = np.abs(failure.conditionals[:, 2]) * self._weights
        for signal, (module, closure) in enumerate(zip(failure.modules, self.closures, strict=True), elements):
            urgency[signal] = urgency[module.inputs].max(initial=0)
            if not failure.monotone:
                chances[signal] = module.store.diagram(closure).outcomes(chances[None, module.inputs])[0]
        rest = np.zeros(len(chances))  # the probability that all else in some cut set with the signal has failed
        rest[-1] = 1
        for k, module in reversed(list(enumerate(failure.modules))):
            roots = dict.fromkeys(self.families[k].singles(), TRUE)
            module.store.allow(_IMPORTANCE_STEPS, _IMPORTANCE_STEPS)
            try:
                for variable in np.argsort(-urgency[module.inputs], kind="stable").tolist():
                    if variable not in roots:
                        roots[variable] = module.store.rest_of_some_set(self.roots[k], variable)
            except OverBudgetError:
                rest[module.inputs] = np.nan
            own = module.store.probabilities(chances[module.inputs])[list(roots.values())]
            rest[[module.inputs[variable] for variable in roots]] = own * rest[elements + k]
        return rest[:elements] * self._weights
