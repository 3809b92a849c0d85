"""Time-sequential simulation of a feeder: a sample is a year."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from relcore import _core
from relcore.columns import HOURS_PER_YEAR
from relcore.power.feeder.analytic import Effects, overlap_warnings
from relcore.power.feeder.kernel import FlatFeeder, flatten
from relcore.power.feeder.zones import zones_of
from relcore.result import Estimate
from relcore.sampling.chunks import Chunk
from relcore.sampling.driver import Tally
from relcore.sampling.intervals import FEW_EVENTS, Estimates, event_total, ratio, scarcity_warnings
from relcore.sampling.program import Floats
from relcore.sampling.spread import yearly_tables

if TYPE_CHECKING:
    from relcore.power.feeder.model import Feeder

_YEARLY = ("saifi", "saidi", "ens")  # in the kernel's order
_OCTAVES_BELOW_TYPICAL = 20
_FEWEST_YEARS_FOR_VARIANCE = 30


@dataclass(frozen=True, eq=False)
class FeederSampler:
    """The estimates come from the tallies alone. The model's mean effects say only how large one more fault might
    be, which keeps the intervals honest while the rare long outages have not yet come."""

    flat: FlatFeeder
    effects: Effects
    load_names: list[str]
    section_names: list[str]
    customers: int
    per_fault: Floats  # per section and yearly index
    system_event: Floats
    load_event: Floats  # interruptions and hours
    warnings: list[str]

    @property
    def chunk_samples(self) -> int:
        return self.flat.chunk_years

    def draws(self, samples: int) -> int:
        return self.flat.draws(samples)

    def tally(self, stream: _core.Stream, chunk: Chunk) -> Tally:
        return _core.simulate_feeder(self.flat, stream, chunk.samples)

    def indices(self, tally: Tally, samples: int) -> dict[str, Estimate]:
        totals, squares, product = tally["system"][:3], tally["system"][3:6], tally["system"][6]
        variance = _centred(squares, totals, totals, samples)
        if samples < _FEWEST_YEARS_FOR_VARIANCE:
            variance = np.maximum(variance, tally["sections"][:, 1].sum(0))
        saifi, saidi, ens = (event_total(totals[k], variance[k], self.system_event[k], samples) for k in range(3))
        asui = saidi.scaled(1 / HOURS_PER_YEAR)
        indices = {
            "saidi": saidi,
            "saifi": saifi,
            "caidi": ratio(saidi, saifi, _centred(product, totals[0], totals[1], samples) / samples**2),
            "asai": asui.complement(),
            "asui": asui,
            "ens": ens,
            "aens": ens.scaled(1 / self.customers),
        }
        return {name: estimates.at() for name, estimates in indices.items()}

    def details(self, tally: Tally, samples: int) -> tuple[dict[str, pd.DataFrame], list[str]]:
        failures, hours, durations = self._load_points(tally, samples)
        load_points = {
            "name": self.load_names,
            **failures.columns("failures_per_year"),
            **hours.columns("outage_hours"),
            **durations.columns("mean_duration_hours"),
            **hours.scaled(self.effects.kw).columns("ens"),
        }
        contributions = pd.DataFrame({"name": self.section_names})
        for k, index in enumerate(_YEARLY):
            part = event_total(tally["sections"][:, 0, k], tally["sections"][:, 1, k], self.per_fault[:, k], samples)
            contributions = contributions.assign(**part.columns(index, interval=False))
        tables = {"load_points": pd.DataFrame(load_points), "contributions": contributions}
        tables |= yearly_tables(dict(zip(_YEARLY, tally["yearly"], strict=True)), samples)
        return tables, self.warnings + self._scarcity(float(tally["events"][0]), samples)

    def _load_points(self, tally: Tally, years: int) -> tuple[Estimates, Estimates, Estimates]:
        zones, sums = self.effects.zones, tally["zones"].T
        if not self.flat.merge_overlaps:
            sums = np.array([zones.inherited(row) for row in sums])
        count, total, count_variance, total_variance, covariance = sums[:, zones.of_load]
        if self.flat.merge_overlaps and years >= _FEWEST_YEARS_FOR_VARIANCE:
            count_variance = _centred(count_variance, count, count, years)
            total_variance = _centred(total_variance, total, total, years)
            covariance = _centred(covariance, count, total, years)
        # Otherwise the faults are a Poisson process, whose total has the sum of its squared jumps as its variance.
        failures = event_total(count, count_variance, self.load_event[0], years)
        hours = event_total(total, total_variance, self.load_event[1], years)
        return failures, hours, ratio(hours, failures, covariance / years**2)

    def _scarcity(self, events: float, years: int) -> list[str]:
        if not self.system_event[0]:
            return []
        warnings = scarcity_warnings(events, years, "interruption", "years")
        yearly = self.effects.rate @ self.per_fault[:, 1]
        if not warnings and yearly * years < FEW_EVENTS * self.system_event[1] / 2:
            warnings.append(
                f"Rare, long outages make up much of SAIDI, and {years:,} years hold few of them, so the estimate is "
                "rough. Go by its interval, or run more years."
            )
        return warnings


def _centred(products: Floats, first: Floats, second: Floats, years: int) -> Floats:
    """The covariance of two totals over the years, from their sums and the sum of their products."""
    return (products - first * second / years) * years / max(years - 1, 1)


def _typical(squares: Floats, totals: Floats) -> Floats:
    """The size of the event that a random unit of a total belongs to."""
    return np.divide(squares, totals, out=np.zeros_like(totals), where=totals > 0)


def sampler(feeder: "Feeder") -> FeederSampler:
    zones = zones_of(feeder)
    effects = Effects.of(feeder, zones, zones.transfer)
    stretch = 1 + np.array([feeder.repair_shape(section)[1] for section in feeder.sections]) ** 2
    per_fault = effects.per_fault() * (effects.rate > 0)[:, None]
    squares = per_fault**2 * np.column_stack([np.ones_like(stretch), stretch, stretch])
    yearly = effects.rate @ per_fault
    system_event = _typical(effects.rate @ squares, yearly)

    hours = effects.per_load(effects.switching, effects.repair)
    repair_squared = effects.repair**2 * stretch
    switched_squared = np.where(effects.repair < feeder.switching_hours, repair_squared, effects.switching**2)
    load_event = [effects.per_load(1.0, 1.0) > 0, _typical(effects.per_load(switched_squared, repair_squared), hours)]
    typical_year = np.maximum(yearly, system_event)
    return FeederSampler(
        flat=flatten(feeder, effects, np.maximum(typical_year, 1e-100) / 2**_OCTAVES_BELOW_TYPICAL),
        effects=effects,
        load_names=[load.name for load in feeder.loads],
        section_names=[section.name for section in feeder.sections],
        customers=sum(load.customers for load in feeder.loads),
        per_fault=per_fault,
        system_event=system_event,
        load_event=np.array(load_event, float),
        warnings=overlap_warnings(feeder, hours),
    )
