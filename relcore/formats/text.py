"""Bytes as text, in the encodings that Windows and Excel write."""

import codecs
import re

from relcore.errors import InputError
from relcore.formats import limits

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_SAMPLE = 2**16
_NOT_WESTERN = re.compile(r"[À-ÿ]{5}|[a-z][³¹¿¼½¾£¥][a-z]|[\x80-\x9f\ufffd]")  # how other code pages look in these two


def decode(content: bytes, notes: list[str]) -> str:
    """Adds to `notes` where the encoding is a guess."""
    limits.within_size(len(content))
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError("it is a workbook or an archive, not text. Save it as .xlsx, and name it so.")
    head = content[:_SAMPLE]
    marked = next((name for mark, name in _MARKS.items() if content.startswith(mark)), None)
    if not marked and head.count(0) > len(head) // 4:
        marked = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        text = content.decode(marked or "utf-8")
    except UnicodeDecodeError as error:
        if marked or re.search(rb"[\xc3-\xc5][\x80-\xbf].*[\xc3-\xc5][\x80-\xbf]", head, re.DOTALL):
            line = content.count(b"\n", 0, error.start) + 1
            raise InputError(f"line {line} is damaged, or in another encoding than the rest. Save as UTF-8.") from None
        text = _legacy(content, notes)
    if "\0" in (text := text.lstrip("\ufeff").rstrip("\0\x1a")):
        raise InputError("it is not a text file.")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _legacy(content: bytes, notes: list[str]) -> str:
    """Windows-1254 and -1252 differ in six letters, too few for a statistical detector on a short table. But those
    of 1252 are Icelandic, which also has accents that Turkish lacks."""
    western, turkish = content.decode("cp1252", "replace"), content.decode("cp1254", "replace")
    if not _NOT_WESTERN.search(western) or not re.search("[^\x00-\x7fçğıöşüâîûÇĞİÖŞÜ\xa0]", turkish):
        if western == turkish or not re.search("[áéíóúæžÁÉÍÓÚÆŽ]", western):
            return turkish
        if re.search("[çüÇÜ]", turkish):
            return _guessed(turkish, "Windows-1254 (Turkish)", notes)
        return _guessed(western, "Windows-1252 (Western)", notes)
    from charset_normalizer import from_bytes

    found = from_bytes(content[:_SAMPLE], cp_isolation=[f"cp125{k}" for k in range(8)] + ["cp857", "cp850"]).best()
    if found is None:
        raise InputError("its encoding cannot be told. Save it as UTF-8.")
    return _guessed(content.decode(found.encoding, "replace"), found.encoding, notes)


def _guessed(text: str, encoding: str, notes: list[str]) -> str:
    notes.append(f"it is not UTF-8, and was read as {encoding}. If a name looks wrong, save the file as UTF-8.")
    return text
