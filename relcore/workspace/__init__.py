"""Saved studies with their revisions, drafts with their undo steps, and past runs, in one SQLite file."""

from pathlib import Path

from relcore.workspace.database import Database, default_path
from relcore.workspace.drafts import Draft, Drafts
from relcore.workspace.runs import Outcome, Run, Runs
from relcore.workspace.studies import ConflictError, Revision, Saved, Studies

__all__ = ["ConflictError", "Draft", "Outcome", "Revision", "Run", "Saved", "Workspace"]


class Workspace:
    """The dashboard's store. Any number of threads and processes may use one file at once.

    Parameters
    ----------
    path : pathlib.Path, optional
        The workspace file, or its folder. By default it is in the user's data folder.

    Attributes
    ----------
    drafts, studies, runs
        What people are editing, what they have saved, and what they have run.
    """

    def __init__(self, path: Path | None = None) -> None:
        self.database = Database(path or default_path())
        self.drafts = Drafts(self.database)
        self.studies = Studies(self.database)
        self.runs = Runs(self.database)
