"""Writes docs/format.md from the models' own declarations."""

import math
from collections.abc import Iterable, Iterator
from pathlib import Path

from relcore.columns import Column, columns_of, settings_of, tables_of
from relcore.editing import cell_of
from relcore.formats.matpower import OUTAGE_COLUMNS
from relcore.kinds import KINDS
from relcore.power.outage_log import Interruption
from relcore.study import Study

PAGE = Path(__file__).parents[1] / "docs" / "format.md"
_HEAD = """# Study format 1

<!-- Written by `make format-page` from the models. Edit their declarations, not this page. -->

A study holds `format: 1`, its `kind`, settings and tables. A table is a list of rows or the name of a CSV file beside
the study; [Files](files.md) has the details. Names are text, even `1` or `no`. An unknown key is an error. A year has
8,760 hours. Keys in **bold** are required.
"""
_TYPES = {
    "flag": "yes or no",
    "integer": "whole number",
    "moment": "date and time",
    "names": "names",
    "numbers": "numbers",
}


def _values(column: Column) -> str:
    if column.choices:
        return ", ".join(column.choices)
    words = "formula" if column.formula else _TYPES.get(column.type, column.type)
    return words + (f", {column.low:g} to {column.high:g}" if math.isfinite(column.low) and column.high <= 1000 else "")


def _table(columns: Iterable[Column]) -> Iterator[str]:
    yield "| Key | Unit | Values | Default | Meaning |\n| --- | --- | --- | --- | --- |"
    for column in columns:
        default = "" if column.default in (None, "", ()) else str(cell_of(column.default)).lower()
        key = f"**`{column.key}`**" if column.required else f"`{column.key}`"
        yield f"| {key} | {column.unit} | {_values(column)} | {default} | {column.help.replace('*', chr(92) + '*')} |"
    yield ""


def _parts(kind: type[Study], skipped: Iterable[str] = ()) -> Iterator[str]:
    if settings := [column for key, column in settings_of(kind).items() if key not in skipped]:
        yield from ("### Settings\n", *_table(settings))
    for key, columns in tables_of(kind).items():
        if key not in skipped:
            declared = columns_of(kind)[key]
            yield f"### Table `{key}`{'' if declared.required else ' (optional)'}\n\n{declared.help}\n"
            yield from _table(columns.values())


def _lines() -> Iterator[str]:
    yield _HEAD
    yield " · ".join(f"[{key}](#{key})" for key in KINDS) + "\n"
    yield from ("## Every kind\n", *_parts(Study))
    for key, kind in KINDS.items():
        yield f"## {key}\n\nMethods: {', '.join(f'`{method}`' for method in kind.solvers)}.\n"
        yield from _parts(kind, columns_of(Study))
    yield from ("## Outage log\n", *_table(columns_of(Interruption).values()))
    yield from ("## Outage data of a MATPOWER case\n", *_table(OUTAGE_COLUMNS.values()))


def page() -> str:
    return "\n".join(_lines())


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
