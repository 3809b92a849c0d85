"""The charts that limit states and frames share."""

from collections.abc import Iterator, Mapping
from itertools import islice

from relcore.views.common import marks
from relcore.views.common.marks import Chart
from relcore.views.common.tables import MOST_CHARTS, ChartMaker, Source, bars_of

# The colour and the size of each kind of point around a limit surface.
_SURFACE_LOOKS = {
    "Safe sample": (marks.GREY, 10),
    "Failed sample": (marks.RED, 30),
    "Limit surface": (marks.BLUE, 14),
    "Design point": (marks.ORANGE, 220),
}


def _surface(source: Source) -> Iterator[Chart]:
    frame = source.first.set_axis(["series", "x", "value"], axis=1)
    yield marks.scatter(frame, "Limit surface", source.inputs["across"], source.inputs["upward"], _SURFACE_LOOKS)


def _margins(source: Source) -> Iterator[Chart]:
    for table in source.tables.values():
        sides = ["Fails" if end <= 0 else "Safe" for end in table["to"]]
        safe_first = table.assign(series=sides).iloc[::-1]
        yield marks.histogram(safe_first, "Distribution of the margin", "Margin", "Share of samples")


def _sensitivities(source: Source) -> Iterator[Chart]:
    """The direction cosines at the design point of each of the first few limit states."""
    for name, rows in islice(source.first.groupby("limit_state", sort=False), MOST_CHARTS):
        influential = source.with_tables({str(name): rows[rows["alpha"] != 0]})
        for chart in bars_of("alpha", by="variable")(influential):
            yield chart.properties(title=f"Sensitivities: {name}")


CHARTS: Mapping[str, ChartMaker] = {
    "limit_states": bars_of("pf"),
    "design_point": _sensitivities,
    "margin_histogram": _margins,
    "surface": _surface,
    "partial_factors": bars_of("factor", by="variable"),
}
CHART_ONLY = ("margin_histogram", "surface")
NOT_REPORTED = ("iterations",)
