"""A finished run: its headline numbers, and the Results tab."""

import io
import zipfile
from collections.abc import Collection
from functools import partial
from typing import Any, NamedTuple

import pandas as pd
import streamlit as st

from relcore.charts import table_charts
from relcore.common.digits import format_estimate
from relcore.comparison import Comparison
from relcore.drawings import Drawing, table_drawings
from relcore.formats.results import contents
from relcore.report import report_html
from relcore.result import Result
from relcore.study import Study
from relcore.views import display
from relcore.views.common.view import view_of

from .. import session, widgets
from ..session import Shown

_MOST_CARDS = 4
_DRAWINGS_ACROSS = 4
_ROWS_SHOWN = 200  # of a result table; the downloads hold them all
_INDEX_TABLE_HELPS = {
    "95% interval": "It holds the true value in 95 of 100 runs.",
    "Difference (σ)": "From the first method, in standard errors. Up to 3 is chance.",
}


class _TableView(NamedTuple):
    """What the page shows of one result table."""

    charts: list[dict[str, Any]]
    drawings: list[Drawing]
    texts: dict[str, pd.DataFrame]  # by the methods that gave them


def headline(shown: Shown, listed_notes: Collection[str] = ()) -> None:
    """Show the main indices, whether the methods agree, and the warnings other than the notes that the page lists."""
    comparison = shown.run.comparison
    results = comparison.results.values()
    found = [index for index in shown.study.leading_indices if any(index in result for result in results)]
    if found:
        widgets.cards([_card(shown.study, comparison, index) for index in found[:_MOST_CARDS]], shown.stale)
    if not shown.stale and comparison.results:  # `remarks` has a line for a stale run, so an edit shifts nothing
        widgets.text(display.verdict_text(shown.study, comparison), _verdict_style(comparison))
    remarks(shown, listed_notes)


def _card(study: Study, comparison: Comparison, index: str) -> widgets.Card:
    """The first method's name and value, and under them the values of the other methods that differ from it."""
    estimates = {method: result[index] for method, result in comparison.results.items() if index in result}
    first_method, first = next(iter(estimates.items()))
    others = [
        f"{display.method_label(study, method)} {format_estimate(estimate.value, estimate.std_error)}"
        for method, estimate in estimates.items()
        if method != first_method and (estimate.value, estimate.std_error) != (first.value, first.std_error)
    ]
    quantity = study.quantity(index)
    value = format_estimate(first.value, first.std_error)
    method = display.method_label(study, first_method)
    return widgets.Card(quantity.label, quantity.help, value, quantity.unit, lines=others, method=method)


def _verdict_style(comparison: Comparison) -> str:
    if comparison.inconclusive:
        return "inconclusive"
    if comparison.agrees:
        return "agrees"
    return "differs" if comparison.largest_difference > 0 else "plain"


def remarks(shown: Shown, listed_notes: Collection[str] = ()) -> None:
    """Say whether a run is stale, and show its warnings and refusals."""
    if shown.stale:
        widgets.text("Stale: these results are from before your last edit. Run again to update them.", "outdated")
    warnings = display.warning_texts(shown.study, shown.run.comparison, refusals=False)
    widgets.note([warning for warning in warnings if warning not in listed_notes], "warning")
    widgets.note(display.refusal_texts(shown.study, shown.run.comparison), "error")


def show(shown: Shown, key: str) -> None:
    """Show a run's indices, one of its tables, and its downloads. The `key` tells this place from others."""
    study = shown.study
    comparison = shown.run.comparison
    results = list(comparison.results.values())
    if not results:
        return
    if any(result.indices for result in results):
        indices = session.remembered(f"indices {key}", shown.run.id, lambda: display.index_table(study, comparison))
        widgets.table(indices, _INDEX_TABLE_HELPS, [study.quantity(index).help for index in indices.index])
    if name := _chosen_table(study, results, key):
        _table(shown, name, key)
    widgets.text(" · ".join(display.run_text(study, result) for result in results), "caption")
    _downloads(study, comparison, key)


def _chosen_table(study: Study, results: list[Result], key: str) -> str | None:
    """Offer the run's tables, if it has several. The convergence table has a tab of its own."""
    names = list(dict.fromkeys(name for result in results for name in result.tables if name != "convergence"))
    if len(names) <= 1:
        return names[0] if names else None
    return st.pills(
        "Table",
        names,
        default=names[0],
        required=True,
        format_func=lambda name: study.quantity(name).label,
        key=f"table {key} {names}",
        label_visibility="collapsed",
    )


def _table(shown: Shown, name: str, key: str) -> None:
    """Show one result table: its drawings, its charts and its first rows."""
    study = shown.study
    results = list(shown.run.comparison.results.values())
    view = session.remembered(f"table {key}", (shown.run.id, name), partial(_table_view, study, name, results))
    widgets.text(study.quantity(name).help, "caption")
    _drawings(view.drawings)
    widgets.charts(view.charts)
    if name in view_of(study.kind).chart_only:
        return

    tables = [result.tables[name] for result in results if name in result.tables]
    quantities = [study.quantity(str(column), name) for table in tables for column in table]
    helps = {quantity.heading: quantity.help for quantity in quantities}
    for methods, texts in view.texts.items():
        if len(view.texts) > 1:
            widgets.text(methods, "heading")
        widgets.table(texts, helps)
    if (rows := max(map(len, tables))) > _ROWS_SHOWN:
        widgets.text(f"The first {_ROWS_SHOWN} of {rows:,} rows. The downloads hold them all.", "caption")


def _table_view(study: Study, name: str, results: list[Result]) -> _TableView:
    return _TableView(
        charts=widgets.specifications(table_charts(study, name, *results)),
        drawings=table_drawings(study, name, *results),
        texts=display.side_by_side(study, name, results, _ROWS_SHOWN),
    )


def _drawings(pictures: list[Drawing]) -> None:
    for first in range(0, len(pictures), _DRAWINGS_ACROSS):
        places = st.columns(min(len(pictures), _DRAWINGS_ACROSS))
        for place, picture in zip(places, pictures[first:], strict=False):
            with place:
                widgets.drawing(picture)


def _downloads(study: Study, comparison: Comparison, key: str) -> None:
    title = f"{study.title} results"
    with st.container(horizontal=True):
        widgets.download("Report", study.title, ".html", partial(_report, study, comparison), f"report {key}")
        widgets.download("Results as Excel", title, ".xlsx", partial(_one_file, comparison, ".xlsx"), f"xlsx {key}")
        widgets.download("Results as CSV", title, ".zip", partial(_zipped, comparison), f"csv {key}")
        widgets.download("Results as JSON", title, ".json", partial(_one_file, comparison, ".json"), f"json {key}")


def _report(study: Study, comparison: Comparison) -> bytes:
    return report_html(study, comparison).encode()


def _one_file(comparison: Comparison, suffix: str) -> bytes:
    (content,) = contents(comparison, suffix).values()
    return content


def _zipped(comparison: Comparison) -> bytes:
    """A CSV file for the indices and one for each table, in one archive."""
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for table, content in contents(comparison, ".csv").items():
            archive.writestr(f"{table or 'indices'}.csv", content)
    return file.getvalue()
