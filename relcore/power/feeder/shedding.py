"""The analytic estimate of the load that a microgrid's resources cannot carry.

It holds the weather, the load and the states of the resources as they are when an outage begins. Each load is then
served not at all, until the batteries are empty, or throughout.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from relcore import _core
from relcore.columns import HOURS_PER_YEAR
from relcore.common.arrays import Floats, Integers
from relcore.power.feeder.costs import Costs
from relcore.power.feeder.effects import Effects
from relcore.power.feeder.islands import Islands
from relcore.sampling.generators import SFC64

# These trade the estimate's smoothness for time.
_STARTS = 1024  # moments of the year at which an outage is taken to begin
_CLASSES = 24  # into which the times on battery are grouped

_GOLDEN_STEP = (math.sqrt(5) - 1) / 2  # of the year; it spreads the starts over all seasons and all hours of the day
_INSTANT_HOURS = 1e-6
_ROUNDING = 1e-12


class Shedding(NamedTuple):
    """What its microgrid's limits add to one load, for each outage of each cause."""

    load: int  # its row in the study
    sustained: Floats
    momentary: Floats
    hours: Floats
    cost: Floats


def shedding(islands: Islands, effects: Effects, costs: Costs) -> Iterator[Shedding]:
    """The estimate for each load of each microgrid that has resources."""
    for number, microgrid in enumerate(islands.microgrids):
        own_loads = slice(microgrid["first_load"], microgrid["last_load"])
        if not islands.load_rows[own_loads]:
            continue
        marks, weights = effects.arriving(microgrid["zone"])
        islanded = weights * microgrid["success"]
        for load, hours_served in zip(
            islands.load_rows[own_loads], _hours_served(islands, number, own_loads).T, strict=True
        ):
            yield _of_load(load, hours_served, effects, costs, marks, islanded)


def _hours_served(islands: Islands, microgrid: int, own_loads: slice) -> Floats:
    """For each start and each load, how long the load would be served if all stayed as it is at that start."""
    stream = SFC64().stream(0)
    starts = np.arange(_STARTS) * _GOLDEN_STEP % 1 * HOURS_PER_YEAR
    traces = [_core.trace_island(islands, microgrid, stream, start, _INSTANT_HOURS, 1) for start in starts]
    at_start = np.stack(traces)  # a column, with a record for each start
    loads = islands.loads[own_loads]
    hours_of_profiles = loads["first"] + starts.astype(int)[:, None] % loads["length"]
    demand = np.cumsum(loads["kw"] * islands.profiles[hours_of_profiles], axis=1)  # with all that are served before it

    firm_kw = at_start["renewable_kw"] + at_start["diesel_ready_kw"]
    from_batteries_kw = np.maximum(at_start["served_kw"] - firm_kw, _ROUNDING)
    is_served = demand <= at_start["served_kw"] * (1 + _ROUNDING)
    on_battery = np.where(is_served, at_start["charge_ready_kwh"] / from_batteries_kw, 0.0)
    return np.where(demand <= firm_kw * (1 + _ROUNDING), math.inf, on_battery)


def _of_load(
    load: int, hours_served: Floats, effects: Effects, costs: Costs, marks: Integers, islanded: Floats
) -> Shedding:
    """Average over the starts what the arriving marks do to one load. `islanded` has the weight of each mark."""
    on_battery = np.sort(hours_served[(hours_served > 0) & (hours_served < math.inf)])
    classes = [part for part in np.array_split(on_battery, _CLASSES) if len(part)]
    shares = {0.0: (hours_served == 0).mean()}  # of the starts, by the hours for which the load is served
    for part in classes:
        shares[part.mean()] = shares.get(part.mean(), 0.0) + len(part) / _STARTS

    interrupted = np.zeros(len(marks))
    hours = np.zeros(len(marks))
    cost = np.zeros(len(marks))
    for delay, share in shares.items():
        excess = effects.outlasting(delay, marks)
        if not delay:  # with too little power from the start, even a recloser's dead time is felt
            excess.probability[np.isfinite(effects.time[marks])] = 1
        interrupted += share * excess.probability
        hours += share * excess.hours
        cost += share * costs.of_late_start(load, effects, marks, delay, excess.probability)

    def per_cause(measure: Floats) -> Floats:
        return np.bincount(effects.cause[marks], islanded * measure, len(effects.causes)).astype(float).clip(0)

    is_sustained = effects.sustained[marks]
    return Shedding(
        load=load,
        sustained=per_cause(interrupted * is_sustained),
        momentary=per_cause(interrupted * (1 - is_sustained)),
        hours=per_cause(hours * is_sustained),
        cost=per_cause(cost),
    )
