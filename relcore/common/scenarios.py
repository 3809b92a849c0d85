"""Named changes to a study, applied to its plain data."""

from collections.abc import Iterable, Iterator
from typing import Annotated, Any, Literal

from relcore.columns import ANY_CASE, Name, Place, Row, Text, column, columns_of, settings_of, tables_of
from relcore.errors import Fault, InputError, not_one_of, quoted, suggestion

EVERY_ROW = "*"


class Change(Row):
    scenario: Name = column("Scenario", "Rows with one name make one scenario.")
    table: Text = column("Table", "The table to change, such as sections. Blank for a setting.", default="")
    row: Text = column("Row", "The row's name, its number after a #, or * for every row.", default="")
    action: Annotated[Literal["set", "scale", "add", "remove"], ANY_CASE] = column(
        "Action", "Set or scale a cell; add a row, a cell to a line; or remove a row.", default="set"
    )
    column_: Text = column("Column", "The column or setting, by its key or its heading.", alias="column", default="")
    value: Text = column("Value", "The new value, or the factor to scale by. Blank clears the cell.", default="")


def key_of(text: str, declared: dict[str, Any], what: str) -> str:
    keys = {name.casefold(): key for key, c in declared.items() for name in (c.label, c.heading, key)}
    if text.casefold() not in keys:
        raise InputError(not_one_of(text, what, declared))
    return keys[text.casefold()]


def _rows_named(rows: list[dict[str, Any]], name: str) -> list[dict[str, Any]]:
    found = [row for k, row in enumerate(rows, 1) if name in (EVERY_ROW, row.get("name"))]
    found = found or [row for k, row in enumerate(rows, 1) if name == f"#{k}"]
    if not found:
        raise InputError(f"there is no row {quoted(name)}.{suggestion(name, (str(row.get('name')) for row in rows))}")
    return found


def changed(kind: type[Row], data: dict[str, Any], changes: Iterable[tuple[Place, Change]]) -> dict[str, Any]:
    """A copy of a study's data, without its scenarios and with these changes. The copy is not checked yet."""
    tables = {key: columns for key, columns in tables_of(kind).items() if key != "scenarios"}
    copy = {key: list(value) if key in tables else value for key, value in data.items() if key != "scenarios"}
    own, added = set[str](), dict[tuple[str, str], dict[str, Any]]()
    for place, change in changes:
        at = "table"
        try:
            rows, columns = [copy], settings_of(kind)
            if change.table:
                table = key_of(change.table, {key: columns_of(kind)[key] for key in tables}, "a table of this study")
                if table not in own:
                    own.add(table)
                    copy[table] = [dict(row) for row in copy.get(table, ())]
                at, columns = "row", tables[table]
                if change.action == "add" and (table, change.row) not in added:
                    added[table, change.row] = {"name": change.row} if "name" in columns else {}
                    copy[table].append(added[table, change.row])
                rows = [added[table, change.row]] if change.action == "add" else _rows_named(copy[table], change.row)
            elif change.action in ("add", "remove"):
                raise InputError(f"is missing, and {change.action} needs it.")
            if change.action == "remove":
                gone = set(map(id, rows))
                copy[table] = [row for row in copy[table] if id(row) not in gone]
            elif change.column_ or change.action != "add":
                at = "column"
                declared = columns[key_of(change.column_, columns, "a column" if change.table else "a setting")]
                at = "value"
                _write(rows, declared.key, declared.default, change)
        except InputError as error:
            raise InputError(place.fault(at, str(error))) from None
    return copy


def _write(rows: list[dict[str, Any]], key: str, default: Any, change: Change) -> None:
    if change.action != "scale":
        for row in rows:
            row[key] = change.value
        return
    filled = [row for row in rows if row.get(key, default) not in (None, "")]
    try:
        for row in filled:
            row[key] = float(row.get(key, default)) * float(change.value)
    except (ValueError, TypeError):
        raise InputError(f"scale multiplies numbers, and cannot multiply {key} by {quoted(change.value)}.") from None
    if not filled:
        raise InputError(f"{key} is blank there, so there is nothing to scale.")


def grouped(changes: Iterable[Change]) -> dict[str, list[tuple[Place, Change]]]:
    found: dict[str, list[tuple[Place, Change]]] = {}
    for number, change in enumerate(changes, 1):
        found.setdefault(change.scenario, []).append((Place("scenarios", number, change.scenario), change))
    return found


def scenario_faults(kind: type[Row], data: dict[str, Any], changes: Iterable[Change]) -> Iterator[Fault]:
    for listed in grouped(changes).values():
        try:
            changed(kind, data, listed)
        except InputError as error:
            yield from error.faults
