"""A MATPOWER case as the data of a composite study.

A case file is a MATLAB function, and some go on to change their matrices. None of it is run: the usual conversions of
units are recognised, and any other statement is refused.
"""

import math
import re
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pandas as pd

from relcore.columns import Name, Number, Row, column, columns_of, placed, repeated_names
from relcore.common.validation import Inputs
from relcore.errors import Fault, InputError, Names, quoted
from relcore.formats import limits
from relcore.formats.cells import Rows
from relcore.power.units import MOST_MW

_DEFAULTS = {
    "units": {"forced_outage_rate": 0.05, "repair_hours": 50.0},
    "lines": {"failures_per_year": 0.5, "repair_hours": 10.0},
}
_COLUMNS = {"bus": 13, "gen": 10, "branch": 11}  # the least that each matrix has
_COMMENT = re.compile(r"^[ \t]*%\{[ \t]*$.*?(?:^[ \t]*%\}[ \t]*$|\Z)|('[^'\n]*')|%[^\n]*", re.MULTILINE | re.DOTALL)
_DATA = re.compile(
    r"\s*mpc\.([\w.]+)\s*=\s*(\[[^\[\]=]*\]|\{(?:'[^'\n]*'|[^{}'])*+\}|'[^'\n]*'|[-+\d.eE/ ]+)[ \t]*(?:;|\n|\Z)"
)
_OTHER = re.compile(r"\s*([^;\n]*)[;\n]?")
_HARMLESS = re.compile(r"functionmpc=\w+(\(\))?|end|return|define_constants|\[[\w,]+\]=idx_\w+|")
_TO_MW = "mpc.bus(:,[PD,QD])=mpc.bus(:,[PD,QD])/1e3"
_TO_PER_UNIT = "mpc.branch(:,[BR_RBR_X])=mpc.branch(:,[BR_RBR_X])/(Vbase^2/Sbase)"
_BASES = ("Vbase=mpc.bus(1,BASE_KV)*1e3", "Sbase=mpc.baseMVA*1e6")


class Outage(Row):
    """A row of the side table."""

    name: Name = column(
        "Name", "G1, G2, ... and L1, L2, ... by their rows in the case; or G* or L* for all the others."
    )
    forced_outage_rate: Number | None = column("Forced outage rate", "Of a unit.", default=None, ge=0, le=1)
    failures_per_year: Number | None = column("Failures", "Its failure rate.", unit="/yr", default=None, ge=0)
    mttf_hours: Number | None = column("MTTF", "Of a unit.", unit="h", default=None, gt=0)
    repair_hours: Number | None = column("Repair", "The mean time to repair it.", unit="h", default=None, ge=0)


class _SideTable(Inputs):
    outages: tuple[Outage, ...] = column("Outages", "The outage data of a MATPOWER case.")


OUTAGE_COLUMNS = columns_of(Outage)


def _statements(text: str) -> tuple[dict[str, str], set[str]]:
    """The values that it assigns, and the conversions that follow them."""
    code = re.sub(r"\.\.\.[^\n]*\n", " ", _COMMENT.sub(lambda found: found[1] or "", text))
    values, conversions, at = {}, set[str](), 0
    while at < len(code):
        if (found := _DATA.match(code, at)) and not conversions:
            values[found[1]] = found[2]
        elif found := _OTHER.match(code, at):
            statement = "".join(found[1].split())
            if statement in (_TO_MW, _TO_PER_UNIT, *_BASES) and statement not in conversions:
                conversions.add(statement)
            elif not _HARMLESS.fullmatch(statement):
                raise InputError(
                    f"it holds MATLAB code, {quoted(found[1].strip())}, which may change its data and which "
                    "relcore does "
                    "not run. In MATPOWER, write the case out with savecase, and open that file."
                )
        at = found.end() if found else len(code)
    return values, conversions


def _matrix(name: str, values: dict[str, str]) -> str:
    """A row to a line, which is the one layout that the library reads."""
    rows = [
        cells
        for row in re.split(r"[;\n]", values.get(name, "").strip("[]"))
        if (cells := row.replace(",", " ").split())
    ]
    limits.within(len(rows), limits.ROWS, "rows")
    if not rows:
        raise InputError(f"it has no matrix mpc.{name}. relcore reads MATPOWER cases of version 2.")
    for number, cells in enumerate(rows, 1):
        if len(cells) != len(rows[0]) or len(cells) < _COLUMNS[name]:
            raise InputError(
                f"mpc.{name}, row {number}: it has {len(cells)} values, where "
                f"{max(len(rows[0]), _COLUMNS[name])} are needed."
            )
    return f"mpc.{name} = [\n" + "".join(" ".join(cells[: _COLUMNS[name]]) + ";\n" for cells in rows) + "];\n"


def _frames(values: dict[str, str]) -> Callable[[str, str], list[float]]:
    try:
        from matpowercaseframes import CaseFrames
    except ImportError:
        raise InputError("reading a MATPOWER case needs an extra: pip install 'relcore[matpower]'") from None
    matrices = "".join(_matrix(name, values) for name in _COLUMNS)
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "case.m")).write_text("function mpc = case\n" + re.sub(r"[^ -~\n]", "?", matrices))
        case = CaseFrames(str(path), update_index=False)

    def cells(matrix: str, key: str) -> list[float]:
        found = pd.to_numeric(getattr(case, matrix)[key], errors="coerce").astype(float).tolist()
        if odd := [
            row
            for row, value in enumerate(found, 1)
            if math.isnan(value) or (math.isinf(value) and key not in ("RATE_A", "PMAX", "PMIN"))
        ]:
            raise InputError(
                f"mpc.{matrix}, row {odd[0]}: {key} is not a plain number. Write the case out with savecase."
            )
        return [float(value) for value in found]

    return cells


def read_matpower(text: str, title: str, outages: Rows, notes: list[str]) -> dict[str, Any]:
    values, conversions = _statements(text)
    cells, assumed = _frames(values), []

    def rows(matrix: str, *keys: str) -> list[tuple[int, Any]]:
        return list(enumerate(zip(*(cells(matrix, key) for key in keys), strict=True), 1))

    per_mw = 1e3 if _TO_MW in conversions else 1
    buses = {
        f"{bus:.0f}": load / per_mw + shunt
        for _, (bus, kind, load, shunt) in rows("bus", "BUS_I", "BUS_TYPE", "PD", "GS")
        if kind != 4
    }
    if len(set(numbers := cells("bus", "BUS_I"))) < len(numbers):
        raise InputError("mpc.bus gives a bus number twice.")
    isolated = {f"{bus:.0f}" for bus in numbers} - set(buses)
    running = [
        (row, f"{bus:.0f}", most, least)
        for row, (bus, on, most, least) in rows("gen", "GEN_BUS", "GEN_STATUS", "PMAX", "PMIN")
        if on > 0
    ]
    units = [
        {"name": f"G{row}", "bus": bus, "capacity_mw": min(most, MOST_MW)}
        for row, bus, most, _ in running
        if most > 0 and bus not in isolated
    ]
    lines = [
        {
            "name": f"L{row}",
            "from": f"{a:.0f}",
            "to": f"{b:.0f}",
            "reactance_pu": x * (tap or 1),
            "rating_mw": rating if 0 < rating < math.inf else None,
        }
        for row, (a, b, x, rating, tap, on) in rows("branch", "F_BUS", "T_BUS", "BR_X", "RATE_A", "TAP", "BR_STATUS")
        if on > 0 and not {f"{a:.0f}", f"{b:.0f}"} & isolated
    ]
    if _TO_PER_UNIT in conversions:
        try:
            ohms = cells("bus", "BASE_KV")[0] ** 2 / float(values["baseMVA"])
            lines = [line | {"reactance_pu": line["reactance_pu"] / ohms} for line in lines]
        except (KeyError, ValueError, ArithmeticError):
            raise InputError(
                "it converts its reactances from ohms, but lacks a plain baseMVA or base voltage."
            ) from None

    assumed += ["its loads were converted from kW, as its code does"] if per_mw > 1 else []
    assumed += ["its phase shifts are taken as zero"] if any(cells("branch", "SHIFT")) else []
    assumed += (
        ["its dispatchable loads are left out"] if any(most <= 0 and least < 0 for *_, most, least in running) else []
    )
    assumed += [f"mpc.{key} is left out" for key in ("dcline", "if.map", "A") if values.get(key, "").strip("[] \n")]
    known = [
        f"{letter}{row}"
        for letter, key in (("G", cells("gen", "PMAX")), ("L", cells("branch", "BR_X")))
        for row in range(1, len(key) + 1)
    ]
    side: dict[str, Any] = {"outages": outages}
    assumed += _add_outage_data(
        {"units": units, "lines": lines}, _SideTable(**side).outages, Names([*known, "G*", "L*"])
    )
    notes += [f"{assumption}." for assumption in assumed]
    return {
        "format": 1,
        "kind": "composite",
        "title": title,
        "description": "; ".join(["Read from a MATPOWER case, with shunt conductance as load", *assumed]) + ".",
        "buses": [{"name": name, "load_mw": load} for name, load in buses.items()],
        "units": units,
        "lines": lines,
    }


def _add_outage_data(tables: dict[str, Rows], outages: tuple[Outage, ...], known: Names) -> list[str]:
    faults: list[Fault] = list(repeated_names("outages", outages))
    faults += [
        place.fault("name", f"{quoted(row.name)} is not in the case. {OUTAGE_COLUMNS['name'].help}")
        for place, row in placed("outages", outages)
        if row.name not in known
    ]
    if faults:
        raise InputError(faults)
    given, assumed = {row.name: row.to_dict() for row in outages}, []
    for table, rows in tables.items():
        found = [given.get(row["name"]) or given.get(row["name"][0] + "*") for row in rows]
        for row, data in zip(rows, found, strict=True):
            row |= (data or _DEFAULTS[table]) | {"name": row["name"]}
        if missing := found.count(None):
            values = " and ".join(f"{key} {value:g}" for key, value in _DEFAULTS[table].items())
            assumed.append(f"{missing:,} of its {len(rows):,} {table} have no outage data, and were given {values}")
    return assumed
