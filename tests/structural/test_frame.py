import math
import random

import numpy as np
import pytest
from hypothesis import settings
from scipy.optimize import linprog

import relcore

from support import near, refusal, rows


def random_frame(rng):
    bays, storeys = rng.randint(1, 2), rng.randint(1, 2)
    nodes = [
        {"name": f"{i}{j}", "x": 5 * i + rng.uniform(-1, 1) * bool(j), "y": 3.5 * j + rng.uniform(-0.8, 0.8) * bool(j)}
        for i in range(bays + 1)
        for j in range(storeys + 1)
    ]
    for node in (node for node in nodes if not node["y"]):
        node["support"] = "fixed" if node["name"] == "00" else rng.choice(["fixed", "pinned", "roller"])
    pairs = [(f"{i}{j}", f"{i}{j + 1}", "C") for i in range(bays + 1) for j in range(storeys)]
    pairs += [
        (f"{i}{j}", f"{i + 1}{j}", rng.choice(["B", "1.2*B"])) for i in range(bays) for j in range(1, storeys + 1)
    ]
    members = [{"name": a + b, "from": a, "to": b, "plastic_moment": moment} for a, b, moment in pairs]
    for member in members[-bays:]:
        member["uniform_load"] = "w"
    members[-1]["from_release"] = rng.random() < 0.3
    if rng.random() < 0.5:
        members[-1] |= {
            "from": members[-1]["to"],
            "to": members[-1]["from"],
            "from_release": False,
            "to_release": members[-1]["from_release"],
        }
    loads = [{"node": f"0{storeys}", "fx": "H"}, {"node": "11", "fy": "-2*w", "moment": "H/2"}]
    variables = rows(
        "name distribution mean std",
        ("C", "lognormal", 110, 15),
        ("B", "lognormal", 90, 12),
        ("w", "gumbel", 22, 7),
        ("H", "normal", 5, 35),
    )
    return relcore.Frame(variables=variables, nodes=nodes, members=members, loads=loads)


def collapse_factor(frame, c, b, w, h):
    """By statics in other unknowns: each member's three end forces in global axes, with moments from free bodies."""
    value = {"C": c, "B": b, "1.2*B": 1.2 * b, "w": w, "H": h, "-2*w": -2 * w, "H/2": h / 2, "": 0}
    place, size = {node.name: (k, node.x, node.y) for k, node in enumerate(frame.nodes)}, 3 * len(frame.members) + 1
    balance, moments, limits = np.zeros((len(place), 3, size)), [], []
    for k, member in enumerate(frame.members):
        (start, x0, y0), (end, x1, y1) = place[member.from_], place[member.to]
        dx, dy, own = x1 - x0, y1 - y0, np.eye(size)[[3 * k, 3 * k + 1, 3 * k + 2, -1]]
        weight = value[member.uniform_load] * math.hypot(dx, dy)
        along = np.linspace(0, 1, 201 if weight else 2)[:, None]
        cut = own[2] + along * (dy * own[0] - dx * own[1]) + weight * dx * along**2 / 2 * own[3]
        balance[start] -= own[:3]
        balance[end] += [own[0], own[1] - weight * own[3], cut[-1]]
        moments.append(cut)
        limits += [
            0 if (s == 0 and member.from_release) or (s == 1 and member.to_release) else value[member.plastic_moment]
            for s in along.ravel()
        ]
    for load in frame.loads:
        balance[place[load.node][0], :, -1] += [value[load.fx], value[load.fy], value[load.moment]]
    free = {None: [0, 1, 2], "roller": [0, 2], "pinned": [2], "fixed": []}
    equal, cuts = np.vstack([balance[k, free[node.support]] for k, node in enumerate(frame.nodes)]), np.vstack(moments)
    return -linprog(
        -np.eye(size)[-1], np.vstack([cuts, -cuts]), limits * 2, equal, np.zeros(len(equal)), (None, None)
    ).fun


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(max(6, settings().max_examples // 8)))
def test_random_frames_against_a_static_analysis_of_each_sample(seed):
    frame = random_frame(random.Random(seed))
    x = frame.joint.from_normal(np.random.default_rng(seed).normal(size=(4, 60)) * 1.4)
    factors, margins = np.array([collapse_factor(frame, *sample) for sample in x.T]), frame.margins().at(x)[-1]
    clear = abs(factors - 1) > 0.01
    assert 0 < (factors < 1).sum() < 60
    assert ((margins <= 0) == (factors < 1))[clear].all()
    exact = frame.run()
    assert exact["collapse_factor"].value == pytest.approx(collapse_factor(frame, 110, 90, 22, 5), rel=1e-4)
    assert exact.tables["check"]["missed_share"][0] < 0.01
    assert exact["pf"].value == pytest.approx(frame.run("monte_carlo", samples=200_000, seed=1)["pf"].value, rel=0.15)


def test_the_portal_frame_gives_the_textbook_equations():
    frame = relcore.example("portal_frame")
    result, by_hand = frame.run(), relcore.example("portal_mechanisms").run()
    table = result.tables["mechanisms"]
    assert table["expression"].tolist()[:3] == [
        "4*M1 + 2*M2 - 4.5*K*454 - 1362",
        "2*M1 + 2*M2 - 1362",
        "4*M1 - 4.5*K*454",
    ]
    assert set(table["hinges"][2]) == {"A-B at A", "A-B at B", "E-D at E", "E-D at D"}
    assert result["pf"].value == pytest.approx(by_hand["pf"].value, rel=1e-3)
    assert all(near(frame.run(method, seed=1)["pf"], result["pf"].value) for method in frame.sampling_methods)


def test_the_search_finds_the_mechanism_that_the_published_list_omits():
    found = relcore.example("two_storey_frame").run().tables["mechanisms"]["beta"]
    published = (
        relcore.example("sixteen_mechanisms")
        .run()
        .tables["limit_states"]["beta"]
        .round(6)
        .drop_duplicates()
        .sort_values()
    )
    assert found[:7].tolist() == pytest.approx(published[:7].tolist(), abs=1e-3)
    assert found[7] < published.iloc[7] - 0.01


def test_a_hinge_within_a_span():
    result = relcore.example("propped_cantilever").run()
    assert result["collapse_factor"].value == pytest.approx((6 + 4 * math.sqrt(2)) * 200 / 22 / 64, rel=1e-5)
    assert result.tables["mechanisms"]["hinges"][0] == ("A-B at A", "A-B at 0.586 L")
    fixed_end, hinge, roller = result.tables["shapes"]["dy"][:3]
    assert fixed_end == roller == 0 > hinge


def column(support, **load):
    nodes = rows("name x y support", ("Foot", 0, 0, support), ("Head", 0, 4))
    variables = rows("name distribution mean std", ("Mp", "normal", 200, 20), ("H", "normal", 0, 15))
    return relcore.Frame(
        variables=variables,
        nodes=nodes,
        members=rows("name from to plastic_moment", ("C", "Foot", "Head", "Mp")),
        loads=[{"node": "Head", **load}],
    )


def test_a_load_that_reverses_has_a_mechanism_each_way():
    result = column("fixed", fx="H").run()
    assert sorted(result.tables["mechanisms"]["expression"]) == ["Mp + 4*H", "Mp - 4*H"]
    assert result["pf"].value == pytest.approx(math.erfc(200 / math.hypot(20, 60) / math.sqrt(2)), rel=1e-4)


def test_frames_that_are_unstable_or_cannot_bend_say_so():
    refusal(lambda: column("pinned", fx=10), "unstable", "Head")
    result = column("fixed", fy=-10).run()
    assert (result["pf"].value, result["collapse_factor"].value) == (0, math.inf)
    assert "bend no member" in result.warnings[0]


def test_the_regular_frame_generator():
    frame = relcore.RegularFrame(bays=2, storeys=1, wind_load=1e-6).study()
    assert (len(frame.nodes), len(frame.members)) == (6, 5)
    assert frame.run()["collapse_factor"].value == pytest.approx(16 * 180 / 35 / 36, rel=1e-4)


def test_a_joint_that_turns_by_itself_under_a_moment():
    frame = relcore.Frame(
        variables=rows("name distribution mean std", ("Mp", "normal", 100, 10), ("M", "normal", 125, 15)),
        nodes=rows("name x y support", ("A", 0, 0, "fixed"), ("B", 3, 0, "roller"), ("C", 6, 0, "fixed")),
        members=rows("name from to plastic_moment", ("AB", "A", "B", "Mp"), ("BC", "B", "C", "Mp")),
        loads=[{"node": "B", "moment": "M"}],
    )
    result = frame.run()
    assert result.tables["mechanisms"]["expression"][0] == "2*Mp - M"
    assert result["beta"].value == pytest.approx(3)
