"""Turns the shapes in which pandas and NumPy hold a table into plain rows."""

import math
import numbers
import re
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from relcore.columns import Column
from relcore.errors import InputError, InputProblem

_SEQUENCES = (list, tuple, range, np.ndarray, pd.Series, pd.Index)
_ALREADY_PLAIN = (str, int, bool, list, tuple)
_STARTS_AS_DATE = re.compile(r"\s*\d+[-/.]\d+[-/.]\d+")


def plain_rows(table: str, given: Any, columns: Mapping[str, Column]) -> Any:
    """Return a table as a list of rows. What is none of the known shapes is left for the study's own check.

    The known shapes are a DataFrame, a mapping of columns, a list of records and, for a table that needs only one
    number in each row (such as the load), a Series, array or list of numbers. NaN is a blank cell, as in pandas.
    """
    only_column = _only_required_number(columns)
    if isinstance(given, pd.Series) and only_column and given.dtype != object:
        given = given.to_frame(only_column)
    if isinstance(given, Mapping) and given and all(isinstance(cells, _SEQUENCES) for cells in given.values()):
        given = _frame_of_columns(table, given)
    if isinstance(given, pd.DataFrame):
        given = _records(table, given, columns)
    if not isinstance(given, _SEQUENCES) or getattr(given, "ndim", 1) != 1:
        return given
    return [_plain_row(row, only_column) for row in given]


def plain_cell(cell: Any) -> Any:
    """Return a NumPy or pandas value as the Python value that it stands for."""
    if isinstance(cell, np.datetime64):
        return pd.Timestamp(cell)
    if isinstance(cell, np.generic | np.ndarray | pd.Series | pd.Index):
        return cell.tolist()
    return cell


def _only_required_number(columns: Mapping[str, Column]) -> str | None:
    required = [column for column in columns.values() if column.required]
    if len(required) == 1 and required[0].type == "number":
        return required[0].key
    return None


def _frame_of_columns(table: str, given: Mapping[str, Any]) -> pd.DataFrame:
    if len({len(cells) for cells in given.values()}) > 1:
        raise InputError(InputProblem("its columns differ in length. Give each column one value for every row.", table))
    return pd.DataFrame(dict(given))


def _records(table: str, frame: pd.DataFrame, columns: Mapping[str, Column]) -> list[dict[str, Any]]:
    """The rows of a DataFrame, with its index as a column where the index holds names or times."""
    if repeated := list(frame.columns[frame.columns.duplicated()]):
        raise InputError(InputProblem("is there twice. Keep one.", table, column=str(repeated[0])))
    if isinstance(frame.index, pd.PeriodIndex):
        frame = frame.set_axis(frame.index.to_timestamp())
    for level in range(frame.index.nlevels):
        index = frame.index.get_level_values(level)
        key = _column_of_index(index, columns)
        if key and key not in frame:
            frame = frame.assign(**{key: index})
    return [{str(key): cell for key, cell in row.items()} for row in frame.to_dict("records")]


def _column_of_index(index: "pd.Index[Any]", columns: Mapping[str, Column]) -> str | None:
    """The column that an index stands for, or None if it only numbers the rows."""
    if index.name in columns:
        return str(index.name)
    time_column = next((column.key for column in columns.values() if column.type == "moment"), None)
    if time_column and _holds_times(index):
        return time_column
    if "name" in columns and index.inferred_type == "string":
        return "name"
    return None


def _holds_times(index: "pd.Index[Any]") -> bool:
    """Whether an index holds dates, also as text. The time column then reads them, or says that it cannot."""
    if index.inferred_type == "string":
        return any(_STARTS_AS_DATE.match(str(label)) for label in index[:1])
    return index.inferred_type in ("datetime64", "datetime", "date")


def _plain_row(row: Any, only_column: str | None) -> Any:
    if only_column and (isinstance(row, numbers.Real) or _is_missing(row)):
        row = {only_column: row}
    if not isinstance(row, dict | pd.Series):
        return row
    return {key: cell if type(cell) in _ALREADY_PLAIN else _cell_or_blank(cell) for key, cell in row.items()}


def _cell_or_blank(cell: Any) -> Any:
    if type(cell) is not float:
        cell = plain_cell(cell)
    return None if _is_missing(cell) else cell


def _is_missing(cell: Any) -> bool:
    return cell is None or cell is pd.NA or cell is pd.NaT or (isinstance(cell, float) and math.isnan(cell))
