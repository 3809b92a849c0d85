"""IEEE 1366 indices from a record of interruptions, and a feeder calibrated to it."""

from functools import partial

import pandas as pd
import streamlit as st

from relcore.charts import marks
from relcore.errors import InputError
from relcore.formats import numbers
from relcore.formats.files import TABLE_SUFFIXES, read_outage_log
from relcore.power.feeder import Feeder
from relcore.power.outage_log import OutageLog
from relcore.views.display import log_tables

from .. import session, widgets


def _charts(log: OutageLog) -> list[marks.Chart]:
    causes = (
        log.causes.head(20).rename(columns={"cause": "name", "share": "value"}).assign(series="", low=None, high=None)
    )
    days = log.days
    daily = pd.DataFrame({"x": days["year"] + (days["day"].dt.dayofyear - 1) / 366, "value": days["saidi"]})
    daily["series"] = ["Major event day" if major else "Ordinary day" for major in days["major"]]
    looks = {"Ordinary day": (marks.BLUE, 14), "Major event day": (marks.RED, 60)}
    spread = marks.scatter(daily.tail(4000), "Daily SAIDI", "Year", "SAIDI (h)", looks)
    return [
        marks.bars(causes, "Causes", "Share of SAIDI", "Cause"),
        spread.encode(x=spread.encoding.x.axis(format="d", tickMinStep=1)),
    ]


def _calibration(log: OutageLog) -> None:
    draft = st.session_state.get("drafts", {}).get("feeder")
    if not draft or not isinstance(feeder := session.checked(draft).study, Feeder):
        widgets.text("Open a feeder, and come back here to calibrate its failure rates to this record.", "caption")
    elif st.button("Calibrate the open feeder to this record", type="primary"):
        session.go_to(session.open_study(log.calibrate(feeder)))
    else:
        widgets.text(
            f"This makes a copy of “{draft.title}” with rates that match the record, major event days left out.",
            "caption",
        )


def show() -> None:
    widgets.text("Outage log", "title")
    widgets.text(
        "A table with the columns start, end or duration (min), and customers; and optionally cause and section.",
        "caption",
    )
    left, right = st.columns([3, 1], vertical_alignment="center")
    file = left.file_uploader("The log", [suffix[1:] for suffix in TABLE_SUFFIXES])
    typed = right.text_input("Customers served", help="All the customers of the area that the log covers.").strip()
    with widgets.reporting():
        if file and typed:
            served = numbers.settled(typed, numbers.readings(typed), set(), whole=True)
            if not served.isdecimal():
                raise InputError("Customers served must be a whole number.")
            log = session.remembered(
                "log", (file.file_id, served), partial(read_outage_log, file.name, file.getvalue(), int(served))
            )
            widgets.note(log.warnings, "warning")
            for title, texts in log_tables(log).items():
                if title != "Causes":
                    widgets.text(title, "heading")
                    widgets.table(texts, {})
            widgets.charts(widgets.specifications(_charts(log)))
            _calibration(log)
        elif file:
            widgets.note("Now give the number of customers served.")
