"""The failure-mode analysis of a feeder."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from scipy import special

from relcore.columns import HOURS_PER_YEAR
from relcore.common.arrays import Floats, Integers
from relcore.power.feeder.causes import PLANNED, TEMPORARY, Causes
from relcore.power.feeder.costs import Costs
from relcore.power.feeder.effects import Effects
from relcore.power.feeder.islands import Islands
from relcore.power.feeder.rows import SHAPED_REPAIRS
from relcore.power.feeder.zones import Layout, nearest
from relcore.result import Answer, Estimate

if TYPE_CHECKING:
    from relcore.power.feeder.model import Feeder

_NOTABLE_OVERLAP = 0.05  # of the year: past this, outages of one load overlap often enough to matter
CONTRIBUTED = ("saifi", "saidi", "ens")


@dataclass(frozen=True, eq=False)
class Means:
    """The mean yearly totals of each load, and what one outage of each cause adds to the indices."""

    effects: Effects
    islands: Islands
    costs: Costs
    customers: Floats
    kw: Floats
    per_load: dict[str, Floats]  # counts, hours, blinks, cost
    per_cause: dict[str, Floats]  # saifi, saidi, ens

    @classmethod
    def of(cls, feeder: "Feeder") -> "Means":
        layout, costs = Layout.of(feeder), Costs.of(feeder)
        effects = Effects.of(feeder, zones := layout.zones(), causes := Causes.of(feeder, layout))
        customers, kw = np.array([(load.customers, load.average_kw) for load in feeder.loads], float).T
        share, islands = customers / customers.sum(), Islands.of(feeder, zones)
        per_load = {key: effects.per_load(getattr(effects, key)) for key in ("counts", "hours", "blinks")}
        per_load["cost"] = sum(
            (effects.per_load(m) * own for m, own in zip(costs.measures(effects), costs.kw, strict=True)), 0 * kw
        )
        reached = effects.reached(share)
        weighed = reached * effects.counts, reached * effects.hours, effects.reached(kw) * effects.hours
        per_cause = dict(zip(CONTRIBUTED, map(effects.per_cause, weighed), strict=True))
        per_cause["maifi"] = effects.per_cause(reached * effects.blinks)
        for shed in islands.shedding(effects, costs):
            for key in ("counts", "hours", "cost", "blinks"):
                per_load[key][shed.load] += causes.rate @ getattr(shed, key)
            per_cause["saifi"] += share[shed.load] * shed.counts
            per_cause["maifi"] += share[shed.load] * shed.blinks
            per_cause["saidi"] += share[shed.load] * shed.hours
            per_cause["ens"] += kw[shed.load] * shed.hours
        return cls(effects, islands, costs, customers, kw, per_load, per_cause)

    @property
    def has_blinks(self) -> bool:
        return bool(self.effects.blinks.any() or (self.effects.causes.kind == TEMPORARY).any())

    @property
    def contributed(self) -> tuple[str, ...]:
        return (*CONTRIBUTED, "maifi") if self.has_blinks else CONTRIBUTED


def outgoing(feeder: "Feeder", layout: Layout) -> tuple[list[str], Integers]:
    """The sections that leave a source and lead to loads, and which of them feeds each load. A load at a source is
    listed under the source."""
    names = {layout.of_node[source]: source for source in feeder.sources}
    heads = np.isin(layout.parent[layout.section_slots], list(names))
    names |= {int(layout.section_slots[row]): feeder.sections[row].name for row in np.flatnonzero(heads)}
    slots, of_load = np.unique(
        nearest(layout.parent, np.isin(np.arange(len(layout.parent)), list(names)))[layout.load_slots],
        return_inverse=True,
    )
    return [names[slot] for slot in slots.tolist()], of_load


def per_feeder(of_load: Integers, means: Means, counts: Floats, hours: Floats, blinks: Floats) -> dict[str, Floats]:
    customers = np.bincount(of_load, means.customers)
    with np.errstate(invalid="ignore"):
        saifi, saidi, maifi = (
            np.bincount(of_load, means.customers * part) / customers for part in (counts, hours, blinks)
        )
    found = {
        "saifi": saifi,
        "saidi": saidi,
        "ens": np.bincount(of_load, means.kw * hours).astype(float),
        "maifi": maifi,
    }
    return {key: found[key] for key in means.contributed}


def solve(feeder: "Feeder") -> Answer:
    means = Means.of(feeder)
    causes, counts, hours, kw = means.effects.causes, means.per_load["counts"], means.per_load["hours"], means.kw
    share = means.customers / means.customers.sum()
    saifi, saidi, ens, affected = counts @ share, hours @ share, hours @ kw, -np.expm1(-counts) @ share
    with np.errstate(invalid="ignore", divide="ignore"):
        points = {
            "failures_per_year": counts,
            "outage_hours": hours,
            "mean_duration_hours": hours / counts,
            "ens": hours * kw,
        }
        indices = {
            "saidi": saidi,
            "saifi": saifi,
            "caidi": saidi / saifi,
            "asai": 1 - saidi / HOURS_PER_YEAR,
            "asui": saidi / HOURS_PER_YEAR,
            "ens": ens,
            "aens": ens / means.customers.sum(),
            "asifi": counts @ kw / kw.sum(),
            "asidi": ens / kw.sum(),
            "caifi": saifi / affected,  # a load's interruptions in a year are Poisson
            "ctaidi": saidi / affected,
            "acci": ens / means.customers.sum() / affected,
            "cemi": special.gammainc(feeder.cemi_n, counts) @ share,
        }
        indices["maifi"] = means.per_load["blinks"] @ share
        if means.has_blinks:
            points["momentary_per_year"] = means.per_load["blinks"]
        if feeder.damage:
            points["ecost"] = cost = means.per_load["cost"]
            indices |= {"ecost": cost.sum(), "iear": cost.sum() / ens}
    if (planned := causes.rate * (causes.kind == PLANNED)).any():
        indices |= {f"{key}_planned": planned @ means.per_cause[key] for key in ("saifi", "saidi")}

    names, of_load = outgoing(feeder, means.effects.zones.layout)
    contributions = {key: np.bincount(causes.owner, causes.rate * means.per_cause[key]) for key in means.contributed}
    tables = {
        "load_points": pd.DataFrame({"name": [load.name for load in feeder.loads], **points}),
        "contributions": pd.DataFrame({"name": causes.names, **contributions}),
        "feeders": pd.DataFrame(
            {
                "name": names,
                "customers": np.bincount(of_load, means.customers),
                **per_feeder(of_load, means, counts, hours, means.per_load["blinks"]),
            }
        ),
    }
    warnings = overlap_warnings(feeder, hours) + unused_input_warnings(feeder)
    if feeder.merge_overlaps:
        warnings.append("merge_overlaps acts in simulation only. These values count each fault, so they are higher.")
    if feeder.resources:
        warnings.append(
            "For the microgrids' resources this is an estimate. It holds weather, load and resource states as they are "
            "when an outage begins, and so neglects recharging, fuel, and loads that come back. Use the "
            "monte_carlo method."
        )
    return Answer({name: Estimate(float(value)) for name, value in indices.items()}, tables, warnings)


def unused_input_warnings(feeder: "Feeder") -> list[str]:
    """Warn of a setting or a column that is filled in, but can have no effect anywhere in this feeder."""
    sections = feeder.full_sections
    devices = {section.name: {section.from_device, section.to_device} - {None} for section in sections}
    heads = {microgrid.section for microgrid in feeder.microgrids}
    uncertain = [devices[section.name] for section in sections if section.device_success < 1]
    timed = [section.name for section in sections if section.switching_hours is not None]
    families = {feeder.repair_distribution, *(section.repair_distribution for section in sections)}
    unused = {
        "repair_cov has no effect, since no repair_distribution is lognormal, weibull or gamma.": (
            feeder.repair_cov is not None and families.isdisjoint(SHAPED_REPAIRS)
        ),
        "fuse_saving has no effect, since it needs a recloser and a fuse.": (
            feeder.fuse_saving and not {"recloser", "fuse"} <= set().union(*devices.values())
        ),
        "device_success has no effect, since the sections that give it have no breaker, recloser or fuse.": (
            uncertain and all(own <= {"disconnector"} for own in uncertain)
        ),
        "The sections' switching_hours has no effect, since those that give it have no device.": (
            timed and not any(devices[name] or name in heads for name in timed)
        ),
        "planned_hours has no effect, since no section has planned_per_year.": (
            any(section.planned_hours for section in sections)
            and all(section.planned_per_year is None for section in sections)
        ),
    }
    return [warning for warning, applies in unused.items() if applies]


def overlap_warnings(feeder: "Feeder", hours: Floats) -> list[str]:
    worst = int(hours.argmax())
    if feeder.merge_overlaps or hours[worst] <= _NOTABLE_OVERLAP * HOURS_PER_YEAR:
        return []
    return [
        f"Load {feeder.loads[worst].name} is out {hours[worst]:,.0f} hours a year. So many outages overlap, and "
        "counting each by itself overstates the indices. Check the units, or simulate with merge_overlaps."
    ]
