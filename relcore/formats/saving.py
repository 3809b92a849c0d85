"""Saving studies and results. A file that is already there is replaced whole or not at all."""

import os
from pathlib import Path

from relcore.columns import placed, tables_of
from relcore.common.atomic import write_atomically
from relcore.comparison import Comparison
from relcore.errors import InputError, not_one_of
from relcore.formats import results
from relcore.formats.documents import write_json, write_yaml
from relcore.formats.notes import about
from relcore.formats.open_psa import write_open_psa
from relcore.formats.workbook import write_workbook
from relcore.kinds import KINDS
from relcore.logic.fault_tree import FaultTree
from relcore.result import Result
from relcore.study import Study

STUDY_SUFFIXES = (".yaml", ".yml", ".json", ".xlsx")


def save(what: Study | Result | Comparison, path: str | os.PathLike[str]) -> None:
    """Write a study (.yaml, .json, .xlsx) or results (.json, .xlsx, .csv) in the format that the name ends in.

    As CSV the indices go to that file, and each table to one beside it, such as results.load_points.csv.
    """
    target = Path(path)
    with about(str(target), []):
        if isinstance(what, Study):
            files = {"": study_content(what, target.suffix.lower())}
        else:
            files = results.contents(what, target.suffix.lower())
    for part, content in files.items():
        write_atomically(target.with_suffix(f".{part}{target.suffix}") if part else target, content)


def save_template(kind: str, path: str | os.PathLike[str]) -> None:
    """Write a blank workbook for a kind of study, with units, help and drop-downs."""
    if kind not in KINDS:
        raise InputError(not_one_of(kind, "a kind of study", KINDS))
    if Path(path).suffix.lower() != ".xlsx":
        raise InputError(f"{path}: a template's name ends in .xlsx.")
    write_atomically(Path(path), write_workbook(KINDS[kind], {}))


def study_content(study: Study, suffix: str) -> bytes:
    if suffix == ".xml" and isinstance(study, FaultTree):
        return write_open_psa(study)
    if suffix not in STUDY_SUFFIXES:
        raise InputError(f"a study is saved as {', '.join(STUDY_SUFFIXES)}, and a fault tree also as .xml.")
    if faults := [
        place.fault(key, "a Python object cannot be saved. Write a formula, or name a distribution.")
        for table in tables_of(type(study))
        for place, row in placed(table, getattr(study, table))
        for key, value in vars(row).items()
        if not isinstance(value, str | int | float | tuple | None)
    ]:
        raise InputError(faults)
    if suffix == ".xlsx":
        return write_workbook(type(study), study.to_dict())
    return (write_json if suffix == ".json" else write_yaml)(study.to_dict()).encode()
