"""A study as one workbook: a `study` sheet of settings, and a sheet per table."""

import io
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from difflib import get_close_matches
from typing import Any

from relcore.columns import Column, columns_of, is_blank, join_names, settings_of, tables_of
from relcore.errors import Fault, InputError, not_one_of, quoted
from relcore.formats.cells import Rows, Style, tidy
from relcore.formats.headings import Headings, fits, folded, split_unit
from relcore.formats.notes import about
from relcore.formats.sheets import Book
from relcore.formats.tables import Grid, read_grid
from relcore.formats.workbook_checks import Package
from relcore.kinds import kind_of
from relcore.study import FORMAT, Study

_SETTINGS = "study"
_ROWS_WITH_DROP_DOWNS = 5000


class _Sheets:
    def __init__(self, content: bytes) -> None:
        from python_calamine import CalamineWorkbook

        self._package = Package(content)
        self.names = list(self._package.sheets)
        with self._readable():
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(content))

    @staticmethod
    @contextmanager
    def _readable() -> Iterator[None]:
        from python_calamine import CalamineError

        try:
            yield
        except (CalamineError, ValueError, OverflowError) as error:
            raise InputError(f"it cannot be read as a workbook ({quoted(error)}).") from None

    def grid(self, name: str) -> Grid:
        self._package.check(name)
        with self._readable():
            return self._book.get_sheet_by_name(name).to_python(skip_empty_area=False)


def read_table(table: str, content: bytes, columns: Mapping[str, Column], notes: list[str]) -> Rows:
    """From the sheet of that name, or else from the first."""
    sheets = _Sheets(content)
    if not sheets.names:
        raise InputError("it has no sheet.")
    name = next((name for name in sheets.names if folded(name) == folded(table)), None)
    if name is None and len(sheets.names) > 1:
        notes.append(f"only its first sheet, {quoted(sheets.names[0])}, was read.")
    return read_grid(table, sheets.grid(name or sheets.names[0]), columns, notes, Style())


def read_workbook(content: bytes, notes: list[str]) -> dict[str, Any]:
    sheets = _Sheets(content)
    if not (own := [name for name in sheets.names if folded(name) == _SETTINGS]):
        raise InputError("it has no sheet called study, with the kind and the settings. Start from a template.")
    with about("sheet study", notes) as own_notes:
        data = _read_settings(sheets.grid(own[0]), own_notes)
    tables, faults = tables_of(kind := kind_of(data)), list[Fault]()
    keys = {folded(spelling): key for key in tables for spelling in (columns_of(kind)[key].label, key)}
    absent = {spelling: key for spelling, key in keys.items() if key not in {keys.get(folded(n)) for n in sheets.names}}
    for name in (name for name in sheets.names if name != own[0]):
        try:
            if (key := keys.get(folded(name))) in data:
                raise InputError(Fault(f"is there twice, the second time as sheet {quoted(name)}. Keep one.", key))
            if key:
                with about(f"sheet {name}", notes, key) as own_notes:
                    data[key] = read_grid(key, sheets.grid(name), tables[key], own_notes, Style())
            elif meant := get_close_matches(folded(name), absent, 1, 0.85):
                raise InputError(f"sheet {quoted(name)} is not a table. Did you mean {quoted(absent[meant[0]])}?")
            else:
                notes.append(f"sheet {quoted(name)} is not a table of a {kind.kind} study, and was left out.")
        except InputError as error:
            faults += error.faults
    if faults:
        raise InputError(faults)
    return data


def _read_settings(grid: Grid, notes: list[str]) -> dict[str, Any]:
    """A name and its value to a row, in the column that holds `kind`. Further columns are for remarks."""
    places = [
        (line, k) for line, row in enumerate(grid[:100]) for k, cell in enumerate(row[:-1]) if folded(cell) == "kind"
    ]
    if not places:
        raise InputError("it needs a row with kind in one cell and the kind of study in the next.")
    (kind_line, at), *_ = places
    stated = "_".join(str(grid[kind_line][at + 1]).lower().split())
    settings = settings_of(kind_of({"kind": stated or None}))
    headings, cells, faults = Headings(settings), dict[str, Any](), []
    for line, (name, value) in enumerate(row[at : at + 2] for row in grid):
        column = headings.column(name) if name else None
        key = column.key if column else folded(name)
        if is_blank(value) or (
            not column
            and key not in ("kind", "format")
            and (folded(value) == "value" or (line < kind_line and not cells and not headings.nearly(name, settings)))
        ):
            continue
        if key in cells:
            faults.append(Fault("is given twice. Keep one.", column=key))
        elif not column and key not in ("kind", "format"):
            faults.append(Fault(f"sheet study, row {line + 1}: {not_one_of(name, 'a setting', settings)}"))
        elif column and not fits(unit := split_unit(name)[1], column):
            faults.append(
                Fault(f"is in {column.unit}, but its name says {quoted(unit)}. Convert the value.", column=key)
            )
        cells[key] = value
    if faults:
        raise InputError(faults)
    return tidy(None, [cells | {"kind": stated}], settings, Style())[0]


def write_workbook(kind: type[Study], data: Mapping[str, Any]) -> bytes:
    """With no data, this is the blank template."""
    with Book() as book:
        settings = settings_of(kind)
        rows: list[list[Any]] = [["format", FORMAT, "Leave as it is."], ["kind", kind.kind, "Leave as it is."]]
        rows += [
            [_heading(column), _cell(data.get(key, column.default)), column.help] for key, column in settings.items()
        ]
        sheet = book.add(_SETTINGS, ["setting", "value", "meaning"], rows, widths=[28, 36, 90])
        for line, column in enumerate(settings.values(), 3):
            _drop_down(sheet, column, line, line, 1)
        for table, columns in tables_of(kind).items():
            rows = [[_cell(row.get(key)) for key in columns] for row in data.get(table, ())]
            texts = [k for k, column in enumerate(columns.values()) if column.type in ("text", "names")]
            sheet = book.add(table, [_heading(column) for column in columns.values()], rows, text_columns=texts)
            for k, column in enumerate(columns.values()):
                sheet.write_comment(
                    0, k, f"{'Required' if column.required else 'Optional'}. {column.help}", {"x_scale": 2}
                )
                _drop_down(sheet, column, 1, len(rows) + _ROWS_WITH_DROP_DOWNS, k)
    return book.content


def _heading(column: Column) -> str:
    return f"{column.key} ({column.unit})" if column.unit else column.key


def _cell(value: Any) -> Any:
    return join_names(map(str, value)) if isinstance(value, list | tuple) else value


def _drop_down(sheet: Any, column: Column, first: int, last: int, at: int) -> None:
    if choices := ("TRUE", "FALSE") if column.type == "flag" else column.choices:
        sheet.data_validation(first, at, last, at, {"validate": "list", "source": list(choices)})
