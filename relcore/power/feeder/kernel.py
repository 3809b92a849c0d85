"""A feeder as the flat arrays that core_ext/feeder.h describes."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from relcore import _core
from relcore.columns import HOURS_PER_YEAR
from relcore.common.arrays import Floats
from relcore.errors import AnalysisError
from relcore.power.feeder.analytic import Means
from relcore.power.feeder.causes import EQUIPMENT, PERMANENT
from relcore.power.feeder.islands import Islands
from relcore.power.feeder.ties import Group, Pickup
from relcore.sampling.distributions import Distribution
from relcore.sampling.program import Builder, Program

if TYPE_CHECKING:
    from relcore.power.feeder.model import Feeder

_MOST_WORK_AT_ONCE = 1e7  # a chunk is at least the warm-up and a year, and cannot be cancelled midway
_WORK_PER_CHUNK = 2**20


@dataclass(frozen=True, eq=False)
class FlatFeeder:
    zones: NDArray[np.void]
    causes: NDArray[np.void]
    groups: NDArray[np.int32]
    outcomes: NDArray[np.void]
    pickups: NDArray[np.void]
    islands: Islands
    hinges: NDArray[np.void]
    sector_kw: Floats
    repair_shapes: tuple[Program, ...]
    cause_count: tuple[int, int]
    per_year: tuple[float, float]
    limits: tuple[float, ...]
    most_marks: int
    warm_up_years: float
    momentary_hours: float
    merge_overlaps: bool
    plain: bool
    draws_per_outage: tuple[float, float]  # the mean and the most
    chunk_years: int

    def draws(self, years: int) -> int:
        outages, (mean, most) = sum(self.per_year) * (years + self.warm_up_years), self.draws_per_outage
        spare = 8 * math.sqrt(outages * mean * most) + 16 * most + _core.BATCH * (7 + 2 * len(self.repair_shapes))
        return math.ceil(outages * mean + spare)


def flatten(feeder: "Feeder", means: Means) -> FlatFeeder:
    effects, islands, causes, zones = means.effects, means.islands, means.effects.causes, means.effects.zones
    flat_causes, own = np.zeros(len(causes.rate), _core.CAUSE), causes.kind == EQUIPMENT
    flat_causes["zone"], flat_causes["kind"] = (at := zones.of_slot[causes.slot]), causes.kind
    flat_causes["repair_shape"], flat_causes["repair_hours"] = causes.shape, causes.repair
    for clock in (~own, own):
        flat_causes["keep"][clock], flat_causes["alias"][clock] = _alias_table(causes.rate[clock])
    flat_zones, (groups, outcomes, pickups) = _flat_zones(feeder, means), _flat_ties(effects.groups)

    rate, longest = float(causes.rate.sum()), float(causes.repair[causes.rate > 0].max(initial=0))
    weights = causes.rate / (rate or 1)
    island_hours = (
        (causes.repair + zones.switching.max() + 2)
        * (len(islands.resources) + len(islands.loads))
        * (len(islands.resources) > 0)
    )
    deciding = (
        zones.inherited((zones.opens % 1 > 0).astype(float)) + flat_zones["last_group"] - flat_zones["first_group"]
    )
    draws = 3 + deciding[at] + len(islands.microgrids) + 2 * island_hours
    warm_up, work = 0.0, 1 + float(weights @ island_hours) / 2 + len(islands.microgrids) / 2
    if feeder.merge_overlaps:  # outages under way when a chunk starts must be there to merge with
        warm_up = 20 * float(causes.stretch.max()) * longest / HOURS_PER_YEAR
        work += float(weights @ (zones.end - np.arange(len(zones.end)))[np.maximum(zones.backup[at], 0)]) / 4
    if rate * (1 + warm_up) * (1 + float(weights @ island_hours) / 20) > _MOST_WORK_AT_ONCE:
        raise AnalysisError(
            f"With {rate:.3g} outages a year and repairs of up to {longest:.3g} h, even one year is too much "
            "to simulate. Check the units, or use the analytic method."
        )

    sector_kw = np.zeros((len(flat_zones), 2, len(means.costs.kw)))
    for sector, kw in enumerate(means.costs.kw):
        sector_kw[:, :, sector] = np.column_stack([zones.of_loads(kw), zones.beyond(zones.of_loads(kw))])
    return FlatFeeder(
        zones=flat_zones,
        causes=flat_causes,
        groups=groups,
        outcomes=outcomes,
        pickups=pickups,
        islands=islands,
        hinges=means.costs.hinges,
        sector_kw=sector_kw,
        repair_shapes=tuple(map(_unit_repair, causes.shapes)),
        cause_count=(int((~own).sum()), int(own.sum())),
        per_year=(float(causes.rate[~own].sum()), float(causes.rate[own].sum())),
        limits=tuple(
            math.inf if limit is None else limit * (1 + 1e-12) for limit in (feeder.saifi_limit, feeder.saidi_limit)
        ),
        most_marks=len(flat_zones) + len(islands.microgrids) + 3,
        warm_up_years=warm_up,
        momentary_hours=feeder.momentary_hours,
        merge_overlaps=feeder.merge_overlaps,
        plain=bool((causes.kind == PERMANENT).all())
        and not means.has_blinks
        and not (feeder.microgrids or feeder.damage or feeder.merge_overlaps or feeder.fuse_saving),
        draws_per_outage=(float(weights @ draws), float(draws.max())),
        chunk_years=math.ceil(max(_WORK_PER_CHUNK, 40 * len(flat_causes)) / max(rate * work, 1e-4)),
    )


def _unit_repair(shape: Distribution) -> Program:
    builder = Builder()
    return builder.finish([shape.emit(builder)])


def _alias_table(rates: Floats) -> tuple[list[float], list[int]]:
    """Walker's method: each of n equally likely cells holds its own cause, topped up with one other."""
    keep, alias = (rates * len(rates) / (rates.sum() or 1)).tolist(), list(range(len(rates)))
    short = [k for k, value in enumerate(keep) if value < 1]
    ample = [k for k, value in enumerate(keep) if value >= 1]
    while short and ample:
        k = short.pop()
        alias[k] = donor = ample[-1]
        keep[donor] -= 1 - keep[k]
        if keep[donor] < 1:
            short.append(ample.pop())
    return keep, alias


def _flat_zones(feeder: "Feeder", means: Means) -> NDArray[np.void]:
    zones, groups = means.effects.zones, means.effects.groups
    flat, numbers = np.zeros(len(zones.parent), _core.ZONE), np.arange(len(zones.parent))
    for key in ("end", "backup", "quicker", "opens", "switching"):
        flat[key] = getattr(zones, key)
    flat["blinks"] = zones.blinks(feeder.fuse_saving)
    for name, weights in (("share", means.customers / means.customers.sum()), ("kw", means.kw)):
        flat[name] = zones.of_loads(weights)
        flat[f"{name}_beyond"] = zones.beyond(zones.of_loads(weights))
    owners, heads = [zone for zone in sorted(groups) for _ in groups[zone]], np.sort(zones.microgrids)
    flat["first_group"], flat["last_group"] = np.searchsorted(owners, numbers), np.searchsorted(owners, numbers + 1)
    flat["first_microgrid"], flat["last_microgrid"] = np.searchsorted(heads, numbers), np.searchsorted(heads, zones.end)
    return flat


def _flat_ties(groups: dict[int, list[Group]]) -> tuple[NDArray[np.int32], NDArray[np.void], NDArray[np.void]]:
    firsts, outcomes, pickups = [], list[tuple[int, int, float]](), list[Pickup]()
    for group in (group for zone in sorted(groups) for group in groups[zone]):
        firsts.append(len(outcomes))
        odds = 0.0
        for left, (chance, own) in zip(range(len(group), 0, -1), group, strict=True):
            outcomes.append((len(pickups), len(pickups) + len(own), odds := odds + chance if left > 1 else 1.0))
            pickups += own
    return np.array(firsts, np.int32), np.array(outcomes, _core.OUTCOME), np.array(pickups, _core.PICKUP)
