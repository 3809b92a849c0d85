import itertools
import math
import random

import numpy as np
import pytest
from hypothesis import given
from scipy import stats

import relcore

from feeders import CLEARING, SWITCHED, line, random_feeder, with_everything
from support import column_near, near, randoms, refusal, rows


def reach(starts, edges):
    found = set(starts)
    while new := {b for edge in edges for a, b in (edge, edge[::-1]) if a in found} - found:
        found |= new
    return found


def by_hand(data):
    """Each fault followed through the graph, for every outcome of the devices and ties. Sections are vertices too."""
    edges = {(s[end], s["name"]): (s[f"{end}_device"], s) for s in data["sections"] for end in ("from", "to")}
    feeding = {s["to"]: (s["to"], s["name"]) for s in data["sections"]} | {
        s["name"]: (s["from"], s["name"]) for s in data["sections"]
    }
    totals = {load["node"]: np.zeros(3) for load in data["loads"]}
    for fault in data["sections"]:
        zone, path, at = (
            reach([fault["name"]], [e for e, (device, _) in edges.items() if not device]),
            [],
            fault["name"],
        )
        while at in feeding:
            path.append(feeding[at])
            at = next(end for end in path[-1] if end != at)
        openings, left = [], 1.0
        for edge in (edge for edge in path if edges[edge][0] in CLEARING):
            openings.append((reach([fault["name"]], set(edges) - {edge}), left * edges[edge][1]["device_success"]))
            left -= openings[-1][1]
        sound = [edge for edge in edges if not zone.intersection(edge)]
        for (out, chance), closed in itertools.product(
            [*openings, (reach([at], edges), left)], itertools.product((0, 1), repeat=len(data["ties"]))
        ):
            chance *= math.prod(
                t["transfer_probability"] if c else 1 - t["transfer_probability"]
                for t, c in zip(data["ties"], closed, strict=True)
            )
            ties = [
                (t["from"], t["to"])
                for t, c in zip(data["ties"], closed, strict=True)
                if c and not zone & {t["from"], t["to"]}
            ]
            back = reach(set(data["sources"]) - zone, sound + ties)
            for node in out & set(totals):
                between = [
                    edges[e][1].get("switching_hours", data["switching_hours"])
                    for e in path
                    if edges[e][0] and node not in reach([fault["name"]], set(edges) - {e})
                ]
                switching = min(between, default=data["switching_hours"]) if node in back else math.inf
                momentary = 0 < switching * 60 <= data["momentary_minutes"]
                effect = [0, 0, 1] if momentary else [1, min(switching, fault["repair_hours"]), 0]
                totals[node] += fault["failures_per_year"] * chance * np.array(effect)
    return np.array(list(totals.values())).T


def check_simulation(study, exact):
    sampled = study.run("monte_carlo", samples=6000, seed=1)
    for key in (key for key in sampled.indices if key in exact):
        assert near(sampled[key], exact[key].value), key
    for table, keys in (
        ("load_points", ("failures_per_year", "outage_hours", "momentary_per_year")),
        ("contributions", ("saifi", "ens", "maifi")),
        ("feeders", ("saidi", "maifi")),
    ):
        for key in exact.tables[table].columns.intersection(keys):
            assert column_near(sampled.tables[table], key, exact.tables[table][key].to_numpy()), (table, key)


@pytest.mark.parametrize("timed", [False, True], ids=["ties", "switching times"])
@given(rng=randoms)
def test_random_feeders_against_brute_force(timed, rng):
    data = random_feeder(rng, timed=timed) | ({"ties": []} if timed else {})
    data |= {
        "momentary_minutes": rng.choice([0, 5, 6, 30]),
        "switching_hours": 1 if timed else rng.choice([0.05, 0.5, 1]),
    }
    counts, hours, momentary = by_hand(data)
    for section in (section for section in data["sections"] if rng.random() < 0.3):  # either way round
        for a, b in (("from", "to"), ("from_device", "to_device")):
            section[a], section[b] = section[b], section[a]
    exact = (study := relcore.Feeder(**data)).run()
    assert exact.tables["load_points"]["failures_per_year"].to_numpy() == pytest.approx(counts)
    assert exact.tables["load_points"]["outage_hours"].to_numpy() == pytest.approx(hours)
    assert exact.tables["load_points"].get("momentary_per_year", 0 * momentary).tolist() == pytest.approx(momentary)
    assert exact.tables["contributions"]["saidi"].sum() == pytest.approx(exact["saidi"].value)
    check_simulation(study, exact)
    roomy = study.replace(ties=[tie | {"capacity_kw": 1e6} for tie in data["ties"]]).run()
    assert roomy.tables["load_points"]["outage_hours"].to_numpy() == pytest.approx(hours)


@given(randoms)
def test_simulation_agrees_with_analysis_with_every_feature(rng):
    check_simulation(study := with_everything(rng), study.run())


def points(study, key="outage_hours"):
    return study.run().tables["load_points"][key].tolist()


def test_a_tie_picks_up_only_what_it_can_carry():
    def tied(capacity):
        return points(line(SWITCHED, ties=rows("name from to capacity_kw", ("T", "c", "S", capacity))))

    assert (tied(200), tied(199), tied(99)) == ([6, 6, 6], [6, 9, 6], [6, 9, 12])


def test_temporary_faults_and_fuse_saving():
    devices, each = ("recloser", None, "fuse"), {"temporary_per_year": 10}
    blowing, saving = line(devices, each=each), line(devices, each=each, fuse_saving=True)
    assert (points(blowing, "momentary_per_year"), points(blowing, "failures_per_year")) == ([20, 20, 20], [2, 2, 13])
    assert (points(saving, "momentary_per_year"), points(saving, "failures_per_year")) == ([31, 31, 30], [2, 2, 3])
    assert saving.run()["maifi"].value == pytest.approx(92 / 3)


@pytest.mark.parametrize("merge_overlaps", [False, True])
def test_quick_switching_is_momentary_and_keeps_its_cost(merge_overlaps):
    tie, damage = rows("name from to", ("T", "c", "S")), rows("hours cost_per_kw", (0, 1), (1, 21))
    study = line(SWITCHED, switching_hours=5 / 60, ties=tie, damage=damage, merge_overlaps=merge_overlaps)
    cost = 300 * (81 + 2 * (1 + 20 / 12))
    for limit, saifi, saidi, maifi in ((5, 1, 4, 2), (4.9, 3, 4 + 2 / 12, 0), (0, 3, 4 + 2 / 12, 0)):
        changed = study.replace(momentary_minutes=limit)
        exact, sampled = changed.run(), changed.run("monte_carlo", samples=20_000, seed=1)
        for key, value in {"saifi": saifi, "saidi": saidi, "ens": 300 * saidi, "maifi": maifi, "ecost": cost}.items():
            assert exact[key].value == pytest.approx(value)
            assert near(sampled[key], value)
        assert maifi or sampled["maifi"].std_error == 0


def test_with_a_limit_of_zero_reclosing_is_sustained_too():
    exact = line(("recloser", None, None), each={"temporary_per_year": 10}, momentary_minutes=0).run()
    assert [exact[key].value for key in ("saifi", "saidi", "maifi")] == pytest.approx([33, 12, 0])


def test_a_sweep_crosses_the_momentary_limit():
    swept = line(SWITCHED).ask("sweep", column="switching_hours", first=0.05, last=0.1, steps=2).tables["sweep"]
    assert swept[["saifi", "maifi"]].to_numpy().ravel() == pytest.approx([2, 1, 3, 0])


def test_planned_outages_and_failures_of_the_supply():
    planned = line(SWITCHED, each={"failures_per_year": 0, "planned_per_year": 1, "planned_hours": 5})
    assert (points(planned), planned.run()["saidi_planned"].value) == ([5, 10, 15], pytest.approx(10))
    assert points(planned.replace(ties=rows("name from to", ("T", "c", "S"))), "failures_per_year") == [1, 1, 1]
    supply = {"each": {"failures_per_year": 0}, "supply_failures_per_year": 2, "supply_repair_hours": 3}
    assert points(line(SWITCHED, **supply)) == [6, 6, 6]
    assert points(line(SWITCHED, **supply, sources=["S", "R"], ties=rows("name from to", ("T", "c", "R")))) == [2, 2, 2]


def test_the_further_indices_and_costs():
    study = line(damage=rows("hours cost_per_kw", (0, 2), (4, 10), (6, 20)), saifi_limit=4)
    exact, affected = study.run(), 1 - math.exp(-3)
    assert [exact[k].value for k in ("caifi", "ctaidi", "acci", "asifi", "asidi")] == pytest.approx(
        [3 / affected, 12 / affected, 120 / affected, 3, 12]
    )
    assert exact["cemi"].value == pytest.approx(stats.poisson.sf(2, 3))
    assert exact["ecost"].value == pytest.approx(3 * 300 * (2 + 2 * 4 + 3 * 4 * math.exp(-1)))
    assert exact["iear"].value == pytest.approx(exact["ecost"].value / 3600)
    sampled = study.run("monte_carlo", seed=1)
    assert near(sampled["saifi_over_limit"], stats.poisson.sf(4, 3))
    percentiles = sampled.tables["yearly_percentiles"].query("index == 'saifi'")
    assert percentiles["value"][1:].tolist() == pytest.approx(stats.poisson.ppf(percentiles["percentile"][1:] / 100, 3))


def test_merged_overlaps_follow_the_infinite_server_queue():
    sampled, busy = (
        line(each={"repair_hours": 1500}, merge_overlaps=True).run("monte_carlo", samples=20_000, seed=1),
        4500 / 8760,
    )
    assert near(sampled["saifi"], 3 * math.exp(-busy))
    assert near(sampled["saidi"], 8760 * -math.expm1(-busy))


def test_rates_come_from_types():
    blank = {"failures_per_year": None, "repair_hours": None, "type": "Overhead", "length_km": 2}
    assert points(
        line(each=blank, types=rows("name failures_per_km_year repair_hours", ("Overhead", 0.5, 4)))
    ) == points(line())


def test_a_chain_of_ten_thousand_sections():
    size = 10_000
    sections = rows(
        "name from to failures_per_year repair_hours from_device",
        *((k, k, k + 1, 0.001, 5, "disconnector") for k in range(size)),
    )
    study = relcore.Feeder(
        sources=[0],
        sections=sections,
        loads=rows("name node customers average_kw", *((k, k, 1, 1) for k in range(1, size + 1))),
    )
    assert study.run()["saidi"].value == pytest.approx(0.001 * (size + 4 * (size + 1) / 2))


@pytest.mark.parametrize("device", ["recloser", "fuse", "disconnector", "microgrid"])
def test_ranking_agrees_with_running_each_candidate(device):
    study = with_everything(random.Random(12))
    found = study.ask("ranking", device=device, index="ecost", count=2, failures_per_year=0.1, islanding_success=0.9)

    def placed(base, name):
        if device == "microgrid":
            added = {
                "name": f"new {name}",
                "section": name,
                "islanding_success": 0.9,
                "failures_per_year": 0.1,
                "repair_hours": 5,
            }
            return base.replace(microgrids=[*base.microgrids, added])
        return base.replace(
            sections=[s.to_dict() | ({"from_device": device} if s.name == name else {}) for s in base.sections]
        )

    for row in found.tables["ranking"].itertuples():
        again = placed(study, row.name).run()
        assert (row.saifi, row.saidi, row.ens, row.maifi, row.ecost) == pytest.approx(
            [again[k].value for k in ("saifi", "saidi", "ens", "maifi", "ecost")]
        )
    for row in found.tables["chosen"].itertuples():
        study = placed(study, row.name)
        assert study.run()["ecost"].value == pytest.approx(row.ecost)
    assert found.tables["ranking"]["ecost"].is_monotonic_increasing


def test_every_fault_is_reported_at_once():
    data = line().to_dict()
    data["sections"][1] |= {"failures_per_year": -1}
    data["sections"].append({"name": "4", "from": "c", "to": "a", "failures_per_year": 1, "repair_hours": 1})
    data["loads"][0]["node"] = "aa"
    error = refusal(lambda: relcore.from_dict(data), "Did you mean 'a'?", "ties table")
    assert {(f.table, f.column) for f in error.faults} == {
        ("sections", "failures_per_year"),
        ("loads", "node"),
        ("sections", "to"),
    }
