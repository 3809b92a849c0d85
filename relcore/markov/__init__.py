"""Markov models in discrete and continuous time."""

from relcore.markov.model import Markov

__all__ = ["Markov"]
