"""What must be known of a workbook before it is read: that it fits in memory, and that no cell hides a missing value.

The reader lays out every sheet in full, and gives a blank for an error or for a formula that was never calculated.
"""

import io
import posixpath
import re
import zipfile
import zlib

from defusedxml import ElementTree

from relcore.errors import InputError, quoted
from relcore.formats import limits

_CELL = rb"<(?:\w+:)?c\s"
_PLACE = re.compile(_CELL + rb"[^>]*?\br=.([A-Za-z]+)(\d+)[^>]*(?<!/)>")
_UNPLACED = re.compile(rb"<(?:\w+:)?c(?:\s(?![^>]*\br=.[A-Za-z]+\d)[^>]*)?(?<!/)>")
_ROW = re.compile(rb"<(?:\w+:)?row\s[^>]*?\br=.(\d+)")
_ERROR = re.compile(_CELL + rb"(?=[^>]*\bt=.e\b)[^>]*?\br=.(\w+)")
_UNCALCULATED = re.compile(
    _CELL + rb"(?![^>]*\bt=.str\b)[^>]*?\br=.(\w+)[^>]*><f[^>]*(?:/>|>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>"
)
_NOT_A_WORKBOOK = "it is not an .xlsx workbook, or is damaged or locked with a password. Save it from Excel as .xlsx."


class Package:
    """The parts of an .xlsx file."""

    def __init__(self, content: bytes) -> None:
        limits.within_size(len(content))
        try:
            self._zip = zipfile.ZipFile(io.BytesIO(content))
        except (zipfile.BadZipFile, ValueError, NotImplementedError, OSError):
            raise InputError(_NOT_A_WORKBOOK) from None
        limits.within_size(sum(part.file_size for part in self._zip.infolist()), limits.WORKBOOK_BYTES, " unpacked")
        self._names = {name.lower().replace("\\", "/"): name for name in self._zip.namelist()}
        if len(self._names) != len(self._zip.infolist()):
            raise InputError(_NOT_A_WORKBOOK)
        self.sheets = self._sheet_parts()
        self._part("xl/styles.xml", optional=True)  # reading a part proves its stated size
        strings = self._part("xl/sharedStrings.xml", optional=True)
        limits.within(strings.count(b"si>"), 2 * limits.CELLS, "texts")
        stated = re.search(rb"uniqueCount=.(\d{1,30})", strings)
        limits.within(int(stated[1]) if stated else 0, limits.CELLS, "texts")
        self._long_texts = {
            k: len(text) for k, text in enumerate(re.split(rb"</(?:\w+:)?si>|<si ?/>", strings)) if len(text) > 400
        }

    def _part(self, name: str, optional: bool = False) -> bytes:
        if optional and name.lower() not in self._names:
            return b""
        try:
            with self._zip.open(self._names[name.lower()]) as part:
                return part.read(limits.WORKBOOK_BYTES)
        except (KeyError, zipfile.BadZipFile, zlib.error, RuntimeError, EOFError, ValueError, OSError):
            raise InputError(_NOT_A_WORKBOOK) from None

    def _sheet_parts(self) -> dict[str, str]:
        parts = [self._part(name) for name in ("xl/workbook.xml", "xl/_rels/workbook.xml.rels")]
        limits.within(sum(part.count(b"<") for part in parts), limits.XML_ELEMENTS, "sheets and names")
        try:
            book, links = (ElementTree.fromstring(part, forbid_dtd=True) for part in parts)
            targets = {link.attrib["Id"]: posixpath.join("/xl", link.attrib["Target"]).lstrip("/") for link in links}
            return {
                sheet.attrib["name"]: targets[next(v for k, v in sheet.attrib.items() if k.endswith("}id"))]
                for sheet in book.iterfind("{*}sheets/{*}sheet")
            }
        except (ElementTree.ParseError, ValueError, LookupError, StopIteration):
            raise InputError(_NOT_A_WORKBOOK) from None

    def check(self, sheet: str) -> None:
        xml = self._part(self.sheets[sheet])
        limits.within(xml.count(b"c>"), limits.CELLS, "cells")
        letters, rows = {b"A"}, 1
        for place in _PLACE.finditer(xml):
            letters.add(place[1])
            rows = max(rows, int(place[2][:12]))
        columns = max(sum(26**k * (letter % 32) for k, letter in enumerate(word[:6][::-1])) for word in letters)
        if _UNPLACED.search(xml):  # such a cell follows the one before it
            lines = re.split(rb"</(?:\w+:)?row>", xml)
            rows = max([rows, *(int(number[:12]) for number in _ROW.findall(xml))]) + len(lines)
            columns += max(line.count(b"<") for line in lines)
        if rows * columns > 2 * limits.CELLS:
            raise InputError(
                f"its cells reach to row {rows:,} and column {columns:,}. Delete the stray ones far from the table."
            )
        if self._long_texts:
            uses = re.finditer(rb"t=.s\b[^>]*>\s*<(?:\w+:)?v>(\d{1,9})<", xml)
            limits.within_size(
                sum(self._long_texts.get(int(use[1]), 0) for use in uses), limits.WORKBOOK_BYTES, " unpacked"
            )
        if re.search(rb"t=.e\b", xml) and (found := _ERROR.search(xml)):
            raise InputError(f"cell {quoted(found[1].decode())} shows an error such as #DIV/0!. Mend or clear it.")
        if b"<f" in xml and (found := _UNCALCULATED.search(xml)):
            raise InputError(
                f"cell {quoted(found[1].decode())} has a formula but no value. Open and save the workbook in Excel."
            )
