"""Microgrids and their resources as the arrays that core_ext/power/island.h describes."""

import math
from collections import defaultdict
from collections.abc import Hashable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from relcore import _core
from relcore.columns import HOURS_PER_YEAR
from relcore.common.arrays import Floats
from relcore.power.feeder.inputs import FeederInputs
from relcore.power.feeder.rows import Load, Resource
from relcore.power.feeder.zones import Zones

_TYPES = ("wind", "pv", "diesel", "battery")  # in the kernel's order
_EARTH_TILT_DEGREES = 23.44
_DAYS_FROM_SOLSTICE = 10  # from the winter solstice to 1 January


def clear_sky(latitude: float) -> Floats:
    """The sine of the sun's height in the middle of each hour of a year, in solar time; 0 at night."""
    hours = np.arange(HOURS_PER_YEAR) + 0.5
    season = 2 * np.pi * (hours / 24 + _DAYS_FROM_SOLSTICE) / 365
    declination = -np.radians(_EARTH_TILT_DEGREES) * np.cos(season)
    angle_from_midnight = 2 * np.pi * hours / 24
    north = math.radians(latitude)
    daily_mean = math.sin(north) * np.sin(declination)
    daily_swing = math.cos(north) * np.cos(declination)
    return np.asarray(np.maximum(daily_mean - daily_swing * np.cos(angle_from_midnight), 0))


class _Plant(NamedTuple):
    """The fields of `rc_resource`, in its order."""

    type: int
    first: int
    length: int
    rated: float
    energy: float
    efficiency: float
    initial: float
    unavailable: float
    up_hours: float
    down_hours: float
    wind_scale: float
    wind_power: float
    cut_in: float
    rated_speed: float
    cut_out: float
    cloud_power: float


def _plant(row: Resource, first: int = 0, length: int = 0) -> _Plant:
    """A resource's record, whose profile has this place among all the profiles."""
    up_hours = HOURS_PER_YEAR / row.failures_per_year if row.failures_per_year else math.inf
    down_hours = row.repair_hours or math.inf
    under_repair = down_hours / (up_hours + down_hours) if row.failures_per_year else 0.0
    is_store = row.energy_kwh is not None
    weibull_scale = (row.mean_wind_speed or 0.0) / math.gamma(1 + 1 / row.wind_shape)
    cloud_power = 0.0 if row.profile else row.cloud / (1 - row.cloud)  # a uniform to this power has the mean 1 - cloud
    return _Plant(
        type=_TYPES.index(row.type),
        first=first,
        length=length,
        rated=row.rated_kw,
        energy=math.inf if row.energy_kwh is None else row.energy_kwh,
        efficiency=row.efficiency if is_store else 1.0,
        initial=row.initial_charge if is_store else 1.0,
        unavailable=under_repair + (1 - under_repair) * row.start_failure,
        up_hours=up_hours,
        down_hours=down_hours,
        wind_scale=weibull_scale,
        wind_power=1 / row.wind_shape,
        cut_in=row.cut_in_speed,
        rated_speed=row.rated_speed,
        cut_out=row.cut_out_speed,
        cloud_power=cloud_power,
    )


def _serving_order(load: Load) -> tuple[bool, float, float, str]:
    """Critical loads come first, then those with the most customers for each kW, then the smaller."""
    customers_per_kw = load.customers / load.average_kw if load.average_kw else math.inf
    return not load.critical, -customers_per_kw, load.average_kw, load.name


class _Profiles:
    """All the hourly profiles in one list, each only once. A profile's place is its first value and its length."""

    def __init__(self, feeder: FeederInputs) -> None:
        self.values: list[float] = []
        self._places: dict[Hashable, tuple[int, int]] = {}
        self._given = defaultdict(list)
        for row in feeder.profiles:
            self._given[row.profile].append(row.value)

    def of_plant(self, plant: Resource) -> tuple[int, int]:
        """The place of a plant's own profile, or else of the clear sky at its latitude. Others have none."""
        if plant.profile:
            return self._place(("plant", plant.profile), np.array(self._given[plant.profile]))
        if plant.latitude is not None:
            return self._place(("sky", plant.latitude), clear_sky(plant.latitude))
        return 0, 0

    def of_load(self, load: Load) -> tuple[int, int]:
        """The place of a load's profile, scaled to a mean of 1."""
        shape = np.array(self._given.get(load.profile, [1.0]))
        return self._place(("load", load.profile), shape / shape.mean())

    def _place(self, key: Hashable, hourly: Floats) -> tuple[int, int]:
        if key not in self._places:
            self._places[key] = (len(self.values), len(hourly))
            self.values += hourly.tolist()
        return self._places[key]


@dataclass(frozen=True, eq=False)
class Islands:
    """The microgrids in the order of their zones. One without resources lists no loads, since it carries them all."""

    microgrids: NDArray[np.void]
    resources: NDArray[np.void]
    loads: NDArray[np.void]
    profiles: Floats
    names: list[str]  # of the microgrids
    load_rows: list[int]  # for each of `loads`, its row in the study

    @classmethod
    def of(cls, feeder: FeederInputs, zones: Zones) -> "Islands":
        """The microgrids of a feeder. No order depends on that of the rows, so neither do the random draws."""
        profiles = _Profiles(feeder)
        names = []
        microgrids = []
        resources: list[_Plant] = []
        loads: list[tuple[int, int, int, float]] = []
        load_rows = []
        for number in np.argsort(zones.microgrids).tolist():
            microgrid = feeder.microgrids[number]
            zone = zones.microgrids[number]
            first_resource = len(resources)
            first_load = len(loads)
            plants = sorted((row for row in feeder.resources if row.microgrid == microgrid.name), key=_plant)
            resources += [_plant(plant, *profiles.of_plant(plant)) for plant in plants]
            inside = np.flatnonzero(zones.feeds(zone, zones.of_load)).tolist() if plants else []
            for row in sorted(inside, key=lambda row: _serving_order(feeder.loads[row])):
                load = feeder.loads[row]
                loads.append((zones.of_load[row], *profiles.of_load(load), load.average_kw))
                load_rows.append(row)
            names.append(microgrid.name)
            microgrids.append(
                (zone, first_resource, len(resources), first_load, len(loads), microgrid.islanding_success)
            )
        return cls(
            microgrids=np.array(microgrids, _core.MICROGRID),
            resources=np.array(resources, _core.RESOURCE),
            loads=np.array(loads, _core.ISLAND_LOAD),
            profiles=np.array(profiles.values, float),
            names=names,
            load_rows=load_rows,
        )
