"""Methods side by side, and repeated runs at growing sample sizes. Both serve every kind."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Unpack

import numpy as np
import pandas as pd

from relcore.common.digits import format_estimate, format_number
from relcore.errors import AnalysisError, Fault, InputError, not_one_of
from relcore.result import Estimate, Result, notebook_html, records, warning_lines
from relcore.sampling.generators import whole_number
from relcore.sampling.intervals import Z95
from relcore.sampling.options import MOST_SAMPLES, Options, Progress, RunOptions
from relcore.study import Study

_DISAGREE = 3.5  # standard errors: by chance, about once in 2,000 runs for one index
_FAILURES_TO_CONFIRM = 100  # so many give a coefficient of variation of about 10%
_LONGEST_IN_FULL = 1e15  # a larger count is written with an exponent


@dataclass(frozen=True, eq=False, repr=False)
class Comparison:
    """Results of one study by several methods. The first is the one that the others are measured against."""

    results: Mapping[str, Result]
    refusals: Mapping[str, str]  # the methods that reached no answer, and why

    @classmethod
    def of(cls, *results: Result) -> "Comparison":
        return cls({result.method: result for result in results}, {})

    @property
    def warnings(self) -> list[str]:
        found = [f"{method}: {warning}" for method, result in self.results.items() for warning in result.warnings]
        return found + [f"{method}: {reason}" for method, reason in self.refusals.items()]

    @property
    def table(self) -> pd.DataFrame:
        """A row per index. Each method has a column, and `<method>_difference` is in standard errors."""
        reference, *_ = self.results.values()
        rows: dict[str, dict[str, Any]] = {}
        for method, result in self.results.items():
            for index, estimate in result.indices.items():
                row = rows.setdefault(index, {"index": index, "unit": estimate.unit})
                row[method] = estimate.value
                if estimate.std_error is not None:
                    row |= {f"{method}_{part}": getattr(estimate, part) for part in ("std_error", "low", "high")}
                if result is not reference and index in reference:
                    row[f"{method}_difference"] = difference(estimate, reference[index])
        return pd.DataFrame(list(rows.values()))

    @property
    def largest_difference(self) -> float:
        """In standard errors; NaN if nothing could be compared."""
        sizes = self.table.filter(like="_difference").abs().to_numpy().ravel()
        return float(max(sizes[~np.isnan(sizes)], default=math.nan))

    @property
    def inconclusive(self) -> bool:
        """Whether nothing was put to the test, because the only simulations to compare with saw no failure."""
        if not self._without_events() or self.largest_difference > _DISAGREE:
            return False
        return math.isnan(self._informative_difference())

    @property
    def agrees(self) -> bool:
        """Whether the methods were put to the test, and differ by no more than sampling error explains."""
        return self.largest_difference <= _DISAGREE and not self.inconclusive

    @property
    def verdict(self) -> str:
        """A few sentences that say whether the methods agree."""
        largest = self.largest_difference
        if math.isnan(largest):
            return "There is nothing to compare: run an analytic method and a simulation together."
        if largest > _DISAGREE:
            return (
                f"The methods differ by up to {largest:.1f} standard errors, which is more than chance explains. One "
                "of them rests on an approximation or a different assumption."
            )
        sentences = [self._no_event_text(result) for result in self._without_events()]
        if self.agrees:
            who = "The other methods" if sentences else "The methods"
            largest = self._informative_difference()
            sentences.append(
                f"{who} agree within sampling error: they differ by at most {largest:.1f} standard errors."
            )
        return " ".join(sentences)

    def _without_events(self) -> list[Result]:
        return [result for result in self.results.values() if _saw_no_event(result)]

    def _informative_difference(self) -> float:
        """The largest difference among the methods other than those that saw no failure."""
        informative = [result for result in self.results.values() if not _saw_no_event(result)]
        return Comparison.of(*informative).largest_difference if informative else math.nan

    def _no_event_text(self, result: Result) -> str:
        """Say that a simulation confirms nothing, and how long it would have to be."""
        index, estimate = next(iter(result.items()))
        samples = result.run.get("samples", 1)
        outcome = "no failure" if estimate.value == 0 else "the same outcome every time"
        text = f"The {result.method} method saw {outcome} in {samples:,} samples, so it confirms nothing."
        others = (other[index] for other in self.results.values() if index in other and not _saw_no_event(other))
        gap = abs(next(others, estimate) - estimate)
        if not gap > 0:
            return text
        # With no event seen, the standard error is what one event would have added to the estimate.
        events_expected = gap / (estimate.std_error or math.nan)
        needed = float(f"{samples * _FAILURES_TO_CONFIRM / events_expected:.2g}")
        shown = f"{needed:,.0f}" if needed < _LONGEST_IN_FULL else f"{needed:.1e}"
        return f"{text} It needs about {shown} samples to check the value to 10%."

    def to_dict(self) -> dict[str, Any]:
        return {
            "results": {method: result.to_dict() for method, result in self.results.items()},
            "table": records(self.table),
            "verdict": self.verdict,
            "warnings": self.warnings,
        }

    def _shown(self) -> pd.DataFrame:
        shown = self.table[["index", "unit"]].copy()
        for method, result in self.results.items():
            found = (result.indices.get(index) for index in shown["index"])
            shown[method] = [format_estimate(e.value, e.std_error) if e else "" for e in found]
        for name, values in self.table.filter(like="_difference").items():
            shown[str(name)] = ["" if math.isnan(value) else f"{value:+.1f}" for value in values]
        return shown

    def __repr__(self) -> str:
        return "\n".join([self._shown().to_string(index=False), self.verdict, *warning_lines(self.warnings)])

    def _repr_html_(self) -> str:
        return notebook_html(self._shown(), [self.verdict, *warning_lines(self.warnings)])


def _saw_no_event(result: Result) -> bool:
    """Whether a simulation's first index, the one that it watches, rests on no failure (or on no survival)."""
    watched = next(iter(result.values()), None)
    if watched is None or not watched.std_error:
        return False
    return watched.value == 0 or watched.value == watched.high == 1


def difference(estimate: Estimate, reference: Estimate) -> float:
    """In standard errors. From few events the interval is lopsided, and the side that faces the reference counts."""
    gap, error = estimate.value - reference.value, math.hypot(estimate.std_error or 0, reference.std_error or 0)
    if estimate.std_error is reference.std_error is None or not math.isfinite(gap):
        return math.nan
    facing = estimate.low if gap > 0 else estimate.high
    if facing is not None:
        error = max(error, abs(facing - estimate.value) / Z95)
    if abs(gap) <= 1e-12 * abs(reference.value):
        return 0.0
    return gap / error if error else math.copysign(math.inf, gap)


def compare(study: Study, methods: Sequence[str] | None = None, **options: Unpack[RunOptions]) -> Comparison:
    """Run all the study's methods, or those given, with the same options."""
    results, refusals = {}, {}
    for method in methods or study.methods:
        try:
            results[method] = study.run(method, **options)
        except AnalysisError as error:
            refusals[method] = str(error)
    if not results:
        raise AnalysisError("\n".join(f"{method}: {reason}" for method, reason in refusals.items()))
    return Comparison(results, refusals)


@dataclass(frozen=True, eq=False, repr=False)
class Convergence:
    """Independent runs of one index at growing sample sizes, beside its analytic value (NaN if there is none)."""

    index: str
    analytic: float
    table: pd.DataFrame  # samples, repeat, seed, value, std_error, low, high, error
    warnings: list[str]

    @property
    def summary(self) -> pd.DataFrame:
        """Per size: the mean of the runs, their stated and their real error, and how many intervals held the truth."""
        runs = self.table.assign(
            squared=self.table["error"] ** 2,
            covers=(self.table["low"] <= self.analytic) & (self.analytic <= self.table["high"]),
        )
        summary = runs.groupby("samples", as_index=False).agg(
            mean=("value", "mean"),
            std_error=("std_error", "mean"),
            rms_error=("squared", "mean"),
            coverage=("covers", "mean"),
        )
        coverage = math.nan if math.isnan(self.analytic) else summary["coverage"]
        return summary.assign(rms_error=np.sqrt(summary["rms_error"]), coverage=coverage)

    def to_result(self, kind: str) -> Result:
        return Result(kind, "repeats", {self.index: Estimate(self.analytic)}, {"runs": self.table}, self.warnings, {})

    @classmethod
    def from_result(cls, result: Result) -> "Convergence":
        ((index, analytic),) = result.indices.items()
        return cls(index, analytic.value, result.tables["runs"], result.warnings)

    def _remarks(self) -> list[str]:
        return [f"{self.index}, analytic value {format_number(self.analytic)}", *warning_lines(self.warnings)]

    def __repr__(self) -> str:
        return "\n".join([self.summary.to_string(index=False), *self._remarks()])

    def _repr_html_(self) -> str:
        return notebook_html(self.summary, self._remarks())


def convergence(
    study: Study,
    sizes: Sequence[int] = (100, 1_000, 10_000),
    repeats: int = 5,
    *,
    method: str | None = None,
    index: str | None = None,
    **options: Unpack[RunOptions],
) -> Convergence:
    """Repeat a simulation at each size. Every run has a seed of its own, derived from `seed` and listed."""
    sampling = study.sampling_methods
    if (method := method or sampling[0]) not in sampling:
        raise InputError(Fault(not_one_of(method, "a method that samples", sampling), column="method"))
    if options.get("samples") or options.get("target_cov") or not len(sizes):
        raise InputError(Fault("must list the sample sizes, in place of samples or target_cov.", column="sizes"))
    checked, repeats = Options.checked(options), whole_number("repeats", repeats, 1, 100_000)
    plan = [
        (whole_number("sizes", size, 1, MOST_SAMPLES), repeat) for size in sizes for repeat in range(1, repeats + 1)
    ]
    seeds = (np.random.SeedSequence(checked.seed).generate_state(len(plan)) | 1).tolist()
    total, done, rows = sum(size for size, _ in plan), 0, []

    def report(progress: Progress) -> None:
        if checked.progress:
            checked.progress(replace(progress, done=done + progress.done, total=total))

    for (size, repeat), seed in zip(plan, seeds, strict=True):
        own: RunOptions = {**options, "samples": size, "seed": seed, "progress": report}
        result = study.run(method, **own)
        if (index := index or next(iter(result.indices))) not in result:
            raise InputError(Fault(not_one_of(index, "an index of this method", result.indices), column="index"))
        estimate, done = result[index], done + size
        rows.append(
            (result.run["samples"], repeat, seed, estimate.value, estimate.std_error, estimate.low, estimate.high)
        )
        if checked.cancel and checked.cancel.is_set():
            break

    analytic, warnings = _analytic_value(study, str(index))
    table = pd.DataFrame(rows, columns=["samples", "repeat", "seed", "value", "std_error", "low", "high"])
    warnings += [f"In the last run: {warning}" for warning in result.warnings]
    return Convergence(str(index), analytic, table.assign(error=table["value"] - analytic), warnings)


def _analytic_value(study: Study, index: str) -> tuple[float, list[str]]:
    try:
        exact = study.run()
    except AnalysisError as error:
        return math.nan, [f"analytic: {error}"]
    return exact[index].value if index in exact else math.nan, [f"analytic: {warning}" for warning in exact.warnings]
