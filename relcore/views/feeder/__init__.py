"""The view of a feeder: its single-line diagram, and the charts of its load points and its planning questions."""

from collections.abc import Iterator

from relcore.views.common.marks import Chart
from relcore.views.common.tables import MOST_BARS, Source, bars_of, lines_of
from relcore.views.common.view import View
from relcore.views.feeder import single_line


def _ranking(source: Source) -> Iterator[Chart]:
    """The improvement that each of the best places gives."""
    best = {label: table.head(MOST_BARS) for label, table in source.tables.items()}
    index = source.inputs.get("index", "saidi")
    return bars_of(f"{index}_improvement")(source.with_tables(best))


def _islanding(source: Source) -> Iterator[Chart]:
    """A microgrid's power and charge through one outage."""
    power = ("demand_kw", "served_kw", "renewable_kw", "diesel_kw", "battery_kw")
    yield from lines_of("hours", power, title="Power (kW)", interpolate="step-after")(source)
    yield from lines_of("hours", ("charge_kwh",))(source)


VIEW = View(
    section="Power",
    icon="electric_bolt",
    summary="How often, and for how long, customers lose supply.",
    first_example="alancuma",
    draw=single_line.draw,
    charts={
        "load_points": bars_of("failures_per_year", "outage_hours"),
        "contributions": bars_of("saidi", "saifi", largest_first=True),
        "ranking": _ranking,
        "islanding": _islanding,
    },
    table_drawings={"chosen": single_line.with_choice},
)
