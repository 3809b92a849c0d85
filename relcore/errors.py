"""The errors that relcore raises on purpose, and the words that they are put in."""

from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches
from itertools import islice

_FAULTS_SPELLED_OUT = 100
_NAMES_SEARCHED = 2000


@dataclass(frozen=True)
class Fault:
    """One thing wrong with the input: where it is, and how to mend it."""

    message: str
    table: str | None = None
    row: int | None = None  # counted from 1
    name: str | None = None
    column: str | None = None

    def __str__(self) -> str:
        place = []
        if self.table:
            place.append(f"table {self.table}")
        if self.row:
            name = self.name if not self.name or self.name.isprintable() else quoted(self.name)
            place.append(f"row {self.row}" + (f" ({name})" if name else ""))
        if self.column:
            place.append(f"column {self.column}" if self.table else self.column)
        return f"{', '.join(place)}: {self.message}" if place else self.message


class InputError(ValueError):
    """The input cannot be used. `faults` lists all that was found wrong with it."""

    def __init__(self, faults: str | Fault | Iterable[Fault]) -> None:
        if isinstance(faults, str):
            faults = Fault(faults)
        self.faults = (faults,) if isinstance(faults, Fault) else tuple(faults)
        super().__init__(self.faults)

    def __str__(self) -> str:
        lines = [str(fault) for fault in self.faults[:_FAULTS_SPELLED_OUT]]
        if len(self.faults) > len(lines):
            lines.append(f"... and {len(self.faults) - len(lines):,} more")
        return "\n".join(lines)


class AnalysisError(RuntimeError):
    """A method could not reach an answer. The message says which one to try."""


class InputWarning(UserWarning):
    """A file was read, but something in it was left out or assumed."""


def quoted(value: object) -> str:
    """A user's value for a message, short whatever its size."""
    if isinstance(value, dict | list | tuple | set):
        return "a mapping" if isinstance(value, dict) else "a list"
    if isinstance(value, int) and value.bit_length() > 128:
        return "a huge number"
    text = str(value)
    return repr(text if len(text) <= 60 else text[:57] + "...")


def nearest(word: str, known: Iterable[str]) -> str | None:
    folded = {name.casefold(): name for name in islice(known, _NAMES_SEARCHED)}
    matches = get_close_matches(word[:200].casefold(), folded, n=1)
    return folded[matches[0]] if matches else None


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence to append that names the nearest known word, or nothing."""
    match = nearest(word, known)
    return f" Did you mean {quoted(match)}?" if match else ""


def not_one_of(word: object, what: str, known: Iterable[str]) -> str:
    choices = list(known)
    return f"{quoted(word)} is not {what}.{suggestion(str(word), choices)} The choices are {', '.join(choices)}."


class Names:
    """Known names that mistyped ones are looked up in. Only the first few get a search, which is slow."""

    def __init__(self, known: Iterable[str], searches: int = 20) -> None:
        self._known = dict.fromkeys(known)
        self._searches = searches

    def __contains__(self, name: object) -> bool:
        return name in self._known

    def suggest(self, word: str) -> str:
        self._searches -= 1
        return suggestion(word, self._known) if self._searches >= 0 else ""
