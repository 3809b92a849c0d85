"""The Convergence tab."""

import math

import streamlit as st

from relcore.charts import error_chart, estimate_chart, repeats_chart
from relcore.comparison import Convergence
from relcore.views import display
from relcore.workspace import Draft

from .. import session, widgets
from ..hosting.worker import REPEATS
from ..session import Shown
from . import results, running


def show(draft: Draft, shown: Shown | None) -> None:
    found = shown.run.comparison.results if shown else {}
    sampled = {method: result for method, result in found.items() if len(result.tables.get("convergence", ()))}
    if not shown or not sampled:
        widgets.note("Run a simulation to see how it closes in on the analytic value.")
        return
    study, method = shown.study, next(iter(sampled))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if len(sampled) > 1:
            method = st.selectbox("Method", sampled, format_func=lambda key: study.solvers[key].label, width=220)
        indices = list(dict.fromkeys(sampled[method].tables["convergence"]["index"]))
        index = st.selectbox("Index", indices, format_func=lambda key: study.quantity(key).heading, width=300)
        repeating = st.button("Repeat five times at 100, 1,000 and 10,000", disabled=not session.checked(draft).study)
    if repeating:
        with widgets.reporting():
            running.submit(draft, REPEATS, {"method": method, "index": index}, sized=False)
    analytic = found["analytic"][index].value if index in found.get("analytic", ()) else math.nan
    made = (chart(study, sampled[method], index, analytic) for chart in (estimate_chart, error_chart))
    widgets.charts(
        session.remembered("convergence", (shown.run.id, method, index), lambda: widgets.specifications(made))
    )
    if repeats := session.latest_run(draft, REPEATS):
        _repeats(repeats)


def _repeats(shown: Shown) -> None:
    study = shown.study
    for result in shown.run.comparison.results.values():
        runs = Convergence.from_result(result)
        left, right = st.columns(2, gap="medium", vertical_alignment="center")
        with left:
            widgets.charts(widgets.specifications([repeats_chart(study, runs)]))
        with right:
            quantities = [study.quantity(str(key), REPEATS) for key in runs.summary]
            widgets.table(display.readable(study, REPEATS, runs.summary), {q.heading: q.help for q in quantities})
            widgets.text("A hundred times the samples gives a tenth of the error.", "caption")
    results.remarks(shown)
