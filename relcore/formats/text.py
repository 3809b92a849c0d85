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
_SAMPLE = 2**16  # bytes that an encoding is judged by
# How text in other code pages looks when it is read as Windows-1252: runs of accents, or symbols among the letters.
_NOT_WESTERN = re.compile(
    r"[À-ÿ]{5}|[¡-ÿ]{2}[¡-¿][¡-ÿ]|[a-z][³¹¿¼½¾£¥][a-z]|[\x80-\x9f\ufffd]|[‡‹•ƒ‰†˜ˆ].?[^\x00-\x7f]"
)
_TWO_UTF8_LETTERS = re.compile(rb"[\xc3-\xc5][\x80-\xbf].*[\xc3-\xc5][\x80-\xbf]", re.DOTALL)
_ARCHIVES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_CODE_PAGES = [*(f"cp{number}" for number in range(1250, 1258)), "cp857", "cp850", "gbk", "cp932", "cp949"]


def decode(content: bytes, notes: list[str]) -> str:
    """Return a file's text with plain line ends, and add a note if its encoding is a guess."""
    limits.within_size(len(content))
    if content.startswith(_ARCHIVES):
        raise InputError("it is a workbook or an archive, not text. Save it as .xlsx, and name it so.")
    marked = _marked_encoding(content[:_SAMPLE])
    try:
        text = content.decode(marked or "utf-8")
    except UnicodeDecodeError as error:
        if marked or _TWO_UTF8_LETTERS.search(content[:_SAMPLE]):
            line = content.count(b"\n", 0, error.start) + 1
            raise InputError(f"line {line} is damaged, or in another encoding than the rest. Save as UTF-8.") from None
        text = _legacy(content, notes)
    text = text.lstrip("\ufeff").rstrip("\0\x1a")
    if "\0" in text:
        raise InputError("it is not a text file.")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _marked_encoding(head: bytes) -> str | None:
    """The encoding that a byte-order mark names, or that the many zero bytes of UTF-16 give away."""
    for mark, name in _MARKS.items():
        if head.startswith(mark):
            return name
    if head.count(0) <= len(head) // 4:
        return None
    return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"


def _legacy(content: bytes, notes: list[str]) -> str:
    """Decode text that is in one of Windows' code pages.

    Windows-1254 (Turkish) and -1252 (Western) differ in six letters, too few for a statistical detector on a short
    table. But in 1252 those six are Icelandic, and Icelandic also has accents that Turkish lacks.
    """
    western = content.decode("cp1252", "replace")
    turkish = content.decode("cp1254", "replace")
    only_turkish_letters = not re.search("[^\x00-\x7fçğıöşüâîûÇĞİÖŞÜ\xa0]", turkish)
    if only_turkish_letters or not _NOT_WESTERN.search(western):
        if western == turkish or not re.search("[áéíóúæžÁÉÍÓÚÆŽ]", western):
            return turkish
        if re.search("[çüÇÜ]", turkish):
            return _guessed(turkish, "Windows-1254 (Turkish)", notes)
        return _guessed(western, "Windows-1252 (Western)", notes)
    from charset_normalizer import from_bytes

    found = from_bytes(content[:_SAMPLE], cp_isolation=_CODE_PAGES).best()
    if found is None:
        raise InputError("its encoding cannot be told. Save it as UTF-8.")
    return _guessed(content.decode(found.encoding, "replace"), found.encoding, notes)


def _guessed(text: str, encoding: str, notes: list[str]) -> str:
    notes.append(f"it is not UTF-8, and was read as {encoding}. If a name looks wrong, save the file as UTF-8.")
    return text
