"""A finished run: its headline numbers, and the Results tab."""

import io
import zipfile
from functools import partial

import streamlit as st

from relcore.charts import table_charts
from relcore.common.digits import format_estimate
from relcore.comparison import Comparison
from relcore.drawings import table_drawings
from relcore.formats.results import contents
from relcore.report import report_html
from relcore.views import display

from .. import session, widgets
from ..session import Shown

_ROWS = 200


def headline(shown: Shown) -> None:
    study, comparison = shown.study, shown.run.comparison
    items: list[tuple[str, str, str, str, list[str]]] = []
    for index in study.headline:
        found = {display.method_label(study, m): r[index] for m, r in comparison.results.items() if index in r}
        if found and len(items) < 4:
            quantity, (first, *others) = study.quantity(index), found.items()
            lines = [f"{label} {format_estimate(e.value, e.std_error)}" for label, e in others if e != first[1]] or [
                first[0]
            ]
            items.append(
                (
                    quantity.label,
                    quantity.help,
                    format_estimate(first[1].value, first[1].std_error),
                    quantity.unit,
                    lines,
                )
            )
    if items:
        widgets.cards(items, shown.stale)
    if not shown.stale and comparison.results:  # one line either way, so that an edit does not shift the page
        widgets.text(
            comparison.verdict,
            "agrees" if comparison.agrees else "differs" if comparison.largest_difference > 0 else "plain",
        )
    remarks(shown)


def remarks(shown: Shown) -> None:
    if shown.stale:
        widgets.text("Stale: these results are from before your last edit. Run again to update them.", "outdated")
    widgets.note(display.warning_texts(shown.study, shown.run.comparison, refusals=False), "warning")
    widgets.note(display.refusal_texts(shown.study, shown.run.comparison), "error")


def show(shown: Shown, key: str) -> None:
    study, comparison = shown.study, shown.run.comparison
    if not (results := list(comparison.results.values())):
        return
    if any(result.indices for result in results):
        indices = session.remembered(f"indices {key}", shown.run.id, lambda: display.index_table(study, comparison))
        helps = {
            "95% interval": "It holds the true value in 95 of 100 runs.",
            "Difference (σ)": "From the first method, in standard errors. Up to 3 is chance.",
        }
        widgets.table(indices, helps, [study.quantity(index).help for index in indices.index])
    names = [
        name for name in dict.fromkeys(name for result in results for name in result.tables) if name != "convergence"
    ]
    labels = {name: study.quantity(name).label for name in names}
    name = names[0] if names else None
    if len(names) > 1:
        name = st.pills(
            "Table",
            names,
            default=names[0],
            required=True,
            format_func=labels.__getitem__,
            key=f"table {key} {names}",
            label_visibility="collapsed",
        )
    if name:
        _table(shown, name, key)
    widgets.text(" · ".join(display.run_text(study, result) for result in results), "caption")
    with st.container(horizontal=True):
        title = f"{study.title} results"
        widgets.download(
            "Report", study.title, ".html", lambda: report_html(study, comparison).encode(), f"report {key}"
        )
        widgets.download("Results as Excel", title, ".xlsx", lambda: contents(comparison, ".xlsx")[""], f"xlsx {key}")
        widgets.download("Results as CSV", title, ".zip", partial(_zipped, comparison), f"csv {key}")
        widgets.download("Results as JSON", title, ".json", lambda: contents(comparison, ".json")[""], f"json {key}")


def _table(shown: Shown, name: str, key: str) -> None:
    study, results = shown.study, list(shown.run.comparison.results.values())
    specs, pictures, texts = session.remembered(
        f"table {key}",
        (shown.run.id, name),
        lambda: (
            widgets.specifications(table_charts(study, name, *results)),
            table_drawings(study, name, *results),
            display.side_by_side(study, name, results, _ROWS),
        ),
    )
    widgets.text(study.quantity(name).help, "caption")
    for first in range(0, len(pictures), 4):
        for column, picture in zip(st.columns(min(len(pictures), 4)), pictures[first:], strict=False):
            with column:
                widgets.drawing(picture)
    widgets.charts(specs)
    if name == "surface":  # thousands of points, which only the chart makes sense of
        return
    tables = [result.tables[name] for result in results if name in result.tables]
    quantities = [study.quantity(str(column), name) for table in tables for column in table]
    for label, text in texts.items():
        if len(texts) > 1:
            widgets.text(label, "heading")
        widgets.table(text, {quantity.heading: quantity.help for quantity in quantities})
    if (rows := max(map(len, tables))) > _ROWS:
        widgets.text(f"The first {_ROWS} of {rows:,} rows. The downloads hold them all.", "caption")


def _zipped(comparison: Comparison) -> bytes:
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in contents(comparison, ".csv").items():
            archive.writestr(f"{name or 'indices'}.csv", content)
    return file.getvalue()
