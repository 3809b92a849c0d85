"""Changes that must leave the answer of a Markov chain alone, and inputs that must not be ignored."""

import math

import numpy as np
import pytest
from hypothesis import given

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
from support import randoms, rows


def any_chain(rng, time=None):
    """It may be reducible or absorbing, and may start in several states."""
    time = time or rng.choice(["continuous", "discrete"])
    size = rng.randint(2, 6)
    pairs = {tuple(rng.sample(range(size), 2)) for _ in range(rng.randint(size, 3 * size))}
    weight = "rate" if time == "continuous" else "probability"
    starts = rng.choice([[1], [0.25, 0.75]])
    states = [{"name": f"s{number}", "up": rng.random() < 0.6} for number in range(size)]
    for state, share in zip(rng.sample(states, len(starts)), starts, strict=True):
        state["initial"] = share
    moves = [(f"s{tail}", f"s{head}", rng.uniform(0.03, 1 / size)) for tail, head in sorted(pairs)]
    return relcore.Markov(time=time, times=[1, 4, 30], states=states, transitions=rows(f"from to {weight}", *moves))


def assert_same_answer(changed, study):
    """The exact results agree closely, and the changed study's simulation agrees with them."""
    exact, found = study.run(), changed.run()
    assert_same_indices(found, exact)
    assert found.tables["over_time"].to_numpy() == pytest.approx(exact.tables["over_time"].to_numpy(), abs=1e-12)
    sampled = changed.run("monte_carlo", samples=3000, seed=1, threads=1)
    estimated = [key for key in exact.indices if math.isfinite(exact[key].value) and not math.isnan(sampled[key].value)]
    for key in estimated:
        assert abs(sampled[key].value - exact[key].value) <= 4.5 * sampled[key].std_error + 1e-12, key


@given(randoms)
def test_the_order_of_rows_and_the_names_do_not_matter(rng):
    study = any_chain(rng)
    changed, new_names = renamed(shuffled(study, rng), rng)
    assert_same_answer(changed, study)
    before, after = (own.run().tables["states"].set_index("name") for own in (study, changed))
    for name, row in before.iterrows():
        assert after.loc[new_names[name]].tolist() == pytest.approx(row.tolist(), nan_ok=True)


@given(randoms)
def test_another_unit_of_time_changes_only_the_times(rng):
    study = any_chain(rng, "continuous")
    factor = rng.choice([8760, 1 / 8760, 1e9])
    data = study.to_dict()
    data["times"] = [time * factor for time in data["times"]]
    for row in data["transitions"]:
        row["rate"] /= factor
    powers = {"availability": 0, "unavailability": 0, "failure_frequency": -1}
    for method in study.methods:
        before, after = (own.run(method, samples=2000, seed=1) for own in (study, relcore.from_dict(data)))
        for key, estimate in before.indices.items():
            assert after[key].value == pytest.approx(estimate.value * factor ** powers.get(key, 1), nan_ok=True), key


@given(randoms)
def test_a_transition_or_a_state_may_be_split_in_two(rng):
    study = any_chain(rng)
    data = study.to_dict()
    weight = "probability" if study.discrete else "rate"
    share = rng.uniform(0.1, 0.9)
    state = rng.choice(data["states"])
    twin = state | {"name": "twin"}
    if "initial" in state:
        twin["initial"] *= share
        state["initial"] *= 1 - share
    data["states"].append(twin)
    for row in list(data["transitions"]):
        if row["from"] == state["name"]:
            data["transitions"].append(row | {"from": "twin"})
        elif row["to"] == state["name"]:
            data["transitions"].append(row | {"to": "twin", weight: row[weight] * share})
            row[weight] *= 1 - share
    data["transitions"][0][weight] /= 2
    data["transitions"].append(data["transitions"][0])
    assert_same_answer(relcore.from_dict(data), study)


@given(randoms)
def test_a_state_that_is_never_entered_changes_nothing(rng):
    study = any_chain(rng)
    data = study.to_dict()
    weight = "probability" if study.discrete else "rate"
    data["states"].insert(0, {"name": "unused", "up": rng.random() < 0.5})
    data["transitions"].append({"from": "s0", "to": "unused", weight: 0})
    data["transitions"].append({"from": "unused", "to": "s1", weight: rng.choice([0, 0.5])})
    assert_same_answer(relcore.from_dict(data), study)


@given(randoms)
def test_one_more_up_state_never_makes_it_worse(rng):
    study = any_chain(rng)
    data = study.to_dict()
    rng.choice(data["states"])["up"] = True
    before, after = study.run(), relcore.from_dict(data).run()
    for key in ("availability", "mttf"):
        assert after[key].value >= before[key].value * (1 - 1e-12)


@given(randoms)
def test_probabilities_are_within_bounds_and_add_up(rng):
    study = any_chain(rng)
    for method in study.methods:
        result = study.run(method, samples=500, seed=1)
        shares = [
            result.tables["states"]["probability"],
            [result[key].value for key in ("availability", "unavailability")],
        ]
        for table, within in (("transient", "time"), ("absorption", "from")):
            if table in result.tables:
                shares += [group["probability"] for _, group in result.tables[table].groupby(within)]
        for parts in map(np.array, shares):
            assert ((parts >= 0) & (parts <= 1)).all(), method
            assert parts.sum() == pytest.approx(1, abs=1e-12)


@pytest.mark.parametrize("suffix", STUDY_SUFFIXES)
@given(rng=randoms)
def test_saving_and_opening_again(suffix, rng, tmp_path_factory):
    study, _ = renamed(any_chain(rng), rng)
    again = reopened(study, tmp_path_factory.mktemp("saved"), suffix)
    assert (again.notes, again.times) == ((), study.times)
    assert_same_indices(again.run(), study.run())


def ring(time="continuous"):
    weight = "rate" if time == "continuous" else "probability"
    return relcore.Markov(
        time=time,
        states=rows("name up", ("new", True), ("worn", True), ("down", False)),
        transitions=rows(f"from to {weight}", ("new", "worn", 0.2), ("worn", "down", 0.3), ("down", "new", 0.5)),
    )


TRIALS = {
    "time": Trial(ring(), "discrete", along={"transitions": ring("discrete").to_dict()["transitions"]}),
    "time_unit": Trial(ring(), "year"),
    "times": Trial(ring(), [3]),
    "states.up": Trial(ring(), False, row=1),
    "states.initial": Trial(ring(), 1, row=1),
    "transitions.from": Trial(ring(), "new", row=1),
    "transitions.to": Trial(ring(), "worn", row=2),
    "transitions.rate": Trial(ring(), 0.1),
    "transitions.probability": Trial(ring("discrete"), 0.1),
}


def test_every_input_has_a_trial():
    assert inputs_without_trial(relcore.Markov, TRIALS, descriptive=["states.name"]) == []


@pytest.mark.parametrize("key", TRIALS)
def test_no_input_is_ignored(key):
    assert methods_that_ignore(key, TRIALS[key]) == []
