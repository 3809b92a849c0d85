"""A system as independent parts in series. It lasts while every part does, so its reliability is their product.

Two elements are in one part if a minimal cut set holds both, or if a chain of such sets links them.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from relcore.common.arrays import Flags
from relcore.logic.diagram import TRUE, Diagram, OverBudgetError
from relcore.logic.failure import Failure, Module

_LARGEST_SPLIT = 300_000  # nodes; a larger diagram would take seconds to split, and is kept as one part
_SPLIT_BUDGET = 2_000_000  # steps for a module's minimal cut sets


@dataclass(frozen=True, eq=False)
class Part:
    """Some inputs of a module, which fail the system by themselves when they make that module true."""

    module: Module
    variables: list[int]  # of the module, sorted
    elements: list[int]  # all that lie under those variables
    inner_modules: dict[int, Module]  # those under the variables, by signal, each after those that it uses

    @property
    def is_single(self) -> bool:
        """Whether it is one element, whose first failure fails the system."""
        return len(self.elements) == 1 and self.monotone

    @property
    def monotone(self) -> bool:
        """Whether no failure can restore it."""
        return self.module.monotone and all(module.monotone for module in self.inner_modules.values())

    @cached_property
    def _function(self) -> Diagram:
        return self.module.function.restricted(self.variables)

    def fails(self, failed: Flags) -> Flags:
        """Whether the part has failed in each state. `failed` has a row per element and a column per state."""
        signals = dict(zip(self.elements, failed, strict=True))
        for signal, module in self.inner_modules.items():
            signals[signal] = module.function.values(np.array([signals[own] for own in module.inputs]))
        inputs = [self.module.inputs[variable] for variable in self.variables]
        return self._function.values(np.array([signals[own] for own in inputs]))


def series_parts(failure: Failure) -> Iterator[Part]:
    """Split the system, whose failure must not be a constant. An element that cannot matter may be left out."""
    modules = dict(failure.bottom_up())
    waiting = [failure.modules[-1]]
    while waiting:
        module = waiting.pop()
        for variables in _series_groups(module):
            first_input = module.inputs[variables[0]]
            if module.monotone and len(variables) == 1 and first_input in modules:
                waiting.append(modules[first_input])  # it fails the system by itself, and may split further
            else:
                yield _part(module, variables, modules)


def _part(module: Module, variables: list[int], modules: dict[int, Module]) -> Part:
    signals = [module.inputs[variable] for variable in variables]
    for signal in signals:  # the list grows as the walk goes down
        if signal in modules:
            signals.extend(modules[signal].inputs)
    elements = sorted(signal for signal in signals if signal not in modules)
    inner_modules = {signal: modules[signal] for signal in sorted(signals) if signal in modules}
    return Part(module, variables, elements, inner_modules)


def _series_groups(module: Module) -> list[list[int]]:
    """The module's variables in groups that share no minimal cut set; or in one group, if those sets cannot tell."""
    as_one = [list(range(len(module.inputs)))]
    if not module.monotone or len(module.function.nodes) > _LARGEST_SPLIT:
        return as_one
    module.store.allow(_SPLIT_BUDGET, _SPLIT_BUDGET)
    try:
        cut_sets = module.store.diagram(module.store.minimal_sets(module.root, True, False))
    except OverBudgetError:
        return as_one
    return _linked_variables(cut_sets) if len(cut_sets.nodes) <= _LARGEST_SPLIT else as_one


def _linked_variables(family: Diagram) -> list[list[int]]:
    """Group the variables that the sets of a family link, by union-find on its diagram.

    A node's variable shares a set with that of its high child, and of each low child from there on.
    """
    nodes = family.nodes.tolist()
    leader = {variable: variable for variable, _, _ in nodes[TRUE + 1 :]}

    def leader_of(variable: int) -> int:
        while leader[variable] != variable:
            leader[variable] = leader[leader[variable]]
            variable = leader[variable]
        return variable

    walked = set()  # the nodes that are already linked to all their low children
    for variable, _, node in nodes[TRUE + 1 :]:
        while node > TRUE:
            other, low, _ = nodes[node]
            leader[leader_of(other)] = leader_of(variable)
            if node in walked:
                break
            walked.add(node)
            node = low

    groups = defaultdict(list)
    for variable in sorted(leader):
        groups[leader_of(variable)].append(variable)
    return list(groups.values())
