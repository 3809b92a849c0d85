"""Feeders that several test files use."""

import relcore

from support import rows

CLEARING = ("breaker", "recloser", "fuse")


def random_feeder(rng, size=9, timed=False, extras=False):
    sources = ["S0", "S1"][: rng.randint(1, 2)]
    nodes, sections = list(sources), []
    for k in range(rng.randint(len(sources) + 1, size)):
        up = sources[k] if k < len(sources) else rng.choice(nodes[-4:])
        devices = [
            rng.choice([None, None, "disconnector", "disconnector", *CLEARING]),
            rng.choice([None] * 5 + ["disconnector", "fuse"]),
        ]
        sections.append(
            {"name": f"L{k}", "from": up, "to": f"n{k}", "from_device": devices[0], "to_device": devices[1]}
        )
        sections[-1] |= {
            "failures_per_year": rng.uniform(0.1, 1),
            "repair_hours": rng.choice([0.4, 3, 8]),
            "device_success": rng.choice([1, 1, 0.8]),
        }
        sections[-1] |= {"switching_hours": rng.choice([0.1, 0.5, 1, 2])} if timed else {}
        sections[-1] |= (
            {"temporary_per_year": rng.random(), "planned_per_year": rng.random(), "planned_hours": 5} if extras else {}
        )
        nodes.append(f"n{k}")
    loads = [{"name": n, "node": n, "customers": rng.randint(1, 99), "average_kw": rng.randint(10, 99)} for n in nodes]
    ties = rows(
        "name from to transfer_probability",
        *((f"T{k}", *rng.sample(nodes, 2), rng.choice([1, 0.6])) for k in range(rng.randint(0, 3))),
    )
    return {"sources": sources, "sections": sections, "loads": loads, "ties": ties}


def with_everything(rng):
    data = random_feeder(rng, timed=True, extras=True)
    data["ties"] = [
        tie | {"capacity_kw": rng.randint(50, 300), "switching_hours": rng.choice([0.1, 1])} for tie in data["ties"]
    ]
    heads = rng.sample(data["sections"], 2)
    data["microgrids"] = rows(
        "name section islanding_success failures_per_year repair_hours",
        *((s["name"], s["name"], rng.choice([1, 0.7]), 0.3, 4) for s in heads),
    )
    data["damage"] = rows("hours cost_per_kw", (0, 1), (1, 3), (4, 30))
    settings = {
        "supply_failures_per_year": 0.2,
        "supply_repair_hours": 3,
        "fuse_saving": rng.random() < 0.5,
        "repair_distribution": rng.choice(["exponential", "lognormal", "weibull", "gamma", "fixed"]),
        "momentary_minutes": rng.choice([0, 5, 10, 40]),
    }
    if settings["repair_distribution"] not in ("exponential", "fixed"):
        settings["repair_cov"] = 0.6
    return relcore.Feeder(**data, **settings)


def line(devices=(None, None, None), **more):
    """Source - 1 - a - 2 - b - 3 - c, each failing once a year for 4 h, with 10 customers and 100 kW at each node."""
    sections = rows("name from to from_device", *zip("123", "Sab", "abc", devices, strict=True))
    own = more.pop("each", {})
    loads = [{"name": n, "node": n, "customers": 10, "average_kw": 100} for n in "abc"]
    return relcore.Feeder(
        **{
            "sources": ["S"],
            "sections": [s | {"failures_per_year": 1, "repair_hours": 4} | own for s in sections],
            "loads": loads,
        }
        | more
    )


SWITCHED = ("breaker", "disconnector", "disconnector")
