"""The exact analysis of a Markov chain."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from relcore.common.arrays import Flags, Floats
from relcore.errors import AnalysisError
from relcore.markov import transient
from relcore.markov.chain import Chain
from relcore.markov.elimination import Sojourn
from relcore.result import Answer, Estimate

if TYPE_CHECKING:
    from relcore.markov.model import Markov

_MOST_ROWS = 1_000_000  # of the transient table
_MOST_PAIRS = 250_000  # of the absorption and fundamental tables
_MOST_FOR_EXTRAS = 2000  # states, for what nobody asked for: times of its own choosing, the time to failure of each
_POINTS = 40


def solve(study: "Markov") -> Answer:
    chain = Chain.of(study)
    warnings, passing = list(chain.warnings), chain.classes < 0
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        sojourn = Sojourn(chain.moves, passing)
        lingering = sojourn.times(chain.initial[passing])
        ends = np.bincount(chain.classes[~passing], (chain.initial + lingering @ chain.moves[passing])[~passing])
        long_run = _within_classes(chain) * np.where(passing, 0, ends[chain.classes] / ends.sum())
        if not np.isfinite(long_run).all():
            raise AnalysisError("The times in this chain are beyond the range of floating-point numbers.")
        works, fails = long_run[chain.up].sum(), long_run[~chain.up].sum()
        frequency = (long_run * chain.up) @ (chain.moves @ (1.0 * ~chain.up))
        mttf, to_failure = _failure_times(chain)
        indices = {"availability": works, "unavailability": fails, "failure_frequency": frequency, "mttf": mttf}
        indices |= {"mean_up": works / frequency, "mean_down": fails / frequency}
        to_absorption = np.full(len(passing), 0.0 if passing.any() else math.nan)
        if passing.any():
            indices["time_to_absorption"] = lingering.sum()
            found = sojourn.totals(np.ones((passing.sum(), 1)))
            to_absorption[passing] = math.nan if found is None else found[:, 0]
            warnings += ["The chain is too large to give each state's time to absorption."] if found is None else []
        periods = chain.periods()
        states = {
            "name": chain.names,
            "probability": long_run,
            "frequency": long_run * chain.leaving,
            "mean_duration": 1 / chain.leaving,
            "time_to_failure": to_failure,
            "time_to_absorption": to_absorption,
            "type": np.where(passing, "transient", np.where(chain.leaving == 0, "absorbing", "recurrent")),
            **({"period": np.where(passing, math.nan, periods[chain.classes])} if chain.discrete else {}),
        }
        tables = {"states": pd.DataFrame(states), "classification": _classification(chain, periods.max())}
        tables |= _absorption(chain, sojourn, passing, warnings) if passing.any() else {}
    tables |= _over_time(chain, study.times, lingering.sum(), long_run, warnings)
    return Answer({name: Estimate(value) for name, value in indices.items()}, tables, warnings)


def _within_classes(chain: Chain) -> Floats:
    """The long-run probabilities within each closed class, from the times spent between visits to one of its states.
    If that state is so rare that they overflow, a slightly leaky chain shows which one to take instead."""
    closed, times = chain.classes >= 0, np.zeros(len(chain.names))
    for again in (False, True):
        if again:
            leak = 1e-20 * float(chain.moves.data.min())
            times[closed] = Sojourn(chain.moves, closed, leak).times(np.ones(closed.sum()))
        roots, others = chain.best_of_each_class(times), closed.copy()
        others[roots], times[roots] = False, 1
        times[others] = Sojourn(chain.moves, others).times(chain.moves[roots].sum(0)[others])
        if np.isfinite(times.sum()):
            break
    return np.where(closed, times / np.bincount(chain.classes[closed], times[closed])[chain.classes], 0)


def _failure_times(chain: Chain) -> tuple[float, Floats]:
    sojourn, each = Sojourn(chain.moves, chain.doomed), np.where(chain.up, math.inf, 0.0)
    found = sojourn.totals(np.ones((chain.doomed.sum(), 1))) if len(each) <= _MOST_FOR_EXTRAS else None
    each[chain.doomed] = math.nan if found is None else np.nan_to_num(found[:, 0], nan=math.inf, posinf=math.inf)
    if chain.initial[chain.up & ~chain.doomed].any():
        return math.inf, each
    mean = float(sojourn.times(chain.initial[chain.doomed]).sum())
    return math.inf if math.isnan(mean) else mean, each  # past the largest number, infinity meets zero


def _classification(chain: Chain, period: int) -> pd.DataFrame:
    connected, still = bool((chain.classes == 0).all()), chain.leaving[chain.classes >= 0] == 0
    rows = [
        ("ergodic", connected, "Every state can be reached from every other."),
        ("regular", connected and period == 1, "It is ergodic, and settles to the same probabilities from any start."),
        ("periodic", period > 1, "It cycles, so its long-run probabilities are averages over time."),
        ("absorbing", bool(still.all()), "It is sure to end in a state that it never leaves."),
        ("reducible", not connected, "Some states cannot be reached from others, so the start can matter."),
    ]
    return pd.DataFrame(rows, columns=["property", "holds", "meaning"]).astype({"holds": bool})


def _pairs(tails: Sequence[str], heads: Sequence[str], key: str, values: Floats) -> pd.DataFrame:
    return pd.DataFrame({"from": np.repeat(tails, len(heads)), "to": np.tile(heads, len(tails)), key: values.ravel()})


def _absorption(chain: Chain, sojourn: Sojourn, passing: Flags, warnings: list[str]) -> dict[str, pd.DataFrame]:
    tails, tables = [name for name, flag in zip(chain.names, passing, strict=True) if flag], dict[str, pd.DataFrame]()
    roots = np.sort(chain.best_of_each_class(np.zeros(len(passing))))
    heads = [chain.names[k] + (" and its class" if chain.leaving[k] else "") for k in roots]
    if len(tails) * len(heads) <= _MOST_PAIRS and len(passing) * len(heads) <= 40 * _MOST_PAIRS:
        found = sojourn.totals(chain.moves[passing] @ (1.0 * (chain.classes[:, None] == chain.classes[roots])))
        tables |= {} if found is None else {"absorption": _pairs(tails, heads, "probability", found)}
    if len(tails) ** 2 <= _MOST_PAIRS and (found := sojourn.totals(np.eye(len(tails)))) is not None:
        tables["fundamental"] = _pairs(tails, tails, "visits", found)
    if "absorption" not in tables:
        warnings.append(
            "The chain is too large to list where each state ends up. The states table has it for the start."
        )
    return tables


def _own_times(chain: Chain, lingering: float, long_run: Floats) -> list[float]:
    """Even steps until the chain has about settled."""
    pace = chain.leaving[chain.leaving > 0]
    trials = max(lingering, 1 / pace.max(initial=1e-100)) * 2.0 ** np.arange(1, 41 if len(long_run) <= 100 else 6)
    trials = np.ceil(trials) if chain.discrete else trials
    end = trials[3]
    if (found := transient.probabilities(chain.moves, chain.initial, trials.tolist(), chain.discrete)) is not None:
        settled = np.abs(found - long_run).max(1) <= 0.005 * np.abs(chain.initial - long_run).max() + 1e-12
        end = trials[settled.argmax()] if settled.any() else end
    step = float(f"{end / _POINTS:.1g}")
    if chain.discrete and step < 1:
        return list(range(max(int(end), 10) + 1))
    return [float(f"{k * step:.12g}") for k in range(_POINTS + 1)]


def _over_time(
    chain: Chain, asked: Sequence[float], lingering: float, long_run: Floats, warnings: list[str]
) -> dict[str, pd.DataFrame]:
    size = len(chain.names)
    if not asked and (size > _MOST_FOR_EXTRAS or not chain.moves.nnz or not lingering < 1e100):
        return {}
    times = list(dict.fromkeys(asked)) or _own_times(chain, lingering, long_run)
    fits = len(times) * size <= 20 * _MOST_ROWS
    if (found := transient.probabilities(chain.moves, chain.initial, times, chain.discrete) if fits else None) is None:
        warnings += ["The chain is too large and too stiff to give its probabilities at these times."] if asked else []
        return {}
    curve = {"time": times, "availability": found[:, chain.up].sum(1), "unavailability": found[:, ~chain.up].sum(1)}
    unrepaired = chain.moves.multiply(chain.up[:, None]).tocsr()
    if (lasting := transient.probabilities(unrepaired, chain.initial, times, chain.discrete)) is not None:
        curve["reliability"] = lasting[:, chain.up].sum(1)
    if found.size > _MOST_ROWS:
        warnings.append("There are too many states and times to list each pair, so only their sums are given.")
        return {"over_time": pd.DataFrame(curve)}
    each = {"time": np.repeat(times, size), "state": np.tile(chain.names, len(times)), "probability": found.ravel()}
    return {"transient": pd.DataFrame(each), "over_time": pd.DataFrame(curve)}
