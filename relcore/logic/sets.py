"""Minimal cut sets and path sets, which are counted, summed and ranked on their diagram and never listed in full.

Where a failure can also restore the system, the cut sets are the least sets of failures that fail it while all else
works. Each module has a family of sets of its own inputs, in which an inner module stands for any of its own sets.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from relcore import _core
from relcore.common.arrays import Floats
from relcore.logic.diagram import DIFFERENCE, TRUE, Diagram, OverBudgetError
from relcore.logic.failure import SYSTEM, Failure, Module
from relcore.logic.life import FAILS, WORKS

LISTED_SETS = 1000
_LISTED_MEMBERS = 200_000  # in all the listed sets together, which matters only where each has hundreds
_STEPS = 12_000_000  # for a module's sets, which takes a few seconds
_IMPORTANCE_STEPS = 3_000_000  # for a module's Fussell-Vesely values
_STEPS_PER_NODE_WITH_NEGATION = 12  # the least that the sets then take, which spares an attempt that must fail

_TERMINALS = TRUE + 1
_TINY = 1e-300  # stands for a probability of 0 on the logarithmic scale
_PER_MEMBER = 1e-12  # taken from the logarithm of a set's probability, so that the smaller of two equals comes first


@dataclass(frozen=True, eq=False)
class MinimalSets:
    """The minimal cut sets of a system, or its minimal path sets. The three sequences have an entry per module."""

    failure: Failure
    paths: bool
    closures: Sequence[int]  # the BDD of "some cut set of it has failed"; not worked out for the top
    roots: Sequence[int]  # of its family, in its store
    families: Sequence[Diagram]

    @classmethod
    def of(cls, failure: Failure, paths: bool = False) -> "MinimalSets | None":
        """Find the cut sets, or with `paths` the path sets. None if that would pass the budget."""
        steps_per_node = failure.steps_per_node if failure.monotone else _STEPS_PER_NODE_WITH_NEGATION
        if failure.size * steps_per_node > _STEPS:
            return None
        closures = []
        roots = []
        try:
            for module in failure.modules:
                module.store.allow(_STEPS, _STEPS)
                needs_closure = not module.monotone and module is not failure.modules[SYSTEM]
                closures.append(module.store.closure(module.root) if needs_closure else module.root)
                roots.append(module.store.minimal_sets(module.root, module.monotone, paths))
        except OverBudgetError:
            return None
        families = [module.store.diagram(root) for module, root in zip(failure.modules, roots, strict=True)]
        return cls(failure, paths, closures, roots, families)

    @property
    def _weights(self) -> Floats:
        """Each element's probability of having failed, or for path sets of working."""
        return self.failure.chances[: len(self.failure.names), WORKS if self.paths else FAILS]

    @property
    def _log_weights(self) -> Floats:
        return np.asarray(np.log(np.maximum(self._weights, _TINY)))

    def _total(self, weights: Floats) -> float:
        """The sum over the sets of the product of their members' weights."""
        of_signals = np.append(weights, np.zeros(len(self.families)))
        for (signal, module), family in zip(self.failure.bottom_up(), self.families, strict=True):
            of_signals[signal] = family.total(of_signals[module.inputs])
        return float(of_signals[SYSTEM])

    @property
    def count(self) -> float:
        """The number of sets, which may be beyond the range of a whole number."""
        return self._total(np.ones(len(self._weights)))

    @property
    def first_order(self) -> float:
        """The sum of the sets' probabilities: the rare-event approximation."""
        return self._total(self._weights)

    def second_order(self, listed: list[list[int]]) -> float:
        """The sum over the sets less that over their pairs: inclusion and exclusion, cut after two terms."""
        members = np.unique([member for one_set in listed for member in one_set]).astype(int)
        holds = np.zeros((len(listed), len(members)))
        for row, one_set in zip(holds, listed, strict=True):
            row[np.searchsorted(members, one_set)] = 1
        log_of_members = holds * self._log_weights[members]
        log_of_sets = log_of_members.sum(1)
        log_of_shared = log_of_members @ holds.T
        of_pairs = np.exp(log_of_sets[:, None] + log_of_sets - log_of_shared)
        return self.first_order - float(np.triu(of_pairs, 1).sum())

    def likeliest(self) -> list[list[int]]:
        """The elements of the likeliest sets, up to LISTED_SETS of them."""
        top = self.families[SYSTEM]
        if top.is_constant:
            return [[]] if top.root == TRUE else []
        weights = self._log_weights - _PER_MEMBER
        members = _core.heaviest_sets(self._joined_families(), weights, LISTED_SETS, _LISTED_MEMBERS)
        ends = np.flatnonzero(members < 0).tolist()
        starts = [0, *(end + 1 for end in ends)]
        return [sorted(members[start:end].tolist()) for start, end in zip(starts, ends, strict=False)]

    def _joined_families(self) -> NDArray[np.void]:
        """All the families as one array of nodes, as core_ext/logic/listing.h describes it.

        A variable becomes the number of its element, or for an inner module the negative of its family's root.
        """
        variable_of_signal = np.arange(len(self.failure.chances))
        parts = [self.families[0].nodes[:_TERMINALS]]
        inner_nodes = 0
        for (signal, module), family in zip(self.failure.bottom_up(), self.families, strict=True):
            nodes = family.nodes[_TERMINALS:].copy()
            nodes["variable"] = variable_of_signal[module.inputs][nodes["variable"]]
            for side in ("low", "high"):
                nodes[side] += np.where(nodes[side] > TRUE, inner_nodes, 0)
            parts.append(nodes)
            inner_nodes += len(nodes)
            variable_of_signal[signal] = -(TRUE + inner_nodes)
        return np.concatenate(parts).astype(_core.NODE)

    def table(self, listed: list[list[int]]) -> pd.DataFrame:
        """The listed sets: the likeliest first, and among those that are equal but for rounding, the smallest."""
        weights = self._weights
        rows = []
        for members in listed:
            names = tuple(self.failure.names[element] for element in members)
            rows.append((names, len(members), weights[members].prod()))
        rows.sort(key=_rank)
        return pd.DataFrame(rows, columns=["components", "order", "probability"])

    def holding(self) -> Floats:
        """Per element, the probability that some cut set which holds it has failed.

        That is its own probability times that of the rest of some such set, which is found module by module from the
        top down. Past the budget, the least critical elements get NaN.
        """
        elements = len(self._weights)
        chances = self._chances_of_failed_cut_sets()
        criticality = self._criticality()
        rest_has_failed = np.zeros(len(chances))
        rest_has_failed[SYSTEM] = 1
        for signal, module in self.failure.top_down():
            most_critical_first = np.argsort(-criticality[module.inputs], kind="stable").tolist()
            within = self._rest_within(module, signal - elements, most_critical_first, chances[module.inputs])
            rest_has_failed[module.inputs] = within * rest_has_failed[signal]
        return rest_has_failed[:elements] * self._weights

    def _chances_of_failed_cut_sets(self) -> Floats:
        """The signals' chances, where a module counts as true whenever some cut set of it has failed."""
        chances = self.failure.chances.copy()
        if not self.failure.monotone:
            for (signal, module), closure in zip(self.failure.bottom_up(), self.closures, strict=True):
                chances[signal] = module.store.diagram(closure).outcomes(chances[None, module.inputs])[0]
        return chances

    def _criticality(self) -> Floats:
        """How much each signal matters: for a module, as much as the most critical element under it."""
        of_elements = np.abs(self.failure.conditionals[:, DIFFERENCE]) * self._weights
        of_signals = np.append(of_elements, np.zeros(len(self.families)))
        for signal, module in self.failure.bottom_up():
            of_signals[signal] = of_signals[module.inputs].max(initial=0)
        return of_signals

    def _rest_within(self, module: Module, number: int, variables: list[int], chances: Floats) -> Floats:
        """For each input of one module, the probability that all else in some set with it has failed."""
        functions = dict.fromkeys(self.families[number].singles(), TRUE)
        module.store.allow(_IMPORTANCE_STEPS, _IMPORTANCE_STEPS)
        with suppress(OverBudgetError):
            for variable in variables:
                if variable not in functions:
                    functions[variable] = module.store.rest_of_some_set(self.roots[number], variable)
        found = np.full(len(variables), np.nan)
        found[list(functions)] = module.store.probabilities(chances)[list(functions.values())]
        return found


def _rank(row: tuple[tuple[str, ...], int, float]) -> tuple[float, int, tuple[str, ...]]:
    names, order, probability = row
    return -float(f"{probability:.12g}"), order, names
