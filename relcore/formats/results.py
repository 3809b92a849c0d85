"""Results as files to hand on, and as text that gives the same Result back."""

import csv
import io
import json
from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd

from relcore.comparison import Comparison
from relcore.errors import InputError
from relcore.formats.sheets import Book
from relcore.result import Estimate, Result, plain

SUFFIXES = (".xlsx", ".csv", ".json")
_LONGEST_SHEET_NAME = 31  # Excel's
_Table = tuple[list[str], list[list[Any]]]


def check_suffix(suffix: str) -> None:
    """Raise InputError unless results can be saved in a file with this ending."""
    if suffix not in SUFFIXES:
        raise InputError(f"results are saved as {', '.join(SUFFIXES)}.")


def contents(what: Result | Comparison, suffix: str) -> dict[str, bytes]:
    """The content of the file under the name "", and for CSV of one more file for each table."""
    check_suffix(suffix)
    if suffix == ".json":
        return {"": json.dumps(what.to_dict(), ensure_ascii=False, indent=1, allow_nan=False).encode()}
    tables = _tables(what if isinstance(what, Comparison) else Comparison.of(what))
    if suffix == ".csv":
        return {"" if name == "indices" else name: _csv(*table) for name, table in tables.items()}
    with Book() as book:
        for name, table in tables.items():
            book.add(name[:_LONGEST_SHEET_NAME], *table)
    return {"": book.content}


def _tables(comparison: Comparison) -> dict[str, _Table]:
    """The headings and rows of each sheet: the indices, the warnings, the record of the runs, and the tables."""
    results = comparison.results
    indices = []
    runs = []
    for method, result in results.items():
        indices += [{"method": method, "index": key, **asdict(estimate)} for key, estimate in result.items()]
        for key, value in result.run.items():
            runs.append((method, key, json.dumps(value) if isinstance(value, dict) else str(value)))
    frames = {
        "indices": pd.DataFrame(indices, columns=["method", "index", "value", "unit", "std_error", "low", "high"]),
        "warnings": pd.DataFrame({"warning": comparison.warnings}),
        "run": pd.DataFrame(runs, columns=["method", "setting", "value"]),
    }
    for name in dict.fromkeys(name for result in results.values() for name in result.tables):
        parts = {method: result.tables[name] for method, result in results.items() if name in result.tables}
        if len(results) > 1:
            frames[name] = pd.concat(parts, names=["method"]).reset_index(0)
        else:
            (frames[name],) = parts.values()
    return {name: _headings_and_rows(frame) for name, frame in frames.items()}


def _headings_and_rows(frame: pd.DataFrame) -> _Table:
    rows = [[_cell(value) for value in row] for row in frame.itertuples(index=False)]
    return [str(key) for key in frame], rows


def _cell(value: Any) -> Any:
    return ", ".join(map(str, value)) if isinstance(value, tuple | list) else plain(value)


def _csv(headings: list[str], rows: list[list[Any]]) -> bytes:
    """With a byte-order mark for Excel, and an apostrophe before text that a spreadsheet would take for a formula."""
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(headings)
    for row in rows:
        writer.writerow(f"'{c}" if isinstance(c, str) and c.lstrip()[:1] in tuple("=+-@") else c for c in row)
    return text.getvalue().encode("utf-8-sig")


def pack(result: Result) -> dict[str, Any]:
    """Plain data for `json`, with its NaN and Infinity. Unlike `to_dict` it loses nothing, not even an empty table."""
    return {
        "kind": result.kind,
        "method": result.method,
        "indices": {key: asdict(estimate) for key, estimate in result.indices.items()},
        "tables": {name: _columns(table) for name, table in result.tables.items()},
        "warnings": result.warnings,
        "run": dict(result.run),
        "aliases": dict(result.aliases),
    }


def _columns(table: pd.DataFrame) -> dict[Any, list[Any]]:
    return {key: [v.item() if isinstance(v, np.generic) else v for v in table[key].tolist()] for key in table}


def unpack(data: dict[str, Any]) -> Result:
    """The result that `pack` stored."""
    indices = {key: Estimate(**estimate) for key, estimate in data["indices"].items()}
    tables = {
        name: pd.DataFrame(
            {key: [tuple(v) if isinstance(v, list) else v for v in cells] for key, cells in table.items()}
        )
        for name, table in data["tables"].items()
    }
    return Result(data["kind"], data["method"], indices, tables, data["warnings"], data["run"], data.get("aliases", {}))
