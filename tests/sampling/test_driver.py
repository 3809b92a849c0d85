import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import relcore

from support import limit_state, near, refusal

RUNS = [
    ("alancuma", "monte_carlo", 150_000),
    ("village_microgrid", "monte_carlo", 4000),
    ("concrete_beam", "monte_carlo", 2_000_000),
    ("concrete_beam", "importance", 30_000),
    ("four_branch", "subset", 50_000),
    ("bridge", "monte_carlo", 1_000_000),
    ("cooling_system", "sequential", 30_000),
    ("common_mode", "monte_carlo", 100_000),
    ("rts79", "sequential", 2000),
    ("rts79", "monte_carlo", 300_000),
    ("rbts", "sequential", 1000),
    ("rbts", "monte_carlo", 50_000),
]


def numbers(result):
    return {key: value for key, value in result.to_dict().items() if key != "run"}


@pytest.mark.parametrize(("name", "method", "samples"), RUNS)
def test_a_seed_gives_one_result_on_any_threads(name, method, samples):
    study = relcore.example(name)
    alone = numbers(study.run(method, samples=samples, seed=5, threads=1))
    assert numbers(study.run(method, samples=samples, seed=5, threads=3)) == alone
    with ThreadPoolExecutor(2) as pool:
        assert numbers(study.run(method, samples=samples, seed=5, executor=pool)) == alone
    assert numbers(study.run(method, samples=samples, seed=6)) != alone


@pytest.mark.parametrize(("name", "method", "samples"), RUNS)
def test_an_lcg_can_drive_any_simulation(name, method, samples):
    study = relcore.example(name)
    ours, usual = (
        study.run(method, samples=samples // 2, seed=5, generator=generator) for generator in ("mmix", "sfc64")
    )
    index = next(iter(usual.indices))
    assert abs(ours[index].value - usual[index].value) < 5 * np.hypot(ours[index].std_error, usual[index].std_error)
    assert not any("overlapped" in warning for warning in ours.warnings)


@pytest.mark.parametrize(
    ("name", "method", "index", "samples"),
    [
        ("bridge", "monte_carlo", "unreliability", 5000),
        ("four_load", "monte_carlo", "saidi", 300),
        ("repairable_lines", "sequential", "unavailability", 30_000),
        ("one_unit", "monte_carlo", "unavailability", 500),
        ("six_units", "sequential", "eens_mwh", 200),
    ],
)
def test_95_percent_intervals_cover_about_95_percent(name, method, index, samples):
    runs = relcore.convergence(relcore.example(name), [samples], 200, method=method, index=index, seed=1, threads=1)
    assert 0.91 <= runs.summary["coverage"].iloc[0] <= 0.99


def test_no_failure_gives_a_bound_and_a_warning():
    result = limit_state("R - 1", R=("normal", 100, 1)).run("monte_carlo", samples=1000, seed=1)
    assert result["pf"].value == 0 < result["pf"].std_error
    assert result["pf"].high == pytest.approx(1 - 0.025 ** (1 / 1000))
    assert "No failure occurred" in result.warnings[0]


def test_shoomans_error():
    assert relcore.samples_needed(0.01, 10) == 39_600
    assert relcore.shooman_error(0.01, 39_600) == pytest.approx(10)


def test_target_cov_stops_the_run_or_says_that_it_fell_short():
    bridge = relcore.example("bridge")
    result = bridge.run("monte_carlo", target_cov=0.01, seed=1)
    assert 0.007 < result["unreliability"].cov <= 0.01
    assert near(result["unreliability"], 0.02152)
    assert "short of the target" in bridge.run("monte_carlo", target_cov=1e-4, samples=10_000, seed=1).warnings[0]


def test_a_cancelled_run_goes_on_from_its_checkpoint_to_the_same_result(tmp_path):
    study, cancel, seen = relcore.example("alancuma"), threading.Event(), []
    options = {"samples": 400_000, "checkpoint": tmp_path / "run.npz"}
    part = study.run("monte_carlo", seed=3, cancel=cancel, progress=lambda p: (seen.append(p), cancel.set()), **options)
    assert part.run["samples"] == seen[0].done < 400_000
    assert "cancelled" in part.warnings[-1]
    resumed = study.run("monte_carlo", progress=seen.append, **options)
    assert seen[1].done > seen[0].done
    assert numbers(resumed) == numbers(study.run("monte_carlo", samples=400_000, seed=3))
    refusal(lambda: study.replace(switching_hours=2).run("monte_carlo", **options), "another study")
    (tmp_path / "other").write_text("notes")
    refusal(lambda: study.run("monte_carlo", checkpoint=tmp_path / "other"), "not a relcore checkpoint")


@pytest.mark.parametrize(
    "options", [{"samples": 0}, {"samples": 1.5}, {"seed": -1}, {"threads": 0}, {"target_cov": 2}, {"sample": 5}]
)
def test_bad_options_are_refused_by_name(options):
    refusal(lambda: relcore.example("bridge").run("monte_carlo", **options), *options)


def test_a_comparison_tells_agreement_from_disagreement():
    assert relcore.compare(relcore.example("four_load"), seed=1).agrees
    apart = relcore.compare(relcore.example("four_branch"), ["analytic", "monte_carlo"], seed=1)
    assert not apart.agrees
    assert "more than chance" in apart.verdict
