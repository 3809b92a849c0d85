"""MATPOWER cases."""

import math

import pytest

import relcore

from support import refusal

pytestmark = pytest.mark.filterwarnings("ignore::relcore.InputWarning")

CASE = """function mpc = small
% mpc.bus = [ a comment ];
mpc.version = '2';
mpc.baseMVA = 10;
mpc.bus = [
    1 3 0 0 0 0 1 1 0 20 1 1.1 0.9;
    2 1 90 0 0 0 1 1 0 20 1 1.1 0.9;  % the town
    3 1 -10 0 0 0 1 1 0 20 1 1.1 0.9;
    4 4 55 0 0 0 1 1 0 20 1 1.1 0.9;
];
mpc.gen = [1 0 0 0 0 1 10 1 200 0; 2 0 0 0 0 1 10 0 500 0];
mpc.branch = [
    1 2 0 0.1 0 40 0 0 0 0 1;
    1 2 0 0.1 0 0 0 0 2 0 1;
    1 2 0 0.1 0 0 0 0 0 0 0;
    2 3 0 0 0 0 0 0 0 0 1;
    2 3 0 -0.05 0 0 0 0 0 0 1;
];
"""


@pytest.fixture
def case(tmp_path):
    def case(text=CASE, outages=None):
        (tmp_path / "small.m").write_text(text)
        if outages:
            (tmp_path / "small.outages.csv").write_text(outages)
        return relcore.load(tmp_path / "small.m")

    return case


def test_status_taps_ratings_negative_loads_and_odd_reactances(case):
    study = case(outages="name,forced_outage_rate,failures_per_year,repair_hours\nG*,0,,1\nL*,,0,1")
    assert [line.name for line in study.lines] == ["L1", "L2", "L4", "L5"]
    # The first line takes two thirds of the flow, so 60 MW pass. With 10 from bus 3, the town is 20 short.
    assert study.run()["eens_mwh"].value == pytest.approx(20 * 8760)
    assert study.notes == ()


def test_default_outage_data_are_listed_on_the_result(case):
    warnings = " ".join(case(outages="name,failures_per_year,repair_hours\nL1,2,8").run().warnings)
    assert "3 of its 4 lines have no outage data, and were given failures_per_year 0.5" in warnings
    assert "forced_outage_rate 0.05" in warnings
    refusal(lambda: case(outages="name,failures_per_year,repair_hours\nL9,2,8"), "L9", "not in the case")


def test_code_after_the_matrices_is_converted_or_refused(case):
    converted = case(
        CASE
        + """[PQ, PV, REF, NONE, BUS_I, BUS_TYPE, PD, QD, ...
        BASE_KV] = idx_bus;
        Vbase = mpc.bus(1, BASE_KV) * 1e3;
        Sbase = mpc.baseMVA * 1e6;
        mpc.branch(:, [BR_R BR_X]) = mpc.branch(:, [BR_R BR_X]) / (Vbase^2 / Sbase);
        mpc.bus(:, [PD, QD]) = mpc.bus(:, [PD, QD]) / 1e3;"""
    )
    assert (converted.buses[1].load_mw, converted.lines[0].reactance_pu) == pytest.approx((0.09, 0.1 / 40))
    refusal(lambda: case(CASE + "mpc.bus(:, 3) = 2 * mpc.bus(:, 3);"), "MATLAB code", "savecase")
    refusal(lambda: case(CASE.replace("2 1 90", "2 1 9*10")), "row 2", "PD")


def two_circuits(tmp_path, limits, shift=0):
    """150 MW of load behind two lines that never fail. The first has these angle limits, and takes 2/3 of the flow."""
    (tmp_path / "two.m").write_text(
        "function mpc = two\nmpc.baseMVA = 100;\n"
        "mpc.bus = [1 3 0 0 0 0 1 1 0 230 1 1.1 0.9; 2 1 150 0 0 0 1 1 0 230 1 1.1 0.9];\n"
        "mpc.gen = [1 0 0 0 0 1 100 1 300 0];\n"
        f"mpc.branch = [1 2 0 0.1 0 60 0 0 0 {shift} 1 {limits}; 1 2 0 0.2 0 100 0 0 0 0 1 -360 360];\n"
    )
    (tmp_path / "two.outages.csv").write_text(
        "name,forced_outage_rate,failures_per_year,mttf_hours,repair_hours\nG1,0,,0,0\nL*,,0,,0\n"
    )
    return relcore.load(tmp_path / "two.m").run()


@pytest.mark.parametrize(
    ("limits", "first_line_mw"),
    [("-2 2", 100 * math.radians(2) / 0.1), ("-30 30", 60), ("-30 45", 60), ("0 0", 60), ("-Inf Inf", 60)],
)
def test_an_angle_limit_tightens_the_rating(tmp_path, limits, first_line_mw):
    result = two_circuits(tmp_path, limits)
    assert result["eens_mwh"].value == pytest.approx(8760 * (150 - 1.5 * first_line_mw))
    assert result.warnings == []


@pytest.mark.parametrize(("limits", "shift"), [("-2 360", 0), ("0 2", 0), ("1 2", 0), ("-2 2", 5)])
def test_an_angle_limit_that_is_no_rating_is_noted(tmp_path, limits, shift):
    assert any(
        "angle limits" in warning and "L1" in warning for warning in two_circuits(tmp_path, limits, shift).warnings
    )


@pytest.mark.parametrize("suffix", [".yaml", ".json", ".xlsx"])
def test_assumed_outage_data_are_still_noted_after_saving(tmp_path, suffix):
    (tmp_path / "small.m").write_text(CASE)
    relcore.save(relcore.load(tmp_path / "small.m"), tmp_path / f"saved{suffix}")
    assert any("no outage data" in warning for warning in relcore.load(tmp_path / f"saved{suffix}").run().warnings)
