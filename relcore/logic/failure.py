"""When a system fails, as a tree of modules: parts that share no element, each with a decision diagram of its own.

A "signal" is anything that a module can take as an input. The elements are the first signals, the modules follow,
and the last signal is the failure of the whole system.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from relcore.common.arrays import Floats
from relcore.logic.diagram import DIFFERENCE, IF_FALSE, IF_TRUE, Diagram, OverBudgetError, Store
from relcore.logic.life import FAILS, Lives

SYSTEM = -1  # its place among the signals

_CHANCES_AT_ONCE = 2**21  # times multiplied by signals: more is a little quicker, and takes more memory
_PIVOTAL_BUDGET = 10_000_000  # steps per module with negation; past it, the failure frequency is not given


@dataclass(frozen=True, eq=False)
class Module:
    """A Boolean function of some signals. Every module but the last is false while all its inputs are."""

    store: Store
    root: int
    inputs: list[int]  # the signal behind each variable
    monotone: bool = True  # it is known that no input's failure can make it false

    @cached_property
    def function(self) -> Diagram:
        """Its diagram."""
        return self.store.diagram(self.root)

    @cached_property
    def _pivotal_roots(self) -> list[int] | None:
        self.store.allow(_PIVOTAL_BUDGET, _PIVOTAL_BUDGET)
        try:
            return [self.store.pivotal(self.root, variable) for variable in range(len(self.inputs))]
        except OverBudgetError:
            return None

    def pivotal(self, chances: Floats) -> Floats:
        """Per input, the probability that its change changes the module's value; NaN past the budget."""
        if self.monotone:
            return self.function.conditionals(chances)[:, DIFFERENCE]
        roots = self._pivotal_roots
        if roots is None:
            return np.full(len(self.inputs), np.nan)
        return self.store.probabilities(chances)[roots]


@dataclass(frozen=True, eq=False)
class Failure:
    """The structure function of a system, with the lives of its elements."""

    names: Sequence[str]
    lives: Lives
    modules: Sequence[Module]  # each after those that it uses
    steps_per_node: int = 2  # the least that its minimal sets take, which spares an attempt that must fail

    @property
    def monotone(self) -> bool:
        """Whether the system is coherent: no failure can restore it."""
        return all(module.monotone for module in self.modules)

    @property
    def size(self) -> int:
        """The nodes in all its diagrams."""
        return sum(len(module.function.nodes) for module in self.modules)

    def with_lives(self, lives: Lives) -> "Failure":
        """The same structure with other lives."""
        return replace(self, lives=lives)

    def bottom_up(self) -> Iterator[tuple[int, Module]]:
        """Each module with its signal, after the modules that it uses."""
        return enumerate(self.modules, len(self.names))

    def top_down(self) -> Iterator[tuple[int, Module]]:
        """Each module with its signal, before the modules that it uses."""
        return reversed(list(self.bottom_up()))

    def signal_chances(self, cases: Floats) -> Floats:
        """The chances of every signal, for each case of the elements' chances."""
        of_modules = np.empty((len(cases), len(self.modules), 2))
        signals = np.concatenate([cases, of_modules], axis=1)
        for signal, module in self.bottom_up():
            signals[:, signal] = module.function.outcomes(signals[:, module.inputs])
        return signals

    @cached_property
    def chances(self) -> Floats:
        """The chances of every signal: in the long run with repair, and otherwise at the mission time."""
        found: Floats = self.signal_chances(self.lives.chances()[None])[0]
        return found

    def outcomes(self, cases: Floats) -> Floats:
        """The system's chances, for each case of the elements' chances."""
        return self.signal_chances(cases)[:, SYSTEM]

    def chances_at(self, hours: Floats) -> Floats:
        """The chances of the system's state at each time since all was new."""
        signals = len(self.names) + len(self.modules)
        batches = min(len(hours) * signals // _CHANCES_AT_ONCE + 1, len(hours))
        return np.concatenate([self.outcomes(self.lives.chances_at(part)) for part in np.array_split(hours, batches)])

    @cached_property
    def conditionals(self) -> Floats:
        """`conditionals_for` the system's own chances."""
        return self.conditionals_for(self.chances)

    def conditionals_for(self, chances: Floats) -> Floats:
        """Per element: the system's failure probability if it works, if it has failed, and the difference.

        The difference is Birnbaum's importance. `chances` are those of every signal.
        """
        probability = chances[SYSTEM, FAILS]
        found = np.tile([probability, probability, 0.0], (len(chances), 1))
        found[SYSTEM] = 0, 1, 1
        for signal, module in self.top_down():
            if_module_false, if_module_true, module_difference = found[signal]
            within = module.function.conditionals(chances[module.inputs])
            for given in (IF_FALSE, IF_TRUE):
                module_true = within[:, given]
                found[module.inputs, given] = module_true * if_module_true + (1 - module_true) * if_module_false
            found[module.inputs, DIFFERENCE] = within[:, DIFFERENCE] * module_difference
        return found[: len(self.names)]

    def pivotal(self) -> Floats:
        """`pivotal_for` the system's own chances, which in a coherent system is Birnbaum's importance."""
        return self.conditionals[:, DIFFERENCE] if self.monotone else self.pivotal_for(self.chances)

    def pivotal_for(self, chances: Floats) -> Floats:
        """Per element, the probability that its change changes the system's state; NaN past the budget."""
        found = np.zeros(len(chances))
        found[SYSTEM] = 1
        for signal, module in self.top_down():
            found[module.inputs] = module.pivotal(chances[module.inputs]) * found[signal]
        return found[: len(self.names)]
