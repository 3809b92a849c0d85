"""YAML and JSON text as plain data in which every value is still text.

The columns' own types then decide what a value is, so `1e-6` is a number, and `no`, `007` and `1.10` can be names.
"""

import json
from collections.abc import Iterator
from typing import Any

import yaml

from relcore.errors import InputError, quoted
from relcore.formats import limits

_NULLS = ("", "~", "null")


def _check_size(text: str) -> None:
    """Counting a few characters is far quicker than parsing."""
    list_items = text.count(" - ") + text.count("\n- ")
    rows = max(text.count("{"), text.count("["), list_items) - 1
    limits.within(rows, limits.ROWS, "rows")
    limits.within(text.count(",") + text.count("\n"), limits.CELLS, "cells")


def read_json(text: str) -> Any:
    """Parse JSON. Numbers stay text, and a key that is given twice is an error."""

    def mapping(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        found: dict[str, Any] = {}
        for key, value in pairs:
            if key in found:
                raise InputError(f"the key {quoted(key)} is given twice in one object.")
            found[key] = value
        return found

    _check_size(text)
    try:
        return json.loads(text, object_pairs_hook=mapping, parse_float=str, parse_int=str, parse_constant=str)
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}, character {error.colno} is not valid JSON: {error.msg}.") from None
    except RecursionError:
        raise InputError("it is nested too deeply to be a study.") from None


def read_yaml(text: str) -> Any:
    """Parse YAML. Only the parser is PyYAML's. No tag is acted on, so no object is ever constructed."""
    _check_size(text)
    try:
        return _Composer(yaml.parse(text, Loader=getattr(yaml, "CSafeLoader", yaml.SafeLoader))).document()
    except yaml.MarkedYAMLError as error:
        mark = error.problem_mark
        where = f"line {mark.line + 1}, character {mark.column + 1}" if mark else "it"
        tab = mark and "\t" in text.split("\n")[min(mark.line, text.count("\n"))]
        hint = (
            "Indent with spaces, not tabs." if tab else "Check the indents and brackets; quote text that holds : or #."
        )
        raise InputError(f"{where} is not valid YAML: {error.problem}. {hint}") from None
    except (yaml.YAMLError, UnicodeError):
        raise InputError("it holds control characters, so it is not a YAML text file.") from None


def _refuse(event: Any, message: str) -> InputError:
    return InputError(f"line {event.start_mark.line + 1}: {message}")


class _Composer:
    """Builds lists, mappings and text from the parser's events, and counts the values that aliases stand for."""

    def __init__(self, events: Iterator[Any]) -> None:
        self._events = events
        self._anchors: dict[str, tuple[Any, int]] = {}
        self._values = self._from_aliases = 0

    def document(self) -> Any:
        """The one document in the file."""
        documents: list[Any] = []
        for event in self._events:
            if isinstance(event, yaml.NodeEvent) and (value := self._value(event, 0)) is not None:
                if documents:
                    raise _refuse(event, "a second document starts here, but a file holds one study.")
                documents.append(value)
        if not documents:
            raise InputError("it is empty.")
        return documents[0]

    def _value(self, event: Any, depth: int) -> Any:
        """The value that starts with this event."""
        if isinstance(event, yaml.AliasEvent):
            return self._alias(event)
        if depth > limits.NESTING:
            raise _refuse(event, "this is nested too deeply to be a study.")
        if event.tag not in (None, "!", "tag:yaml.org,2002:str"):
            raise _refuse(event, f"the tag {quoted(event.tag)} has no meaning in a study. Remove it.")
        before = self._values
        self._values += 1
        value: Any
        if isinstance(event, yaml.ScalarEvent):
            value = None if not event.style and not event.tag and event.value in _NULLS else event.value
        elif isinstance(event, yaml.SequenceStartEvent):
            value = [self._value(item, depth + 1) for item in self._items()]
        else:
            value = self._mapping(depth + 1)
        if event.anchor:
            self._anchors[event.anchor] = value, self._values - before
        return value

    def _items(self) -> Iterator[Any]:
        while not isinstance(event := next(self._events), yaml.CollectionEndEvent):
            yield event

    def _alias(self, event: Any) -> Any:
        if event.anchor not in self._anchors:
            raise _refuse(event, f"*{event.anchor} refers to no anchor above it. Quote text that starts with *.")
        value, size = self._anchors[event.anchor]
        self._values += size
        self._from_aliases += size
        if self._from_aliases > limits.VALUES_FROM_ALIASES:
            raise _refuse(event, f"the aliases stand for more than {limits.VALUES_FROM_ALIASES:,} values.")
        return value

    def _mapping(self, depth: int) -> dict[str, Any]:
        """The mapping whose start has just been read, with any that it merges in by <<."""
        found: dict[str, Any] = {}
        for event in self._items():
            key = self._value(event, depth)
            value = self._value(next(self._events), depth)
            if not isinstance(key, str):
                raise _refuse(event, "a key must be plain text.")
            if key in found:
                raise _refuse(event, f"the key {quoted(key)} is given twice. Keep one.")
            if value is None and key[:1].isdigit():
                raise _refuse(event, f"a comma splits off {quoted(key)}. Write decimals with a point; quote a formula.")
            found[key] = value
        merged = found.pop("<<", [])
        for other in merged if isinstance(merged, list) else [merged]:
            if not isinstance(other, dict):
                raise _refuse(event, "<< must refer to a mapping.")
            found = other | found
        return found


class _Dumper(yaml.SafeDumper):
    def increase_indent(self, flow: bool = False, indentless: bool = False) -> None:
        super().increase_indent(flow, False)

    def ignore_aliases(self, data: Any) -> bool:
        return True


class _OneLine(dict[str, Any]):
    pass


_Dumper.add_representer(_OneLine, lambda dumper, row: dumper.represent_mapping("tag:yaml.org,2002:map", row, True))


def _represent_text(dumper: _Dumper, text: str) -> yaml.ScalarNode:
    """Write text of several lines, such as the notes, as a block with one line to a line."""
    return dumper.represent_scalar("tag:yaml.org,2002:str", text, style="|" if "\n" in text else None)


_Dumper.add_representer(str, _represent_text)


def write_yaml(data: dict[str, Any]) -> str:
    """A study's data as YAML, with one row to a line."""
    rows = {
        key: [_OneLine(row) if isinstance(row, dict) else row for row in value] if isinstance(value, list) else value
        for key, value in data.items()
    }
    return yaml.dump(rows, Dumper=_Dumper, sort_keys=False, allow_unicode=True, default_flow_style=None, width=10**6)


def write_json(data: dict[str, Any]) -> str:
    """A study's data as JSON, with one row to a line."""

    def text(value: Any) -> str:
        if value and isinstance(value, list) and isinstance(value[0], dict):
            return "[\n  " + ",\n  ".join(map(text, value)) + "\n ]"
        return json.dumps(value, ensure_ascii=False, allow_nan=False)

    return "{\n" + ",\n".join(f" {text(key)}: {text(value)}" for key, value in data.items()) + "\n}\n"
