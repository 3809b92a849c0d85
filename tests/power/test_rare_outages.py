"""A sequential run that is too short to meet a rare, long outage says so."""

import pytest

import relcore

from support import near, rows

UNITS = rows("name capacity_mw failures_per_year repair_hours", ("A", 50, 5, 1), ("B", 50, 2e-4, 5000))
LINES = rows("name from to reactance_pu rating_mw failures_per_year repair_hours", ("L", "1", "2", 0.1, 500, 0.5, 1))
STUDIES = [
    relcore.Generation(units=UNITS, load=[{"mw": 70, "count": 8760}]),
    relcore.Composite(
        buses=[{"name": "1"}, {"name": "2", "load_mw": 70}], units=[unit | {"bus": "1"} for unit in UNITS], lines=LINES
    ),
]


@pytest.mark.parametrize("study", STUDIES, ids=lambda study: study.kind)
def test_a_run_is_within_its_error_or_warns(study):
    exact = study.run()["lole_hours"].value
    short_runs = [study.run("sequential", samples=1500, seed=seed) for seed in range(20)]
    misses = [run for run in short_runs if not near(run["lole_hours"], exact)]
    assert misses
    assert all("so rare that 1,500 years may hold none" in run.warnings[0] for run in misses)

    long_run = study.run("sequential", samples=200_000, seed=1)
    assert near(long_run["lole_hours"], exact)
    assert not long_run.warnings
