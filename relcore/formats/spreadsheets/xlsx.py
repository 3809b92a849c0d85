"""Excel's .xlsx and .xlsm workbooks.

Calamine reads the values. It lays every sheet out in full and says nothing of errors, formats or hidden rows, so
these are looked up in the sheet's XML. Patterns do that, since parsing the XML in Python takes many times longer.
"""

import posixpath
import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from defusedxml import ElementTree

from relcore.errors import InputError
from relcore.formats import limits
from relcore.formats.spreadsheets.archive import Archive
from relcore.formats.spreadsheets.sheet import (
    ERROR,
    NOT_A_WORKBOOK,
    UNCALCULATED,
    Sheet,
    Span,
    check_extent,
    column_number,
)

_OPEN = rb"<(?:\w+:)?"  # an opening tag, with or without a namespace prefix
_CLOSE = rb"</(?:\w+:)?"
_PLACE = rb"\br=.(?P<letters>[A-Za-z]{1,6})(?P<row>[1-9]\d{0,11})"
_FILLED_CELL = re.compile(_OPEN + rb"c\s[^>]*?" + _PLACE + rb"[^>]*(?<!/)>")
_UNPLACED_CELL = re.compile(_OPEN + rb"c(?:\s(?![^>]*\br=.[A-Za-z]{1,6}[1-9])[^>]*)?(?<!/)>")
_ROW = re.compile(_OPEN + rb"row\s[^>]*?\br=.(\d{1,12})")
_ERROR_CELL = re.compile(_OPEN + rb"c\s(?=[^>]*\bt=.e\b)[^>]*?" + _PLACE)
_FORMULA = _OPEN + rb"f\b[^>]*(?:/>|>[^<]*" + _CLOSE + rb"f>)\s*"
_STORED_VALUE = rb"(?:" + _OPEN + rb"v>(?P<value>[^<]*)<)?"
_NUMERIC_FORMULA_CELL = re.compile(
    _OPEN + rb"c\s(?![^>]*\bt=.str\b)[^>]*?" + _PLACE + rb"[^>]*>\s*" + _FORMULA + _STORED_VALUE
)
_STYLED_CELL = re.compile(_OPEN + rb"c\s(?=[^>]*\bs=.(?P<style>\d{1,9}))[^>]*?" + _PLACE + rb"[^>]*(?<!/)>")
_HIDDEN = rb"(?=[^>]*\bhidden=.(?:1|true))"
_HIDDEN_ROW = re.compile(_OPEN + rb"row\s" + _HIDDEN + rb"[^>]*?\br=.(\d{1,12})")
_HIDDEN_COLUMNS = re.compile(_OPEN + rb"col\s" + _HIDDEN + rb"(?=[^>]*\bmin=.(\d{1,9}))[^>]*\bmax=.(\d{1,9})")
_MERGED = re.compile(_OPEN + rb"mergeCell\s[^>]*?\bref=.([A-Z]{1,3})([1-9]\d{0,8}):([A-Z]{1,3})([1-9]\d{0,8})")
_TEXT_USE = re.compile(rb"t=.s\b[^>]*>\s*" + _OPEN + rb"v>(\d{1,9})<")

_BUILT_IN_PERCENT_FORMATS = {"9": "0%", "10": "0.00%"}
_LONG_TEXT_BYTES = 400  # shorter texts cannot fill the memory, however many cells repeat them


class XlsxBook:
    """An .xlsx or .xlsm workbook."""

    def __init__(self, archive: Archive) -> None:
        self._archive = archive
        book = self._xml("xl/workbook.xml")
        self._parts = _sheet_parts(book, self._xml("xl/_rels/workbook.xml.rels"))
        self.names = list(self._parts)
        # A script that cannot calculate its formulas stores 0 for each, and asks Excel to calculate on opening.
        self._zero_is_no_value = any(calc.get("fullCalcOnLoad") in ("1", "true") for calc in book.iterfind("{*}calcPr"))
        self._percent_styles = _percent_styles(self._xml("xl/styles.xml")) if "xl/styles.xml" in archive else {}
        self._long_texts = _long_texts(archive.part("xl/sharedStrings.xml", optional=True))

    def sheet(self, name: str) -> Sheet:
        """Read one of the sheets in `names`."""
        xml = self._archive.part(self._parts[name])
        self._check_size(xml)
        sheet = self._archive.values(name)
        for cell in _STYLED_CELL.finditer(xml) if self._percent_styles else ():
            if number_format := self._percent_styles.get(int(cell["style"])):
                sheet.apply_format(*_position(cell), number_format)
        for cell in _ERROR_CELL.finditer(xml) if re.search(rb"t=.e\b", xml) else ():
            sheet.mark_unreadable(*_position(cell), ERROR)
        for cell in _NUMERIC_FORMULA_CELL.finditer(xml) if re.search(rb"[<:]f\b", xml) else ():
            if not cell["value"] or (self._zero_is_no_value and cell["value"] == b"0"):
                sheet.mark_unreadable(*_position(cell), UNCALCULATED)
        sheet.merge(_merged_spans(xml))
        sheet.hidden_rows = {int(row) - 1 for row in _HIDDEN_ROW.findall(xml)}
        for first, last in _HIDDEN_COLUMNS.findall(xml):
            sheet.hidden_columns.update(range(int(first) - 1, min(int(last), limits.COLUMNS)))
        return sheet

    def _xml(self, name: str) -> Element:
        content = self._archive.part(name)
        limits.within(content.count(b"<"), limits.XML_ELEMENTS, "sheets, names and styles")
        try:
            return ElementTree.fromstring(content, forbid_dtd=True)
        except (ElementTree.ParseError, ValueError, LookupError):
            raise InputError(NOT_A_WORKBOOK) from None

    def _check_size(self, xml: bytes) -> None:
        limits.within(xml.count(b"c>"), limits.CELLS, "cells")
        check_extent(*_extent(xml))
        if self._long_texts:
            text_bytes = sum(self._long_texts.get(int(use[1]), 0) for use in _TEXT_USE.finditer(xml))
            limits.within_size(text_bytes, limits.WORKBOOK_BYTES, " unpacked")


def _sheet_parts(book: Element, links: Element) -> dict[str, str]:
    """The part of the archive that holds each sheet, by the sheet's name."""
    parts = {}
    try:
        targets = {link.attrib["Id"]: link.attrib["Target"] for link in links}
        for sheet in book.iterfind("{*}sheets/{*}sheet"):
            link = next(value for key, value in sheet.attrib.items() if key.endswith("}id"))
            parts[sheet.attrib["name"]] = posixpath.join("/xl", targets[link]).lstrip("/")
    except (LookupError, StopIteration):
        raise InputError(NOT_A_WORKBOOK) from None
    return parts


def _percent_styles(styles: Element) -> dict[int, str]:
    """The number format of each cell style that shows a percent sign, by the style's number."""
    own_formats = styles.iterfind("{*}numFmts/{*}numFmt")
    formats = _BUILT_IN_PERCENT_FORMATS | {own.get("numFmtId", ""): own.get("formatCode", "") for own in own_formats}
    used = (formats.get(style.get("numFmtId", ""), "") for style in styles.iterfind("{*}cellXfs/{*}xf"))
    return {number: number_format for number, number_format in enumerate(used) if "%" in number_format}


def _long_texts(strings: bytes) -> dict[int, int]:
    """The size of each long text that cells may share, by the text's number."""
    limits.within(strings.count(b"si>"), 2 * limits.CELLS, "texts")
    if stated := re.search(rb"uniqueCount=.(\d{1,30})", strings):
        limits.within(int(stated[1]), limits.CELLS, "texts")
    texts = re.split(_CLOSE + rb"si>|<si ?/>", strings)
    return {number: len(text) for number, text in enumerate(texts) if len(text) > _LONG_TEXT_BYTES}


def _extent(xml: bytes) -> tuple[int, int]:
    """At least as many rows and columns as the sheet's filled cells reach to."""
    letters = {b"A"}
    rows = 1
    for cell in _FILLED_CELL.finditer(xml):
        letters.add(cell["letters"])
        rows = max(rows, int(cell["row"]))
    columns = 1 + max(column_number(word.decode()) for word in letters)
    if _UNPLACED_CELL.search(xml):  # such a cell follows the one before it
        lines = re.split(_CLOSE + rb"row>", xml)
        rows = max([rows, *map(int, _ROW.findall(xml))]) + len(lines)
        columns += max(line.count(b"<") for line in lines)
    return rows, columns


def _position(cell: re.Match[bytes]) -> tuple[int, int]:
    return int(cell["row"]) - 1, column_number(cell["letters"].decode())


def _merged_spans(xml: bytes) -> Iterator[Span]:
    for left, top, right, bottom in _MERGED.findall(xml):
        yield Span(int(top) - 1, column_number(left.decode()), int(bottom) - 1, column_number(right.decode()))
