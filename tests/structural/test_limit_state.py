import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

import relcore
from relcore import partial_factors
from relcore.structural import multinormal

from support import limit_state, near, randoms, refusal, rows

STANDARD = ("normal", 0, 1)
TWO = {"x": STANDARD, "y": STANDARD}


@pytest.mark.parametrize("unit", [1e-12, 1, 1e15])
def test_form_is_exact_for_lognormals_in_any_units(unit):
    result = limit_state("R - S", R=("lognormal", 5 * unit, unit), S=("lognormal", 2 * unit, 0.6 * unit)).run()
    r, s = math.log1p(0.2**2), math.log1p(0.3**2)
    assert result["beta"].value == pytest.approx((math.log(2.5) - r / 2 + s / 2) / math.sqrt(r + s))
    point = result.tables["design_point"]
    assert point["value"][0] == pytest.approx(point["value"][1])
    assert point["alpha"].tolist() == pytest.approx([-math.sqrt(r / (r + s)), math.sqrt(s / (r + s))], rel=1e-5)
    assert result.warnings == []


def test_beta_is_signed_and_correlation_counts():
    study = limit_state("R - S", R=("normal", 3, 1), S=("normal", 5, 2)).replace(
        correlations=rows("a b rho", ("R", "S", 0.5))
    )
    assert study.run()["beta"].value == pytest.approx(-2 / math.sqrt(3))
    sampled = study.run("monte_carlo", seed=1)
    assert near(sampled["margin_mean"], -2)
    assert near(sampled["margin_std"], math.sqrt(3))
    bars = sampled.tables["margin_histogram"]
    assert bars.loc[bars["to"] <= 0, "probability"].sum() == pytest.approx(sampled["pf"].value)
    assert all(
        near(study.run(method, seed=1)["pf"], stats.norm.cdf(2 / math.sqrt(3))) for method in study.sampling_methods
    )


@pytest.mark.parametrize("system", ["series", "parallel"])
@pytest.mark.parametrize(("count", "rho"), [(3, 0.3), (8, 0.8), pytest.param(30, 0.5, marks=pytest.mark.slow)])
def test_equally_correlated_systems_against_quadrature(system, count, rho):
    beta = 3 if system == "series" else 0.5
    variables = [{"name": f"x{k}", "distribution": "normal", "mean": 0, "std": 1} for k in range(count + 1)]
    states = [{"name": k, "expression": f"{beta} - sqrt({rho})*x0 - sqrt(1 - {rho})*x{k}"} for k in range(1, count + 1)]
    study = relcore.LimitState(variables=variables, limit_states=states, system=system)

    def given_x0(x):
        one = stats.norm.sf((beta - math.sqrt(rho) * x) / math.sqrt(1 - rho))
        return stats.norm.pdf(x) * (one**count if system == "parallel" else 1 - (1 - one) ** count)

    exact, result = integrate.quad(given_x0, -9, 9, epsabs=1e-13)[0], study.run()
    assert result["pf"].value == pytest.approx(exact, rel=3e-3)
    bounds = [result[f"pf_{key}"].value for key in ("simple_low", "ditlevsen_low", "ditlevsen_high", "simple_high")]
    assert max(bounds[:2]) <= exact <= min(bounds[2:])
    assert near(study.run("importance", samples=40_000, seed=1)["pf"], exact)


@given(st.floats(-3, 5), st.floats(-3, 5), st.floats(-0.99, 0.99))
def test_the_bivariate_tail_against_quadrature(a, b, rho):
    exact = integrate.quad(
        lambda x: stats.norm.pdf(x) * stats.norm.sf((b - rho * x) / math.sqrt(1 - rho**2)),
        a,
        a + 12,
        epsabs=0,
        limit=200,
    )[0]
    assert multinormal.both_fail(np.array(a), np.array(b), np.array(rho)) == pytest.approx(exact, rel=1e-5, abs=1e-30)


def parabola(beta, kappa):
    return limit_state(f"{beta} - x + {kappa}/2*y^2", **TWO), integrate.quad(
        lambda y: stats.norm.pdf(y) * stats.norm.sf(beta + kappa / 2 * y**2), -9, 9, epsabs=0
    )[0]


@pytest.mark.parametrize(("beta", "kappa"), [(4, 0.3), (3, -0.1), (-2.5, -0.2)])
def test_sorm_on_a_paraboloid(beta, kappa):
    study, exact = parabola(beta, kappa)
    result, rarer = study.run("sorm"), (lambda p: p if beta > 0 else 1 - p)
    assert rarer(result["pf_breitung"].value) == pytest.approx(
        stats.norm.sf(abs(beta)) / math.sqrt(1 + beta * kappa), rel=1e-5
    )
    assert rarer(result["pf_tvedt"].value) == pytest.approx(rarer(exact), rel=0.01)
    assert rarer(result["pf_hohenbichler"].value) == pytest.approx(rarer(exact), rel=0.02)


def test_form_warns_where_it_is_wrong_and_only_there():
    assert "not to be trusted" in parabola(4, 2)[0].run().warnings[0]
    assert "not to be trusted" in limit_state("3 - x*y", **TWO).run().warnings[0]
    assert parabola(4, 0.02)[0].run().warnings == []


@pytest.mark.parametrize("method", ["importance", "subset"])
def test_rare_failures_in_two_places_have_honest_intervals(method):
    study, exact = limit_state("5 - abs(x) + 0*y", **TWO), 2 * stats.norm.sf(5)
    runs = [
        study.run(method, samples=5000 if method == "importance" else 60_000, seed=seed, threads=1)
        for seed in range(50)
    ]
    assert np.mean([run["pf"].low <= exact <= run["pf"].high for run in runs]) >= 0.88
    assert np.mean([run["pf"].value for run in runs]) == pytest.approx(exact, rel=0.06)


def test_a_margin_with_jumps_is_left_to_the_sampling_methods():
    study = limit_state("where(x > 4, -1, 5 - x) + 0*y", **TWO)
    assert all(near(study.run(method, seed=1)["pf"], stats.norm.sf(4)) for method in ("importance", "subset"))


def test_a_limit_state_that_cannot_fail_says_so():
    study = limit_state("1 + x^2", x=STANDARD)
    assert study.run()["pf"].value == 0
    assert "unable to fail" in study.run().warnings[0]
    for method in ("importance", "subset"):
        with pytest.raises(relcore.AnalysisError, match="unable to fail"):
            study.run(method, samples=10_000)


def test_an_undefined_sample_is_never_safe():
    result = limit_state("sqrt(x + 2) + 1", x=STANDARD).run("monte_carlo", seed=1)
    assert near(result["undefined"], stats.norm.cdf(-2))
    assert (result["pf"].value, result["pf"].low) == (result["undefined"].value, 0)
    assert "undefined" in result.warnings[0]


@pytest.mark.parametrize("method", ["analytic", "sorm", "monte_carlo", "importance", "subset"])
@pytest.mark.parametrize("vectorised", [True, False])
def test_callables_are_counted(method, vectorised):
    points = []

    def model(x, y):
        if not vectorised:
            x, y = float(x), float(y)
        points.append(np.size(x))
        return 2.5 - x - 0.3 * y

    result = limit_state(model, **TWO).run(method, samples=4000, seed=1)
    exact = stats.norm.sf(2.5 / math.sqrt(1.09))
    assert result["calls"].value == sum(points)
    assert (
        near(result["pf"], exact) if "samples" in result.run else result["pf"].value == pytest.approx(exact, rel=1e-4)
    )
    assert vectorised or sum(points) < (5200 if "samples" in result.run else 520)


def test_a_callable_that_fails_gives_a_clear_error():
    with pytest.raises(relcore.AnalysisError, match="KeyError"):
        limit_state(lambda x: {}[1], x=STANDARD).run()
    refusal(lambda: limit_state(lambda xx: xx, x=STANDARD), "'xx' is not a variable")


@pytest.mark.parametrize(
    "distribution", [stats.t(4, 1, 2), stats.triang(0.3, 0, 9), stats.cauchy(), stats.Normal(mu=1, sigma=3)]
)
def test_any_scipy_distribution(distribution):
    study = relcore.LimitState(
        variables=[{"name": "S", "distribution": distribution}], limit_states=rows("name expression", ("g", "8 - S"))
    )
    exact = 1 - distribution.cdf(8)
    assert study.run()["pf"].value == pytest.approx(exact, rel=1e-5)
    assert near(study.run("monte_carlo", seed=1)["pf"], exact)


@pytest.mark.parametrize("text", ["1 - min(S, 0.9*R)/(0.9*R)", "0.9*R*A - min(S, 0.9*R)*A", "0.9*R - min(S, 0.9*R)"])
def test_a_margin_that_is_capped_at_zero_fails_there(text):
    variables = {"R": ("lognormal", 10, 1), "S": ("lognormal", 7, 1), "A": ("lognormal", 3, 0.1)}
    exact = limit_state("0.9*R - S + 0*A", **variables).run()["pf"].value
    assert near(limit_state(text + " + 0*A", **variables).run("monte_carlo", seed=1)["pf"], exact)


def test_regrouped_products_keep_their_value():
    variables = {"R": ("lognormal", 10, 1), "S": ("lognormal", 7, 1)}
    exact = limit_state("0.9*R - 1.1*S", **variables).run()["pf"].value
    for text in ("3*(0.3*R)/(1.1*S) - 1", "(0.9*R)*(2*R)/(2*R) - 2.2*S*R/(2*R)", "1/(1.1*S) - R/(0.9*R*R)"):
        assert near(limit_state(text, **variables).run("monte_carlo", seed=1)["pf"], exact)


def random_formula(rng, depth):
    if not depth:
        return rng.choice(["x", "y", "2", "0.5", "pi"])
    a, b = random_formula(rng, depth - 1), random_formula(rng, rng.randrange(depth))
    forms = [
        "({} + {})",
        "({} - {})",
        "{}*{}",
        "{}/(1 + abs({}))",
        "min({}, {})",
        "max({}, -{})",
        "where({} < {}, x, y)",
        "sin({})*cos({})",
    ]
    return rng.choice([*forms, "sqrt(abs({}))*log10(2 + ({})**2)", "exp(-abs({})) + (1 + abs({}))**-1.5"]).format(a, b)


@given(randoms)
def test_formulas_against_numpy(rng):
    text, x = random_formula(rng, 3), np.array([[rng.uniform(-2, 2) for _ in range(9)] for _ in "xy"])
    names = {name: getattr(np, name) for name in ("sqrt", "exp", "log10", "sin", "cos", "abs", "where", "pi")}
    wanted = eval(text, names | {"min": np.minimum, "max": np.maximum, "x": x[0], "y": x[1]})  # noqa: S307
    assert limit_state(text, **TWO).margins().at(x)[0] == pytest.approx(wanted + 0 * x[0])


@pytest.mark.parametrize(
    "text", ["__import__('os').getcwd()", "x.real", "[x]", "x if y else 1", "2x", "x = 1", "x < y", "(" * 999 + "x"]
)
def test_what_is_not_a_formula_is_refused(text):
    refusal(lambda: limit_state(text, **TWO), "limit_states, row 1 (g), column expression")


def test_impossible_correlations_are_refused():
    pairs = rows("a b rho", ("x", "y", -0.9), ("x", "z", -0.9), ("y", "z", -0.9))
    refusal(lambda: limit_state("x", **TWO, z=STANDARD).replace(correlations=pairs), "cannot all hold")


def test_the_mean_that_reaches_a_target_and_a_sweep():
    study, cell = (
        limit_state("R - S", R=("normal", 9, 3), S=("normal", 5, 4)),
        {"table": "variables", "row": "R", "column": "mean"},
    )
    assert study.ask("solve", **cell, index="beta", target=3.8, low=5, high=50)["solution"].value == pytest.approx(24)
    assert study.ask("sweep", **cell, first=10, last=20, steps=3).tables["sweep"]["beta"].tolist() == pytest.approx(
        [1, 2, 3]
    )
    surface = study.ask("surface", across="R", upward="S").tables["surface"].query("point == 'Limit surface'")
    assert surface["across"].to_numpy() == pytest.approx(surface["upward"].to_numpy())
    implied = study.ask("partial_factors").tables["partial_factors"]
    assert implied["factor"].tolist() == pytest.approx([(9 - 3 * 1.644854) / 7.56, 7.56 / (5 + 4 * 1.644854)], rel=1e-5)


def test_the_published_partial_factors():
    assert partial_factors.strength_factor(4.75, 0.15) == pytest.approx(1.3012, abs=5e-5)
    assert partial_factors.permanent_load_factor(4.75, 0.10) == pytest.approx(1.1652, abs=5e-5)
    assert partial_factors.variable_load_factor(4.75, 0.30) == pytest.approx(1.482, abs=5e-4)
    assert partial_factors.design_values(100, 4.75, 0.1)["design"][1] == pytest.approx(135.625)
