"""What the server was started with."""

from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Limits:
    """What the server allows. The samples, seconds and megabytes are for each run."""

    workers: int = 4  # runs at once, on the whole server
    runs_per_person: int = 2  # running or waiting
    waiting: int = 100  # runs in the queue, on the whole server
    samples: int = 10**11
    seconds: float = 900.0
    memory_mb: int = 2048


@dataclass(frozen=True)
class Settings:
    """The options of `relcore dashboard` that the pages and the workers need."""

    file: str | None = None  # a study or example that each new browser opens on
    workspace: Path | None = None  # None is the file in the user's data folder
    limits: Limits = Limits()
    scheduler: str | None = None  # the address of a Dask cluster
    sign_in: bool = False
