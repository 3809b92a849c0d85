"""The What if tab: the planning questions that a study can answer."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import streamlit as st

from relcore.columns import Column, columns_of, tables_of
from relcore.common.scenarios import EVERY_ROW
from relcore.study import Study
from relcore.workspace import Draft

from .. import forms, session, widgets
from . import results, running


def _labels(study: Study, column: Column, typed: Mapping[str, Any]) -> dict[str, str]:
    """A question takes keys, and the page shows what they stand for."""
    match column.key:
        case "method":
            return {method: solver.label for method, solver in study.solvers.items()}
        case "index":
            return {key: quantity.label for key, quantity in study.quantities.items()}
        case "table" | "column":
            table = tables_of(type(study)).get(typed.get("table") or "") if column.key == "column" else None
            return {key: declared.heading for key, declared in (table or columns_of(type(study))).items()}
        case "row" | "line":
            return {EVERY_ROW: "Every one"}
    return {}


def show(draft: Draft) -> None:
    if not (study := session.checked(draft).study):
        widgets.note("Mend the faults listed on the Model tab first.")
        return
    questions = study.questions
    name = st.pills(
        "Question",
        questions,
        default="scenarios" if study.scenarios else next(iter(questions)),
        required=True,
        format_func=lambda key: questions[key].label,
        key=f"question {draft.kind} {list(questions)} {bool(study.scenarios)}",
        label_visibility="collapsed",
        persist_state="session",
    )
    question = questions[name]
    widgets.text(" ".join((question.__doc__ or "").split()), "caption")
    inputs = forms.ask(
        question,
        f"ask {draft.id} {name}",
        choices=partial(question.choices, study),
        labels=partial(_labels, study),
        **question.start(study),
    )
    if st.button("Work it out", type="primary"):
        with widgets.reporting(question):
            running.submit(draft, name, inputs().to_dict())
    if shown := session.latest_run(draft, name):
        results.remarks(shown)
        results.show(shown, "question")
