"""Fields made from declared columns: a study's settings, a question's inputs, a calculator's.

A field never holds a value of its own. It shows the value that it is given, and hands every change to its owner at
once, so what is on the page is what is calculated. Numbers are typed as text, since Streamlit's number field takes
neither 1e-6 nor a decimal comma.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any, TypeVar

import streamlit as st

from relcore import editing
from relcore.columns import Column, columns_of, is_blank
from relcore.common.validation import Inputs
from relcore.formats.cells import TYPED, tidy

from . import session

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
    """Show a tick box, a drop-down or a text field for one column, and return what it holds.

    `choices` are names to offer, where the column has no choices of its own, and `labels` the words to show for them.
    """
    default = "" if column.default is None else editing.cell_of(column.default, column)
    if column.type == "flag" and (is_blank(value) or isinstance(value, bool)):
        ticked = bool(column.default) if is_blank(value) else value
        return st.checkbox(column.heading, help=column.help, **_bound(f"{key} tick", ticked, on_change))

    if offered := _drop_down(column, choices):
        chosen = (default or None) if is_blank(value) else value
        listed = [*offered, chosen] if chosen and chosen not in offered else offered  # a wrong value stays in sight
        words = {choice: choice.replace("_", " ") for choice in column.choices} | dict(labels or {})
        return st.selectbox(
            column.heading,
            listed,
            index=None,
            format_func=lambda choice: words.get(choice, choice),
            help=column.help,
            **_bound(f"{key} choice", chosen, on_change),
        )

    text = "" if is_blank(value) else str(value)
    text_field = st.text_area if column.key == "description" else st.text_input
    return text_field(column.heading, placeholder=str(default), help=column.help, **_bound(key, text, on_change))


def _drop_down(column: Column, choices: Sequence[str]) -> list[str]:
    """What the column's drop-down lists. It is empty where the value is typed."""
    if column.choices:
        return list(column.choices)
    return list(choices) if column.type == "text" and len(choices) <= MOST_CHOICES else []


def _bound(key: str, value: Any, on_change: Callable[[Any], None] | None) -> dict[str, Any]:
    """Make a widget show this value, and return the arguments that tie it to its owner."""
    if key not in st.session_state or (on_change and st.session_state[key] != value):
        st.session_state[key] = value
    if not on_change:
        return {"key": key}
    return {"key": key, "on_change": lambda: on_change(st.session_state[key])}


def ask(
    inputs: type[_I],
    key: str,
    across: int = 4,
    choices: Callable[[Column, Mapping[str, Any]], Sequence[str]] = lambda column, typed: (),
    labels: Callable[[Column, Mapping[str, Any]], Mapping[str, str]] = lambda column, typed: {},
    **start: Any,
) -> Callable[[], _I]:
    """Show a form, and return the function that checks what it holds and raises InputError.

    Parameters
    ----------
    inputs
        The class that declares the fields.
    key
        The form's name. What was typed under it outlives a change of tab or page.
    across
        How many fields stand side by side.
    choices, labels
        They give a field's drop-down and its words, from the column and the fields before it.
    start
        What the fields hold at first.
    """
    columns = columns_of(inputs)
    entries = session.kept("forms").setdefault(key, _first_entries(columns, start))
    typed: dict[str, Any] = {}
    for position, column in enumerate(columns.values()):
        if position % across == 0:
            places = st.columns(across, vertical_alignment="bottom")
        offered = choices(column, typed)
        value = _among(column, offered, entries.get(column.key))
        keep = partial(entries.__setitem__, column.key)
        with places[position % across]:
            typed[column.key] = field(column, f"{key} {column.key}", value, offered, keep, labels(column, typed))
    return lambda: inputs(**tidy(None, [typed], columns, TYPED)[0])


def _first_entries(columns: Mapping[str, Column], start: Mapping[str, Any]) -> dict[str, Any]:
    """The starting values, and the default of each other number, written out so that it can be edited."""
    numeric = [column for column in columns.values() if column.type in ("number", "integer", "numbers")]
    defaults = {column.key: column.default for column in numeric}
    return editing.row_of(defaults | dict(start), columns)


def _among(column: Column, offered: Sequence[str], value: Any) -> Any:
    """The value to show. One that a drop-down no longer offers gives way to the first choice, or to the default."""
    was_typed = not _drop_down(column, offered) and value is not None
    if not offered or value in offered or was_typed:
        return value
    return offered[0] if column.required else None
