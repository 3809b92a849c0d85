"""Plane frames: their collapse mechanisms from their geometry, and the probability of collapse.

`statics` writes the frame's equilibrium, `limit_lp` finds the mechanism that governs for given loads and strengths,
and `search` collects the mechanisms that matter. Each then becomes a limit state of a series system.
"""

from relcore.structural.frame.model import Frame, RegularFrame

__all__ = ["Frame", "RegularFrame"]
