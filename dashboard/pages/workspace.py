"""Saved studies, and drafts with unsaved edits."""

import streamlit as st

from relcore.kinds import KINDS
from relcore.workspace import Saved
from relcore.workspace.drafts import Unsaved

from .. import session, widgets
from ..hosting.services import shared
from ..hosting.visitor import visitor

_LISTED = 40


def _heading(title: str, kind: str, *details: str) -> None:
    with st.container(gap=None):
        widgets.text(title, "heading")
        widgets.text(" · ".join(filter(None, [KINDS[kind].label, *details])), "caption")


def _draft(draft: Unsaved) -> None:
    workspace, me = shared().workspace, visitor()
    _heading(draft.title, draft.kind, f"edited {widgets.when(draft.touched)}")
    if st.button("Continue", key=f"continue {draft.id}") and (found := workspace.drafts.get(draft.id)):
        session.go_to(found)
    with st.popover("Discard", key=f"discard menu {draft.id}"):
        if st.button("Discard these edits for good", key=f"discard {draft.id}", type="primary"):
            workspace.drafts.discard(me.owner, draft.id)
            st.session_state.get("drafts", {}).pop(draft.kind, None)
            st.rerun()


def _study(saved: Saved) -> None:
    workspace, me = shared().workspace, visitor()
    shared_by = f"shared by {saved.owner}" if saved.owner not in ("", me.person) else ""
    _heading(saved.title, saved.kind, f"revision {saved.revision}", widgets.when(saved.saved), shared_by)
    if st.button("Open", key=f"open {saved.id}"):
        session.go_to(session.open_saved(saved.id))
    if st.button("Duplicate", key=f"duplicate {saved.id}"):
        workspace.studies.duplicate(me.person, saved.id)
        st.rerun()
    with (
        st.popover("Rename", key=f"rename menu {saved.id} {saved.revision}"),
        st.form(f"rename {saved.id}", border=False),
    ):
        title = st.text_input("New title", saved.title).strip()
        if st.form_submit_button("Give it this title") and title:
            workspace.studies.rename(me.person, saved.id, title)
            st.rerun()
    with st.popover("Delete", disabled=bool(shared_by), key=f"delete menu {saved.id}"):
        if st.button("Delete it, with its revisions and runs", key=f"delete {saved.id}", type="primary"):
            workspace.studies.delete(me.person, saved.id)
            st.rerun()


def show() -> None:
    workspace, me = shared().workspace, visitor()
    with st.container(horizontal=True, vertical_alignment="center"):
        widgets.text("Workspace", "title")
        wanted = st.text_input(
            "Search", placeholder="Search by title", label_visibility="collapsed", width=260
        ).casefold()
        if me.person:
            widgets.text(f"Signed in as {me.person}", "caption")
            st.button("Sign out", on_click=st.logout)

    drafts = [draft for draft in workspace.drafts.unsaved(me.owner) if wanted in draft.title.casefold()]
    studies = [saved for saved in workspace.studies.listed(me.person) if wanted in saved.title.casefold()]
    if drafts:
        st.subheader("Your drafts with unsaved edits", anchor=False)
    for draft in drafts[:_LISTED]:
        with st.container(border=True, horizontal=True, vertical_alignment="center"):
            _draft(draft)
    st.subheader("Saved studies", anchor=False)
    for saved in studies[:_LISTED]:
        with widgets.reporting(), st.container(border=True, horizontal=True, vertical_alignment="center"):
            _study(saved)
    if max(len(drafts), len(studies)) > _LISTED:
        widgets.text(f"Only the latest {_LISTED} are shown. Search to find the others.", "caption")
    if not studies:
        widgets.text("None found." if wanted else "None yet. Open a study and press Save.", "caption")
        st.page_link(session.page("home"), label="Browse the examples", icon=":material/home:")
