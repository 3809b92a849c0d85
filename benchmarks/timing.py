"""How two sides are timed against each other."""

import statistics
import time
from collections.abc import Callable, Iterator
from typing import TypeVar

from relcore import Estimate, Study

_T = TypeVar("_T")
Rows = Iterator[tuple[str, ...]]
"""A table, whose first row is its headings."""

Peer = Callable[[int, int], float]
"""From the samples and a seed to its estimate."""

ROUNDS = 5


class AbsentError(Exception):
    """A peer is not installed."""


ABSENT = (AbsentError, ImportError)


def timed(work: Callable[[], _T], clock: Callable[[], float] = time.perf_counter) -> tuple[float, _T]:
    start = clock()
    found = work()
    return clock() - start, found


def quickest(work: Callable[[], object], rounds: int = 3) -> float:
    return min(timed(work)[0] for _ in range(rounds))


def agree(ours: float, theirs: float, tolerance: float) -> None:
    """So that neither side can win by doing less."""
    if not abs(ours - theirs) <= tolerance:
        raise SystemExit(f"relcore gives {ours:.6g} and the peer {theirs:.6g}")


def race(study: Study, method: str, index: str, samples: int, peer: Peer, theirs: int) -> tuple[float, float]:
    """The medians of relcore's samples per CPU second on one thread, and of their ratio to the peer's."""
    rates, ratios = [], []
    for seed in range(1, ROUNDS + 1):
        slow, value = timed(lambda seed=seed: peer(theirs, seed), time.process_time)
        quick, result = timed(
            lambda seed=seed: study.run(method, samples=samples, seed=seed, threads=1), time.process_time
        )
        ours: Estimate = result[index]
        agree(ours.value, value, 5 * (ours.std_error or 0) * (1 + samples / theirs) ** 0.5)
        rates.append(samples / quick)
        ratios.append(rates[-1] / (theirs / slow))
    return statistics.median(rates), statistics.median(ratios)


def figure(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"
