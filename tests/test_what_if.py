import math

import pytest
from scipy import stats

import relcore

from support import column_near, limit_state, refusal, rows


def with_changes(name, *changes):
    return relcore.example(name).replace(scenarios=rows("scenario table row action column value", *changes))


def test_scenarios_against_hand_values():
    study = with_changes(
        "four_load",
        ("Half", "sections", "*", "scale", "repair_hours", "0.5"),
        ("Fuse", "sections", "b", "set", "from_device", "fuse"),
        ("Without D", "sections", "d", "remove"),
        ("Without D", "loads", "D", "remove"),
    )
    table = study.ask("scenarios").tables["scenarios"]
    saidi = [6, 3, 6 - 1.2 * 2200 / 3000, 5.6]
    assert table["saidi"].tolist() == pytest.approx(saidi)
    assert table["saidi_improvement"].tolist() == pytest.approx([100 * (1 - value / 6) for value in saidi])
    assert column_near(study.ask("scenarios", method="monte_carlo", seed=1).tables["scenarios"], "saidi", saidi)


def test_common_random_numbers_sharpen_a_difference():
    study = with_changes("four_load", ("Quicker", "sections", "b", "scale", "repair_hours", "0.99"))
    row = study.ask("scenarios", method="monte_carlo", samples=10_000, seed=1).tables["scenarios"].iloc[1]
    assert abs(row["saidi_improvement"] - 0.2) < 4 * row["saidi_improvement_std_error"]
    assert row["saidi_improvement_std_error"] < 0.02 * (100 * row["saidi_std_error"] / row["saidi"])


def test_a_wrong_change_is_named():
    refusal(lambda: with_changes("bridge", ("S", "components", "Z9", "set", "reliability", "1")), "scenarios", "'Z9'")


def test_a_sweep_and_a_target_against_the_closed_form():
    study = limit_state("R - S", R=("normal", 10, 1), S=("normal", 5, 1))
    number = {"table": "variables", "row": "R", "column": "mean"}
    swept = study.ask("sweep", **number, first=8, last=12, steps=3).tables["sweep"]
    assert swept["pf"].tolist() == pytest.approx(stats.norm.sf([3, 5, 7], scale=math.sqrt(2)), rel=1e-5)
    solved = study.ask("solve", **number, index="beta", target=3.8, low=6, high=20)
    assert solved["solution"].value == pytest.approx(5 + 3.8 * math.sqrt(2), rel=1e-5)
