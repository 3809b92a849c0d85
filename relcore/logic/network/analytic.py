"""The exact analysis of a network."""

from typing import TYPE_CHECKING

from relcore.logic.analysis import analyse
from relcore.logic.network.graph import graph_of
from relcore.logic.network.structure import failure_of
from relcore.result import Answer

if TYPE_CHECKING:
    from relcore.logic.network.model import Network


def solve(network: "Network") -> Answer:
    graph = graph_of(network)
    return analyse(
        failure_of(graph), "unreliability", graph.idle_warnings(), {graph.names[k] for k in graph.connectors}
    )
