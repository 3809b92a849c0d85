"""A feeder study and its checks."""

from collections.abc import Iterator, Mapping
from typing import ClassVar

from relcore.columns import NameList, Number, column, placed, repeated_names
from relcore.errors import Fault, Names, quoted
from relcore.power.feeder import analytic, simulation
from relcore.power.feeder.quantities import QUANTITIES
from relcore.power.feeder.rows import LARGEST, SHAPED_REPAIRS, Load, RepairFamily, Section, Tie
from relcore.power.feeder.tree import tree_faults
from relcore.result import Quantity
from relcore.study import Analysis, Question, Simulation, Study
from relcore.what_if import QUESTIONS


class Feeder(Study):
    """A radial distribution feeder: how often, and for how long, each load point loses its supply."""

    kind: ClassVar[str] = "feeder"
    label: ClassVar[str] = "Feeder"
    solvers: ClassVar[Mapping[str, Analysis | Simulation]] = {
        "analytic": Analysis("Analytic", analytic.solve),
        "monte_carlo": Simulation("Monte Carlo", simulation.sampler, 100_000, "years"),
    }
    quantities: ClassVar[Mapping[str, Quantity]] = QUANTITIES
    headline: ClassVar[tuple[str, ...]] = ("saidi", "saifi", "caidi", "ens")
    askable: ClassVar[Mapping[str, type[Question]]] = QUESTIONS
    assumptions: ClassVar[tuple[str, ...]] = (
        "The feeder is run radially, and its sections fail independently at constant rates.",
        "The nearest breaker, recloser or fuse towards the source clears a fault; if it fails to, the next one does.",
        "A load outside the faulted zone is back after switching if a source or a tie reaches it. The others wait.",
        "Each fault counts by itself unless overlaps are merged, and finds the rest of the feeder in order.",
        "Energy not supplied is reckoned at the average load. A year has 8,760 hours.",
    )

    sources: NameList = column("Sources", "The nodes where the supply enters.", defines="nodes", min_length=1)
    switching_hours: Number = column(
        "Switching time", "The time to isolate a fault and restore the rest.", unit="h", default=1.0, ge=0, le=LARGEST
    )
    repair_distribution: RepairFamily = column(
        "Repair distribution", "Of the simulated repair times, unless a section has its own.", default="exponential"
    )
    repair_cov: Number | None = column(
        "Repair CoV", "Deviation over mean of lognormal, Weibull or gamma repair times.", default=None, ge=1e-6, le=10
    )
    merge_overlaps: bool = column(
        "Merge overlaps", "In simulation, count overlapping outages of one load as one interruption.", default=False
    )
    sections: tuple[Section, ...] = column("Sections", "The lines, cables and transformers.", min_length=1)
    loads: tuple[Load, ...] = column("Loads", "The load points and their customers.", min_length=1)
    ties: tuple[Tie, ...] = column("Ties", "Normally open points that can restore supply after a fault.", default=())

    def repair_shape(self, section: Section) -> tuple[str, float]:
        """The distribution of a section's repair time, and its coefficient of variation."""
        family = section.repair_distribution or self.repair_distribution
        if family in SHAPED_REPAIRS:
            return family, section.repair_cov or self.repair_cov or 0.0
        return ("constant", 0.0) if family == "fixed" else (family, 1.0)

    def structure_faults(self) -> Iterator[Fault]:
        for table in ("sections", "loads", "ties"):
            yield from repeated_names(table, getattr(self, table))
        yield from self._rate_faults()
        yield from self._repair_faults()
        yield from self._node_faults()
        yield from tree_faults(self.sources, self.sections)

    def value_faults(self) -> Iterator[Fault]:
        if not any(load.customers for load in self.loads):
            yield Fault("no load has a customer, and the indices are per customer.", "loads", column="customers")

    def _rate_faults(self) -> Iterator[Fault]:
        for place, section in placed("sections", self.sections):
            per_km = section.failures_per_km_year is not None
            if section.failures_per_year is not None:
                if per_km:
                    yield place.fault("failures_per_km_year", "failures_per_year is given too. Keep one of the two.")
            elif not per_km:
                yield place.fault("failures_per_year", "is missing. Give it, or length_km with failures_per_km_year.")
            elif section.length_km is None:
                yield place.fault("length_km", "is missing, and failures_per_km_year needs it.")

    def _repair_faults(self) -> Iterator[Fault]:
        inherited = False
        for place, section in placed("sections", self.sections):
            family, cov = self.repair_shape(section)
            if family not in SHAPED_REPAIRS:
                if section.repair_cov is not None:
                    yield place.fault(
                        "repair_cov", "applies only to a lognormal, weibull or gamma repair_distribution."
                    )
            elif not cov and section.repair_distribution:
                yield place.fault("repair_cov", f"is missing, and a {family} repair time needs it.")
            elif not cov:
                inherited = True
        if inherited:
            yield Fault(f"is missing, and {self.repair_distribution} repair times need it.", column="repair_cov")

    def _node_faults(self) -> Iterator[Fault]:
        ends = [node for section in self.sections for node in (section.from_, section.to)]
        on_sections, nodes = Names(ends), Names([*ends, *self.sources])
        tied = {node for tie in self.ties for node in (tie.from_, tie.to)}
        for source in self.sources:
            if source not in on_sections and source not in tied:
                message = f"no section or tie ends at {quoted(source)}.{on_sections.suggest(source)}"
                yield Fault(message, column="sources")
        uses = [(place, "node", load.node) for place, load in placed("loads", self.loads)]
        for place, tie in placed("ties", self.ties):
            uses += [(place, "from", tie.from_), (place, "to", tie.to)]
            if tie.from_ == tie.to:
                yield place.fault("to", "is the same node as from. A tie joins two nodes.")
        for place, key, node in uses:
            if node not in nodes:
                hint = nodes.suggest(node) or (" List another supply in sources." if place.table == "ties" else "")
                yield place.fault(key, f"no section ends at {quoted(node)}.{hint}")
