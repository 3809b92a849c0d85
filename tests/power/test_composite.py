import itertools
import math
import random

import numpy as np
import pytest
from hypothesis import given
from scipy.optimize import linprog

import relcore
from relcore.power.composite import analytic, simulation
from relcore.sampling.chunks import Chunk

from support import column_near, near, randoms, refusal, rows


def random_grid(rng, lines=4):
    size = rng.randint(3, 4) if lines == 4 else 9
    buses = [
        {"name": k, "load_mw": rng.choice([0, 20, 35, 50, -8]) if k else 30, "priority": rng.random()}
        for k in range(size)
    ]
    units = [
        {
            "name": f"G{k}",
            "bus": rng.randrange(size),
            "capacity_mw": rng.uniform(40, 110),
            "failures_per_year": 20,
            "repair_hours": 40,
        }
        for k in range(lines // 2)
    ]
    ends = [(k, rng.randrange(k)) for k in range(1, size)] + [
        rng.sample(range(size), 2) for _ in range(lines + 1 - size)
    ]
    rows_ = [
        {
            "name": f"L{k}",
            "from": a,
            "to": b,
            "reactance_pu": rng.uniform(0.05, 0.5),
            "rating_mw": rng.choice([None, 15.5, 31, 62]),
            "failures_per_year": 10,
            "repair_hours": 60,
        }
        for k, (a, b) in enumerate(ends)
    ]
    return {"buses": buses, "units": units, "lines": rows_}


def shed_by_programmes(data, out, level):
    """The least total; then, holding it, the least weighted by priority."""
    buses, lines = data["buses"], [line for line in data["lines"] if line["name"] not in out]
    n, m, load = len(buses), len(lines), level * np.array([bus["load_mw"] for bus in buses], float)
    capacity = np.bincount(
        [u["bus"] for u in data["units"]], [u["capacity_mw"] * (u["name"] not in out) for u in data["units"]], n
    )
    incidence = np.zeros((n, m))
    for k, line in enumerate(lines):
        incidence[[line["from"], line["to"]], k] = 1, -1
    equal = np.hstack([np.eye(n), np.eye(n), -incidence, np.zeros((n, n))])
    if data.get("criterion", "dc_flow") == "dc_flow":
        equal = np.vstack(
            [
                equal,
                np.hstack(
                    [
                        np.zeros((m, 2 * n)),
                        np.diag([line["reactance_pu"] for line in lines]).reshape(m, m),
                        -incidence.T,
                    ]
                ),
            ]
        )
    limits = [line["rating_mw"] if data.get("criterion") != "balance" else None for line in lines]
    bounds = (
        [(0, mw) for mw in (*(capacity - load.clip(max=0)), *load.clip(0))]
        + [(r and -r, r) for r in limits]
        + [(None, None)] * n
    )
    total, right = np.r_[np.zeros(n), np.ones(n), np.zeros(m + n)], np.r_[load.clip(0), np.zeros(len(equal) - n)]
    least = linprog(total, A_eq=equal, b_eq=right, bounds=bounds).fun
    if least < 1e-7:
        return np.zeros(n)
    ranks = np.argsort(np.argsort([bus["priority"] if bus["load_mw"] > 0 else 9 for bus in buses]))
    return linprog(np.r_[np.zeros(n), ranks, np.zeros(m + n)], [total], [least + 1e-9], equal, right, bounds).x[
        n : 2 * n
    ]


def by_hand(data, levels):
    """LOLE, EENS and LOLF of the system and of each bus with a load."""
    parts = {
        row["name"]: (row["failures_per_year"] / 8760, 1 / row["repair_hours"]) for row in data["units"] + data["lines"]
    }
    loaded = [bus["name"] for bus in data["buses"] if bus["load_mw"] > 0]
    states = [frozenset(c) for size in range(len(parts) + 1) for c in itertools.combinations(parts, size)]
    shed = {s: np.array([shed_by_programmes(data, s, level)[loaded] for level in levels]) for s in states}
    shed = {s: np.column_stack([mw.sum(1), mw]) for s, mw in shed.items()}
    found = np.zeros((3, len(loaded) + 1))
    for s in states:
        p, lost = math.prod(rates[name not in s] / sum(rates) for name, rates in parts.items()), shed[s] > 1e-5
        onsets = (lost & ~np.roll(lost, 1, 0)).sum(0) + sum(
            rates[name in s] * (~lost & (shed[s ^ {name}] > 1e-5)).sum(0) for name, rates in parts.items()
        )
        found += p * np.array([lost.sum(0), shed[s].sum(0), onsets])
    return found


@pytest.mark.parametrize("seed", range(9))
def test_small_grids_against_one_programme_per_state(seed):
    data = random_grid(random.Random(seed)) | {
        "criterion": ["dc_flow", "transport", "dc_flow", "balance", "dc_flow"][seed % 5]
    }
    levels, total = [1.0, 0.45, 0.8][: 1 + 2 * (seed % 2)], sum(max(bus["load_mw"], 0) for bus in data["buses"])
    study, wanted = relcore.Composite(**data, load=[{"mw": total * level} for level in levels]), by_hand(data, levels)
    exact, keys = study.run(), ("lole_hours", "eens_mwh", "lolf_per_year")
    found = np.array([[exact[key].value, *exact.tables["load_points"][key]] for key in keys])
    assert found == pytest.approx(wanted, rel=1e-5, abs=1e-8)
    for sampled in (
        study.run("monte_carlo", samples=100_000, seed=1),
        study.run("sequential", samples=100_000, seed=1),
    ):
        for key, values in ((key, values) for key, values in zip(keys, wanted, strict=True) if key in sampled):
            assert near(sampled[key], values[0])
            assert column_near(sampled.tables["load_points"], key, values[1:])


@given(randoms)
def test_the_screen_changes_no_result(rng):
    data = random_grid(rng, lines=12) | {
        "max_order": 2,
        "criterion": rng.choice(["dc_flow"] * 4 + ["transport", "balance"]),
    }
    data["lines"][-1]["reactance_pu"] = rng.choice([0, -0.03, 0.2])
    study = relcore.Composite(**data)
    screened, solved = (analytic.solve(study, screened).tables["load_points"] for screened in (True, False))
    for key in ("lolp", "eens_mwh", "lolf_per_year"):
        assert screened[key].to_numpy() == pytest.approx(
            solved[key].to_numpy(), rel=1e-5, abs=1e-4 * (key == "eens_mwh") + 1e-9
        )


def test_the_screen_spares_the_programmes_on_a_tight_grid():
    study = relcore.example("rts79_grid")
    study = study.replace(lines=[line.to_dict() | {"rating_mw": 0.6 * line.rating_mw} for line in study.lines])
    screened, solved = (
        simulation.StateSampler.of(study, flag).tally(relcore.random.SFC64().stream(1), Chunk(0, 3000, 0, 0))
        for flag in (True, False)
    )
    for measure in screened.keys() - {"linear_programs"}:
        assert screened[measure] == pytest.approx(solved[measure], rel=1e-6, abs=1e-4), measure
    assert screened["linear_programs"] <= 5 < 500 < solved["linear_programs"]


def test_a_straight_curve_is_the_limit_of_fine_steps():
    sloped = relcore.example("rbts").replace(low_mw=90, max_order=3)
    stepped = sloped.replace(low_mw=None, load=[{"mw": 185 - 95 * k / 8759} for k in range(8760)]).run()
    exact = sloped.run()
    for key in ("lolp", "eens_mwh"):
        assert exact.tables["load_points"][key].to_numpy() == pytest.approx(
            stepped.tables["load_points"][key].to_numpy(), rel=5e-3, abs=1e-9
        )
    whole = sloped.replace(max_order=None).run()
    for sampled in (sloped.run("monte_carlo", seed=1), sloped.run("sequential", seed=1)):
        assert [key for key in sampled.indices if not near(sampled[key], whole[key].value)] == []
    assert exact["lolp"].value < whole["lolp"].value < exact["lolp_upper"].value


def two_lines(**more):
    lines = rows(
        "name from to reactance_pu rating_mw failures_per_year repair_hours",
        *((name, "P", "T", 0.1, 60, 8.76, 10) for name in "AB"),
    )
    units = rows("name bus capacity_mw forced_outage_rate", ("G", "P", 150, 0))
    return relcore.Composite(
        **{"buses": rows("name load_mw", ("P", 0), ("T", 100)), "units": units, "lines": lines} | more
    )


def test_the_textbook_indices_by_hand():
    result, q, lam, mu = two_lines().run(), 1 / 101, 8.76, 876
    one, both = 2 * q * (1 - q), q * q
    count, curtailed, energy = (
        one * (lam + mu) + both * 2 * mu,
        one * (lam + mu) * 40 + both * 2 * mu * 100,
        8760 * (40 * one + 100 * both),
    )
    wanted = {
        "lolf_per_year": (1 - q) ** 2 * 2 * lam,
        "state_frequency_per_year": count,
        "load_curtailed_mw_per_year": curtailed,
        "mean_curtailment_mwh": energy / count,
        "isolation_share": 100 * both / (40 * one + 100 * both),
        "bulk_interruption": curtailed / 100,
        "severity_minutes": 0.6 * energy,
    }
    assert {key: result[key].value for key in wanted} == pytest.approx(wanted)
    assert result.tables["maxima"].loc[1, ["max_mw", "max_mw_state", "max_mwh"]].tolist() == [
        100,
        "A, B",
        pytest.approx(500),
    ]
    assert result.tables["contingencies"]["outages"].tolist()[-1] == "A, B"
    assert two_lines(criterion="connectivity").run()["lolp"].value == pytest.approx(both)


def test_common_mode_and_station_outages():
    tower = rows("name members failures_per_year repair_hours", ("Tower", "A, B", 0.876, 100))
    station = [{"name": "P", "failures_per_year": 0.876, "repair_hours": 100}, {"name": "T", "load_mw": 100}]
    for study in (
        two_lines(criterion="connectivity", common_mode=tower),
        two_lines(criterion="connectivity", buses=station),
    ):
        assert study.run()["lolp"].value == pytest.approx(1 - 100 / 101 * (1 - 1 / 101**2))
        assert near(study.run("sequential", seed=1)["lolp"], study.run()["lolp"].value)


def test_a_truncated_enumeration_says_what_it_left_out():
    result = two_lines(max_order=0).run()
    assert result["unexamined_probability"].value == pytest.approx(1 - (100 / 101) ** 2)
    assert "lower bounds" in result.warnings[0]


def test_ratings_against_peak():
    table = two_lines().ask("ratings", ratings=[1, 2], peaks=[0.5, 1], method="analytic").tables["ratings"]
    assert table["lolp"].tolist() == pytest.approx([1 / 101**2, 1 - (100 / 101) ** 2, 1 / 101**2, 1 / 101**2])


def test_faults_are_named():
    refusal(
        lambda: two_lines(common_mode=rows("name members failures_per_year repair_hours", ("X", "A, Z", 1, 1))),
        "common_mode, row 1",
        "'Z'",
    )
    refusal(lambda: two_lines(low_mw=500), "low_mw")


def test_a_rating_swept_from_zero_is_never_taken_as_unlimited():
    def swept(study):
        return study.ask("sweep", table="lines", row="*", column="rating_mw", first=0, last=60, steps=2)

    without_lines = swept(two_lines(criterion="transport"))
    assert without_lines.tables["sweep"]["eens_mwh"][0] == pytest.approx(8760 * 100)
    assert without_lines.warnings == []
    refused = swept(two_lines())
    assert math.isnan(refused.tables["sweep"]["eens_mwh"][0])
    assert "At 0: Under dc_flow" in refused.warnings[0]


def test_a_rating_of_zero_in_the_table_says_how_it_is_read():
    study = two_lines()
    result = study.replace(lines=[line.to_dict() | {"rating_mw": 0} for line in study.lines]).run()
    assert result["lolp"].value == pytest.approx(1 / 101**2)
    assert "no limit" in result.warnings[0]
