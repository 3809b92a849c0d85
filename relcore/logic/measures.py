"""What a failure function says about a system: its minimal sets, and the importance of each element."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from relcore.logic.diagram import Family, OverBudgetError, Store
from relcore.sampling.program import Floats

LISTED_SETS = 1000
_LISTED_MEMBERS = 100_000
_NODES = 8_000_000
_STEPS = 12_000_000


@dataclass(frozen=True, eq=False)
class Failure:
    """When a system fails. `order` gives the element, a row of `names` and `chances`, behind each variable."""

    store: Store
    root: int
    order: Sequence[int]
    names: Sequence[str]
    chances: Floats  # per element, of working and of failing

    @property
    def variable_chances(self) -> Floats:
        return self.chances[list(self.order)]

    def minimal_sets(self, paths: bool = False) -> int | None:
        """The cut sets or the path sets, or None if they cannot be had within the budget."""
        self.store.allow(_NODES, _STEPS)
        try:
            return self.store.minimal_sets(self.root, paths)
        except OverBudgetError:
            return None

    def set_table(self, family: Family, paths: bool = False) -> pd.DataFrame:
        """The likeliest sets: of cut sets to have failed, of path sets to work."""
        weights = self.variable_chances[:, 0 if paths else 1]
        rows = [
            (tuple(self.names[k] for k in sorted(self.order[v] for v in members)), len(members), weights[members].prod())
            for members in family.heaviest(weights, LISTED_SETS, _LISTED_MEMBERS)
        ]
        rows.sort(key=lambda row: (-float(f"{row[2]:.12g}"), row[1], row[0]))
        return pd.DataFrame(rows, columns=["components", "order", "probability"])

    def importance(self, probability: float, conditionals: Floats, cut_sets: int | None) -> pd.DataFrame:
        measures = np.tile([probability, probability, 0.0, 0.0], (len(self.names), 1))
        measures[list(self.order)] = np.column_stack([conditionals, self._in_failed_cut_set(cut_sets)])
        if_working, if_failed, birnbaum, in_cut_set = measures.T
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            columns = {
                "birnbaum": birnbaum,
                "criticality": birnbaum * self.chances[:, 1] / probability,
                "fussell_vesely": in_cut_set / probability,
                "raw": if_failed / probability,
                "rrw": probability / if_working,
            }
        return pd.DataFrame({"name": self.names, **columns})

    def _in_failed_cut_set(self, cut_sets: int | None) -> Floats:
        """Per variable, the probability that some minimal cut set which holds it has failed; NaN past the budget."""
        chances, found = self.variable_chances, np.full(len(self.order), math.nan)
        if cut_sets is None:
            return found
        self.store.allow(_NODES, _STEPS)
        try:
            for variable in range(len(found)):
                rest = self.store.function(self.store.rest_of_some_set(cut_sets, variable))
                found[variable] = chances[variable, 1] * rest.probability(chances)
        except OverBudgetError:
            found[:] = math.nan
        return found
