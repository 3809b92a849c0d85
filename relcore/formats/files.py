"""Opening and saving study files."""

import codecs
import os
import secrets
from collections.abc import Callable
from pathlib import Path
from typing import Any

from relcore.columns import columns_of
from relcore.errors import Fault, InputError, quoted
from relcore.formats.documents import read_json, read_yaml, write_json, write_yaml
from relcore.formats.tables import read_csv
from relcore.kinds import from_dict, kind_of
from relcore.study import Study

SUFFIXES = (".yaml", ".yml", ".json")
LARGEST_FILE = 64 * 2**20

Beside = Callable[[str], bytes]
"""Gives the content of a file that a study names, or raises InputError."""


def load(path: str | os.PathLike[str]) -> Study:
    """Open a YAML or JSON study, with the CSV tables that it names."""
    return from_dict(load_data(Path(path)))


def load_data(path: Path) -> dict[str, Any]:
    """What a file holds, not yet checked, so that an editor can show even a faulty study."""

    def beside(name: str) -> bytes:
        if Path(name).is_absolute() or ".." in Path(name).parts:
            raise InputError("a table's file must be in the study's folder, or in one below it.")
        return _content(path.parent / name)

    try:
        content = _content(path)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return parse(content, path.name, beside)


def parse(content: bytes, name: str, beside: Beside) -> dict[str, Any]:
    """As `load_data`, for a file that is already in memory."""
    try:
        data = (read_json if _suffix(name) == ".json" else read_yaml)(_decoded(content))
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    faults = []
    for key, declared in columns_of(kind_of(data)).items():
        if declared.row and isinstance(file := data.get(key), str):
            try:
                if not file.lower().endswith((".csv", ".tsv", ".txt")):
                    raise InputError("a table is a list of rows, or the name of a CSV file.")
                data[key] = read_csv(_decoded(beside(file)))
            except InputError as error:
                faults.append(Fault(f"{quoted(file)}: {error}", key))
    if faults:
        raise InputError(faults)
    return dict(data)


def dumps(study: Study, suffix: str = ".yaml") -> str:
    """The text of a study file."""
    data = study.to_dict()
    for table, rows in data.items():
        for number, row in enumerate(rows if isinstance(rows, list) else (), 1):
            for key in (key for key in row if callable(row[key])) if isinstance(row, dict) else ():
                raise InputError(Fault("a Python function cannot be saved. Write a formula.", table, number, row["name"], key))
    return (write_json if suffix == ".json" else write_yaml)(data)


def save(study: Study, path: str | os.PathLike[str]) -> None:
    """Write a study as YAML or JSON. A file that is already there is replaced whole or not at all."""
    target = Path(path)
    draft = target.parent / f".{secrets.token_hex(8)}.tmp"
    try:
        suffix = _suffix(target.name)
    except InputError as error:
        raise InputError(f"{target}: {error}") from None
    try:
        draft.write_text(dumps(study, suffix), encoding="utf-8")
        draft.replace(target)
    except OSError as error:
        raise InputError(f"{target}: it cannot be written ({error.strerror}).") from None
    finally:
        if draft.exists():
            draft.unlink()


def _suffix(name: str) -> str:
    if (suffix := Path(name).suffix.lower()) not in SUFFIXES:
        raise InputError(f"a study file ends in {', '.join(SUFFIXES)}.")
    return suffix


def _content(path: Path) -> bytes:
    try:
        if not path.is_file():
            raise InputError("this is a folder, not a file." if path.is_dir() else "there is no such file.")
        with path.open("rb") as file:
            return file.read(LARGEST_FILE + 1)
    except OSError as error:
        raise InputError(f"it cannot be read ({error.strerror}).") from None


def _decoded(content: bytes) -> str:
    if len(content) > LARGEST_FILE:
        raise InputError(f"it is larger than {LARGEST_FILE >> 20} MB.")
    encoding = "utf-16" if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) else "utf-8-sig"
    try:
        return content.decode(encoding)
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(f"line {line} is not UTF-8 text. Save the file with the UTF-8 encoding.") from None
