"""Copying a workspace while it is in use."""

import os
import sqlite3
import tempfile
from contextlib import closing
from pathlib import Path

from relcore.errors import InputError
from relcore.workspace.schema import WAIT_SECONDS, explaining, file_of, version_of

_OWNER_ONLY = 0o600


def back_up(workspace: Path, target: Path) -> None:
    """Write a consistent copy of a workspace. It only reads the workspace, and so does not wait for those who write.

    The copy gets its name only when it is whole and has passed SQLite's check, so a backup that fails leaves nothing.
    """
    with explaining(workspace):
        source_file = file_of(workspace)
        if not source_file.exists():
            raise InputError(f"{source_file}: there is no such workspace.")
        source = _open_for_reading(source_file)
    with closing(source):
        with explaining(source_file):
            source.execute("BEGIN")  # the copy is of this moment, whatever is written meanwhile
            if version_of(source, source_file) == 0:
                raise InputError(f"{source_file}: it is empty, so there is nothing to back up.")
        try:
            _write_copy(source, source_file, target)
        except (OSError, sqlite3.Error) as error:
            raise InputError(f"{target}: it cannot be written ({error}). No backup was made.") from None


def _open_for_reading(file: Path) -> sqlite3.Connection:
    address = f"{file.resolve().as_uri()}?mode=ro"
    in_use = Path(f"{file}-wal").exists()
    if not in_use and not os.access(file.parent, os.W_OK):
        address += "&immutable=1"  # or SQLite would need to create its lock files in that folder
    return sqlite3.connect(address, WAIT_SECONDS, isolation_level=None, uri=True)


def _write_copy(source: sqlite3.Connection, source_file: Path, target: Path) -> None:
    """Copy into a hidden folder beside the target, check the copy, and only then give it its name."""
    if target.exists():
        raise InputError(f"{target}: it is already there. Give the copy a new name.")
    with tempfile.TemporaryDirectory(prefix=".unfinished-backup-", dir=target.parent) as folder:
        draft = Path(folder, "copy")
        draft.touch(_OWNER_ONLY)
        with closing(sqlite3.connect(draft)) as copy:
            source.backup(copy)
            (finding,) = copy.execute("PRAGMA quick_check(1)").fetchone()
        if finding != "ok":
            raise InputError(f"{source_file}: the workspace is damaged ({finding}). No backup was made.")
        draft.rename(target)
