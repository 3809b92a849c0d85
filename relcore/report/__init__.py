"""One HTML file with all that a reader needs to check a study. It has no script, and fetches nothing."""

import base64
import datetime as dt
import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd
from jinja2 import Environment, PackageLoader, StrictUndefined

from relcore import editing
from relcore.charts import estimate_chart, table_charts
from relcore.charts.marks import Chart, specification
from relcore.columns import columns_of, settings_of, tables_of
from relcore.common.atomic import write_atomically
from relcore.comparison import Comparison, compare
from relcore.drawings import draw, table_drawings
from relcore.errors import InputError
from relcore.study import Study
from relcore.version import __version__
from relcore.views import display

__all__ = ["report_html", "save_report"]

_INPUT_ROWS, _RESULT_ROWS = 2000, 100
_CHART_ONLY = ("yearly_distribution", "margin_histogram", "samples", "surface", "transient")
_LEFT_OUT = ("convergence", "trace", "iterations")


def save_report(study: Study, path: str | os.PathLike[str], comparison: Comparison | None = None) -> None:
    """Write the report of a comparison; by default, of one that runs all the study's methods now."""
    if Path(path).suffix.lower() not in (".html", ".htm"):
        raise InputError(f"{path}: a report's name ends in .html.")
    write_atomically(Path(path), report_html(study, comparison or compare(study)).encode())


def report_html(study: Study, comparison: Comparison) -> str:
    results = list(comparison.results.values())
    drawing = draw(study, *results)
    environment = Environment(loader=PackageLoader(__name__, "."), autoescape=True, undefined=StrictUndefined)
    return environment.get_template("report.html").render(
        study=study,
        version=__version__,
        date=dt.date.today().isoformat(),
        indices=display.index_table(study, comparison),
        verdict=comparison.verdict if len(results) > 1 else "",
        warnings=display.warning_texts(study, comparison),
        drawing=_address(drawing.svg),
        caption=drawing.caption,
        convergence=[_image(chart) for chart in _convergence(study, comparison)],
        sections=list(_sections(study, comparison)),
        settings=_settings(study),
        inputs=list(_inputs(study)),
        runs=[display.run_text(study, result) for result in results],
        python=display.python_lines(study, "study.yaml", results),
    )


def _address(svg: str) -> str:
    return "data:image/svg+xml;base64," + base64.b64encode(svg.encode()).decode()


def _image(chart: Chart) -> str:
    import vl_convert

    spec = specification(chart) | {"width": 440, "autosize": {"type": "fit", "contains": "padding"}}
    return _address(vl_convert.vegalite_to_svg(spec, allowed_base_urls=[]))


def _convergence(study: Study, comparison: Comparison) -> Iterator[Chart]:
    analytic = comparison.results.get("analytic")
    for result in comparison.results.values():
        for index in result.tables["convergence"]["index"][:1] if "convergence" in result.tables else ():
            yield estimate_chart(
                study, result, index, analytic[index].value if analytic and index in analytic else float("nan")
            )


def _sections(study: Study, comparison: Comparison) -> Iterator[dict[str, Any]]:
    results = list(comparison.results.values())
    for name in dict.fromkeys(name for result in results for name in result.tables if name not in _LEFT_OUT):
        images = [_address(drawing.svg) for drawing in table_drawings(study, name, *results)]
        yield {
            "quantity": study.quantity(name),
            "images": images + [_image(chart) for chart in table_charts(study, name, *results)],
            "tables": {} if name in _CHART_ONLY else display.side_by_side(study, name, results, _RESULT_ROWS),
            "rows": max(len(result.tables.get(name, ())) for result in results),
        }


def _text(value: object) -> str:
    if callable(value):
        return f"Python function {getattr(value, '__name__', '')}"
    return "" if value is None else display.cell_text(editing.cell_of(value) if not isinstance(value, bool) else value)


def _settings(study: Study) -> pd.DataFrame:
    rows = [
        (c.heading, _text(getattr(study, c.attribute)))
        for c in settings_of(type(study)).values()
        if c.key not in ("title", "description", "notes")
    ]
    return pd.DataFrame([row for row in rows if row[1]], columns=["Setting", "Value"])


def _inputs(study: Study) -> Iterator[tuple[str, pd.DataFrame, int]]:
    for name, columns in tables_of(type(study)).items():
        if rows := getattr(study, name):
            used = [
                c for c in columns.values() if c.required or any(getattr(row, c.attribute) != c.default for row in rows)
            ]
            cells = {c.heading: [_text(getattr(row, c.attribute)) for row in rows[:_INPUT_ROWS]] for c in used}
            yield columns_of(type(study))[name].label, pd.DataFrame(cells), len(rows)
