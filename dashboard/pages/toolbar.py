"""The head of a study's page: its title, and undo, open, save and download."""

import json
from collections.abc import Callable
from functools import partial

import streamlit as st

from relcore.errors import InputError
from relcore.formats.files import STUDY_SUFFIXES, TABLE_SUFFIXES, open_files
from relcore.formats.saving import study_content
from relcore.formats.workbook import write_workbook
from relcore.kinds import KINDS
from relcore.logic.fault_tree import FaultTree
from relcore.logic.network import Network
from relcore.workspace import ConflictError, Draft, Saved

from .. import catalogue, forms, session, widgets
from ..hosting.services import shared
from ..hosting.visitor import visitor


def show(draft: Draft) -> None:
    drafts = shared().workspace.drafts
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        with st.container(gap=None):
            widgets.text(draft.title, "title")
            widgets.text(f"{KINDS[draft.kind].label} · {_state(draft)}", "caption")
        st.button(
            "Undo",
            icon=":material/undo:",
            type="tertiary",
            disabled=not draft.can_undo,
            on_click=_step,
            args=(draft.kind, drafts.undo),
        )
        st.button(
            "Redo",
            icon=":material/redo:",
            type="tertiary",
            disabled=not draft.can_redo,
            on_click=_step,
            args=(draft.kind, drafts.redo),
        )
        with (menu := st.popover("Open", icon=":material/folder_open:", key=f"open {draft.id}", on_change="rerun")):
            if menu.open:
                _open_menu(draft)
        with st.popover("Download", icon=":material/download:"):
            _download_menu(draft)
        saving = st.button("Save", icon=":material/save:", help="Keep this as a revision in the workspace.")
    if saving:
        _save(draft)
    if (conflict := st.session_state.get("conflict")) and conflict[0] == draft.id:
        _conflict(draft, conflict[1])


def _state(draft: Draft) -> str:
    if draft.study:
        return f"revision {draft.revision}" + (", with unsaved edits" if draft.unsaved else ", saved")
    return "unsaved edits, kept as a draft" if draft.unsaved else "not in the workspace yet"


def _step(kind: str, move: Callable[[Draft], Draft]) -> None:
    session.hold(move(session.held(kind)))


def _save(draft: Draft, as_new: bool = False, over: int | None = None) -> None:
    st.session_state.pop("conflict", None)
    try:
        saved = session.hold(shared().workspace.studies.save(visitor().person, draft, as_new=as_new, over=over))
        session.tell(f"Saved as revision {saved.revision}. The History tab has a link for colleagues.", "good")
    except ConflictError as error:
        st.session_state["conflict"] = draft.id, error.theirs
    except InputError:
        session.tell(
            "The study is no longer shared with you, so your edits are saved as a study of your own.", "warning"
        )
        _save(draft, as_new=True)
    st.rerun()


def _conflict(draft: Draft, theirs: Saved) -> None:
    who = theirs.author or "Someone"
    widgets.note(
        f"Not saved: {who} saved revision {theirs.revision} at {widgets.when(theirs.saved)}, after you opened this "
        "study. Your edits are still here.",
        "warning",
    )
    with st.container(horizontal=True):
        if st.button("Save mine as a copy"):
            session.edit(draft.kind, draft.cells | {"title": f"{draft.title} (copy)"})
            _save(session.held(draft.kind), as_new=True)
        if st.button("Save mine as the next revision", help="Theirs stays in the history."):
            _save(draft, over=theirs.revision)
        if st.button("Open theirs", help="Yours is kept as a draft."):
            with widgets.reporting():
                session.go_to(session.open_saved(theirs.id))


def upload(key: str) -> None:
    suffixes = [suffix[1:] for suffix in dict.fromkeys(STUDY_SUFFIXES + TABLE_SUFFIXES)]
    files = st.file_uploader("Open a study file, with any tables that it names", suffixes, True, key=f"upload {key}")
    if files:
        with widgets.reporting():
            session.go_to(session.open_file(open_files({file.name: file.getvalue() for file in files})))


def _open_menu(draft: Draft) -> None:
    kind = KINDS[draft.kind]
    with st.container(width=420, gap="xsmall"):
        if st.button("New, from blank", icon=":material/add:", type="tertiary"):
            session.go_to(session.open_blank(draft.kind))
        if isinstance(study := session.checked(draft).study, Network) and st.button(
            "This network as a fault tree", icon=":material/lan:", type="tertiary"
        ):
            with widgets.reporting():
                session.go_to(session.open_study(study.to_fault_tree()))
        for example in catalogue.examples()[draft.kind]:
            if st.button(example.title, help=example.description, type="tertiary", icon=":material/description:"):
                session.go_to(session.open_example(example.name))
        if kind.templates and (
            name := st.selectbox(
                "Or build one from a template", kind.templates, None, lambda key: kind.templates[key].label
            )
        ):
            template = kind.templates[name]
            inputs = forms.ask(template, f"template {name}", across=2)
            if st.button("Build it"):
                with widgets.reporting(template):
                    session.go_to(session.open_study(inputs().study()))
        upload(draft.id)


def _download_menu(draft: Draft) -> None:
    kind = KINDS[draft.kind]
    if study := session.checked(draft).study:
        for label, suffix in (("YAML", ".yaml"), ("Excel workbook", ".xlsx"), ("JSON", ".json")):
            widgets.download(f"Study as {label}", draft.title, suffix, partial(study_content, study, suffix))
        if isinstance(study, FaultTree):
            widgets.download("Study as Open-PSA", draft.title, ".xml", partial(study_content, study, ".xml"))
    else:
        widgets.download(
            "Study as it stands, faults included", draft.title, ".json", json.dumps(draft.cells, indent=1).encode
        )
    widgets.download("Blank Excel template", f"{draft.kind} template", ".xlsx", partial(write_workbook, kind, {}))
