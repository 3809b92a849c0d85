"""One HTML file with all that a reader needs to check a study. It has no script, and fetches nothing."""

import base64
import datetime as dt
import os
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd
from jinja2 import Environment, PackageLoader, StrictUndefined

from relcore import editing
from relcore.charts import estimate_chart, table_charts
from relcore.columns import columns_of, settings_of, tables_of
from relcore.common.atomic import write_atomically
from relcore.comparison import Comparison, compare
from relcore.drawings import draw, table_drawings
from relcore.errors import InputError
from relcore.report.rendering import render
from relcore.study import Study
from relcore.version import __version__
from relcore.views import display
from relcore.views.common.marks import Chart, specification
from relcore.views.common.view import view_of

__all__ = ["report_html", "save_report"]

_INPUT_ROWS = 2000
_RESULT_ROWS = 100
_CHART_SIZE = {"width": 440, "autosize": {"type": "fit", "contains": "padding"}}  # two fit across a page
_CHARTS_MISSING = (
    "Charts are missing from this report, because the chart renderer could not run. It needs a large address space, "
    "so lift any cap on that (ulimit -v). The numbers are not affected."
)
_CHART_ONLY = ("yearly_distribution",)  # for every kind, besides what its view lists
_NOT_REPORTED = ("convergence",)  # it has charts of its own
_SHOWN_ELSEWHERE = ("title", "description", "notes")  # settings


def save_report(study: Study, path: str | os.PathLike[str], comparison: Comparison | None = None) -> None:
    """Write a report: one HTML file with the results, the drawing, the assumptions and the inputs.

    If the chart renderer cannot run, as under a cap on address space, the report is written without its charts. It
    then says so, and so does a UserWarning.

    Parameters
    ----------
    study : Study
        The study to report on.
    path : str or path
        The .html file to write.
    comparison : Comparison, optional
        The results to report. By default all the study's methods are run now.
    """
    check_report_name(Path(path))
    write_atomically(Path(path), report_html(study, comparison or compare(study)).encode())


def check_report_name(path: Path) -> None:
    """Raise InputError unless this is the name of an HTML file."""
    if path.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"{path}: a report's name ends in .html.")


def report_html(study: Study, comparison: Comparison) -> str:
    """The text of the report that `save_report` writes."""
    results = list(comparison.results.values())
    drawing = draw(study, *results)
    convergence = list(_convergence(study, comparison))
    sections = list(_sections(study, comparison))
    charts = convergence + [chart for section in sections for chart in section["charts"]]
    images = _images(charts)
    charts_missing = _CHARTS_MISSING if len(images) < len(charts) else ""
    if charts_missing:
        warnings.warn(charts_missing, stacklevel=2)
    environment = Environment(loader=PackageLoader(__name__, "."), autoescape=True, undefined=StrictUndefined)
    return environment.get_template("report.html").render(
        study=study,
        version=__version__,
        date=dt.date.today().isoformat(),
        indices=display.index_table(study, comparison),
        verdict=display.verdict_text(study, comparison) if len(results) > 1 else "",
        warnings=dict.fromkeys([*display.warning_texts(study, comparison), *study.notes]),
        drawing=_address(drawing.svg),
        caption=drawing.caption,
        images_of=lambda listed: [images[id(chart)] for chart in listed if id(chart) in images],
        charts_missing=charts_missing,
        convergence=convergence,
        sections=sections,
        settings=_settings(study),
        inputs=list(_inputs(study)),
        runs=[display.run_text(study, result) for result in results],
        python=display.python_lines(study, "study.yaml", results),
    )


def _address(svg: str) -> str:
    return "data:image/svg+xml;base64," + base64.b64encode(svg.encode()).decode()


def _images(charts: list[Chart]) -> dict[int, str]:
    """The image of each chart that could be rendered, by the chart's `id`."""
    svgs = render([specification(chart) | _CHART_SIZE for chart in charts])
    return {id(chart): _address(svg) for chart, svg in zip(charts, svgs, strict=False)}


def _convergence(study: Study, comparison: Comparison) -> Iterator[Chart]:
    analytic = comparison.results.get("analytic")
    for result in comparison.results.values():
        if "convergence" not in result.tables:
            continue
        for index in result.tables["convergence"]["index"][:1]:
            exact = analytic[index].value if analytic and index in analytic else float("nan")
            yield estimate_chart(study, result, index, exact)


def _sections(study: Study, comparison: Comparison) -> Iterator[dict[str, Any]]:
    """For each result table, its drawings, its charts and its first rows."""
    view = view_of(study.kind)
    results = list(comparison.results.values())
    for name in dict.fromkeys(name for result in results for name in result.tables):
        if name in (*_NOT_REPORTED, *view.not_reported):
            continue
        lists_rows = name not in (*_CHART_ONLY, *view.chart_only)
        yield {
            "quantity": study.quantity(name),
            "drawings": [_address(drawing.svg) for drawing in table_drawings(study, name, *results)],
            "charts": table_charts(study, name, *results),
            "tables": display.side_by_side(study, name, results, _RESULT_ROWS) if lists_rows else {},
            "rows": max(len(result.tables.get(name, ())) for result in results),
        }


def _text(value: object) -> str:
    if value is None:
        return ""
    if callable(value):
        return f"Python function {getattr(value, '__name__', '')}"
    return display.cell_text(value if isinstance(value, bool) else editing.cell_of(value))


def _settings(study: Study) -> pd.DataFrame:
    """The settings that have a value."""
    rows = []
    for setting in settings_of(type(study)).values():
        text = _text(getattr(study, setting.attribute))
        if text and setting.key not in _SHOWN_ELSEWHERE:
            rows.append((setting.heading, text))
    return pd.DataFrame(rows, columns=["Setting", "Value"])


def _inputs(study: Study) -> Iterator[tuple[str, pd.DataFrame, int]]:
    """For each table that has rows: its label, its first rows in the columns that are in use, and its length."""
    for name, columns in tables_of(type(study)).items():
        rows = getattr(study, name)
        cells = {}
        for column in columns.values():
            values = [getattr(row, column.attribute) for row in rows]
            if column.required or any(value != column.default for value in values):
                cells[column.heading] = [_text(value) for value in values[:_INPUT_ROWS]]
        if rows:
            yield columns_of(type(study))[name].label, pd.DataFrame(cells), len(rows)
