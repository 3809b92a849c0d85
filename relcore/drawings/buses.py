"""A transmission grid, with its load buses coloured by their share of the energy not supplied."""

from collections import Counter
from collections.abc import Mapping

from relcore.drawings import layout
from relcore.drawings.canvas import Canvas, Drawing, notice, shortened
from relcore.power.composite import Composite
from relcore.result import Result

_MOST_LABELLED = 60
_RISKS = {"solid bad": 0.2, "solid warm": 0.02}  # the least share of EENS for each colour


def draw(study: Composite, results: Mapping[str, Result]) -> Drawing:
    if len(study.buses) > layout.MOST_NODES or len(study.lines) > 10 * layout.MOST_NODES:
        return notice(f"{len(study.buses):,} buses are too many to draw.")
    labelled, edges, canvas = (
        len(study.buses) <= _MOST_LABELLED,
        [(line.from_, line.to) for line in study.lines],
        Canvas(),
    )
    spacing = 125 if len(study.buses) <= 10 else 72 if labelled else 36
    places = layout.spread([bus.name for bus in study.buses], edges, spacing)
    for line, middle in zip(study.lines, layout.bows(edges, places, spacing / 6), strict=True):
        canvas.path("M{}Q{} {}", layout.through(places[line.from_], middle, places[line.to]), "soft")
        if len(study.buses) <= 10:
            canvas.label(middle, shortened(line.name, 8), "soft")

    table = next((result.tables["load_points"] for result in results.values() if "load_points" in result.tables), None)
    lost = (
        {}
        if table is None
        else dict(zip(table["name"], table["eens_mwh"] / (table["eens_mwh"].sum() or 1), strict=True))
    )
    capacity = Counter[str]()
    for unit in study.units:
        capacity[unit.bus] += unit.capacity_mw * unit.count  # type: ignore[assignment]
    for bus in study.buses:
        at, risk = places[bus.name], next((s for s, least in _RISKS.items() if lost.get(bus.name, 0) >= least), "")
        if risk:
            canvas.circle(at, 15 if labelled else 8, risk)
        canvas.circle(at, 11 if labelled else 4, "tint accent" if capacity[bus.name] else "paper")
        if labelled:
            canvas.label(
                at - 23j * (len(bus.name) > 3),
                shortened(bus.name, 12),
                "bold" + (" inside" if len(bus.name) <= 3 else ""),
            )
            parts = ([f"+{capacity[bus.name]:g}"] if capacity[bus.name] else []) + (
                [f"{-bus.load_mw:+.4g}"] if bus.load_mw else []
            )
            canvas.label(at + 23j, " ".join(parts).replace("-", "−"), "accent" if len(study.buses) <= 10 else "soft")
    risks = " A red ring has 20% or more of the EENS, an orange one 2% or more." if lost else ""
    return canvas.finish("Blue buses generate. Figures are capacity (+) and load (−) in MW." + risks)
