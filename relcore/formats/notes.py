"""Says which file or sheet a reader's errors and notes are about."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from relcore.errors import InputError


@contextmanager
def about(source: str, notes: list[str], table: str | None = None) -> Iterator[list[str]]:
    """Gives a list for the reader's notes. Faults that already name their place stay as they are."""
    own: list[str] = []
    try:
        yield own
    except InputError as error:
        raise InputError(
            fault if fault.table or fault.column else replace(fault, message=f"{source}: {fault.message}", table=table)
            for fault in error.faults
        ) from None
    notes += [f"{source}: {note}" for note in own]
