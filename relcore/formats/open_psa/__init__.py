"""Fault trees in the Open-PSA Model Exchange Format."""

from relcore.formats.open_psa.reading import read_open_psa
from relcore.formats.open_psa.writing import write_open_psa

__all__ = ["read_open_psa", "write_open_psa"]
