"""Studies and results as a script or a notebook meets them."""

import math

import numpy as np
import pandas as pd
import pytest

import relcore
from relcore.columns import tables_of

from support import limit_state, refusal

UNITS = [{"name": "A", "capacity_mw": 100, "count": 2, "forced_outage_rate": 0.1}]
PLANT = relcore.Generation(peak_mw=120, units=UNITS)  # its LOLP is 1 - 0.9^2


def test_a_changed_copy_gives_the_changed_answer():
    study = limit_state("x", x=("normal", 2, 1))
    study.run()
    stronger = study.variables[0].model_copy(update={"mean": 3})
    assert study.model_copy(update={"variables": [stronger]}).run()["beta"] == pytest.approx(3)
    assert study.model_copy(deep=True).run()["beta"] == pytest.approx(2)
    with pytest.deprecated_call():
        assert study.copy(update={"variables": [stronger]}).run()["beta"] == pytest.approx(3)


def test_a_changed_copy_is_checked_and_keeps_its_notes():
    refusal(lambda: PLANT.model_copy(update={"peak_mw": -5}), "peak_mw")
    refusal(lambda: PLANT.model_copy(update={"peak_kw": 5}), "peak_kw")
    refusal(lambda: PLANT.units[0].model_copy(update={"capacity_mw": -5}), "capacity_mw")
    assert PLANT.noting(["Assumed."]).model_copy(update={"peak_mw": 50}).notes == ("Assumed.",)


def test_an_index_works_as_a_number():
    lolp = PLANT.run()["lolp"]
    found = [lolp * 2, 1 - lolp, lolp / lolp, -lolp, lolp**2, sum([lolp, lolp]), math.sqrt(lolp), np.log(lolp)]
    assert found == pytest.approx([0.38, 0.81, 1, -0.19, 0.0361, 0.38, 0.19**0.5, math.log(0.19)])
    assert list(np.array([1, 2]) * lolp) == pytest.approx([0.19, 0.38])
    assert 0.1 < lolp <= 0.2
    assert lolp == lolp.value != 0
    assert (f"{lolp:.1%}", f"{lolp}", round(lolp, 1)) == ("19.0%", "0.19", 0.2)
    assert PLANT.replace(peak_mw=lolp).peak_mw == lolp.value


def test_a_result_reads_like_a_mapping():
    result = PLANT.run()
    assert dict(result) == dict(result.items()) == {name: result[name] for name in result} == result.indices
    assert (len(result), result.get("saidi")) == (len(result.indices), None)


@pytest.mark.parametrize("name", relcore.example_names())
def test_each_shape_of_a_table_gives_the_same_study(name):
    study = relcore.example(name)
    frames = {table: study.table(table) for table in tables_of(type(study)) if getattr(study, table)}
    shapes = [
        lambda frame: frame.to_dict("records"),
        lambda frame: frame.to_dict("list"),
        lambda frame: frame.convert_dtypes(),
        lambda frame: frame.set_index(frame.columns[0]),
        lambda frame: [row for _, row in frame.iterrows()],
    ]
    for shape in shapes:
        assert study.replace(**{table: shape(frame) for table, frame in frames.items()}) == study


@pytest.mark.parametrize("shape", [list, tuple, np.array, pd.Series, lambda mw: pd.Series(mw, dtype=object)])
def test_the_load_as_plain_numbers(shape):
    assert relcore.Generation(units=UNITS, load=shape([80, 120])).run()["lolp"] == pytest.approx((0.01 + 0.19) / 2)


def test_a_gap_in_the_load_is_refused():
    refusal(lambda: relcore.Generation(units=UNITS, load=pd.Series([80, None, 120])), "load, row 2, column mw")


@pytest.mark.parametrize("index", [pd.date_range, pd.period_range])
def test_an_index_of_times_becomes_the_time_column(index):
    load = pd.Series([80.0, 120.0], index=index("2024-01-01", periods=2, freq="15min"))
    times = [step.time for step in relcore.Generation(units=UNITS, load=load).load]
    assert times == ["2024-01-01 00:00:00", "2024-01-01 00:15:00"]


def test_a_simulation_that_saw_no_failure_confirms_nothing():
    study = limit_state("x", x=("normal", 6, 1))  # pf is 9.9e-10, so 100 failures take 1e11 samples
    blind = relcore.compare(study, ["analytic", "monte_carlo"], samples=10_000, seed=1)
    assert (blind.agrees, blind.inconclusive) == (False, True)
    assert "confirms nothing" in blind.verdict
    assert "100,000,000,000 samples" in blind.verdict
    helped = relcore.compare(study, ["analytic", "monte_carlo", "importance"], samples=10_000, seed=1)
    assert (helped.agrees, helped.inconclusive) == (True, False)
    assert "confirms nothing" in helped.verdict


def test_no_failure_where_many_are_due_is_a_disagreement():
    likely = limit_state("x", x=("normal", 1, 1)).run()
    none_seen = limit_state("x", x=("normal", 6, 1)).run("monte_carlo", samples=1000, seed=1)
    assert "more than chance" in relcore.Comparison.of(likely, none_seen).verdict


def test_an_index_of_dates_or_of_their_text_is_the_time():
    days = pd.date_range("2031-03-01", periods=3)
    for index in (days.date, days.strftime("%Y-%m-%d")):
        study = relcore.Generation(units=UNITS, load_step="day", load=pd.Series([80, 120, 90], index))
        assert [step.time[:10] for step in study.load] == ["2031-03-01", "2031-03-02", "2031-03-03"]
    ambiguous = pd.Series([80, 120, 90], days.strftime("%d/%m/%Y"))
    refusal(lambda: relcore.Generation(units=UNITS, load=ambiguous), "load, row 1, column time")


def test_numpys_shapes_and_generators_are_tables():
    plain = relcore.Generation(units=UNITS, load=[80, 120, 90])
    records = pd.DataFrame(UNITS).to_records(index=False)
    for load in (np.array([[80], [120], [90]]), iter([80, 120, 90]), pd.Series([80, 120, 90], name="Load (MW)")):
        assert relcore.Generation(units=records, load=load) == plain


@pytest.mark.parametrize("dtype", [float, object])
def test_a_series_keeps_its_times_whatever_its_type(dtype):
    load = pd.Series([80, 120], pd.date_range("2031-03-01", periods=2, freq="15min"), dtype=dtype)
    assert relcore.Generation(units=UNITS, load=load).load[1].time == "2031-03-01 00:15:00"


def test_a_series_in_another_unit_or_without_a_start_is_refused():
    in_kilowatts = pd.Series([80e3, 120e3], name="load_kW")
    refusal(lambda: relcore.Generation(units=UNITS, load=in_kilowatts), "column mw", "'load_kW'")
    from_no_date = pd.Series([80, 120], pd.timedelta_range(0, periods=2, freq="15min"))
    refusal(lambda: relcore.Generation(units=UNITS, load=from_no_date), "table load", "durations")
    hourly = from_no_date.set_axis(pd.timedelta_range(0, periods=2, freq="h"))
    assert relcore.Generation(units=UNITS, load=hourly) == relcore.Generation(units=UNITS, load=[80, 120])


def test_the_totals_row_of_a_frame_is_not_counted():
    units = pd.DataFrame({"capacity_mw": [50, 70], "forced_outage_rate": [0.02, 0.04]}, index=["A", "B"])
    units.loc["Total"] = [120, 0.03]
    refusal(lambda: relcore.Generation(units=units, peak_mw=100), "table units, row 3", "total of the other rows")
    load = pd.Series([80.0, 120.0], pd.date_range("2031-03-01", periods=2, freq="h"))
    load["Total"] = load.sum()
    refusal(lambda: relcore.Generation(units=UNITS, load=load), "table load, row 3", "total of the other rows")

    units.loc["Total"] = [120, 0.05]  # a plant of that name
    assert len(relcore.Generation(units=units, peak_mw=100).units) == 3
