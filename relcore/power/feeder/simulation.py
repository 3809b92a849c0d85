"""Time-sequential simulation of a feeder: a sample is a year."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from relcore import _core
from relcore.columns import HOURS_PER_YEAR
from relcore.common.arrays import Floats, Integers
from relcore.power.feeder.analytic import (
    CONTRIBUTED,
    Means,
    outgoing,
    overlap_warnings,
    per_feeder,
    unused_input_warnings,
)
from relcore.power.feeder.kernel import FlatFeeder, flatten
from relcore.result import Estimate
from relcore.sampling.chunks import Chunk
from relcore.sampling.driver import Tally
from relcore.sampling.histories import FEWEST_YEARS_FOR_VARIANCE, Yearly, centred, yearly_mean
from relcore.sampling.intervals import FEW_EVENTS, Estimates, event_total, proportion, ratio, scarcity_warnings

if TYPE_CHECKING:
    from relcore.power.feeder.model import Feeder


def _typical(squares: Floats, totals: Floats) -> Floats:
    """The size of the event that a random unit of a total belongs to."""
    return np.divide(squares, totals, out=np.zeros_like(totals), where=totals > 0)


@dataclass(frozen=True, eq=False)
class FeederSampler:
    """The estimates come from the tallies alone. The model's mean effects say only how large one more outage might
    be, which keeps the intervals honest while the rare long ones have not yet come."""

    flat: FlatFeeder
    means: Means
    yearly: Yearly
    load_names: list[str]
    feeders: tuple[list[str], Integers]
    per_cause: Floats  # and yearly index
    system_event: Floats
    load_event: Floats  # interruptions and hours
    warnings: list[str]

    @classmethod
    def of(cls, feeder: "Feeder") -> "FeederSampler":
        means = Means.of(feeder)
        effects, causes, (counts, hours) = (
            means.effects,
            means.effects.causes,
            (means.per_load[key] for key in ("counts", "hours")),
        )
        per_cause = np.column_stack([means.per_cause[key] for key in CONTRIBUTED])
        squares = per_cause**2 * np.column_stack([np.ones_like(causes.stretch), causes.stretch, causes.stretch])
        event = _typical(causes.rate @ squares, causes.rate @ per_cause)
        length = _typical(effects.per_load(effects.squares), effects.per_load(effects.hours))
        return cls(
            flat=flatten(feeder, means),
            means=means,
            yearly=Yearly(CONTRIBUTED, np.maximum(causes.rate @ per_cause, event) / 64),
            load_names=[load.name for load in feeder.loads],
            feeders=outgoing(feeder, effects.zones.layout),
            per_cause=per_cause,
            system_event=event,
            load_event=np.array([counts > 0, np.maximum(length, _typical(hours, counts))], float),
            warnings=overlap_warnings(feeder, hours) + unused_input_warnings(feeder),
        )

    @property
    def chunk_samples(self) -> int:
        return self.flat.chunk_years

    def draws(self, samples: int) -> int:
        return self.flat.draws(samples)

    def tally(self, stream: _core.Stream, chunk: Chunk) -> Tally:
        return _core.simulate_feeder(self.flat, self.yearly.per_floor, stream, chunk.samples)

    def indices(self, tally: Tally, samples: int) -> dict[str, Estimate]:
        totals, means = tally["sums"], self.means
        variance = centred(tally["products"].diagonal(), totals, totals, samples)
        if samples < FEWEST_YEARS_FOR_VARIANCE:
            variance = np.maximum(variance, tally["causes"][:, 1, :3].sum(0))
        saifi, saidi, ens = (event_total(totals[k], variance[k], self.system_event[k], samples) for k in range(3))
        asui, per_kw = saidi.scaled(1 / HOURS_PER_YEAR), 1 / (means.kw.sum() or np.nan)
        outages = max(float(means.effects.causes.rate.sum()), 1e-300)
        usual = np.array([means.per_load["counts"] @ means.kw, 0.5 * outages, means.per_load["cost"].sum()]) / outages
        usual[1] *= means.per_load["blinks"].any()
        others = [yearly_mean(*own, samples) for own in zip(tally["others"][0], tally["others"][1], usual, strict=True)]
        indices = {
            "saidi": saidi,
            "saifi": saifi,
            "caidi": ratio(saidi, saifi, centred(tally["products"][1, 0], totals[0], totals[1], samples) / samples**2),
            "asai": asui.complement(),
            "asui": asui,
            "ens": ens,
            "aens": ens.scaled(1 / means.customers.sum()),
            "asifi": others[0].scaled(per_kw),
            "asidi": ens.scaled(per_kw),
        }
        indices["maifi"] = others[1]
        if len(means.costs.hinges):  # no covariance is kept, so the ratio's error is on the safe side
            indices |= {"ecost": others[2], "iear": ratio(others[2], ens, 0.0)}
        for name, limit, years in zip(("saifi", "saidi"), self.flat.limits, tally["counts"][1:], strict=True):
            indices |= {f"{name}_over_limit": proportion(years, samples)} if limit < np.inf else {}
        return {name: estimates.at() for name, estimates in indices.items()}

    def details(self, tally: Tally, samples: int) -> tuple[dict[str, pd.DataFrame], list[str]]:
        (failures, hours, durations, blinks), means, causes = (
            self._load_points(tally, samples),
            self.means,
            self.means.effects.causes,
        )
        load_points = {
            "name": self.load_names,
            **failures.columns("failures_per_year"),
            **hours.columns("outage_hours"),
            **durations.columns("mean_duration_hours"),
            **hours.scaled(means.kw).columns("ens"),
        }
        if means.has_blinks:
            load_points |= blinks.columns("momentary_per_year")
        contributions, feeders = pd.DataFrame({"name": causes.names}), pd.DataFrame({"name": self.feeders[0]})
        values, errors = (per_feeder(self.feeders[1], means, failures[k], hours[k], blinks[k]) for k in (0, 1))
        for k, index in enumerate(means.contributed):
            total, squares = (np.bincount(causes.owner, part[:, k]) for part in tally["causes"].transpose(1, 0, 2))
            one = np.bincount(causes.owner, means.per_cause[index])
            contributions = contributions.assign(
                **event_total(total, squares, one, samples).columns(index, interval=False)
            )
            feeders[index], feeders[f"{index}_std_error"] = values[index], errors[index]  # as if its loads moved as one
        tables = {"load_points": pd.DataFrame(load_points), "contributions": contributions, "feeders": feeders}
        return tables | self.yearly.tables(tally, samples), self.warnings + self._scarcity(
            float(tally["counts"][0]), samples
        )

    def _load_points(self, tally: Tally, years: int) -> tuple[Estimates, Estimates, Estimates, Estimates]:
        zones, sums = self.means.effects.zones, tally["zones"].T
        if not self.flat.merge_overlaps:
            sums = np.array([zones.inherited(row) for row in sums])
        sums = sums[:, zones.of_load]
        count, total, count_variance, total_variance, covariance = sums[:5] * (sums[0] > 0.5)
        blinks = event_total(sums[5], sums[5], 1.0 * (self.means.per_load["blinks"] > 0), years)
        if self.flat.merge_overlaps and years >= FEWEST_YEARS_FOR_VARIANCE:
            count_variance = centred(count_variance, count, count, years)
            total_variance = centred(total_variance, total, total, years)
            covariance = centred(covariance, count, total, years)
        # Otherwise the outages are a Poisson process, whose total has the sum of its squared jumps as its variance.
        failures = event_total(count, count_variance, self.load_event[0], years)
        hours = event_total(total, total_variance, self.load_event[1], years)
        return failures, hours, ratio(hours, failures, covariance / years**2), blinks

    def _scarcity(self, events: float, years: int) -> list[str]:
        if not self.system_event[0]:
            return []
        warnings = scarcity_warnings(events, years, "interruption", "years")
        yearly = self.means.effects.causes.rate @ self.per_cause[:, 1]
        if not warnings and yearly * years < FEW_EVENTS * self.system_event[1] / 2:
            warnings.append(
                f"Rare, long outages make up much of SAIDI, and {years:,} years hold few of them, so the estimate is "
                "rough. Go by its interval, or run more years."
            )
        return warnings
