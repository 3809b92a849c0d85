"""The lines and parameters of an OpenDSS script, and the files that it names."""

import codecs
import re
from collections.abc import Iterator, Sequence
from pathlib import Path, PureWindowsPath
from typing import NamedTuple

from relcore.errors import InputError
from relcore.formats import limits

_TOKEN = r"""("[^"]*"?|'[^']*'?|\([^)]*\)?|\[[^\]]*\]?|\{[^}]*\}?|(?:[^\s,=!/]|/(?!/))*)"""
_PARAMETER = re.compile(rf"\s*{_TOKEN}\s*(?:(=)\s*{_TOKEN})?\s*,?")
_CLOSING_QUOTES = {'"': '"', "'": "'", "(": ")", "[": "]", "{": "}"}
_END_OF_FILE = "\x1a"  # as DOS editors leave it


class Parameter(NamedTuple):
    """A `name=value`, or a value by itself."""

    name: str  # in lower case
    written: str  # the value with its quotes or brackets
    rest: str  # what follows on the line

    @property
    def value(self) -> str:
        """The value without its quotes or brackets."""
        if closing := _CLOSING_QUOTES.get(self.written[:1]):
            return self.written[1:].removesuffix(closing)
        return self.written


def parameters(text: str) -> Iterator[Parameter]:
    """Yield the parameters of a line, up to its comment or its first empty value."""
    while parts := _PARAMETER.match(text):
        first, equals, second = parts.groups("")
        text = text[parts.end() :]
        parameter = Parameter(first.lower(), second, text) if equals else Parameter("", first, text)
        if not parameter.written:
            return
        yield parameter


def in_full(word: str, known: Sequence[str]) -> str:
    """Expand an abbreviation as OpenDSS does: to the name itself, or else to the first that begins with it."""
    word = word.lower()
    if word in known or not word:
        return word
    return next((name for name in known if name.startswith(word)), "")


def command_lines(path: Path) -> Iterator[tuple[int, str]]:
    """Yield the lines of a script with their numbers, without its block comments."""
    in_comment = False
    for number, line in enumerate(re.split(r"\r\n|\r|\n", _text_of(path)), 1):
        in_comment = in_comment or line.startswith("/*")
        if not in_comment:
            yield number, line
        elif "*/" in line:
            in_comment = False


def _text_of(path: Path) -> str:
    """The text of a script in UTF-8, UTF-16 or the Western code page of Windows."""
    try:
        limits.within_size(path.stat().st_size)
        content = path.read_bytes()
    except OSError as error:
        raise InputError(f"{path.name} cannot be read ({error.strerror}).") from None
    is_wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        text = content.decode("utf-16" if is_wide else "utf-8-sig")
    except UnicodeDecodeError:
        text = content.decode("cp1252", errors="replace")
    return text.replace(_END_OF_FILE, "")


def located(folder: Path, name: str) -> Path | None:
    """Find a file or folder as Windows would, where most models are written: with either slash, and in any case."""
    try:
        if (folder / name).exists():
            return folder / name
        found = folder
        for part in PureWindowsPath(name).parts:
            if (found / part).exists():
                found /= part
            else:
                found = next(entry for entry in sorted(found.iterdir()) if entry.name.lower() == part.lower())
    except (OSError, ValueError, StopIteration):
        return None
    return found
