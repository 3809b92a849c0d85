"""Turns the matrices of a MATPOWER case into the tables of a composite study."""

import math
from typing import Any

from relcore.errors import InputError, Names
from relcore.formats.cells import Rows
from relcore.formats.matpower.case import Case
from relcore.formats.matpower.outages import add_outage_data
from relcore.power.units import MOST_MW

_ISOLATED = 4  # the type of a bus that is out of service
_FULL_TURN = 360  # degrees; an angle limit of this or more is none
_BRANCHES_NAMED = 5  # in a note
_LEFT_OUT = ("dcline", "if.map", "A")  # DC lines, interface limits and further linear constraints


def read_matpower(text: str, title: str, outages: Rows, notes: list[str]) -> dict[str, Any]:
    """Read a case file with the rows of its side table, and add to `notes` what was assumed or left out."""
    case = Case(text)
    assumed = ["its loads were converted from kW, as its code does"] if case.loads_in_kw else []
    buses, isolated = _buses(case)
    units = _units(case, isolated, assumed)
    lines = _lines(case, isolated, assumed)
    assumed += [f"mpc.{name} is left out" for name in _LEFT_OUT if case.has(name)]

    unit_names = [f"G{number}" for number, _ in case.rows("gen", "PMAX")]
    line_names = [f"L{number}" for number, _ in case.rows("branch", "BR_X")]
    known = Names([*unit_names, *line_names, "G*", "L*"])
    assumed += add_outage_data({"units": units, "lines": lines}, outages, known)
    notes += [f"{assumption}." for assumption in assumed]
    return {
        "format": 1,
        "kind": "composite",
        "title": title,
        "description": "Read from a MATPOWER case, with shunt conductance as load and angle limits as ratings.",
        "buses": buses,
        "units": units,
        "lines": lines,
    }


def _bus_name(number: float) -> str:
    return f"{number:.0f}"


def _buses(case: Case) -> tuple[Rows, set[str]]:
    """The buses in service with their loads, and the names of the others."""
    numbers = case.column("bus", "BUS_I")
    if len(set(numbers)) < len(numbers):
        raise InputError("mpc.bus gives a bus number twice.")
    per_mw = 1000 if case.loads_in_kw else 1
    buses = []
    isolated = set()
    for _, bus in case.rows("bus", "BUS_I", "BUS_TYPE", "PD", "GS"):
        name = _bus_name(bus["BUS_I"])
        if bus["BUS_TYPE"] == _ISOLATED:
            isolated.add(name)
        else:
            buses.append({"name": name, "load_mw": bus["PD"] / per_mw + bus["GS"]})
    return buses, isolated


def _units(case: Case, isolated: set[str], assumed: list[str]) -> Rows:
    """The generators in service. One that can only take power is a dispatchable load."""
    units = []
    has_dispatchable_loads = False
    for number, gen in case.rows("gen", "GEN_BUS", "GEN_STATUS", "PMAX", "PMIN"):
        bus = _bus_name(gen["GEN_BUS"])
        if gen["GEN_STATUS"] <= 0 or bus in isolated:
            continue
        if gen["PMAX"] > 0:
            units.append({"name": f"G{number}", "bus": bus, "capacity_mw": min(gen["PMAX"], MOST_MW)})
        elif gen["PMIN"] < 0:
            has_dispatchable_loads = True
    if has_dispatchable_loads:
        assumed.append("its dispatchable loads are left out")
    return units


def _lines(case: Case, isolated: set[str], assumed: list[str]) -> Rows:
    """The branches in service. A transformer's ratio scales its reactance, as in MATPOWER's DC model."""
    ohms_per_unit = _ohms_per_unit(case) if case.impedances_in_ohms else 1.0
    keys = ("F_BUS", "T_BUS", "BR_X", "RATE_A", "TAP", "SHIFT", "BR_STATUS", "ANGMIN", "ANGMAX")
    lines = []
    has_phase_shifts = False
    limits_left_out = []
    for number, branch in case.rows("branch", *keys):
        ends = {"from": _bus_name(branch["F_BUS"]), "to": _bus_name(branch["T_BUS"])}
        if branch["BR_STATUS"] <= 0 or isolated & set(ends.values()):
            continue
        has_phase_shifts |= bool(branch["SHIFT"])
        reactance = branch["BR_X"] * (branch["TAP"] or 1) / ohms_per_unit
        rating = branch["RATE_A"] if branch["RATE_A"] > 0 else math.inf
        by_angle = _angle_rating(branch, reactance, rating, case.base_mva)
        if by_angle is None:
            limits_left_out.append(f"L{number}")
        else:
            rating = by_angle
        rating_mw = rating if math.isfinite(rating) else None
        lines.append({"name": f"L{number}", **ends, "reactance_pu": reactance, "rating_mw": rating_mw})
    if has_phase_shifts:
        assumed.append("its phase shifts are taken as zero")
    if limits_left_out:
        listed = ", ".join(limits_left_out[:_BRANCHES_NAMED]) + (", ..." if limits_left_out[_BRANCHES_NAMED:] else "")
        assumed.append(
            f"the angle limits (ANGMIN and ANGMAX) of {listed} are left out. A limit becomes a rating only if it is "
            "the same in both directions, on a branch without a phase shift, in a case with a plain baseMVA"
        )
    return lines


def _angle_rating(branch: dict[str, float], reactance: float, rating: float, base_mva: float | None) -> float | None:
    """The rating of a branch, tightened by its angle limits; or None if no one rating can stand for those.

    The DC flow is the power base times the angle over the reactance, so a limit on the angle is one on the flow.
    """
    limits = (-branch["ANGMIN"], branch["ANGMAX"])
    if not any(limits) or min(limits) >= _FULL_TURN or (not reactance and min(limits) >= 0):
        return rating
    if base_mva is None or branch["SHIFT"] or not reactance:
        return None
    by_direction = set()
    for degrees in limits:
        allowed_mw = base_mva * math.radians(degrees) / abs(reactance) if degrees < _FULL_TURN else math.inf
        by_direction.add(min(rating, allowed_mw))
    return by_direction.pop() if len(by_direction) == 1 and min(by_direction) > 0 else None


def _ohms_per_unit(case: Case) -> float:
    base_kv = case.column("bus", "BASE_KV")[0]
    ohms = base_kv * base_kv / (case.base_mva or math.inf)
    if not 0 < ohms < math.inf:
        raise InputError("it converts its reactances from ohms, but lacks a plain baseMVA or base voltage.")
    return ohms
