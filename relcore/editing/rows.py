"""Setting cells, and adding and deleting rows."""

import re
from bisect import bisect_left
from collections.abc import Iterable, Mapping
from typing import Any

from relcore.columns import Column, is_blank, settings_of, tables_of
from relcore.editing.cells import Cells, cell_of
from relcore.editing.scenarios import changed_table
from relcore.errors import InputError, InputProblem, not_one_of
from relcore.study import Study

_ROW_BY_NUMBER = re.compile(r"#([1-9][0-9]{0,8})")  # how a scenario points at a row that has no name


def with_table(kind: type[Study], cells: Cells, table: str, rows: list[Cells]) -> Cells:
    """Return the cells with other rows in one table. Nothing else changes."""
    _columns(kind, table)
    if rows:
        return {**cells, table: rows}
    return {key: value for key, value in cells.items() if key != table}


def set_setting(kind: type[Study], cells: Cells, key: str, value: Any) -> Cells:
    """Return the cells with another value of one setting. A blank value clears it."""
    return _written(cells, {key: value}, settings_of(kind))


def set_cells(kind: type[Study], cells: Cells, table: str, values: Mapping[int, Mapping[str, Any]]) -> Cells:
    """Return the cells with other values in some cells of one table. Nothing else changes.

    Parameters
    ----------
    kind, cells
        The study's class and its cells.
    table
        The table's key, such as "sections".
    values
        For each row number, counted from 1, the new values by column. A blank value clears its cell.

    Examples
    --------
    >>> import relcore
    >>> from relcore.editing import cells_of
    >>> cells = cells_of(relcore.Network, relcore.example("series").to_dict())
    >>> edited = set_cells(relcore.Network, cells, "components", {1: {"reliability": 0.5}})
    >>> edited["components"][0]["reliability"]
    '0.5'
    """
    columns = _columns(kind, table)
    rows = list(cells.get(table, ()))
    _check_row_numbers(table, rows, values)
    for number, row_values in values.items():
        rows[number - 1] = _written(rows[number - 1], row_values, columns)
    return with_table(kind, cells, table, rows)


def reconnect(kind: type[Study], cells: Cells, table: str, row: int, end: str, node: str) -> Cells:
    """Return the cells with one end of a section, line, member or link moved to another node.

    The `end` is "from" or "to". Whatever else is at the old node stays there, even if nothing reaches it any more:
    the study's own check then says so.
    """
    ends = [key for key in ("from", "to") if key in _columns(kind, table)]
    if end not in ends:
        raise InputError(InputProblem("is not an end that can be reconnected.", table, row, column=end))
    return set_cells(kind, cells, table, {row: {end: node}})


def add_rows(kind: type[Study], cells: Cells, table: str, rows: Iterable[Mapping[str, Any]]) -> Cells:
    """Return the cells with these rows added at the end of one table."""
    columns = _columns(kind, table)
    added = [_written({}, row, columns) for row in rows]
    return with_table(kind, cells, table, [*cells.get(table, ()), *added])


def delete_rows(kind: type[Study], cells: Cells, table: str, numbers: Iterable[int]) -> Cells:
    """Return the cells without some rows of one table, given by their numbers from 1.

    A scenario that points at a row by its number keeps pointing at that row. If the row is deleted, the scenario
    becomes an input error, and does not pass to the next row.
    """
    rows = cells.get(table, [])
    deleted = set(numbers)
    _check_row_numbers(table, rows, deleted)
    kept = [row for number, row in enumerate(rows, 1) if number not in deleted]
    edited = with_table(kind, cells, table, kept)

    row_names = {row.get("name") for row in rows}
    changes = []
    for change in edited.get("scenarios", ()):
        is_affected = changed_table(kind, change) == table and change.get("row") not in row_names
        changes.append(_renumbered(change, sorted(deleted)) if is_affected else change)
    return with_table(kind, edited, "scenarios", changes)


def empty_rows(cells: Cells, table: str) -> list[int]:
    """Return the numbers of a table's rows in which every cell is blank."""
    return [number for number, row in enumerate(cells.get(table, ()), 1) if not row]


def _renumbered(change: Cells, deleted: list[int]) -> Cells:
    """A scenario's line after the rows with these numbers, in rising order, have gone from its table."""
    pointer = _ROW_BY_NUMBER.fullmatch(change.get("row", "").strip())
    if not pointer or change.get("action") == "add":
        return change
    number = int(pointer[1])
    if number in deleted:
        return change | {"row": f"#{number} (deleted)"}
    deleted_above = bisect_left(deleted, number)
    return change | {"row": f"#{number - deleted_above}"}


def _written(row: Cells, values: Mapping[str, Any], columns: Mapping[str, Column]) -> Cells:
    """A copy of a row with these values. A tick that is at its default counts as blank."""
    written = dict(row)
    for key, value in values.items():
        if key not in columns:
            raise InputError(not_one_of(key, "a column or setting here", columns))
        cell = cell_of(value, columns[key])
        if is_blank(value) or (isinstance(cell, bool) and cell is columns[key].default):
            written.pop(key, None)
        else:
            written[key] = cell
    return written


def _columns(kind: type[Study], table: str) -> dict[str, Column]:
    tables = tables_of(kind)
    if table not in tables:
        raise InputError(not_one_of(table, "a table of this study", tables))
    return tables[table]


def _check_row_numbers(table: str, rows: list[Cells], numbers: Iterable[int]) -> None:
    for number in numbers:
        if not 1 <= number <= len(rows):
            raise InputError(
                InputProblem(f"there is no row {number}. The table has {len(rows)}, counted from 1.", table)
            )
