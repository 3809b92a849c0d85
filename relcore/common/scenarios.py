"""Named changes to a study, applied to its plain data."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Annotated, Any, Literal

from relcore.columns import ANY_CASE, Column, Name, Place, Row, Text, column, columns_of, settings_of, tables_of
from relcore.errors import InputError, InputProblem, not_one_of, quoted, suggestion

EVERY_ROW = "*"


class Change(Row):
    """One row of the Scenarios table."""

    scenario: Name = column("Scenario", "Rows with one name make one scenario.")
    table: Text = column("Table", "The table to change, such as sections. Blank for a setting.", default="")
    row: Text = column("Row", "The row's name, its number after a #, or * for every row.", default="")
    action: Annotated[Literal["set", "scale", "add", "remove"], ANY_CASE] = column(
        "Action", "Set or scale a cell; add a row, a cell to a line; or remove a row.", default="set"
    )
    column_: Text = column("Column", "The column or setting, by its key or its heading.", alias="column", default="")
    value: Text = column("Value", "The new value, or the factor to scale by. Blank clears the cell.", default="")


def key_of(text: str, declared: dict[str, Any], what: str) -> str:
    """The key of the column or table that a text names by its key, label or heading, in any case."""
    keys = {name.casefold(): key for key, c in declared.items() for name in (c.label, c.heading, key)}
    if text.casefold() not in keys:
        raise InputError(not_one_of(text, what, declared))
    return keys[text.casefold()]


def _rows_named(rows: list[dict[str, Any]], name: str) -> list[dict[str, Any]]:
    found = [row for row in rows if name in (EVERY_ROW, row.get("name"))]
    found = found or [row for number, row in enumerate(rows, 1) if name == f"#{number}"]
    if not found:
        names = (str(row.get("name")) for row in rows)
        raise InputError(f"there is no row {quoted(name)}.{suggestion(name, names)}")
    return found


@contextmanager
def _blaming(place: Place, column_of_change: str) -> Iterator[None]:
    """Report an InputError as a problem in one cell of the Scenarios table."""
    try:
        yield
    except InputError as error:
        raise InputError(place.fault(column_of_change, str(error))) from None


class _ChangedData:
    """A copy of a study's data that takes changes. A table's rows are copied only once a change touches it."""

    def __init__(self, kind: type[Row], data: dict[str, Any]) -> None:
        self.data = {key: value for key, value in data.items() if key != "scenarios"}
        self._kind = kind
        self._copied: set[str] = set()
        self._added: dict[tuple[str, str], dict[str, Any]] = {}  # several changes fill one new row

    def apply(self, place: Place, change: Change) -> None:
        """Apply one row of the Scenarios table."""
        if not change.table:
            if change.action in ("add", "remove"):
                raise InputError(place.fault("table", f"is missing, and {change.action} needs it."))
            _change_cells(place, change, [self.data], settings_of(self._kind))
            return
        with _blaming(place, "table"):
            table = self._own_table(change.table)
        columns = tables_of(self._kind)[table]
        with _blaming(place, "row"):
            is_new = change.action == "add"
            rows = [self._new_row(table, change.row)] if is_new else _rows_named(self.data[table], change.row)
        if change.action == "remove":
            gone = set(map(id, rows))
            self.data[table] = [row for row in self.data[table] if id(row) not in gone]
        elif change.column_ or not is_new:
            _change_cells(place, change, rows, columns)

    def _own_table(self, name: str) -> str:
        declared = {key: columns_of(self._kind)[key] for key in tables_of(self._kind) if key != "scenarios"}
        table = key_of(name, declared, "a table of this study")
        if table not in self._copied:
            self._copied.add(table)
            self.data[table] = [dict(row) for row in self.data.get(table, ())]
        return table

    def _new_row(self, table: str, name: str) -> dict[str, Any]:
        if (table, name) not in self._added:
            self._added[table, name] = {"name": name} if "name" in tables_of(self._kind)[table] else {}
            self.data[table].append(self._added[table, name])
        return self._added[table, name]


def changed(kind: type[Row], data: dict[str, Any], changes: Iterable[tuple[Place, Change]]) -> dict[str, Any]:
    """A copy of a study's data, without its scenarios and with these changes. The copy is not checked yet."""
    copy = _ChangedData(kind, data)
    for place, change in changes:
        copy.apply(place, change)
    return copy.data


def _change_cells(place: Place, change: Change, rows: list[dict[str, Any]], columns: dict[str, Column]) -> None:
    with _blaming(place, "column"):
        declared = columns[key_of(change.column_, columns, "a column" if change.table else "a setting")]
    with _blaming(place, "value"):
        _write(rows, declared.key, declared.default, change)


def _write(rows: list[dict[str, Any]], key: str, default: Any, change: Change) -> None:
    """Set or scale one cell of each row."""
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
    """The changes of each scenario, with their places in the Scenarios table."""
    found: dict[str, list[tuple[Place, Change]]] = {}
    for number, change in enumerate(changes, 1):
        found.setdefault(change.scenario, []).append((Place("scenarios", number, change.scenario), change))
    return found


def scenario_faults(kind: type[Row], data: dict[str, Any], changes: Iterable[Change]) -> Iterator[InputProblem]:
    """Find the changes that name no table, row or column of the study."""
    for listed in grouped(changes).values():
        try:
            changed(kind, data, listed)
        except InputError as error:
            yield from error.faults
