"""Days, years and steps of a load table, in generation and composite studies."""

from itertools import pairwise
from random import Random

import numpy as np
import pandas as pd
import pytest
from hypothesis import given

import relcore

from invariance import assert_same_indices
from support import near, randoms, rows

OUT = 0.1
PLANT = [{"name": "Plant", "capacity_mw": 100, "forced_outage_rate": OUT, "repair_hours": 20}]


def series(start, steps, rng, freq="h"):
    """A load that is below zero, served unless the plant is out, or never served."""
    values = rng.choices([-20.0, 60.0, 120.0], [60, 39, 1], k=steps)
    return pd.Series(values, pd.date_range(start, periods=steps, freq=freq))


def by_pandas(load, step_hours=1, years=1, in_maintenance=False):
    short = pd.Series(np.where(load > 100, 1, np.where(load > 0, OUT, 0)), load.index)
    short = short.mask(in_maintenance & (load > 0), 1)
    daily = short.groupby(load.index.date).max()
    return {"lole_hours": short.sum() * step_hours / years, "lole_days": daily.sum() / years}


def assert_every_method_gives(study, wanted):
    exact = study.run()
    assert {key: exact[key].value for key in wanted} == pytest.approx(wanted)
    for method, samples in (("monte_carlo", 200_000), ("sequential", 1500)):
        sampled = study.run(method, samples=samples, seed=1)
        assert [key for key in sampled.indices if key in exact and not near(sampled[key], exact[key].value)] == []
    return exact


@given(randoms)
def test_days_run_from_midnight_and_maintenance_from_1_january(rng):
    load = series(f"2031-03-0{rng.randint(1, 3)} {rng.choice([0, 2, 8, 23]):02}:00", rng.randint(100, 200), rng)
    planned = [{"unit": "Plant", "first_day": 63, "days": 2}]
    study = relcore.Generation(units=PLANT, load=load, maintenance=planned)
    wanted = by_pandas(load, in_maintenance=load.index.day_of_year.isin([63, 64]))
    assert assert_every_method_gives(study, wanted).warnings == []


@pytest.mark.parametrize(("start", "steps"), [("2019-01-01", 26304), ("2019-07-01", 26304)])
def test_several_years_give_the_mean_of_each_year_by_itself(start, steps):
    load = series(start, steps, Random(1))
    planned = [{"unit": "Plant", "first_day": 360, "days": 10}]
    study = relcore.Generation(units=PLANT, load=load, maintenance=planned)
    edges = pd.date_range(start, periods=4, freq=pd.DateOffset(years=1))
    years = [study.replace(load=load[(load.index >= a) & (load.index < b)]).run() for a, b in pairwise(edges)]
    wanted = {key: np.mean([year[key].value for year in years]) for key in ("lole_hours", "lole_days", "lolf_per_year")}
    assert assert_every_method_gives(study, wanted).warnings == []
    assert study.run().tables["weekly_risk"]["lole_hours"].sum() == pytest.approx(wanted["lole_hours"])


@pytest.mark.parametrize("start", ["2019-01-01", "2019-07-01", "2020-01-01", "2020-07-01"])
def test_maintenance_across_new_year_lasts_its_days_in_every_year(start):
    index = pd.date_range(start, pd.Timestamp(start) + pd.DateOffset(years=2), freq="h", inclusive="left")
    firm = [{"name": "Plant", "capacity_mw": 100, "forced_outage_rate": 0}]
    planned = [{"unit": "Plant", "first_day": 360, "days": 10}]
    study = relcore.Generation(units=firm, load=pd.Series(50.0, index), maintenance=planned)
    assert study.run()["lole_days"].value == pytest.approx(10)


@pytest.mark.parametrize("kind", ["generation", "composite"])
@pytest.mark.parametrize("dated", [True, False])
def test_repeating_a_year_of_load_changes_nothing(kind, dated):
    year = [(160, 2160), (-10, 600), (115, 6000)]

    def study(years):
        load = []
        for number in range(years):
            starts = pd.Timestamp(2021 + number, 1, 1) + pd.to_timedelta([0, 2160, 2760], "h")
            load += rows(
                "mw count time" if dated else "mw count", *((*row, at) for row, at in zip(year, starts, strict=True))
            )
        units = rows("name capacity_mw count forced_outage_rate repair_hours", ("G", 60, 3, 0.05, 50))
        if kind == "generation":
            return relcore.Generation(units=units, load=load)
        return relcore.Composite(buses=[{"name": "B", "load_mw": 1}], units=[units[0] | {"bus": "B"}], load=load)

    once = study(1).run()
    assert once["lole_hours"].value == pytest.approx(2160 * (1 - 0.95**3) + 6000 * (0.05**3 + 3 * 0.95 * 0.05**2))
    thrice = study(3)
    assert_same_indices(thrice.run(), once)
    for method in thrice.sampling_methods:
        sampled = thrice.run(method, samples=20_000, seed=1)
        assert_same_indices(sampled, once, [key for key in sampled.indices if key in once])
        assert bool(sampled.warnings) != dated


def test_a_table_that_begins_at_one_is_stamped_by_the_ends_of_its_hours():
    load = series("2031-01-01 00:00", 240, Random(2))
    by_ends = relcore.Generation(units=PLANT, load=load.shift(1, freq="h"))
    assert assert_every_method_gives(by_ends, by_pandas(load)).warnings == []


@pytest.mark.parametrize(("freq", "step_hours"), [("15min", 0.25), ("10min", 1 / 6), ("3h", 3)])
def test_another_step_is_taken_from_the_times_and_stated(freq, step_hours):
    load = series("2031-01-01 06:00", 500, Random(3), freq)
    exact = assert_every_method_gives(relcore.Generation(units=PLANT, load=load), by_pandas(load, step_hours))
    assert "apart, so each step counts as" in exact.warnings[0]


@pytest.mark.parametrize(("freq", "step_hours"), [("h", 1), ("30min", 0.5)])
def test_dates_without_times_of_day(freq, step_hours):
    load = series("2031-01-01", round(240 / step_hours), Random(4), freq)
    result = relcore.Generation(units=PLANT, load=load.set_axis(load.index.normalize())).run()
    assert {key: result[key].value for key in ("lole_hours", "lole_days")} == pytest.approx(by_pandas(load, step_hours))
    assert bool(result.warnings) == (step_hours != 1)


def test_days_follow_the_local_clock_through_its_changes():
    load = series(pd.Timestamp("2031-01-01", tz="Europe/Berlin"), 8760, Random(5))
    assert assert_every_method_gives(relcore.Generation(units=PLANT, load=load), by_pandas(load)).warnings == []


def test_years_need_not_follow_each_other():
    load = pd.concat([series(f"{year}-01-01", 8760, Random(year)) for year in (2015, 2019)])
    result = relcore.Generation(units=PLANT, load=load).run()
    assert result["lole_days"].value == pytest.approx(by_pandas(load, years=2)["lole_days"])
    assert result.warnings == []


def test_part_of_a_year_is_left_out_with_a_warning():
    load = series("2021-01-01", 8760 + 2000, Random(6))
    result = relcore.Generation(units=PLANT, load=load).run()
    assert result["lole_hours"].value == pytest.approx(by_pandas(load[:8760])["lole_hours"])
    assert "last 2,000 h of the load table, from row 8,761" in result.warnings[0]


def test_gaps_and_maintenance_outside_the_load_are_named():
    load = series("2031-07-01", 100, Random(7))
    with_gap = relcore.Generation(units=PLANT, load=load.drop(load.index[50]))
    assert "first after 2031-07-03 01:00" in with_gap.run().warnings[0]
    too_early = relcore.Generation(units=PLANT, load=load, maintenance=[{"unit": "Plant", "first_day": 2, "days": 1}])
    assert "no effect" in too_early.run().warnings[0]


def test_maintenance_days_beyond_a_year_count_through_all_the_years():
    firm = [{"name": "Plant", "capacity_mw": 100, "forced_outage_rate": 0}]
    planned = [{"unit": "Plant", "first_day": 400, "days": 6}]
    result = relcore.Generation(units=firm, load=[{"mw": 50, "count": 3 * 8760}], maintenance=planned).run()
    assert result["lole_days"].value == pytest.approx(2)
    assert "no row is repeated" in result.warnings[1]


def test_several_years_run_on_a_congruential_generator_without_overlap():
    study = relcore.Generation(units=PLANT, load=series("2021-01-01", 3 * 8760, Random(8)))
    generator = relcore.random.LCG(6364136223846793005, 1442695040888963407, 2**64)
    sampled = study.run("sequential", samples=3000, seed=1, generator=generator)
    assert near(sampled["lole_hours"], study.run()["lole_hours"].value)
    assert sampled.warnings == []


def assert_exactly(load, wanted, **settings):
    result = relcore.Generation(units=PLANT, load=load, **settings).run()
    assert {key: result[key].value for key in wanted} == pytest.approx(wanted)
    return result.warnings


def test_the_last_hour_of_a_day_may_end_at_24():
    load = series("2031-01-30", 120, Random(9))
    by_ends = [{"time": f"{start.date()} {start.hour + 1:02}:00", "mw": mw} for start, mw in load.items()]
    assert assert_exactly(by_ends, by_pandas(load)) == []


@pytest.mark.parametrize("zone", ["Europe/Berlin", "America/Chicago", "Australia/Sydney"])
def test_changes_of_a_clock_without_a_zone_are_no_gaps(zone):
    load = series(pd.Timestamp("2031-01-01", tz=zone), 8760, Random(10)).tz_localize(None)
    assert assert_exactly(load, by_pandas(load)) == []
    one_more_missing = load.drop(pd.Timestamp("2031-03-03 02:00"))
    assert "in 3 places" in assert_exactly(one_more_missing, by_pandas(one_more_missing))[0]


@pytest.mark.parametrize(("year", "day", "is_gap"), [(2032, 29, False), (2032, 28, True), (2031, 28, True)])
def test_only_29_february_may_be_missing(year, day, is_gap):
    load = series(f"{year}-02-20", 480, Random(11))
    load = load[load.index.day != day]
    assert bool(assert_exactly(load, by_pandas(load))) == is_gap


def test_daily_peaks_may_carry_their_hour_and_zone():
    rng = Random(12)
    load = series(pd.Timestamp("2030-01-01", tz="Europe/Berlin"), 730, rng, "D")
    at_peak = load.set_axis(load.index + pd.to_timedelta(rng.choices(range(8, 20), k=730), "h"))
    for peaks in (load, at_peak):
        assert assert_exactly(peaks, {"lole_days": by_pandas(load, years=2)["lole_days"]}, load_step="day") == []


@pytest.mark.parametrize(
    ("starts", "days"),
    [(["2019-06-03", "2020-06-01", "2021-05-31"], 91), (["2015-04-01", "2019-01-01", "2020-01-01"], 365)],
)
def test_a_year_that_resumes_after_a_long_gap_is_not_cut_in_two(starts, days):
    load = pd.concat([series(start, 24 * days, Random(start)) for start in starts])
    assert assert_exactly(load, by_pandas(load, years=3)) == []


def test_years_that_carry_the_same_dates_are_not_summed():
    years = [series("2031-01-01", 8760, Random(seed)) for seed in (13, 14)]
    wanted = pd.DataFrame([by_pandas(year) for year in years]).mean().to_dict()
    exact = assert_every_method_gives(relcore.Generation(units=PLANT, load=pd.concat(years)), wanted)
    assert "the same dates 2 times" in exact.warnings[0]


def test_an_hourly_table_that_is_called_daily_peaks_is_named():
    study = relcore.Generation(units=PLANT, load=series("2031-01-01", 48, Random(15)), load_step="day")
    assert "several rows for one date" in study.run().warnings[0]
