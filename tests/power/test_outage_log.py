import datetime as dt
import math

import numpy as np
import openpyxl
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


@pytest.fixture
def read(tmp_path):
    def read(text, **options):
        (path := tmp_path / "log.csv").write_text(text)
        return relcore.load_outage_log(path, 1000, **options)

    return read


@pytest.mark.parametrize(
    ("text", "minutes"),
    [
        ("date;start;end;customers\n14.01.2023;23:00;00:30;100", 90),
        ("Date;Start time;End time;Customers\n14.01.2023;9.30;11.00;100", 90),
        ("date,start,end,customers\n01/14/2023,11:00 PM,12:30 AM,100", 90),
        ("date,start,end,customers\n2023-01-14,2230,24:00,100", 90),
        ("start,end,customers\n2023-01-14 23:00,00:30,100", 90),
        ("Start date,Start time,End date,End time,Customers\n2023-01-14,23:00,2023-01-16,00:30,100", 1530),
        ("date,start,end,duration,customers\n2023-01-14,23:00,00:30,25:30,100", 1530),
        ("date,Duration (min),customers\n2023-01-14,90,100", 90),
        ("start,end,duration_minutes,customers\n2023-01-14,2023-01-15,90,100", 90),
        ("start,duration_hours,customers\n2023-01-14 10:00,01:30:30,100", 90.5),
        ("start,duration_minutes,customers\n2023-01-14 10:00,1:30,100", 90),
        ("start,Duration (hh:mm),customers\n2023-01-14 10:00,100:30,100", 6030),
        ("start,end,duration_minutes,customers\n2024-03-10 01:58,2024-03-10 03:08,10,100", 10),
        ("start,end,duration_minutes,customers\n2023-10-29 02:50,2023-10-29 02:10,20,100", 20),
        ("date,start,end,duration_minutes,customers\n2023-10-29,02:50,02:10,20,100", 20),
        ("start,end,duration_hours,customers\n2024-10-31 12:00,2024-11-04 12:00,97,100", 97 * 60),
    ],
)
def test_the_forms_of_times_and_durations(read, text, minutes):
    log = read(text)
    assert log.years["saidi"][0] == pytest.approx(0.1 * minutes / 60)
    assert len(log.warnings) == 1  # that the year is covered in part


def test_time_cells_of_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    day = dt.date(2023, 1, 14)
    book.active.append(["Date", "Start", "End", "Duration", "duration_hours", "Customers"])
    book.active.append([day, dt.time(23), dt.time(0, 30), None, None, 1])
    book.active.append([day, dt.time(0), None, dt.time(1, 30), None, 1])
    book.active.append([day, dt.time(8), None, None, dt.timedelta(hours=26, minutes=30), 1])
    book.active.append([day, dt.time(8), None, 1.5, None, 1])
    book.active.append([day, dt.time(22), 1, None, None, 1])
    book.active["D5"].number_format = book.active["C6"].number_format = "h:mm"
    book.save(tmp_path / "log.xlsx")
    log = relcore.load_outage_log(tmp_path / "log.xlsx", 10)
    assert [row.lengths[0] for row in log.rows] == [90, 90, 1590, 2160, 120]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("start,end,customers\n23:00,00:30,100", "is not a date"),
        ("date,start,end,customers\n2023-01-14,0.25,0.5,100", "is not a date"),
        ("date,start,end,customers\n2023-01-14,25:00,02:00,100", "is not a date"),
        ("date,end,customers\n2023-01-14,02:00,100", "column start"),
        ("start,duration,customers\n2023-01-14 10:00,90,100", "duration_minutes"),
        ("start,duration_hours,customers\n2023-01-14 10:00,1:75,100", "duration_hours"),
        ("date,start,end,duration,customers\n2023-01-14,10:00,11:00,5:00,100", "disagree"),
    ],
)
def test_unclear_times_are_refused(read, text, words):
    refusal(lambda: read(text), "row 1", words)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("start,end,duration,customers\n2023-07-12 10:00,2023-07-12 11:00,2:00,100", "no clock change"),
        ("start,end,customers\n2023-07-12,2023-07-12,100", "dates without times"),
        ("date,start,duration,customers\n2023-07-11,2023-07-12 10:00,2:00,100", "differs from the date"),
    ],
)
def test_doubtful_times_draw_a_warning(read, text, words):
    assert words in read(text).warnings[-1]


@pytest.mark.parametrize(("limit", "saifi"), [(5, 0.1), (3, 0.2), (0, 0.4), (60, 0)])
def test_the_momentary_limit(read, limit, saifi):
    lines = [f"2023-01-14 10:00,{minutes},100" for minutes in (0, 3, 5, 30)]
    year = read("\n".join(["start,duration_minutes,customers", *lines]), momentary_minutes=limit).years.iloc[0]
    assert (year["saifi"], year["maifi"]) == pytest.approx((saifi, 0.4 - saifi))


def log_of(starts, customers=100, **more):
    frame = pd.DataFrame({"start": starts, "duration": pd.Timedelta(hours=1), "customers": customers, **more})
    return relcore.OutageLog.of(frame, 100_000)


@pytest.mark.parametrize(
    "before", [["2022-12-29", "2022-12-30", "2022-12-31"], ["2021-03-01", "2022-02-11", "2022-10-20"]]
)
def test_stray_rows_are_no_history(before):
    customers = np.round(100 * np.exp(np.sin(np.arange(365))))
    customers[[40, 200, 310]] = 30_000, 9000, 50_000
    log = log_of([*pd.to_datetime(before), *pd.date_range("2023-01-01", periods=365)], [9, 10, 11, *customers])
    assert log.years["major_event_days"].iloc[-1] == 3


def calibrated(log):
    feeder = log.calibrate(relcore.example("four_load"))
    return sum(section.rate for section in feeder.sections), " ".join(feeder.notes)


def test_rates_are_per_year_of_the_time_covered():
    weekly = pd.date_range("2023-07-03 10:00", periods=52, freq="7D")
    assert calibrated(log_of(weekly)) == (pytest.approx(52), "")
    assert calibrated(log_of(pd.date_range("2020-10-01", periods=110, freq="5D"))) == (pytest.approx(73.05), "")
    for starts, note in (
        ([pd.Timestamp("2022-11-01"), *weekly], "far outside"),
        ([*weekly, *(weekly + pd.DateOffset(years=3))], "not recorded"),
        (weekly[:26], "miss some seasons"),
    ):
        rate, notes = calibrated(log_of(starts))
        assert rate == pytest.approx(52, rel=0.01)
        assert note in notes


def test_steps_of_one_restoration_are_one_fault_but_dates_alone_cannot_show_it():
    thrice = pd.date_range("2023-01-03", periods=52, freq="7D").repeat(3)
    assert calibrated(log_of(thrice)) == (pytest.approx(156), "")
    assert calibrated(log_of(thrice + pd.Timedelta(hours=10), section="a")) == (pytest.approx(52), "")
    assert "further steps" in calibrated(log_of(thrice + pd.Timedelta(hours=10)))[1]
