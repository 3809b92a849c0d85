"""A fault tree as an Open-PSA file."""

import re
import unicodedata
from collections.abc import Iterable
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

from relcore.formats.open_psa.expressions import MISSION
from relcore.logic.fault_tree import FaultTree
from relcore.logic.fault_tree.rows import Event, Gate
from relcore.logic.life import Lives

_MODELS = {"beta_factor": "beta-factor", "mgl": "MGL", "alpha_factor": "alpha-factor"}
_FLAVORS = {"undeveloped": "undeveloped", "conditioning": "conditional", "inhibit": "inhibit"}


def _identifiers(names: Iterable[str]) -> dict[str, str]:
    """The format allows no spaces or points in a name. One that has to change is kept as the label."""
    found, taken = dict[str, str](), set[str]()
    for name in names:
        plain = unicodedata.normalize("NFKD", name.replace("ı", "i")).encode("ascii", "ignore").decode()
        stem = re.sub(r"[^\w-]+|-{2,}|^-|-$", "_", plain)
        stem = stem if stem[:1].isalpha() else f"_{stem}"
        found[name] = stem if stem not in taken else f"{stem}_{len(found)}"
        while found[name] in taken:
            found[name] += "_"
        taken.add(found[name])
    return found


def _attributes(parent: Element, values: dict[str, str]) -> None:
    holder = SubElement(parent, "attributes")
    for name, value in values.items():
        SubElement(holder, "attribute", name=name, value=value)


def _definition(parent: Element, tag: str, row: Gate | Event, names: dict[str, str]) -> Element:
    element = SubElement(parent, f"define-{tag}", name=names[row.name])
    if label := row.label or (row.name if row.name != names[row.name] else ""):
        SubElement(element, "label").text = label
    if row.type in _FLAVORS:
        _attributes(element, {"flavor": _FLAVORS[row.type]})
    return element


def _life(parent: Element, event: Event) -> None:
    """A repairable event is written as its long-run unavailability, which is what relcore takes it at."""
    if event.fixed or event.repair_hours:
        SubElement(parent, "float", value=repr(float(Lives.of([event], None).chances()[0, 1])))
        return
    rate = event.failures_per_hour or 1 / event.scale_hours
    law = SubElement(parent, "Weibull" if event.weibull_shape else "exponential")
    for value in (event.scale_hours, event.weibull_shape, 0.0) if event.weibull_shape else (rate,):
        SubElement(law, "float", value=repr(value))
    SubElement(law, MISSION)


def _gate(tree: Element, gate: Gate, names: dict[str, str]) -> None:
    """Other programs want two or more distinct inputs, just two for xor, and a vote that is neither AND nor OR."""
    inputs, parent = list(dict.fromkeys(gate.inputs)), _definition(tree, "gate", gate, names)
    logic = {"inhibit": "and", "vote": {1: "or", len(inputs): "and"}.get(gate.k or 0, "atleast")}.get(
        gate.type, gate.type
    )
    references = [names[name] for name in inputs]
    while logic == "xor" and len(references) > 2:
        helper = f"{names[gate.name]}-xor{len(references)}"
        pair = SubElement(SubElement(tree, "define-gate", name=helper), "xor")
        pair.extend(Element("event", name=references.pop()) for _ in range(2))
        references.append(helper)
    if len(inputs) > 1:
        parent = SubElement(parent, logic, {"min": str(gate.k)} if logic == "atleast" else {})
    elif logic in ("not", "nand", "nor"):
        parent = SubElement(parent, "not")
    parent.extend(Element("event", name=name) for name in references)


def write_open_psa(study: FaultTree) -> bytes:
    names = _identifiers(study.names + [group.name for group in study.common_cause])
    root, events = Element("opsa-mef"), {event.name: event for event in study.events}
    mission = {} if study.mission_hours is None else {"mission-hours": repr(study.mission_hours)}
    _attributes(root, {"top": names[study.top], **mission})
    tree = SubElement(root, "define-fault-tree", name=_identifiers([study.title or "tree"]).popitem()[1])
    if study.title:
        SubElement(tree, "label").text = study.title
    for gate in study.gates:
        _gate(tree, gate, names)
    for group in study.common_cause:
        element = SubElement(root, "define-CCF-group", name=names[group.name], model=_MODELS[group.model])
        SubElement(element, "members").extend(Element("basic-event", name=names[name]) for name in group.members)
        members = [events.pop(name) for name in group.members]
        _life(SubElement(element, "distribution"), members[0])
        factors = SubElement(element, "factors")
        first = {"beta_factor": len(group.members), "mgl": 2, "alpha_factor": 1}[group.model]
        for level, factor in enumerate(group.factors, first):
            SubElement(SubElement(factors, "factor", level=str(level)), "float", value=repr(factor))
    data = SubElement(root, "model-data")
    for event in events.values():
        if event.type == "house":
            SubElement(
                _definition(data, "house-event", event, names), "constant", value=str(event.fixed == (0, 1)).lower()
            )
        else:
            _life(_definition(data, "basic-event", event, names), event)
    ElementTree.indent(root)
    return bytes(ElementTree.tostring(root, "utf-8", xml_declaration=True)) + b"\n"
