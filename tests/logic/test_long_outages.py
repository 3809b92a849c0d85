"""The sequential error allows for long outages that a run has not met."""

import pytest

import relcore

LINE = {"name": "Line", "from": "S", "to": "a", "failures_per_year": 5, "repair_hours": 1}
RARELY_AND_LONG = [
    {"failures_per_year": 2e-4, "repair_hours": 5000},
    {"unreliability": 2e-4},
]


@pytest.mark.parametrize("life", RARELY_AND_LONG)
def test_the_intervals_cover_when_most_runs_meet_no_long_outage(life):
    transformer = {"name": "Transformer", "from": "a", "to": "b", **life}
    cable = LINE | {"name": "Cable", "from": "b", "to": "T", "failures_per_year": 0.5}
    study = relcore.Network(source="S", target="T", components=[LINE, transformer, cable])
    exact = study.run()["unavailability"].value
    runs = [study.run("sequential", samples=1500, seed=seed)["unavailability"] for seed in range(100)]
    assert sum(run.low <= exact <= run.high for run in runs) >= 92
    assert max(abs(run.value - exact) / run.std_error for run in runs) < 4


def test_a_slow_element_with_a_quick_spare_does_not_widen_the_error():
    """Every outage ends with the spare's repair, so the variance is that of Poisson outages of a mean 1 h."""
    transformer = {"name": "Transformer", "from": "S", "to": "a", "unreliability": 0.999999}
    study = relcore.Network(source="S", target="a", components=[LINE, transformer])
    years = 10_000
    error_in_hours = study.run("sequential", samples=years, seed=1)["unavailability"].std_error * 8760
    assert error_in_hours == pytest.approx((5 * 2 / years) ** 0.5, rel=0.05)
