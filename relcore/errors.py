"""The errors that relcore raises on purpose, and the words that they are put in."""

from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches
from itertools import islice

_FAULTS_SPELLED_OUT = 100
_NAMES_SEARCHED = 2000  # for a suggestion; searching more would make an error slow to come
_LONGEST_SEARCHED = 200  # characters
_LONGEST_QUOTED = 60
_MOST_BITS_QUOTED = 128


@dataclass(frozen=True)
class InputProblem:
    """One thing that is wrong with the input: where it is, and what to do about it.

    Attributes
    ----------
    message : str
        What is wrong, and what to do.
    table : str or None
        The table, or None for a setting or an option.
    row : int or None
        The row, counted from 1.
    name : str or None
        That row's name.
    column : str or None
        The column, setting or option.
    """

    message: str
    table: str | None = None
    row: int | None = None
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


Fault = InputProblem  # its released name


class InputError(ValueError):
    """The input cannot be used.

    Attributes
    ----------
    faults : tuple of InputProblem
        Every problem that was found, each with its table, row and column.
    """

    def __init__(self, faults: str | InputProblem | Iterable[InputProblem]) -> None:
        if isinstance(faults, str):
            faults = InputProblem(faults)
        self.faults = (faults,) if isinstance(faults, InputProblem) else tuple(faults)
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
    if isinstance(value, int) and value.bit_length() > _MOST_BITS_QUOTED:
        return "a huge number"
    text = str(value)
    if len(text) > _LONGEST_QUOTED:
        text = text[: _LONGEST_QUOTED - len("...")] + "..."
    return repr(text)


def nearest(word: str, known: Iterable[str]) -> str | None:
    """The known word that is most like `word`, or None if none is close."""
    folded = {name.casefold(): name for name in islice(known, _NAMES_SEARCHED)}
    matches = get_close_matches(word[:_LONGEST_SEARCHED].casefold(), folded, n=1)
    return folded[matches[0]] if matches else None


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence to append that names the nearest known word, or nothing."""
    match = nearest(word, known)
    return f" Did you mean {quoted(match)}?" if match else ""


def not_one_of(word: object, what: str, known: Iterable[str]) -> str:
    """A message that `word` is not `what`, with the nearest known word and all the choices."""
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
        """A sentence to append that names the nearest known word, or nothing."""
        self._searches -= 1
        return suggestion(word, self._known) if self._searches >= 0 else ""
