"""The workspace file: its tables, how to recognise it, and what it means when SQLite cannot use it."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from relcore.errors import InputError

APPLICATION_ID = 0x72656C63  # "relc"
WAIT_SECONDS = 30  # for another writer to finish: far longer than any edit takes, yet short of seeming to hang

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
    """,
    # A draft's notes move into the study's own cells, so that they are saved with it. drafts.notes is no longer used.
    """
    UPDATE steps SET cells = with_notes(cells, (SELECT notes FROM drafts WHERE id = steps.draft))
        WHERE draft IN (SELECT id FROM drafts WHERE notes != '[]');
    UPDATE drafts SET notes = '[]';
    """,
]

# What to tell the user, by the start of the name of SQLite's error.
_TROUBLES = {
    ("SQLITE_BUSY", "SQLITE_LOCKED"): "another program keeps the workspace locked. Close it, and try again.",
    ("SQLITE_FULL",): "the disk is full, so the change was not stored. Free some space, and try again.",
    ("SQLITE_IOERR",): "the workspace cannot be read or written. Check that its disk is there and is not full.",
    ("SQLITE_READONLY", "SQLITE_PERM"): "the workspace is read-only. Allow writing to the file and to its folder.",
    ("SQLITE_CORRUPT",): "the workspace is damaged. Put a backup in its place.",
}


def file_of(workspace: Path) -> Path:
    """The file of a workspace that is given by its file or by its folder."""
    return workspace / "workspace.sqlite" if workspace.is_dir() else workspace


def version_of(sql: sqlite3.Connection, file: Path) -> int:
    """The number of migrations that a file has had. Raises InputError for another program's database."""
    (application,) = sql.execute("PRAGMA application_id").fetchone()
    if application == APPLICATION_ID:
        (version,) = sql.execute("PRAGMA user_version").fetchone()
        return int(version)
    if sql.execute("SELECT 1 FROM sqlite_master").fetchone():
        raise InputError(f"{file}: it is some other program's database, not a relcore workspace.")
    return 0


@contextmanager
def explaining(file: Path) -> Iterator[None]:
    """Turn the errors of SQLite and of the file system into an InputError that says what to do."""
    try:
        yield
    except (sqlite3.IntegrityError, sqlite3.ProgrammingError):
        raise  # these are mistakes of ours, and no trouble with the file
    except (OSError, sqlite3.Error) as error:
        code = getattr(error, "sqlite_errorname", "")
        reason = error.strerror if isinstance(error, OSError) else error
        unknown = f"it cannot be opened as a workspace ({reason}). Check the name, and that you may write there."
        trouble = next((text for codes, text in _TROUBLES.items() if code.startswith(codes)), unknown)
        raise InputError(f"{file}: {trouble}") from None
