"""The Model tab: the settings and tables of the draft, beside its drawing."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import streamlit as st

from relcore import editing
from relcore.columns import columns_of, is_blank, settings_of, tables_of
from relcore.drawings import draw
from relcore.errors import InputError
from relcore.formats.files import TABLE_SUFFIXES, read_table
from relcore.kinds import KINDS
from relcore.logic.fault_tree import FaultTree
from relcore.result import Result
from relcore.study import Study
from relcore.workspace import Draft

from .. import forms, session, widgets
from . import grid

_SETTINGS = "settings"


def show(draft: Draft, results: Sequence[Result], run_id: int | None) -> None:
    kind, checked = KINDS[draft.kind], session.checked(draft)
    tables = sorted(
        tables_of(kind), key=lambda key: (columns_of(kind)[key].advanced, not columns_of(kind)[key].required)
    )
    labels = {key: columns_of(kind)[key].label for key in tables} | {_SETTINGS: "Settings"}
    part = st.segmented_control(
        "Part of the study",
        labels,
        default=tables[0],
        required=True,
        format_func=labels.__getitem__,
        key=f"part {draft.kind}",
        label_visibility="collapsed",
        persist_state="session",
    )
    left, right = st.columns([3, 2], gap="medium")
    with left:
        if part == _SETTINGS:
            _settings(draft)
        else:
            _table(draft, part)
    with right:
        widgets.faults(kind, checked.faults)
        last = st.session_state.setdefault("drawings", {})
        if study := checked.study:
            top = _drawn_from(study)
            key, part_drawn = (
                (draft.id, draft.model_digest, run_id, top),
                study.model_copy(update={"top": top}) if top else study,
            )
            last[draft.kind] = draft.id, session.remembered("drawing", key, lambda: draw(part_drawn, *results))
        if draft.kind in last and last[draft.kind][0] == draft.id:
            widgets.drawing(last[draft.kind][1], faded=not study)
        if description := draft.cells.get("description"):
            widgets.text(description, "caption")


def _drawn_from(study: Study) -> str | None:
    """A large fault tree is drawn a branch at a time."""
    if not isinstance(study, FaultTree) or len(study.gates) + len(study.events) <= 25:
        return None
    names = [gate.name for gate in study.gates]
    return st.selectbox("Draw from", names, None, placeholder="Draw from another gate", label_visibility="collapsed")


def _settings(draft: Draft) -> None:
    kind = KINDS[draft.kind]
    columns = sorted(
        settings_of(kind).values(), key=lambda column: (column.key == "description", column.type == "flag")
    )
    for k, column in enumerate(columns):
        if k % 2 == 0 or column.key == "description":
            cells = st.columns(1 if column.key == "description" else 2, vertical_alignment="bottom")
        with cells[k % len(cells)]:
            choices = editing.names(kind, draft.cells, column.refers_to) if column.refers_to else ()
            change = partial(_set, draft.kind, column.key)
            forms.field(column, f"setting {draft.id} {column.key}", draft.cells.get(column.key), choices, change)


def _set(kind: str, key: str, value: Any) -> None:
    cells = {name: cell for name, cell in session.held(kind).cells.items() if name != key}
    session.edit(kind, cells if is_blank(value) else cells | {key: value})


def _table(draft: Draft, table: str) -> None:
    kind, above = KINDS[draft.kind], st.container()
    with st.container(horizontal=True, vertical_alignment="center"):
        with st.popover("Paste or upload", icon=":material/content_paste:", type="tertiary"):
            _bring_table(draft, table)
        if groups := editing.groups(kind):
            with st.popover("Rename", icon=":material/edit:", type="tertiary"):
                _rename(draft, groups)
        hidden = any(column.advanced for column in tables_of(kind)[table].values())
        every = hidden and st.toggle("All columns", key=f"every column {draft.kind} {table}")
    with above:
        grid.show(draft, table, every)
    widgets.text(
        f"{columns_of(kind)[table].help} Click the last row to add one; tick a row's left edge to delete it.", "caption"
    )


def _bring_table(draft: Draft, table: str) -> None:
    kind = KINDS[draft.kind]
    with st.form(f"bring {table}", border=False, width=440):
        pasted = st.text_area("Paste cells from a spreadsheet, with their headings")
        file = st.file_uploader("Or choose a file", [suffix[1:] for suffix in TABLE_SUFFIXES])
        with st.container(horizontal=True):
            replace, append = st.form_submit_button("Replace the table"), st.form_submit_button("Add to it")
    if not (replace or append):
        return
    with widgets.reporting(kind):
        columns = tables_of(kind)[table]
        name, content = (file.name, file.getvalue()) if file else ("pasted.txt", pasted.encode())
        rows, notes = read_table(table, columns, name, content)
        if not rows:
            raise InputError("There are no rows in it. Give the headings, and at least one row under them.")
        kept = draft.cells.get(table, []) if append else []
        session.edit(draft.kind, draft.cells | {table: kept + [editing.row_of(row, columns) for row in rows]})
        for remark in notes:
            session.tell(remark, "warning")
        st.rerun()


def _rename(draft: Draft, groups: list[str]) -> None:
    kind = KINDS[draft.kind]
    group = st.selectbox("One of the", groups, key=f"rename group {draft.kind}") if len(groups) > 1 else groups[0]
    names = session.remembered(
        "names", (draft.id, draft.version, group), lambda: editing.names(kind, draft.cells, group)
    )
    with st.form("rename", border=False, width=300):
        old = st.selectbox("Now called", names) if len(names) <= forms.MOST_CHOICES else st.text_input("Now called")
        new = st.text_input("New name", help="Every row and formula that uses the old name follows.")
        asked = st.form_submit_button("Rename everywhere")
    if asked and old:
        with widgets.reporting():
            session.edit(draft.kind, editing.rename(kind, draft.cells, group, old, new))
            st.rerun()
