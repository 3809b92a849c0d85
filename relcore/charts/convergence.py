"""How a simulation closes in on the analytic value."""

import math

import altair as alt
import pandas as pd

from relcore.charts.marks import BLUE, ORANGE, Chart, axis, finite, lines
from relcore.comparison import Convergence
from relcore.result import Result
from relcore.study import Simulation, Study


def _curve(result: Result, index: str) -> pd.DataFrame:
    table = result.tables["convergence"]
    return table[table["index"] == index].rename(columns={"samples": "x"})


def _noun(study: Study, method: str) -> str:
    solver = study.solvers[method]
    return solver.sample_noun.capitalize() if isinstance(solver, Simulation) else "Samples"


def estimate_chart(study: Study, result: Result, index: str, analytic: float = math.nan) -> Chart:
    """A simulation's running estimate with its 95% band, against the analytic value."""
    curve = _curve(result, index).assign(series=study.solvers[result.method].label)
    final = result[index]
    if len(narrow := curve[curve["high"] - curve["low"] <= 40 * ((final.high or 0) - (final.low or 0))]) > 3:
        curve = narrow  # the first wide guesses would flatten the rest
    level = pd.DataFrame({"x": curve["x"].iloc[[0, -1]], "value": analytic, "series": study.solvers["analytic"].label})
    both = pd.concat([level, curve])
    return lines(both, "Estimate and 95% band", _noun(study, result.method), study.quantity(index).heading, log_x=True)


def error_chart(study: Study, result: Result, index: str, analytic: float = math.nan) -> Chart:
    """The stated error and the real one, on logarithmic axes, where 1 / sqrt(n) is a straight line."""
    curve = _curve(result, index)
    stated = pd.DataFrame({"x": curve["x"], "value": curve["value_std_error"], "series": "Standard error"})
    real = pd.DataFrame(
        {"x": curve["x"], "value": (curve["value"] - analytic).abs(), "series": "Distance from analytic"}
    )
    heading, noun = f"Error in {study.quantity(index).heading}", _noun(study, result.method)
    return lines(pd.concat([stated, real]), "Error against sample size", noun, heading, log_x=True, log_y=True)


def repeats_chart(study: Study, runs: Convergence) -> Chart:
    """Independent runs at each size, each with its 95% interval."""
    table = finite(runs.table, "value")
    table = table.assign(size=[f"{size:,}" for size in table["samples"]])
    base = alt.Chart(table).encode(
        x=alt.X("size:N", sort=None, title="Sample size", axis=alt.Axis(labelAngle=0)), xOffset="repeat:O"
    )
    y = axis(alt.Y, "value", study.quantity(runs.index).heading, table["value"])
    layers = [
        base.mark_circle(color=ORANGE, size=45, opacity=1).encode(y=y, tooltip=["seed:N", "value:Q"]),
        base.mark_rule(color=ORANGE).encode(y="low:Q", y2="high:Q"),
    ]
    if math.isfinite(runs.analytic):
        layers.append(alt.Chart(pd.DataFrame({"value": [runs.analytic]})).mark_rule(color=BLUE, size=2).encode(y=y))
    return alt.layer(*layers).properties(title="Independent runs against the analytic line", height=300)
