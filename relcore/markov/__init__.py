"""Markov models in discrete and continuous time."""

from relcore.markov.model import Markov
from relcore.markov.templates import TEMPLATES

# A template builds a Markov study, so the class cannot name its templates until both exist.
Markov.templates = TEMPLATES

__all__ = ["Markov"]
