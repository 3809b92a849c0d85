"""The probability of no system failure over a mission, against closed forms and a Markov chain on all the states."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import given
from scipy import integrate, linalg, stats

import relcore
from relcore import k_of_n, parallel, series
from relcore.formats.results import pack, unpack
from relcore.logic.mission import survival
from relcore.report import report_html
from relcore.views import display

from logic_systems import random_network, random_tree
from support import column_near, near, randoms, refusal, rows


def unit(failures_per_year, repair_hours):
    return {"failures_per_year": failures_per_year, "repair_hours": repair_hours}


def by_all_states(system, hours):
    """The unreliability and the MTTF, from the forward equations on every state of the elements."""
    names = list(system.lives)
    states = [frozenset(down) for size in range(len(names) + 1) for down in itertools.combinations(names, size)]
    working = [state for state in states if not system.fails(state)]
    at_start = {name: life.get("unreliability", 0) for name, life in system.lives.items()}
    initial = [math.prod(at_start[n] if n in state else 1 - at_start[n] for n in names) for state in working]

    def generator(t):
        matrix = np.zeros((len(working), len(working)))
        for (row, state), (name, life) in itertools.product(enumerate(working), system.lives.items()):
            shape = life.get("weibull_shape", 1)
            scale = life.get("weibull_scale_hours") or life.get("mttf_hours", math.inf)
            rate = (
                1 / life.get("repair_hours", math.inf) if name in state else shape / scale * (t / scale) ** (shape - 1)
            )
            matrix[row, row] -= rate
            if state ^ {name} in working:
                matrix[working.index(state ^ {name}), row] += rate
        return matrix

    if not working:
        return 1.0, 0.0
    if any("weibull_shape" in life for life in system.lives.values()):
        solution = integrate.solve_ivp(lambda t, p: generator(t) @ p, (0, hours), initial, rtol=1e-10, atol=1e-13)
        return 1 - solution.y[:, -1].sum(), None
    matrix = generator(1.0)
    mean = np.linalg.solve(1e-16 * np.eye(len(matrix)) - matrix, initial).sum() if matrix.diagonal().all() else None
    return 1 - (linalg.expm(matrix * hours) @ initial).sum(), mean if mean is not None and 0 <= mean < 1e8 else None


@pytest.mark.parametrize("make", [random_network, random_tree, lambda rng: random_tree(rng, negation=True)])
@given(rng=randoms)
def test_any_mix_of_lives_against_all_states(make, rng):
    system = make(rng)
    study = system.study
    unreliability, mttf = by_all_states(system, study.mission_hours)
    exact = study.run()
    assert not any("approximation" in warning for warning in exact.warnings)
    assert exact["unreliability"].value == pytest.approx(unreliability, rel=1e-6, abs=1e-10)
    assert exact["reliability"].value == pytest.approx(1 - unreliability, rel=1e-6, abs=1e-10)
    if "over_time" in exact.tables:
        assert exact.tables["over_time"]["unreliability"].iloc[-1] == pytest.approx(unreliability, rel=1e-6, abs=1e-10)
    if mttf is not None and "mttf_hours" in exact:
        assert exact["mttf_hours"].value == pytest.approx(mttf, rel=1e-6)
    for method in study.sampling_methods:
        assert near(study.run(method, samples=4000, seed=1)["unreliability"], unreliability), method


def test_a_line_that_is_nearly_always_available_seldom_lasts_a_year():
    study = series(unit(2, 10)).network(mission_hours=8760)
    exact = study.run()
    assert (exact["reliability"].value, exact["mttf_hours"].value) == pytest.approx((math.exp(-2), 4380))
    assert exact["availability"].value == pytest.approx(4380 / 4390)
    assert exact.warnings == []
    for method in study.sampling_methods:
        sampled = study.run(method, samples=50_000, seed=1)
        curve = sampled.tables["over_time"]
        assert near(sampled["reliability"], math.exp(-2))
        assert column_near(curve, "reliability", np.exp(-curve["hours"].to_numpy() / 4380))


@pytest.mark.parametrize("rate", [1e-4, 1e-7, 1e-11])
def test_a_tiny_unreliability_keeps_its_digits(rate):
    repair, hours = 0.25, 8760
    total = 3 * rate + repair
    fast = (total + math.sqrt(total**2 - 8 * rate**2)) / 2
    slow = 2 * rate**2 / fast
    wanted = (-fast * math.expm1(-slow * hours) + slow * math.expm1(-fast * hours)) / (fast - slow)
    result = parallel([{"failures_per_hour": rate, "repair_hours": 1 / repair}] * 2).run(mission_hours=hours)
    assert result["unreliability"].value == pytest.approx(wanted, rel=1e-9, abs=0)
    assert result["mttf_hours"].value == pytest.approx(total / (2 * rate**2), rel=1e-9)


def birth_and_death(units, needed, rate, repair, hours):
    template = relcore.Markov.templates["shared_crew"]
    study = template(units=units, needed=needed, crews=units, failure_rate=rate, repair_rate=1 / repair).study()
    result = study.replace(times=[hours]).run()
    return result.tables["over_time"]["reliability"].iloc[-1], result["mttf"].value


@pytest.mark.parametrize(("units", "needed"), [(12, 8), (13, 1), (40, 38)])
def test_more_than_ten_elements_are_exact(units, needed):
    block = k_of_n(needed, [{"mttf_hours": 400 * needed, "repair_hours": 400 / needed}] * units)
    result = block.run(mission_hours=20_000)
    wanted = birth_and_death(units, needed, 1 / (400 * needed), 400 / needed, 20_000)
    assert (result["reliability"].value, result["mttf_hours"].value) == pytest.approx(wanted, rel=1e-8)
    assert result.warnings == []


def test_stages_in_series_are_exact_at_any_size():
    result = series([k_of_n(5, [unit(8.76, 40)] * 9)] * 2, [parallel([unit(0.876, 10)] * 2)] * 30).run(
        mission_hours=900
    )

    def reliability(hours):
        return birth_and_death(9, 5, 1e-3, 40, hours)[0] ** 2 * birth_and_death(2, 1, 1e-4, 10, hours)[0] ** 30

    points, weights = np.polynomial.laguerre.laggauss(12)
    guess = result["mttf_hours"].value
    area = guess * sum(w * math.exp(x) * reliability(x * guess) for x, w in zip(points, weights, strict=True))
    assert result["reliability"].value == pytest.approx(reliability(900), rel=1e-9)
    assert guess == pytest.approx(area, rel=1e-3)
    assert result.warnings == []


def test_too_many_states_get_an_approximation_that_says_so():
    result = k_of_n(76, [unit(0.876, 5)] * 80).run(mission_hours=8760)
    reliability, mttf = birth_and_death(80, 76, 1e-4, 5, 8760)
    assert result["unreliability"].value == pytest.approx(1 - reliability, rel=0.02)
    assert result["mttf_hours"].value == pytest.approx(mttf, rel=0.02)
    assert any("Vesely" in warning and "sequential" in warning for warning in result.warnings)


@pytest.mark.parametrize("negation", [False, True])
@given(rng=randoms)
def test_the_approximation_is_close_where_outages_are_short(negation, rng):
    study = random_tree(rng, negation, kinds=["quickly repaired"]).study
    exact = study.run()["unreliability"].value
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(survival.PartChain, "of", lambda *_: None)
        assert study.run()["unreliability"].value == pytest.approx(exact, rel=0.03, abs=0)


def test_the_approximation_keeps_a_fixed_probability_for_the_whole_mission():
    result = k_of_n(78, [unit(8.76, 1)] * 80, 0.9).run(mission_hours=8760)
    with_spare, without_spare = (birth_and_death(80, needed, 1e-3, 1, 8760) for needed in (77, 78))
    reliability, mttf = 0.9 * np.array(with_spare) + 0.1 * np.array(without_spare)
    assert any("Vesely" in warning for warning in result.warnings)
    assert result["unreliability"].value == pytest.approx(1 - reliability, rel=0.03)
    assert result["mttf_hours"].value == pytest.approx(mttf, rel=0.03)


@pytest.mark.parametrize("shape", [0.6, 2.5])
def test_repaired_weibull_lives(shape):
    wearing = {"weibull_shape": shape, "weibull_scale_hours": 2000, "repair_hours": 20}
    in_series = series(wearing, unit(0.5, 40)).run(mission_hours=3000)
    assert in_series["reliability"].value == pytest.approx(math.exp(-(1.5**shape) - 0.5 * 3000 / 8760))
    assert in_series.warnings == []

    with_spare = parallel(wearing, 0.9).run(mission_hours=3000)
    assert with_spare["unreliability"].value == pytest.approx(-0.1 * math.expm1(-(1.5**shape)))

    study = parallel(wearing, wearing).network(mission_hours=5000)
    approximate, sampled = study.run(), study.run("sequential", samples=400_000, seed=1)
    assert approximate["unreliability"].value == pytest.approx(sampled["unreliability"].value, rel=0.1)
    assert any("Weibull" in warning for warning in approximate.warnings)


@pytest.mark.parametrize("shape", [0.5, 3])
def test_a_wearing_unit_beside_a_repaired_one(shape):
    """Once the first has worn out, the system fails if the second is down, and otherwise when it next fails."""
    life, rate, repair = stats.weibull_min(shape, scale=1e6), 1e-6, 0.1
    wearing = {"weibull_shape": shape, "weibull_scale_hours": 1e6}
    result = parallel(wearing, {"failures_per_hour": rate, "repair_hours": 10}).run(mission_hours=1000)

    def down(t):
        return rate / (rate + repair) * -math.expm1(-(rate + repair) * t)

    def fails(t):
        return life.pdf(t) * (down(t) - (1 - down(t)) * math.expm1(-rate * (1000 - t)))

    assert result["unreliability"].value == pytest.approx(integrate.quad(fails, 0, 1000, epsabs=0)[0], rel=1e-6, abs=0)
    assert result["mttf_hours"].value == pytest.approx(life.mean() + (1 - down(1e9)) / rate, rel=1e-6)


def test_a_mission_of_no_length_counts_only_what_is_failed_from_the_start():
    study = series(0.9, parallel(unit(5, 10), unit(5, 10))).network(mission_hours=0)
    assert study.run()["reliability"].value == pytest.approx(0.9)
    assert near(study.run("sequential", samples=10_000, seed=1)["reliability"], 0.9)


def test_a_mission_too_long_to_simulate_has_no_sampled_reliability():
    result = series(unit(100, 1)).run("monte_carlo", mission_hours=1e12, samples=1000, seed=1)
    assert "reliability" not in result
    assert any("too many to simulate" in warning for warning in result.warnings)


def test_missions_repeat_on_any_number_of_threads_and_fit_a_congruential_generator():
    study = parallel({"weibull_shape": 0.5, "weibull_scale_hours": 90, "repair_hours": 5}, unit(9, 30))
    runs = [study.run("sequential", 500, samples=20_000, seed=1, threads=n, generator="minstd") for n in (1, 3)]
    assert runs[0].indices == runs[1].indices
    assert not any("overlapped" in warning for warning in runs[0].warnings)


def test_without_a_mission_time_the_long_run_values_are_called_availability():
    study = relcore.example("repairable_lines")
    comparison = relcore.compare(study, samples=2000, seed=1)
    for result in comparison.results.values():
        assert result["reliability"] == result["availability"]
        assert "reliability" not in repr(result) + result._repr_html_()
        assert repr(unpack(pack(result))) == repr(result)
    assert "reliability" not in repr(comparison)
    assert "reliability" not in display.index_table(study, comparison).to_string().lower()
    assert "availability" in study.quantity("reliability").label
    assert study.quantity("reliability", "over_time").label == "Reliability"
    assert ">Unreliability</td>" not in report_html(study, comparison)
    assert study.replace(mission_hours=10).quantity("reliability").label == "Reliability"


def test_a_mission_time_puts_the_reliability_among_the_first_indices():
    network = relcore.example("repairable_lines")
    assert network.leading_indices == relcore.Network.headline
    assert network.replace(mission_hours=10).leading_indices[0] == "reliability"
    tree = relcore.example("cooling_system")
    assert tree.leading_indices == relcore.FaultTree.headline
    assert tree.replace(mission_hours=10).leading_indices[:2] == ("probability", "unreliability")


def test_a_repairable_tree_calls_its_probability_the_unavailability():
    study = relcore.example("cooling_system").replace(mission_hours=8760)
    result = study.run()
    assert result["probability"] == result["unavailability"]
    assert study.quantity("probability").label == "Top event unavailability"
    assert study.quantity("probability", "cut_sets").label == "Probability"
    assert relcore.example("every_gate").quantity("probability").label == "Top event probability"


def pumps(life, top="and", model="beta_factor", factors=(0.1,), names="AB", hours=2000, **group):
    return relcore.FaultTree(
        top="Lost",
        mission_hours=hours,
        gates=[{"name": "Lost", "type": top or "or", "inputs": list(names if top else "A")}],
        events=[{"name": name, **life} for name in names],
        common_cause=[{"name": "Pumps", "model": model, "members": list(names), "factors": factors, **group}],
    )


@pytest.mark.parametrize("model", [("beta_factor", [0.2]), ("mgl", [0.2, 0.3]), ("alpha_factor", [0.7, 0.2, 0.1])])
@pytest.mark.parametrize("shape", [1, 0.7, 3])
def test_a_member_of_a_common_cause_group_keeps_its_life(model, shape):
    life = stats.weibull_min(shape, scale=1500)
    result = pumps({"weibull_shape": shape, "weibull_scale_hours": 1500}, None, *model, names="ABC").run()
    assert (result["probability"].value, result["mttf_hours"].value) == pytest.approx((life.cdf(2000), life.mean()))
    assert result.warnings == []


def test_common_cause_splits_the_rate():
    study = pumps({"mttf_hours": 1000})
    wanted = 1 - math.exp(-0.2) * (1 - (1 - math.exp(-1.8)) ** 2)
    assert study.run()["probability"].value == pytest.approx(wanted)
    assert near(study.run("monte_carlo", seed=1)["probability"], wanted)

    repaired = pumps({"mttf_hours": 1000, "repair_hours": 50})
    chain = relcore.Markov(
        time="continuous",
        times=[2000],
        states=rows("name up", ("none", True), ("one", True), ("both", False)),
        transitions=rows(
            "from to rate",
            ("none", "one", 1.8e-3),
            ("one", "none", 0.02),
            ("none", "both", 1e-4),
            ("one", "both", 1e-3),
        ),
    ).run()
    wanted = chain.tables["over_time"]["reliability"].iloc[-1]
    assert repaired.run()["reliability"].value == pytest.approx(wanted)
    assert repaired.run()["mttf_hours"].value == pytest.approx(chain["mttf"].value)
    assert near(repaired.run("sequential", samples=20_000, seed=1)["reliability"], wanted)


def test_splitting_the_probability_warns_once_a_member_changes():
    q = 1 - math.exp(-2)
    study = pumps({"mttf_hours": 1000}, split="probability")
    assert study.run()["probability"].value == pytest.approx(1 - (1 - 0.1 * q) * (1 - (0.9 * q) ** 2))
    for method in study.methods:
        assert any("0.8647 to 0.7974" in warning for warning in study.run(method, samples=100, seed=1).warnings)
    assert pumps({"probability": 0.11}, hours=None).run().warnings == []  # it loses 0.09 x 0.11, just under 1%
    assert len(pumps({"probability": 0.12}, hours=None).run().warnings) == 1
    refusal(lambda: pumps(unit(1, 1), split="probability"), "split", "repaired")


def test_a_split_probability_in_a_mission_with_repair():
    study = pumps({"mttf_hours": 1000}, split="probability")
    study = study.replace(
        gates=rows("name type inputs", ("Lost", "and", "A, B, C")),
        events=[*study.to_dict()["events"], {"name": "C", **unit(10, 100)}],
    )
    assert near(study.run("sequential", samples=100_000, seed=1)["unreliability"], study.run()["unreliability"].value)
