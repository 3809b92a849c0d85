"""A utility's record of interruptions: its IEEE 1366 indices, and a feeder's rates calibrated to it."""

from relcore.power.feeder.rows import MOMENTARY_MINUTES
from relcore.power.outage_log.log import HEADINGS, OutageLog
from relcore.power.outage_log.rows import Interruption

__all__ = ["HEADINGS", "MOMENTARY_MINUTES", "Interruption", "OutageLog"]
