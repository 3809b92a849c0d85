"""A generation study and its checks."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Annotated, ClassVar, Literal

from relcore.columns import ANY_CASE, Number, column, placed, repeated_names
from relcore.errors import Fault, Names, quoted
from relcore.power import adequacy
from relcore.power.demand import load_faults
from relcore.power.generation import analytic, planning, simulation
from relcore.power.generation.rows import DeratedState, Hour, Maintenance, Storage
from relcore.power.generation.system import System, maintenance_days
from relcore.power.generation.table import CapacityOutageTable
from relcore.power.units import MOST_MW, Unit, unit_faults
from relcore.result import Quantity
from relcore.study import Analysis, Question, Simulation, Study
from relcore.what_if import QUESTIONS

_QUANTITIES = adequacy.QUANTITIES | {
    "lole_days": Quantity("LOLE at daily peaks", "d/yr", "The days in a year on which the peak is not served."),
    "loss_days": Quantity("Days with a loss", "d/yr", "The days in a year with a shortage at any hour."),
    "capacity_outage": Quantity("Capacity outage table", help="With every unit in service, none in maintenance."),
    "outage_mw": Quantity("Capacity out", "MW"),
    "probability": Quantity("Probability", help="Of exactly so much being out."),
    "cumulative_probability": Quantity("Cumulative probability", help="Of so much or more being out."),
    "departures_up_per_year": Quantity("To more out", "/yr", "The rate of leaving this level for a greater outage."),
    "departures_down_per_year": Quantity("To less out", "/yr", "The rate of leaving this level for a smaller outage."),
    "frequency_per_year": Quantity("Frequency", "/yr", "How often this level is entered."),
    "duration_hours": Quantity("Duration", "h", "The mean stay at this level."),
    "cumulative_frequency_per_year": Quantity(
        "Cumulative frequency", "/yr", "How often the outage grows to this or more."
    ),
    "cumulative_duration_hours": Quantity("Cumulative duration", "h", "The mean stay at this level or above."),
    "approximation": Quantity("Gram-Charlier against exact", help="The probability of so much or more being out."),
    "exact": Quantity("Exact"),
    "gram_charlier": Quantity("Gram-Charlier", help="From the first four moments of the capacity outage."),
    "weekly_risk": Quantity("Risk by week", help="Where in the year the shortages fall."),
    "week": Quantity("Week"),
    "weekly_risk.lole_hours": Quantity("Hours short", "h"),
    "peak_mw": Quantity("Peak load", "MW", "With the whole load scaled alike.", True),
    "reserve_margin": Quantity("Reserve margin", "%", "The installed capacity over the peak, less 100%."),
    "peak_risk": Quantity("Risk against peak load"),
    "growth": Quantity("Growth", help="The risk in each year, with no unit added."),
    "year": Quantity("Year"),
    "elcc_mw": Quantity(
        "ELCC", "MW", "The constant load that the new unit lets the system add at the same risk.", True
    ),
    "capacity_credit": Quantity("Capacity credit", "%", "The ELCC as a share of the unit's capacity.", True),
}
_ALL_DAY = "as if each peak lasted all day"


class Generation(Study):
    """How often, and by how much, the generating units fall short of the load."""

    kind: ClassVar[str] = "generation"
    label: ClassVar[str] = "Generation"
    solvers: ClassVar[Mapping[str, Analysis | Simulation]] = {
        "analytic": Analysis("Exact", analytic.solve),
        "gram_charlier": Analysis("Gram-Charlier", analytic.approximate),
        "monte_carlo": Simulation("Monte Carlo", simulation.StateSampler.of, 10_000_000),
        "sequential": Simulation("Sequential", simulation.YearSampler.of, 100_000, "years"),
    }
    quantities: ClassVar[Mapping[str, Quantity]] = _QUANTITIES
    headline: ClassVar[tuple[str, ...]] = ("lole_hours", "lole_days", "eens_mwh", "lolf_per_year", "lolp")
    askable: ClassVar[Mapping[str, type[Question]]] = {**planning.QUESTIONS, **QUESTIONS}
    assumptions: ClassVar[tuple[str, ...]] = (
        "Units fail and are repaired independently, at constant rates. The network is perfect.",
        "Load equal to the capacity is served. The load table's span counts as one year, which repeats.",
        "A duration curve has no time order, so only the units' changes count towards its frequency.",
        "The forecast error holds for a whole year, in seven steps of a normal distribution.",
        "Wind and solar follow their profiles. Storage acts in the sequential method alone, and only to avoid a loss.",
    )

    peak_mw: Number | None = column(
        "Peak load",
        "The top of a straight duration curve. Or fill the Load table.",
        unit="MW",
        default=None,
        ge=0,
        le=100 * MOST_MW,
    )
    low_mw: Number | None = column(
        "Lowest load", "The bottom of that curve. Blank keeps the load constant.", unit="MW", default=None, ge=0
    )
    load_step: Annotated[Literal["hour", "day"], ANY_CASE] = column(
        "Load step", "With day, the loads are daily peaks.", default="hour"
    )
    load_uncertainty: Number = column(
        "Forecast uncertainty",
        "The standard deviation of the load forecast, as a share of it.",
        default=0.0,
        ge=0,
        le=0.3,
    )
    units: tuple[Unit, ...] = column("Units", "The generating units.", min_length=1)
    load: tuple[Hour, ...] = column("Load", "The year in time order. Or give a peak load under Settings.", default=())
    derated_states: tuple[DeratedState, ...] = column("Derated states", "Partial outages.", default=())
    maintenance: tuple[Maintenance, ...] = column("Maintenance", "Planned outages.", default=())
    storage: tuple[Storage, ...] = column("Storage", "It acts in the sequential method.", default=())

    @property
    def methods(self) -> tuple[str, ...]:
        return tuple(self.solvers)[: 4 if System.units_of(self)[1] else 3]

    @property
    def is_sloped(self) -> bool:
        return self.low_mw is not None and self.low_mw != self.peak_mw

    def quantity(self, key: str, table: str = "") -> Quantity:
        found = super().quantity(key, table)
        if self.load_step == "day" and key in ("lole_hours", "eens_mwh", "lolf_per_year", "mean_duration_hours"):
            return replace(found, label=f"{found.label}, {_ALL_DAY}")
        if self.load_step == "hour" and self.is_sloped and key == "lole_days":
            return Quantity("LOLE in days", "d/yr", "The hours over 24: an hourly duration curve has no daily peaks.")
        return found

    def capacity_outage_table(self) -> CapacityOutageTable:
        return CapacityOutageTable.of(System.units_of(self)[0])

    def structure_faults(self) -> Iterator[Fault]:
        known = Names(unit.name for unit in self.units)
        for table in ("derated_states", "maintenance"):
            for place, row in placed(table, getattr(self, table)):
                if row.unit not in known:
                    yield place.fault("unit", f"{quoted(row.unit)} is not a unit.{known.suggest(row.unit)}")
        yield from repeated_names("storage", self.storage)
        if self.load and (key := next((k for k in ("peak_mw", "low_mw") if getattr(self, k) is not None), None)):
            yield Fault("the load table is given too. Keep one of the two.", column=key)
        elif not self.load and self.peak_mw is None:
            yield Fault("is missing. Give it, or a load table.", column="peak_mw")

    def value_faults(self) -> Iterator[Fault]:
        units, derated = {unit.name: unit for unit in self.units}, Counter[str]()
        for place, state in placed("derated_states", self.derated_states):
            derated[state.unit] += state.probability  # type: ignore[assignment]
            if state.outage_mw > units[state.unit].capacity_mw:
                yield place.fault("outage_mw", f"is more than the capacity of {state.unit}.")
            if derated[state.unit] + (units[state.unit].forced_outage_rate or 0) > 1 + 1e-12:
                yield place.fault(
                    "probability", f"with it, the outage probabilities of {state.unit} add up to more than 1."
                )
            if state.failures_per_year and state.repair_hours:
                yield place.fault(
                    "repair_hours",
                    "failures_per_year is given too, and with the probability either fixes the other. Keep one.",
                )
        yield from unit_faults(self.units, dict(derated))
        yield from (faults := list(load_faults(self.load)))
        if (self.low_mw or 0) > (self.peak_mw or 0):
            yield Fault("is above peak_mw.", column="low_mw")
        for table in ("maintenance", "storage") if self.is_sloped else ():
            if getattr(self, table):
                yield Fault("needs the load in time order, which a duration curve is not. Give a load table.", table)
        if not faults:
            yield from maintenance_days(self)[1]
