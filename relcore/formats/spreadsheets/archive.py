"""What .xlsx and .ods files share: both are ZIP archives of XML, and calamine reads their values."""

import io
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import Any

from relcore.errors import InputError, quoted
from relcore.formats import limits
from relcore.formats.spreadsheets.sheet import NOT_A_WORKBOOK, Sheet


class Archive:
    """The parts of a workbook file, once it is known that they fit in memory."""

    def __init__(self, content: bytes) -> None:
        """Check that the parts fit in memory once they are unpacked."""
        self._content = content
        try:
            self._zip = zipfile.ZipFile(io.BytesIO(content))
        except (zipfile.BadZipFile, ValueError, NotImplementedError, OSError):
            raise InputError(NOT_A_WORKBOOK) from None
        parts = self._zip.infolist()
        limits.within_size(sum(part.file_size for part in parts), limits.WORKBOOK_BYTES, " unpacked")
        self._names = {part.filename.lower().replace("\\", "/"): part.filename for part in parts}
        if len(self._names) != len(parts):
            raise InputError(NOT_A_WORKBOOK)

    def __contains__(self, name: str) -> bool:
        return name.lower() in self._names

    def part(self, name: str, optional: bool = False) -> bytes:
        """The content of one part. Reading a part also proves that it is no larger than the archive says."""
        if optional and name not in self:
            return b""
        try:
            with self._zip.open(self._names[name.lower()]) as part:
                return part.read(limits.WORKBOOK_BYTES)
        except (KeyError, zipfile.BadZipFile, zlib.error, RuntimeError, EOFError, ValueError, OSError):
            raise InputError(NOT_A_WORKBOOK) from None

    def values(self, sheet: str) -> Sheet:
        """A sheet's values. Errors and missing values come as blanks, so the caller must mark those."""
        with _readable():
            return Sheet(self._book.get_sheet_by_name(sheet).to_python(skip_empty_area=False))

    @cached_property
    def _book(self) -> Any:
        from python_calamine import CalamineWorkbook

        return CalamineWorkbook.from_filelike(io.BytesIO(self._content))


@contextmanager
def _readable() -> Iterator[None]:
    from python_calamine import CalamineError

    try:
        yield
    except (CalamineError, ValueError, OverflowError) as error:
        raise InputError(f"it cannot be read as a workbook ({quoted(error)}).") from None
