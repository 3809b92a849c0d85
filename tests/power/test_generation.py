import itertools
import math
import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from scipy import stats

import relcore
from relcore import CapacityOutageTable, UnitStates
from relcore.power.generation import periods

from support import near, randoms, refusal, rows


def random_system(rng):
    units = [
        {
            "name": f"U{k}",
            "capacity_mw": rng.choice([10, 20.5, 30.25]),
            "forced_outage_rate": rng.uniform(0.05, 0.3),
            "repair_hours": rng.uniform(5, 40),
            "count": rng.randint(1, 2),
        }
        for k in range(rng.randint(1, 3))
    ]
    total, step = sum(u["capacity_mw"] * u["count"] for u in units), rng.choice(["hour", "day"])
    load = [
        {"mw": round(rng.uniform(0.3, 0.9) * total / 0.25) * 0.25, "wind_mw": rng.choice([0, 2.5])}
        for _ in range(72 if step == "hour" else 5)
    ]
    data = {"units": units, "load": load, "load_step": step, "load_uncertainty": rng.choice([0, 0, 0.05])}
    data["derated_states"] = rows("unit outage_mw probability repair_hours", ("U0", 4, 0.1, 12))[: rng.randint(0, 1)]
    data["maintenance"] = [
        {"unit": u["name"], "first_day": rng.randint(1, 3), "days": rng.randint(1, 2)}
        for u in units
        if rng.random() < 0.5
    ]
    return data


def by_hand(data):
    """Over every state of every unit, and every step."""
    hours, machines = (1 if data["load_step"] == "hour" else 24), []
    steps, days = len(data["load"]), len(data["load"]) * hours // 24
    for unit in data["units"]:
        states = [(unit["capacity_mw"], unit["forced_outage_rate"], unit["repair_hours"])]
        states += [
            (d["outage_mw"], d["probability"], d["repair_hours"])
            for d in data["derated_states"]
            if d["unit"] == unit["name"]
        ]
        off = {
            (m["first_day"] - 1 + k) % days
            for m in data["maintenance"]
            if m["unit"] == unit["name"]
            for k in range(m["days"])
        }
        for copy in range(unit["count"]):
            running = np.array([copy or step * hours // 24 not in off for step in range(steps)], float)
            machines.append((unit["capacity_mw"], [(0, 1 - sum(s[1] for s in states), None), *states], running))
    sigmas = range(-3, 4) if data["load_uncertainty"] else [0]
    odds = np.diff(stats.norm.cdf([-np.inf, *(k + 0.5 for k in sigmas[:-1]), np.inf]))
    found = np.zeros(4)
    for sigma, weight in zip(sigmas, odds, strict=True):
        net = np.array([row["mw"] * (1 + sigma * data["load_uncertainty"]) - row["wind_mw"] for row in data["load"]])
        short = {
            state: net
            - sum((mw - states[k][0]) * running for (mw, states, running), k in zip(machines, state, strict=True))
            for state in itertools.product(*(range(len(states)) for _, states, _ in machines))
        }
        for state, lack in short.items():
            p, lost = weight * math.prod(m[1][k][1] for m, k in zip(machines, state, strict=True)), lack > 1e-9
            onsets = (lost & ~np.roll(lost, 1)).sum()
            onsets += sum(
                hours / machines[n][1][k][2] * (lost & (short[*state[:n], 0, *state[n + 1 :]] <= 1e-9)).sum()
                for n, k in enumerate(state)
                if k
            )
            peaks = net.reshape(days, -1).argmax(1) + np.arange(days) * (steps // days)
            found += p * np.array([lost.sum() * hours, lack[lost].sum() * hours, lost[peaks].sum(), onsets])
    return dict(zip(("lole_hours", "eens_mwh", "lole_days", "lolf_per_year"), found, strict=True))


@given(randoms)
def test_random_systems_against_brute_force(rng):
    study, wanted = relcore.Generation(**(data := random_system(rng))), by_hand(data)
    exact = study.run()
    if data["load_step"] == "day":
        assert all(math.isnan(exact[key].value) for key in ("lole_hours", "eens_mwh", "lolf_per_year"))
        wanted = {"lole_days": wanted["lole_days"], "lolp": wanted["lole_hours"] / (24 * len(data["load"]))}
    assert {key: exact[key].value for key in wanted} == pytest.approx(wanted)
    for sampled in (study.run("monte_carlo", samples=100_000, seed=1), study.run("sequential", samples=20_000, seed=1)):
        assert [key for key in wanted if key in sampled and not near(sampled[key], wanted[key])] == []


@pytest.mark.parametrize("uncertainty", [0, 0.04])
def test_a_straight_curve_is_the_limit_of_fine_steps(uncertainty):
    sloped = relcore.example("six_units").replace(peak_mw=210, low_mw=110, load_uncertainty=uncertainty)
    stepped = sloped.replace(
        peak_mw=None, low_mw=None, load=[{"mw": 210 - 100 * (k + 0.5) / 8760} for k in range(8760)]
    ).run()
    exact, states, years = (
        sloped.run(),
        sloped.run("monte_carlo", samples=1e6, seed=1),
        sloped.run("sequential", samples=30_000, seed=1),
    )
    for key in ("lolp", "eens_mwh"):
        assert exact[key].value == pytest.approx(stepped[key].value, rel=1e-3)
    assert all(
        near(sampled[key], exact[key].value) for sampled in (states, years) for key in sampled.indices if key in exact
    )


def test_the_published_values_of_the_ieee_test_system():
    result = relcore.example("rts79").run()
    assert [result[key].value for key in ("lole_hours", "lole_days", "eens_mwh")] == pytest.approx(
        [9.39418, 1.36886, 1176], rel=3e-4
    )


def test_a_leap_year_counts_its_own_hours():
    study = relcore.Generation(
        units=rows("name capacity_mw forced_outage_rate", ("U", 10, 0.1)), load=[{"mw": 10, "count": 8784}]
    )
    assert (study.run()["lole_hours"].value, study.run()["lole_days"].value) == pytest.approx((878.4, 36.6))


def test_the_table_is_binomial_and_removing_a_unit_is_stable():
    unit, odd = UnitStates.two_state(0.1, 0.02, 50), UnitStates.two_state(7.3, 0.9, 10)
    frame = CapacityOutageTable.of([unit] * 30).add(odd).remove(odd).frame()
    k = np.arange(31)
    assert frame["outage_mw"].tolist() == (k / 10).tolist()
    assert frame["probability"].to_numpy() == pytest.approx(stats.binom.pmf(k, 30, 0.02), rel=1e-10, abs=0)
    assert frame["departures_down_per_year"].to_numpy() == pytest.approx(k * 8760 / 50)
    assert frame["cumulative_frequency_per_year"].to_numpy() == pytest.approx(
        frame["probability"].to_numpy() * k * 8760 / 50, rel=1e-9, abs=0
    )


def many_units(decimals):
    sizes = np.random.default_rng(1).uniform(20, 120, 200).round(decimals)
    return relcore.Generation(
        peak_mw=0.87 * sizes.sum().round(),
        units=[{"name": k, "capacity_mw": mw, "forced_outage_rate": 0.08} for k, mw in enumerate(sizes)],
    )


def test_a_rounded_table_says_so():
    rounded = many_units(7).run()
    assert "rounded to a step" in rounded.warnings[0]
    assert near(many_units(7).run("monte_carlo", samples=1e6, seed=1)["lolp"], rounded["lolp"].value)
    assert many_units(1).run().warnings == []


def test_gram_charlier_is_close_for_many_units_and_warns_for_few():
    study = many_units(0)
    approximate = study.run("gram_charlier")
    assert approximate.warnings == []
    assert all(
        approximate[key].value == pytest.approx(study.run()[key].value, rel=0.03) for key in ("lolp", "eens_mwh")
    )
    assert "poor" in relcore.example("daily_peaks").run("gram_charlier").warnings[0]


def test_storage_covers_the_start_of_each_outage():
    units = rows("name capacity_mw mttf_hours repair_hours", ("Firm", 1000, 2000, 4))
    study = relcore.Generation(units=units, peak_mw=10, storage=rows("name power_mw energy_mwh", ("B", 10, 20)))
    years = study.run("sequential", samples=40_000, seed=1)
    assert years["lole_hours"].value == pytest.approx(8760 * 4 / 2004 * math.exp(-0.5), rel=0.02)
    assert "leaves the storage out" in study.run().warnings[0]


def test_storage_charges_at_its_efficiency():
    firm, load = rows("name capacity_mw forced_outage_rate", ("Firm", 100, 0)), rows("mw count", (90, 4), (110, 20)) * 3
    store = rows("name power_mw energy_mwh efficiency initial_charge", ("B", 50, 500, 0.75, 0))
    years = relcore.Generation(units=firm, load=load, storage=store).run("sequential", samples=10, seed=1)
    assert [years[key].value for key in ("lole_hours", "eens_mwh", "loss_days")] == pytest.approx([51, 510, 3])


def test_planning_answers_agree_with_running_the_changed_study():
    study = relcore.example("rts79")

    def changed(scale=1.0, shift=0.0, **more):
        return study.replace(load=[{"mw": row.mw * scale + shift} for row in study.load], **more).run()

    allowed = study.ask("allowed_peak", target=0.1)["peak_mw"].value
    assert changed(allowed / 2850)["lole_days"].value <= 0.1 < changed((allowed + 0.01) / 2850)["lole_days"].value
    assert study.ask("growth", growth=0.05, years=2).tables["growth"]["eens_mwh"][2] == pytest.approx(
        changed(1.1025)["eens_mwh"].value
    )
    assert study.ask("peak_risk").tables["peak_risk"]["lole_hours"][10] == pytest.approx(9.394175)
    elcc = study.ask("elcc", capacity_mw=400, forced_outage_rate=0.12)["elcc_mw"].value
    larger = [*study.units, {"name": "New", "capacity_mw": 400, "forced_outage_rate": 0.12}]
    assert changed(shift=elcc, units=larger)["lole_hours"].value == pytest.approx(9.394175, rel=2e-3)
    assert study.ask("elcc", capacity_mw=50, forced_outage_rate=0)["elcc_mw"].value == pytest.approx(50)


def test_faults_are_named():
    study = relcore.example("six_units")
    refusal(
        lambda: study.replace(
            units=rows("name capacity_mw forced_outage_rate mttf_hours repair_hours", ("U9", 9, 0.1, 950, 50))
        ),
        "U9",
        "0.05",
    )
    refusal(
        lambda: study.replace(units=rows("name capacity_mw forced_outage_rate count", ("U", 9, 0.1, 10**9))), "count"
    )
    refusal(
        lambda: study.replace(maintenance=rows("unit first_day days count", ("G", 1, 9, 4), ("G", 5, 9, 3))),
        "row 2",
        "day 5",
    )
    refusal(lambda: study.replace(load=[{"mw": 3}]), "peak_mw")


def test_a_unit_is_removed_by_its_numbers():
    units = rows("name capacity_mw count failures_per_year repair_hours", ("A", 30, 2, 8760 / 450, 50))
    units += rows("name capacity_mw forced_outage_rate", ("B", 20, 0.05))
    table = relcore.Generation(peak_mw=40, units=units).capacity_outage_table()
    for unit in (UnitStates.two_state(30, 0.1), UnitStates.two_state(30, 0.1, 50)):
        assert table.remove(unit).frame()["probability"].tolist() == pytest.approx([0.855, 0.045, 0.095, 0.005])
    assert table.remove(UnitStates.two_state(20, 0.05)).installed_mw == 60
    refusal(lambda: table.remove(UnitStates.two_state(30, 0.1, 70)), "holds 0")
    refusal(lambda: table.remove(UnitStates.two_state(30, 0.1), -1), "whole number")
    refusal(lambda: table.add(UnitStates.two_state(30, 0.1), -1), "whole number")
    two_kinds = table.add(UnitStates.two_state(30, 0.1, 70))
    refusal(lambda: two_kinds.remove(UnitStates.two_state(30, 0.1)), "different repair times")


def test_daily_peaks_give_no_hours_or_energy_by_any_method():
    units = rows("name capacity_mw count forced_outage_rate repair_hours", ("A", 50, 3, 0.02, 40))
    study = relcore.Generation(units=units, load_step="day", load=rows("mw count", (120, 100), (80, 265)))
    for method in study.methods:
        result = study.run(method, samples=20_000, seed=1)
        defined = [key for key, estimate in result.items() if not math.isnan(estimate.value)]
        assert defined == ["lole_days", "lolp"]
    assert study.ask("peak_risk").tables["peak_risk"]["eens_mwh"].isna().all()
    assert "eens_mwh" not in study.ask("sweep", column="load_uncertainty", first=0, last=0.1).tables["sweep"]
    assert study.ask("elcc", capacity_mw=50, forced_outage_rate=0)["elcc_mw"].value == pytest.approx(50)
    refusal(lambda: study.ask("allowed_peak", index="eens_mwh", target=5), "daily peaks")


def test_zeros_stand_for_never_failing_and_nothing_else():
    def with_import(**data):
        plant = {"name": "Plant", "capacity_mw": 50, "forced_outage_rate": 0.1, "repair_hours": 10}
        return relcore.Generation(peak_mw=60, units=[plant, {"name": "Import", "capacity_mw": 20, **data}])

    for data in ({"forced_outage_rate": 0, "mttf_hours": 0}, {"failures_per_year": 0}):
        result = with_import(**data, repair_hours=0).run()
        assert result["eens_mwh"].value == pytest.approx(0.1 * 40 * 8760)
        assert result["lolf_per_year"].value == pytest.approx(0.1 / 10 * 8760)
    refusal(lambda: with_import(forced_outage_rate=0.1, repair_hours=0), "row 2", "repair_hours")
    refusal(lambda: with_import(mttf_hours=0, repair_hours=5), "row 2", "mttf_hours")


def test_tables_that_are_too_large_to_keep_give_the_same_answers(monkeypatch):
    study = relcore.example("rts79")
    planned = [{"unit": unit.name, "first_day": 1 + 45 * k, "days": 60} for k, unit in enumerate(study.units[:8])]
    study = study.replace(maintenance=planned)

    def answers():
        allowed = study.ask("allowed_peak", target=1)["peak_mw"].value
        return [allowed, *(estimate.value for estimate in study.run().values())]

    kept = answers()
    monkeypatch.setattr(periods, "_MOST_LEVELS_KEPT", 0)
    assert answers() == pytest.approx(kept, rel=1e-9)


@pytest.mark.slow
def test_maintenance_with_finely_given_capacities_needs_little_memory():
    units = [
        {"name": k, "capacity_mw": round(40 + (k * 37.13) % 140, 2), "forced_outage_rate": 0.05, "repair_hours": 40}
        for k in range(60)
    ]
    planned = [{"unit": k, "first_day": 1 + 5 * k, "days": 14} for k in range(60)]
    study = relcore.Generation(units=units, peak_mw=5000, maintenance=planned)
    tracemalloc.start()
    try:
        study.run()
        _, peak_bytes = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert peak_bytes < 250e6
