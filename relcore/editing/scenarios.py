"""What a line of the scenarios table points at, so that it can follow a rename or a deletion."""

from relcore.columns import Column, columns_of, settings_of, tables_of
from relcore.common.scenarios import key_of
from relcore.editing.cells import Cells
from relcore.errors import InputError
from relcore.study import Study


def changed_table(kind: type[Study], change: Cells) -> str | None:
    """Return the key of the table that the line changes, or None if it names none of the study's tables."""
    tables = {key: columns_of(kind)[key] for key in tables_of(kind)}
    return _key(change.get("table", ""), tables)


def changed_column(kind: type[Study], change: Cells) -> Column | None:
    """Return the column or setting that the line changes, or None if it names none."""
    table = changed_table(kind, change)
    if "table" in change and not table:
        return None
    columns = tables_of(kind)[table] if table else settings_of(kind)
    key = _key(change.get("column", ""), columns)
    return columns[key] if key else None


def _key(text: str, declared: dict[str, Column]) -> str | None:
    try:
        return key_of(text.strip(), declared, "a key")
    except InputError:
        return None  # the study's own check reports it
