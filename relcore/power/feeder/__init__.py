"""Radial distribution feeders."""

from relcore.power.feeder.model import Feeder

__all__ = ["Feeder"]
