"""Which way the power flows: the sections as a tree under each source."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from relcore.columns import Place, placed
from relcore.errors import Fault, Names, quoted
from relcore.power.feeder.rows import Device, Section

_LOOPS_TRACED = 20
_NAMES_LISTED = 12


class Branch(NamedTuple):
    """A section, turned to point away from its source."""

    row: int
    upstream: str
    downstream: str
    upstream_device: Device | None
    downstream_device: Device | None


def branches(sources: Sequence[str], sections: Sequence[Section]) -> dict[str, list[Branch]]:
    """For each source, its sections depth first. One that would close a loop is left out."""
    leaving: dict[str, list[Branch]] = defaultdict(list)
    for row, s in enumerate(sections):
        leaving[s.from_].append(Branch(row, s.from_, s.to, s.from_device, s.to_device))
        leaving[s.to].append(Branch(row, s.to, s.from_, s.to_device, s.from_device))
    reached = set(sources)
    found: dict[str, list[Branch]] = {source: [] for source in sources}
    for source, order in found.items():
        stack = leaving[source][::-1]
        while stack:
            branch = stack.pop()
            if branch.downstream not in reached:
                reached.add(branch.downstream)
                order.append(branch)
                stack += leaving[branch.downstream][::-1]
    return found


def tree_faults(sources: Sequence[str], sections: Sequence[Section]) -> Iterator[Fault]:
    feeding = {branch.downstream: branch for order in branches(sources, sections).values() for branch in order}
    if not feeding and not any(section.from_ in sources for section in sections):
        yield Fault("no section starts at a source, so nothing is fed.", column="sources")
        return
    used, fed, loops = {branch.row for branch in feeding.values()}, Names([*sources, *feeding]), 0
    for place, section in placed("sections", sections):
        if section.from_ == section.to:
            yield place.fault("to", "is the same node as from. A section joins two nodes.")
        elif section.from_ not in fed:
            message = f"no source feeds {quoted(section.from_)} or {quoted(section.to)}.{fed.suggest(section.from_)}"
            yield place.fault("from", message)
        elif place.number - 1 not in used:
            loops += 1
            around = _rows_between(feeding, section.from_, section.to) if loops <= _LOOPS_TRACED else []
            yield _loop_fault(place, [sections[row].name for row in around])


def _rows_between(feeding: dict[str, Branch], *ends: str) -> list[int]:
    rows: set[int] = set()
    for node in ends:
        while node in feeding:
            rows ^= {feeding[node].row}
            node = feeding[node].upstream
    return sorted(rows)


def _loop_fault(place: Place, others: list[str]) -> Fault:
    listed = ", ".join(others[:_NAMES_LISTED]) + (", ..." if len(others) > _NAMES_LISTED else "")
    return place.fault(
        "to",
        f"closes a loop, or joins two sources{f', with {listed}' if others else ''}. A feeder is run radially: "
        "move the normally open point to the ties table.",
    )
