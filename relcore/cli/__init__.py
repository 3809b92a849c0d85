"""The `relcore` command."""

from relcore.cli.commands import app, main

__all__ = ["app", "main"]
