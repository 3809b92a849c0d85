"""An OpenDSS model as the data of a feeder study.

A .dss file is a script that can read and write other files, so it is opened only from Python and the command line.
"""

import json
from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from relcore.errors import InputError
from relcore.formats.cells import Rows

_KM_PER_UNIT = {
    "mi": 1.609344,
    "kft": 0.3048,
    "km": 1.0,
    "m": 1e-3,
    "ft": 3.048e-4,
    "in": 2.54e-5,
    "cm": 1e-5,
    "mm": 1e-6,
}
_SERIES = ("line", "transformer", "autotrans", "reactor", "capacitor")
_DEVICES = {
    "SwtControls": "disconnector",
    "Fuses": "fuse",
    "Relays": "breaker",
    "Reclosers": "recloser",
}  # the last wins
_GENERATION = ("generator", "pvsystem", "storage")


class _Circuit:
    def __init__(self, path: Path) -> None:
        try:
            import opendssdirect
        except ImportError:
            raise InputError("reading an OpenDSS model needs an extra: pip install 'relcore[opendss]'") from None
        self.dss: Any = opendssdirect.NewContext()
        for allowed in ("AllowChangeDir", "AllowDOScmd", "AllowEditor", "AllowForms"):
            getattr(self.dss.Basic, allowed)(False)
        try:
            self.dss.Text.Command(f'redirect "{path.resolve()}"')
            self.dss.Text.Command("makebuslist")
        except opendssdirect.DSSException as error:
            raise InputError(f"OpenDSS cannot read it: {' '.join(str(error).split())[:400]}") from None
        self.defaults = Counter[tuple[str, str, float]]()

    def each(self, *kinds: str) -> Iterator[tuple[str, str]]:
        """Makes each element of these classes the active one."""
        for full in self.dss.Circuit.AllElementNames():
            if (kind := full.partition(".")[0].lower()) in kinds:
                self.dss.Circuit.SetActiveElement(full)
                yield kind, full.partition(".")[2]

    def buses(self) -> list[str]:
        return [bus.partition(".")[0].lower() for bus in self.dss.CktElement.BusNames()]

    def numbers(self, kind: str, *keys: str) -> list[float]:
        """Of the active element. Those that the script never set are counted."""
        given = {key.lower() for key in json.loads(self.dss.Element.ToJSON())}
        values = [float(self.dss.Properties.Value(key)) for key in keys]
        self.defaults.update((kind, key, value) for key, value in zip(keys, values, strict=True) if key not in given)
        return values

    def devices(self) -> dict[tuple[str, int], str]:
        found = {}
        for group, device in _DEVICES.items():
            for control in getattr(self.dss, group):
                found[control.SwitchedObj().lower(), control.SwitchedTerm()] = device
        return found

    def branches(self) -> tuple[Rows, Rows]:
        """The closed ones, and the open ones."""
        closed, opened, devices, element = Rows(), Rows(), self.devices(), self.dss.CktElement
        for kind, name in self.each(*_SERIES):
            first, *others = dict.fromkeys(self.buses())
            own = name if kind == "line" else f"{kind} {name}"
            if others and not (element.Enabled() and not any(_all_open(element, end) for end in (1, 2))):
                opened += [{"name": own, "from": first, "to": others[0]}] if kind == "line" else []
            elif others:
                rate, permanent, repair = self.numbers(kind, "faultrate", "pctperm", "repair")
                row = {
                    "name": own,
                    "from": first,
                    "to": others[0],
                    "failures_per_year": rate * permanent / 100,
                    "repair_hours": repair,
                }
                row |= {
                    "from_device": devices.get((f"{kind}.{name}", 1)),
                    "to_device": devices.get((f"{kind}.{name}", 2)),
                }
                closed.append(self._line(row) if kind == "line" else row)
                closed += [
                    {"name": f"{own} to {bus}", "from": others[0], "to": bus, "failures_per_year": 0, "repair_hours": 0}
                    for bus in others[1:]
                ]
        return closed, opened

    def _line(self, row: dict[str, Any]) -> dict[str, Any]:
        """Its fault rate is per its own unit of length."""
        length, unit, switch = (self.dss.Properties.Value(key).lower() for key in ("length", "units", "switch"))
        row["failures_per_year"] *= float(length)
        row["length_km"] = float(length) * _KM_PER_UNIT[unit] if unit in _KM_PER_UNIT else None
        if switch.startswith(("y", "t")) and not (row["from_device"] or row["to_device"]):
            row["from_device"] = "disconnector"
        return row

    def loads(self) -> Rows:
        return [
            {
                "name": name,
                "node": self.buses()[0],
                "customers": round(self.numbers(kind, "numcust")[0]),
                "average_kw": float(self.dss.Properties.Value("kw")),
            }
            for kind, name in self.each("load")
            if self.dss.CktElement.Enabled()
        ]

    def coordinates(self) -> Iterator[dict[str, Any]]:
        for name in self.dss.Circuit.AllBusNames():
            self.dss.Circuit.SetActiveBus(name)
            if self.dss.Bus.Coorddefined():
                yield {"node": name, "x": self.dss.Bus.X(), "y": self.dss.Bus.Y()}


def _all_open(element: Any, terminal: int) -> bool:
    return all(element.IsOpen(terminal, phase) for phase in range(1, element.NumPhases() + 1))


def _merged(sections: Rows) -> Rows:
    """Elements between the same two buses, such as a bank of regulators, are one section that any of them takes out."""
    between: dict[frozenset[str], dict[str, Any]] = {}
    for row in sections:
        if (first := between.setdefault(frozenset((row["from"], row["to"])), row)) is not row:
            hours = sum(part["failures_per_year"] * part["repair_hours"] for part in (first, row))
            first["name"] += f" + {row['name'].split()[-1]}"
            first["failures_per_year"] += row["failures_per_year"]
            first["repair_hours"] = (
                hours / first["failures_per_year"] if first["failures_per_year"] else first["repair_hours"]
            )
            for own, other in zip(
                ("from", "to"), ("from", "to") if row["from"] == first["from"] else ("to", "from"), strict=True
            ):
                first[f"{own}_device"] = first.get(f"{own}_device") or row.get(f"{other}_device")
    return list(between.values())


def _fed(sources: list[str], sections: Rows) -> set[str]:
    neighbours, fed, waiting = defaultdict(list), set(sources), list(sources)
    for row in sections:
        neighbours[row["from"]].append(row["to"])
        neighbours[row["to"]].append(row["from"])
    for node in waiting:
        waiting += (new := [other for other in neighbours[node] if other not in fed])
        fed.update(new)
    return fed


def read_opendss(path: Path, notes: list[str]) -> dict[str, Any]:
    circuit = _Circuit(path)
    sources = list(
        dict.fromkeys(circuit.buses()[0] for _ in circuit.each("vsource") if circuit.dss.CktElement.Enabled())
    )
    (closed, opened), loads = circuit.branches(), circuit.loads()
    fed = _fed(sources, sections := _merged(closed))
    tables = {
        "sections": [row for row in sections if row["from"] in fed],
        "loads": [row for row in loads if row["node"] in fed and row["average_kw"] >= 0],
        "ties": [row for row in opened if row["from"] in fed and row["to"] in fed],
    }
    assumed = [
        f"{count:,} of its {kind}s have OpenDSS's default {key} of {value:g}"
        for (kind, key, value), count in circuit.defaults.items()
    ]
    assumed.append(
        "only the permanent faults (pctperm) are kept, each load's kW is taken as its average, and switching takes 1 h"
    )
    for (table, kept), rows in zip(tables.items(), (sections, loads, opened), strict=True):
        if len(kept) < len(rows):
            assumed.append(
                f"{len(rows) - len(kept):,} {table} that no source "
                f"reaches{', or that generate,' * (table == 'loads')} are left out"
            )
    if generators := sum(1 for _ in circuit.each(*_GENERATION)):
        assumed.append(f"its {generators:,} generators, PV systems and stores are left out")
    notes += [f"{assumption}." for assumption in assumed]
    head = {
        "format": 1,
        "kind": "feeder",
        "title": circuit.dss.Circuit.Name(),
        "description": "; ".join(["Read from an OpenDSS model", *assumed]) + ".",
    }
    return {
        **head,
        "sources": sources,
        **tables,
        "coordinates": [row for row in circuit.coordinates() if row["node"] in fed],
    }
