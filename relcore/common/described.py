"""A kind's settings, tables and columns as plain text for `help`, from their declarations."""

import textwrap
from collections.abc import Iterable

from relcore.columns import Column, Row, columns_of, settings_of, tables_of

_WIDTH = 100


def described(kind: type[Row]) -> str:
    """List the settings and each table's columns, with their units, defaults and meanings."""
    parts = [_section("Settings", settings_of(kind).values())]
    for key, columns in tables_of(kind).items():
        table = columns_of(kind)[key]
        title = f"Table {key}" if table.required else f"Table {key} (optional)"
        parts.append(_section(title, columns.values(), table.help))
    return "\n\n".join(parts)


def _section(title: str, columns: Iterable[Column], introduction: str = "") -> str:
    lines = [title, "-" * len(title), *textwrap.wrap(introduction, _WIDTH)]
    for column in columns:
        lines.append(f"{column.key} : {', '.join(_facts(column))}")
        lines += textwrap.wrap(column.help, _WIDTH, initial_indent="    ", subsequent_indent="    ")
    return "\n".join(lines)


def _facts(column: Column) -> list[str]:
    facts = [" or ".join(column.choices) or column.type]
    if column.unit:
        facts.append(f"in {column.unit}")
    if not column.required:
        facts.append("optional" if column.default in (None, "", ()) else f"default {column.default}")
    return facts
