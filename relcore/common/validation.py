"""Pydantic's findings in the engineer's words, and a patched model on which the checks across rows can still run."""

import re
from typing import Any, ClassVar

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from relcore.columns import Column, Row, columns_of, is_blank
from relcore.errors import InputError, InputProblem, nearest, not_one_of, quoted

_Location = tuple[str | None, int | None, str | None]  # table, row index, column
_LONGEST_NAME = 80  # of a row, in a message


class Inputs(Row):
    """The inputs of a question, a template or a calculator."""

    label: ClassVar[str]

    def __init__(self, /, **data: Any) -> None:
        try:
            super().__init__(**data)
        except ValidationError as error:
            raise InputError(explain(type(self), data, error)) from None


def explain(model: type[Row], data: dict[str, Any], error: ValidationError) -> list[InputProblem]:
    """Turn each of pydantic's findings into a problem with its table, row and column."""
    faults = []
    for detail in error.errors(include_url=False):
        table, index, key = _locate(model, detail)
        if detail["type"] == "too_short" and data.get(key or table or ""):
            continue  # it only looks empty because its rows were refused
        if index is None:
            faults.append(InputProblem(_message(detail, columns_of(model), key or table or ""), table, column=key))
        else:
            message = _message(detail, _columns(model, table), key or table or "")
            faults.append(InputProblem(message, table, index + 1, _name_of(_row(data, table, index)), key))
    return faults


def _name_of(row: Any) -> str | None:
    name = row.get("name") if isinstance(row, dict) else None
    return str(name)[:_LONGEST_NAME] if isinstance(name, str | int | float) else None


def with_stand_ins(model: type[Row], data: dict[str, Any], error: ValidationError) -> dict[str, Any] | None:
    """`data` with a harmless value in each refused cell, or None if a name or a whole row is at fault."""
    patched = {key: list(value) if isinstance(value, list | tuple) else value for key, value in data.items()}
    for detail in error.errors(include_url=False):
        table, index, key = _locate(model, detail)
        if detail["type"] == "too_short":
            continue
        row = _row(patched, table, index)
        if key is None or not isinstance(row, dict):
            return None
        if table is not None and index is not None:
            row = patched[table][index] = dict(row)
        columns = _columns(model, table)
        if key not in columns:
            if nearest(key, columns):
                return None  # what it was meant to say is missing, and would be reported again
            row.pop(key, None)
        elif (stand_in := _stand_in(columns[key])) is not None:
            row[key] = stand_in
        else:
            return None
    return patched


def _stand_in(column: Column) -> object:
    if column.type in ("number", "integer"):
        return min(max(1, column.low), column.high)
    return {"flag": False, "choice": column.choices[0] if column.choices else None}.get(column.type)


def _locate(model: type[Row], detail: ErrorDetails) -> _Location:
    first, *rest = detail["loc"]
    declared = columns_of(model).get(str(first))
    if declared is None or declared.row is None:
        return None, None, str(first)
    return declared.key, int(rest[0]) if rest else None, str(rest[1]) if len(rest) > 1 else None


def _row(data: dict[str, Any], table: str | None, index: int | None) -> Any:
    if table is None or index is None:
        return data
    return data[table][index] if isinstance(data[table], list | tuple) else None


def _columns(model: type[Row], table: str | None) -> dict[str, Column]:
    return columns_of((columns_of(model)[table].row or model) if table else model)


def _message(detail: ErrorDetails, columns: dict[str, Column], key: str) -> str:
    """Say what is wrong with a cell, and what to do."""
    kind = detail["type"]
    value = detail["input"]
    if kind == "value_error":
        return str(detail["ctx"]["error"])
    if kind in ("extra_forbidden", "invalid_key"):
        return not_one_of(key, "known here", columns)
    if kind == "model_type":
        return f"a row must map columns to values, as in {{name: A, ...}}, not {quoted(value)}."
    column = columns.get(key)
    if column is None:
        return f"{detail['msg']}."
    if kind in ("missing", "too_short"):
        return f"{'needs at least one row' if column.row else 'is missing'}. {column.help}"
    if kind == "literal_error":
        return not_one_of(value, "a choice here", column.choices)
    if kind.startswith(("greater_than", "less_than")):
        return _out_of_range(kind, float(value), column)
    if kind.startswith(("float_", "int_", "finite_")):
        wanted = "a whole number" if column.type == "integer" else "a finite number"
        comma = isinstance(value, str) and re.fullmatch(r"[-+\d.]+,[\d,.eE+-]+", value.strip())
        hint = " Write a decimal point, and no thousands separator." if comma else ""
        return f"must be {wanted}, not {'a blank' if is_blank(value) else quoted(value)}.{hint}"
    if kind.startswith("bool_"):
        return f"must be true or false, not {quoted(value)}."
    if kind == "tuple_type":
        return f"must be a list{' of rows' if column.row else ''}, not {quoted(value)}."
    return f"{detail['msg']}."


def _out_of_range(kind: str, value: float, column: Column) -> str:
    words = {"greater_than": "above", "greater_than_equal": "at least", "less_than": "below"}.get(kind, "at most")
    limit = column.low if kind.startswith("greater") else column.high
    percent = f" For {value:g}%, write {value / 100:g}." if column.high == 1 and 2 <= value <= 100 else ""
    return f"must be {words} {limit:g}, not {value:g}.{percent}"
