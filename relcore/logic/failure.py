"""When a system fails, as a tree of modules: parts that share no element, each with a decision diagram of its own."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from relcore.common.arrays import Floats
from relcore.logic.diagram import Diagram, OverBudgetError, Store
from relcore.logic.life import Lives

_CASES_AT_ONCE = 2**21  # times signals
_PIVOTAL_BUDGET = 10_000_000


@dataclass(frozen=True, eq=False)
class Module:
    """Every module but the last is false while all its inputs are."""

    store: Store
    root: int
    inputs: list[int]  # the signal behind each variable: the elements come first, then the modules
    monotone: bool = True  # known to be

    @cached_property
    def function(self) -> Diagram:
        return self.store.diagram(self.root)


@dataclass(frozen=True, eq=False)
class Failure:
    names: Sequence[str]
    lives: Lives
    modules: Sequence[Module]  # each after those that it uses
    steps_per_node: int = 2  # the least that its minimal sets take, which spares an attempt that must fail

    @property
    def monotone(self) -> bool:
        return all(module.monotone for module in self.modules)

    @property
    def size(self) -> int:
        return sum(len(module.function.nodes) for module in self.modules)

    def _signals(self, cases: Floats) -> Floats:
        signals = np.concatenate([cases, np.empty((len(cases), len(self.modules), 2))], axis=1)
        for signal, module in enumerate(self.modules, len(self.names)):
            signals[:, signal] = module.function.outcomes(signals[:, module.inputs])
        return signals

    @cached_property
    def chances(self) -> Floats:
        """Of working and of failing, for every signal. The system's come last."""
        found: Floats = self._signals(self.lives.chances()[None])[0]
        return found

    def outcomes(self, cases: Floats) -> Floats:
        """The system's chances, for each case of the elements'."""
        return self._signals(cases)[:, -1]

    def chances_at(self, hours: Floats) -> Floats:
        """The system's, for each time since all was new."""
        parts = np.array_split(
            hours, min(len(hours) * (len(self.names) + len(self.modules)) // _CASES_AT_ONCE + 1, len(hours))
        )
        return np.concatenate([self.outcomes(self.lives.chances_at(part)) for part in parts])

    @cached_property
    def conditionals(self) -> Floats:
        """Per element: the system's failure probability if it works, if it has failed, and the difference."""
        found = np.tile([self.chances[-1, 1], self.chances[-1, 1], 0.0], (len(self.chances), 1))
        found[-1] = 0, 1, 1
        for signal, module in reversed(list(enumerate(self.modules, len(self.names)))):
            if_false, if_true, slope = found[signal]
            own = module.function.conditionals(self.chances[module.inputs])
            found[module.inputs, :2] = own[:, :2] * if_true + (1 - own[:, :2]) * if_false
            found[module.inputs, 2] = own[:, 2] * slope
        return found[: len(self.names)]

    def pivotal(self) -> Floats:
        """Per element, the probability that its change changes the system's state; NaN past the budget."""
        if self.monotone:
            return self.conditionals[:, 2]
        found = np.zeros(len(self.chances))
        found[-1] = 1
        for signal, module in reversed(list(enumerate(self.modules, len(self.names)))):
            chances = self.chances[module.inputs]
            own = module.function.conditionals(chances)[:, 2]
            if not module.monotone:
                module.store.allow(_PIVOTAL_BUDGET, _PIVOTAL_BUDGET)
                try:
                    roots = [module.store.pivotal(module.root, variable) for variable in range(len(own))]
                    own = module.store.probabilities(chances)[roots]
                except OverBudgetError:
                    own = own * np.nan
            found[module.inputs] = own * found[signal]
        return found[: len(self.names)]
