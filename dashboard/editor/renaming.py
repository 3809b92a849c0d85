"""Renaming, which is an action of its own and says what it changed. Typing in a cell never renames."""

import streamlit as st

from relcore import editing
from relcore.columns import columns_of, tables_of
from relcore.editing import Cells, Location, Retyped
from relcore.kinds import KINDS
from relcore.study import Study
from relcore.workspace import Draft

from .. import forms, session, widgets

_CELLS_LISTED = 8  # in a message; the others are counted
_OFFERS_SHOWN = 3  # the next ones appear as these are taken
_FORM_WIDTH = 300  # pixels


def menu(draft: Draft) -> None:
    """Show the menu "Rename". After each rename it is a new one: closed, and with nothing left in it."""
    kind = KINDS[draft.kind]
    groups = editing.groups(kind)
    if not groups:
        return
    key = f"rename {draft.kind} {st.session_state.get('renames', 0)}"
    with st.popover("Rename", icon=":material/edit:", type="tertiary", key=key):
        group = st.selectbox("One of the", groups, key=f"{key} group") if len(groups) > 1 else groups[0]
        names = session.remembered("names", (draft, group), lambda: editing.names(kind, draft.cells, group))
        with st.form(f"{key} form", border=False, width=_FORM_WIDTH):
            old = st.selectbox("Now called", names) if len(names) <= forms.MOST_CHOICES else st.text_input("Now called")
            new = st.text_input("New name", key=f"{key} new", help="Every row and formula that uses the name follows.")
            asked = st.form_submit_button("Rename everywhere", disabled=not names)
        if asked and old:
            with widgets.reporting():
                session.edit(draft.kind, editing.rename(kind, draft.cells, group, old, new))
                _tell_changes(draft, group, old.strip(), new.strip())
                st.session_state["renames"] = st.session_state.get("renames", 0) + 1
                st.rerun()


def offer(draft: Draft, before: Cells, table: str) -> None:
    """Where a name was typed over while other cells still use it, offer to change those cells too."""
    kind = KINDS[draft.kind]
    if session.checked(draft).study:
        return
    for retyped in editing.retyped_names(kind, before, draft.cells, table)[:_OFFERS_SHOWN]:
        group, old, new = retyped
        places = _listed(kind, editing.uses(kind, draft.cells, group, old))
        widgets.note(f"You typed “{new}” over “{old}”, which is still used in {places}.")
        st.button("Rename it there too", key=f"follow {group} {old}", on_click=_follow, args=(draft.kind, retyped))


def _follow(kind: str, retyped: Retyped) -> None:
    draft = session.held(kind)
    session.edit(kind, editing.redirect(KINDS[kind], draft.cells, *retyped))
    _tell_changes(draft, *retyped)


def _tell_changes(before: Draft, group: str, old: str, new: str) -> None:
    kind = KINDS[before.kind]
    changed = editing.uses(kind, before.cells, group, old)
    session.tell(f"Renamed “{old}” to “{new}” in {_listed(kind, changed)}.", "good")


def _listed(kind: type[Study], cells: list[Location]) -> str:
    """Such as "2 cells: Sections, row 3, To; Loads, row 1, Node"."""
    places = [_place(kind, cell) for cell in cells[:_CELLS_LISTED]]
    if len(cells) > len(places):
        places.append(f"and {len(cells) - len(places):,} more")
    count = "1 cell" if len(cells) == 1 else f"{len(cells):,} cells"
    return f"{count}: {'; '.join(places)}"


def _place(kind: type[Study], cell: Location) -> str:
    if not cell.table:
        return f"Settings, {columns_of(kind)[cell.column].label}"
    return f"{columns_of(kind)[cell.table].label}, row {cell.row}, {tables_of(kind)[cell.table][cell.column].label}"
