import math

import numpy as np
import pytest
from scipy import stats

import relcore
from relcore.power.feeder.islands import clear_sky

from support import column_near, near, refusal, rows


def island(*resources, loads=(("L", 500, False),), hours=4, **more):
    """Two outages a year outside a microgrid."""
    return relcore.Feeder(
        sources=["S"],
        sections=rows(
            "name from to failures_per_year repair_hours", ("Line", "S", "P", 2, hours), ("Spur", "P", "L", 0, 1)
        ),
        loads=[{"node": "L", "customers": 10, **row} for row in rows("name average_kw critical profile", *loads)],
        microgrids=[{"name": "M", "section": "Spur", "islanding_success": more.pop("success", 1)}],
        resources=[{"name": k, "microgrid": "M", **resource} for k, resource in enumerate(resources)],
        **more,
    )


def battery(kw, kwh, **more):
    return {"type": "battery", "rated_kw": kw, "energy_kwh": kwh, **more}


def both_give(study, saifi, saidi, rel=1e-9):
    exact, sampled = study.run(), study.run("monte_carlo", seed=1)
    assert (exact["saifi"].value, exact["saidi"].value) == pytest.approx((saifi, saidi), rel=rel)
    assert near(sampled["saifi"], saifi)
    assert near(sampled["saidi"], saidi)


def test_without_resources_it_has_no_limit():
    both_give(island(success=0.75), 0.5, 2)


def test_a_battery_runs_out():
    lasts = math.exp(-1.6 / 4)
    both_give(
        island(battery(500, 1000, initial_charge=0.8), success=0.9), 2 * (0.1 + 0.9 * lasts), 8 * (0.1 + 0.9 * lasts)
    )


def test_a_diesel_may_fail_to_start():
    both_give(island({"type": "diesel", "rated_kw": 600, "start_failure": 0.3}), 0.6, 2.4, rel=0.15)


def test_a_resource_may_be_out_or_fail_while_it_runs():
    study = island({"type": "diesel", "rated_kw": 600, "failures_per_year": 876, "repair_hours": 5})
    sampled = study.run("monte_carlo", seed=1)
    assert near(sampled["saidi"], 8 / 3)
    assert 2 / 3 < sampled["saifi"].value < 2 * (1 / 3 + 4 / 15)


def test_critical_loads_come_first():
    study = island(battery(250, 400), loads=[("Homes", 300, False), ("Clinic", 200, True)])
    wanted = np.array([2, 2 * math.exp(-0.5)])
    assert study.run().tables["load_points"]["failures_per_year"].to_numpy() == pytest.approx(wanted)
    assert column_near(study.run("monte_carlo", seed=1).tables["load_points"], "failures_per_year", wanted)


def test_wind_follows_its_speeds_and_power_curve():
    study = island({"type": "wind", "rated_kw": 1000, "mean_wind_speed": 8})
    speeds, enough = stats.weibull_min(2, scale=8 / math.gamma(1.5)), ((3**3 + 12**3) / 2) ** (1 / 3)
    short = speeds.cdf(enough) + speeds.sf(25)
    sampled = study.replace(
        repair_distribution="fixed", sections=[s.to_dict() | {"repair_hours": 1e-3} for s in study.sections]
    )
    assert near(sampled.run("monte_carlo", seed=1)["saidi"], 2e-3 * short)


def test_the_sun_follows_day_and_season():
    sun = clear_sky(40).reshape(365, 24)
    assert (sun[171] > 0).sum() in (14, 16)
    assert (sun[354] > 0).sum() in (8, 10)
    assert sun[171].max() == pytest.approx(math.cos(math.radians(40 - 23.44)), abs=0.01)
    study = island({"type": "pv", "rated_kw": 1000, "latitude": 40, "cloud": 0}, hours=0.01)
    assert near(study.run("monte_carlo", seed=1)["saidi"], 0.02 * (sun < 0.5).mean())


def test_own_profiles_and_the_energy_balance_of_one_islanding():
    profiles = rows("profile value", *(("Sun", float(8 <= h < 16)) for h in range(24)), ("Demand", 1), ("Demand", 3))
    study = island(
        {"type": "pv", "rated_kw": 900, "profile": "Sun"},
        battery(800, 3000, efficiency=0.8),
        loads=[("L", 400, False, "Demand")],
        profiles=profiles,
    )
    tables = study.ask("islanding", hour=6, hours=30, samples=3200, seed=1).tables
    trace = tables["islanding"]
    assert set(trace["demand_kw"]) == {200, 600}
    assert (trace["served_kw"] <= trace["renewable_kw"] + trace["battery_kw"] + 1e-9).all()
    drawn = np.where(trace["battery_kw"] < 0, 0.8, 1)[:-1] * trace["battery_kw"][:-1] * np.diff(trace["hours"])
    assert np.diff(trace["charge_kwh"]) == pytest.approx(-drawn.to_numpy(), abs=1e-6)
    assert trace["charge_kwh"].between(-1e-6, 3000 + 1e-6).all()
    assert trace["served_kw"].min() == 0
    none, unlimited, real = tables["scenarios"]["saidi"]
    assert unlimited == 0 < real < none


def test_the_alancuma_comparison_has_the_published_load_points():
    loads = relcore.example("alancuma_microgrids").scenario("A, wind").run().tables["load_points"].set_index("name")
    assert loads.loc["Yük 7", ["failures_per_year", "outage_hours"]].tolist() == pytest.approx([3.66, 8.89], rel=0.005)


def test_faults_are_named():
    refusal(lambda: island({"type": "battery", "rated_kw": 5}), "resources, row 1", "energy_kwh")
    refusal(lambda: island({"type": "wind", "rated_kw": 5, "latitude": 3}), "latitude", "mean_wind_speed")


@pytest.mark.parametrize(("plant", "maifi"), [(battery(500, 1000), 0), (battery(500, 10), 2), (battery(400, 1000), 12)])
def test_a_momentary_interruption_gets_in_when_the_resources_fall_short(plant, maifi):
    """Ten reclosings a year, which need power only, and two switchings of three minutes, which need 25 kWh too."""
    sections = rows(
        "name from to failures_per_year repair_hours from_device temporary_per_year",
        ("Line", "S", "P", 0, 4, "recloser", 10),
        ("Other", "P", "Q", 2, 4, "disconnector", 0),
        ("Spur", "P", "L", 0, 1),
    )
    study = island(plant, switching_hours=0.05).replace(sections=sections)
    both_give(study, 0, 0)
    assert study.run()["maifi"].value == pytest.approx(maifi)
    assert near(study.run("monte_carlo", samples=5000, seed=1)["maifi"], maifi)
