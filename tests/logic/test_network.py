import math

import numpy as np
import pytest
from hypothesis import assume, given
from scipy import integrate, stats

import relcore
from relcore import k_of_n, parallel, series

from support import near, randoms, refusal, rows
from truth import check_against_truth_table, repairable


def random_network(rng):
    nodes = ["S", "T", *"abc"[: rng.randint(0, 3)]]
    links = [(rng.choice("ABCDEF"), *rng.sample(nodes, 2), rng.random() < 0.3) for _ in range(rng.randint(3, 10))]
    mortal = [node for node in nodes if rng.random() < 0.15]
    needs = {node: 2 for node in nodes[1:] if rng.random() < 0.15}
    names = [*dict.fromkeys(link[0] for link in links), *mortal]
    lives, chances, repairs = repairable(rng, names)
    try:
        study = relcore.Network(
            source="S",
            target="T",
            components=[row | lives[row["name"]] for row in rows("name from to directed", *links)],
            nodes=[
                {"name": n, "needs": needs.get(n, 1), **lives.get(n, {})} for n in nodes if n in mortal or n in needs
            ],
        )
    except relcore.InputError:
        assume(False)

    def fails(down):
        arcs = [(name, a, b) for name, a, b, _ in links] + [
            (name, b, a) for name, a, b, one_way in links if not one_way
        ]
        reached = {"S"} - down
        for _ in nodes:
            reached |= {
                n
                for n in nodes
                if n not in down
                and len({c for c, a, b in arcs if b == n and a in reached and c not in down}) >= needs.get(n, 1)
            }
        return "T" not in reached

    return study, names, chances, fails, repairs


@given(randoms)
def test_random_networks_against_brute_force(rng):
    study, names, chances, fails, repairs = random_network(rng)
    exact = study.run()
    check_against_truth_table(exact, names, chances, fails, "unavailability", repairs)
    assert near(study.run("monte_carlo", samples=20_000, seed=1)["unavailability"], exact["unavailability"].value)
    years = study.run("sequential", samples=300, seed=1)
    assert all(near(years[key], exact[key].value) for key in ("unavailability", "failures_per_year"))
    assert study.to_fault_tree().run()["probability"].value == pytest.approx(exact["unavailability"].value)


def test_bit_parallel_sampling_on_each_instruction_set(each_instruction_set):
    assert near(relcore.example("bridge").run("monte_carlo", samples=3_000_001, seed=1)["reliability"], 0.97848)


@pytest.mark.parametrize(
    "works", [0, 1, 0.5, 0.75, 0.9, 1 / 3, 0.4999, 0.98, 2**-10, 0.0011, 1 - 3e-4, 1 - 2e-6, 1e-300]
)
def test_every_chance_is_drawn_rightly_and_independently(works):
    links = rows("name from to reliability", ("A", "S", "n", works), ("B", "n", "T", works))
    result = relcore.Network(source="S", target="T", components=links).run("monte_carlo", samples=10**8, seed=1)
    count = round(result["reliability"].value * 10**8)
    low, high = stats.binom.interval(1 - 1e-5, 10**8, works**2)
    assert low <= count <= high


def test_the_trace_can_be_checked_by_hand():
    trace = relcore.example("series").run("monte_carlo", samples=100, seed=1, generator="minstd").tables["trace"]
    assert trace["u"].tolist() == relcore.random.Stream(1, "minstd").uniform(len(trace)).tolist()
    assert (trace["up"] == (trace["u"] <= trace["reliability"])).all()
    assert (trace.groupby("sample")["up"].all() == trace.groupby("sample")["system_up"].first()).all()


def test_a_tiny_unreliability_keeps_its_digits():
    assert parallel([{"unreliability": 1e-6}] * 4).run()["unreliability"].value == pytest.approx(
        1e-24, rel=1e-12, abs=0
    )


def test_a_mesh_converts_to_a_fault_tree_through_its_diagram():
    ends = [
        ((i, j), (i + a, j + b))
        for i in range(4)
        for j in range(5)
        for a, b in ((0, 1), (1, 0))
        if i + a < 4 and j + b < 5
    ]
    mesh = relcore.Network(
        source="(0, 0)",
        target="(3, 4)",
        components=rows("name from to reliability", *((k, str(a), str(b), 0.9) for k, (a, b) in enumerate(ends))),
    )
    exact = mesh.run()
    assert exact["cut_sets"].value > 200
    assert mesh.to_fault_tree().run()["probability"].value == pytest.approx(exact["unreliability"].value)
    assert near(mesh.run("monte_carlo", seed=1)["unreliability"], exact["unreliability"].value)


def test_a_long_series():
    result = series([0.9999] * 5000).run()
    assert result["reliability"].value == pytest.approx(0.9999**5000)
    assert result.tables["importance"]["fussell_vesely"].to_numpy() == pytest.approx(1e-4 / (1 - 0.9999**5000))


def test_blocks_nest():
    voter, pair = 3 * 0.9**2 - 2 * 0.9**3, 1 - 0.2 * 0.3
    assert float(parallel(0.9, series(0.8, k_of_n(2, 0.9, 0.9, 0.9)))) == pytest.approx(1 - 0.1 * (1 - 0.8 * voter))
    a, b, c = pair, voter, 0.5 * 0.6
    nested = k_of_n(2, parallel(0.8, 0.7), k_of_n(2, [0.9] * 3), series(0.5, 0.6))
    assert float(nested) == pytest.approx(a * b + a * c + b * c - 2 * a * b * c)
    assert not any("link" in name for name in nested.run().tables["importance"]["name"])


@pytest.mark.parametrize("shape", [0.5, 1, 3, 20])
def test_a_mission_against_quadrature(shape):
    wear, chance = stats.weibull_min(shape, scale=900), stats.expon(scale=2000)
    block = parallel({"weibull_shape": shape, "weibull_scale_hours": 900}, series({"failures_per_year": 4.38}, 0.95))
    result = block.run(mission_hours=700)

    def reliability(t):
        return 1 - wear.cdf(t) * (1 - 0.95 * chance.sf(t))

    curve = result.tables["over_time"]
    assert curve["reliability"].to_numpy() == pytest.approx(reliability(curve["hours"].to_numpy()))
    area = sum(integrate.quad(reliability, a, b)[0] for a, b in ((0, 900), (900, 1e4), (1e4, 1e5), (1e5, 1e7)))
    assert (result["reliability"].value, result["mttf_hours"].value) == pytest.approx(
        (reliability(700), area), rel=1e-6
    )


def test_availability_over_time_and_mttf_with_repair():
    lam, mu = 0.01, 0.2
    unit = {"failures_per_hour": lam, "repair_hours": 1 / mu}
    curve = series(unit).run(mission_hours=2000).tables["over_time"][1:]
    t, decay = curve["hours"].to_numpy(), np.exp(-(lam + mu) * curve["hours"].to_numpy())
    assert curve["unavailability"].to_numpy() == pytest.approx(lam / (lam + mu) * (1 - decay))
    assert curve["interval_unavailability"].to_numpy() == pytest.approx(
        lam / (lam + mu) * (1 - (1 - decay) / (lam + mu) / t)
    )
    assert parallel(unit, unit).run()["mttf_hours"].value == pytest.approx((3 * lam + mu) / (2 * lam**2))


def test_a_repairable_weibull_life_is_simulated_from_its_long_run_state():
    block = series({"weibull_shape": 4, "weibull_scale_hours": 30_000, "repair_hours": 2000})
    cycle, years = 30_000 * math.gamma(1.25) + 2000, block.run("sequential", samples=200_000, seed=1)
    assert block.run()["failures_per_year"].value == pytest.approx(8760 / cycle)
    assert near(years["failures_per_year"], 8760 / cycle)
    assert near(years["unavailability"], 2000 / cycle)


def test_calculators():
    item = relcore.Availability(
        mttf_hours=1000, mttr_hours=10, service_interval_hours=250, service_hours=2, delay_hours=4
    )
    assert (item.mtbf_hours, item.mtbm_hours) == pytest.approx((1010, 200))
    assert (item.inherent, item.achieved, item.operational) == pytest.approx((1000 / 1010, 1000 / 1018, 1000 / 1038))
    assert relcore.Redundancy(reliability=0.9, most=3).table().iloc[-1].tolist() == pytest.approx([3, 0.729, 0.999])


@pytest.mark.parametrize(
    ("life", "words"),
    [
        ({"reliability": 90}, ["row 1 (#1)", "reliability", "write 0.9"]),
        ({"mttf_hours": 5}, ["mission_hours"]),
        ({"reliability": 0.9, "mttf_hours": 5}, ["Keep one"]),
        ({"reliability": 0.9, "repair_hours": 5}, ["needs a failure rate"]),
        ({"weibull_shape": 2}, ["weibull_scale_hours"]),
    ],
)
def test_bad_lives(life, words):
    refusal(series(life).network, *words)
