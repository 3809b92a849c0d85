"""One table of the draft as an editable grid.

The grid reports all its edits against the rows that it was first given, so those stay fixed while it is on the page.
When the table changes by another way, a new grid takes its place.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import pandas as pd
import streamlit as st

from relcore import editing
from relcore.columns import Column, tables_of
from relcore.editing import Cells
from relcore.kinds import KINDS
from relcore.workspace import Draft
from relcore.workspace.database import new_id

from .. import session
from ..forms import MOST_CHOICES

_ROW_PIXELS, _MOST_PIXELS = 31, 436


@dataclass(eq=False)
class _Grid:
    draft: str
    table: str
    base: list[Cells]
    choices: dict[str, tuple[str, ...]]  # by shown column; none for one that takes any text
    rows: list[Cells] | None  # as it shows them now
    key: str = field(default_factory=new_id)
    frame: pd.DataFrame | None = None


def edited_rows(base: list[Cells], changes: Mapping[str, Any], columns: Mapping[str, Column]) -> list[Cells]:
    edits = {int(number): cells for number, cells in changes.get("edited_rows", {}).items()}
    deleted = set(changes.get("deleted_rows", ()))
    rows = [
        editing.row_of(row | edits[k], columns) if k in edits else row for k, row in enumerate(base) if k not in deleted
    ]
    for added in changes.get("added_rows", ()):
        rows.append(editing.row_of({key: cell for key, cell in added.items() if key in columns}, columns))
    return [row for row in rows if any(not isinstance(cell, bool) for cell in row.values())]


def _store(kind: str, grid: _Grid) -> None:
    model, changes = KINDS[kind], st.session_state[grid.key]
    rows = edited_rows(grid.base, changes, tables_of(model)[grid.table])
    session.edit(kind, editing.with_table(model, session.held(kind).cells, grid.table, rows))
    grid.rows = None if changes.get("deleted_rows") else rows  # a new grid numbers the rows afresh


def _choices(draft: Draft, table: str, column: Column, rows: list[Cells]) -> tuple[str, ...]:
    kind = KINDS[draft.kind]
    own = {other.defines for other in tables_of(kind)[table].values()}
    if column.choices:
        return column.choices
    if not column.refers_to or column.refers_to in own or column.formula or column.type != "text":
        return ()
    names = editing.names(kind, draft.cells, column.refers_to)
    return tuple(names) if len(names) <= MOST_CHOICES else ()


def show(draft: Draft, table: str, every_column: bool) -> None:
    columns, rows = tables_of(KINDS[draft.kind])[table], draft.cells.get(table, [])
    grid: _Grid | None = st.session_state.get("grid")
    if grid and ((grid.draft, grid.table) != (draft.id, table) or grid.key not in st.session_state):
        grid = None
    filled = {key for row in (*rows, *(grid.base if grid else ())) for key in row}
    shown = [column for key, column in columns.items() if every_column or key in filled or not column.advanced]
    shown.sort(key=lambda column: not (column.required or column.key in filled))  # the blank ones may be out of sight
    choices = {column.key: _choices(draft, table, column, rows) for column in shown}
    if not grid or grid.rows != rows or grid.choices != choices:
        grid = st.session_state["grid"] = _Grid(draft.id, table, rows, choices, rows)
    if grid.frame is None:
        grid.frame = pd.DataFrame({c.key: _series(c, grid.base) for c in shown}).set_axis(
            pd.RangeIndex(1, len(grid.base) + 1)
        )
    st.data_editor(
        grid.frame,
        key=grid.key,
        on_change=_store,
        args=(draft.kind, grid),
        num_rows="dynamic",
        hide_index=False,
        placeholder="",
        row_height=_ROW_PIXELS,
        height=min(max(len(grid.base) + 3, 7) * _ROW_PIXELS + 6, _MOST_PIXELS),
        column_config={"_index": st.column_config.Column("", width=36, disabled=True)}
        | {column.key: _configuration(column, choices[column.key], grid.frame[column.key]) for column in shown},
    )


def _series(column: Column, rows: list[Cells]) -> "pd.Series[Any]":
    cells = [row.get(column.key, column.default if column.type == "flag" else None) for row in rows]
    if column.type == "flag" and all(isinstance(cell, bool) for cell in cells):
        return pd.Series(cells, dtype=bool)
    return pd.Series([None if cell is None else str(cell) for cell in cells], dtype="string")


def _configuration(column: Column, choices: tuple[str, ...], cells: "pd.Series[Any]") -> Any:
    usual = "" if column.default in (None, "", ()) else f" Blank means {editing.cell_of(column.default)}."
    if cells.dtype == bool:
        return st.column_config.CheckboxColumn(column.heading, help=column.help, default=column.default)
    if choices:
        listed = list(dict.fromkeys([*choices, *cells.dropna()]))  # a wrong value stays in sight
        return st.column_config.SelectboxColumn(column.heading, help=column.help + usual, options=listed)
    numeric, width = column.type in ("number", "integer"), 300 if column.formula and column.required else None
    return st.column_config.TextColumn(
        column.heading, help=column.help + usual, width=width, alignment="right" if numeric else None
    )
