"""The gallery of examples."""

import streamlit as st

from relcore.kinds import KINDS

from .. import catalogue, session, widgets
from ..hosting.services import shared
from ..hosting.visitor import visitor
from . import toolbar

_ACROSS = 4


def _card(kind: str, entry: catalogue.Entry) -> None:
    st.markdown(f"#### :blue[:material/{entry.icon}:] {KINDS[kind].label}", anchors=False)
    widgets.text(entry.summary, "caption")
    with st.container(gap=None, key=f"examples_{kind}"):
        for example in catalogue.examples()[kind]:
            if st.button(example.title, type="tertiary", help=example.description):
                session.go_to(session.open_example(example.name))
        if st.button("New, from blank", key=f"new {kind}", type="tertiary", icon=":material/add:"):
            session.go_to(session.open_blank(kind))


def show() -> None:
    left, right = st.columns([3, 2], gap="large", vertical_alignment="center")
    with left:
        widgets.text("Reliability, calculated and simulated side by side", "hero")
        widgets.text("Open an example, edit its tables, and press Run. Every simulated number comes with its error.")
        if drafts := shared().workspace.drafts.unsaved(visitor().owner):
            label = f"{len(drafts)} draft{'s' * (len(drafts) > 1)} with unsaved edits"
            st.page_link(session.page("workspace"), label=label, icon=":material/edit_note:")
    with right:
        toolbar.upload("home")

    kinds = list(catalogue.KIND_PAGES.items())
    for first in range(0, len(kinds), _ACROSS):
        for column, (kind, entry) in zip(st.columns(_ACROSS), kinds[first:], strict=False):
            with column.container(border=True, height="stretch", gap="xsmall"):
                _card(kind, entry)
