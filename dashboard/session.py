"""The draft that this window edits, and what follows from it. All that is kept here is private to the window."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

import streamlit as st

from relcore import editing
from relcore.editing import Cells
from relcore.errors import Fault, InputError
from relcore.examples import open_named
from relcore.formats.files import Opened, from_cells
from relcore.kinds import KINDS, kind_of
from relcore.study import Study
from relcore.workspace import Draft, Run

from . import catalogue
from .hosting.services import shared
from .hosting.visitor import BROWSER, visitor

_T = TypeVar("_T")


@dataclass(frozen=True)
class Checked:
    study: Study | None
    faults: tuple[Fault, ...] = ()


def remembered(slot: str, key: Hashable, make: Callable[[], _T]) -> _T:
    """What `make` gave for this key, if that was the last one asked for in the slot."""
    memory: dict[str, tuple[Hashable, Any]] = st.session_state.setdefault("memory", {})
    if slot not in memory or memory[slot][0] != key:
        memory[slot] = key, make()
    found: _T = memory[slot][1]
    return found


def tell(text: str, tone: str = "info") -> None:
    """Shown at the top of the page, until the next thing is done."""
    st.session_state.setdefault("messages", []).append((text, tone))


def held(kind: str) -> Draft:
    draft: Draft = st.session_state["drafts"][kind]
    return draft


def hold(draft: Draft) -> Draft:
    st.session_state.setdefault("drafts", {})[draft.kind] = draft
    return draft


def draft_for(kind: str) -> Draft:
    """The one that the address names, or else the one last edited, or else the kind's first example."""
    drafts, me = shared().workspace.drafts, visitor()
    mine = st.session_state.get("drafts", {}).get(kind)
    if linked := st.query_params.get("study"):
        del st.query_params["study"]
        try:
            mine = open_saved(linked)
        except InputError as error:
            tell(str(error), "error")
        if mine and mine.kind != kind:
            go_to(mine)
    elif not mine and (named := drafts.get(st.query_params.get("draft", ""))) and named.kind == kind:
        if named.owner == me.owner:
            mine = named
        elif named.owner.startswith(BROWSER) and me.owner.startswith(BROWSER):  # an address passed on gives a copy
            mine = start(named.cells, study=named.study, revision=named.revision, unsaved=named.unsaved)
    draft = hold(drafts.refreshed(mine) if mine else drafts.latest(me.owner, kind) or _open_first(kind))
    if st.query_params.get("draft") != draft.id:
        st.query_params["draft"] = draft.id
    return draft


def page(address: str) -> st.Page:
    """The page at an address such as "feeder" or "workspace", to link or switch to."""
    found: st.Page = st.session_state["pages"][address]
    return found


def go_to(draft: Draft) -> None:
    st.switch_page(page(hold(draft).kind))


def start(cells: Cells, notes: Sequence[str] = (), **origin: Any) -> Draft:
    """Edit something else. Unsaved work stays in the workspace, and the page says so."""
    drafts, owner = shared().workspace.drafts, visitor().owner
    before = st.session_state.get("drafts", {}).get(cells["kind"]) or drafts.latest(owner, cells["kind"])
    if before and before.unsaved:
        tell(f"Your unsaved edits to “{before.title}” are kept on the Workspace page.")
    return hold(drafts.start(owner, cells, notes=notes, **origin))


def open_file(opened: Opened) -> Draft:
    return start(editing.cells_of(kind_of(opened.data), opened.data), opened.notes)


def open_study(study: Study) -> Draft:
    return open_file(Opened(study.to_dict(), []))


def open_example(name: str) -> Draft:
    return open_file(open_named(name, examples_only=True))


def open_blank(kind: str) -> Draft:
    return start(editing.cells_of(KINDS[kind], {"title": f"New {KINDS[kind].label.lower()}"}))


def _open_first(kind: str) -> Draft:
    name = catalogue.first_example(kind)
    return open_example(name) if name else open_blank(kind)


def open_saved(study: str) -> Draft:
    studies, person = shared().workspace.studies, visitor().person
    revision = studies.get(person, study).revision
    return start(studies.cells(person, study, revision), study=study, revision=revision)


def edit(kind: str, cells: Cells) -> None:
    before = held(kind)
    if hold(shared().workspace.drafts.edit(before, cells)).id != before.id:
        tell("This study was also changed in another window. Your edit goes on as a draft of its own; both are kept.")


def check(cells: Cells) -> Checked:
    try:
        return Checked(from_cells(cells))
    except InputError as error:
        return Checked(None, error.faults)


def checked(draft: Draft) -> Checked:
    return remembered("checked", (draft.id, draft.version), lambda: check(draft.cells))


def may_see_study(draft: Draft) -> bool:
    try:
        return bool(draft.study and shared().workspace.studies.get(visitor().person, draft.study))
    except InputError:
        return False


@dataclass(frozen=True, eq=False)
class Shown:
    """A finished run, with the study as it was then."""

    run: Run
    study: Study
    stale: bool


def latest_run(draft: Draft, task: str) -> Shown | None:
    run_id = shared().workspace.runs.latest(draft, task, may_see_study(draft))
    return None if run_id is None else past_run(draft, run_id, task)


def past_run(draft: Draft, run_id: int, slot: str) -> Shown | None:
    def load() -> tuple[Run | None, Study | None]:
        run = shared().workspace.runs.get(run_id)
        return run, (checked(draft) if run.cells == draft.cells else check(run.cells)).study if run else None

    run, study = remembered(f"run {slot}", run_id, load)
    return Shown(run, study, run.digest != draft.model_digest) if run and study else None
