"""Microgrids and their resources as the arrays that core_ext/island.h describes, and their analytic estimate."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from relcore import _core
from relcore.columns import HOURS_PER_YEAR
from relcore.common.arrays import Floats
from relcore.power.feeder.costs import Costs
from relcore.power.feeder.effects import Effects
from relcore.power.feeder.rows import Load, Resource
from relcore.power.feeder.zones import Zones
from relcore.sampling.generators import SFC64

if TYPE_CHECKING:
    from relcore.power.feeder.model import Feeder

TRACE = ("hours", "demand_kw", "served_kw", "renewable_kw", "diesel_kw", "battery_kw", "charge_kwh")
_TYPES = ("wind", "pv", "diesel", "battery")
_STARTS, _LASTINGS = 1024, 24


def clear_sky(latitude: float) -> Floats:
    """The sine of the sun's height in the middle of each hour of a year, in solar time."""
    hours = np.arange(HOURS_PER_YEAR) + 0.5
    tilt, north = np.radians(-23.44) * np.cos(2 * np.pi * (hours / 24 + 10) / 365), math.radians(latitude)
    return np.asarray(
        (math.sin(north) * np.sin(tilt) - math.cos(north) * np.cos(tilt) * np.cos(np.pi * hours / 12)).clip(0)
    )


def _resource(row: Resource, first: int, length: int) -> tuple[float, ...]:
    up, down = (
        (HOURS_PER_YEAR / row.failures_per_year if row.failures_per_year else math.inf),
        row.repair_hours or math.inf,
    )
    out = down / (up + down) if row.failures_per_year else 0.0
    store = (math.inf, 1.0, 1.0) if row.energy_kwh is None else (row.energy_kwh, row.efficiency, row.initial_charge)
    wind = (row.mean_wind_speed or 0.0) / math.gamma(1 + 1 / row.wind_shape), 1 / row.wind_shape
    curve, cloud = (
        (row.cut_in_speed, row.rated_speed, row.cut_out_speed),
        0.0 if row.profile else row.cloud / (1 - row.cloud),
    )
    return (
        _TYPES.index(row.type),
        first,
        length,
        row.rated_kw,
        *store,
        out + (1 - out) * row.start_failure,
        up,
        down,
        *wind,
        *curve,
        cloud,
    )


def _serving_order(load: Load) -> tuple[bool, float, float, str]:
    """Critical loads come first, then those with the most customers for each kW, then the smaller."""
    customers_per_kw = load.customers / load.average_kw if load.average_kw else math.inf
    return not load.critical, -customers_per_kw, load.average_kw, load.name


def _plant_order(plant: Resource) -> tuple[int, tuple[float, ...]]:
    """An order that does not depend on the rows', so that neither do the random draws."""
    return _TYPES.index(plant.type), _resource(plant, 0, 0)


class Shedding(NamedTuple):
    """What its microgrid's limits add to one load, for each outage of each cause."""

    load: int
    counts: Floats
    hours: Floats
    cost: Floats
    blinks: Floats


@dataclass(frozen=True, eq=False)
class Islands:
    microgrids: NDArray[np.void]  # by zone
    resources: NDArray[np.void]
    loads: NDArray[np.void]
    profiles: Floats
    names: list[str]
    load_rows: list[int]

    @classmethod
    def of(cls, feeder: "Feeder", zones: Zones) -> "Islands":
        given, values = defaultdict(list), list[float]()
        for row in feeder.profiles:
            given[row.profile].append(row.value)
        places: dict[object, tuple[int, int]] = {None: (0, 0)}

        def profile(key: object, hourly: Floats) -> tuple[int, int]:
            if key not in places:
                places[key] = len(values), len(hourly)
                values.extend(hourly.tolist())
            return places[key]

        microgrids, resources, loads, load_rows = [], list[tuple[float, ...]](), list[tuple[int, int, int, float]](), []
        for k in (order := np.argsort(zones.microgrids).tolist()):
            zone, microgrid, firsts = zones.microgrids[k], feeder.microgrids[k], (len(resources), len(loads))
            for plant in sorted(
                (plant for plant in feeder.resources if plant.microgrid == microgrid.name), key=_plant_order
            ):
                hourly = np.array(given[plant.profile]) if plant.profile else clear_sky(plant.latitude or 0.0)
                resources.append(_resource(plant, *profile(plant.profile or plant.latitude, hourly)))
            inside = np.flatnonzero(zones.feeds(zone, zones.of_load)).tolist() if len(resources) > firsts[0] else []
            for number in sorted(inside, key=lambda number: _serving_order(feeder.loads[number])):
                load, shape = feeder.loads[number], np.array(given.get(feeder.loads[number].profile, [1.0]))
                loads.append((zones.of_load[number], *profile((load.profile,), shape / shape.mean()), load.average_kw))
                load_rows.append(number)
            microgrids.append((zone, firsts[0], len(resources), firsts[1], len(loads), microgrid.islanding_success))
        arrays = (
            np.array(microgrids, _core.MICROGRID),
            np.array(resources, _core.RESOURCE),
            np.array(loads, _core.ISLAND_LOAD),
        )
        return cls(*arrays, np.array(values, float), [feeder.microgrids[k].name for k in order], load_rows)

    def _lasting(self, number: int) -> Floats:
        """For many starts and each load, how long it would be served if all stayed as at the start."""
        stream, loads = (
            SFC64().stream(0),
            self.loads[slice(*self.microgrids[["first_load", "last_load"]][number].tolist())],
        )
        starts = np.arange(_STARTS) * (math.sqrt(5) - 1) / 2 % 1 * HOURS_PER_YEAR
        first = np.vstack([_core.trace_island(self, number, stream, start, 1e-6, 1) for start in starts]).T[..., None]
        served, renewable, diesel, charge = first[2], first[3], first[7], first[9]
        demand = np.cumsum(
            loads["kw"] * self.profiles[loads["first"] + starts.astype(int)[:, None] % loads["length"]], axis=1
        )
        firm = (renewable + diesel) * (1 + 1e-12)
        on_battery = charge / np.maximum(served - renewable - diesel, 1e-300).clip(1e-12)
        return np.where(demand <= firm, math.inf, np.where(demand <= served * (1 + 1e-12), on_battery, 0.0))

    def shedding(self, effects: Effects, costs: Costs) -> Iterator[Shedding]:
        for number, microgrid in enumerate(self.microgrids):
            if microgrid["first_load"] == microgrid["last_load"]:
                continue
            marks, weight = effects.arriving(microgrid["zone"])

            def per_cause(
                measure: Floats, marks: NDArray[np.intp] = marks, weight: Floats = weight * microgrid["success"]
            ) -> Floats:
                return (
                    np.bincount(effects.cause[marks], weight * measure, len(effects.causes.rate)).astype(float).clip(0)
                )

            for load, times in zip(self.load_rows[microgrid["first_load"] :], self._lasting(number).T, strict=False):
                limited = np.sort(times[(times > 0) & (times < math.inf)])
                cases = [(0.0, (times == 0).mean())] + [
                    (part.mean(), len(part) / _STARTS) for part in np.array_split(limited, _LASTINGS) if len(part)
                ]
                measures = np.zeros((4, len(marks)))
                for hours, share in cases:
                    past = effects.outlasting(hours, marks)
                    if not hours:  # with too little power from the start, even a recloser's dead time is felt
                        past[0, np.isfinite(effects.time[marks])] = 1
                    measures[:2] += share * past * effects.counts[marks]
                    measures[3] += share * past[0] * effects.blinks[marks]
                    for sector, start, slope in (hinge for hinge in costs.hinges.tolist() if costs.kw[hinge[0], load]):
                        part = past[0] if start < 0 else effects.outlasting(hours + start, marks)[1]
                        measures[2] += share * slope * costs.kw[sector, load] * part
                yield Shedding(load, *map(per_cause, measures))
