"""The order in which stores charge and discharge, and their outages."""

import numpy as np
import pytest
from hypothesis import given
from scipy.optimize import linprog

import relcore

from invariance import assert_same_indices, shuffled
from support import near, randoms, refusal, rows

FIRM = rows("name capacity_mw forced_outage_rate", ("Firm", 100, 0))


def random_stores(rng):
    return [
        {
            "name": f"S{k}",
            "power_mw": rng.choice([5, 10, 20]),
            "energy_mwh": rng.choice([10, 20, 40]),
            "efficiency": rng.choice([1, 0.9, 0.6]),
            "initial_charge": rng.choice([0, 0.5, 1]),
        }
        for k in range(rng.randint(1, 4))
    ]


def unserved(load, stores):
    study = relcore.Generation(units=FIRM, load=load, storage=stores)
    return study.run("sequential", samples=2, seed=1)["eens_mwh"].value


def in_small_steps(load, stores, parts=400):
    """In each small step the stores act one after another, in the order of their hours left."""
    charge = [store["energy_mwh"] * store["initial_charge"] for store in stores]
    lost = 0.0
    for mw in np.repeat(load, parts):
        wanted = abs(mw - 100) / parts
        for k in sorted(range(len(stores)), key=lambda k: charge[k] / stores[k]["power_mw"], reverse=bool(mw > 100)):
            store = stores[k]
            room = charge[k] if mw > 100 else (store["energy_mwh"] - charge[k]) / store["efficiency"]
            moved = min(wanted, store["power_mw"] / parts, room)
            charge[k] += -moved if mw > 100 else moved * store["efficiency"]
            wanted -= moved
        lost += wanted if mw > 100 else 0
    return lost


@given(randoms)
def test_dispatch_against_a_simulation_in_small_steps(rng):
    stores = random_stores(rng)
    load = [100 + rng.choice([-30, -12, -4, 7, 15, 33]) for _ in range(12)]
    assert unserved(load, stores) == pytest.approx(in_small_steps(load, stores), abs=0.3)


@given(randoms)
def test_no_dispatch_leaves_less_unserved_in_one_shortage(rng):
    stores = random_stores(rng)
    shortfalls = [rng.uniform(1, 40) for _ in range(5)]
    each_hour = np.kron(np.eye(5), np.ones(len(stores)))
    each_store = np.kron(np.ones(5), np.eye(len(stores)))
    charges = [store["energy_mwh"] * store["initial_charge"] for store in stores]
    powers = [(0, store["power_mw"]) for store in stores] * 5
    best = linprog(-np.ones(len(powers)), np.vstack([each_hour, each_store]), shortfalls + charges, bounds=powers)
    assert unserved([100 + mw for mw in shortfalls], stores) == pytest.approx(sum(shortfalls) + best.fun, abs=1e-6)


@given(randoms)
def test_splitting_or_reordering_stores_changes_nothing(rng):
    units = rows("name capacity_mw count forced_outage_rate repair_hours", ("G", 25, 5, 0.1, 10))
    stores = random_stores(rng)
    study = relcore.Generation(units=units, load=[rng.uniform(60, 115) for _ in range(72)], storage=stores)
    first, *others = stores
    share = rng.uniform(0.1, 0.9)
    parts = [
        first | {"name": name, "power_mw": part * first["power_mw"], "energy_mwh": part * first["energy_mwh"]}
        for name, part in (("left", share), ("right", 1 - share))
    ]
    split = shuffled(study.replace(storage=parts + others), rng, keep=["load"])
    whole, halves = (case.run("sequential", samples=200, seed=1) for case in (study, split))
    assert_same_indices(halves, whole, rel=1e-6, errors=0)


def test_a_store_that_is_out_gives_nothing_and_keeps_its_charge():
    load = rows("mw count", (100, 20), (110, 3), (100, 1))
    store = {"name": "B", "power_mw": 10, "energy_mwh": 40, "forced_outage_rate": 0.1, "repair_hours": 2}
    years = relcore.Generation(units=FIRM, load=load, storage=[store]).run("sequential", samples=100_000, seed=1)
    assert near(years["lole_hours"], 0.3)
    assert near(years["eens_mwh"], 3.0)
    assert near(years["lolf_per_year"], 0.1 + 3 * 0.1 / 2)  # out as the shortage begins, or failing during it


def test_a_store_that_is_out_does_not_charge():
    load = rows("mw count", (90, 4), (200, 100))
    store = {"name": "B", "power_mw": 10, "energy_mwh": 400, "initial_charge": 0, "mttf_hours": 3, "repair_hours": 1}
    years = relcore.Generation(units=FIRM, load=load, storage=[store]).run("sequential", samples=20_000, seed=1)
    assert near(years["eens_mwh"], 100 * 100 - 0.75 * 40)
    assert years["eens_mwh"].std_error < 0.5


def test_a_store_that_fails_must_say_for_how_long():
    store = {"name": "B", "power_mw": 10, "energy_mwh": 40, "forced_outage_rate": 0.1}
    refusal(lambda: relcore.Generation(units=FIRM, peak_mw=90, storage=[store]), "storage, row 1", "repair_hours")


@pytest.mark.parametrize("size", ["power_mw", "energy_mwh"])
def test_a_store_of_no_size_does_nothing(size):
    store = {"name": "Battery", "power_mw": 10, "energy_mwh": 15}
    nothing = store | {"name": "Nothing", size: 0}
    assert unserved([120, 120], [nothing]) == pytest.approx(40)
    assert unserved([120, 120], [nothing, store]) == pytest.approx(25)
