"""How the kinds and their examples are presented. No other module of a study's page knows one kind from another."""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

from relcore.examples import example, example_names
from relcore.kinds import KINDS
from relcore.logic.fault_tree import FaultTree
from relcore.logic.network import Network
from relcore.study import Study

_LARGEST_WHOLE_TREE = 25  # gates and events; a larger fault tree can be drawn a branch at a time


class Entry(NamedTuple):
    """A kind's place in the menu and on the home page."""

    section: str
    icon: str  # the name of a Material symbol
    first_example: str
    summary: str


class Example(NamedTuple):
    """A bundled example, as a menu lists it."""

    name: str
    title: str
    description: str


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

# The title and the icon of each page that is not a study's, by its address.
TOOL_PAGES = {
    "outage_log": ("Outage log", "event_note"),
    "availability": ("Availability and redundancy", "calculate"),
    "partial_factors": ("Partial safety factors", "balance"),
    "random_numbers": ("Random numbers", "casino"),
}


def first_example(kind: str) -> str:
    """Return the example that a kind's page opens on, or "" if it opens blank."""
    return KIND_PAGES[kind].first_example


@cache
def examples() -> dict[str, list[Example]]:
    """Return the bundled examples by kind, each kind's first example first."""
    found: dict[str, list[Example]] = {kind: [] for kind in KIND_PAGES}
    for name in example_names():
        study = example(name)
        listed = found[study.kind]
        position = 0 if name == first_example(study.kind) else len(listed)
        listed.insert(position, Example(name, study.title, study.description))
    return found


def conversions(study: Study) -> dict[str, Callable[[], Study]]:
    """Return the ways to open this study as one of another kind, by the words on their buttons."""
    return {"This network as a fault tree": study.to_fault_tree} if isinstance(study, Network) else {}


def file_formats(study: Study) -> dict[str, str]:
    """Return the suffix of each format that this study can be downloaded in, by the format's name."""
    formats = {"YAML": ".yaml", "Excel workbook": ".xlsx", "JSON": ".json"}
    if isinstance(study, FaultTree):
        formats["Open-PSA"] = ".xml"
    return formats


def branches(study: Study) -> list[str]:
    """Return the parts that can be drawn by themselves, if the study is too large to take in at once."""
    if isinstance(study, FaultTree) and len(study.gates) + len(study.events) > _LARGEST_WHOLE_TREE:
        return [gate.name for gate in study.gates]
    return []


def branch_of(study: Study, branch: str | None) -> Study:
    """Return the study to draw for one of its `branches`, or the whole study for None."""
    return study.replace(top=branch, scenarios=[]) if branch else study
