"""Finished runs, each with the exact study that it was made on."""

import time
from dataclasses import dataclass
from typing import Any, NamedTuple, TypedDict

from relcore.comparison import Comparison
from relcore.editing import Cells
from relcore.formats.results import unpack
from relcore.workspace.database import Database, packed, unpacked
from relcore.workspace.drafts import Draft

_KEPT = 50  # for each draft that was never saved


class Outcome(TypedDict):
    """What a run gave, as plain data."""

    results: list[dict[str, Any]]  # packed
    refusals: dict[str, str]  # by method


class Past(NamedTuple):
    """A line in the list of past runs."""

    id: int
    task: str
    author: str
    finished: float
    digest: str


@dataclass(frozen=True, eq=False)
class Run:
    """A finished run with the cells that it was made on."""

    id: int
    digest: str  # the draft's model_digest at the time
    cells: Cells
    comparison: Comparison  # it has no results if every method was refused


class Runs:
    """The finished runs of all drafts and saved studies."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def add(self, draft: Draft, task: str, author: str, outcome: Outcome) -> None:
        """Store a finished run, and drop the oldest ones of a draft that was never saved."""
        row = (draft.id, draft.id, task, author, time.time(), draft.model_digest, packed(draft.cells), packed(outcome))
        with self._database.transaction(write=True) as sql:
            sql.execute(
                "INSERT INTO runs VALUES (NULL, (SELECT id FROM drafts WHERE id = ?), (SELECT study FROM "
                "drafts WHERE id = ?), ?, ?, ?, ?, ?, ?)",
                row,
            )
            old = "SELECT id FROM runs WHERE draft = ? AND study IS NULL ORDER BY id DESC LIMIT -1 OFFSET ?"
            sql.execute(f"DELETE FROM runs WHERE id IN ({old})", (draft.id, _KEPT))

    def of(self, draft: Draft, with_study: bool) -> list[Past]:
        """The draft's runs, the latest first. With `with_study`, also those of others on its saved study."""
        with self._database.transaction() as sql:
            query = "SELECT id, task, author, finished, digest FROM runs WHERE draft = ? OR study = ? ORDER BY id DESC"
            return [Past(*row) for row in sql.execute(query, (draft.id, draft.study if with_study else None))]

    def latest(self, draft: Draft, task: str, with_study: bool) -> int | None:
        """The id of the draft's last run of a task, or else of one on the same model in its saved study."""
        with self._database.transaction() as sql:
            query = """SELECT id FROM runs WHERE task = :task AND (draft = :draft OR study = :study AND digest =
            :digest) ORDER BY draft IS :draft DESC, id DESC LIMIT 1"""
            keys = {
                "task": task,
                "draft": draft.id,
                "study": draft.study if with_study else None,
                "digest": draft.model_digest,
            }
            row = sql.execute(query, keys).fetchone()
            return int(row["id"]) if row else None

    def get(self, run_id: int) -> Run | None:
        """The run with this id, or None."""
        with self._database.transaction() as sql:
            row = sql.execute("SELECT digest, cells, outcome FROM runs WHERE id = ?", (run_id,)).fetchone()
        if row is None:
            return None
        outcome: Outcome = unpacked(row["outcome"])
        results = {data["method"]: unpack(data) for data in outcome["results"]}
        return Run(run_id, row["digest"], unpacked(row["cells"]), Comparison(results, outcome["refusals"]))
