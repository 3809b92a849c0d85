"""The pieces that pages share. Users' text reaches a page only through these, as escaped HTML, never as Markdown."""

import base64
import datetime as dt
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from html import escape
from typing import Any

import pandas as pd
import streamlit as st

from relcore.charts.marks import Chart, specification
from relcore.columns import Row, columns_of, tables_of
from relcore.drawings import Drawing
from relcore.errors import AnalysisError, Fault, InputError
from relcore.views.display import numeric_columns

_FAULTS_SHOWN = 8
_SMALLEST_SCALE = 0.72


def text(words: str, style: str = "plain") -> None:
    st.html(f'<div class="rc-{style}">{escape(words)}</div>')


def note(words: str | Iterable[str], tone: str = "info") -> None:
    """The tones are info, good, warning and error."""
    lines = "".join(f"<p>{escape(line)}</p>" for line in ([words] if isinstance(words, str) else words))
    if lines:
        st.html(f'<div class="rc-note rc-{tone}" role="{"alert" if tone == "error" else "status"}">{lines}</div>')


def fault_text(model: type[Row], fault: Fault) -> str:
    """With the headings that the page shows in place of the file's keys."""
    settings, tables = columns_of(model), tables_of(model)
    columns = tables.get(fault.table or "", settings)
    place = [settings[fault.table].label if fault.table in settings else fault.table] if fault.table else []
    place += [f"row {fault.row}" + (f" ({fault.name})" if fault.name else "")] if fault.row else []
    if fault.column:
        place.append(
            columns[fault.column].label if fault.column in columns else fault.column.replace("_", " ").capitalize()
        )
    labels = {key: f"“{column.label}”" for key, column in (settings | columns).items()} | {"monte_carlo": "Monte Carlo"}
    message = re.sub(r"(?<!['\w])[a-z]+(?:_[a-z]+)+(?!['\w])", lambda key: labels.get(key[0], key[0]), fault.message)
    return f"{', '.join(place)}: {message}" if place else message


def faults(model: type[Row], found: Sequence[Fault]) -> None:
    lines = [fault_text(model, fault) for fault in found[:_FAULTS_SHOWN]]
    note(lines + ([f"… and {len(found) - len(lines):,} more."] if len(found) > len(lines) else []), "error")


@contextmanager
def reporting(model: type[Row] = Row) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        faults(model, error.faults)
    except AnalysisError as error:
        note(str(error), "error")


def drawing(picture: Drawing, faded: bool = False) -> None:
    """It shrinks a little to fit, and past that it scrolls."""
    source = base64.b64encode(picture.svg.encode()).decode()
    size = f"max-width:{picture.width * 1.25:.0f}px;min-width:{picture.width * _SMALLEST_SCALE:.0f}px"
    image = f'<img alt="Drawing of the study" style="{size}" src="data:image/svg+xml;base64,{source}">'
    st.html(f'<div class="rc-drawing{" rc-stale" * faded}">{image}</div>')
    if picture.caption:
        text(picture.caption, "caption")


def specifications(made: Iterable[Chart]) -> list[dict[str, Any]]:
    return [specification(chart) for chart in made]


def charts(specs: Sequence[Mapping[str, Any]], across: int = 2) -> None:
    for first in range(0, len(specs), across):
        for column, spec in zip(st.columns(across if len(specs) > 1 else 1, gap="medium"), specs[first:], strict=False):
            column.vega_lite_chart(spec=dict(spec), width="stretch")


def table(texts: pd.DataFrame, helps: Mapping[str, str], row_helps: Sequence[str] = ()) -> None:
    """Text cells. Columns that hold numbers are set right."""
    sides = [' class="rc-number"' if numeric else "" for numeric in numeric_columns(texts)]

    def helped(words: str, help: str) -> str:
        return f'<abbr title="{escape(help)}">{escape(words)}</abbr>' if help else escape(words)

    head = ""
    for heading, side in zip(texts.columns, sides, strict=True):
        words, _, method = heading.partition(" · ")
        head += f'<th{side}>{helped(words, helps.get(words, ""))}<div class="rc-caption">{escape(method)}</div></th>'
    rows = []
    for k, row in enumerate(texts.itertuples(index=False)):
        cells = [helped(row[0], row_helps[k] if row_helps else ""), *map(escape, row[1:])]
        rows.append(
            "<tr>" + "".join(f"<td{side}>{cell}</td>" for cell, side in zip(cells, sides, strict=True)) + "</tr>"
        )
    body = f"<table><thead><tr>{head}</tr></thead><tbody>{''.join(rows)}</tbody></table>"
    st.html(f'<div class="rc-table{"" if row_helps else " rc-scrolling"}">{body}</div>')


def cards(items: Iterable[tuple[str, str, str, str, Sequence[str]]], faded: bool = False) -> None:
    """Headline numbers, each as label, help, value, unit and further lines."""
    parts = [
        f'<div class="rc-card"><abbr title="{escape(help)}">{escape(label)}</abbr>'
        f"<div><b>{escape(value)}</b> <span>{escape(unit)}</span></div>"
        f"{''.join(f'<p>{escape(line)}</p>' for line in lines)}</div>"
        for label, help, value, unit, lines in items
    ]
    st.html(f'<div class="rc-cards{" rc-stale" * faded}">{"".join(parts)}</div>')


def file_stem(title: str) -> str:
    return re.sub(r"\W+", "_", title.lower()).strip("_")[:60] or "study"


def download(label: str, name: str, suffix: str, make: Callable[[], bytes], key: str | None = None) -> None:
    """The file is made only when it is asked for."""
    st.download_button(
        label, make, file_stem(name) + suffix, key=key, on_click="ignore", type="tertiary", icon=":material/download:"
    )


def when(seconds: float) -> str:
    offset = st.context.timezone_offset
    zone = dt.timezone(dt.timedelta(minutes=-offset)) if isinstance(offset, int) else None
    return dt.datetime.fromtimestamp(seconds, zone).strftime("%Y-%m-%d %H:%M")
