"""MATPOWER cases and OpenDSS models."""

import opendssdirect
import pytest
from hypothesis import given, settings

import relcore

from support import randoms, refusal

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


@given(rng=randoms)
@settings(max_examples=8)
def test_a_fused_feeder_equals_relcalc(rng, tmp_path_factory):
    script = ["new circuit.test bus1=b0 basekv=12.47"]
    for k in range(1, 16):
        script += [
            f"new line.l{k} bus1=b{rng.randrange(1, k) if k > 1 else 0} bus2=b{k} length={rng.uniform(0.2, 3)} "
            f"units={rng.choice(['km', 'mi', 'kft'])} faultrate={rng.uniform(0.05, 0.5)} "
            f"pctperm={rng.randint(10, 100)} repair=4",
            f"new load.p{k} bus1=b{k} kv=12.47 kw=10 numcust={rng.randint(1, 90)}",
        ]
        if k == 1 or rng.random() < 0.4:
            script.append(f"new fuse.f{k} monitoredobj=line.l{k} ratedcurrent=9999")
    (path := tmp_path_factory.mktemp("dss") / "feeder.dss").write_text("\n".join(script))
    dss = opendssdirect.NewContext()
    dss.Commands([*script, "new energymeter.m line.l1", "set voltagebases=[12.47]", "calcv", "solve", "relcalc"])
    dss.Meters.First()
    result = relcore.load(path).run()
    assert (result["saifi"].value, result["saidi"].value) == pytest.approx((dss.Meters.SAIFI(), dss.Meters.SAIDI()))


def test_regulators_switches_ties_coordinates_and_defaults(tmp_path):
    regulators = "".join(f"new transformer.r{k} phases=1 buses=[a.{k} b.{k}] kvs=[2.4 2.4]\n" for k in (1, 2, 3))
    (tmp_path / "xy.csv").write_text("s,0,0\na,1,2\n")
    (path := tmp_path / "model.dss").write_text(
        f"""new circuit.test bus1=s basekv=4.16
        new line.main bus1=s bus2=a length=2 units=mi
        new relay.head monitoredobj=line.main
        {regulators}
        new line.sw bus1=b bus2=c switch=yes
        new line.spur bus1=a bus2=d length=1 faultrate=1 pctperm=50 repair=6
        new recloser.r monitoredobj=line.spur
        new line.tie bus1=c bus2=d switch=yes
        open line.tie terminal=2
        new load.one bus1=c kw=120 numcust=30
        makebuslist
        buscoords xy.csv"""
    )
    study = relcore.load(path)
    sections = {section.name: section for section in study.sections}
    assert list(sections) == ["main", "transformer r1 + r2 + r3", "sw", "spur"]
    assert [section.from_device for section in study.sections] == ["breaker", None, "disconnector", "recloser"]
    assert (sections["main"].rate, sections["spur"].rate) == pytest.approx((2 * 0.1 * 0.2, 0.5))
    assert [tie.name for tie in study.ties] == ["tie"]
    assert [(place.node, place.y) for place in study.coordinates] == [("s", 0), ("a", 2)]
    assert "default pctperm of 20" in " ".join(study.run().warnings)
    path.write_text("new circuit.test\nnew lime.x")
    refusal(lambda: relcore.load(path), "OpenDSS cannot read it")
