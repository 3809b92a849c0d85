"""The Convergence tab: how a simulation's estimate closes in on the analytic value."""

import math
from typing import Any

import streamlit as st

from relcore.charts import error_chart, estimate_chart, repeats_chart
from relcore.comparison import Convergence
from relcore.result import Result
from relcore.study import Study
from relcore.views import display
from relcore.workspace import Draft

from .. import session, widgets
from ..hosting.worker import REPEATS
from ..session import Shown
from . import results, running

# In pixels
_METHOD_WIDTH = 220
_INDEX_WIDTH = 300


def show(draft: Draft, shown: Shown | None) -> None:
    """Show the running estimate of one index in the run `shown`, and offer to repeat the simulation at three sizes."""
    found = shown.run.comparison.results if shown else {}
    sampled = {method: result for method, result in found.items() if len(result.tables.get("convergence", ()))}
    if not shown or not sampled:
        widgets.note("Run a simulation to see how it closes in on the analytic value.")
        return
    with st.container(horizontal=True, vertical_alignment="bottom"):
        method = _chosen_method(shown.study, list(sampled))
        index = _chosen_index(shown.study, sampled[method])
        repeating = st.button("Repeat five times at 100, 1,000 and 10,000", disabled=not session.checked(draft).study)
    if repeating:
        with widgets.reporting():
            running.submit(draft, REPEATS, {"method": method, "index": index}, sized=False)
    key = (shown.run.id, method, index)
    widgets.charts(session.remembered("convergence", key, lambda: _charts(shown, method, index)))
    if repeats := session.latest_run(draft, REPEATS):
        _repeats(repeats)
        results.remarks(repeats, draft.notes)


def _chosen_method(study: Study, methods: list[str]) -> str:
    if len(methods) == 1:
        return methods[0]
    return st.selectbox("Method", methods, format_func=lambda key: study.solvers[key].label, width=_METHOD_WIDTH)


def _chosen_index(study: Study, result: Result) -> str:
    indices: list[str] = list(dict.fromkeys(result.tables["convergence"]["index"]))
    return st.selectbox("Index", indices, format_func=lambda key: study.quantity(key).heading, width=_INDEX_WIDTH)


def _charts(shown: Shown, method: str, index: str) -> list[dict[str, Any]]:
    """The estimate and its error against the number of samples, with the analytic value if the run has one."""
    found = shown.run.comparison.results
    analytic = found["analytic"][index].value if index in found.get("analytic", ()) else math.nan
    estimate = estimate_chart(shown.study, found[method], index, analytic)
    error = error_chart(shown.study, found[method], index, analytic)
    return widgets.specifications([estimate, error])


def _repeats(shown: Shown) -> None:
    """Show the repeated runs as a chart, beside a table of their scatter at each size."""
    study = shown.study
    for result in shown.run.comparison.results.values():
        runs = Convergence.from_result(result)
        quantities = [study.quantity(str(key), REPEATS) for key in runs.summary]
        helps = {quantity.heading: quantity.help for quantity in quantities}
        left, right = st.columns(2, gap="medium", vertical_alignment="center")
        with left:
            widgets.charts(widgets.specifications([repeats_chart(study, runs)]))
        with right:
            widgets.table(display.readable(study, REPEATS, runs.summary), helps)
            widgets.text("A hundred times the samples gives a tenth of the error.", "caption")
