"""The Model tab, where a study's tables and settings are edited."""

from .model_tab import show

__all__ = ["show"]
