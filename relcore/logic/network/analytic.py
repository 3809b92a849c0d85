"""The exact analysis of a network."""

import math
from typing import TYPE_CHECKING

import numpy as np

from relcore.logic.measures import Failure
from relcore.logic.network.graph import graph_of
from relcore.logic.network.structure import failure_diagram
from relcore.result import Answer, Estimate

if TYPE_CHECKING:
    from relcore.logic.network.model import Network

_LARGEST_FOR_SETS = 2_000_000  # nodes: on a larger diagram the attempt would only use up its budget


def solve(network: "Network") -> Answer:
    graph = graph_of(network)
    failure = Failure(*failure_diagram(graph), graph.names, graph.chances())
    function, chances = failure.store.function(failure.root), failure.variable_chances
    unreliability = function.probability(chances)
    indices = {"reliability": function.probability(chances, False), "unreliability": unreliability}
    tables, warnings, roots = {}, graph.idle_warnings(), {}
    for name, paths in (("cut_sets", False), ("path_sets", True)):
        roots[name] = root = failure.minimal_sets(paths) if len(function.nodes) <= _LARGEST_FOR_SETS else None
        indices[name] = math.nan
        if root is not None:
            family = failure.store.family(root)
            indices[name], tables[name] = family.total(np.ones(len(chances))), failure.set_table(family, paths)
        if not paths:
            indices["rare_event"] = math.nan if root is None else family.total(chances[:, 1])
    tables["importance"] = failure.importance(unreliability, function.conditionals(chances), roots["cut_sets"])

    missing = [f"minimal {name.replace('_', ' ')}" for name, root in roots.items() if root is None]
    missing += ["Fussell-Vesely importance"] if unreliability and tables["importance"]["fussell_vesely"].hasnans else []
    if missing:
        warnings.append(f"The reliability is exact, but the network is too large to give its {' or '.join(missing)}.")
    return Answer({name: Estimate(value) for name, value in indices.items()}, tables, warnings)
