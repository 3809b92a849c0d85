"""Generation adequacy: whether the units can meet the load, with the network left out."""

from relcore.power.generation.model import Generation
from relcore.power.generation.table import CapacityOutageTable
from relcore.power.generation.unit_states import UnitStates

__all__ = ["CapacityOutageTable", "Generation", "UnitStates"]
