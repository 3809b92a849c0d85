"""Opening study files."""

import os
import warnings
from collections.abc import Callable, Mapping
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple

from relcore.columns import Column, columns_of, settings_of, tables_of
from relcore.errors import Fault, InputError, InputWarning, quoted
from relcore.formats import limits, workbook
from relcore.formats.cells import TYPED, Rows, tidy
from relcore.formats.documents import read_json, read_yaml
from relcore.formats.matpower import OUTAGE_COLUMNS, read_matpower
from relcore.formats.notes import about
from relcore.formats.open_psa import read_open_psa
from relcore.formats.opendss import read_opendss
from relcore.formats.tables import read_text
from relcore.formats.text import decode
from relcore.kinds import from_dict, kind_of
from relcore.power.outage_log import MOMENTARY_MINUTES, Interruption, OutageLog
from relcore.study import Study

STUDY_SUFFIXES = (".yaml", ".yml", ".json", ".xlsx", ".xml", ".m")
TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx")

Beside = Callable[[str], bytes]
"""Gives the content of a file that a study names, or raises InputError."""


class Opened(NamedTuple):
    """What a file holds, not yet checked, so that an editor can show even a faulty study."""

    data: dict[str, Any]
    notes: list[str]  # what was left out or assumed

    def study(self) -> Study:
        return from_dict(self.data).noting(self.notes)


def load(path: str | os.PathLike[str], outages: str | os.PathLike[str] | None = None) -> Study:
    """Open a study: YAML or JSON with the tables that it names, a workbook, an Open-PSA tree, a MATPOWER case or an
    OpenDSS model.

    `outages` is the side table of a MATPOWER case; by default case9.outages.csv beside case9.m, if it is there.

    What the reader left out or assumed is an InputWarning now, and a warning on every result of the study.
    """
    study = open_path(Path(path), Path(outages) if outages else None).study()
    for note in study.notes:
        warnings.warn(note, InputWarning, stacklevel=2)
    return study


def open_path(path: Path, outages: Path | None = None) -> Opened:
    def beside(name: str) -> bytes:
        if Path(name).anchor or ".." in Path(name).parts:
            raise InputError("a table's file must be in the study's folder, or in one below it.")
        return content_of(path.parent / name)

    with about(str(path), []):
        content = content_of(path)
    if _suffix(path.name) != ".m":
        if outages:
            raise InputError(f"{outages}: a side table of outage data goes with a MATPOWER case only.")
        if _suffix(path.name) == ".dss":
            with about(path.name, notes := list[str]()) as own:
                data = read_opendss(path, own)
            return Opened(data, notes)
        return _parse(content, path.name, beside)
    usual = path.with_suffix(".outages.csv")
    with about(str(side := outages or usual), []):
        tables = {side.name: content_of(side)} if outages or usual.is_file() else {}
    return _parse_case(content, path.name, tables)


def _parse_case(content: bytes, name: str, tables: Mapping[str, bytes]) -> Opened:
    rows, notes = Rows(), list[str]()
    for file, table in tables.items():
        found, remarks = read_table("outages", OUTAGE_COLUMNS, file, table)
        rows, notes = rows + found, notes + remarks
    with about(name, notes) as own:
        data = read_matpower(decode(content, []), Path(name).stem, rows, own)
    return Opened(data, notes)


def open_files(files: Mapping[str, bytes]) -> Opened:
    """A study that came with its tables, as in an upload. It can refer to no other file."""
    if any(_suffix(name) == ".dss" for name in files):
        raise InputError(
            "An OpenDSS model is a script, so it cannot be uploaded. Use relcore convert, and upload what that writes."
        )
    studies = [name for name in files if _suffix(name) in STUDY_SUFFIXES]
    studies = [name for name in studies if _suffix(name) not in TABLE_SUFFIXES] or studies
    if len(studies) != 1:
        raise InputError(f"Give one study file ({', '.join(STUDY_SUFFIXES)}), with the tables that it names.")

    def beside(name: str) -> bytes:
        if (bare := PurePosixPath(name.replace("\\", "/")).name) not in files:
            raise InputError("it did not come with the study. Choose both files at once.")
        return files[bare]

    if _suffix(study := studies[0]) == ".m":
        return _parse_case(files[study], study, {name: content for name, content in files.items() if name != study})
    return _parse(files[study], study, beside)


def _parse(content: bytes, name: str, beside: Beside) -> Opened:
    notes: list[str] = []
    with about(name, notes) as own:
        if (suffix := _suffix(name)) not in STUDY_SUFFIXES:
            raise InputError(f"a study file ends in {', '.join(STUDY_SUFFIXES)}.")
        if suffix == ".xlsx":
            data = workbook.read_workbook(content, own)
        elif suffix == ".xml":
            data = read_open_psa(content, own)
        else:
            data = (read_json if suffix == ".json" else read_yaml)(decode(content, own))
        kind = kind_of(data)
    faults: list[Fault] = []
    for key, columns in tables_of(kind).items():
        if isinstance(file := data.get(key), str):
            try:
                with about(quoted(file), notes, key) as own:
                    data[key] = _table(key, file, beside, columns, own)
            except InputError as error:
                faults += error.faults
    if faults:
        raise InputError(faults)
    return Opened(dict(data), notes)


def _table(key: str, name: str, beside: Beside, columns: Mapping[str, Column], notes: list[str]) -> Rows:
    if _suffix(name) not in TABLE_SUFFIXES:
        raise InputError(f"a table is a list of rows, or the name of a file that ends in {', '.join(TABLE_SUFFIXES)}.")
    if _suffix(name) == ".xlsx":
        return workbook.read_table(key, beside(name), columns, notes)
    return read_text(key, decode(beside(name), notes), columns, notes)


def read_table(table: str, columns: Mapping[str, Column], name: str, content: bytes) -> tuple[Rows, list[str]]:
    """The rows of a single table from a CSV file or a workbook, and what was left out."""
    notes: list[str] = []
    with about(name, notes, table) as own:
        rows = _table(table, name, lambda _: content, columns, own)
    return rows, notes


def load_outage_log(
    path: str | os.PathLike[str], customers_served: int, momentary_minutes: float = MOMENTARY_MINUTES
) -> OutageLog:
    """Open a record of interruptions, a CSV file or a workbook, of an area with so many customers.

    An interruption of up to `momentary_minutes` is momentary. With 0, every interruption is sustained.
    """
    with about(str(path), []):
        content = content_of(Path(path))
    return read_outage_log(Path(path).name, content, customers_served, momentary_minutes)


def read_outage_log(
    name: str, content: bytes, customers_served: int, momentary_minutes: float = MOMENTARY_MINUTES
) -> OutageLog:
    rows, notes = read_table("interruptions", columns_of(Interruption), name, content)
    return OutageLog.of(rows, customers_served, tuple(notes), momentary_minutes)


def from_cells(cells: Mapping[str, Any]) -> Study:
    """A study from an editor's cells, which may hold decimal commas, percentages and dates."""
    kind, data, faults = kind_of(cells), dict(cells), list[Fault]()
    for table, columns in [(None, settings_of(kind)), *tables_of(kind).items()]:
        try:
            if table is None:
                data = tidy(None, [data], columns, TYPED)[0]
            elif table in data:
                data[table] = tidy(table, data[table], columns, TYPED)
        except InputError as error:
            faults += error.faults
    if faults:
        raise InputError(faults)
    return from_dict(data)


def _suffix(name: str) -> str:
    return Path(name).suffix.lower()


def content_of(path: Path) -> bytes:
    try:
        if not path.is_file():
            raise InputError("this is a folder, not a file." if path.is_dir() else "there is no such file.")
        limits.within_size(path.stat().st_size)
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"it cannot be read ({error.strerror}).") from None
