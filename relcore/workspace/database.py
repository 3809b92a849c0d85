"""Opening the workspace file, its transactions, and how a study is stored in it."""

import hashlib
import json
import secrets
import sqlite3
import zlib
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from relcore.editing import with_notes
from relcore.errors import InputError
from relcore.workspace.backup import back_up
from relcore.workspace.schema import APPLICATION_ID, MIGRATIONS, WAIT_SECONDS, explaining, file_of, version_of

_OWNER_ONLY = 0o600
_ID_BYTES = 15


def default_path() -> Path:
    """The workspace file in the user's data folder."""
    import platformdirs

    return platformdirs.user_data_path("relcore", appauthor=False) / "workspace.sqlite"


def new_id() -> str:
    """A name for a study or a draft. It is too long to guess, since links carry it."""
    return secrets.token_urlsafe(_ID_BYTES)


def packed(data: Any) -> bytes:
    """Plain data as it is stored: compressed JSON."""
    return zlib.compress(json.dumps(data).encode(), 1)


def unpacked(content: bytes) -> Any:
    """The plain data that `packed` stored."""
    return json.loads(zlib.decompress(content))


def digest_of(data: Any) -> str:
    """A fingerprint that is equal for equal data."""
    return hashlib.sha256(json.dumps(data, sort_keys=True).encode()).hexdigest()


def _packed_with_notes(cells: bytes, notes: str) -> bytes:
    return packed(with_notes(unpacked(cells), json.loads(notes)))


class Database:
    """One SQLite file, brought up to the present schema. Any trouble with the file is raised as InputError."""

    def __init__(self, path: Path) -> None:
        with explaining(path):
            self.path = file_of(path)
            self.path.parent.mkdir(parents=True, exist_ok=True)
            self.path.touch(_OWNER_ONLY)
            self._migrate()
            # Held open, so that the write-ahead log is not folded in and deleted after every transaction.
            self._anchor = sqlite3.connect(self.path, WAIT_SECONDS, check_same_thread=False)
            self._anchor.execute("PRAGMA journal_mode = WAL")
            self._anchor.execute("SELECT count(*) FROM studies").fetchall()

    @contextmanager
    def transaction(self, write: bool = False) -> Iterator[sqlite3.Connection]:
        """A connection whose changes are stored together at the end, or not at all."""
        with explaining(self.path), closing(sqlite3.connect(self.path, WAIT_SECONDS, isolation_level=None)) as sql:
            sql.row_factory = sqlite3.Row
            sql.execute("PRAGMA foreign_keys = ON")
            sql.execute("BEGIN IMMEDIATE" if write else "BEGIN")
            yield sql
            sql.execute("COMMIT")

    def _migrate(self) -> None:
        """Apply the migrations that the file lacks. A file that lacks none is only read."""
        with self.transaction() as sql:
            if version_of(sql, self.path) == len(MIGRATIONS):
                return
        with self.transaction(write=True) as sql:
            version = version_of(sql, self.path)  # another process may have migrated it meanwhile
            if version > len(MIGRATIONS):
                raise InputError(f"{self.path}: a newer relcore wrote this workspace. Upgrade relcore to open it.")
            sql.create_function("with_notes", 2, _packed_with_notes)
            for statement in ";".join(MIGRATIONS[version:]).split(";"):
                sql.execute(statement)
            sql.execute(f"PRAGMA application_id = {APPLICATION_ID}")
            sql.execute(f"PRAGMA user_version = {len(MIGRATIONS)}")

    def back_up(self, target: Path) -> None:
        """Write a consistent copy, even while the server runs."""
        back_up(self.path, target)
