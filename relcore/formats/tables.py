"""The one table reader: a sheet, a CSV file or pasted text, with whatever stands around the table."""

import csv
import io
import math
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import islice
from typing import Any

from relcore.columns import Column, is_blank
from relcore.errors import Fault, InputError, quoted
from relcore.formats import limits, numbers
from relcore.formats.cells import Rows, Style, tidy
from relcore.formats.headings import Headings, fits, folded, is_percent, is_unit, split_unit, words

Grid = Sequence[Sequence[Any]]

_ROWS_ABOVE = 40  # searched for the headings
_TOTALS = {"total", "totals", "sum", "subtotal", "toplam", "summe", "gesamt", "totaal", "totale", "somme", "suma"}


def read_text(table: str, text: str, columns: Mapping[str, Column], notes: list[str]) -> Rows:
    """The separator is the one that a `sep=` line names, or else the one under which most headings make sense."""
    limits.within(text.count("\n") - _ROWS_ABOVE, limits.ROWS, "rows")
    limits.within(max(map(text.count, ",;\t|")), limits.CELLS, "cells")
    if stated := re.match(r'\s*"?sep=(.)"?[,;\t ]*\n', text, re.IGNORECASE):
        separator, text = stated[1], "\n" + text[stated.end() :]
    else:
        headings, head = Headings(columns), text[: 2**16]
        separator = max(
            ";,\t|", key=lambda trial: _fit(_split(head, trial, strict=False, rows=4 * _ROWS_ABOVE), headings)
        )
    grid = _split(text, separator, strict=True)
    mark = numbers.POINT if separator == "," else None
    return read_grid(table, grid, columns, notes, Style(mark, numeric_names=True))


def _split(text: str, separator: str, strict: bool, rows: int | None = None) -> list[list[str]]:
    if separator in '"\n':
        raise InputError(f"{quoted(separator)} cannot separate cells.")
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=separator != " ")
    try:
        grid = list(islice(reader, rows))
    except csv.Error as error:
        if not strict:
            return []
        raise InputError(f"line {reader.line_num} is not valid CSV: {error}.") from None
    if strict and grid and text.count('"') % 2 and any("\n" in cell for cell in grid[-1]):
        raise InputError(f"a quotation mark in line {len(grid)} is never closed.")
    return grid


def _fit(grid: Grid, headings: Headings) -> tuple[int, int]:
    at, known = _heading_row(grid, headings)
    return known, len(grid[at]) if known else 0


def _is_filled(row: Sequence[Any]) -> bool:
    return not all(map(is_blank, row))


def _heading_row(grid: Grid, headings: Headings) -> tuple[int, int]:
    """Its number, and how many columns it names."""
    candidates = islice((k for k, row in enumerate(grid) if _is_filled(row)), _ROWS_ABOVE)
    known = {
        k: len({c.key for cell in grid[k][: limits.COLUMNS] if cell and (c := headings.column(cell))})
        for k in candidates
    }
    return max(known.items(), key=lambda item: item[1], default=(0, 0))


def read_grid(table: str, grid: Grid, columns: Mapping[str, Column], notes: list[str], style: Style) -> Rows:
    """Adds to `notes` what it leaves out."""
    limits.within(len(grid) - _ROWS_ABOVE, limits.ROWS, "rows")
    headings = Headings(columns)
    at, known = _heading_row(grid, headings)
    if not known:
        if any(map(_is_filled, grid)):
            raise InputError(f"no row names its columns. Start with a row of headings: {', '.join(columns)}.")
        return []
    limits.within(len(grid[at]), limits.COLUMNS, "columns")
    header = ["" if is_blank(cell) else str(cell).strip() for cell in grid[at]]
    body = {
        line: row for line, row in enumerate(grid[at + 1 :], at + 2) if _is_filled(row) and list(row) != list(grid[at])
    }
    if body and _is_units(first := body[min(body)], header, headings):
        del body[min(body)]
        units = [str(cell).strip().strip("()[]") for cell in first] + [""] * len(header)
        header = [f"{cell} ({unit})" if unit.strip("-") else cell for cell, unit in zip(header, units, strict=False)]
    places = _places(table, header, headings, columns, notes)
    _check_strays(header, body, notes)

    rows = [{key: row[k] for key, k in places.items() if k < len(row)} for row in body.values()]
    if rows and _is_total(list(body.values())[-1], rows, columns):
        rows.pop()
    percent = frozenset(key for key, k in places.items() if is_percent(split_unit(header[k])[1]))
    named = any(isinstance(row.get(key), float) for key in places if columns[key].type == "text" for row in rows)
    style = replace(style, percent=percent, numeric_names=style.numeric_names or named)
    return tidy(table, [row for row in rows if _is_filled(list(row.values()))], columns, style)


def _is_units(row: Sequence[Any], header: list[str], headings: Headings) -> bool:
    """Whether the row under the headings holds their units."""
    cells = [(str(cell).strip(), headings.column(heading)) for cell, heading in zip(row, header, strict=False)]
    filled = [(cell, column) for cell, column in cells if cell.strip("-()[] ")]
    numeric = [cell for cell, column in filled if column is None or column.type in ("number", "integer")]
    bracketed = all(is_unit(cell) or cell[0] + cell[-1] in ("()", "[]") for cell, _ in filled)
    return bracketed and any((is_unit(cell) and not cell[0].isdigit()) or cell.startswith("1/") for cell in numeric)


def _places(
    table: str, header: list[str], headings: Headings, columns: Mapping[str, Column], notes: list[str]
) -> dict[str, int]:
    found = {k: column for k, heading in enumerate(header) if heading and (column := headings.column(heading))}
    places = {column.key: k for k, column in found.items()}
    faults = [
        Fault("is there twice. Keep one.", table, column=key)
        for key, count in Counter(column.key for column in found.values()).items()
        if count > 1
    ]
    for k, column in found.items():
        if not fits(unit := split_unit(header[k])[1], column):
            message = (
                f"is in {column.unit}, but its heading says {quoted(unit)}. Convert the values, or mend the heading."
            )
            faults.append(Fault(message, table, column=column.key))
    extra = [heading for k, heading in enumerate(header) if heading and k not in found]
    for heading in extra:
        if meant := headings.nearly(heading, [key for key in columns if key not in places]):
            unit = f" (in {columns[meant].unit})" if columns[meant].unit else ""
            message = (
                f"{quoted(heading)} is not a column. Did you mean {quoted(meant)}{unit}? If not, rename it to "
                "something unlike."
            )
            faults.append(Fault(message, table))
    if faults:
        raise InputError(faults)
    if extra:
        notes.append(
            f"these columns are not part of the table, and were left out: {', '.join(map(quoted, extra[:30]))}."
        )
    return places


def _check_strays(header: list[str], body: dict[int, Sequence[Any]], notes: list[str]) -> None:
    unnamed, noted = [k for k, heading in enumerate(header) if not heading], False
    for line, row in body.items():
        if beyond := [cell for cell in row[len(header) :] if not is_blank(cell)]:
            raise InputError(
                f"line {line} has {quoted(beyond[0])} past the last heading. If commas separate the cells, a number "
                "or name with a comma in it needs quotation marks."
            )
        if not noted and (strays := [row[k] for k in unnamed if k < len(row) and not is_blank(row[k])]):
            noted = True
            notes.append(f"cells under no heading were left out, such as {quoted(strays[0])} in row {line}.")


def _is_total(cells: Sequence[Any], rows: Rows, columns: Mapping[str, Column]) -> bool:
    """A row may really be called Total, so it must also lack something or add up."""
    *above, last = rows
    filled = {key for key, cell in last.items() if not is_blank(cell)}
    first = next(cell for cell in cells if not is_blank(cell))
    labelled = bool(_TOTALS.intersection(words(first))) and len(words(first)) <= 3
    if any(
        not is_blank(cell) and not numbers.readings(str(cell).strip())
        for cell in cells
        if cell is not first and not labelled
    ):
        return False
    lacking = any(column.required and key not in filled for key, column in columns.items())
    in_name = "name" in columns and folded(last.get("name", "")) == folded(first)
    if labelled and (lacking or not in_name):
        return True
    if not (labelled or (lacking and numbers.readings(str(first).strip()))) or len(above) < 2:
        return False
    sums = [_adds_up(above, last, key) for key in filled if columns[key].type in ("number", "integer")]
    partial = any(key not in filled and not any(is_blank(row.get(key)) for row in above) for key in columns)
    return any(sums) and (lacking or partial or all(sums))


def _adds_up(above: Rows, last: dict[str, Any], key: str) -> bool:
    for mark in (numbers.POINT, numbers.COMMA):
        values = [float(numbers.readings(str(row.get(key) or 0).strip()).get(mark, "nan")) for row in (*above, last)]
        counts = [float(numbers.readings(str(row.get("count") or 1).strip()).get(mark, "nan")) for row in above]
        totals = sum(values[:-1]), sum(value * count for value, count in zip(values, counts, strict=False))
        if values[-1] and any(math.isclose(values[-1], total, rel_tol=1e-3) for total in totals):
            return True
    return False
