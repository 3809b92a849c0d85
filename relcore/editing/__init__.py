"""A study as an editor holds it: every cell is text or a tick, and nothing need be valid yet."""

import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from relcore.columns import (
    IDENTIFIER,
    Column,
    as_lines,
    columns_of,
    is_blank,
    join_names,
    settings_of,
    split_names,
    tables_of,
)
from relcore.common.scenarios import key_of
from relcore.errors import Fault, InputError, quoted
from relcore.study import FORMAT, Study

Cells = dict[str, Any]
_WORD = re.compile(rf"(?<![\w.]){IDENTIFIER}(?!\w|\s*\()")  # not the e of 1e5, nor a function
_TRUTHS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


def cell_of(value: Any, declared: Column | None = None) -> str | bool:
    if declared and declared.type == "flag" and str(value).strip().lower() in _TRUTHS:
        return _TRUTHS[str(value).strip().lower()]
    if declared and declared.key == "notes":
        return as_lines(value)
    if isinstance(value, list | tuple):
        return join_names(str(cell_of(item)) for item in value)
    if declared and declared.type == "choice" and str(value).strip().lower() in declared.choices:
        return str(value).strip().lower()
    return repr(value).removesuffix(".0") if isinstance(value, float) else str(value)


def row_of(row: Mapping[str, Any], columns: Mapping[str, Column]) -> Cells:
    return {key: cell_of(value, columns.get(key)) for key, value in row.items() if not is_blank(value)}


def cells_of(kind: type[Study], data: Mapping[str, Any]) -> Cells:
    """What a file held, as cells. Raises InputError for what no editor could show: an unknown key, a table that is
    no list of rows."""
    tables, settings = tables_of(kind), settings_of(kind)
    fits = all(key in ("format", "kind") or key in tables or key in settings for key in data) and all(
        isinstance(rows := data.get(name) or [], list)
        and all(isinstance(row, dict) and row.keys() <= columns.keys() for row in rows)
        for name, columns in tables.items()
    )
    if not fits or str(data.get("format", FORMAT)) != str(FORMAT):
        kind(**data)
    cells = row_of({key: value for key, value in data.items() if key in settings}, settings)
    filled = {name: [row_of(row, tables[name]) for row in data[name]] for name in tables if data.get(name)}
    return {"format": FORMAT, "kind": kind.kind, **cells, **filled}


def notes_of(cells: Cells) -> tuple[str, ...]:
    """The notes that these cells hold."""
    return tuple(as_lines(cells.get("notes", "")).splitlines())


def with_notes(cells: Cells, notes: Iterable[str]) -> Cells:
    """A copy of the cells with these notes added to the study's own."""
    text = as_lines([*notes_of(cells), *notes])
    return {**cells, "notes": text} if text else cells


def _columns(kind: type[Study], cells: Cells) -> Iterator[tuple[Column, Iterable[Cells]]]:
    yield from ((declared, [cells]) for declared in settings_of(kind).values())
    for name, columns in tables_of(kind).items():
        yield from ((declared, cells.get(name, ())) for declared in columns.values())


def groups(kind: type[Study]) -> list[str]:
    """The groups of names that other cells refer to, such as nodes."""
    declared = [column for column, _ in _columns(kind, {})]
    return list(
        dict.fromkeys(c.defines for c in declared if c.defines and any(c.defines == d.refers_to for d in declared))
    )


def names(kind: type[Study], cells: Cells, group: str) -> list[str]:
    found: dict[str, None] = {}
    for declared, rows in _columns(kind, cells):
        if declared.defines == group:
            for cell in (str(row[declared.key]) for row in rows if declared.key in row):
                found |= dict.fromkeys(split_names(cell) if declared.type == "names" else [cell.strip()])
    return list(found)


def rename(kind: type[Study], cells: Cells, group: str, old: str, new: str) -> Cells:
    """A copy in which one name is changed wherever it is defined or used."""
    if not (new := new.strip()) or new in names(kind, cells, group):
        raise InputError(
            Fault(f"{quoted(new)} is taken. Choose another." if new else "must not be blank.", column="name")
        )
    return _renamed(kind, cells, group, {old: new})


def _renamed(kind: type[Study], cells: Cells, group: str, changes: Mapping[str, str]) -> Cells:
    copy = {key: [dict(row) for row in value] if isinstance(value, list) else value for key, value in cells.items()}
    for declared, rows in _columns(kind, copy):
        if group not in (declared.defines, declared.refers_to):
            continue
        for row in (row for row in rows if declared.key in row):
            row[declared.key] = _renamed_cell(declared, str(row[declared.key]), changes)
    for change in copy.get("scenarios", ()):
        _follow(kind, change, group, changes)
    return copy


def _follow(kind: type[Study], change: Cells, group: str, changes: Mapping[str, str]) -> None:
    """A scenario's change names a row, and its value may be a name too."""
    try:
        table = change.get("table") and key_of(change["table"], columns_of(kind), "a table")
        columns = tables_of(kind).get(table, {}) if table else settings_of(kind)
        if "name" in columns and group in (columns["name"].defines, columns["name"].refers_to) and "row" in change:
            change["row"] = changes.get(change["row"], change["row"])
        declared = columns[key_of(change.get("column", ""), columns, "a column")]
    except InputError:
        return  # the study's own check reports it
    if "value" in change and group in (declared.defines, declared.refers_to):
        change["value"] = _renamed_cell(declared, str(change["value"]), changes)


def _renamed_cell(declared: Column, cell: str, changes: Mapping[str, str]) -> str:
    if declared.formula:
        return _WORD.sub(lambda word: changes.get(word[0], word[0]), cell)
    if declared.type != "names":
        return changes.get(cell.strip(), cell)
    listed = split_names(cell)
    return join_names(changes.get(name, name) for name in listed) if changes.keys() & listed else cell


def with_table(kind: type[Study], cells: Cells, table: str, rows: list[Cells]) -> Cells:
    """A copy with other rows in one table. Where a cell was the last to hold a name and now holds a new one, the
    cells that used the old name follow."""
    before, edited = cells.get(table, []), {**cells, table: rows}
    if not rows:
        del edited[table]
    if len(before) != len(rows):
        return edited
    for key, declared in tables_of(kind)[table].items():
        pairs = [
            (a[key].strip(), b[key].strip())
            for a, b in zip(before, rows, strict=True)
            if declared.defines and key in a and key in b and a[key] != b[key]
        ]
        if pairs:
            were, are = (set(names(kind, version, declared.defines)) for version in (cells, edited))
            changes = {old: new for old, new in pairs if old not in are and new not in were}
            if any(other.formula and other.refers_to == declared.defines for other, _ in _columns(kind, {})):
                changes = {old: new for old, new in changes.items() if re.fullmatch(IDENTIFIER, new)}
            edited = _renamed(kind, edited, declared.defines, changes) if changes else edited
    return edited
