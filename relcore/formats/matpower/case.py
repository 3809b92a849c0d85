"""Reads the matrices of a MATPOWER case file.

A case file is a MATLAB function, and some go on to change their matrices. None of it is run: the usual conversions of
units are recognised, and any other statement is refused.
"""

import math
import re
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd

from relcore.errors import InputError, quoted
from relcore.formats import limits

_NEEDED_COLUMNS = {"bus": 13, "gen": 10, "branch": 11}  # the least that each matrix has
_READ_COLUMNS = _NEEDED_COLUMNS | {"branch": 13}  # a branch's angle limits, if left out, count as 0
_MAY_BE_INFINITE = ("RATE_A", "PMAX", "PMIN", "ANGMIN", "ANGMAX")
_COMMENT = re.compile(r"^[ \t]*%\{[ \t]*$.*?(?:^[ \t]*%\}[ \t]*$|\Z)|('[^'\n]*')|%[^\n]*", re.MULTILINE | re.DOTALL)
_DATA = re.compile(
    r"\s*mpc\.([\w.]+)\s*=\s*(\[[^\[\]=]*\]|\{(?:'[^'\n]*'|[^{}'])*+\}|'[^'\n]*'|[-+\d.eE/ ]+)[ \t]*(?:;|\n|\Z)"
)
_OTHER = re.compile(r"\s*([^;\n]*)[;\n]?")
_HARMLESS = re.compile(r"functionmpc=\w+(\(\))?|end|return|define_constants|\[[\w,]+\]=idx_\w+|")
_TO_MW = "mpc.bus(:,[PD,QD])=mpc.bus(:,[PD,QD])/1e3"
_TO_PER_UNIT = "mpc.branch(:,[BR_RBR_X])=mpc.branch(:,[BR_RBR_X])/(Vbase^2/Sbase)"
_BASES = ("Vbase=mpc.bus(1,BASE_KV)*1e3", "Sbase=mpc.baseMVA*1e6")


class Case:
    """The data that a case file assigns, and the conversions of units that follow them."""

    def __init__(self, text: str) -> None:
        self.values, conversions = _statements(text)
        self.loads_in_kw = _TO_MW in conversions
        self.impedances_in_ohms = _TO_PER_UNIT in conversions
        self._frames = _frames(self.values)

    def has(self, name: str) -> bool:
        """Whether the case gives `mpc.<name>` and it is not empty."""
        return bool(self.values.get(name, "").strip("[] \n"))

    @property
    def base_mva(self) -> float | None:
        """The power base, or None if it is not a plain number above 0."""
        try:
            base = float(self.values.get("baseMVA", ""))
        except ValueError:
            return None
        return base if 0 < base < math.inf else None

    def column(self, matrix: str, key: str) -> list[float]:
        """One column of a matrix, by MATPOWER's name for it."""
        cells = pd.to_numeric(getattr(self._frames, matrix)[key], errors="coerce")
        values = [float(cell) for cell in cells]
        for row, value in enumerate(values, 1):
            if math.isnan(value) or (math.isinf(value) and key not in _MAY_BE_INFINITE):
                raise InputError(
                    f"mpc.{matrix}, row {row}: {key} is not a plain number. Write the case out with savecase."
                )
        return values

    def rows(self, matrix: str, *keys: str) -> Iterator[tuple[int, dict[str, float]]]:
        """Each row of a matrix with its number from 1, as these columns by name."""
        columns = [self.column(matrix, key) for key in keys]
        for number, values in enumerate(zip(*columns, strict=True), 1):
            yield number, dict(zip(keys, values, strict=True))


def _statements(text: str) -> tuple[dict[str, str], set[str]]:
    """The text of each value that the file assigns, and the conversions that follow them."""
    without_comments = _COMMENT.sub(lambda found: found[1] or "", text)
    code = re.sub(r"\.\.\.[^\n]*\n", " ", without_comments)  # joins continued lines
    values = {}
    conversions: set[str] = set()
    position = 0
    while position < len(code):
        if (found := _DATA.match(code, position)) and not conversions:
            values[found[1]] = found[2]
        elif found := _OTHER.match(code, position):
            statement = "".join(found[1].split())
            if statement in (_TO_MW, _TO_PER_UNIT, *_BASES) and statement not in conversions:
                conversions.add(statement)
            elif not _HARMLESS.fullmatch(statement):
                raise InputError(
                    f"it holds MATLAB code, {quoted(found[1].strip())}, which may change its data and which relcore "
                    "does not run. In MATPOWER, write the case out with savecase, and open that file."
                )
        position = found.end() if found else len(code)
    return values, conversions


def _plain_matrix(name: str, values: dict[str, str]) -> str:
    """A matrix with a row to a line, which is the one layout that the library reads."""
    lines = re.split(r"[;\n]", values.get(name, "").strip("[]"))
    cells_of_lines = (line.replace(",", " ").split() for line in lines)
    rows = [cells for cells in cells_of_lines if cells]
    limits.within(len(rows), limits.ROWS, "rows")
    if not rows:
        raise InputError(f"it has no matrix mpc.{name}. relcore reads MATPOWER cases of version 2.")
    width = max(len(rows[0]), _NEEDED_COLUMNS[name])
    text = f"mpc.{name} = [\n"
    for number, cells in enumerate(rows, 1):
        if len(cells) != width:
            raise InputError(f"mpc.{name}, row {number}: it has {len(cells)} values, where {width} are needed.")
        padded = cells + ["0"] * (_READ_COLUMNS[name] - width)
        text += " ".join(padded[: _READ_COLUMNS[name]]) + ";\n"
    return text + "];\n"


def _frames(values: dict[str, str]) -> Any:
    """The three matrices as DataFrames, with MATPOWER's names for their columns."""
    try:
        from matpowercaseframes import CaseFrames
    except ImportError:
        raise InputError("reading a MATPOWER case needs an extra: pip install 'relcore[matpower]'") from None
    matrices = "".join(_plain_matrix(name, values) for name in _NEEDED_COLUMNS)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "case.m")
        path.write_text("function mpc = case\n" + re.sub(r"[^ -~\n]", "?", matrices))
        return CaseFrames(str(path), update_index=False)
