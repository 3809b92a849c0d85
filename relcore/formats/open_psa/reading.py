"""An Open-PSA file as the data of a fault-tree study."""

import json
from typing import Any
from xml.etree.ElementTree import Element

from relcore.columns import HOURS_PER_YEAR
from relcore.errors import InputError, InputProblem, quoted
from relcore.formats.open_psa.document import EVENT_TYPES, Definition, Document, attribute, content, label_of
from relcore.formats.open_psa.expressions import Calculator
from relcore.formats.open_psa.lives import LIFE_ATTRIBUTE, stored_life

Cells = dict[str, Any]

_REFERENCES = ("event", *EVENT_TYPES)
_GATE_TYPES = {"and": "and", "or": "or", "not": "not", "nand": "nand", "nor": "nor", "xor": "xor", "null": "or"}
_ARGUMENTS_TAKEN = {"iff": 2, "imply": 2, "null": 1}
_EVENT_FLAVORS = {"undeveloped": "undeveloped", "conditional": "conditioning"}
_MODELS = {"beta-factor": "beta_factor", "MGL": "mgl", "alpha-factor": "alpha_factor"}
_GROUP_PARTS = ("members", "distribution", "factor", "factors")
_RATES = ("failures_per_year", "failures_per_hour", "mttf_hours", "weibull_shape")
_MOST_DIGITS = 8  # of a cardinality's bounds
_TOPS_SHOWN = 10


class _Reader:
    """Turns a document's definitions into the rows of a study."""

    def __init__(self, document: Document, notes: list[str]) -> None:
        self.document = document
        self.notes = notes
        self.calculator = Calculator(document)
        self.gates: list[Cells] = []
        self.events: list[Cells] = []
        self.groups: list[Cells] = []
        self.without_life: set[str] = set()

    def read(self) -> None:
        """Read every definition, and report the problems of all at once."""
        actions = {"gate": self.gate, "basic-event": self.event, "house-event": self.house, "CCF-group": self.group}
        faults: list[InputProblem] = []
        for definition in self.document.definitions:
            try:
                if definition.kind in actions:
                    actions[definition.kind](definition)
            except InputError as error:
                faults += error.faults
            except RecursionError:
                faults += definition.refusal("its formulas and parameters are nested too deeply.").faults
        if faults:
            raise InputError(dict.fromkeys(faults))
        if not self.gates:
            raise InputError("it defines no gate.")

    def gate(self, owner: Definition) -> None:
        """Read a gate. Each formula nested in it becomes a gate too, named after it."""
        self._formula(owner.only(), owner, owner.name)
        row = self.gates[-1]
        row["label"] = owner.label
        if attribute(owner.element, "flavor") == "inhibit" and row["type"] == "and":
            row["type"] = "inhibit"

    def _add(self, owner: Definition, logic: str, inputs: list[str], name: str = "", k: object = None) -> str:
        name = name or f"{owner.name} ({len(self.gates) + 1})"
        self.gates.append({"name": name, "type": logic, "inputs": inputs, "k": k})
        return name

    def _formula(self, element: Element, owner: Definition, name: str = "") -> str:
        """Return the name of what stands for a formula. With `name`, that is a gate of this name."""
        if element.tag in _REFERENCES:
            found = self.document.find(element, owner).name
        elif element.tag == "constant":
            found = f"{owner.name} (constant {len(self.events) + 1})"
            self.events.append({"name": found, "type": "house", "probability": self.calculator.value(element, owner)})
        else:
            return self._connective(element, owner, name)
        return self._add(owner, "or", [found], name) if name else found

    def _connective(self, element: Element, owner: Definition, name: str) -> str:
        """Add the gate for a connective. One that relcore has no gate type for is built from several."""
        tag = element.tag
        if tag not in (*_GATE_TYPES, "atleast", "cardinality", "iff", "imply"):
            raise owner.unsupported(element)
        inputs = [self._formula(child, owner) for child in content(element)]
        if not inputs or len(inputs) != _ARGUMENTS_TAKEN.get(tag, len(inputs)):
            raise owner.refusal(f"<{tag}> cannot take {len(inputs)} arguments.")
        if tag == "iff":
            return self._add(owner, "not", [self._add(owner, "xor", inputs)], name)
        if tag == "imply":
            premise, conclusion = inputs
            return self._add(owner, "or", [self._add(owner, "not", [premise]), conclusion], name)
        if tag == "atleast":
            return self._add(owner, "vote", inputs, name, element.get("min"))
        if tag == "cardinality":
            return self._cardinality(element, owner, inputs, name)
        return self._add(owner, _GATE_TYPES[tag], inputs, name)

    def _cardinality(self, element: Element, owner: Definition, inputs: list[str], name: str) -> str:
        """At least `min` of the inputs, and not more than `max`."""
        bounds = [element.get(key, "").strip() for key in ("min", "max")]
        if not all(bound.isdecimal() and len(bound) <= _MOST_DIGITS for bound in bounds):
            raise owner.refusal("<cardinality> needs whole numbers as its min and max.")
        least, most = map(int, bounds)
        conditions = [self._add(owner, "vote", inputs, k=least)] if least else []
        if most < len(inputs):
            too_many = self._add(owner, "vote", inputs, k=most + 1)
            conditions.append(self._add(owner, "not", [too_many]))
        if not conditions:
            return self._formula(Element("constant", value="true"), owner, name)
        return self._add(owner, "and", conditions, name)

    def house(self, owner: Definition) -> None:
        """Read a house event, which is false unless it says otherwise."""
        probability = self.calculator.value(owner.only(), owner) if content(owner.element) else 0
        self.events.append({"name": owner.name, "label": owner.label, "type": "house", "probability": probability})

    def event(self, owner: Definition) -> None:
        """Read a basic event."""
        row: Cells = {"name": owner.name, "label": owner.label}
        if content(owner.element):
            row |= self._life(owner.only(), owner)
        else:
            self.without_life.add(owner.name)
        if (flavor := attribute(owner.element, "flavor")) in _EVENT_FLAVORS:
            row["type"] = _EVENT_FLAVORS[flavor]
        self.events.append(row)

    def _life(self, law: Element, owner: Definition) -> Cells:
        """The cells that relcore saved beside the law, if they still hold; otherwise those of the law."""
        if (stored := attribute(owner.element, LIFE_ATTRIBUTE)) is not None:
            if cells := stored_life(stored, law):
                return cells
            self.notes.append(
                f"the law of {quoted(owner.name)} no longer agrees with its attribute {LIFE_ATTRIBUTE}. The law was "
                "taken, and any repair time in the attribute was left out."
            )
        return self.calculator.life(law, owner)

    def group(self, owner: Definition) -> None:
        """Read a common-cause group, which also defines its members."""
        model = owner.element.get("model", "")
        if model not in _MODELS:
            raise owner.refusal(f"relcore supports the models {', '.join(_MODELS)}, not {quoted(model)}.")
        for child in content(owner.element):
            if child.tag not in _GROUP_PARTS:
                raise owner.unsupported(child)
        distribution = owner.element.find("distribution")
        if distribution is None:
            raise owner.refusal("it has no <distribution>.")
        life = self._life(owner.only(distribution), owner)
        members = [self.document.find(member, owner).name for member in owner.element.iterfind("members/*")]
        factors = self._factors(owner, model)
        self.events += [{"name": member, **life} for member in members]
        # The format splits the probability. A group that relcore saved says what it splits.
        split = attribute(owner.element, "split") or ("probability" if life.keys() & _RATES else None)
        self.groups.append(
            {"name": owner.name, "model": _MODELS[model], "members": members, "factors": factors, "split": split}
        )

    def _factors(self, owner: Definition, model: str) -> list[float]:
        """A group's factors, in the order of their levels."""
        factors = list(owner.element.iter("factor"))
        if model != "beta-factor":
            first = 2 if model == "MGL" else 1
            by_level = {factor.get("level", str(level)).strip(): factor for level, factor in enumerate(factors, first)}
            levels = [str(level) for level in range(first, first + len(factors))]
            if set(by_level) != set(levels):
                raise owner.refusal(f"its factors must have the levels {first}, {first + 1} and on, each once.")
            factors = [by_level[level] for level in levels]
        return [self.calculator.value(owner.only(factor), owner) for factor in factors]


def read_open_psa(xml: bytes, notes: list[str]) -> dict[str, Any]:
    """Read an Open-PSA file.

    Parameters
    ----------
    xml : bytes
        The content of the file.
    notes : list of str
        What was assumed or left out is appended to it.

    Returns
    -------
    dict
        The settings and tables of a fault tree, which are not yet checked.
    """
    document = Document(xml)
    reader = _Reader(document, notes)
    reader.read()

    used = {name for gate in reader.gates for name in gate["inputs"]}
    events = [event for event in reader.events if event["name"] in used or event["name"] not in reader.without_life]
    tree = next(document.root.iterfind("define-fault-tree"), document.root)
    description = attribute(document.root, "description") or "Read from an Open-PSA file."
    if reader.calculator.deviates:
        description += " Its random deviates stand at their means."
    data = {
        "format": 1,
        "kind": "fault_tree",
        "title": label_of(tree) or tree.get("name"),
        "description": description,
        "notes": attribute(document.root, "notes"),
        "top": attribute(document.root, "top") or _first_top(reader.gates, used, notes),
        "mission_hours": _mission_hours(document, events),
        "gates": reader.gates,
        "events": events,
        "common_cause": reader.groups,
    }
    _restore_names(data, _original_names(document))
    return data


def _first_top(gates: list[Cells], used: set[str], notes: list[str]) -> str:
    tops: list[str] = [gate["name"] for gate in gates if gate["name"] not in used] or [gates[0]["name"]]
    if len(tops) > 1:
        listed = ", ".join(tops[:_TOPS_SHOWN])
        notes.append(f"it has {len(tops)} top events ({listed}). The first was taken; set top for another.")
    return tops[0]


def _mission_hours(document: Document, events: list[Cells]) -> float | None:
    """The format holds no mission time. It is what relcore saved, or else a year if some event is judged at it."""
    if saved := attribute(document.root, "mission-hours"):
        try:
            return float(saved)
        except ValueError:
            raise InputError("its attribute mission-hours is not a number.") from None
    timed = (*_RATES, "probability_formula")
    is_needed = any(event.keys() & timed and "repair_hours" not in event for event in events)
    return HOURS_PER_YEAR if is_needed else None


def _original_names(document: Document) -> dict[str, str]:
    """The names that relcore had to change on saving, by what it changed them to."""
    try:
        names = json.loads(attribute(document.root, "names") or "{}")
    except (ValueError, RecursionError):
        names = None
    if not isinstance(names, dict) or not all(isinstance(name, str) for name in names.values()):
        raise InputError("its attribute names is damaged. Delete it.")
    return names


def _restore_names(data: Cells, original: dict[str, str]) -> None:
    """Give back the names that the format does not allow. Such a name stood in for a missing label."""
    data["top"] = original.get(data["top"], data["top"])
    for row in (*data["gates"], *data["events"], *data["common_cause"]):
        if row["name"] in original:
            row["name"] = original[row["name"]]
            if row.get("label") == " ".join(row["name"].split()):
                del row["label"]
        for key in row.keys() & {"inputs", "members"}:
            row[key] = [original.get(name, name) for name in row[key]]
