"""What every method returns: a few indices, a few tables, warnings, and how it was run."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from html import escape
from typing import Any

import numpy as np
import pandas as pd

from relcore.common.digits import format_estimate, format_interval
from relcore.errors import suggestion


@dataclass(frozen=True)
class Quantity:
    """What an index or a column of a result means."""

    label: str
    unit: str = ""
    help: str = ""
    higher_is_better: bool = False

    @property
    def heading(self) -> str:
        return f"{self.label} ({self.unit})" if self.unit else self.label


@dataclass(frozen=True)
class Estimate:
    """A value. A sampled one has its standard error and its 95% interval; an undefined one is NaN."""

    value: float
    std_error: float | None = None
    low: float | None = None
    high: float | None = None
    unit: str = ""

    def __post_init__(self) -> None:
        for name in ("value", "std_error", "low", "high"):
            if (number := getattr(self, name)) is not None:
                object.__setattr__(self, name, float(number))

    def __float__(self) -> float:
        return self.value

    @property
    def interval_text(self) -> str:
        if self.low is None or self.high is None or math.isnan(self.low):
            return ""
        return format_interval(self.low, self.high, self.std_error)

    def __str__(self) -> str:
        return f"{format_estimate(self.value, self.std_error)} {self.unit}".rstrip()

    @property
    def cov(self) -> float:
        """The standard error as a share of the value."""
        if not self.std_error:
            return 0.0
        return self.std_error / abs(self.value) if self.value else math.inf

    def to_dict(self) -> dict[str, Any]:
        sampled = {} if self.std_error is None else {"std_error": self.std_error, "low": self.low, "high": self.high}
        return {key: plain(value) for key, value in {"value": self.value, "unit": self.unit, **sampled}.items()}


@dataclass(frozen=True)
class Answer:
    """What a solver finds. `Study.run` adds the units and the record of the run."""

    indices: dict[str, Estimate]
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    kind: str
    method: str
    indices: Mapping[str, Estimate]
    tables: Mapping[str, pd.DataFrame]
    warnings: list[str]
    run: Mapping[str, Any]

    def __getitem__(self, index: str) -> Estimate:
        if index not in self.indices:
            raise KeyError(
                f"no index {index!r}.{suggestion(str(index), self.indices)} It has {', '.join(self.indices)}."
            )
        return self.indices[index]

    def __contains__(self, index: object) -> bool:
        return index in self.indices

    def __repr__(self) -> str:
        width = max(map(len, self.indices), default=0)
        lines = [f"{self.kind}, {self.method}"]
        lines += [f"  {name:{width}}  {estimate}" for name, estimate in self.indices.items()]
        lines += [f"  tables: {', '.join(self.tables)}"] if self.tables else []
        return "\n".join(lines + warning_lines(self.warnings))

    def _repr_html_(self) -> str:
        rows = [
            (key, format_estimate(e.value, e.std_error), e.unit, e.interval_text) for key, e in self.indices.items()
        ]
        shown = pd.DataFrame(rows, columns=["index", self.method, "unit", "95% interval"])
        remarks = [f"tables: {', '.join(self.tables)}", *warning_lines(self.warnings)]
        return notebook_html(
            shown.loc[:, shown.ne("").any()] if rows else next(iter(self.tables.values()), shown), remarks
        )

    def to_dict(self) -> dict[str, Any]:
        """Strict JSON: an undefined value is None, an infinite one "inf" or "-inf"."""
        return {
            "kind": self.kind,
            "method": self.method,
            "indices": {name: estimate.to_dict() for name, estimate in self.indices.items()},
            "tables": {name: records(table) for name, table in self.tables.items()},
            "warnings": list(self.warnings),
            "run": dict(self.run),
        }


def notebook_html(table: pd.DataFrame, lines: Iterable[str]) -> str:
    """The classes keep a notebook from typesetting a name with dollar signs in it."""
    remarks = "".join(f"<p>{escape(line)}</p>" for line in lines)
    return (
        f'<div class="tex2jax_ignore mathjax_ignore">{table.to_html(index=False, border=0, max_rows=60)}{remarks}</div>'
    )


def warning_lines(warnings: Iterable[str]) -> list[str]:
    return [f"warning: {warning}" for warning in warnings]


def plain(value: Any) -> Any:
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float) and not math.isfinite(value):
        return None if math.isnan(value) else str(value)
    return list(value) if isinstance(value, tuple) else value


def records(table: pd.DataFrame) -> list[dict[str, Any]]:
    return [{str(key): plain(value) for key, value in row.items()} for row in table.to_dict("records")]
