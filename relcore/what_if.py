"""The questions that every kind answers: scenarios, a sweep of one number, and the value that hits a target."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, ClassVar

import numpy as np
import pandas as pd
from scipy import special

from relcore.columns import Column, Count, Name, Number, Place, Text, column, settings_of, tables_of
from relcore.common.scenarios import EVERY_ROW, Change, changed, grouped
from relcore.errors import AnalysisError, Fault, InputError, not_one_of
from relcore.result import Answer, Estimate, Result
from relcore.sampling.options import RunOptions, Share
from relcore.study import Question, Simulation, Study

BASE = "Base"
_BATCHES = 32
_UNBATCHED = ("beta", "cut_sets")  # the mean over batches is not their value


def _method_column() -> Any:
    return column("Method", "A simulation uses the same random numbers for every case.", default="analytic")


def _watched(study: Study, result: Result) -> list[str]:
    return [index for index in study.headline if index in result]


def headline_cells(study: Study, result: Result) -> dict[str, float]:
    cells = {}
    for index in _watched(study, result):
        cells[index] = result[index].value
        if (std_error := result[index].std_error) is not None:
            cells[f"{index}_std_error"] = std_error
    return cells


class CaseWarnings:
    """The warnings of many runs, each once, with the cases that gave it unless all did."""

    _MOST = 12

    def __init__(self, study: Study) -> None:
        self._notes, self._cases, self._given = study.notes, 0, dict[str, list[str]]()

    def add(self, case: str, warnings: Sequence[str]) -> None:
        self._cases += 1
        for warning in dict.fromkeys(warning for warning in warnings if warning not in self._notes):
            self._given.setdefault(warning, []).append(case)

    def merged(self) -> list[str]:
        texts = [text if len(by) == self._cases else f"{'; '.join(by[:6])}: {text}" for text, by in self._given.items()]
        return texts[: self._MOST] + (
            [f"... and {len(texts) - self._MOST} more warnings."] if len(texts) > self._MOST else []
        )


class Scenarios(Question):
    """Runs each scenario of the Scenarios table beside the study as it stands, and gives the improvement on it."""

    label: ClassVar[str] = "Scenarios"

    method: Name = _method_column()

    @classmethod
    def choices(cls, study: Study, column: Column, given: Mapping[str, Any]) -> Sequence[str]:
        return study.methods

    def answer(self, study: Study, options: RunOptions) -> Answer:
        if not study.scenarios:
            raise InputError(Fault("is empty. Give each change a row in it.", "scenarios"))
        cases = {BASE: study} | {name: study.scenario(name) for name in grouped(study.scenarios)}
        return compare_cases(cases, self.method, options)


def compare_cases(cases: Mapping[str, Study], method: str, options: RunOptions) -> Answer:
    """A simulation is run in batches that share their seeds across the cases, so the error of an improvement is
    measured on the differences themselves."""
    study = next(iter(cases.values()))
    solver, runs = study.solvers.get(method), [options]
    if isinstance(solver, Simulation):
        size = math.ceil((options.get("samples") or solver.default_samples) / _BATCHES)
        seeds = np.random.SeedSequence(options.get("seed")).generate_state(_BATCHES).tolist()
        runs = [{**options, "samples": size, "seed": seed | 1, "target_cov": None} for seed in seeds]
    share, warnings, values = Share(options, len(cases) * len(runs)), CaseWarnings(study), list[Any]()
    for name, case in cases.items():
        results = [case.run(method, **share.next(run)) for run in runs]
        if not values:
            indices = [index for index in _watched(study, results[0]) if len(runs) == 1 or index not in _UNBATCHED]
        found = [[result.indices.get(index, Estimate(math.nan)) for index in indices] for result in results]
        values.append([[(estimate.value, estimate.std_error or 0.0) for estimate in row] for row in found])
        warnings.add(
            name,
            [
                (f"In a batch of {len(runs)}: " if len(runs) > 1 else "") + w
                for w in results[-1].warnings
                if w not in study.notes
            ],
        )
    value, stated = np.moveaxis(np.array(values), -1, 0)  # by case, batch and index

    table = pd.DataFrame({"name": list(cases)})
    with np.errstate(divide="ignore", invalid="ignore"):
        mean = value.mean(1)
        gain = 1 - mean / mean[0]
        sampled = len(runs) > 1
        widen = special.stdtrit(_BATCHES - 1, 0.975) / special.ndtri(0.975) / math.sqrt(_BATCHES)
        for k, index in enumerate(indices):
            table[index] = mean[:, k]
            if sampled:
                spread = value[..., k].std(1, ddof=1) * widen
                table[f"{index}_std_error"] = np.where(spread > 0, spread, stated[..., k].mean(1) / _BATCHES)
            table[f"{index}_improvement"] = (-100 if study.quantity(index).higher_is_better else 100) * gain[:, k] + 0.0
            if sampled:
                paired = (value[..., k] - (1 - gain[:, k, None]) * value[0, :, k]).std(1, ddof=1) * widen
                paired = np.where(spread > 0, paired, table[f"{index}_std_error"])
                table[f"{index}_improvement_std_error"] = 100 * paired / abs(mean[0, k])
    return Answer({}, {"scenarios": table}, warnings.merged())


class _OneNumber(Question):
    table: Text = column("Table", "The table that holds the number. Blank for a setting.", default="")
    row: Text = column("Row", "The row's name, its number after a #, or * for every row.", default="")
    column_: Name = column("Column", "The column or setting to vary.", alias="column")

    @classmethod
    def choices(cls, study: Study, column: Column, given: Mapping[str, Any]) -> Sequence[str]:
        tables, table = tables_of(type(study)), given.get("table") or ""
        rows = getattr(study, table) if table in tables else ()
        if column.key == "table":
            return [key for key, columns in tables.items() if getattr(study, key) and _numeric(columns)]
        if column.key == "row":
            return (
                list(dict.fromkeys([*(getattr(row, "name", f"#{k}") for k, row in enumerate(rows, 1)), EVERY_ROW]))
                if rows
                else ()
            )
        if column.key == "column":
            columns = tables.get(table) or settings_of(type(study))
            return sorted(_numeric(columns), key=lambda key: all(getattr(row, key) is None for row in rows))
        return {"method": study.methods, "index": study.headline}.get(column.key, ())

    @classmethod
    def start(cls, study: Study) -> dict[str, Any]:
        table = next(
            key for key, columns in tables_of(type(study)).items() if getattr(study, key) and _numeric(columns)
        )
        return {"table": table, "row": getattr(getattr(study, table)[0], "name", "#1")}

    def at(self, study: Study, value: float) -> Study:
        change = Change(scenario="sweep", table=self.table, row=self.row, column_=self.column_, value=repr(value))
        try:
            data = changed(type(study), study.to_dict(), [(Place("", 0, None), change)])
        except InputError as error:
            raise InputError(Fault(fault.message, column=fault.column) for fault in error.faults) from None
        return type(study)(**data)


def _numeric(columns: Mapping[str, Column]) -> list[str]:
    return [key for key, declared in columns.items() if declared.type in ("number", "integer")]


class Sweep(_OneNumber):
    """Varies one number of the study in even steps, and shows what the results do."""

    label: ClassVar[str] = "Sweep a number"

    method: Name = _method_column()
    first: Number = column("From", "The first value.")
    last: Number = column("To", "The last value.")
    steps: Count = column("Points", "How many values.", default=11, ge=2, le=1000)

    def answer(self, study: Study, options: RunOptions) -> Answer:
        share, rows, warnings = Share(options, self.steps), [], CaseWarnings(study)
        for value in (float(f"{value:.12g}") for value in np.linspace(self.first, self.last, self.steps)):
            rows.append(row := {"swept": value})
            try:
                result = self.at(study, value).run(self.method, **share.next(options))
            except AnalysisError as error:
                share.check()
                warnings.add(f"At {value:g}", [str(error)])
                continue
            row |= headline_cells(study, result)
            warnings.add(f"At {value:g}", result.warnings)
        return Answer({}, {"sweep": pd.DataFrame(rows)}, warnings.merged())


class Solve(_OneNumber):
    """Finds the value of one number at which an analytic index reaches a target, such as the mean strength that gives
    a reliability index of 3.8."""

    label: ClassVar[str] = "Reach a target"

    index: Name = column("Index", "The result to aim at.")
    target: Number = column("Target", "The value that it should have.")
    low: Number = column("Search from", "A value on one side of the answer.")
    high: Number = column("Search to", "A value on its other side.")

    def answer(self, study: Study, options: RunOptions) -> Answer:
        from scipy.optimize import brentq

        share, results = Share(options, 12), dict[float, Result]()

        def miss(value: float) -> float:
            if value not in results:
                results[value] = self.at(study, value).run(**share.next(options))
            if self.index not in results[value]:
                raise InputError(Fault(not_one_of(self.index, "an index", results[value].indices), column="index"))
            if math.isnan(found := results[value][self.index].value):
                raise AnalysisError(f"{self.index} is undefined at {value:g}. Narrow the search.")
            return math.atan((found - self.target) / (abs(self.target) or 1))

        if miss(self.low) * miss(self.high) > 0:
            ends = " to ".join(f"{results[end][self.index].value:.4g}" for end in (self.low, self.high))
            raise AnalysisError(f"Over this search {self.index} goes from {ends}, and misses the target. Widen it.")
        value = float(brentq(miss, self.low, self.high, xtol=1e-10 * abs(self.high - self.low) + 1e-300, disp=False))
        jumps = (
            [f"{self.index} jumps past the target here, so it is not met exactly."] if abs(miss(value)) > 1e-4 else []
        )
        warnings = [warning for warning in results[value].warnings if warning not in study.notes]
        indices = {
            index: results[value][index] for index in dict.fromkeys([self.index, *_watched(study, results[value])])
        }
        return Answer({"solution": Estimate(value), **indices}, {}, warnings + jumps)


QUESTIONS: Mapping[str, type[Question]] = {"sweep": Sweep, "solve": Solve, "scenarios": Scenarios}
