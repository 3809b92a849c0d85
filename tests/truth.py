"""What a Boolean system's results must be, from its whole truth table."""

import itertools
import math

import pytest


def check_against_truth_table(result, names, chances, fails, failure_index, repairs=None):
    """`fails` takes the set of failed names."""
    states = [frozenset(c) for size in range(len(names) + 1) for c in itertools.combinations(names, size)]
    weight = {s: math.prod(chances[n] if n in s else 1 - chances[n] for n in names) for s in states}
    failed = {s: bool(fails(s)) for s in states}
    probability = sum(weight[s] for s in states if failed[s])
    assert result[failure_index].value == pytest.approx(probability, abs=1e-13)

    cuts = [s for s in states if failed[s] and not any(failed[t] for t in states if t < s)]
    assert {frozenset(found) for found in result.tables["cut_sets"]["components"]} == set(cuts)
    assert result["cut_sets"].value == len(cuts)
    first = sum(math.prod(chances[n] for n in cut) for cut in cuts)
    pairs = sum(math.prod(chances[n] for n in a | b) for a, b in itertools.combinations(cuts, 2))
    assert (result["rare_event"].value, result["second_order"].value) == pytest.approx((first, first - pairs), abs=1e-9)
    if "path_sets" in result:
        works = [frozenset(names) - s for s in states if not failed[s]]
        assert {frozenset(p) for p in result.tables["path_sets"]["components"]} == {
            p for p in works if not any(q < p for q in works)
        }

    for row in result.tables["importance"].itertuples() if probability else ():
        down, up = (
            sum(weight[s] for s in states if failed[change(s, {row.name})])
            for change in (frozenset.union, frozenset.difference)
        )
        holding = sum(weight[s] for s in states if any(row.name in cut and cut <= s for cut in cuts))
        assert (row.birnbaum, row.raw, row.fussell_vesely) == pytest.approx(
            (down - up, down / probability, holding / probability), abs=1e-9
        )
        assert row.rrw == (pytest.approx(probability / up) if up else math.inf)
    if repairs and "failures_per_year" in result:
        rate = {n: chances[n] / (1 - chances[n]) / repairs[n] for n in names}
        flows = sum(
            weight[s] * (1 / repairs[n] if n in s else rate[n])
            for s in states
            for n in names
            if not failed[s] and failed[s ^ {n}]
        )
        assert result["failures_per_year"].value == pytest.approx(8760 * flows, abs=1e-9)


def repairable(rng, names):
    """Lives for these names, with their unavailabilities and repair times."""
    lives = {name: {"mttf_hours": rng.uniform(200, 2000), "repair_hours": rng.uniform(50, 600)} for name in names}
    chances = {name: life["repair_hours"] / sum(life.values()) for name, life in lives.items()}
    return lives, chances, {name: life["repair_hours"] for name, life in lives.items()}
