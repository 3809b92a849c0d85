"""The file, its schema, and how a study is stored in it."""

import hashlib
import json
import secrets
import sqlite3
import zlib
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from relcore.errors import InputError

_APPLICATION_ID = 0x72656C63  # "relc"
_WAIT_SECONDS = 30

# Step n takes the schema from version n to n + 1. A released step is never changed: add another.
MIGRATIONS = [
    """
    CREATE TABLE studies (
        id TEXT PRIMARY KEY, owner TEXT NOT NULL, kind TEXT NOT NULL, open_by_link INTEGER NOT NULL DEFAULT 0);
    CREATE TABLE revisions (
        study TEXT NOT NULL REFERENCES studies ON DELETE CASCADE, number INTEGER NOT NULL, title TEXT NOT NULL,
        author TEXT NOT NULL, saved REAL NOT NULL, cells BLOB NOT NULL, PRIMARY KEY (study, number));
    CREATE TABLE shares (
        study TEXT NOT NULL REFERENCES studies ON DELETE CASCADE, person TEXT NOT NULL, PRIMARY KEY (study, person));
    CREATE TABLE drafts (
        id TEXT PRIMARY KEY, owner TEXT NOT NULL, kind TEXT NOT NULL, title TEXT NOT NULL, touched REAL NOT NULL,
        version INTEGER NOT NULL, step INTEGER NOT NULL, digest TEXT NOT NULL, clean_digest TEXT NOT NULL,
        notes TEXT NOT NULL, study TEXT REFERENCES studies ON DELETE SET NULL, revision INTEGER NOT NULL);
    CREATE INDEX drafts_by_owner ON drafts (owner, touched);
    CREATE TABLE steps (
        draft TEXT NOT NULL REFERENCES drafts ON DELETE CASCADE, number INTEGER NOT NULL, cells BLOB NOT NULL,
        PRIMARY KEY (draft, number));
    CREATE TABLE runs (
        id INTEGER PRIMARY KEY AUTOINCREMENT, draft TEXT REFERENCES drafts ON DELETE SET NULL,
        study TEXT REFERENCES studies ON DELETE CASCADE, task TEXT NOT NULL, author TEXT NOT NULL,
        finished REAL NOT NULL, digest TEXT NOT NULL, cells BLOB NOT NULL, outcome BLOB NOT NULL);
    CREATE INDEX runs_by_draft ON runs (draft);
    CREATE INDEX runs_by_study ON runs (study);
    """
]


def default_path() -> Path:
    import platformdirs

    return platformdirs.user_data_path("relcore", appauthor=False) / "workspace.sqlite"


def new_id() -> str:
    """Too long to guess, since links carry it."""
    return secrets.token_urlsafe(15)


def packed(data: Any) -> bytes:
    return zlib.compress(json.dumps(data).encode(), 1)


def unpacked(content: bytes) -> Any:
    return json.loads(zlib.decompress(content))


def digest_of(data: Any) -> str:
    return hashlib.sha256(json.dumps(data, sort_keys=True).encode()).hexdigest()


class Database:
    def __init__(self, path: Path) -> None:
        self.path = path / "workspace.sqlite" if path.is_dir() else path
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            self.path.touch(0o600)
            self._migrate()
            # Held open, so that the write-ahead log is not folded in and deleted after every transaction.
            self._anchor = sqlite3.connect(self.path, _WAIT_SECONDS, check_same_thread=False)
            self._anchor.execute("PRAGMA journal_mode = WAL")
            self._anchor.execute("SELECT count(*) FROM studies").fetchall()
        except (OSError, sqlite3.Error) as error:
            raise InputError(f"{self.path}: it cannot be opened as a workspace ({error}).") from None

    @contextmanager
    def transaction(self, write: bool = False) -> Iterator[sqlite3.Connection]:
        with closing(sqlite3.connect(self.path, _WAIT_SECONDS, isolation_level=None)) as connection:
            connection.row_factory = sqlite3.Row
            connection.execute("PRAGMA foreign_keys = ON")
            connection.execute("BEGIN IMMEDIATE" if write else "BEGIN")
            yield connection
            connection.execute("COMMIT")

    def _migrate(self) -> None:
        with self.transaction(write=True) as sql:
            version, application = (
                sql.execute(f"PRAGMA {key}").fetchone()[0] for key in ("user_version", "application_id")
            )
            if application != _APPLICATION_ID and sql.execute("SELECT 1 FROM sqlite_master").fetchone():
                raise InputError(f"{self.path}: it is some other program's database, not a relcore workspace.")
            if version > len(MIGRATIONS):
                raise InputError(f"{self.path}: a newer relcore wrote this workspace. Upgrade relcore to open it.")
            for statement in ";".join(MIGRATIONS[version:]).split(";"):
                sql.execute(statement)
            sql.execute(f"PRAGMA application_id = {_APPLICATION_ID}")
            sql.execute(f"PRAGMA user_version = {len(MIGRATIONS)}")

    def back_up(self, target: Path) -> None:
        """A consistent copy, even while the server runs."""
        if target.exists():
            raise InputError(f"{target}: it is already there. Give the copy a new name.")
        try:
            target.touch(0o600)
            with closing(sqlite3.connect(target)) as copy:
                self._anchor.backup(copy)
        except (OSError, sqlite3.Error) as error:
            raise InputError(f"{target}: it cannot be written ({error}).") from None
