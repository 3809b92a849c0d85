"""Monte Carlo on a chain. A sample is a path from the start to an often visited state of a closed class, and once round
from there back to it. Cycles are independent, so long-run values are ratios of means, with honest errors."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from relcore import _core
from relcore.common.arrays import Floats
from relcore.errors import AnalysisError
from relcore.markov.chain import Chain, listed, reached
from relcore.result import Estimate
from relcore.sampling.chunks import Chunk
from relcore.sampling.driver import Tally
from relcore.sampling.generators import SFC64
from relcore.sampling.intervals import Estimates, event_total, logarithmic, scarcity_warnings

if TYPE_CHECKING:
    from relcore.markov.model import Markov

# What a path measures, as in core_ext/chain.h.
_ONE, _LEAD_UP, _LEAD_SAFE, _LEAD_TRANSIENT, _CYCLE, _DOWN, _FAILURES, _CYCLE_UP, _FAILED = range(9)
_PILOT_PATHS, _PILOT_JUMPS = 256, 2**25
_JUMPS_PER_CHUNK = 2**20
_MOST_CLASSES = 100
_TOO_LONG = "Paths through this chain take too many jumps to simulate: it is too stiff. Use the analytic method."


@dataclass(frozen=True, eq=False)
class FlatChain:
    states: NDArray[np.void]
    first: NDArray[np.int32]
    target: NDArray[np.int32]
    odds: Floats
    groups: int
    discrete: bool


def _over(top: Any, bottom: Any) -> Any:
    return top / np.where(bottom.real > 0, bottom, 1)


def _long_run(measure: int) -> Callable[[Any], Any]:
    return lambda means: (means[..., _ONE] * _over(means[..., measure], means[..., _CYCLE])).sum(-1)


def _mttf(means: Any) -> Any:
    return (means[..., _LEAD_UP] + means[..., _LEAD_SAFE] * _over(means[..., _CYCLE_UP], means[..., _FAILED])).sum(-1)


@dataclass(frozen=True, eq=False)
class PathSampler:
    chain: Chain
    flat: FlatChain
    jumps: float  # of a mean path
    outage: float  # the longest mean stay in a down state; it only widens the intervals while failures are few
    ends_down: bool  # some path ends in a down state for good
    cycles_down: bool

    @property
    def chunk_samples(self) -> int:
        return math.ceil((_JUMPS_PER_CHUNK + 10 * len(self.chain.names)) / self.jumps)

    def draws(self, samples: int) -> int:
        return math.ceil(4 * self.jumps * (samples + 64) + 4 * _core.BATCH)

    def tally(self, stream: _core.Stream, chunk: Chunk) -> Tally:
        allowed = int(100 * self.jumps * chunk.samples) + _PILOT_JUMPS
        jumps, products, states = _core.walk(self.flat, stream, chunk.samples, allowed)
        if jumps > allowed:
            raise AnalysisError(_TOO_LONG)
        return {"products": products, "states": states}

    def indices(self, tally: Tally, samples: int) -> dict[str, Estimate]:
        moments = tally["products"] / samples
        means, cycle = moments[:, _ONE], moments[:, _ONE, _CYCLE].sum()

        def delta(function: Callable[[Any], Any]) -> tuple[float, float]:
            """A function of the means and its variance, with the gradient from a complex step."""
            steps = 1e-30 * np.where(means > 0, means, 1)
            slope = (
                function(means + 1j * steps * np.eye(means.size).reshape(-1, *means.shape)).imag.reshape(means.shape)
                / steps
            )
            spread = np.einsum("gi,gij,gj", slope, moments, slope) - (slope * means).sum() ** 2
            return float(function(means)), max(float(spread), 0) / max(samples - 1, 1)

        def rare(function: Callable[[Any], Any], one_event: float) -> Estimates:
            value, variance = delta(function)
            return event_total(value * samples, variance * samples**2, one_event, samples)

        def positive(function: Callable[[Any], Any], defined: bool) -> Estimates:
            value, variance = delta(function) if defined else (math.nan, math.nan)
            return logarithmic(value, math.sqrt(variance))

        down, failures = _long_run(_DOWN), _long_run(_FAILURES)
        unavailability = rare(down, max(self.ends_down, self.cycles_down * self.outage / cycle)).within(0, 1)
        seen, fails = bool(means[:, _FAILURES].any()), bool(means[means[:, _LEAD_SAFE] > 0, _FAILED].all())
        indices = {
            "unavailability": unavailability,
            "availability": unavailability.complement(),
            "failure_frequency": rare(failures, self.cycles_down / cycle),
            "mttf": positive(_mttf, fails),
            "mean_up": positive(lambda m: (1 - down(m)) / failures(m), seen),
            "mean_down": positive(lambda m: down(m) / failures(m), seen),
        }
        if (self.chain.classes < 0).any():
            indices["time_to_absorption"] = positive(lambda m: m[..., _LEAD_TRANSIENT].sum(-1), True)
        watched = (
            "unavailability"
            if self.cycles_down
            else "mttf"
            if fails
            else list(indices)[-1]
            if len(indices) > 6
            else "unavailability"
        )
        return {name: estimates.at() for name, estimates in ({watched: indices[watched]} | indices).items()}

    def details(self, tally: Tally, samples: int) -> tuple[dict[str, pd.DataFrame], list[str]]:
        states, sums = self.flat.states, tally["states"].T
        paths, cycles, cycle_squares = (
            tally["products"][states["group"], *cell] for cell in ((0, 0), (0, _CYCLE), (_CYCLE, _CYCLE))
        )
        closed, moving, table = states["group"] >= 0, self.chain.leaving > 0, {"name": self.chain.names}
        per_time = _over(paths, cycles)
        for key, (total, squares, cross), one, kept in (
            ("probability", sums[:3], np.where(moving, _over(1.0, self.chain.leaving), 1), closed),
            ("frequency", sums[3:6], 1.0, closed & moving),
        ):
            share = _over(total, cycles)
            variance = (squares - 2 * share * cross + share**2 * cycle_squares) * per_time**2 + share**2 * paths * (
                1 - paths / samples
            )
            estimates = event_total(share * paths, variance, one * np.where(paths > 0, per_time, 1), samples)
            table |= estimates.scaled(kept).columns(key, interval=False)  # type: ignore[arg-type]

        warnings, cycled = list(self.chain.warnings), tally["products"][:, _ONE]
        if self.cycles_down:
            warnings += scarcity_warnings(float(cycled[:, _FAILED].sum()), samples, among="paths")
        missed = reached(self.chain.moves, self.chain.initial > 0) & (sums[3] + sums[6] == 0)
        if (slow := missed & (self.chain.leaving * cycled[:, _CYCLE].sum() < 100)).any():
            names = listed(self.chain.names[k] for k in np.flatnonzero(slow)[:9])
            warnings.append(
                f"No path entered {names}, where a stay is long enough to change the answer. Run more paths."
            )
        return {"states": pd.DataFrame(table)}, warnings


def sampler(study: "Markov") -> PathSampler:
    from scipy.sparse import csr_array, vstack

    chain = Chain.of(study)
    absorbing, closed = chain.leaving == 0, chain.classes >= 0
    jumps = vstack(
        [chain.moves.multiply(1 / np.where(absorbing, 1, chain.leaving)[:, None]), csr_array(chain.initial[None])],
        "csr",
    )
    visits, arrivals = chain.initial + 1e-9 / len(closed), jumps[:-1].T
    for _ in range(200):  # a lazy walk, which shows where the chain is often found
        visits = (visits + arrivals @ visits) / 2

    states = np.zeros(len(closed), _core.STATE)
    with np.errstate(divide="ignore"):
        states["stay"] = -1 / np.log1p(-np.minimum(chain.leaving, 1)) if chain.discrete else 1 / chain.leaving
    states["up"], states["anchor"][chain.best_of_each_class(visits)] = chain.up, 1
    kinds, groups = np.unique(np.where(absorbing, -1 - chain.up, chain.classes)[closed], return_inverse=True)
    states["group"], states["group"][closed] = -1, groups  # absorbing states differ only in being up or down
    if len(kinds) > _MOST_CLASSES:
        raise AnalysisError(f"This chain has more than {_MOST_CLASSES} closed classes. Use the analytic method.")
    odds = np.concatenate([np.cumsum(row) for row in np.split(jumps.data, jumps.indptr[1:-1])])
    flat = FlatChain(
        states, jumps.indptr.astype(np.int32), jumps.indices.astype(np.int32), odds, len(kinds), chain.discrete
    )

    made = _core.walk(flat, SFC64().stream(0), _PILOT_PATHS, _PILOT_JUMPS)[0]
    if made > _PILOT_JUMPS:
        raise AnalysisError(_TOO_LONG)
    down = reached(chain.moves, chain.initial > 0) & closed & ~chain.up
    outage = float((1 / chain.leaving[down & ~absorbing]).max(initial=0))
    return PathSampler(chain, flat, made / _PILOT_PATHS, outage, bool((down & absorbing).any()), bool(outage))
