"""Margins on which the textbook methods go wrong: untypical medians, several regions, few digits, costly calls."""

import math

import numpy as np
import pytest
from scipy import integrate, stats

import relcore

from support import limit_state, near, rows

STANDARD = ("normal", 0, 1)


def standard(count):
    return {f"x{k}": STANDARD for k in range(count)}


def sum_of_squares(count):
    return " + ".join(f"{name}^2" for name in standard(count))


def silent_misses(study, exact, method, samples, runs):
    results = [study.run(method, samples=samples, seed=seed, threads=1) for seed in range(runs)]
    assert all(0 <= run["pf"].low <= run["pf"].value <= run["pf"].high <= 1 for run in results)
    return sum(not run.warnings and not run["pf"].low <= exact <= run["pf"].high for run in results)


@pytest.mark.parametrize("medians_fail", [True, False])
def test_the_outcome_at_the_medians_may_be_the_rare_one(medians_fail):
    inside = stats.chi2.cdf(1.5, 12)
    margin = f"{sum_of_squares(12)} - 1.5"
    study = limit_state(margin if medians_fail else f"-({margin})", **standard(12))
    exact = inside if medians_fail else 1 - inside
    sampled = study.run("importance", samples=50_000, seed=1)
    assert near(sampled["pf"], exact)
    assert sampled["pf"].std_error < 0.03 * inside
    assert sampled.warnings == []
    assert near(study.run("subset", samples=300_000, seed=1)["pf"], exact)
    assert "not to be trusted" in study.run().warnings[0]
    assert silent_misses(study, exact, "importance", 60, runs=4) == 0


def test_form_is_checked_even_where_its_pf_rounds_to_one():
    result = limit_state(lambda x: x @ x - 81, **standard(130)).run()
    assert result["pf"].value == 1
    assert stats.chi2.cdf(81, 130) < 1e-3
    assert "not to be trusted" in result.warnings[0]


def test_beta_keeps_its_digits_where_survival_is_rare():
    both = rows("name expression", ("a", "x0 - 7"), ("b", "x1 - 7"))
    study = limit_state("x0", **standard(2)).replace(limit_states=both)
    exact = stats.norm.ppf(stats.norm.sf(7) ** 2)
    assert study.run()["beta"].value == pytest.approx(exact, rel=1e-6)
    assert near(study.run("importance", samples=20_000, seed=1)["beta"], exact)


@pytest.mark.parametrize("margin", ["-1 - x^2", "0*x"])
def test_a_margin_that_always_fails_has_an_honest_interval(margin):
    study = limit_state(margin, x=STANDARD)
    for method in ("importance", "subset"):
        result = study.run(method, samples=2000, seed=1)
        assert 0.99 < result["pf"].low < result["pf"].value == result["pf"].high == 1
        assert "surviv" in result.warnings[0]


@pytest.mark.parametrize("method", ["analytic", "sorm"])
@pytest.mark.parametrize("as_functions", [False, True])
def test_a_parallel_system_that_the_planes_miss_by_a_quarter_draws_a_warning(method, as_functions):
    margins = [lambda a, b: -0.2 * a - b, lambda a, b: b - 0.2 * a] if as_functions else ["-0.2*a - b", "b - 0.2*a"]
    uniform = ("uniform", 0, 1 / math.sqrt(3))
    study = limit_state("a", a=uniform, b=uniform).replace(
        system="parallel", limit_states=rows("name expression", *enumerate(margins))
    )
    assert "quick sampling check" in study.run(method).warnings[0]
    assert near(study.run("monte_carlo", samples=10_000, seed=1)["pf"], 0.05)


def bolts(count, load_mean=60, load_std=4):
    """The weakest of some equal bolts under one load, and its failure probability by quadrature."""

    def given_load(z):
        one_holds = stats.norm.logsf(load_mean + load_std * z, 100, 10)
        return stats.norm.pdf(z) * -np.expm1(count * one_holds)

    variables = {f"R{k}": ("normal", 100, 10) for k in range(count)} | {"S": ("normal", load_mean, load_std)}
    return limit_state(lambda x: min(x[:-1]) - x[-1], **variables), integrate.quad(given_load, -9, 9, epsabs=0)[0]


def three_units(x):
    return min(5 + x[0] - x[1], 1000 * (5 + x[2] - x[3]), 0.01 * (5 + x[4] - x[5]))


SEVERAL_REGIONS = {
    "four bolts": lambda: (*bolts(4), 4),
    "eight bolts": lambda: (*bolts(8), 8),
    "a load that dominates": lambda: (*bolts(4, 30, 15), 4),
    "modes in different units": lambda: (limit_state(three_units, **standard(6)), 3 * stats.norm.sf(5 / 2**0.5), 3),
    "a load that reverses": lambda: (limit_state(lambda x0, x1: 5 + x0 - abs(x1), **standard(2)), 4.0695e-4, 2),
}


@pytest.mark.parametrize("case", SEVERAL_REGIONS)
def test_a_scalar_function_with_several_ways_to_fail(case):
    study, exact, regions = SEVERAL_REGIONS[case]()
    result = study.run("importance", samples=1000, seed=1)
    assert result.tables["centres"]["centre"].max() == regions
    assert result["calls"].value == 1000
    assert result.warnings == []
    assert silent_misses(study, exact, "importance", 1000, runs=20) <= 3
    assert "not to be trusted" in study.run().warnings[0]


def test_a_search_that_the_budget_cuts_short_says_so():
    study, _ = bolts(20)
    assert "further ways to fail" in study.run("importance", samples=600, seed=1).warnings[0]


def test_every_one_of_many_equal_regions_is_sampled():
    study, exact = bolts(20)
    weakest = f"min({', '.join(study.variable_names[:-1])}) - S"
    result = study.replace(limit_states=rows("name expression", ("g", weakest))).run("importance", samples=5000, seed=1)
    assert result.tables["centres"]["centre"].max() == 20
    assert near(result["pf"], exact)


@pytest.mark.slow
def test_every_one_of_many_equal_limit_states_is_sampled():
    states = rows("name expression", *((name, f"5 - {name}") for name in standard(90)))
    study = limit_state("x0", **standard(90)).replace(limit_states=states)
    assert near(study.run("importance", samples=20_000, seed=1)["pf"], 90 * stats.norm.sf(5))


def test_a_function_that_mixes_up_the_points_of_an_array_is_called_point_by_point():
    study = limit_state(lambda x0, x1, x2: 2 + np.min([x0, x1]) - 0 * x2, **standard(3))
    assert near(study.run("monte_carlo", samples=3000, seed=1)["pf"], 1 - stats.norm.cdf(2) ** 2)


def test_a_model_may_refuse_the_far_points_of_the_self_checks():
    def margin(x0, x1):
        if abs(x1) > 5:
            raise RuntimeError("the mesh is distorted")
        return 3 - x0

    result = limit_state(margin, **standard(2)).run()
    assert result["beta"].value == pytest.approx(3)
    assert "could not be checked" in result.warnings[0]
    assert "the mesh is distorted" in result.warnings[0]


def deflection(digits):
    """A beam under two loads, by a model that prints so many digits."""

    def margin(stiffness, inertia, first, second):
        return 0.11 - float(f"{float((400 * first + 300 * second) / (stiffness * inertia)):.{digits}g}")

    load = ("gumbel", 5e4, 7.5e3)
    stiffness = ("lognormal", 2.1e11, 2.1e10)
    return limit_state(margin, stiffness=stiffness, inertia=("lognormal", 3e-3, 3e-4), first=load, second=load)


@pytest.mark.parametrize("digits", [5, 6, 7, 8, 10])
def test_a_model_that_prints_few_digits(digits):
    exact = deflection(17).run("sorm")
    assert deflection(digits).run()["beta"].value == pytest.approx(deflection(17).run()["beta"].value, rel=3e-4)
    rounded = deflection(digits).run("sorm")
    assert rounded["pf"].value == pytest.approx(exact["pf"].value, rel=0.03 if digits == 5 else 0.01)
    assert rounded.warnings == []


def test_a_model_with_too_few_digits_for_sorm_says_so():
    assert "too few digits" in deflection(3).run("sorm").warnings[-1]


def test_a_model_whose_solver_leaves_noise():
    def margin(x0, x1, x2):
        return 3 - x0 + 0.1 * x1**2 + 0.05 * x2**2 + 1e-5 * math.sin(1e7 * (x0 + 2 * x1 + 3 * x2))

    result = limit_state(margin, **standard(3)).run("sorm")
    assert result.tables["curvatures"]["curvature"].tolist() == pytest.approx([0.1, 0.2], abs=2e-3)


def looped(points):
    def margin(strength, load):
        found = [r - s for r, s in zip(np.atleast_1d(strength), np.atleast_1d(load), strict=True)]
        points.extend(found)
        return np.array(found)

    return limit_state(margin, strength=("normal", 5, 0.6), load=("normal", 2, 0.6))


@pytest.mark.parametrize(("limit", "most_checks"), [(None, 400), (100, 100), (7, 7), (0, 0)])
def test_the_self_checks_keep_to_their_limit_and_are_counted(limit, most_checks):
    points = []
    result = looped(points).replace(check_evaluations=limit).run()
    form, checks = result.tables["effort"]["evaluations"]
    assert result["beta"].value == pytest.approx(3 / math.sqrt(0.72))
    assert result["calls"].value == len(points) == form + checks
    assert form <= 25
    assert checks <= most_checks
    assert bool(result.warnings) == (limit == 7)


@pytest.mark.parametrize("method", ["monte_carlo", "importance"])
def test_sampling_a_function_that_takes_arrays_keeps_near_its_budget(method):
    points = []
    assert looped(points).run(method, samples=500, seed=1)["calls"].value == len(points) <= 520


def test_the_questions_count_their_evaluations_too():
    for question, inputs in (("surface", {"across": "strength", "upward": "load"}), ("partial_factors", {})):
        points = []
        assert looped(points).ask(question, **inputs)["calls"].value == len(points) < 1000


@pytest.mark.parametrize(("beta", "samples"), [(6, 3000), (6, 1000), (8, 3000)])
def test_subset_simulation_that_hardly_reaches_failure_still_bounds_it(beta, samples):
    study = limit_state("x", x=("normal", beta, 1))
    results = [study.run("subset", samples=samples, seed=seed, threads=1) for seed in range(20)]
    unseen = [result for result in results if result["pf"].value == 0]
    assert unseen
    assert all("No sample failed" in result.warnings[0] for result in unseen)
    assert all(result["pf"].high > stats.norm.sf(beta) for result in results)


def test_the_released_names_still_work():
    from relcore.structural import form
    from relcore.structural.frame.programme import LimitAnalysis
    from relcore.structural.frame.templates import RegularFrame
    from relcore.structural.margins import Margins

    assert form.search(lambda u: 3 - u[0], 2, frugal=True).points[0].beta == pytest.approx(3)
    margins = Margins(["x"], limit_state("x", x=STANDARD).joint, ["g"], ["x"], frugal=True)
    assert margins.frugal is margins.few_evaluations is True
    assert callable(LimitAnalysis.solve)
    assert RegularFrame is relcore.RegularFrame


def test_a_corner_does_not_take_importance_sampling_far_past_its_budget():
    study = limit_state(lambda x0, x1: max(x0**2 - 8 * x1 + 16, x1 - 16 * x0 + 32), **standard(2))

    def given_x0(x0):
        between = stats.norm.sf((x0**2 + 16) / 8) - stats.norm.sf(16 * x0 - 32)
        return stats.norm.pdf(x0) * max(between, 0)

    result = study.run("importance", samples=1000, seed=1)
    assert near(result["pf"], integrate.quad(given_x0, 2, 9, points=[2.2], epsabs=0)[0])
    assert result["calls"].value < 2100


def test_subset_simulation_follows_the_likeliest_limit_state_whatever_its_unit():
    states = rows("name expression", ("Deflection in m", "(6 - x0)/1000"), ("Moment in Nmm", "1e6*(4.8 - x1)"))
    study = limit_state("x0", **standard(2)).replace(limit_states=states)
    result = study.run("subset", samples=100_000, seed=1)
    assert near(result["pf"], stats.norm.sf(6) + stats.norm.sf(4.8))
    assert result["pf"].cov < 0.2


@pytest.mark.parametrize("margin", ["min((6 - x0)/1000, 1e6*(4.8 - x1))", lambda x: min(6 - x[0], 1e6 * (4.8 - x[1]))])
def test_subset_simulation_says_when_its_levels_lead_past_a_likelier_failure(margin):
    result = limit_state(margin, **standard(2)).run("subset", samples=10_000, seed=1)
    assert "levels lead past" in result.warnings[0]
