"""What all visitors share. Nothing here holds anyone's model or result outside the workspace's own rules."""

import threading
from dataclasses import dataclass, field

from relcore.examples import open_named
from relcore.formats.files import Opened
from relcore.workspace import Workspace

from .jobs import Pool
from .settings import Settings


@dataclass(frozen=True)
class Services:
    """The parts of one running server."""

    settings: Settings
    workspace: Workspace
    pool: Pool
    opened: Opened | None  # the file that the server was started on
    greeted: set[str] = field(default_factory=set)  # those for whom it has been opened


_lock = threading.RLock()
_started: list[Services] = []


def start(settings: Settings) -> Services:
    """Open the workspace and start the workers. Raises InputError if the workspace or the first study is unusable."""
    opened = open_named(settings.file) if settings.file else None
    with _lock:
        _started[:] = [Services(settings, Workspace(settings.workspace), Pool(settings.limits), opened)]
        return _started[0]


def shared() -> Services:
    """Return the running server's services. If none were started, they start with the default settings."""
    with _lock:
        return _started[0] if _started else start(Settings())
