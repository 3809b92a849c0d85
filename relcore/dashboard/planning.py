"""The What if tab: the planning questions that a study can answer."""

from functools import partial

import streamlit as st

from relcore.dashboard import forms, results, running, session, widgets
from relcore.workspace import Draft


def show(draft: Draft) -> None:
    if not (study := session.checked(draft).study):
        widgets.note("Mend the faults listed on the Model tab first.")
        return
    questions = study.questions
    name = st.pills(
        "Question",
        questions,
        default=next(iter(questions)),
        required=True,
        format_func=lambda key: questions[key].label,
        key=f"question {draft.kind} {list(questions)}",
        label_visibility="collapsed",
        persist_state="session",
    )
    question = questions[name]
    widgets.text(" ".join((question.__doc__ or "").split()), "caption")
    inputs = forms.ask(
        question, f"ask {draft.id} {name}", choices=partial(question.choices, study), **question.start(study)
    )
    if st.button("Work it out", type="primary"):
        with widgets.reporting(question):
            running.submit(draft, name, inputs().to_dict())
    if shown := session.latest_run(draft, name):
        results.remarks(shown)
        results.show(shown, "question")
