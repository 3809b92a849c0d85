"""The few forms that the charts take. Each draws a frame with the columns that its docstring names."""

from collections.abc import Mapping
from typing import Any

import altair as alt
import numpy as np
import pandas as pd

Chart = Any  # Altair's plain, layered and faceted charts share no public base class

BLUE, ORANGE, GREY, RED = "#2f7bd9", "#e8872b", "#8290a3", "#d64545"
_COLOURS = [BLUE, ORANGE, "#2aa583", "#a463c9", RED, "#b5a021", "#3fb0cf", GREY, "#d96fa6", "#7d6450"]
_HEIGHT = 260
_MOST_POINTS = 2000


def specification(chart: Chart) -> dict[str, Any]:
    """The Vega-Lite specification, with its data inside."""
    return dict(chart.to_dict(validate=False))


def colours(names: "pd.Series[Any]") -> alt.Color:
    domain = [str(name) for name in dict.fromkeys(names)]
    legend = (
        alt.Legend(orient="bottom", title=None, columns=4, labelLimit=220, symbolOpacity=1) if len(domain) > 1 else None
    )
    return alt.Color("series:N", scale=alt.Scale(domain=domain, range=_COLOURS), legend=legend)


def axis(channel: Any, field: str, title: str, values: "pd.Series[Any]", log: bool = False, zero: bool = False) -> Any:
    """Very small and very large values get exponents."""
    sizes = values[np.isfinite(values) & (values != 0)].abs()
    plain = sizes.empty or ((sizes.min() if log else sizes.max()) >= 1e-3 and sizes.max() < 1e7)
    ticks: dict[str, Any] = {"format": ",.7~r" if plain else "~e", "tickCount": 7}
    if (sizes % 1 == 0).all() and sizes.max() > 2:
        ticks["tickMinStep"] = 1
    if log and not sizes.empty and sizes.max() > 100 * sizes.min():
        powers = np.arange(np.floor(np.log10(sizes.min())), np.log10(sizes.max()) + 1)
        ticks["values"] = (10.0 ** powers[:: len(powers) // 9 + 1]).tolist()
    scale = alt.Scale(type="log", nice=False, padding=6) if log else alt.Scale(zero=zero)
    return channel(f"{field}:Q", title=title, scale=scale, axis=alt.Axis(**ticks))


def finite(frame: pd.DataFrame, *keys: str, positive: bool = False) -> pd.DataFrame:
    values = frame[list(keys)].to_numpy(float)
    kept = frame.iloc[np.flatnonzero((np.isfinite(values) & (values > 0 if positive else True)).all(axis=1))]
    return kept.replace([np.inf, -np.inf], np.nan)


def _tips(**titles: str) -> list[alt.Tooltip]:
    return [alt.Tooltip(f"{key}:Q", title=title, format=".5~g") for key, title in titles.items()]


def bars(frame: pd.DataFrame, title: str, value_title: str, name_title: str) -> Chart:
    """name, series, value, low, high. The names keep their order."""
    frame = finite(frame, "value")
    series = list(dict.fromkeys(frame["series"]))
    base = alt.Chart(frame).encode(
        y=alt.Y("name:N", sort=None, title=name_title, axis=alt.Axis(labelLimit=160, labelOverlap=False)),
        yOffset=alt.YOffset("series:N", sort=series),
    )
    filled = base.mark_bar().encode(
        x=axis(alt.X, "value", value_title, frame["value"], zero=True),
        color=colours(frame["series"]),
        tooltip=[alt.Tooltip("name:N", title=name_title), alt.Tooltip("series:N"), *_tips(value=value_title)],
    )
    whiskers = base.mark_rule(color=GREY, strokeWidth=2).encode(x="low:Q", x2="high:Q")
    height = frame["name"].nunique() * (9 + 9 * len(series)) + 130
    return alt.layer(filled, whiskers).properties(title=title, height=max(height, 190))


def lines(
    frame: pd.DataFrame,
    title: str,
    x_title: str,
    y_title: str,
    *,
    log_x: bool = False,
    log_y: bool = False,
    interpolate: Any = "linear",
    points: bool = False,
) -> Chart:
    """x, series, value, and for a band low and high."""
    frame = finite(finite(frame, "x", positive=log_x), "value", positive=log_y)
    if len(frame) > _MOST_POINTS:
        frame = frame[frame.groupby("series").cumcount() % (len(frame) // _MOST_POINTS + 1) == 0]
    x, colour = axis(alt.X, "x", x_title, frame["x"], log_x), colours(frame["series"])
    layers = [
        alt.Chart(frame)
        .mark_line(interpolate=interpolate, point=points)
        .encode(
            x=x,
            y=axis(alt.Y, "value", y_title, frame["value"], log_y),
            color=colour,
            tooltip=[alt.Tooltip("series:N"), *_tips(x=x_title, value=y_title)],
        )
    ]
    if "low" in frame and len(band := finite(frame, "low", "high", positive=log_y)):
        layers.append(alt.Chart(band).mark_area(opacity=0.2).encode(x=x, y="low:Q", y2="high:Q", color=colour))
    return alt.layer(*layers).properties(title=title, height=_HEIGHT + 60)


def histogram(frame: pd.DataFrame, title: str, x_title: str, y_title: str) -> Chart:
    """from, to, probability, series."""
    frame = finite(frame, "from", "to")
    return (
        alt.Chart(frame.assign(zero=0.0))
        .mark_rect()
        .encode(
            x=axis(alt.X, "from", x_title, frame["to"]),
            x2="to:Q",
            y=axis(alt.Y, "probability", y_title, frame["probability"], zero=True),
            y2="zero:Q",
            color=colours(frame["series"]),
            tooltip=_tips(**{"from": "From", "to": "To", "probability": y_title}),
        )
        .properties(title=title, height=_HEIGHT)
    )


def scatter(
    frame: pd.DataFrame, title: str, x_title: str, y_title: str, looks: Mapping[str, tuple[str, int]] | None = None
) -> Chart:
    """x, value, series. `looks` gives each series a colour and a size; the last is drawn on top."""
    frame, colour = finite(frame, "x", "value").assign(size=10), colours(frame["series"])
    if looks:
        frame = pd.concat([frame[frame["series"] == name].assign(size=size) for name, (_, size) in looks.items()])
        colour = colour.scale(domain=list(looks), range=[shade for shade, _ in looks.values()])
    return (
        alt.Chart(frame)
        .mark_circle(opacity=0.8)
        .encode(
            x=axis(alt.X, "x", x_title, frame["x"]),
            y=axis(alt.Y, "value", y_title, frame["value"]),
            color=colour,
            size=alt.Size("size:Q", scale=None),
        )
        .properties(title=title, height=_HEIGHT + 120)
    )
