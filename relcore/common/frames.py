"""Turns the shapes in which pandas and NumPy hold a table into plain rows."""

import datetime as dt
import math
import numbers
import re
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from relcore.columns import Column, Row
from relcore.errors import InputError, InputProblem, quoted

_SEQUENCES = (list, tuple, range, np.ndarray, pd.Series, pd.Index)
_ALREADY_PLAIN = (str, int, bool, list, tuple)
_STARTS_AS_DATE = re.compile(r"\s*\d+[-/.]\d+[-/.]\d+")
_UNIT_OF_POWER = re.compile(r"(?<![a-z])[kmg]w(?![a-z])", re.IGNORECASE)
_LABELS_OF_TOTALS = ("total", "totals", "grand total", "sum", "all", "toplam")  # pivot_table writes "All"
_ROUNDING = 1e-3  # a total may have been added up from values with more digits than the table shows


def plain_rows(table: str, given: Any, columns: Mapping[str, Column]) -> Any:
    """Return a table as a list of rows. What is none of the known shapes is left for the study's own check.

    The known shapes are a DataFrame, a mapping of columns, a list of records and, for a table that needs only one
    number in each row (such as the load), a Series, array or list of numbers. NaN is a blank cell, as in pandas.
    """
    only_column = _only_required_number(columns)
    if isinstance(given, Iterator):
        given = list(given)
    if isinstance(given, np.ndarray) and given.dtype.names:
        given = pd.DataFrame(given)
    if isinstance(given, np.ndarray) and given.shape[1:] == (1,):
        given = given[:, 0]
    if isinstance(given, pd.Series) and only_column and not _holds_rows(given):
        _check_unit(table, str(given.name), columns[only_column])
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


def _holds_rows(series: "pd.Series[Any]") -> bool:
    return any(isinstance(first, dict | Row) for first in series.iloc[:1])


def _check_unit(table: str, series_name: str, column: Column) -> None:
    """Refuse a Series whose name says that it is in another unit, such as load_kw."""
    stated = _UNIT_OF_POWER.search(series_name)
    if stated and stated[0].lower() != column.unit.lower():
        message = f"is in {column.unit}, but the Series is called {quoted(series_name)}. Convert it, and rename it."
        raise InputError(InputProblem(message, table, column=column.key))


def _frame_of_columns(table: str, given: Mapping[str, Any]) -> pd.DataFrame:
    if len({len(cells) for cells in given.values()}) > 1:
        raise InputError(InputProblem("its columns differ in length. Give each column one value for every row.", table))
    return pd.DataFrame(dict(given))


def _records(table: str, frame: pd.DataFrame, columns: Mapping[str, Column]) -> list[dict[str, Any]]:
    """The rows of a DataFrame, with its index as a column where the index holds names or times."""
    if repeated := list(frame.columns[frame.columns.duplicated()]):
        raise InputError(InputProblem("is there twice. Keep one.", table, column=str(repeated[0])))
    if _ends_in_a_total(frame):
        message = "it is the total of the other rows. Leave it out, as with frame.iloc[:-1]."
        raise InputError(InputProblem(message, table, len(frame)))
    if _time_column(columns) not in (None, *frame.columns) and _has_odd_steps(frame.index):
        message = "its index holds durations, not dates. Add the start to them, as in index + pd.Timestamp('2031')."
        raise InputError(InputProblem(message, table))
    if isinstance(frame.index, pd.PeriodIndex):
        frame = frame.set_axis(frame.index.to_timestamp())
    for level in range(frame.index.nlevels):
        index = frame.index.get_level_values(level)
        key = _column_of_index(index, columns)
        if key and key not in frame:
            frame = frame.assign(**{key: index})
    return [{str(key): cell for key, cell in row.items()} for row in frame.to_dict("records")]


def _ends_in_a_total(frame: pd.DataFrame) -> bool:
    """Whether the last row is labelled as a total, and each of its numbers is the sum or the mean of those above."""
    if frame.empty:
        return False
    labels = [frame.index[-1], frame.iloc[-1].get("name")]
    if not any(str(label).strip().lower() in _LABELS_OF_TOTALS for label in labels):
        return False
    has_a_sum = False
    for _, values in frame.infer_objects().select_dtypes("number").astype(float).items():
        stated = values.iloc[-1]
        above = values.iloc[:-1].dropna()
        if math.isclose(stated, above.sum(), rel_tol=_ROUNDING):
            has_a_sum |= int(np.count_nonzero(above)) > 1
        elif not math.isnan(stated) and not math.isclose(stated, above.mean(), rel_tol=_ROUNDING):
            return False
    return has_a_sum


def _has_odd_steps(index: "pd.Index[Any]") -> bool:
    """Whether an index holds durations that are neither an hour nor a day apart, which its rows alone do not show."""
    if not isinstance(index, pd.TimedeltaIndex):
        return False
    steps = set(index[1:] - index[:-1])
    return steps not in (set(), {pd.Timedelta(hours=1)}, {pd.Timedelta(days=1)})


def _time_column(columns: Mapping[str, Column]) -> str | None:
    return next((column.key for column in columns.values() if column.type == "moment"), None)


def _column_of_index(index: "pd.Index[Any]", columns: Mapping[str, Column]) -> str | None:
    """The column that an index stands for, or None if it only numbers the rows."""
    if index.name in columns:
        return str(index.name)
    time_column = _time_column(columns)
    if time_column and _holds_times(index):
        return time_column
    if "name" in columns and index.inferred_type == "string":
        return "name"
    return None


def _holds_times(index: "pd.Index[Any]") -> bool:
    """Whether an index holds dates, also as text. The time column then reads them, or says that it cannot."""
    return any(isinstance(first, dt.date) or _STARTS_AS_DATE.match(str(first)) for first in index[:1])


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
