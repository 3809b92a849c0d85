"""Operations on a study's cells, as an editor holds them.

Every cell is text or a tick, and the study need not be valid yet. An operation returns new cells and leaves the given
ones as they are, so an earlier version can be kept for undo. Rows are counted from 1, as in error messages.

Setting a cell changes that cell alone. A name changes in several cells only through `rename` or `redirect`.
"""

from relcore.editing.cells import Cells, cell_of, cells_of, row_of
from relcore.editing.naming import Location, Retyped, groups, names, redirect, rename, retyped_names, uses
from relcore.editing.notes import notes_of, with_notes, without_note
from relcore.editing.rows import (
    add_rows,
    delete_rows,
    empty_rows,
    reconnect,
    set_cells,
    set_setting,
    with_table,
)

__all__ = [
    "Cells",
    "Location",
    "Retyped",
    "add_rows",
    "cell_of",
    "cells_of",
    "delete_rows",
    "empty_rows",
    "groups",
    "names",
    "notes_of",
    "reconnect",
    "redirect",
    "rename",
    "retyped_names",
    "row_of",
    "set_cells",
    "set_setting",
    "uses",
    "with_notes",
    "with_table",
    "without_note",
]
