"""The exact analysis of a network."""

from relcore.logic.analysis import analyse
from relcore.logic.network.graph import graph_of
from relcore.logic.network.inputs import NetworkInputs
from relcore.logic.network.structure import failure_of
from relcore.result import Answer


def solve(network: NetworkInputs) -> Answer:
    """The method `analytic`."""
    graph = graph_of(network)
    return analyse(graph.system(), failure_of(graph))
