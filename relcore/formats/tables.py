"""A table from a CSV file."""

import csv
import io
import re

from relcore.errors import InputError, quoted

_AMBIGUOUS = re.compile(r"[-+]?[1-9]\d{0,2}\.\d{3}")


def read_csv(text: str) -> list[dict[str, str]]:
    """The first row that is not blank names the columns. The separator is the one that this row holds."""
    header = text.lstrip().partition("\n")[0].partition("\r")[0]
    separator = max(",;\t", key=header.count)
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True, strict=True)
    keys: list[str] = []
    rows = []
    try:
        for cells in filter(lambda cells: any(map(str.strip, cells)), reader):
            if not keys:
                keys = _keys(cells)
                continue
            if stray := [cell for k, cell in enumerate(cells) if cell.strip() and not "".join(keys[k : k + 1])]:
                raise InputError(
                    f"line {reader.line_num} has {quoted(stray[0])} under no heading. The first row must name the "
                    "columns, and decimals need a point."
                )
            rows.append({key: cell for key, cell in zip(keys, cells, strict=False) if key})
    except csv.Error as error:
        raise InputError(f"line {reader.line_num} is not valid CSV: {error}.") from None
    if separator == ";":
        _refuse_thousands(rows)
    return rows


def _keys(cells: list[str]) -> list[str]:
    keys = ["_".join(cell.lower().split()) for cell in cells]
    if twice := [key for k, key in enumerate(keys[:1000]) if key and key in keys[:k]]:
        raise InputError(f"the column {quoted(twice[0])} is there twice. Keep one.")
    return keys


def _refuse_thousands(rows: list[dict[str, str]]) -> None:
    """Semicolons come from places where 1.234 can be a thousand and more, unless another cell shows a decimal point."""
    cells = [cell.strip() for row in rows for cell in row.values()]
    doubtful = [cell for cell in cells if _AMBIGUOUS.fullmatch(cell)]
    if doubtful and not any(re.fullmatch(r"[-+]?\d*\.\d+", cell) and not _AMBIGUOUS.fullmatch(cell) for cell in cells):
        raise InputError(
            f"{quoted(doubtful[0])} may hold a decimal point or a thousands separator. Save the table with commas "
            "between the columns, and without thousands separators."
        )
