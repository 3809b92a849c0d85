import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import relcore
from relcore import _core
from relcore.random import LCG, PRESETS, SFC64, Distribution, Stream, mid_square, normal_tail
from relcore.sampling.program import Builder, Op

from support import refusal


def test_each_lane_is_numpys_sfc64(each_instruction_set):
    ours = Stream(7).integers(50 * _core.LANES).reshape(50, -1)
    words = np.random.SeedSequence(7, spawn_key=(0,)).generate_state(3 * _core.LANES, np.uint64).reshape(-1, 3)
    for lane, seed in enumerate(words):
        theirs = np.random.SFC64()
        theirs.state = {**theirs.state, "state": {"state": np.append(seed, np.uint64(1))}}
        assert (ours[:, lane] == theirs.random_raw(62)[12:]).all()


def test_known_answers():
    assert Stream(1, LCG(3, 1, 5)).uniform(4).tolist() == [0.8, 0.6, 0.0, 0.2]
    assert Stream(1, "textbook").integers(3).tolist() == [130, 16771, 2163460]
    assert mid_square(9876, 4).tolist() == [0.9876, 0.5353, 0.6546, 0.8501]


@given(st.integers(2, 2**64), st.data())
def test_an_lcg_and_its_jump_match_whole_number_arithmetic(m, data):
    a, c, x = (data.draw(st.integers(low, m - 1)) for low in (1, 0, 0))
    generator, states = LCG(a, c, m), [x]
    for _ in range(40):
        states.append((a * states[-1] + c) % m)
    assert Stream(x, generator).integers(40).tolist() == states[1:]
    assert generator.jump(x, 40) == states[-1]


@given(st.integers(2, 600), st.data())
def test_the_period_is_what_stepping_finds(m, data):
    a, c, seed = (data.draw(st.integers(low, m - 1)) for low in (1, 0, 0))
    seen, x = {}, seed
    while x not in seen:
        seen[x], x = len(seen), (a * x + c) % m
    assert LCG(a, c, m).period(seed) == len(seen) - seen[x]


def test_poor_generators_are_warned_of():
    bridge = relcore.example("bridge")
    assert "period" in " ".join(bridge.run("monte_carlo", samples=1000, seed=1, generator="lcg(3, 1, 5)").warnings)
    assert "quality is poor" in " ".join(PRESETS["randu"].warnings(1, 10))
    assert PRESETS["mmix"].warnings(1, 10**9) == []
    refusal(lambda: LCG(5, 1, 5), "a:", "from 1 to 4")


def test_the_textbook_generator_misses_the_lower_tail():
    ours, textbook = (normal_tail(Stream(1, name), 2_000_000).set_index("z") for name in ("sfc64", "textbook"))
    assert textbook["seen"][-3.5] == 0
    assert ours["seen"][-3.5] == pytest.approx(stats.norm.cdf(-3.5), rel=0.2)


@pytest.mark.parametrize(
    ("op", "exact", "x"),
    [
        (Op.LOG, np.log, np.append(np.geomspace(5e-324, 1e308, 20_001), 1 + np.linspace(-1e-3, 1e-3, 999))),
        (Op.LOG_DRAWN, np.log, np.geomspace(1e-300, 1e300, 20_001)),
        (Op.EXP, np.exp, np.linspace(-745, 709.7, 20_001)),
        (Op.EXP_DRAWN, np.exp, np.linspace(-699, 699, 20_001)),
    ],
)
def test_vector_maths_against_libm(each_instruction_set, op, exact, x):
    builder = Builder()
    found = builder.finish([builder.emit(op, builder.emit(Op.INPUT, k0=0))]).evaluate(x[None])[0]
    assert (np.abs(found - exact(x)) <= 2 * np.spacing(np.abs(exact(x)))).all()


def test_box_muller_against_libm(each_instruction_set):
    u = Stream(3).uniform(2**16)
    radius, angle = np.sqrt(-2 * np.log(u[::2])), 2 * np.pi * u[1::2]
    exact = np.column_stack([radius * np.cos(angle), radius * np.sin(angle)]).ravel()
    assert np.abs(Stream(3).normal(2**16) - exact).max() < 2e-14


@pytest.mark.parametrize("first", [1, 2**10, 2**20, 2**35, 2**50])
def test_box_muller_holds_far_out(each_instruction_set, first):
    """An LCG with a = 1 hands it chosen uniforms, down to 5e-20: radii from 4.4 to 9.4 deviations."""
    for turn in (1 / 2, 1 / 3, 0.999):
        step = int(turn * 2**64)
        z = Stream((first - step) % 2**64, LCG(1, step, 2**64)).normal(2)
        radius, angle = math.sqrt(-2 * math.log(first / 2**64)), 2 * math.pi * (first + step) / 2**64
        assert z == pytest.approx([radius * math.cos(angle), radius * math.sin(angle)], abs=3e-14)


def test_tail_counts_match_the_normal_distribution():
    tail = normal_tail(Stream(11), 3 * 10**7)
    counts, expected = tail["seen"] * 3e7, tail["exact"] * 3e7
    assert (abs(counts - expected) <= 4.5 * np.sqrt(expected)).all()


def test_lanes_and_chunks_are_independent():
    lanes = Stream(5).uniform(20_000 * _core.LANES).reshape(-1, _core.LANES).T
    chunks = np.array([SFC64().stream(5, chunk).uniform(20_000) for chunk in range(1, 17)])
    seeds = np.array([Stream(seed).uniform(20_000) for seed in range(6, 14)])
    streams = np.vstack([lanes, np.roll(lanes[:8], 1, axis=1), chunks, seeds])
    z = np.corrcoef(streams)[np.triu_indices(len(streams), 1)] * math.sqrt(20_000)
    assert np.abs(z).max() < 4.6
    assert stats.kstest(z, "norm").pvalue > 1e-3


def test_the_vector_instruction_sets_give_the_same_bits(monkeypatch):
    found = {}
    for name in relcore.random.instruction_sets():
        monkeypatch.setenv("RELCORE_SIMD", name)
        found[name] = relcore.example("concrete_beam").run("monte_carlo", samples=100_000, seed=1)["margin_mean"].value
    assert list(found.values()) == pytest.approx([found["baseline"]] * len(found), rel=1e-12)
    assert len({value for name, value in found.items() if name != "baseline"}) <= 1


def _scipy(family):
    """The same distribution as SciPy has it, from its shape."""
    return {
        "normal": stats.norm(10, 2),
        "lognormal": stats.lognorm(0.4, scale=7),
        "gumbel": stats.gumbel_r(10, 2),
        "frechet": stats.invweibull(6, scale=3),
        "weibull": stats.weibull_min(1.7, scale=5),
        "gamma": stats.gamma(2.5, scale=3),
        "uniform": stats.uniform(2, 5),
        "exponential": stats.expon(1, 4),
    }[family]


@pytest.mark.parametrize(
    "family", ["normal", "lognormal", "gumbel", "frechet", "weibull", "gamma", "uniform", "exponential"]
)
def test_distributions_against_scipy(each_instruction_set, family):
    exact = _scipy(family)
    ours, z = Distribution(family, exact.mean(), exact.std()), np.linspace(0, 7, 15)
    assert stats.kstest(Stream(2).sample(50_000, ours), exact.cdf).pvalue > 1e-3
    assert ours.from_normal(z) == pytest.approx(exact.isf(stats.norm.sf(z)), rel=1e-7)
    assert ours.from_normal(-z) == pytest.approx(exact.ppf(stats.norm.sf(z)), rel=1e-7)


@pytest.mark.parametrize("family", ["lognormal", "weibull", "gamma", "exponential"])
def test_the_excess_over_a_time_against_quadrature(family):
    exact = _scipy(family)
    chance, excess = Distribution(family, exact.mean(), exact.std()).exceeding(x := np.array([0.0, 3.0, 12.0]))
    assert chance == pytest.approx(exact.sf(x))
    assert excess == pytest.approx(
        [exact.expect(lambda t, at=at: t - at, lb=max(at, exact.ppf(0))) for at in x], rel=1e-6
    )


def test_correlated_variables_have_their_pearson_correlation():
    marginals = [Distribution("lognormal", 10, 4), Distribution("gumbel", 5, 2), Distribution("uniform", 0, 1)]
    wanted = np.array([[1, 0.6, -0.3], [0.6, 1, 0], [-0.3, 0, 1]])
    assert np.corrcoef(Stream(1).correlated(400_000, marginals, wanted).T) == pytest.approx(wanted, abs=0.007)
