"""Random networks and fault trees with any mix of lives, each with a plain function that says when it fails."""

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import relcore

from support import rows

MARKOV_KINDS = ("repaired", "repaired", "repaired", "lasting", "fixed")
ALL_KINDS = (*MARKOV_KINDS, *MARKOV_KINDS, "wearing")

_LOGIC = {
    "and": all,
    "or": any,
    "nand": lambda inputs: not all(inputs),
    "nor": lambda inputs: not any(inputs),
    "xor": lambda inputs: sum(inputs) % 2 == 1,
}


class RandomSystem(NamedTuple):
    study: relcore.Network | relcore.FaultTree
    lives: dict[str, dict[str, float]]
    fails: Callable[[frozenset[str]], bool]  # given the names of those that are down


def random_life(rng, kinds):
    return {
        "repaired": {"mttf_hours": rng.uniform(300, 3000), "repair_hours": rng.uniform(30, 400)},
        "quickly repaired": {"mttf_hours": rng.uniform(3000, 9000), "repair_hours": rng.uniform(2, 10)},
        "lasting": {"mttf_hours": rng.uniform(500, 5000)},
        "fixed": {"unreliability": rng.uniform(0.02, 0.4)},
        "wearing": {"weibull_shape": rng.choice([2, 3.5]), "weibull_scale_hours": rng.uniform(800, 3000)},
    }[rng.choice(kinds)]


def random_network(rng, kinds=ALL_KINDS):
    nodes = ["S", *"abc"[: rng.randint(0, 3)], "T"]
    ends = [*pairwise(nodes), *(rng.sample(nodes, 2) for _ in range(rng.randint(1, 4)))]
    links = [(rng.choice("ABCDE"), tail, head, rng.random() < 0.3) for tail, head in ends]
    mortal = [rng.choice(nodes)] * (rng.random() < 0.3)
    lives = {name: random_life(rng, kinds) for name in [*(link[0] for link in links), *mortal]}
    study = relcore.Network(
        source="S",
        target="T",
        mission_hours=rng.uniform(200, 2000),
        components=[row | lives[row["name"]] for row in rows("name from to directed", *links)],
        nodes=[{"name": name, **lives[name]} for name in mortal],
    )
    arcs = [link[:3] for link in links] + [(name, head, tail) for name, tail, head, one_way in links if not one_way]

    def fails(down):
        reached = {"S"} - down
        for _ in nodes:
            reached |= {head for name, tail, head in arcs if tail in reached and not {name, head} & down}
        return "T" not in reached

    return RandomSystem(study, lives, fails)


def random_tree(rng, negation=False, kinds=ALL_KINDS):
    unused = list("ABCDE")[: rng.randint(2, 5)]
    lives = {name: random_life(rng, kinds) for name in unused}
    gates = []
    while not gates or len(unused) > 1:
        rng.shuffle(unused)
        inputs = [unused.pop() for _ in range(min(rng.randint(2, 3), len(unused)))]
        inputs = list(dict.fromkeys(inputs + rng.choices(list(lives), k=rng.randint(0, 1))))
        logic = rng.choice([*_LOGIC, "vote"] if negation else ["and", "or", "vote"])
        k = rng.randint(1, len(inputs)) if logic == "vote" else None
        gates.append({"name": f"G{len(gates)}", "type": logic, "inputs": inputs, "k": k})
        unused.append(gates[-1]["name"])
    events = [{"name": name, **life} for name, life in lives.items()]
    study = relcore.FaultTree(top=gates[-1]["name"], mission_hours=rng.uniform(200, 2000), gates=gates, events=events)

    def fails(down):
        value = {name: name in down for name in lives}
        for gate in gates:
            inputs = [value[name] for name in gate["inputs"]]
            value[gate["name"]] = sum(inputs) >= gate["k"] if gate["k"] else _LOGIC[gate["type"]](inputs)
        return value[study.top]

    return RandomSystem(study, lives, fails)
