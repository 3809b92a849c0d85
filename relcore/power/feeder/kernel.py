"""A feeder as the flat arrays that core_ext/feeder.h describes."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from relcore import _core
from relcore.columns import HOURS_PER_YEAR
from relcore.errors import AnalysisError
from relcore.power.feeder.analytic import Effects
from relcore.power.feeder.zones import NO_ZONE, Zones
from relcore.sampling.distributions import Distribution
from relcore.sampling.program import Builder, Floats, Program

if TYPE_CHECKING:
    from relcore.power.feeder.model import Feeder

_MOST_FAULTS_AT_ONCE = 1e7  # a chunk is at least the warm-up and a year, and cannot be cancelled midway
_FAULTS_PER_CHUNK = 2**20


@dataclass(frozen=True, eq=False)
class FlatFeeder:
    zones: NDArray[np.void]
    sections: NDArray[np.void]
    stranded: NDArray[np.int32]
    links: NDArray[np.void]
    repair_shapes: tuple[Program, ...]
    faults_per_year: float
    switching_hours: float
    warm_up_years: float
    merge_overlaps: bool
    floor: tuple[float, ...]
    draws_per_fault: Floats  # the mean and the most
    chunk_years: int

    def draws(self, years: int) -> int:
        faults = self.faults_per_year * (years + self.warm_up_years)
        mean, most = self.draws_per_fault
        spare = 8 * math.sqrt(faults * mean * most) + 16 * most + _core.BATCH * (2 + len(self.repair_shapes))
        return math.ceil(float(faults * mean + spare))


def flatten(feeder: "Feeder", effects: Effects, floor: Floats) -> FlatFeeder:
    shapes: dict[tuple[str, float], int] = {}
    sections = np.zeros(len(feeder.sections), _core.SECTION)
    sections["zone"] = effects.zones.of_section
    sections["repair_shape"] = [shapes.setdefault(feeder.repair_shape(s), len(shapes)) for s in feeder.sections]
    sections["repair_hours"] = effects.repair
    sections["switched"] = effects.repair >= feeder.switching_hours
    rate = float(effects.rate.sum())
    weights = effects.rate / rate if rate else np.full(len(sections), 1 / len(sections))
    sections["keep"], sections["alias"] = _alias_table(weights)

    zones, stranded, links = _flat_zones(effects)
    doubtful_devices = effects.zones.inherited(1.0 * (zones["opens"] % 1 > 0))
    tie_draws = zones["last_stranded"] - zones["first_stranded"] + zones["last_link"] - zones["first_link"]
    draws = (3 + doubtful_devices + tie_draws)[sections["zone"]]

    warm_up, work = 0.0, 1.0
    if feeder.merge_overlaps:  # outages under way when a chunk starts must be there to merge with
        widest = max(cov for _, cov in shapes)
        warm_up = 20 * (1 + widest**2) * float(effects.repair[effects.rate > 0].max(initial=0)) / HOURS_PER_YEAR
        work += float(weights @ (zones["end"] - np.arange(len(zones)))[zones["backup"][sections["zone"]]]) / 4
    if rate * (1 + warm_up) > _MOST_FAULTS_AT_ONCE:
        raise AnalysisError(
            f"With {rate:.3g} faults a year{' and repairs this long' if warm_up > 1 else ''}, even one year is too "
            "much to simulate. Check the units, or use the analytic method."
        )
    return FlatFeeder(
        zones=zones,
        sections=sections,
        stranded=stranded,
        links=links,
        repair_shapes=tuple(_unit_repair(*shape) for shape in shapes),
        faults_per_year=rate,
        switching_hours=feeder.switching_hours,
        warm_up_years=warm_up,
        merge_overlaps=feeder.merge_overlaps,
        floor=tuple(floor.tolist()),
        draws_per_fault=np.array([weights @ draws, draws.max()]),
        chunk_years=math.ceil(_FAULTS_PER_CHUNK / max(rate * work, 1e-4)),
    )


def _unit_repair(family: str, cov: float) -> Program:
    builder = Builder()
    return builder.finish([Distribution(family, 1.0, cov).emit(builder)])


def _alias_table(weights: Floats) -> tuple[list[float], list[int]]:
    """Walker's method: each of n equally likely cells holds its own section, topped up with one other."""
    keep, alias = (weights * len(weights)).tolist(), list(range(len(weights)))
    short = [k for k, value in enumerate(keep) if value < 1]
    ample = [k for k, value in enumerate(keep) if value >= 1]
    while short and ample:
        k = short.pop()
        alias[k] = donor = ample[-1]
        keep[donor] -= 1 - keep[k]
        if keep[donor] < 1:
            short.append(ample.pop())
    return keep, alias


def _flat_zones(effects: Effects) -> tuple[NDArray[np.void], NDArray[np.int32], NDArray[np.void]]:
    zones = effects.zones
    flat = np.zeros(len(zones.parent), _core.ZONE)
    flat["parent"], flat["end"], flat["opens"], flat["transfer"] = zones.parent, zones.end, zones.opens, zones.transfer
    flat["backup"] = _backups(zones)
    for name, weights in (("share", effects.share), ("kw", effects.kw)):
        flat[name] = zones.of_loads(weights)
        flat[f"{name}_beyond"] = zones.beyond(zones.of_loads(weights))

    links = np.array([link for parent in sorted(zones.links) for link in zones.links[parent]], _core.TIE_LINK)
    stranded = np.union1d(np.flatnonzero(zones.transfer), np.union1d(links["a"], links["b"])).astype(np.int32)
    stranded = stranded[np.argsort(zones.parent[stranded], kind="stable")]
    for name, owners in (("stranded", zones.parent[stranded]), ("link", zones.parent[links["a"]])):
        bounds = np.searchsorted(owners, np.arange(len(flat) + 1))
        flat[f"first_{name}"], flat[f"last_{name}"] = bounds[:-1], bounds[1:]
    return flat, stranded, links


def _backups(zones: Zones) -> list[int]:
    """For each zone, the nearest above it whose device can clear a fault. A source is its own."""
    backups: list[int] = []
    opens = zones.opens.tolist()
    for zone, parent in enumerate(zones.parent.tolist()):
        backups.append(zone if parent == NO_ZONE else parent if opens[parent] else backups[parent])
    return backups
