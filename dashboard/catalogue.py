"""The pages, and how the kinds and their examples are presented."""

from functools import cache
from typing import NamedTuple

from relcore.examples import example, example_names
from relcore.kinds import KINDS


class Entry(NamedTuple):
    section: str
    icon: str
    first_example: str
    summary: str


_ENTRIES = {
    "feeder": Entry("Power", "electric_bolt", "alancuma", "How often, and for how long, customers lose supply."),
    "generation": Entry("Power", "factory", "rts79", "Whether the units meet the load: LOLE, EENS and reserve."),
    "composite": Entry("Power", "cell_tower", "rbts", "Units and lines together, judged by DC power flow."),
    "limit_state": Entry(
        "Structures", "ssid_chart", "concrete_beam", "The probability that a load exceeds a strength."
    ),
    "frame": Entry("Structures", "foundation", "portal_frame", "Plastic collapse, with the mechanisms found for you."),
    "network": Entry("Systems", "account_tree", "bridge", "Block diagrams of any shape, with their cut sets."),
    "fault_tree": Entry("Systems", "lan", "cooling_system", "A top event from its causes, exactly. Reads Open-PSA."),
    "markov": Entry("Systems", "hub", "common_mode", "States and rates: standby, shared crews, common mode."),
}
_PLAIN_ENTRY = Entry("Other", "table_chart", "", "")

# Every kind has a page, whether or not it has an entry above.
KIND_PAGES = {kind: _ENTRIES.get(kind, _PLAIN_ENTRY) for kind in KINDS}
TOOL_PAGES = {
    "outage_log": ("Outage log", "event_note"),
    "availability": ("Availability and redundancy", "calculate"),
    "partial_factors": ("Partial safety factors", "balance"),
    "random_numbers": ("Random numbers", "casino"),
}


class Example(NamedTuple):
    name: str
    title: str
    description: str


def first_example(kind: str) -> str:
    return KIND_PAGES[kind].first_example


@cache
def examples() -> dict[str, list[Example]]:
    """By kind."""
    found: dict[str, list[Example]] = {kind: [] for kind in KIND_PAGES}
    for name in example_names():
        study = example(name)
        found[study.kind].append(Example(name, study.title, study.description))
    return {kind: sorted(listed, key=lambda e: e.name != first_example(kind)) for kind, listed in found.items()}
