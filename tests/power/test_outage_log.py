import math

import numpy as np
import pandas as pd
import pytest

import relcore

from support import refusal, rows


def test_indices_by_year_and_the_five_minute_boundary(tmp_path):
    (path := tmp_path / "log.csv").write_text(
        "Start;End;Duration (min);Customers;Cause\n"
        "03.01.2020 10:00;03.01.2020 10:05;;500;Birds\n"
        "04.01.2020 23:30;05.01.2020 01:30;;200;Storm\n"
        "31.12.2020 23:00;;5,5;100;Birds\n"
        "15.12.2021 08:00;;60;1 000;Storm\n"
    )
    log = relcore.load_outage_log(path, 1000)
    first, second = log.years.to_dict("records")
    assert [first[key] for key in ("year", "saifi", "maifi", "saidi")] == pytest.approx(
        [2020, 0.3, 0.5, 0.4 + 0.55 / 60]
    )
    assert (second["saidi"], second["asai"]) == pytest.approx((1, 1 - 1 / 8760))
    assert log.causes["cause"].tolist() == ["Storm", "Birds"]
    assert log.warnings == []


def test_major_event_days_go_by_the_years_before():
    days, minutes = pd.date_range("2019-01-01", "2019-12-31"), np.exp(np.random.default_rng(1).normal(4, 0.5, 365))
    limit = math.exp(np.log(minutes).mean() + 2.5 * np.log(minutes).std(ddof=1))
    entries = [
        *zip(days.astype(str), minutes, strict=True),
        ("2020-03-01", limit * 1.001),
        ("2020-12-01", limit * 0.999),
    ]
    log = relcore.OutageLog.of([row | {"customers": 10} for row in rows("start duration_minutes", *entries)], 10)
    assert log.days["major"].tolist()[-2:] == [True, False]
    assert log.years.iloc[1][["major_event_days", "saidi_ordinary"]].tolist() == pytest.approx([1, limit * 0.999 / 60])


def test_calibration_matches_the_total_and_follows_the_counts():
    feeder, starts = relcore.example("four_load"), pd.date_range("2020-01-01", "2021-12-30", periods=60).astype(str)
    sections = ["a"] * 40 + ["3"] * 10 + [""] * 10
    log = relcore.OutageLog.of(
        [
            {"start": t, "duration_hours": 2, "customers": 5, "section": s}
            for t, s in zip(starts, sections, strict=True)
        ],
        3000,
    )
    rates = {section.name: section.rate for section in log.calibrate(feeder).sections}
    assert sum(rates.values()) == pytest.approx(30)
    assert rates["a"] > rates["3"] > rates["b"] > 0


def test_faults_are_named():
    bad = rows(
        "start end customers",
        ("2020-01-02", "2020-01-01", 1),
        ("2020-01-02", None, 1),
        ("2020-01-02", "2020-01-03", 99),
    )
    error = refusal(lambda: relcore.OutageLog.of(bad, 10))
    assert [(fault.row, fault.column) for fault in error.faults] == [(1, "end"), (2, "end"), (3, "customers")]
