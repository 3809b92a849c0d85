"""Changes that must leave the answer of a network or a fault tree alone, and inputs that must not be ignored."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import given, settings

import relcore

from invariance import (
    STUDY_SUFFIXES,
    Trial,
    assert_same_indices,
    inputs_without_trial,
    methods_that_ignore,
    renamed,
    reopened,
    shuffled,
)
from logic_systems import MARKOV_KINDS, random_network, random_tree
from support import randoms, rows

STATE_AND_MISSION = ("availability", "unavailability", "reliability", "unreliability")
SYSTEM_INDICES = (*STATE_AND_MISSION, "failures_per_year", "mttf_hours")
some_examples = settings(max_examples=max(settings().max_examples // 2, 1))


def any_study(rng, negation=True):
    """A network or a tree, perhaps with negation, a common cause, or no mission time."""
    if rng.random() < 0.5:
        study = random_network(rng, MARKOV_KINDS).study
    else:
        study = random_tree(rng, negation and rng.random() < 0.5, MARKOV_KINDS).study
        if rng.random() < 0.4:
            first, second, *others = study.to_dict()["events"]
            group = {"name": "Both", "model": "beta_factor", "members": ["A", "B"], "factors": [rng.uniform(0, 0.3)]}
            study = study.replace(events=[first, first | {"name": second["name"]}, *others], common_cause=[group])
    needs_mission = any("mttf_hours" in row and "repair_hours" not in row for row in life_rows(study.to_dict()))
    return study if needs_mission or rng.random() < 0.7 else study.replace(mission_hours=None)


def life_rows(data):
    return [row for table in ("components", "nodes", "events") for row in data.get(table, ())]


def assert_same_answer(changed, study, keys=None):
    """The exact results agree closely, and the changed study's simulations agree with them."""
    exact = study.run()
    keys = [key for key in keys or exact.indices if key in exact]
    assert_same_indices(changed.run(), exact, keys, rel=1e-7)
    for method in changed.sampling_methods:
        sampled = changed.run(method, samples=1500, seed=1, threads=1)
        assert_same_indices(
            sampled, exact, [key for key in (*STATE_AND_MISSION, "probability") if key in keys], rel=1e-9
        )


@some_examples
@given(randoms)
def test_the_order_of_rows_and_the_names_do_not_matter(rng):
    study = any_study(rng)
    changed, new_names = renamed(shuffled(study, rng), rng)
    assert_same_answer(changed, study)
    before, after = (own.run().tables["importance"].set_index("name") for own in (study, changed))
    for name in before.index.intersection(list(new_names)):
        assert after.loc[new_names[name]].tolist() == pytest.approx(before.loc[name].tolist(), abs=1e-9, nan_ok=True)


@some_examples
@given(randoms)
def test_the_way_a_life_is_written_does_not_matter(rng):
    study = any_study(rng)
    data = study.to_dict()
    way = rng.choice(
        [
            lambda hours: {"failures_per_year": 8760 / hours},
            lambda hours: {"failures_per_hour": 1 / hours},
            lambda hours: {"weibull_shape": 1, "weibull_scale_hours": hours},
        ]
    )
    for row in life_rows(data):
        row |= way(row.pop("mttf_hours")) if "mttf_hours" in row else {"reliability": 1 - row.pop("unreliability")}
    assert_same_answer(relcore.from_dict(data), study)


@some_examples
@given(randoms)
def test_stretching_all_times_stretches_only_the_times_of_the_result(rng):
    study = any_study(rng)
    factor = 10 ** rng.uniform(-1, 4)
    data = study.to_dict()
    for row in (data, *life_rows(data)):
        row |= {key: value * factor for key, value in row.items() if key.endswith("_hours")}
    changed = relcore.from_dict(data)
    assert_same_answer(changed, study, (*STATE_AND_MISSION, "probability"))
    before, after = study.run(), changed.run()
    for key, power in {"mttf_hours": 1, "mean_down_hours": 1, "failures_per_year": -1}.items():
        if key in before:
            assert after[key].value == pytest.approx(before[key].value * factor**power, rel=1e-7, nan_ok=True)


def with_element_in_series(study, name, life):
    """The study with a new element that fails wherever the element `name` is used."""
    data = study.to_dict()
    if study.kind == "fault_tree":
        for gate in data["gates"]:
            gate["inputs"] = ["Either" if own == name else own for own in gate["inputs"]]
        data["gates"].append({"name": "Either", "type": "or", "inputs": [name, "New"]})
        data["events"].append({"name": "New", **life})
    for number, row in enumerate(list(data.get("components", ()))):
        if row["name"] == name:
            data["components"].append({"name": "New", "from": f"joint {number}", "to": row["to"], **life})
            data["components"][-1]["directed"] = row.get("directed", False)
            row["to"] = f"joint {number}"
    return relcore.from_dict(data)


@some_examples
@given(randoms)
def test_an_element_that_never_fails_changes_nothing(rng):
    study = any_study(rng)
    perfect = [{"unreliability": 0}]
    perfect += [{"failures_per_year": 0}] * bool(study.mission_hours)
    perfect += [{"failures_per_year": 0, "repair_hours": 5}] * study.is_repaired
    changed = with_element_in_series(study, life_rows(study.to_dict())[0]["name"], rng.choice(perfect))
    assert_same_answer(changed, study, (*SYSTEM_INDICES, "probability"))


@some_examples
@given(randoms)
def test_an_element_may_be_split_into_two_in_series(rng):
    study = rng.choice([random_network, random_tree])(rng, kinds=MARKOV_KINDS).study
    data = study.to_dict()
    name = life_rows(data)[0]["name"]
    share = rng.uniform(0.1, 0.9)
    life = rng.choice(
        [{"mttf_hours": 900.0}, {"weibull_shape": 2.0, "weibull_scale_hours": 900.0}, {"reliability": 0.7}]
    )
    if study.is_repaired:  # a Weibull life beside repair is slow to solve, and is tested with the missions
        life = rng.choice([{"mttf_hours": 900.0}, {"reliability": 0.7}])

    def part(share):
        scaled = {"mttf_hours": 900 / share, "weibull_scale_hours": 900 / share**0.5, "reliability": 0.7**share}
        return {key: scaled.get(key, value) for key, value in life.items()}

    def with_life(cells):
        for row in life_rows(data):
            if row["name"] == name:
                for key in ("unreliability", "mttf_hours", "repair_hours"):
                    row.pop(key, None)
                row |= cells
        return relcore.from_dict(data)

    whole = with_life(life)
    halves = with_element_in_series(with_life(part(share)), name, part(1 - share))
    assert_same_answer(halves, whole, (*SYSTEM_INDICES, "probability"))


@given(randoms)
def test_a_better_element_never_makes_a_coherent_system_worse(rng):
    study = rng.choice([random_network, random_tree])(rng, kinds=MARKOV_KINDS).study
    data = study.to_dict()
    chosen = rng.choice(life_rows(data))
    key = rng.choice([key for key in ("unreliability", "mttf_hours", "repair_hours") if key in chosen])
    for row in life_rows(data):
        if row["name"] == chosen["name"]:
            row[key] *= 2 if key == "mttf_hours" else 0.5
    before, after = study.run(), relcore.from_dict(data).run()
    for index in (index for index in ("availability", "reliability", "mttf_hours") if index in before):
        assert after[index].value >= before[index].value * (1 - 1e-9)


@given(randoms)
def test_probabilities_are_within_bounds_and_add_up(rng):
    study = any_study(rng)
    for method in study.methods:
        result = study.run(method, samples=500, seed=1, threads=1)
        for works, fails in (("availability", "unavailability"), ("reliability", "unreliability")):
            if works in result:
                assert 0 <= result[fails].value <= 1
                assert result[works].value + result[fails].value == pytest.approx(1, abs=1e-12)
        curve = result.tables.get("over_time")
        if curve is not None:
            assert (curve["reliability"] + curve["unreliability"]).to_numpy() == pytest.approx(1, abs=1e-12)
            assert (np.diff(curve["unreliability"]) >= -1e-14).all()
            assert (curve["reliability"] <= curve.get("availability", 1) + 1e-12).all()


def as_markov_chain(system):
    """Every state of the elements, none of which has a fixed probability."""
    names = list(system.lives)
    states = [frozenset(down) for size in range(len(names) + 1) for down in itertools.combinations(names, size)]
    transitions = [
        (states.index(state), states.index(state ^ {name}), 1 / life["repair_hours" if name in state else "mttf_hours"])
        for state in states
        for name, life in system.lives.items()
    ]
    return relcore.Markov(
        time="continuous",
        times=[system.study.mission_hours],
        states=rows("name up", *((number, not system.fails(state)) for number, state in enumerate(states))),
        transitions=rows("from to rate", *transitions),
    )


@some_examples
@given(randoms)
def test_a_network_its_fault_tree_and_its_markov_chain_give_one_answer(rng):
    system = random_network(rng, ["repaired"])
    exact = system.study.run()
    assert_same_answer(system.study.to_fault_tree(), system.study, (*SYSTEM_INDICES, "mean_down_hours", "cut_sets"))

    chain = as_markov_chain(system)
    solved = chain.run()
    simulated = chain.run("monte_carlo", samples=5000, seed=1)
    for key, in_chain in {"unavailability": "unavailability", "mttf_hours": "mttf", "mean_up_hours": "mean_up"}.items():
        assert solved[in_chain].value == pytest.approx(exact[key].value, rel=1e-8)
        assert abs(simulated[in_chain].value - exact[key].value) <= 4.5 * simulated[in_chain].std_error
    for key in ("reliability", "availability"):
        assert solved.tables["over_time"][key].iloc[-1] == pytest.approx(exact.tables["over_time"][key].iloc[-1])


@pytest.mark.parametrize("suffix", STUDY_SUFFIXES)
@some_examples
@given(rng=randoms)
def test_saving_and_opening_again(suffix, rng, tmp_path_factory):
    study, _ = renamed(any_study(rng), rng)
    again = reopened(study, tmp_path_factory.mktemp("saved"), suffix)
    assert again.notes == ()
    assert_same_indices(again.run(), study.run())


@pytest.mark.filterwarnings("ignore::relcore.InputWarning")
@given(rng=randoms)
def test_saving_as_open_psa_and_opening_again(rng, tmp_path_factory):
    study = any_study(rng)
    study, _ = renamed(study if study.kind == "fault_tree" else study.to_fault_tree(), rng)
    study = study.noting(["Rates are estimates.", "See <this> & that."])
    again = reopened(study, tmp_path_factory.mktemp("saved"), ".xml")
    assert set(again.events) == set(study.events)
    assert (again.top, again.mission_hours, again.notes) == (study.top, study.mission_hours, study.notes)
    assert again.common_cause == study.common_cause
    assert_same_indices(again.run(), study.run())


LIVES = {
    "reliability": {"reliability": 0.8},
    "unreliability": {"unreliability": 0.2},
    "failures_per_year": {"failures_per_year": 5},
    "failures_per_hour": {"failures_per_hour": 5e-4},
    "mttf_hours": {"mttf_hours": 2000},
    "weibull_shape": {"weibull_shape": 2, "weibull_scale_hours": 2000},
    "weibull_scale_hours": {"weibull_shape": 2, "weibull_scale_hours": 2000},
    "repair_hours": {"mttf_hours": 2000, "repair_hours": 300},
}
REPAIRED = {"mttf_hours": 3000, "repair_hours": 500}


def network(life=REPAIRED, node_life=REPAIRED):
    links = [("A", "S", "m"), ("B", "m", "T"), ("C", "n", "S"), ("D", "n", "m"), ("E", "n", "T")]
    first, *others = rows("name from to", *links)
    return relcore.Network(
        source="S",
        target="T",
        mission_hours=1000,
        components=[first | life, *(row | REPAIRED for row in others)],
        nodes=[{"name": "m", **node_life}],
    )


def tree(life=REPAIRED, members=None):
    members = members or {"mttf_hours": 900}
    return relcore.FaultTree(
        top="Top",
        mission_hours=1000,
        gates=rows("name type inputs k", ("Top", "or", "A, Vote"), ("Vote", "vote", "B, C, D", 2)),
        events=[{"name": "A", **life}, *({"name": name, **members} for name in "BCE"), {"name": "D", **REPAIRED}],
        common_cause=rows("name model members factors", ("Group", "beta_factor", "B, C", [0.3])),
    )


def life_trials(table, make):
    return {f"{table}.{key}": Trial(make(life), life[key] / 2) for key, life in LIVES.items()}


TRIALS = {
    relcore.Network: {
        "source": Trial(network(), "n"),
        "target": Trial(network(), "n"),
        "mission_hours": Trial(network(), 500),
        "components.name": Trial(network(), "B"),
        "components.from": Trial(network(), "n"),
        "components.to": Trial(network(), "T"),
        "components.directed": Trial(network(), True, row=2),
        "components.connector": Trial(network(), True, along=dict.fromkeys(REPAIRED)),
        **life_trials("components", network),
        "nodes.name": Trial(network(), "T"),
        "nodes.needs": Trial(network(), 2),
        **life_trials("nodes", lambda life: network(node_life=life)),
    },
    relcore.FaultTree: {
        "top": Trial(tree(), "Vote"),
        "mission_hours": Trial(tree(members=REPAIRED), 500),
        "gates.type": Trial(tree(), "and"),
        "gates.inputs": Trial(tree(), "D, Vote"),
        "gates.k": Trial(tree(), 3, row=1),
        "events.type": Trial(tree({"probability": 0}), "house", methods=["analytic", "monte_carlo"]),
        "events.probability": Trial(tree({"probability": 0.1}), 0.2),
        "events.probability_formula": Trial(tree({"probability_formula": "t / 9000"}), "t / 3000"),
        **life_trials("events", tree),
        "common_cause.model": Trial(tree(), "alpha_factor", along={"factors": [0.7, 0.3]}),
        "common_cause.members": Trial(tree(), "B, E"),
        "common_cause.factors": Trial(tree(), [0.1]),
        "common_cause.split": Trial(tree(), "probability"),
    },
}
DESCRIPTIVE = {
    relcore.Network: [],
    relcore.FaultTree: ["gates.name", "gates.label", "events.name", "events.label", "common_cause.name"],
}


@pytest.mark.parametrize("kind", TRIALS)
def test_every_input_has_a_trial(kind):
    assert inputs_without_trial(kind, TRIALS[kind], DESCRIPTIVE[kind]) == []


@pytest.mark.parametrize(("kind", "key"), [(kind, key) for kind, trials in TRIALS.items() for key in trials])
def test_no_input_is_ignored(kind, key, monkeypatch):
    monkeypatch.setattr("relcore.logic.mission.wearing._TOLERANCE", 1e-3)  # only a difference is looked for
    assert methods_that_ignore(key, TRIALS[kind][key]) == []


@pytest.mark.parametrize("method", ["analytic", "monte_carlo"])
def test_an_input_that_can_change_nothing_draws_a_warning(method):
    def warnings(study):
        return " ".join(study.run(method, samples=5000, seed=1).warnings)

    assert "mission time changes nothing" in warnings(relcore.example("bridge").replace(mission_hours=100))
    unused_group = tree().replace(top="A")
    assert "group Group is under the top event, so it changes nothing" in warnings(unused_group)
    assert math.isclose(unused_group.run()["unavailability"].value, 1 / 7)
