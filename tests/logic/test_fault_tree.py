import math
import random

import pytest
from hypothesis import given

import relcore
from relcore.logic.fault_tree import modules

from support import near, randoms, refusal, rows
from truth import check_against_truth_table, repairable

LOGIC = {
    "and": all,
    "inhibit": all,
    "or": any,
    "nand": lambda x: not all(x),
    "nor": lambda x: not any(x),
    "not": lambda x: not x[0],
    "xor": lambda x: sum(x) % 2,
}


def random_tree(rng, types):
    names = list("ABCDEFG")[: rng.randint(3, 7)]
    lives, chances, repairs = repairable(rng, names)
    houses, gates = {"On": 1, "Off": 0}, []
    for k in range(rng.randint(1, 7)):
        logic, pool = (
            rng.choice(types),
            names + [gate["name"] for gate in gates] * 2 + list(houses) * (rng.random() < 0.2),
        )
        inputs = list(dict.fromkeys(rng.choices(pool, k=1 if logic == "not" else rng.randint(2, 4))))
        gates.append(
            {
                "name": f"G{k}",
                "type": logic,
                "inputs": inputs,
                "k": rng.randint(1, len(inputs)) if logic == "vote" else None,
            }
        )

    def fails(down):
        value = {name: name in down for name in names} | houses
        for gate in gates:
            given = [value[name] for name in gate["inputs"]]
            value[gate["name"]] = sum(given) >= gate["k"] if gate["k"] else LOGIC[gate["type"]](given)
        return value[gates[-1]["name"]]

    events = [{"name": name, **life} for name, life in lives.items()] + rows(
        "name probability type", *((*h, "house") for h in houses.items())
    )
    return relcore.FaultTree(top=gates[-1]["name"], gates=gates, events=events), names, chances, fails, repairs


@pytest.mark.parametrize("types", [["and", "or", "or", "vote"], [*LOGIC, "vote"]], ids=["coherent", "any"])
@given(rng=randoms)
def test_random_trees_against_brute_force(types, rng, tmp_path_factory):
    study, names, chances, fails, repairs = random_tree(rng, types)
    exact = study.run()
    check_against_truth_table(exact, names, chances, fails, "probability", repairs)
    assert near(study.run("monte_carlo", samples=20_000, seed=1)["probability"], exact["probability"].value)
    if "failures_per_year" in exact:
        assert near(study.run("sequential", samples=300, seed=1)["failures_per_year"], exact["failures_per_year"].value)
    relcore.save(study, path := tmp_path_factory.mktemp("tree") / "tree.xml")
    assert relcore.load(path).top_probability() == pytest.approx(exact["probability"].value)


def three_pumps(model, factors):
    return relcore.FaultTree(
        top="All",
        gates=rows("name type inputs", ("All", "and", "A, B, C")),
        events=rows("name probability", *((name, 0.1) for name in "ABC")),
        common_cause=rows("name model members factors", ("Pumps", model, "A, B, C", factors)),
    )


@pytest.mark.parametrize(
    ("model", "factors", "alone", "pair", "triple"),
    [
        ("beta_factor", [0.2], 0.08, 0, 0.02),
        ("mgl", [0.2, 0.3], 0.08, 0.1 * 0.2 * 0.7 / 2, 0.1 * 0.2 * 0.3),
        ("alpha_factor", [0.7, 0.2, 0.1], 0.07 / 1.4, 0.02 / 1.4, 0.03 / 1.4),
    ],
)
def test_common_cause_against_closed_forms(model, factors, alone, pair, triple, tmp_path):
    by_pairs = (1 - pair) ** 3 * alone**3 + 3 * pair * (1 - pair) ** 2 * alone + 3 * pair**2 * (1 - pair) + pair**3
    study, exact = three_pumps(model, factors), triple + (1 - triple) * by_pairs
    assert study.run()["probability"].value == pytest.approx(exact)
    assert near(study.run("monte_carlo", seed=1)["probability"], exact)
    relcore.save(study, tmp_path / "ccf.xml")
    assert relcore.load(tmp_path / "ccf.xml").common_cause == study.common_cause


def test_cut_sets_are_counted_without_listing_and_the_likeliest_come_first():
    events = [(f"e{g}_{k}", 0.01 * (k + 1) + 1e-4 * g) for g in range(30) for k in range(5)]
    gates = [("Top", "and", [f"G{g}" for g in range(30)])] + [
        (f"G{g}", "or", [f"e{g}_{k}" for k in range(5)]) for g in range(30)
    ]
    result = relcore.FaultTree(
        top="Top", gates=rows("name type inputs", *gates), events=rows("name probability", *events)
    ).run()
    listed = result.tables["cut_sets"]
    assert result["cut_sets"].value == pytest.approx(5.0**30)
    assert listed["probability"][0] == pytest.approx(math.prod(0.05 + 1e-4 * g for g in range(30)), abs=0)
    assert listed["probability"][1] / listed["probability"][0] == pytest.approx(0.0429 / 0.0529)
    assert listed["components"].nunique() == 1000


def test_a_deep_tree_needs_no_recursion():
    gates = [(f"G{k}", ("or", "and")[k % 2], [f"e{k}", f"G{k + 1}" if k < 2999 else "e3000"]) for k in range(3000)]
    tree = relcore.FaultTree(
        top="G0",
        gates=rows("name type inputs", *gates),
        events=[{"name": f"e{k}", "probability": 0.5} for k in range(3001)],
    )
    assert tree.run()["probability"].value == pytest.approx(2 / 3)


def test_past_the_budget_it_offers_simulation(monkeypatch):
    monkeypatch.setattr(modules, "STEP_BUDGET", 200_000)
    rng, names = random.Random(1), [f"e{k}" for k in range(120)]
    gates = [(f"G{k}", "and", rng.sample(names, 3)) for k in range(300)]
    tree = relcore.FaultTree(
        top="Top",
        gates=rows("name type inputs", ("Top", "or", [g[0] for g in gates]), *gates),
        events=[{"name": n, "probability": 0.02} for n in names],
    )
    with pytest.raises(relcore.AnalysisError, match="monte_carlo"):
        tree.run()
    assert tree.run("monte_carlo", seed=1)["probability"].value == pytest.approx(300 * 0.02**3, rel=0.1)


def test_faults_are_named():
    gates = rows("name type inputs k", ("Top", "vote", "A, G1, Bb", 4), ("G1", "and", "G2, A"), ("G2", "or", "G1"))
    error = refusal(
        lambda: relcore.FaultTree(top="Top", gates=gates, events=rows("name probability", ("A", 0.1), ("B",)))
    )
    assert [(f.table, f.row, f.column) for f in error.faults] == [
        ("gates", 1, "inputs"),
        ("gates", 1, "k"),
        ("events", 2, "probability"),
        ("gates", 2, "inputs"),
    ]
    refusal(lambda: three_pumps("mgl", [0.1]), "factors", "takes 2")
