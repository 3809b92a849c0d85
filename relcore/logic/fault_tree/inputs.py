"""The settings and tables of a fault tree, and their checks."""

import graphlib
from collections import Counter
from collections.abc import Iterator, Mapping

import numpy as np

from relcore.columns import Name, Number, Place, column, placed, repeated_names
from relcore.errors import InputProblem, Names, quoted
from relcore.logic import formula
from relcore.logic.boolean_study import BooleanStudy
from relcore.logic.fault_tree.rows import GROUP, CommonCause, Event, Gate
from relcore.logic.fault_tree.walking import depth_first
from relcore.logic.life import mission_column, mission_faults

_LARGEST_GROUP = 12  # of those whose every subset is an event
_MOST_COMMON_EVENTS = 100_000
_ALPHA_ROUNDING = 0.01  # by which published alpha factors may miss a sum of 1
_LOOP_GATES_SHOWN = 12


class FaultTreeInputs(BooleanStudy):
    """What a fault tree is given. `FaultTree` adds the methods."""

    top: Name = column("Top event", "The gate whose probability is wanted.", refers_to=GROUP)
    mission_hours: Number | None = mission_column()
    gates: tuple[Gate, ...] = column("Gates", "Each says how an event follows from others.", min_length=1)
    events: tuple[Event, ...] = column("Events", "The causes that are not broken down further.", min_length=1)
    common_cause: tuple[CommonCause, ...] = column(
        "Common cause", "Events that can occur together for one reason.", default=()
    )

    @property
    def names(self) -> list[str]:
        """The names of all gates and events."""
        return [gate.name for gate in self.gates] + [event.name for event in self.events]

    @property
    def is_repaired(self) -> bool:
        """Whether any event under the top has a repair time."""
        repaired = {event.name for event in self.events if event.repair_hours}
        return bool(repaired) and not repaired.isdisjoint(self.names_under_top())

    def names_under_top(self) -> list[str]:
        """The gates and events that the top depends on, each after its inputs, and the top last."""
        inputs = {gate.name: gate.inputs for gate in self.gates}
        return list(depth_first(self.top, lambda name: inputs.get(name, ())))

    def structure_faults(self) -> Iterator[InputProblem]:
        """Report repeated and unknown names, incomplete lives, and loops."""
        for table in ("gates", "events", "common_cause"):
            yield from repeated_names(table, getattr(self, table))
        known = Names(self.names)
        if self.top not in known:
            yield InputProblem(f"{quoted(self.top)} is not a gate.{known.suggest(self.top)}", column="top")
        for place, gate in placed("gates", self.gates):
            yield from _gate_faults(place, gate, known)
        gate_names = {gate.name for gate in self.gates}
        for place, event in placed("events", self.events):
            yield from event.life_faults(place)
            if event.name in gate_names:
                yield place.fault("name", "is a gate's name too. Rename one.")
            if not event.life:
                yield place.fault("probability", "is missing. Give it, or a failure rate.")
            elif event.type == "house" and event.fixed not in ((0, 1), (1, 0)):
                yield place.fault("probability", "must be 0 or 1 for a house event.")
        yield from mission_faults(self.events, self.mission_hours)
        yield from self._loop_faults()

    def _loop_faults(self) -> Iterator[InputProblem]:
        try:
            graphlib.TopologicalSorter({gate.name: gate.inputs for gate in self.gates}).prepare()
        except graphlib.CycleError as error:
            loop = error.args[1][::-1]  # its first gate comes again at the end
            place = next(place for place, gate in placed("gates", self.gates) if gate.name == loop[0])
            shown = loop if len(loop) <= _LOOP_GATES_SHOWN + 1 else [*loop[:_LOOP_GATES_SHOWN], "..."]
            message = f"these gates feed each other: {' needs '.join(shown)}. Take one input out of the loop."
            yield place.fault("inputs", message)

    def value_faults(self) -> Iterator[InputProblem]:
        """Report formulas that give no probability, and common-cause groups that do not fit their members."""
        for place, event in placed("events", self.events):
            if event.probability_formula:
                yield from _formula_faults(place, event.probability_formula, self.mission_hours or 0.0)
        events = {event.name: event for event in self.events}
        known = Names(events)
        group_of: dict[str, str] = {}
        common_events = 0
        for place, group in placed("common_cause", self.common_cause):
            yield from _member_faults(place, group, events, known, group_of)
            yield from _factor_faults(place, group)
            if group.model != "beta_factor":
                common_events += min(2 ** len(group.members), _MOST_COMMON_EVENTS + 1)
        if common_events > _MOST_COMMON_EVENTS:
            message = f"its groups stand for more than {_MOST_COMMON_EVENTS:,} events. Use beta factors."
            yield InputProblem(message, "common_cause")


def _gate_faults(place: Place, gate: Gate, known: Names) -> Iterator[InputProblem]:
    """Report unknown inputs, and inputs or a k that do not suit the gate's type."""
    for name in gate.inputs:
        if name not in known:
            yield place.fault("inputs", f"{quoted(name)} is neither a gate nor an event.{known.suggest(name)}")
    commonest, times = Counter(gate.inputs).most_common(1)[0]
    if times > 1 and gate.type in ("vote", "xor"):
        yield place.fault("inputs", f"{quoted(commonest)} is listed twice, and a {gate.type} gate counts its inputs.")
    if gate.type == "not" and len(gate.inputs) > 1:
        yield place.fault("inputs", "a not gate takes one input. For several, use nor or nand.")
    if gate.type != "vote" and gate.k is not None:
        yield place.fault("k", "applies only to a vote gate.")
    if gate.type == "vote" and not 1 <= (gate.k or 0) <= len(gate.inputs):
        yield place.fault("k", f"must be from 1 to {len(gate.inputs)}, the number of inputs.")


def _formula_faults(place: Place, text: str, mission_hours: float) -> Iterator[InputProblem]:
    try:
        (value,) = formula.evaluate(text, np.array([mission_hours]))
    except ValueError as error:
        yield place.fault("probability_formula", str(error))
        return
    if not 0 <= value <= 1:
        message = f"gives {value:g} at the mission time of {mission_hours:g} h, but a probability is from 0 to 1."
        yield place.fault("probability_formula", message)


def _member_faults(
    place: Place, group: CommonCause, events: Mapping[str, Event], known: Names, group_of: dict[str, str]
) -> Iterator[InputProblem]:
    """Report members that cannot be in this group. `group_of` remembers the group of each member seen so far."""
    first = events.get(group.members[0])
    for name in group.members:
        if name not in events or events[name].type == "house":
            yield place.fault("members", f"{quoted(name)} is not a basic event.{known.suggest(name)}")
        elif name in group_of:
            yield place.fault("members", f"{quoted(name)} is already in group {group_of[name]}.")
        elif first and events[name].life != first.life:
            yield place.fault("members", f"{quoted(name)} has another life than {quoted(first.name)}. Make them equal.")
        group_of[name] = group.name
    if first and first.repair_hours and group.split == "probability":
        yield place.fault("split", "must be rate, since the members are repaired.")


def _factor_faults(place: Place, group: CommonCause) -> Iterator[InputProblem]:
    """Report a group of the wrong size, or factors that do not suit its model."""
    size = len(group.members)
    if size < 2 or (group.model != "beta_factor" and size > _LARGEST_GROUP):
        yield place.fault(
            "members", f"must be at least 2, and at most {_LARGEST_GROUP} unless the model is beta_factor."
        )
    elif len(group.factors) != group.factors_needed:
        message = f"{group.model} on {size} members takes {group.factors_needed}, not {len(group.factors)}."
        yield place.fault("factors", message)
    elif not all(0 <= factor <= 1 for factor in group.factors):
        yield place.fault("factors", "must each be from 0 to 1.")
    elif group.model == "alpha_factor" and abs(sum(group.factors) - 1) > _ALPHA_ROUNDING:
        yield place.fault("factors", f"add up to {sum(group.factors):g}, but alpha factors add up to 1.")
