"""Generators, variates, and the one driver that runs every simulation."""
