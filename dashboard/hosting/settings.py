"""What the server was started with."""

from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Limits:
    workers: int = 4  # runs at once, on the whole server
    runs_per_person: int = 2  # running or waiting
    waiting: int = 100
    samples: int = 10**11
    seconds: float = 900.0
    memory_mb: int = 2048


@dataclass(frozen=True)
class Settings:
    file: str | None = None  # a study or example that each new browser opens on
    workspace: Path | None = None
    limits: Limits = Limits()
    scheduler: str | None = None
    sign_in: bool = False
