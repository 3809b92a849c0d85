"""The Model tab: one table of the draft, or its settings, beside its input errors and its drawing."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import streamlit as st

from relcore import editing
from relcore.columns import columns_of, settings_of, tables_of
from relcore.drawings import draw
from relcore.kinds import KINDS
from relcore.result import Result
from relcore.views.common.view import view_of
from relcore.workspace import Draft

from .. import forms, session, widgets
from . import grid, importing, renaming

_SETTINGS = "settings"
# The shares of the page's width that the table and the drawing get
_USUAL_SHARES = (3, 2)
_WIDE_TABLE_SHARES = (7, 3)


def show(draft: Draft, results: Sequence[Result], run_id: int | None) -> None:
    """Show the tab. The `results`, of the run `run_id`, are marked on the drawing."""
    with st.container(horizontal=True, vertical_alignment="center"):
        part = _chosen_part(draft.kind)
        st.space("stretch")
        every_column = part != _SETTINGS and _table_tools(draft, part)
    is_wide = part != _SETTINGS and grid.is_wide(draft, part)
    left, right = st.columns(_WIDE_TABLE_SHARES if is_wide else _USUAL_SHARES, gap="medium")
    if part == _SETTINGS:
        with left:
            _settings(draft)
    else:
        with left:
            before_edits = grid.show(draft, part, every_column)
            _table_help(draft.kind, part)
        with right:
            renaming.offer(draft, before_edits, part)
    with right:
        _input_errors(draft)
        _drawing(draft, results, run_id, cramped=is_wide)
        if description := draft.cells.get("description"):
            widgets.text(description, "caption")


def _chosen_part(kind: str) -> str:
    """Offer the tables, the required ones first and the advanced ones last, and then the settings."""
    tables = [column for column in columns_of(KINDS[kind]).values() if column.type == "table"]
    tables.sort(key=lambda table: (table.advanced, not table.required))
    labels = {table.key: table.label for table in tables} | {_SETTINGS: "Settings"}
    return st.segmented_control(
        "Part of the study",
        labels,
        default=tables[0].key,
        required=True,
        format_func=labels.__getitem__,
        key=f"part {kind}",
        label_visibility="collapsed",
        persist_state="session",
    )


def _table_tools(draft: Draft, table: str) -> bool:
    """Show the menus that act on a table, and return whether "All columns" is on."""
    has_advanced = any(column.advanced for column in tables_of(KINDS[draft.kind])[table].values())
    with st.container(horizontal=True, vertical_alignment="center", width="content"):
        importing.menu(draft, table)
        renaming.menu(draft)
        if not has_advanced:
            return False
        return st.toggle("All columns", key=f"every column {draft.kind} {table}", persist_state="session")


def _table_help(kind: str, table: str) -> None:
    purpose = columns_of(KINDS[kind])[table].help
    editing_help = "To add a row, click under the last one. To delete a row, tick its left edge and press Delete."
    st.space("xsmall")  # for the grid's own buttons
    widgets.text(f"{purpose} {editing_help}", "caption")


def _settings(draft: Draft) -> None:
    """Show the settings in pairs, with the tick boxes and then the description last. The notes have their own place."""
    settings = dict(settings_of(KINDS[draft.kind]))
    del settings["notes"]
    description = settings.pop("description")
    paired = sorted(settings.values(), key=lambda column: column.type == "flag")
    for first in range(0, len(paired), 2):
        for place, column in zip(st.columns(2, vertical_alignment="bottom"), paired[first:], strict=False):
            with place:
                _setting(draft, column.key)
    _setting(draft, description.key)


def _setting(draft: Draft, key: str) -> None:
    kind = KINDS[draft.kind]
    column = settings_of(kind)[key]
    opening = session.opening(draft)
    names = editing.names(kind, draft.cells, column.refers_to) if column.refers_to and not column.formula else []
    forms.field(
        column, f"setting {opening} {key}", draft.cells.get(key), names, partial(_set, draft.kind, opening, key)
    )


def _set(kind: str, opening: str, key: str, value: Any) -> None:
    draft = session.held(kind)
    if session.opening(draft) == opening:
        session.edit(kind, editing.set_setting(KINDS[kind], draft.cells, key, value))


def _input_errors(draft: Draft) -> None:
    kind = KINDS[draft.kind]
    widgets.faults(kind, session.checked(draft).faults, heading="Fix these input errors")
    if any(editing.empty_rows(draft.cells, table) for table in tables_of(kind)):
        st.button("Delete the empty rows", on_click=_delete_empty_rows, args=(draft.kind,))


def _delete_empty_rows(kind: str) -> None:
    cells = session.held(kind).cells
    for table in tables_of(KINDS[kind]):
        cells = editing.delete_rows(KINDS[kind], cells, table, editing.empty_rows(cells, table))
    session.edit(kind, cells)


def _drawing(draft: Draft, results: Sequence[Result], run_id: int | None, cramped: bool) -> None:
    """Draw the study. While it has input errors, its last drawing stays, faded."""
    study = session.checked(draft).study
    last_drawings = session.kept("drawings")
    opening = session.opening(draft)
    if study:
        parts = view_of(draft.kind).parts(study)
        part = _part_to_draw(list(parts))
        key = (opening, draft.model_digest, run_id, part)
        picture = session.remembered("drawing", key, lambda: draw(parts[part]() if part else study, *results))
        last_drawings[draft.kind] = (opening, picture)
    drawn_for, picture = last_drawings.get(draft.kind, (None, None))
    if drawn_for == opening:
        widgets.drawing(picture, faded=not study, cramped=cramped)


def _part_to_draw(parts: list[str]) -> str | None:
    if not parts:
        return None
    return st.selectbox("Draw from", parts, None, placeholder="Draw one part only", label_visibility="collapsed")
