"""Fields made from declared columns: a study's settings, a question's inputs, a calculator's."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeVar

import streamlit as st

from relcore import editing
from relcore.columns import Column, columns_of, is_blank
from relcore.common.validation import Inputs
from relcore.formats.cells import TYPED, tidy

_I = TypeVar("_I", bound=Inputs)
MOST_CHOICES = 2000  # past this a drop-down is slower than typing


def field(
    column: Column,
    key: str,
    value: Any,
    choices: Sequence[str] = (),
    on_change: Callable[[Any], None] | None = None,
    labels: Mapping[str, str] | None = None,
) -> Any:
    """Numbers are typed as text, since a number field takes neither 1e-6 nor a decimal comma."""
    usual = "" if column.default is None else editing.cell_of(column.default)
    shared: dict[str, Any] = {"key": key, "help": column.help}
    if on_change:
        shared["on_change"] = lambda: on_change(st.session_state[key])
    choices = column.choices or (choices if column.type == "text" and len(choices) <= MOST_CHOICES else ())
    if column.type == "flag":
        value = value if isinstance(value, bool) else bool(column.default)
    elif is_blank(value):
        value = (usual or None) if choices else ""
    if key not in st.session_state or (on_change and st.session_state[key] != value):
        st.session_state[key] = value
    if column.type == "flag":
        return st.checkbox(column.heading, **shared)
    if choices:
        listed = list(dict.fromkeys([*choices, *([value] if value else [])]))
        words = {choice: choice.replace("_", " ") for choice in column.choices} | dict(labels or {})
        return st.selectbox(column.heading, listed, None, lambda choice: words.get(choice, choice), **shared)
    return (st.text_area if column.key == "description" else st.text_input)(
        column.heading, placeholder=str(usual), **shared
    )


def ask(
    inputs: type[_I],
    key: str,
    across: int = 4,
    choices: Callable[[Column, Mapping[str, Any]], Sequence[str]] = lambda column, typed: (),
    labels: Callable[[Column, Mapping[str, Any]], Mapping[str, str]] = lambda column, typed: {},
    **start: Any,
) -> Callable[[], _I]:
    """Shows the fields, and returns the function that checks what they hold. `choices` and their `labels` see the
    fields so far."""
    columns, typed = columns_of(inputs), dict[str, Any]()
    kept = st.session_state.setdefault("forms", {}).setdefault(key, dict(start))  # outlives a change of page
    for k, column in enumerate(columns.values()):
        if k % across == 0:
            cells = st.columns(across, vertical_alignment="bottom")
        offered, value = choices(column, typed), kept.get(column.key)
        if offered and value not in offered:
            value = offered[0] if column.required else None
            st.session_state.pop(f"{key} {column.key}", None)
        if (
            value is None
            and not offered
            and column.type in ("number", "integer", "numbers")
            and column.default is not None
        ):
            value = editing.cell_of(column.default)
        with cells[k % across]:
            kept[column.key] = typed[column.key] = field(
                column, f"{key} {column.key}", value, offered, labels=labels(column, typed)
            )
    return lambda: inputs(**tidy(None, [typed], columns, TYPED)[0])
