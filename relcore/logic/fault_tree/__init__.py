"""Fault trees: a top event as gates over basic events."""

from relcore.logic.fault_tree.model import FaultTree

__all__ = ["FaultTree"]
