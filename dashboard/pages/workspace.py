"""The Workspace page: saved studies, and drafts with unsaved edits."""

import streamlit as st

from relcore.kinds import KINDS
from relcore.workspace import Saved
from relcore.workspace.drafts import Unsaved

from .. import session, widgets
from ..hosting.services import shared
from ..hosting.visitor import visitor

_MOST_LISTED = 40  # of the drafts, and of the studies; the search finds the others
_SEARCH_WIDTH = 260  # pixels


def show() -> None:
    """List the visitor's drafts and studies whose titles match the search, the latest first."""
    workspace = shared().workspace
    me = visitor()
    wanted = _head(me.person).casefold()
    drafts = [draft for draft in workspace.drafts.unsaved(me.owner) if wanted in draft.title.casefold()]
    studies = [saved for saved in workspace.studies.listed(me.person) if wanted in saved.title.casefold()]

    if drafts:
        st.subheader("Your drafts with unsaved edits", anchor=False)
    for draft in drafts[:_MOST_LISTED]:
        with widgets.reporting(), st.container(border=True, horizontal=True, vertical_alignment="center"):
            _draft(draft)
    st.subheader("Saved studies", anchor=False)
    for saved in studies[:_MOST_LISTED]:
        with widgets.reporting(), st.container(border=True, horizontal=True, vertical_alignment="center"):
            _study(saved)

    if max(len(drafts), len(studies)) > _MOST_LISTED:
        widgets.text(f"Only the latest {_MOST_LISTED} are shown. Search to find the others.", "caption")
    if not studies:
        widgets.text("None found." if wanted else "None yet. Open a study and press Save.", "caption")
        st.page_link(session.page("home"), label="Browse the examples", icon=":material/home:")


def _head(person: str) -> str:
    """Show the title, the search field and who is signed in, and return the words searched for."""
    with st.container(horizontal=True, vertical_alignment="center"):
        widgets.text("Workspace", "title")
        words = st.text_input(
            "Search", placeholder="Search by title", label_visibility="collapsed", width=_SEARCH_WIDTH
        )
        if person:
            widgets.text(f"Signed in as {person}", "caption")
            st.button("Sign out", on_click=st.logout)
    return words


def _heading(title: str, kind: str, *details: str) -> None:
    with st.container(gap=None):
        widgets.text(title, "heading")
        widgets.text(widgets.dotted(KINDS[kind].label, *details), "caption")


def _draft(draft: Unsaved) -> None:
    """One line of the list of drafts."""
    drafts = shared().workspace.drafts
    _heading(draft.title, draft.kind, f"edited {widgets.when(draft.touched)}")
    if st.button("Continue", key=f"continue {draft.id}") and (found := drafts.get(draft.id)):
        session.go_to(found)
    with st.popover("Discard", key=f"discard menu {draft.id}"):
        if st.button("Discard these edits for good", key=f"discard {draft.id}", type="primary"):
            drafts.discard(visitor().owner, draft.id)
            session.release(draft.kind, draft.id)
            st.rerun()


def _study(saved: Saved) -> None:
    """One line of the list of saved studies. Only its owner can delete a study."""
    studies = shared().workspace.studies
    person = visitor().person
    shared_by = f"shared by {saved.owner}" if saved.owner not in ("", person) else ""
    _heading(saved.title, saved.kind, f"revision {saved.revision}", widgets.when(saved.saved), shared_by)
    if st.button("Open", key=f"open {saved.id}"):
        session.go_to(session.open_saved(saved.id))
    if st.button("Duplicate", key=f"duplicate {saved.id}"):
        studies.duplicate(person, saved.id)
        st.rerun()
    rename_menu = st.popover("Rename", key=f"rename menu {saved.id} {saved.revision}")
    with rename_menu, st.form(f"rename {saved.id}", border=False):
        title = st.text_input("New title", saved.title).strip()
        if st.form_submit_button("Give it this title") and title:
            studies.rename(person, saved.id, title)
            st.rerun()
    with st.popover("Delete", disabled=bool(shared_by), key=f"delete menu {saved.id}"):
        if st.button("Delete it, with its revisions and runs", key=f"delete {saved.id}", type="primary"):
            studies.delete(person, saved.id)
            st.rerun()
