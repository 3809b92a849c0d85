"""A MATPOWER case as the data of a composite study."""

from relcore.formats.matpower.outages import OUTAGE_COLUMNS, Outage
from relcore.formats.matpower.reading import read_matpower

__all__ = ["OUTAGE_COLUMNS", "Outage", "read_matpower"]
