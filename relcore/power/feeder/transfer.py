"""The chance that ties restore a zone when its parent is faulted, through its neighbours too."""

import numpy as np

from relcore.errors import AnalysisError
from relcore.power.feeder.zones import Link, Zones
from relcore.sampling.program import Floats

_MOST_UNCERTAIN_LINKS = 16  # each doubles the cases to weigh


def restoration_chances(zones: Zones) -> Floats:
    """Ties succeed independently, and a zone that has a supply passes it on."""
    chances = zones.transfer.copy()
    for links in zones.links.values():
        supply = {zone: float(zones.transfer[zone]) for link in links for zone in link[:2]}
        whole = _groups(supply, [link for link in links if link.transfer == 1])
        unsupplied = dict.fromkeys(whole.values(), 1.0)
        for zone, group in whole.items():
            unsupplied[group] *= 1 - supply[zone]
        uncertain = [Link(whole[a], whole[b], p) for a, b, p in links if whole[a] != whole[b]]
        for cluster in _clusters(unsupplied, uncertain):
            unsupplied |= _still_unsupplied(unsupplied, cluster)
        for zone, group in whole.items():
            chances[zone] = 1 - unsupplied[group]
    return chances


def _groups(zones: dict[int, float], links: list[Link]) -> dict[int, int]:
    """For each zone, one of the zones that the links join it to."""
    leader = {zone: zone for zone in zones}

    def find(zone: int) -> int:
        while leader[zone] != zone:
            leader[zone] = leader[leader[zone]]
            zone = leader[zone]
        return zone

    for link in links:
        leader[find(link.a)] = find(link.b)
    return {zone: find(zone) for zone in zones}


def _clusters(zones: dict[int, float], links: list[Link]) -> list[list[Link]]:
    group, clusters = _groups(zones, links), dict[int, list[Link]]()
    for link in links:
        clusters.setdefault(group[link.a], []).append(link)
    return list(clusters.values())


def _still_unsupplied(unsupplied: dict[int, float], links: list[Link]) -> dict[int, float]:
    """Weigh every combination of the links, all at once."""
    members = list(dict.fromkeys(zone for link in links for zone in link[:2]))
    alone = np.array([unsupplied[zone] for zone in members])
    if (alone == 1).all() or (alone == 0).all():
        return {}
    if len(links) > _MOST_UNCERTAIN_LINKS:
        raise AnalysisError(
            f"{len(links)} ties with a transfer_probability below 1 back one another up around one zone, and more "
            f"than {_MOST_UNCERTAIN_LINKS} cannot be weighed exactly. Use the monte_carlo method."
        )
    weights, labels = np.ones(1), np.arange(len(members))[None, :]
    for a, b, chance in links:
        joined = np.where(labels == labels[:, [members.index(a)]], labels[:, [members.index(b)]], labels)
        weights, labels = np.concatenate([weights * (1 - chance), weights * chance]), np.concatenate([labels, joined])
    return {
        zone: float(weights @ np.where(labels == labels[:, [k]], alone, 1.0).prod(1)) for k, zone in enumerate(members)
    }
