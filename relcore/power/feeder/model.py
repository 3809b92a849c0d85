"""A feeder study."""

from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import ClassVar

from relcore.columns import Count, NameList, Number, column
from relcore.errors import Fault
from relcore.power.feeder import analytic, checks, planning, simulation
from relcore.power.feeder.quantities import QUANTITIES
from relcore.power.feeder.rows import (
    SHAPED_REPAIRS,
    ComponentType,
    Coordinate,
    Damage,
    Load,
    Microgrid,
    ProfileValue,
    RepairFamily,
    Resource,
    Section,
    Tie,
    amount,
    momentary_column,
)
from relcore.result import Quantity
from relcore.study import Analysis, Question, Simulation, Study
from relcore.what_if import QUESTIONS


class Feeder(Study):
    """A radial distribution feeder: how often, and for how long, each load point loses its supply."""

    kind: ClassVar[str] = "feeder"
    label: ClassVar[str] = "Feeder"
    solvers: ClassVar[Mapping[str, Analysis | Simulation]] = {
        "analytic": Analysis("Analytic", analytic.solve),
        "monte_carlo": Simulation("Monte Carlo", simulation.FeederSampler.of, 100_000, "years"),
    }
    quantities: ClassVar[Mapping[str, Quantity]] = QUANTITIES
    headline: ClassVar[tuple[str, ...]] = ("saidi", "saifi", "caidi", "ens", "maifi", "ecost")
    askable: ClassVar[Mapping[str, type[Question]]] = {**planning.QUESTIONS, **QUESTIONS}
    assumptions: ClassVar[tuple[str, ...]] = (
        "The feeder is run radially, and its sections fail independently at constant rates.",
        "The nearest breaker, recloser or fuse towards the source clears a fault; if it fails to, the next one does.",
        "A load outside the faulted zone is back after switching if a source or a tie reaches it. The others wait.",
        "A load that is switched back within the momentary limit counts in MAIFI, and not in SAIFI, SAIDI or ENS.",
        "An interruption that lasts until a repair is sustained, however quick the repair.",
        "Each fault counts by itself unless overlaps are merged, and finds the rest of the feeder in order.",
        "A microgrid islands without a break. With no resources listed, it then carries its load without limit.",
        "Energy not supplied and its cost are reckoned at the average load. A year has 8,760 hours.",
    )

    sources: NameList = column("Sources", "The nodes where the supply enters.", defines="nodes", min_length=1)
    switching_hours: Number = amount("Switching time", "The time to isolate a fault and restore the rest.", "h", 1.0)
    momentary_minutes: Number = momentary_column()
    repair_distribution: RepairFamily = column(
        "Repair distribution", "Of the repair times, unless a section has its own.", default="exponential"
    )
    repair_cov: Number | None = column(
        "Repair CoV", "Deviation over mean of lognormal, Weibull or gamma repair times.", default=None, ge=1e-6, le=10
    )
    supply_failures_per_year: Number = amount("Supply failures", "Of each source, independently.", "/yr", 0.0)
    supply_repair_hours: Number | None = amount("Supply repair", "The mean length of a failure of the supply.", "h")
    saifi_limit: Number | None = amount(
        "SAIFI limit", "A regulator's yearly limit; simulation gives the chance of passing it."
    )
    saidi_limit: Number | None = amount("SAIDI limit", "The same for SAIDI.", "h")
    cemi_n: Count = column(
        "CEMI count", "CEMI is the share of customers with at least so many interruptions.", default=3, ge=1, le=10**6
    )
    fuse_saving: bool = column("Fuse saving", "A recloser trips before the fuses beyond it can blow.", default=False)
    merge_overlaps: bool = column(
        "Merge overlaps", "In simulation, count overlapping outages of one load as one interruption.", default=False
    )
    sections: tuple[Section, ...] = column("Sections", "The lines, cables and transformers.", min_length=1)
    loads: tuple[Load, ...] = column("Loads", "The load points and their customers.", min_length=1)
    ties: tuple[Tie, ...] = column("Ties", "Normally open points that can restore supply after a fault.", default=())
    types: tuple[ComponentType, ...] = column("Types", "Rates and times that many sections share.", default=())
    microgrids: tuple[Microgrid, ...] = column("Microgrids", "Parts of the feeder that can run alone.", default=())
    resources: tuple[Resource, ...] = column(
        "Resources", "What the microgrids run on. With none, they have no limit.", default=()
    )
    profiles: tuple[ProfileValue, ...] = column(
        "Profiles", "Hourly values that repeat: 24, 168, 8,760 or any number.", default=()
    )
    damage: tuple[Damage, ...] = column(
        "Damage", "The cost of an interruption, straight between the durations given.", default=()
    )

    coordinates: tuple[Coordinate, ...] = column("Coordinates", "With these the feeder is drawn as a map.", default=())

    @cached_property
    def full_sections(self) -> list[Section]:
        """With what they take from their types."""
        types = {kind.name: kind for kind in self.types}
        return [section.typed(types[section.type]) if section.type in types else section for section in self.sections]

    @property
    def momentary_hours(self) -> float:
        """The longest momentary interruption, with room for a rounded 1/12 h. It is negative if none is momentary."""
        return self.momentary_minutes / 60 * (1 + 1e-6) if self.momentary_minutes else -1.0

    def repair_shape(self, section: Section | None = None) -> tuple[str, float]:
        """The distribution of a section's repair time, or of any other, and its coefficient of variation."""
        family = (section and section.repair_distribution) or self.repair_distribution
        if family in SHAPED_REPAIRS:
            return family, (section and section.repair_cov) or self.repair_cov or 0.0
        return ("constant", 0.0) if family == "fixed" else (family, 1.0)

    def structure_faults(self) -> Iterator[Fault]:
        return checks.structure_faults(self)

    def value_faults(self) -> Iterator[Fault]:
        return checks.value_faults(self)
