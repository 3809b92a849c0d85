"""Plane frames: their collapse mechanisms from their geometry, and the probability of collapse."""

from relcore.structural.frame.model import Frame
from relcore.structural.frame.templates import RegularFrame

__all__ = ["Frame", "RegularFrame"]
