"""OpenDocument workbooks, as LibreOffice saves them.

Calamine reads the values. One pass over the XML finds what it leaves out, and first that the sheets fit in memory,
since a few bytes can ask for a row to be repeated a million times.
"""

import io
from dataclasses import dataclass, field
from xml.etree.ElementTree import Element

from defusedxml import ElementTree

from relcore.errors import InputError
from relcore.formats import limits
from relcore.formats.spreadsheets.archive import Archive
from relcore.formats.spreadsheets.sheet import ERROR, NOT_A_WORKBOOK, UNCALCULATED, Sheet, Span, check_extent

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"
_CELLS = (f"{_TABLE}table-cell", f"{_TABLE}covered-table-cell")


@dataclass
class _Layout:
    """What one sheet's XML says beyond its values."""

    rows: int = 0  # so far, the blank ones included
    columns: int = 0
    text_size: int = 0
    unreadable: list[tuple[int, int, str]] = field(default_factory=list)
    percentages: list[tuple[int, int, str]] = field(default_factory=list)
    spans: list[Span] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    widest: int = 0

    def add_columns(self, element: Element) -> None:
        """Take in a column, which may stand for many equal ones."""
        end = self.columns + _count(element, "number-columns-repeated")
        if _is_hidden(element):
            self.hidden_columns.update(range(self.columns, min(end, limits.COLUMNS)))
        self.columns = end

    def add_rows(self, element: Element) -> None:
        """Take in a row, which may stand for many equal ones."""
        rows = range(self.rows, self.rows + _count(element, "number-rows-repeated"))
        self.rows = rows.stop
        columns = range(0)
        for cell in (child for child in element if child.tag in _CELLS):
            columns = range(columns.stop, columns.stop + _count(cell, "number-columns-repeated"))
            if len(cell) or any(key.endswith(("value", "value-type", "formula")) for key in cell.attrib):
                self._add_cells(cell, rows, columns)
                if _is_hidden(element):
                    self.hidden_rows.update(rows)

    def _add_cells(self, cell: Element, rows: range, columns: range) -> None:
        """Take in a filled cell that is repeated over these rows and columns."""
        self.widest = max(self.widest, columns.stop)
        check_extent(rows.stop, self.widest)
        self.text_size += len(rows) * len(columns) * _text_size(cell)
        limits.within_size(self.text_size, limits.WORKBOOK_BYTES, " unpacked")
        places = ((row, column) for row in rows for column in columns)
        value_type = cell.get(f"{_OFFICE}value-type")
        if cell.get(f"{_CALC}value-type") == "error":
            self.unreadable += [(*place, ERROR) for place in places]
        elif cell.get(f"{_TABLE}formula") and not len(cell) and not cell.get(f"{_OFFICE}value"):
            self.unreadable += [(*place, UNCALCULATED) for place in places]
        elif value_type == "percentage":
            self.percentages += [(*place, "0%") for place in places]
        elif value_type == "float" and "%" in cell.findtext(f"{_TEXT}p", ""):
            self.percentages += [(*place, '0"%"') for place in places]
        bottom = rows.start + _count(cell, "number-rows-spanned") - 1
        right = columns.start + _count(cell, "number-columns-spanned") - 1
        if (bottom, right) != (rows.start, columns.start):
            self.spans.append(Span(rows.start, columns.start, bottom, right))


class OdsBook:
    """An .ods workbook."""

    def __init__(self, archive: Archive) -> None:
        self._archive = archive
        try:
            self._layouts = _layouts(archive.part("content.xml"))
        except InputError:
            raise
        except (ElementTree.ParseError, ValueError, LookupError):
            raise InputError(NOT_A_WORKBOOK) from None
        self.names = list(self._layouts)

    def sheet(self, name: str) -> Sheet:
        """Read one of the sheets in `names`."""
        layout = self._layouts[name]
        sheet = self._archive.values(name)
        for row, column, number_format in layout.percentages:
            sheet.apply_format(row, column, number_format)
        for row, column, reason in layout.unreadable:
            sheet.mark_unreadable(row, column, reason)
        sheet.merge(layout.spans)
        sheet.hidden_rows = layout.hidden_rows
        sheet.hidden_columns = layout.hidden_columns
        return sheet


def _layouts(xml: bytes) -> dict[str, _Layout]:
    """The layout of each sheet, by the sheet's name."""
    layouts = {}
    layout = _Layout()
    for _, element in ElementTree.iterparse(io.BytesIO(xml), forbid_dtd=True):
        if element.tag == f"{_TABLE}table-column":
            layout.add_columns(element)
        elif element.tag == f"{_TABLE}table-row":
            layout.add_rows(element)
            element.clear()
        elif element.tag == f"{_TABLE}table":
            layouts[element.get(f"{_TABLE}name", "")] = layout
            layout = _Layout()
    return layouts


def _count(element: Element, attribute: str) -> int:
    count = int(element.get(_TABLE + attribute, "1"))
    if not 1 <= count <= limits.CELLS * 2:
        raise InputError(NOT_A_WORKBOOK)
    return count


def _is_hidden(element: Element) -> bool:
    return element.get(f"{_TABLE}visibility", "visible") != "visible"


def _text_size(cell: Element) -> int:
    spaces = sum(int(run.get(f"{_TEXT}c", "1")) for run in cell.iter(f"{_TEXT}s"))
    return spaces + sum(map(len, cell.itertext())) + len(cell.get(f"{_OFFICE}string-value", ""))
