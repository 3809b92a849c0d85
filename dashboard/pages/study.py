"""The page that every kind of study has."""

import streamlit as st

from relcore.kinds import KINDS

from .. import editor, session, widgets
from ..hosting.worker import RUN
from . import converging, history, planning, results, running, toolbar


def study_page(kind: str) -> None:
    draft = session.draft_for(kind)
    with st.container():  # one block whatever it holds, so that what follows keeps its place and its scrolling
        toolbar.show(draft)
        for words, tone in st.session_state.pop("messages", ()):
            widgets.note(words, tone)
    with st.container():
        running.show(draft)
    shown = session.latest_run(draft, RUN)
    with st.container(gap="xsmall"):
        if shown:
            results.headline(shown)
        else:
            widgets.note(draft.notes, "warning")
    names = ["Model", "Results", "Convergence", "What if", "History", "Python"]
    model, found, converge, what_if, past, python = st.tabs(names, key=f"tab {kind}", on_change="rerun")
    if model.open:
        with model:
            fresh = shown if shown and not shown.stale else None
            editor.show(
                draft, list(fresh.run.comparison.results.values()) if fresh else [], fresh.run.id if fresh else None
            )
    elif found.open:
        with found:
            if shown:
                results.show(shown, RUN)
            else:
                widgets.note("Press Run to see the results here.")
    elif converge.open:
        with converge:
            converging.show(draft, shown)
    elif what_if.open:
        with what_if:
            planning.show(draft)
    elif past.open:
        with past:
            history.show(draft)
    else:
        with python:
            history.python(draft, [RUN, *KINDS[kind].askable])
