"""A composite study and its checks."""

from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Annotated, ClassVar, Literal

from relcore.columns import ANY_CASE, Count, Number, column, placed, repeated_names
from relcore.errors import Fault, Names, quoted
from relcore.power.composite import analytic, simulation
from relcore.power.composite.planning import RatingSweep
from relcore.power.composite.quantities import QUANTITIES
from relcore.power.composite.rows import Bus, BusUnit, CommonMode, Line
from relcore.power.demand import LoadStep, load_faults
from relcore.power.units import unit_faults
from relcore.result import Quantity
from relcore.study import Analysis, Question, Simulation, Study
from relcore.what_if import QUESTIONS


class Composite(Study):
    """How often, and by how much, outages of units and lines make a transmission grid shed load."""

    kind: ClassVar[str] = "composite"
    label: ClassVar[str] = "Composite system"
    solvers: ClassVar[Mapping[str, Analysis | Simulation]] = {
        "analytic": Analysis("Enumeration", analytic.solve),
        "monte_carlo": Simulation("Monte Carlo", simulation.StateSampler.of, 1_000_000),
        "sequential": Simulation("Sequential", simulation.YearSampler.of, 10_000, "years"),
    }
    quantities: ClassVar[Mapping[str, Quantity]] = QUANTITIES
    headline: ClassVar[tuple[str, ...]] = ("lolp", "eens_mwh", "lolf_per_year", "severity_minutes")
    askable: ClassVar[Mapping[str, type[Question]]] = {"ratings": RatingSweep, **QUESTIONS}
    assumptions: ClassVar[tuple[str, ...]] = (
        "Units, lines, stations and common-mode causes fail and are repaired independently, at constant rates.",
        "Each state is judged by itself, with free redispatch from zero to each unit's capacity, and no losses, "
        "voltages or stability limits.",
        "The curtailment is the least total that the criterion allows. The lowest priority is shed first, and among "
        "equals the later row.",
        "Buses keep their shares of the load. A duration curve has no time order, so its fall adds nothing "
        "to the frequency.",
    )

    criterion: Annotated[Literal["dc_flow", "transport", "balance", "connectivity"], ANY_CASE] = column(
        "Criterion",
        "DC flows within the ratings; any flows within them; enough capacity in each island; or a path to "
        "any running unit.",
        default="dc_flow",
    )
    low_mw: Number | None = column(
        "Lowest load",
        "The total that the load falls to in a straight line. Blank keeps it at the peak.",
        unit="MW",
        default=None,
        ge=0,
    )
    max_order: Count | None = column(
        "Most outages at once",
        "For the enumeration. Blank takes the likeliest states of any order.",
        default=None,
        ge=0,
        le=10**6,
    )
    buses: tuple[Bus, ...] = column("Buses", "With their loads at the peak.", min_length=1)
    units: tuple[BusUnit, ...] = column("Units", "The generating units.", min_length=1)
    lines: tuple[Line, ...] = column("Lines", "The lines and transformers.", default=())
    common_mode: tuple[CommonMode, ...] = column(
        "Common mode", "Causes that take out several lines or units.", default=()
    )
    load: tuple[LoadStep, ...] = column("Load", "Hourly totals over the year. Blank uses the buses' loads.", default=())

    @property
    def methods(self) -> tuple[str, ...]:
        timed = all(unit.outage()[1] >= 0 for unit in self.units if unit.count)
        return tuple(self.solvers)[: 3 if timed else 2]

    @property
    def total_mw(self) -> float:
        return sum(max(bus.load_mw, 0) for bus in self.buses)

    def structure_faults(self) -> Iterator[Fault]:
        for table in ("buses", "lines", "common_mode"):
            yield from repeated_names(table, getattr(self, table))
        buses = Names(bus.name for bus in self.buses)
        uses = [(place, "bus", unit.bus) for place, unit in placed("units", self.units)]
        for place, line in placed("lines", self.lines):
            uses += [(place, "from", line.from_), (place, "to", line.to)]
            if line.from_ == line.to:
                yield place.fault("to", "is the same bus as from. A line joins two buses.")
        for place, key, name in uses:
            if name not in buses:
                yield place.fault(key, f"{quoted(name)} is not a bus.{buses.suggest(name)}")
        counts = Counter(name for rows in (self.lines, self.units) for name in {row.name for row in rows})
        known = Names(counts)
        for place, cause in placed("common_mode", self.common_mode):
            for name in (name for name in cause.members if counts[name] != 1):
                what = (
                    "both a line and a unit. Rename one."
                    if counts[name]
                    else f"neither a line nor a unit.{known.suggest(name)}"
                )
                yield place.fault("members", f"{quoted(name)} is {what}")
        if self.load and self.low_mw is not None:
            yield Fault("the load table is given too. Keep one of the two.", column="low_mw")

    def value_faults(self) -> Iterator[Fault]:
        yield from unit_faults(self.units)
        yield from load_faults(self.load)
        for table in ("buses", "lines", "common_mode"):
            for place, row in placed(table, getattr(self, table)):
                if row.failures_per_year and not row.repair_hours:
                    yield place.fault("repair_hours", "must be above 0 for something that fails.")
        if not self.total_mw:
            yield Fault("no bus has a load.", "buses", column="load_mw")
        elif (self.low_mw or 0) > self.total_mw * (1 + 1e-12):
            yield Fault(f"is above the buses' total of {self.total_mw:g} MW.", column="low_mw")
        if self.load and not any(row.mw and row.count for row in self.load):
            yield Fault("is zero throughout.", "load", column="mw")
