"""Saved studies, their revisions, and who may open them.

A person is an e-mail address, or "" where nobody signs in. What "" owns belongs to the whole team.
"""

import sqlite3
import time
from collections.abc import Iterable
from typing import NamedTuple

from relcore.editing import Cells
from relcore.errors import InputError
from relcore.workspace import drafts
from relcore.workspace.database import Database, digest_of, new_id, packed, unpacked
from relcore.workspace.drafts import Draft, title_of

_LISTED = "(owner IN ('', :person) OR id IN (SELECT study FROM shares WHERE person = :person))"
_LATEST = """SELECT id, kind, title, owner, open_by_link, number, author, saved FROM studies JOIN revisions ON study
= id WHERE number = (SELECT max(number) FROM revisions WHERE study = id)"""


class Saved(NamedTuple):
    """A study at its latest revision."""

    id: str
    kind: str
    title: str
    owner: str
    open_by_link: bool
    revision: int
    author: str
    saved: float


class Revision(NamedTuple):
    """One saved version of a study."""

    number: int
    title: str
    author: str
    saved: float


class ConflictError(Exception):
    """Someone saved the study after this draft was opened."""

    def __init__(self, theirs: Saved) -> None:
        super().__init__(theirs)
        self.theirs = theirs


def _open(sql: sqlite3.Connection, person: str, study: str, own: bool = False) -> Saved:
    query = f"{_LATEST} AND id = :id AND (open_by_link OR {_LISTED})"
    if not (row := sql.execute(query, {"id": study, "person": person}).fetchone()):
        raise InputError("This study has been deleted, or is not shared with you.")
    if own and row["owner"] not in ("", person):
        raise InputError("Only the study's owner can do this.")
    return Saved(*row)


def _create(sql: sqlite3.Connection, person: str, kind: str) -> str:
    study = new_id()
    sql.execute("INSERT INTO studies (id, owner, kind) VALUES (?, ?, ?)", (study, person, kind))
    return study


def _add(sql: sqlite3.Connection, person: str, study: str, number: int, cells: Cells) -> None:
    row = (study, number, title_of(cells), person, time.time(), packed(cells))
    sql.execute("INSERT INTO revisions VALUES (?, ?, ?, ?, ?, ?)", row)


def _cells(sql: sqlite3.Connection, study: str, number: int) -> Cells:
    row = sql.execute("SELECT cells FROM revisions WHERE study = ? AND number = ?", (study, number)).fetchone()
    if not row:
        raise InputError(f"The study has no revision {number}.")
    return dict(unpacked(row["cells"]))


class Studies:
    """The saved studies. Every call names the person, and raises InputError for a study that is not theirs to see."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def listed(self, person: str) -> list[Saved]:
        """The studies that the person owns or that are shared with them, the latest first."""
        with self._database.transaction() as sql:
            return [
                Saved(*row) for row in sql.execute(f"{_LATEST} AND {_LISTED} ORDER BY saved DESC", {"person": person})
            ]

    def get(self, person: str, study: str) -> Saved:
        """One study at its latest revision."""
        with self._database.transaction() as sql:
            return _open(sql, person, study)

    def cells(self, person: str, study: str, revision: int | None = None) -> Cells:
        """The cells of one revision; by default, of the latest."""
        with self._database.transaction() as sql:
            latest = _open(sql, person, study)
            return _cells(sql, study, revision or latest.revision)

    def revisions(self, person: str, study: str) -> list[Revision]:
        """A study's revisions, the latest first."""
        with self._database.transaction() as sql:
            _open(sql, person, study)
            query = "SELECT number, title, author, saved FROM revisions WHERE study = ? ORDER BY number DESC"
            return [Revision(*row) for row in sql.execute(query, (study,))]

    def save(self, person: str, draft: Draft, *, as_new: bool = False, over: int | None = None) -> Draft:
        """Store a draft as the next revision of its study, or as a new study.

        Raises ConflictError if there is a newer revision than the draft started from, unless `over` gives that
        revision's number. It then stays in the history.
        """
        with self._database.transaction(write=True) as sql:
            if as_new or not sql.execute("SELECT 1 FROM studies WHERE id = ?", (draft.study,)).fetchone():
                study = _create(sql, person, draft.kind)
                number = 1
            else:
                latest = _open(sql, person, str(draft.study))
                if latest.revision not in (draft.revision, over):
                    raise ConflictError(latest)
                study = latest.id
                number = latest.revision + 1
            _add(sql, person, study, number, draft.cells)
            sql.execute(
                "UPDATE drafts SET study = ?, revision = ?, clean_digest = ?, version = version + 1 WHERE id = ?",
                (study, number, digest_of(draft.cells), draft.id),
            )
            sql.execute("UPDATE runs SET study = ? WHERE draft = ? AND study IS NULL", (study, draft.id))
            if saved := drafts.read(sql, draft.id):
                return saved
        return drafts.Drafts(self._database).start(draft.owner, draft.cells, study=study, revision=number)

    def rename(self, person: str, study: str, title: str) -> None:
        """Add a revision that differs only in its title."""
        with self._database.transaction(write=True) as sql:
            latest = _open(sql, person, study)
            _add(sql, person, study, latest.revision + 1, _cells(sql, study, latest.revision) | {"title": title})

    def duplicate(self, person: str, study: str) -> str:
        """Copy the latest revision into a new study of the person's own, and return its id."""
        with self._database.transaction(write=True) as sql:
            latest = _open(sql, person, study)
            copy = _create(sql, person, latest.kind)
            _add(sql, person, copy, 1, _cells(sql, study, latest.revision) | {"title": f"{latest.title} (copy)"})
            return copy

    def delete(self, person: str, study: str) -> None:
        """Delete a study with its revisions and runs. A draft of it lives on as unsaved work."""
        with self._database.transaction(write=True) as sql:
            _open(sql, person, study, own=True)
            sql.execute("UPDATE drafts SET version = version + 1 WHERE study = ?", (study,))
            sql.execute("DELETE FROM studies WHERE id = ?", (study,))

    def shared_with(self, person: str, study: str) -> list[str]:
        """The addresses of those with whom the study is shared."""
        with self._database.transaction() as sql:
            _open(sql, person, study)
            return [row[0] for row in sql.execute("SELECT person FROM shares WHERE study = ? ORDER BY 1", (study,))]

    def share(self, person: str, study: str, people: Iterable[str], by_link: bool = False) -> None:
        """From now on just these people may open and save it, and with `by_link` all who have its link."""
        with self._database.transaction(write=True) as sql:
            _open(sql, person, study, own=True)
            sql.execute("DELETE FROM shares WHERE study = ?", (study,))
            addresses = {other.strip().lower() for other in people} - {""}
            sql.executemany("INSERT INTO shares VALUES (?, ?)", [(study, address) for address in addresses])
            sql.execute("UPDATE studies SET open_by_link = ? WHERE id = ?", (by_link, study))
