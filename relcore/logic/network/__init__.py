"""Reliability networks: components between nodes, from a source to a target."""

from relcore.logic.network.blocks import Block, k_of_n, parallel, series
from relcore.logic.network.model import Network

__all__ = ["Block", "Network", "k_of_n", "parallel", "series"]
