"""The Model tab, where a study's tables and settings are edited, and the list of its notes."""

from . import notes
from .model_tab import show

__all__ = ["notes", "show"]
