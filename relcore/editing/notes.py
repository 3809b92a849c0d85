"""A study's notes: what a reader assumed or left out. They are the setting `notes`, one to a line."""

from collections.abc import Iterable

from relcore.columns import as_lines
from relcore.editing.cells import Cells


def notes_of(cells: Cells) -> tuple[str, ...]:
    """Return the notes that these cells hold."""
    return tuple(as_lines(cells.get("notes", "")).splitlines())


def with_notes(cells: Cells, notes: Iterable[str]) -> Cells:
    """Return the cells with these notes added to the study's own."""
    text = as_lines([*notes_of(cells), *notes])
    return {**cells, "notes": text} if text else cells


def without_note(cells: Cells, note: str) -> Cells:
    """Return the cells without one note, which has been dealt with."""
    others = [kept for kept in notes_of(cells) if kept != note]
    bare = {key: value for key, value in cells.items() if key != "notes"}
    return with_notes(bare, others)
