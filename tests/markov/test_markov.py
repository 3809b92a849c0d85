import itertools
import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from scipy import linalg, sparse, stats

import relcore
from relcore.markov import elimination, transient
from relcore.report import report_html

from support import column_near, near, randoms, refusal, rows


def chain(moves, down=(), time="continuous", **settings):
    names = dict.fromkeys(name for move in sorted(moves, key=lambda m: m[0]) for name in move[:2])
    states = [{"name": name, "up": name not in down} for name in sorted(names)]
    key = "rate" if time == "continuous" else "probability"
    return relcore.Markov(time=time, states=states, transitions=rows(f"from to {key}", *moves), **settings)


def solved(matrix, right):
    """Gauss-Jordan elimination in fractions."""
    table = [[*row, value] for row, value in zip(matrix, right, strict=True)]
    for k in range(len(table)):
        table[k:] = sorted(table[k:], key=lambda row: row[k] == 0)
        table[k] = [value / table[k][k] for value in table[k]]
        table = [
            row if i == k else [a - row[k] * b for a, b in zip(row, table[k], strict=True)]
            for i, row in enumerate(table)
        ]
    return [row[-1] for row in table]


@pytest.mark.parametrize("dense", [150, 1], ids=["dense", "sparse"])
@given(rng=randoms)
def test_stiff_chains_against_exact_fractions(dense, rng):
    size = rng.randint(2, 8)
    pairs = {(k, (k + 1) % size) for k in range(size)} | {tuple(rng.sample(range(size), 2)) for _ in range(size)}
    rates = {pair: 10 ** rng.uniform(-12, 3) for pair in sorted(pairs)}
    q = [[Fraction(rates.get((i, j), 0)) for j in range(size)] for i in range(size)]
    for i in range(size):
        q[i][i] = -sum(q[i])
    long_run = solved([*list(zip(*q, strict=True))[1:], [Fraction(1)] * size], [0] * (size - 1) + [1])
    mttf = solved([row[:-1] for row in q[:-1]], [-1] * (size - 1))[0]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(elimination, "_DENSE", dense)
        patch.setattr(elimination, "_DENSE_SHARE", 2)
        result = chain([(*pair, rate) for pair, rate in rates.items()], [size - 1]).run()
    assert result.tables["states"]["probability"].tolist() == pytest.approx(
        [float(p) for p in long_run], rel=1e-12, abs=0
    )
    assert result["mttf"].value == pytest.approx(float(mttf), rel=1e-12)
    assert result["failure_frequency"].value == pytest.approx(float(-long_run[-1] * q[-1][-1]), rel=1e-12, abs=0)


@pytest.mark.parametrize("time", ["continuous", "discrete"])
@given(rng=randoms)
def test_any_chain_against_matrix_powers_and_its_own_simulation(time, rng):
    size = rng.randint(3, 7)
    moves = {tuple(rng.sample(range(size), 2)): rng.uniform(0.03, 1 / size) for _ in range(rng.randint(size, 2 * size))}
    used = sorted({state for pair in moves for state in pair})
    study = chain([(*pair, weight) for pair, weight in moves.items()], used[-2:], time, times=[0, 1, 7, 300])
    q = np.array([[moves.get((i, j), 0.0) for j in used] for i in used])
    q -= np.diag(q.sum(1))

    def at(t):
        return (linalg.expm(q * t) if time == "continuous" else np.linalg.matrix_power(np.eye(len(q)) + q, t))[0]

    exact, sampled = study.run(), study.run("monte_carlo", samples=20_000, seed=1)
    assert exact.tables["transient"]["probability"].to_numpy() == pytest.approx(
        np.concatenate([at(t) for t in (0, 1, 7, 300)]), abs=1e-11
    )
    assert exact.tables["states"]["probability"].to_numpy() == pytest.approx(at(10**6), abs=1e-7)
    assert column_near(sampled.tables["states"], "probability", at(10**6).round(7))
    for table, column in (("transient", "probability"), ("over_time", "unavailability"), ("over_time", "reliability")):
        assert column_near(sampled.tables[table], column, exact.tables[table][column].to_numpy().round(9))
    for key in (
        key for key in sampled.indices if math.isfinite(exact[key].value) and not math.isnan(sampled[key].value)
    ):
        assert near(sampled[key], exact[key].value), key


def test_stepping_and_squaring_agree_on_tiny_probabilities():
    step = sparse.diags_array([np.full(29, 0.5), np.append(np.full(29, 0.5), 1)], offsets=[1, 0]).tocsr()
    start, means = np.eye(30)[0], np.array([0.02, 9.0])
    exact = stats.poisson.pmf(np.arange(29), means[:, None] / 2)
    assert transient._by_steps(step.T.tocsr(), start, means, False)[:, :-1] == pytest.approx(exact, rel=1e-9, abs=0)
    assert transient._by_squaring(step.toarray(), start, means, False)[:, :-1] == pytest.approx(exact, rel=1e-9, abs=0)


def test_absorption():
    result = relcore.example("absorbing_walk").run()
    assert result.tables["fundamental"]["visits"].to_numpy().reshape(3, 3) == pytest.approx(
        np.array([[1.5, 1, 0.5], [1, 2, 1], [0.5, 1, 1.5]])
    )
    assert result.tables["absorption"]["probability"].tolist() == pytest.approx([0.75, 0.25, 0.5, 0.5, 0.25, 0.75])
    assert result.tables["states"]["time_to_absorption"].tolist() == pytest.approx([0, 3, 4, 3, 0])


@pytest.mark.parametrize(
    ("moves", "holds"),
    [
        ([(0, 1, 1), (1, 2, 1), (2, 0, 1)], {"ergodic", "periodic"}),
        ([(0, 1, 1), (1, 0, 0.5)], {"ergodic", "regular"}),
        ([(0, 1, 0.5)], {"absorbing", "reducible"}),
        ([(0, 1, 1), (1, 2, 1), (2, 1, 1)], {"periodic", "reducible"}),
    ],
)
def test_classification(moves, holds):
    table = chain(moves, time="discrete").run().tables["classification"]
    assert set(table.loc[table["holds"], "property"]) == holds


@pytest.mark.slow
def test_a_long_chain_whose_first_state_is_vanishingly_rare():
    size = 100_000
    moves = [move for k in range(size - 1) for move in ((k, k + 1, 2.0), (k + 1, k, 1.0))]
    result = chain(moves, [size - 1]).run()
    assert result["unavailability"].value == pytest.approx(0.5)
    assert result["mttf"].value == pytest.approx(size - 2)


def test_a_chain_too_dense_to_eliminate_is_iterated():
    states = list(itertools.product((0, 1), repeat=13))
    moves = [
        (n, n ^ 1 << (12 - k), 1.0 if bit else 0.01) for n, state in enumerate(states) for k, bit in enumerate(state)
    ]
    result = chain(moves, {n for n, state in enumerate(states) if sum(state) >= 5}).run()
    small = (
        relcore.Markov.templates["shared_crew"](units=13, needed=9, crews=13, failure_rate=0.01, repair_rate=1)
        .study()
        .run()
    )
    assert result["unavailability"].value == pytest.approx(stats.binom.sf(4, 13, 1 / 101), rel=1e-8)
    assert result["mttf"].value == pytest.approx(small["mttf"].value, rel=1e-8)


def test_templates_against_closed_forms():
    lam, mu = 0.5, 100
    found = {name: template().study().run() for name, template in relcore.Markov.templates.items()}
    assert found["one_unit"]["unavailability"].value == pytest.approx(lam / (lam + mu))
    assert found["two_units"]["unavailability"].value == pytest.approx((lam / (lam + mu)) ** 2)
    assert found["standby"]["mttf"].value == pytest.approx((2 * lam + mu) / lam**2)
    assert found["shared_crew"]["mttf"].value == pytest.approx((5 * lam + mu) / (6 * lam**2))
    assert found["common_mode"]["mean_down"].value == pytest.approx(1 / (2 * mu))
    assert found["station_outages"]["failure_frequency"].value - found["common_mode"][
        "failure_frequency"
    ].value == pytest.approx(0.1, rel=0.02)


def test_a_chain_too_stiff_to_simulate_says_so():
    with pytest.raises(relcore.AnalysisError, match="analytic"):
        chain([(0, 1, 1), (1, 0, 1), (1, 2, 1e-12)], [2]).run("monte_carlo")


def test_times_too_late_to_simulate_are_left_out_with_a_warning():
    result = chain([(0, 1, 1), (1, 0, 9)], [1], times=[1, 1e9]).run("monte_carlo", samples=5000, seed=1)
    assert near(result["unavailability"], 0.1)
    assert "transient" not in result.tables
    assert any("too late to simulate" in warning for warning in result.warnings)


def test_paths_over_time_repeat_on_any_number_of_threads_and_fit_a_congruential_generator():
    study = chain([(0, 1, 1), (1, 0, 9)], [1], times=[30, 0.1])
    first, second = (study.run("monte_carlo", samples=10**6, seed=1, threads=n, generator="minstd") for n in (1, 3))
    assert first.tables["transient"].equals(second.tables["transient"])
    assert column_near(first.tables["over_time"], "unavailability", -0.1 * np.expm1([-1, -300]))
    assert not any("overlapped" in warning for warning in first.warnings)


@pytest.mark.slow
def test_simulated_probabilities_over_time_reach_the_report():
    study = relcore.example("one_unit")
    simulated = relcore.compare(study, ["monte_carlo"], samples=2000, seed=1)
    assert study.quantity("transient").help in report_html(study, simulated)


def test_faults_are_named():
    refusal(lambda: chain([("good", "a", 0.7), ("good", "b", 0.6)], time="discrete"), "row 2", "'good'", "1.3")
    refusal(lambda: chain([(0, 0, 1)]), "same state")
    refusal(lambda: chain([(0, 1, 0.5)], time="discrete", times=[0.5]), "times", "whole")
