"""The charts that go with each table of a result."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from relcore.charts import marks
from relcore.charts.marks import Chart
from relcore.columns import settings_of, tables_of
from relcore.result import Result
from relcore.sampling.intervals import Z95
from relcore.study import Study
from relcore.views.display import method_label

_MOST_BARS = 20


@dataclass(frozen=True)
class Source:
    """One table, from each method that has it."""

    study: Study
    name: str
    tables: dict[str, pd.DataFrame]  # by the method's label
    inputs: Mapping[str, Any] = field(default_factory=dict)  # of the question that it answers

    def heading(self, key: str) -> str:
        return self.study.quantity(key, self.name).heading

    def long(self, key: str, **others: str) -> pd.DataFrame:
        """The column `key` as value, low and high, with the method as series and `others` renamed."""
        parts = []
        for label, table in self.tables.items():
            if key in table:
                value, reach = table[key].astype(float), Z95 * table.get(f"{key}_std_error", float("nan"))
                ends = {"low": table.get(f"{key}_low", value - reach), "high": table.get(f"{key}_high", value + reach)}
                kept = {new: table[old] for new, old in others.items()}
                parts.append(pd.DataFrame({**kept, "series": label, "value": value, **ends}))
        return pd.concat(parts, ignore_index=True) if parts else pd.DataFrame()


Maker = Callable[[Source], Iterator[Chart]]


def bars_of(*keys: str, by: str = "name", largest_first: bool = False) -> Maker:
    def make(source: Source) -> Iterator[Chart]:
        for key in keys:
            if (frame := source.long(key, name=by)).empty or (frame := marks.finite(frame, "value")).empty:
                continue
            title, sizes = (
                source.study.quantity(key, source.name).label,
                frame.groupby("name", sort=False)["value"].first(),
            )
            if largest_first or len(sizes) > _MOST_BARS:
                top = sizes.abs().nlargest(_MOST_BARS).index
                title += f", the {_MOST_BARS} largest" if len(sizes) > _MOST_BARS else ""
                frame = frame.set_index("name").loc[top].reset_index()
            yield marks.bars(frame, title, source.heading(key), source.heading(by))

    return make


def lines_of(x: str, *groups: tuple[str, ...], title: str = "", **style: Any) -> Maker:
    """A chart for each group of columns that is there, with a line for each column and method."""

    def make(source: Source) -> Iterator[Chart]:
        for keys in groups:
            parts = {key: frame for key in keys if not (frame := source.long(key, x=x)).empty}
            if not parts:
                continue
            labels = [source.study.quantity(key, source.name).label for key in parts]
            frames = [
                frame.assign(series=label) if len(parts) > 1 else frame
                for frame, label in zip(parts.values(), labels, strict=True)
            ]
            frame, heading = pd.concat(frames), source.heading(next(iter(parts)))
            yield marks.lines(
                frame, title or labels[0], source.heading(x), title or heading, points=len(frames[0]) < 20, **style
            )

    return make


def _outage_table(source: Source) -> Iterator[Chart]:
    likely = {label: table[table["cumulative_probability"] > 1e-10] for label, table in source.tables.items()}
    make = lines_of(
        "outage_mw",
        ("cumulative_probability",),
        ("cumulative_frequency_per_year",),
        log_y=True,
        interpolate="step-before",
    )
    return make(Source(source.study, source.name, likely))


def _ratings(source: Source) -> Iterator[Chart]:
    table = next(iter(source.tables.values()))
    each = {f"Ratings at {100 * rows['rating_share'].iloc[0]:g}%": rows for _, rows in table.groupby("rating_share")}
    return lines_of("peak_mw", ("lolp",), ("eens_mwh",), log_y=True)(Source(source.study, source.name, each))


def _surface(source: Source) -> Iterator[Chart]:
    frame = next(iter(source.tables.values())).set_axis(["series", "x", "value"], axis=1)
    looks = {
        "Safe sample": (marks.GREY, 10),
        "Failed sample": (marks.RED, 30),
        "Limit surface": (marks.BLUE, 14),
        "Design point": (marks.ORANGE, 220),
    }
    yield marks.scatter(frame, "Limit surface", source.inputs["across"], source.inputs["upward"], looks)


def _ranking(source: Source) -> Iterator[Chart]:
    best = {label: table.head(_MOST_BARS) for label, table in source.tables.items()}
    return bars_of(f"{source.inputs.get('index', 'saidi')}_improvement")(Source(source.study, source.name, best))


def _islanding(source: Source) -> Iterator[Chart]:
    power = ("demand_kw", "served_kw", "renewable_kw", "diesel_kw", "battery_kw")
    yield from lines_of("hours", power, title="Power (kW)", interpolate="step-after")(source)
    yield from lines_of("hours", ("charge_kwh",))(source)


def _transient(source: Source) -> Iterator[Chart]:
    table = next(iter(source.tables.values()))[["time", "state", "probability"]]
    largest = table.groupby("state", sort=False)["probability"].max().nlargest(8).index
    frame = table[table["state"].isin(largest)].set_axis(["x", "series", "value"], axis=1)
    for title, log in (("State probabilities", False), ("The same, on a logarithmic scale", True)):
        yield marks.lines(
            frame, title, source.heading("time"), "Probability", log_y=log, points=frame["x"].nunique() < 20
        )


def _over_time(source: Source) -> Iterator[Chart]:
    x = str(next(iter(source.tables.values())).columns[0])
    return lines_of(x, ("reliability",), ("availability", "interval_availability"))(source)


def _sweep(source: Source) -> Iterator[Chart]:
    table, inputs = next(iter(source.tables.values())), source.inputs
    swept = next(
        (
            c.heading
            for c in tables_of(type(source.study))
            .get(inputs.get("table", ""), settings_of(type(source.study)))
            .values()
            if c.key == inputs.get("column")
        ),
        "Value",
    )
    for key in [key for key in source.study.leading_indices if key in table][:4]:
        wide = 0 < 100 * table[key].min() < table[key].max()
        title, axis = (
            source.study.quantity(key).label,
            " of ".join(filter(None, [swept, inputs.get("row", "").strip("*")])),
        )
        yield marks.lines(source.long(key, x="swept"), title, axis, source.heading(key), log_y=wide, points=True)


def _scenarios(source: Source) -> Iterator[Chart]:
    table = next(iter(source.tables.values()))
    keys = [str(key) for key in table if str(key).endswith("_improvement")][:4]
    return bars_of(*keys)(Source(source.study, source.name, {"": table.iloc[1:]}))


def _yearly(source: Source) -> Iterator[Chart]:
    for table in source.tables.values():
        for index, rows in table.groupby("index", sort=False):
            quantity, shown = source.study.quantity(str(index)), rows.iloc[: max(len(rows) - 1, 1)].assign(series="")
            yield marks.histogram(shown, f"{quantity.label} in single years", quantity.heading, "Share of years")


def _margins(source: Source) -> Iterator[Chart]:
    for table in source.tables.values():
        rows = table.assign(series=["Fails" if end <= 0 else "Safe" for end in table["to"]]).iloc[::-1]
        yield marks.histogram(rows, "Distribution of the margin", "Margin", "Share of samples")


def _sensitivities(source: Source) -> Iterator[Chart]:
    table = next(iter(source.tables.values()))
    for name, rows in list(table.groupby("limit_state", sort=False))[:4]:
        for chart in bars_of("alpha", by="variable")(
            Source(source.study, source.name, {str(name): rows[rows["alpha"] != 0]})
        ):
            yield chart.properties(title=f"Sensitivities: {name}")


_MAKERS: dict[str, Maker] = {
    "load_points": bars_of("failures_per_year", "outage_hours", "lolp", "eens_mwh"),
    "contributions": bars_of("saidi", "saifi", largest_first=True),
    "yearly_distribution": _yearly,
    "limit_states": bars_of("pf"),
    "design_point": _sensitivities,
    "margin_histogram": _margins,
    "over_time": _over_time,
    "ranking": _ranking,
    "islanding": _islanding,
    "surface": _surface,
    "partial_factors": bars_of("factor", by="variable"),
    "capacity_outage": _outage_table,
    "approximation": lines_of("outage_mw", ("exact", "gram_charlier"), log_y=True, title="Cumulative probability"),
    "weekly_risk": lines_of("week", ("lole_hours",)),
    "peak_risk": lines_of("peak_mw", ("lole_days",), ("eens_mwh",), log_y=True),
    "growth": lines_of("year", ("lole_days",), ("eens_mwh",), log_y=True),
    "contingencies": bars_of("eens_mwh", by="outages"),
    "ratings": _ratings,
    "states": bars_of("probability"),
    "transient": _transient,
    "sweep": _sweep,
    "scenarios": _scenarios,
    "importance": bars_of("fussell_vesely", "birnbaum", largest_first=True),
}


def table_charts(study: Study, name: str, *results: Result) -> list[Chart]:
    """The charts of one table, with the methods side by side."""
    tables = {method_label(study, r.method): r.tables[name] for r in results if len(r.tables.get(name, ()))}
    return (
        list(_MAKERS[name](Source(study, name, tables, results[0].run.get("inputs", {}))))
        if tables and name in _MAKERS
        else []
    )


def result_charts(study: Study, *results: Result) -> dict[str, list[Chart]]:
    """The charts of every table that has some."""
    names = dict.fromkeys(name for result in results for name in result.tables)
    return {name: charts for name in names if (charts := table_charts(study, name, *results))}
