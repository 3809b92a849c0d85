"""Composite adequacy: whether generation and transmission together can serve each bus."""

from relcore.power.composite.model import Composite

__all__ = ["Composite"]
