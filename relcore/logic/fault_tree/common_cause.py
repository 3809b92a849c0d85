"""The independent elements behind a tree's events.

A member of a common-cause group occurs when it fails alone, or when any set of members that holds it fails together.
Each of these is an element of its own, with a share of the member's life.
"""

import itertools
import math
from collections.abc import Collection, Iterator
from typing import NamedTuple

from relcore.logic.fault_tree.inputs import FaultTreeInputs
from relcore.logic.fault_tree.rows import CommonCause, Event
from relcore.logic.life import FAILS, Lives

_NOTABLE_CHANGE = 0.01  # of a member's own probability


class Element(NamedTuple):
    """An independent cause of one or more events."""

    name: str
    life: Event
    events: tuple[str, ...]  # those that it causes
    probability_share: float = 1.0
    rate_share: float = 1.0


def elements_of(tree: FaultTreeInputs, used: Collection[str]) -> list[Element]:
    """The elements that cause the used events. A member of a group keeps its name for its failure alone."""
    events = {event.name: event for event in tree.events if event.type != "house"}
    elements = {name: Element(name, event, (name,)) for name, event in events.items() if name in used}
    together = []
    for group in tree.common_cause:
        life = events[group.members[0]]
        for size, share in group.shares().items():
            probability_share, rate_share = (1.0, share) if _splits_rate(group, life) else (share, 1.0)
            for members in itertools.combinations(group.members, size):
                if not any(name in used for name in members):
                    continue
                if size == 1:
                    elements[members[0]] = Element(members[0], life, members, probability_share, rate_share)
                else:
                    name = f"{group.name} [{' + '.join(members)}]"
                    together.append(Element(name, life, members, probability_share, rate_share))
    return [*elements.values(), *together]


def _splits_rate(group: CommonCause, life: Event) -> bool:
    return life.has_rate and group.split == "rate"


def group_warnings(tree: FaultTreeInputs, used: Collection[str]) -> Iterator[str]:
    """Name the groups whose members do not keep the life that they were given."""
    events = {event.name: event for event in tree.events}
    for group in tree.common_cause:
        life = events[group.members[0]]
        if not any(name in used for name in group.members):
            yield f"No member of the common-cause group {group.name} is under the top event, so it changes nothing."
        elif not _splits_rate(group, life):
            yield from _split_probability_warnings(group, life, tree.mission_hours)
        elif life.repair_hours and life.weibull_shape not in (None, 1):
            yield (
                f"The members of the common-cause group {group.name} have repaired Weibull lives. Each cause is "
                "renewed by itself, so a member keeps its first life and its long-run failure frequency, but its later "
                "lives only roughly. The reliability and the MTTF depend on those."
            )


def _split_probability_warnings(group: CommonCause, life: Event, mission_hours: float | None) -> Iterator[str]:
    """Shares of a probability are taken as independent events, so their OR is less than their sum."""
    given = Lives.of([life], mission_hours).chances()[0, FAILS]
    shares = group.shares().items()
    kept = 1 - math.prod((1 - share * given) ** group.sets_with_a_member(size) for size, share in shares)
    if given > _NOTABLE_CHANGE and given - kept > _NOTABLE_CHANGE * given:
        remedy = "Set its split to rate" if life.has_rate else "Give the members a failure rate"
        yield (
            f"The common-cause group {group.name} splits its members' probability, as Open-PSA does. That lowers each "
            f"member's own probability from {given:.4g} to {kept:.4g}. {remedy} to keep it."
        )
