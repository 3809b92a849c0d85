"""A fault-tree study and its checks."""

import graphlib
from collections import Counter
from collections.abc import Iterator, Mapping
from typing import ClassVar

from relcore.columns import Name, Number, Place, column, placed, repeated_names
from relcore.errors import Fault, Names, quoted
from relcore.logic.fault_tree import solving
from relcore.logic.fault_tree.rows import GROUP, CommonCause, Event, Gate
from relcore.logic.life import mission_column, mission_faults
from relcore.logic.quantities import QUANTITIES
from relcore.result import Quantity
from relcore.study import Analysis, Question, Simulation, Study
from relcore.what_if import QUESTIONS

_LARGEST_GROUP = 12  # of those whose every subset is an event
_MOST_COMMON_EVENTS = 100_000


class FaultTree(Study):
    """The probability of a top event, from the gates and basic events under it."""

    kind: ClassVar[str] = "fault_tree"
    label: ClassVar[str] = "Fault tree"
    solvers: ClassVar[Mapping[str, Analysis | Simulation]] = {
        "analytic": Analysis("Exact", solving.solve),
        "monte_carlo": Simulation("Monte Carlo", solving.state_sampler, 1_000_000),
        "sequential": Simulation("Sequential", solving.repair_sampler, 100_000, "years"),
    }
    quantities: ClassVar[Mapping[str, Quantity]] = QUANTITIES
    headline: ClassVar[tuple[str, ...]] = ("probability", "failures_per_year", "mean_down_hours", "cut_sets")
    askable: ClassVar[Mapping[str, type[Question]]] = QUESTIONS
    assumptions: ClassVar[tuple[str, ...]] = (
        "Basic events are independent, but for the common-cause groups listed.",
        "A repairable event has a constant repair rate and a crew of its own. One without repair is judged "
        "at the mission time.",
        "With negation, the probability is exact, and the cut sets are the least sets of events that cause the top "
        "event when no other occurs.",
    )

    top: Name = column("Top event", "The gate whose probability is wanted.", refers_to=GROUP)
    mission_hours: Number | None = mission_column()
    gates: tuple[Gate, ...] = column("Gates", "Each says how an event follows from others.", min_length=1)
    events: tuple[Event, ...] = column("Events", "The causes that are not broken down further.", min_length=1)
    common_cause: tuple[CommonCause, ...] = column(
        "Common cause", "Events that can occur together for one reason.", default=()
    )

    @property
    def methods(self) -> tuple[str, ...]:
        return tuple(self.solvers)[: 3 if any(event.repair_hours for event in self.events) else 2]

    @property
    def names(self) -> list[str]:
        return [gate.name for gate in self.gates] + [event.name for event in self.events]

    def top_probability(self) -> float:
        """The exact probability alone, without the cut sets and importance measures that take most of a run."""
        return solving.top_probability(self)

    def structure_faults(self) -> Iterator[Fault]:
        for table in ("gates", "events", "common_cause"):
            yield from repeated_names(table, getattr(self, table))
        gates, known = {gate.name for gate in self.gates}, Names(self.names)
        if self.top not in known:
            yield Fault(f"{quoted(self.top)} is not a gate.{known.suggest(self.top)}", column="top")
        for place, gate in placed("gates", self.gates):
            yield from _gate_faults(place, gate, known)
        for place, event in placed("events", self.events):
            yield from event.life_faults(place)
            if event.name in gates:
                yield place.fault("name", "is a gate's name too. Rename one.")
            if not event.life:
                yield place.fault("probability", "is missing. Give it, or a failure rate.")
            elif event.type == "house" and (event.fixed or (0.5, 0.5))[1] not in (0, 1):
                yield place.fault("probability", "must be 0 or 1 for a house event.")
        yield from mission_faults(self.events, self.mission_hours)
        yield from self._loop_faults()

    def _loop_faults(self) -> Iterator[Fault]:
        try:
            graphlib.TopologicalSorter({gate.name: gate.inputs for gate in self.gates}).prepare()
        except graphlib.CycleError as error:
            loop = error.args[1][::-1]
            place = next(place for place, gate in placed("gates", self.gates) if gate.name == loop[0])
            listed = " needs ".join(loop if len(loop) < 14 else [*loop[:12], "..."])
            yield place.fault("inputs", f"these gates feed each other: {listed}. Take one input out of the loop.")

    def value_faults(self) -> Iterator[Fault]:
        events, grouped, added = {event.name: event for event in self.events}, dict[str, str](), 0
        known = Names(events)
        for place, group in placed("common_cause", self.common_cause):
            for name in group.members:
                if name not in events or events[name].type == "house":
                    yield place.fault("members", f"{quoted(name)} is not a basic event.{known.suggest(name)}")
                elif name in grouped:
                    yield place.fault("members", f"{quoted(name)} is already in group {grouped[name]}.")
                elif events[name].life != events.get(group.members[0], events[name]).life:
                    yield place.fault(
                        "members", f"{quoted(name)} has another life than {quoted(group.members[0])}. Make them equal."
                    )
                grouped[name] = group.name
            size = len(group.members)
            added += 0 if group.model == "beta_factor" else 2 ** min(size, 20)
            if size < 2 or (group.model != "beta_factor" and size > _LARGEST_GROUP):
                yield place.fault("members", f"must be at least 2, and but for a beta factor at most {_LARGEST_GROUP}.")
            elif len(group.factors) != group.factors_needed:
                yield place.fault(
                    "factors",
                    f"{group.model} on {size} members takes {group.factors_needed}, not {len(group.factors)}.",
                )
            elif not all(0 <= factor <= 1 for factor in group.factors):
                yield place.fault("factors", "must each be from 0 to 1.")
            elif group.model == "alpha_factor" and abs(sum(group.factors) - 1) > 0.01:
                yield place.fault("factors", f"add up to {sum(group.factors):g}, but alpha factors add up to 1.")
        if added > _MOST_COMMON_EVENTS:
            yield Fault(
                f"its groups stand for more than {_MOST_COMMON_EVENTS:,} events. Use beta factors.", "common_cause"
            )


def _gate_faults(place: Place, gate: Gate, known: Names) -> Iterator[Fault]:
    for name in gate.inputs:
        if name not in known:
            yield place.fault("inputs", f"{quoted(name)} is neither a gate nor an event.{known.suggest(name)}")
    (name, times), *_ = Counter(gate.inputs).most_common(1)
    if times > 1 and gate.type in ("vote", "xor"):
        yield place.fault("inputs", f"{quoted(name)} is listed twice, and a {gate.type} gate counts its inputs.")
    if gate.type == "not" and len(gate.inputs) > 1:
        yield place.fault("inputs", "a not gate takes one input. For several, use nor or nand.")
    if gate.type != "vote" and gate.k is not None:
        yield place.fault("k", "applies only to a vote gate.")
    if gate.type == "vote" and not 1 <= (gate.k or 0) <= len(gate.inputs):
        yield place.fault("k", f"must be from 1 to {len(gate.inputs)}, the number of inputs.")
