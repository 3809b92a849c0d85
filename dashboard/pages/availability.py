"""Two calculators: the availabilities of one item, and identical elements in series and in parallel."""

from typing import Any

import streamlit as st

from relcore.charts import marks
from relcore.common.digits import format_number
from relcore.logic.calculators import Availability, Redundancy

from .. import forms, widgets


def show() -> None:
    widgets.text("Availability and redundancy", "title")
    st.subheader(Availability.label, anchor=False)
    start: dict[str, Any] = {
        "mttf_hours": "2000",
        "mttr_hours": "8",
        "service_interval_hours": "1000",
        "service_hours": "4",
        "delay_hours": "6",
    }
    inputs = forms.ask(Availability, "availability", 5, **start)
    with widgets.reporting(Availability):
        item = inputs()
        widgets.cards(
            [
                (
                    "MTBF",
                    "MTTF + MTTR: from one failure to the next.",
                    format_number(item.mtbf_hours),
                    "h",
                    [f"Between maintenance of any kind: {format_number(item.mtbm_hours)} h"],
                ),
                ("Inherent availability", "MTTF / (MTTF + MTTR)", format_number(item.inherent), "", ["Repairs alone"]),
                (
                    "Achieved availability",
                    "MTBM / (MTBM + mean active maintenance time)",
                    format_number(item.achieved),
                    "",
                    ["With planned service"],
                ),
                (
                    "Operational availability",
                    "MTBM / (MTBM + mean down time)",
                    format_number(item.operational),
                    "",
                    ["With service and delays"],
                ),
            ]
        )

    st.subheader(Redundancy.label, anchor=False)
    elements = forms.ask(Redundancy, "redundancy", 5, reliability="0.9")
    with widgets.reporting(Redundancy):
        table = elements().table().rename(columns={"elements": "x", "series": "In series", "parallel": "In parallel"})
        curves = table.melt("x", var_name="series")
        chart = marks.lines(curves, "System reliability", "Number of elements", "Reliability", points=len(table) <= 30)
        widgets.charts(widgets.specifications([chart]))
