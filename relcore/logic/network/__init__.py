"""Reliability networks: components between nodes, from a source to a target."""

from relcore.logic.network.model import Network

__all__ = ["Network"]
