"""The History tab: the study's link and revisions, its past runs, and the Python lines that repeat them."""

from functools import partial

import streamlit as st

from relcore.result import Result
from relcore.views import display
from relcore.workspace import Draft
from relcore.workspace.runs import Past
from relcore.workspace.studies import Revision

from .. import session, widgets
from ..hosting.services import shared
from ..hosting.visitor import visitor
from ..hosting.worker import REPEATS
from . import results


def show(draft: Draft) -> None:
    """Show the revisions and the link of a saved study, and under them the past runs."""
    is_saved = session.may_see_study(draft)
    if is_saved and draft.study:
        left, right = st.columns(2, gap="large")
        with left:
            _revisions(draft, draft.study)
        with right:
            _link(draft.study)
            _sharing(draft.study)
    else:
        widgets.note("Save the study to keep revisions of it, and to get a link for colleagues.")
    _past_runs(draft, is_saved)


def _revisions(draft: Draft, study: str) -> None:
    """Offer to make an earlier revision the draft."""
    studies = shared().workspace.studies
    person = visitor().person
    widgets.text("Revisions", "heading")
    revisions = studies.revisions(person, study)
    revision = st.selectbox("Revisions", revisions, format_func=_revision_label, label_visibility="collapsed")
    if st.button("Bring this revision back", help="It becomes your draft. Undo brings the present one back."):
        session.edit(draft.kind, studies.cells(person, study, revision.number))
        st.rerun()


def _revision_label(revision: Revision) -> str:
    return widgets.dotted(str(revision.number), widgets.when(revision.saved), revision.author, revision.title)


def _link(study: str) -> None:
    widgets.text("Link", "heading")
    st.code(f"{st.context.url or ''}?study={study}", language=None, wrap_lines=True)


def _sharing(study: str) -> None:
    """Let a study's owner say who else may open it. Without sign-in, everyone may."""
    studies = shared().workspace.studies
    person = visitor().person
    saved = studies.get(person, study)
    if not person or saved.owner != person:
        return
    with st.form("sharing", border=False):
        people = st.text_input(
            "Share with",
            ", ".join(studies.shared_with(person, study)),
            placeholder="E-mail addresses, with commas between",
        )
        by_link = st.checkbox("Anyone who signs in and has the link", bool(saved.open_by_link))
        if st.form_submit_button("Share", help="They can open it and save revisions. Only you can delete it."):
            studies.share(person, study, people.replace(";", ",").split(","), by_link)
            widgets.note("Sharing is updated.", "good")


def _past_runs(draft: Draft, with_study: bool) -> None:
    """Offer the draft's runs, and those of its saved study if asked, and show the chosen one."""
    widgets.text("Past runs", "heading")
    runs = [run for run in shared().workspace.runs.of(draft, with_study) if run.task != REPEATS]
    chosen = st.selectbox(
        "Past runs",
        runs,
        index=None,
        format_func=partial(_run_label, draft),
        label_visibility="collapsed",
        placeholder="Choose a run" if runs else "None yet",
    )
    shown = session.past_run(draft, chosen.id, "past") if chosen else None
    if not shown:
        return
    results.remarks(shown, draft.notes)
    if shown.stale and st.button("Go back to that model", help="Undo brings the present one back."):
        session.edit(draft.kind, shown.run.cells)
        st.rerun()
    results.show(shown, "past")


def _run_label(draft: Draft, run: Past) -> str:
    model = "this model" if run.digest == draft.model_digest else "another version of the model"
    task = run.task.replace("_", " ")
    return widgets.dotted(f"#{run.id}", widgets.when(run.finished), f"{task} on {model}", run.author)


def python(draft: Draft, tasks: list[str]) -> None:
    """Show the lines of Python that repeat the latest run of each task, unless the model has changed since."""
    study = session.checked(draft).study
    if not study:
        widgets.note("Fix the input errors listed on the Model tab first.")
        return
    done: list[Result] = []
    for task in tasks:
        shown = session.latest_run(draft, task)
        if shown and not shown.stale:
            done.extend(shown.run.comparison.results.values())
    widgets.text("Download the study as YAML, and these lines give the same numbers.", "caption")
    st.code(display.python_lines(study, f"{widgets.file_stem(draft.title)}.yaml", done), "python")
