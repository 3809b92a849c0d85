"""The History tab: the study's link and revisions, its past runs, and the Python lines that repeat them."""

import streamlit as st

from relcore.views import display
from relcore.workspace import Draft
from relcore.workspace.runs import Past

from .. import session, widgets
from ..hosting.services import shared
from ..hosting.visitor import visitor
from ..hosting.worker import REPEATS
from . import results


def show(draft: Draft) -> None:
    saved = session.may_see_study(draft)
    if saved and draft.study:
        left, right = st.columns(2, gap="large")
        with left:
            _revisions(draft, draft.study)
        with right:
            _sharing(draft.study)
    else:
        widgets.note("Save the study to keep revisions of it, and to get a link for colleagues.")
    widgets.text("Past runs", "heading")
    past = [run for run in shared().workspace.runs.of(draft, saved) if run.task != REPEATS]

    def describe(run: Past) -> str:
        model = "this model" if run.digest == draft.model_digest else "another version of the model"
        return f"#{run.id} · {widgets.when(run.finished)} · {run.task.replace('_', ' ')} on {model}" + (
            f" · {run.author}" if run.author else ""
        )

    chosen = st.selectbox(
        "Past runs",
        past,
        None,
        describe,
        label_visibility="collapsed",
        placeholder="Choose a run" if past else "None yet",
    )
    if chosen and (shown := session.past_run(draft, chosen.id, "past")):
        results.remarks(shown)
        if shown.stale and st.button("Go back to that model", help="Undo brings the present one back."):
            session.edit(draft.kind, shown.run.cells)
            st.rerun()
        results.show(shown, "past")


def _revisions(draft: Draft, study: str) -> None:
    studies, person = shared().workspace.studies, visitor().person
    widgets.text("Revisions", "heading")
    revision = st.selectbox(
        "Revisions",
        studies.revisions(person, study),
        format_func=lambda r: " · ".join(filter(None, [str(r.number), widgets.when(r.saved), r.author, r.title])),
        label_visibility="collapsed",
    )
    if st.button("Bring this revision back", help="It becomes your draft. Undo brings the present one back."):
        session.edit(draft.kind, studies.cells(person, study, revision.number))
        st.rerun()


def _sharing(study: str) -> None:
    studies, person = shared().workspace.studies, visitor().person
    widgets.text("Link", "heading")
    st.code(f"{st.context.url or ''}?study={study}", language=None, wrap_lines=True)
    if not person or (saved := studies.get(person, study)).owner != person:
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


def python(draft: Draft, tasks: list[str]) -> None:
    shown = [found for task in tasks if (found := session.latest_run(draft, task)) and not found.stale]
    done = [result for found in shown for result in found.run.comparison.results.values()]
    widgets.text("Download the study as YAML, and these lines give the same numbers.", "caption")
    if study := session.checked(draft).study:
        st.code(display.python_lines(study, f"{widgets.file_stem(draft.title)}.yaml", done), "python")
