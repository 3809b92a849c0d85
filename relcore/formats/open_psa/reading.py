"""An Open-PSA file as the data of a fault-tree study."""

from typing import Any
from xml.etree.ElementTree import Element

from relcore.columns import HOURS_PER_YEAR
from relcore.errors import Fault, InputError, quoted
from relcore.formats.open_psa.document import Definition, Document, content
from relcore.formats.open_psa.expressions import Calculator

_REFERENCES = ("event", "gate", "basic-event", "house-event")
_PLAIN = {"and": "and", "or": "or", "not": "not", "nand": "nand", "nor": "nor", "xor": "xor", "null": "or"}
_MODELS = {"beta-factor": "beta_factor", "MGL": "mgl", "alpha-factor": "alpha_factor"}


def attribute(element: Element, name: str) -> str | None:
    """What the format has no place for, relcore writes as an attribute."""
    return next((a.get("value") for a in element.iterfind("attributes/attribute") if a.get("name") == name), None)


class _Reader:
    def __init__(self, document: Document) -> None:
        self.document = document
        try:
            mission = float(attribute(document.root, "mission-hours") or HOURS_PER_YEAR)
        except ValueError:
            raise InputError("its attribute mission-hours is not a number.") from None
        self.calculator = Calculator(document, mission)
        self.gates: list[dict[str, Any]] = []
        self.events: list[dict[str, Any]] = []
        self.groups: list[dict[str, Any]] = []

    def gate(self, owner: Definition) -> None:
        self._formula(owner.only(), owner, owner.name)
        self.gates[-1]["label"] = owner.label
        if attribute(owner.element, "flavor") == "inhibit" and self.gates[-1]["type"] == "and":
            self.gates[-1]["type"] = "inhibit"

    def _add(self, owner: Definition, logic: str, inputs: list[str], name: str = "", k: object = None) -> str:
        """A nested formula becomes a gate that is named after its owner."""
        self.gates.append(
            {"name": name or f"{owner.name} ({len(self.gates) + 1})", "type": logic, "inputs": inputs, "k": k}
        )
        return str(self.gates[-1]["name"])

    def _formula(self, element: Element, owner: Definition, name: str = "") -> str:
        tag = element.tag
        if tag in _REFERENCES:
            found = self.document.find(element, owner).name
        elif tag == "constant":
            found = f"{owner.name} (constant {len(self.events) + 1})"
            self.events.append({"name": found, "type": "house", "probability": self.calculator.value(element, owner)})
        else:
            return self._connective(element, owner, name)
        return self._add(owner, "or", [found], name) if name else found

    def _connective(self, element: Element, owner: Definition, name: str) -> str:
        tag = element.tag
        if tag not in (*_PLAIN, "atleast", "cardinality", "iff", "imply"):
            raise owner.refusal(f"it uses <{tag[:60]}>, which relcore does not support.")
        inputs = [self._formula(child, owner) for child in content(element)]
        if not inputs or len(inputs) != {"iff": 2, "imply": 2, "null": 1}.get(tag, len(inputs)):
            raise owner.refusal(f"<{tag}> cannot take {len(inputs)} arguments.")
        if tag in _PLAIN:
            return self._add(owner, _PLAIN[tag], inputs, name)
        if tag == "iff":
            return self._add(owner, "not", [self._add(owner, "xor", inputs)], name)
        if tag == "imply":
            return self._add(owner, "or", [self._add(owner, "not", inputs[:1]), inputs[1]], name)
        if tag == "atleast":
            return self._add(owner, "vote", inputs, name, element.get("min"))
        limits = [element.get(key, "").strip() for key in ("min", "max")]
        if not all(limit.isdecimal() and len(limit) < 9 for limit in limits):
            raise owner.refusal("<cardinality> needs whole numbers as its min and max.")
        least, most = map(int, limits)
        parts = [self._add(owner, "vote", inputs, k=least)] if least else []
        if most < len(inputs):
            parts.append(self._add(owner, "not", [self._add(owner, "vote", inputs, k=most + 1)]))
        return (
            self._add(owner, "and", parts, name)
            if parts
            else self._formula(Element("constant", value="true"), owner, name)
        )

    def event(self, owner: Definition) -> None:
        row: dict[str, Any] = {"name": owner.name, "label": owner.label}
        if owner.kind == "house-event":
            row |= {
                "type": "house",
                "probability": self.calculator.value(owner.only(), owner) if content(owner.element) else 0,
            }
        elif content(owner.element):
            row |= self.calculator.life(owner.only(), owner)
        if (flavor := attribute(owner.element, "flavor")) in ("undeveloped", "conditional") and "type" not in row:
            row["type"] = "conditioning" if flavor == "conditional" else flavor
        self.events.append(row)

    def group(self, owner: Definition) -> None:
        if (model := owner.element.get("model", "")) not in _MODELS:
            raise owner.refusal(f"relcore supports the models {', '.join(_MODELS)}, not {quoted(model)}.")
        if odd := [
            child.tag
            for child in content(owner.element)
            if child.tag not in ("members", "distribution", "factor", "factors")
        ]:
            raise owner.refusal(f"it uses <{odd[0][:60]}>, which relcore does not support.")
        if (distribution := owner.element.find("distribution")) is None:
            raise owner.refusal("it has no <distribution>.")
        life = self.calculator.life(owner.only(distribution), owner)
        members = [self.document.find(member, owner).name for member in owner.element.iterfind("members/*")]
        factors, first = list(owner.element.iter("factor")), 2 if model == "MGL" else 1
        levels = {factor.get("level", str(level)).strip(): factor for level, factor in enumerate(factors, first)}
        if model != "beta-factor":
            if set(levels) != set(wanted := [str(first + k) for k in range(len(factors))]):
                raise owner.refusal(f"its factors must have the levels {first}, {first + 1} and on, each once.")
            factors = [levels[level] for level in wanted]
        values = [self.calculator.value(owner.only(factor), owner) for factor in factors]
        self.events += [{"name": member, **life} for member in members]
        self.groups.append({"name": owner.name, "model": _MODELS[model], "members": members, "factors": values})


def read_open_psa(xml: bytes, notes: list[str]) -> dict[str, Any]:
    reader, faults = _Reader(document := Document(xml)), list[Fault]()
    actions = {"gate": reader.gate, "basic-event": reader.event, "house-event": reader.event, "CCF-group": reader.group}
    for definition in (definition for definition in document.definitions if definition.kind in actions):
        try:
            actions[definition.kind](definition)
        except InputError as error:
            faults += error.faults
        except RecursionError:
            faults += definition.refusal("its formulas and parameters are nested too deeply.").faults
    if faults:
        raise InputError(faults)
    if not reader.gates:
        raise InputError("it defines no gate.")

    used = {name for gate in reader.gates for name in gate["inputs"]}
    tops = [gate["name"] for gate in reader.gates if gate["name"] not in used] or [reader.gates[0]["name"]]
    if not (top := attribute(document.root, "top")) and len(tops) > 1:
        notes.append(
            f"it has {len(tops)} top events ({', '.join(tops[:10])}). The first was taken; set top for another."
        )
    events = [event for event in reader.events if len(event) > 2 or event["name"] in used or "label" not in event]
    timed = any("probability" not in event for event in events)
    tree = next(document.root.iterfind("define-fault-tree"), document.root)
    return {
        "format": 1,
        "kind": "fault_tree",
        "title": " ".join(tree.findtext("label", "").split()) or tree.get("name"),
        "description": "Read from an Open-PSA file."
        + (" Its random deviates stand at their means." if reader.calculator.deviates else ""),
        "top": top or tops[0],
        "mission_hours": reader.calculator.mission_hours if timed else None,
        "gates": reader.gates,
        "events": events,
        "common_cause": reader.groups,
    }
