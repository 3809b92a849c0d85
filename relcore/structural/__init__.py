"""Structural reliability."""
