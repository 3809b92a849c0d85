"""Filling one table from pasted cells or from a file."""

import streamlit as st

from relcore import editing
from relcore.columns import tables_of
from relcore.errors import InputError
from relcore.formats.files import TABLE_SUFFIXES, read_table
from relcore.kinds import KINDS
from relcore.workspace import Draft

from .. import session, widgets

_PASTED = "pasted.txt"  # the reader goes by a file's suffix, and names the file in its notes
_FORM_WIDTH = 440  # pixels


def menu(draft: Draft, table: str) -> None:
    """Show the menu "Paste or upload". After each import it is a new one: closed, and with nothing left in it."""
    key = f"import {draft.kind} {table} {st.session_state.get('imports', 0)}"
    with st.popover("Paste or upload", icon=":material/content_paste:", type="tertiary", key=key):
        with st.form(f"{key} form", border=False, width=_FORM_WIDTH):
            pasted = st.text_area("Paste cells from a spreadsheet, with their headings", key=f"{key} text")
            file = st.file_uploader("Or choose a file", widgets.file_types(TABLE_SUFFIXES), key=f"{key} file")
            with st.container(horizontal=True):
                replacing = st.form_submit_button("Replace the table")
                adding = st.form_submit_button("Add to it")
        if not (replacing or adding):
            return
        with widgets.reporting(KINDS[draft.kind]):
            if file and pasted.strip():
                raise InputError("There are both pasted cells and a file. Remove one of them.")
            if file:
                _import(draft, table, file.name, file.getvalue(), replacing)
            else:
                _import(draft, table, _PASTED, pasted.encode(), replacing)
            st.session_state["imports"] = st.session_state.get("imports", 0) + 1
            st.rerun()


def _import(draft: Draft, table: str, name: str, content: bytes, replacing: bool) -> None:
    """Read the rows into the draft, and add what the reader assumed or left out to the study's notes."""
    kind = KINDS[draft.kind]
    rows, notes = read_table(table, tables_of(kind)[table], name, content, draft.cells)
    if not rows:
        raise InputError("There are no rows in it. Give the headings, and at least one row under them.")
    cells = editing.with_table(kind, draft.cells, table, []) if replacing else draft.cells
    cells = editing.add_rows(kind, cells, table, rows)
    notes = [note.replace(_PASTED, f"Pasted {table.replace('_', ' ')}", 1) for note in notes]
    session.edit(draft.kind, editing.with_notes(cells, notes))
